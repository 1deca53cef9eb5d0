"""A job as data: an archive's standing settings, the label of a hand-over, and its sources with their own settings."""

import os
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any, NamedTuple

from mulu.options import Kind
from mulu.settings.declared import BLANK_TO_FILL, KEYS, Settings

JOB_VERSION = 2
LABEL = "label"
SKIP = "skip"


class Slot(NamedTuple):
    """Where one value stands in a job.

    `source` counts the job's sources from 0, and is None for the top and the label. `key` is a settings key, "label"
    or "skip". `name` is the entry of a table, or the text in a list; `old` is the value that a map recodes.

        Slot(None, "label", "fonds-name")    Slot(1, "code-pattern")    Slot(0, "map", "QZH", "J017")
    """

    source: int | None
    key: str
    name: str = ""
    old: str = ""


@dataclass(frozen=True)
class JobSource:
    """One `[[source]]`: a file, or with `settings.sheet` one sheet of it. With `skip` it is left out."""

    file: Path
    settings: Settings = field(default_factory=Settings)
    skip: bool = False

    @property
    def name(self) -> str:
        return f"{self.file} [{self.settings.sheet}]" if self.settings.sheet else str(self.file)

    def names(self, path: Path) -> bool:
        """Whether `path` is this source's file, however either is spelled."""
        return os.path.normcase(self.file.resolve()) == os.path.normcase(path.resolve())


@dataclass(frozen=True)
class Job:
    """A settings file. One of version 1 has only `settings`."""

    settings: Settings = field(default_factory=Settings)
    label: Mapping[str, str] = field(default_factory=dict)
    sources: tuple[JobSource, ...] = ()

    def settings_of(self, source: JobSource) -> Settings:
        """All that holds for a source: its own settings on top of the job's, less what an empty text switches off."""
        merged = source.settings.on_top_of(self.settings)
        return replace(
            merged,
            all_sheets=not merged.sheet,
            code_pattern=merged.code_pattern or None if source.settings.code_pattern != "" else None,
            fill_down=() if "" in source.settings.fill_down else tuple(filter(None, merged.fill_down)),
            date_form=_with_text(merged.date_form),
            separator=_with_text(merged.separator),
            derive=_with_text(merged.derive),
            set=_with_text(merged.set),
        )

    def with_flags(self, flags: Settings) -> "Job":
        """The job with what a command line says, which wins over the top and over every source."""
        for_sources = replace(flags, sheet=None, all_sheets=False)
        sources = tuple(replace(each, settings=_overruled(each.settings, for_sources)) for each in self.sources)
        return replace(self, settings=flags.on_top_of(self.settings), sources=sources)

    def value(self, slot: Slot) -> str | None:
        """What stands in a slot, or None. A switch that is on, and a text that is in its list, give "true"."""
        if slot.key == LABEL:
            return self.label.get(slot.name)
        if slot.key == SKIP:
            return "true" if slot.source is not None and self.sources[slot.source].skip else None
        declared = KEYS[slot.key]
        held = getattr(self.settings if slot.source is None else self.sources[slot.source].settings, declared.name)
        match declared.kind:
            case Kind.RECODINGS:
                held = held.get(slot.name, {}).get(slot.old)
            case Kind.PAIRS:
                held = held.get(slot.name)
            case Kind.TEXTS | Kind.PATHS:
                held = "true" if slot.name in map(str, held) else None
            case Kind.SWITCH:
                held = "true" if held else None
        return None if held is None else str(held)

    def answered(self, slot: Slot, value: str | None) -> "Job":
        """The job with `value` in a slot. None empties it; any other value turns a switch on, or lists the text."""
        if slot.key == LABEL:
            return replace(self, label=_with_entry(self.label, slot.name, value))
        if slot.source is None:
            return replace(self, settings=_with_value(self.settings, slot, value))
        old = self.sources[slot.source]
        if slot.key == SKIP:
            new = replace(old, skip=value is not None)
        else:
            new = replace(old, settings=_with_value(old.settings, slot, value))
        return replace(self, sources=(*self.sources[: slot.source], new, *self.sources[slot.source + 1 :]))

    def habits(self) -> "Job":
        """What holds for next year's files too: the top and the label."""
        return replace(self, sources=())

    def without_blanks(self) -> "Job":
        """Less the values that are yet to be filled in."""
        return Job(
            self.settings.without_blanks(),
            {item: text for item, text in self.label.items() if text != BLANK_TO_FILL},
            tuple(replace(each, settings=each.settings.without_blanks()) for each in self.sources),
        )

    def blanks(self) -> list[str]:
        """The names of those values, such as `label.fonds-name` or `set.ND (a.xlsx [1998])`."""
        names = [f"{LABEL}.{item}" for item, text in self.label.items() if text == BLANK_TO_FILL]
        for source in (each for each in self.sources if not each.skip):
            names += [f"{name} ({source.name})" for name in source.settings.blanks()]
        return self.settings.blanks() + names


def _with_text(pairs: Mapping[str, str]) -> dict[str, str]:
    return {name: text for name, text in pairs.items() if text}


def _overruled(own: Settings, flags: Settings) -> Settings:
    """A source's settings, less those that a flag also gives."""
    kept: dict[str, Any] = {}
    for declared in KEYS.values():
        held, given = getattr(own, declared.name), getattr(flags, declared.name)
        if declared.kind is Kind.RECODINGS:
            held = {
                name: {old: new for old, new in pairs.items() if old not in given.get(name, {})}
                for name, pairs in held.items()
            }
        elif declared.kind is Kind.PAIRS:
            held = {name: text for name, text in held.items() if name not in given}
        elif declared.kind in (Kind.TEXTS, Kind.PATHS):
            held = getattr(own.without_blanks(), declared.name) if given else held
        elif given:
            held = declared.default
        kept[declared.name] = held
    return Settings(**kept)


def _with_entry(pairs: Mapping[str, Any], name: str, value: object) -> dict[str, Any]:
    return {key: each for key, each in {**pairs, name: value}.items() if each is not None}


def _with_value(settings: Settings, slot: Slot, value: str | None) -> Settings:
    declared = KEYS[slot.key]
    held: Any = getattr(settings, declared.name)
    match declared.kind:
        case Kind.RECODINGS:
            held = _with_entry(held, slot.name, _with_entry(held.get(slot.name, {}), slot.old, value) or None)
        case Kind.PAIRS:
            held = _with_entry(held, slot.name, value)
        case Kind.TEXTS | Kind.PATHS:
            others = [each for each in held if str(each) != slot.name]
            held = declared.normalised(others if value is None else [*others, slot.name])
        case Kind.SWITCH:
            held = value is not None
        case _:
            held = declared.normalised(value)
    return replace(settings, **{declared.name: held})
