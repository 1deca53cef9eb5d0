"""Writes a job as TOML that a person can read and edit, with comments where they are given."""

import json
import os
import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from mulu.options import Kind
from mulu.settings.declared import BLANK_TO_FILL, KEYS, Settings
from mulu.settings.job import JOB_VERSION, LABEL, SKIP, Job, Slot
from mulu.settings.reading import FILE, SOURCE

_CONTROL = re.compile(r"[\x00-\x1f\x7f-\x9f\u2028\u2029]")


@dataclass
class Comments:
    """What to say in a job file, as lines without their `#`."""

    above: dict[Slot, list[str]] = field(default_factory=dict)
    """Slot(None, "version") heads the file, and Slot(n, "file") a source."""
    offered: dict[Slot, str] = field(default_factory=dict)
    """Values that are written behind a `#`, for the reader to take or leave."""


def job_text(job: Job, folder: Path | None = Path(), comments: Comments | None = None) -> str:
    """The text that `read_job` reads back as this job, if it lies in `folder`. With None, paths are absolute."""
    return "\n".join(_Writer(job, folder, comments or Comments()).lines()).strip() + "\n"


def _quoted(text: str) -> str:
    return json.dumps(text, ensure_ascii=False).replace("\x7f", "\\u007f")


def _key(name: str) -> str:
    return name if re.fullmatch("[A-Za-z_-]+", name) else _quoted(name)


def _comment(text: str) -> str:
    """A line break in the user's text would end the comment, and the rest would be read as settings."""
    return "# " + _CONTROL.sub(lambda match: ascii(match[0])[1:-1], text)


class _Writer:
    def __init__(self, job: Job, folder: Path | None, comments: Comments) -> None:
        self._folder, self._comments = folder, comments
        self._offered = {slot for slot in comments.offered if job.value(slot) is None}
        for slot, value in comments.offered.items():
            job = job.answered(slot, value) if slot in self._offered else job
        self._job = job

    def lines(self) -> Iterator[str]:
        job = self._job
        yield from self._line(Slot(None, "version"), f"version = {JOB_VERSION}")
        yield from self._settings(None, job.settings)
        yield from self._table(LABEL, {Slot(None, LABEL, item): text for item, text in job.label.items()})
        for at, source in enumerate(job.sources):
            yield from ("", f"[[{SOURCE}]]", f"{FILE} = {_quoted(self._path(source.file))}")
            if source.settings.sheet:
                yield f"sheet = {_quoted(source.settings.sheet)}"
            yield from map(_comment, self._comments.above.get(Slot(at, FILE), ()))
            if source.skip:
                yield from self._line(Slot(at, SKIP), f"{SKIP} = true")
            yield from self._settings(at, source.settings)

    def _line(self, slot: Slot, line: str, indent: str = "") -> Iterator[str]:
        yield from (indent + _comment(each) for each in self._comments.above.get(slot, ()))
        yield indent + (_comment(line) if slot in self._offered else line)

    def _path(self, path: Path) -> str:
        if self._folder is not None:
            try:
                return Path(os.path.relpath(path.parent.resolve() / path.name, self._folder.resolve())).as_posix()
            except ValueError:  # on another drive
                pass
        return path.absolute().as_posix()

    def _text(self, value: str | Path) -> str:
        is_name = isinstance(value, Path) and value.name != BLANK_TO_FILL
        return _quoted(self._path(Path(value)) if is_name else value if isinstance(value, str) else value.name)

    def _settings(self, at: int | None, settings: Settings) -> Iterator[str]:
        """TOML wants the plain keys before any table."""
        given = {key: getattr(settings, each.name) for key, each in KEYS.items()}
        for key, value in given.items():
            kind = KEYS[key].kind
            if kind in (Kind.TEXTS, Kind.PATHS) and value:
                yield from self._list(at, key, value)
            elif kind is Kind.SWITCH and value:
                yield from self._line(Slot(at, key), f"{key} = true")
            elif kind in (Kind.TEXT, Kind.PATH) and value is not None and (key != "sheet" or at is None):
                yield from self._line(Slot(at, key), f"{key} = {self._text(value)}")
        for key, value in given.items():
            heading = key if at is None else f"{SOURCE}.{key}"
            if KEYS[key].kind is Kind.PAIRS:
                yield from self._table(heading, {Slot(at, key, name): text for name, text in value.items()})
            elif KEYS[key].kind is Kind.RECODINGS:
                for name, pairs in value.items():
                    entries = {Slot(at, key, name, old): new for old, new in pairs.items()}
                    yield from self._table(f"{heading}.{_key(name)}", entries)

    def _list(self, at: int | None, key: str, values: Sequence[str | Path]) -> Iterator[str]:
        slots = {Slot(at, key, str(each)): self._text(each) for each in values}
        if not any(slot in self._comments.above or slot in self._offered for slot in slots):
            yield f"{key} = [{', '.join(slots.values())}]"
            return
        yield f"{key} = ["
        for slot, text in slots.items():
            yield from self._line(slot, f"{text},", "    ")
        yield "]"

    def _table(self, heading: str, entries: Mapping[Slot, str]) -> Iterator[str]:
        if entries:
            yield from ("", f"[{heading}]")
        for slot, text in entries.items():
            name = slot.old if slot.key == "map" else slot.name
            yield from self._line(slot, f"{_key(name)} = {_quoted(text)}")
