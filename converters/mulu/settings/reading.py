"""Reads a settings file of any version as a job, and puts a call's keywords on top of it."""

import re
import tomllib
from collections.abc import Collection, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from mulu.errors import MuluError, about, refusal, suggestion
from mulu.messages import say
from mulu.options import Kind, Option, options_of
from mulu.settings.declared import KEYS, Options, Settings
from mulu.settings.job import JOB_VERSION, LABEL, SKIP, Job, JobSource

SOURCE = "source"
FILE = "file"

_TYPED_FOR = dict(zip("＝“”‘’＂［］【】｛｝，＃．。\u3000", '=""\'\'"[][]{},#.. ', strict=True))
"""What a Chinese keyboard gives, and what TOML wants in its place."""
_STRING_OR_COMMENT = re.compile(r""""(?:[^"\\]|\\.)*"|'[^']*'|#.*""")
_WINDOWS_PATH = re.compile(r'=\s*\[?\s*"[^"]*\\')


def read_job(path: Path) -> Job:
    """The job in a TOML file. Its paths lead from the file's own folder."""
    with about(path):
        document = _parsed(path)
        version = document.pop("version", JOB_VERSION)
        if str(version) not in map(str, range(1, JOB_VERSION + 1)):
            raise refusal("newer-format", version=version)
        if str(version) == "1" and (SOURCE in document or LABEL in document):
            raise refusal("needs-version", version=JOB_VERSION)
        label, sources = _texts(LABEL, document.pop(LABEL, {})), document.pop(SOURCE, [])
        if not isinstance(sources, list) or not all(isinstance(each, dict) for each in sources):
            raise refusal("bad-setting", key=SOURCE, example=f"[[{SOURCE}]]")
        settings = _settings(document, path.parent, ("version", LABEL, SOURCE))
        return Job(settings, label, tuple(_source(each, at, path.parent) for at, each in enumerate(sources, 1)))


def job_from_keywords(
    given: Mapping[str, object], taken: Collection[str], job: Job | None = None
) -> tuple[Job, Options]:
    """A call's keywords on top of `job`, or of its settings file. `taken` are the keywords that the function has."""
    flags, options = split_keywords(given)
    if job:
        return job.with_flags(flags), options
    job = read_job(options.settings) if options.settings else Job()
    sources = tuple(replace(each, settings=each.settings.only_of(taken)) for each in job.sources)
    return Job(job.settings.only_of(taken), job.label, sources).with_flags(flags), options


def split_keywords(given: Mapping[str, object]) -> tuple[Settings, Options]:
    """A call's keywords, as what to do and how to run."""

    def values(holder: type) -> dict[str, Any]:
        return {each.name: each.normalised(given[each.keyword]) for each in options_of(holder) if each.keyword in given}

    options = Options(**values(Options))
    return Settings(**values(Settings)), options


def _parsed(path: Path) -> dict[str, Any]:
    from mulu.formats.text.encodings import read_text

    try:
        text = read_text(path)  # Notepad may have saved it with a byte-order mark, or in GBK
    except UnicodeDecodeError as error:
        raise refusal("settings-not-text") from error
    try:
        return tomllib.loads(text)
    except tomllib.TOMLDecodeError as error:
        raise _explained(error, text.split("\n")) from error


def _explained(error: tomllib.TOMLDecodeError, lines: list[str]) -> MuluError:
    """Names the slips that people make in Notepad. tomllib gives the line only within its English message."""
    place = re.search(r"at line (\d+)", str(error))
    number = int(place[1]) if place else len(lines)
    line = lines[number - 1].strip()
    bare = _STRING_OR_COMMENT.sub("", line)
    # Within “…” a comma is the user's text, and needs no change.
    if typed := [each for each in dict.fromkeys(re.sub("(?<=“)[^”]*", "", bare)) if each in _TYPED_FOR]:
        wanted = list(dict.fromkeys(_TYPED_FOR[each] for each in typed))
        return refusal("full-width-toml", number=number, line=line, typed=" ".join(typed), wanted=" ".join(wanted))
    if name := re.search(r"([^\s=.,{\[]*[^\x00-\x7f][^\s=.,\]]*)\s*[=\]]", bare):
        return refusal("unquoted-name", number=number, line=line, name=name[1])
    if _WINDOWS_PATH.search(line):
        return refusal("backslash-toml", number=number, line=line)
    return refusal("bad-toml", cause=error)


def _text(key: str, value: object) -> str:
    if isinstance(value, bool) or not isinstance(value, str | int):
        raise refusal("bad-setting", key=key, example=f'{key.rpartition(".")[2]} = "…"')
    return str(value)


def _switch(key: str, value: object) -> bool:
    if not isinstance(value, bool):
        raise refusal("bad-setting", key=key, example=f"{key} = true")
    return value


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


def _stored_value(declared: Option, value: object, folder: Path) -> object:
    key, several = declared.key, value if isinstance(value, list) else [value]
    match declared.kind:
        case Kind.SWITCH:
            return _switch(key, value)
        case Kind.PATH:
            return folder / _text(key, value)
        case Kind.PATHS:
            return tuple(folder / _text(key, each) for each in several)
        case Kind.TEXTS:
            return tuple(_text(key, each) for each in several)
        case Kind.PAIRS:
            return _texts(key, _dotted(_table(key, value)) if key == "severity" else value)
        case Kind.RECODINGS:
            return {name: _texts(f"{key}.{name}", pairs) for name, pairs in _table(key, value).items()}
        case _:
            return _text(key, value)


def _settings(table: dict[str, Any], folder: Path, other_keys: Collection[str]) -> Settings:
    values: dict[str, Any] = {}
    for spelled, value in table.items():
        if (declared := KEYS.get(spelled.replace("_", "-"))) is None:
            raise refusal("unknown-setting", key=spelled, advice=suggestion(spelled, [*KEYS, *other_keys]))
        values[declared.name] = _stored_value(declared, value, folder)
    return Settings(**values)


def _source(table: dict[str, Any], number: int, folder: Path) -> JobSource:
    try:
        file, skip = _text(FILE, table.pop(FILE, None)), _switch(SKIP, table.pop(SKIP, False))
        return JobSource(folder / file, _settings(table, folder, (FILE, SKIP)), skip)
    except MuluError as error:
        raise MuluError(say("in-source", number=number, reason=error.reason)) from error
