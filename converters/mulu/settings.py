"""The options of a run, and the TOML file that can hold them."""

import tomllib
from collections.abc import Mapping
from dataclasses import dataclass, field, fields, replace
from pathlib import Path
from typing import Any, Literal, get_args

from mulu.errors import about, refusal, suggestion
from mulu.findings import SEVERITIES, Severity

Overflow = Literal["error", "widen", "cut"]
SETTINGS_VERSION = 1
BLANK_TO_FILL = "…"
"""Stands for the user's value in the flags that a refusal prints."""


@dataclass(frozen=True)
class Settings:
    table: str | None = None
    to: str | None = None
    encoding: str | None = None
    sheet: str | None = None
    code_pattern: str | None = None
    overflow: Overflow | None = None
    fill: Path | None = None
    related: tuple[Path, ...] = ()
    strict: bool = False
    ignore: tuple[str, ...] = ()
    columns: Mapping[str, str] = field(default_factory=dict)
    set: Mapping[str, str] = field(default_factory=dict)
    map: Mapping[str, Mapping[str, str]] = field(default_factory=dict)
    severity: Mapping[str, Severity] = field(default_factory=dict)

    def __post_init__(self) -> None:
        if self.overflow not in (None, *get_args(Overflow)):
            raise refusal("bad-choice", name="overflow", value=self.overflow, words=list(get_args(Overflow)))
        for rule, severity in self.severity.items():
            if severity not in SEVERITIES:
                raise refusal("bad-choice", name=rule, value=severity, words=list(SEVERITIES))
        for name, value in [
            *self.set.items(),
            *((name, new) for name, pairs in self.map.items() for new in pairs.values()),
        ]:
            if value == BLANK_TO_FILL:
                raise refusal("blank-not-filled", name=name, blank=BLANK_TO_FILL)

    def over(self, path: Path | None) -> "Settings":
        """These settings on top of those of a file. Tables and lists add up; any other value wins."""
        if path is None:
            return self
        with about(path):
            stored = _from_toml(_read(path), path.parent)
        merged: dict[str, Any] = {}
        for name in (each.name for each in fields(self)):
            own, other = getattr(self, name), getattr(stored, name)
            merged[name] = (
                {**other, **own}
                if isinstance(own, Mapping)
                else other + own
                if isinstance(own, tuple)
                else own or other
            )
        merged["map"] = {name: {**stored.map.get(name, {}), **self.map.get(name, {})} for name in merged["map"]}
        return replace(self, **merged)


def _read(path: Path) -> dict[str, Any]:
    from mulu.formats.text.encodings import text_encoding

    try:
        # Notepad may have saved it with a byte-order mark, or in GBK.
        return tomllib.loads(path.read_bytes().decode(text_encoding(path, None, "gb18030")))
    except (tomllib.TOMLDecodeError, UnicodeDecodeError) as error:
        raise refusal("bad-toml", cause=error) from error


def _text(key: str, value: object) -> str:
    if isinstance(value, bool) or not isinstance(value, str | int):
        raise refusal("bad-setting", key=key, example=f'{key.rpartition(".")[2]} = "…"')
    return str(value)


def _table(key: str, value: object) -> dict[str, Any]:
    if not isinstance(value, dict):
        raise refusal("bad-setting", key=key, example=f"[{key}]")
    return value


def _texts(key: str, value: object) -> dict[str, str]:
    return {name: _text(f"{key}.{name}", each) for name, each in _table(key, value).items()}


def _dotted(table: dict[str, Any], prefix: str = "") -> dict[str, Any]:
    """TOML reads an unquoted rule id as nested tables."""
    flat: dict[str, Any] = {}
    for name, value in table.items():
        flat |= _dotted(value, f"{prefix}{name}.") if isinstance(value, dict) else {prefix + name: value}
    return flat


def _from_toml(document: dict[str, Any], folder: Path) -> Settings:
    texts = {
        "as": "table",
        "to": "to",
        "encoding": "encoding",
        "sheet": "sheet",
        "code-pattern": "code_pattern",
        "overflow": "overflow",
    }
    values: dict[str, Any] = {}
    for spelled, value in document.items():
        key = spelled.replace("_", "-")
        if key in texts:
            values[texts[key]] = _text(key, value)
        elif key in ("with", "ignore"):
            items = [_text(key, each) for each in (value if isinstance(value, list) else [value])]
            values |= {"related": tuple(folder / each for each in items)} if key == "with" else {key: tuple(items)}
        elif key == "fill":
            values[key] = folder / _text(key, value)
        elif key == "strict":
            if not isinstance(value, bool):
                raise refusal("bad-setting", key=key, example="strict = true")
            values[key] = value
        elif key in ("set", "column"):
            values["columns" if key == "column" else key] = _texts(key, value)
        elif key == "severity":
            values[key] = _texts(key, _dotted(_table(key, value)))
        elif key == "map":
            values[key] = {name: _texts(f"map.{name}", pairs) for name, pairs in _table(key, value).items()}
        elif key == "version":
            if value != SETTINGS_VERSION:
                raise refusal("newer-format", version=value)
        else:
            known = [*texts, "with", "ignore", "fill", "strict", "set", "column", "severity", "map", "version"]
            raise refusal("unknown-setting", key=spelled, advice=suggestion(spelled, known))
    return Settings(**values)
