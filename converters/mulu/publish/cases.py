"""Reads a profile's cases: the files in cases/, beside xsd/. docs/profiles.md describes them.

RULE.toml has records that fail and pass a rule, records.toml a sound record of each table, and conversions.toml what
such a record becomes in other tables. They are written by people, and are what mulu and other software are held to.
"""

import re
import tomllib
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from mulu.checks.rule_names import Mistake
from mulu.checks.rules import rule_book
from mulu.errors import MuluError, about, suggestion
from mulu.formats.text.encodings import read_text
from mulu.mapping.crosswalk import example_record
from mulu.messages import Phrase, say, stated
from mulu.schema.model import Profile, Table
from mulu.schema.registry import Registry, bare_name

Record = dict[str, str]
OUTCOMES = {
    "dropped": "loss.dropped",
    "approximated": "loss.approximated",
    "assumed": "fill.assumed",
    "supplied": "fill.supplied",
}
"""The keys of a conversion that list fields, and the rule that each stands for."""
EXPECTATIONS = ("severity", "field", "clause")
_RECORDS, _CONVERSIONS = "records", "conversions"
_NOT_IN_XML = re.compile("[\0-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")


@dataclass(frozen=True)
class Case:
    """Records that `rule` must report, if it `fails`, or must not. `also` are the other errors that they have."""

    path: Path
    line: int | None
    rule: str
    table: Table
    fails: bool
    number: int
    records: list[Record]
    expected: Mapping[str, str]
    also: tuple[str, ...]

    @property
    def name(self) -> str:
        return f"{self.rule}-{'failing' if self.fails else 'passing'}-{self.number}"

    @property
    def is_valid(self) -> bool:
        """Whether the records have no error, by what the case and the rule state."""
        assertions = [each for rule in rule_book(self.table.profile).rules for each in rule.assertions]
        usual = [stated(self.rule).get("severity"), *(each.severity for each in assertions if each.id == self.rule)]
        is_error = self.expected["severity"] == "error" if "severity" in self.expected else "error" in usual
        return not (self.also or (self.fails and is_error))


@dataclass(frozen=True)
class Conversion:
    """`given` must become `record`. `outcomes` has, by key of OUTCOMES, the fields that findings must name."""

    path: Path
    line: int | None
    source: Table
    target: Table
    number: int
    given: Record
    set: Record
    map: dict[str, Record]
    record: Record
    outcomes: dict[str, list[str]]


@dataclass
class Cases:
    """Those of one folder. `sound` has each table's record without faults, by the table's name."""

    sound: dict[str, Record] = field(default_factory=dict)
    stated: dict[str, tuple[Path, int | None]] = field(default_factory=dict)
    """The file and line of each sound record that is not made of the XSD's examples."""
    rules: list[Case] = field(default_factory=list)
    conversions: list[Conversion] = field(default_factory=list)
    mistakes: list[Mistake] = field(default_factory=list)


def folder_of(profile: Profile) -> Path:
    """The folder that holds the profile's xsd/, xslt/ and cases/."""
    return profile.xsd.parents[2]


def read_cases(registry: Registry, folder: Path) -> Cases:
    """Those of the profiles in a folder. What cannot be read is among the `mistakes`."""
    own = Registry({name: each for name, each in registry.tables.items() if folder_of(each.profile) == folder})
    cases = Cases({name: example_record(table) for name, table in own.tables.items()})
    # The rules' cases start from the sound records.
    for path in sorted(folder.glob("cases/**/*.toml"), key=lambda path: (path.stem != _RECORDS, path)):
        try:
            with about(path):
                _File(path, read_text(path), registry, own, cases).read()
        except (tomllib.TOMLDecodeError, UnicodeDecodeError) as error:
            line = re.search(r"line ([0-9]+)", str(error))
            cases.mistakes.append(Mistake(path, int(line[1]) if line else None, "", say("bad-toml", cause=error)))
        except MuluError as error:
            cases.mistakes.append(Mistake(path, None, "", error.reason))
    return cases


class _Faulty(Exception):
    """Its arguments are the word at fault and the reason."""


@dataclass
class _File:
    path: Path
    text: str
    registry: Registry
    own: Registry
    cases: Cases
    position: int = 0
    """Where in the text the entry that is being read starts. tomllib keeps no places, so they are searched for."""

    def read(self) -> None:
        document = tomllib.loads(self.text)
        try:
            {_RECORDS: self._records, _CONVERSIONS: self._conversions}.get(self.path.stem, self._rule)(document)
        except _Faulty as fault:
            word, reason = fault.args
            self.cases.mistakes.append(Mistake(self.path, self._line(word), word, reason))

    def _line(self, *words: str) -> int | None:
        """Of the last of the words, each sought after the one before."""
        at = self.position
        for word in words:
            at = max(at, self.text.find(word, at))
        return self.text.count("\n", 0, at) + 1

    def _table(self, name: object) -> Table:
        """A bare name means the revision in this folder."""
        for registry in (self.own, self.registry):
            if (full := registry.full_name(str(name))) in registry.tables:
                return registry.tables[full]
        raise _Faulty(str(name), say("unknown-table", name=name, advice=suggestion(str(name), self.own.tables)))

    def _records(self, document: dict[str, Any]) -> None:
        for name, record in document.items():
            self.position = max(0, self.text.find(name))
            table = self._table(name)
            self.cases.sound[table.name] = _record(table, name, record)
            self.cases.stated[table.name] = self.path, self._line()

    def _sound(self, table: Table) -> Record:
        return self.cases.sound.get(table.name) or example_record(table)

    def _rule(self, document: dict[str, Any]) -> None:
        _only(document, ["cases"])
        counts = {"failing": 0, "passing": 0}
        starts = (each.start() for each in re.finditer(r"^\s*\[\[cases]]", self.text, re.MULTILINE))
        for group in _several("cases", document.get("cases", [])):
            self.position = next(starts, 0)
            shared = {key: value for key, value in group.items() if key not in counts}
            for outcome in counts:
                for own in _several(outcome, group.get(outcome, [])):
                    counts[outcome] += 1
                    line = self._line(outcome, *[f'"{value}"' for value in own.values()][:1])
                    self.cases.rules.append(self._case(shared | own, outcome == "failing", counts[outcome], line))

    def _case(self, keys: dict[str, Any], fails: bool, number: int, line: int | None) -> Case:
        if "table" not in keys:
            _only(keys, ["table", "failing", "passing", *EXPECTATIONS, *filter(str.isupper, keys)])
            raise _Faulty("cases", say("case-needs", key="table"))
        table = self._table(keys["table"])
        _only(keys, ["table", "failing", "passing", "records", "also", *EXPECTATIONS, *table.by_code])
        *earlier, last = _several("records", keys.get("records") or [{}])
        changes = [*earlier, last | {key: value for key, value in keys.items() if key in table.by_code}]
        records = [self._sound(table) | _record(table, "records", each) for each in changes]
        expected = {key: str(keys[key]) for key in EXPECTATIONS if key in keys}
        also = tuple(_texts("also", keys.get("also", [])))
        return Case(self.path, line, self.path.stem, table, fails, number, records, expected, also)

    def _conversions(self, document: dict[str, Any]) -> None:
        for source, targets in document.items():
            for target, pairs in _mapping(source, targets).items():
                heading = re.search(rf"{re.escape(source)}\W+{re.escape(target)}", self.text)
                self.position = heading.start() if heading else 0
                if not any(map(self._is_other_revision, (source, target))):
                    self.cases.conversions += self._pairs(self._table(source), self._table(target), pairs)

    def _is_other_revision(self, name: str) -> bool:
        """A migration can only be tried where both revisions are loaded."""
        profile = name.partition("/")[0]
        return bool(self.registry.revisions(bare_name(name))) and not self.registry.of_profile(profile)

    def _pairs(self, source: Table, target: Table, pairs: Any) -> Iterator[Conversion]:
        for number, keys in enumerate(_several(target.name, [pairs] if isinstance(pairs, dict) else pairs), 1):
            _only(keys, ["given", "set", "map", "record", *OUTCOMES])
            if "record" not in keys:
                raise _Faulty(target.root, say("case-needs", key="record"))
            yield Conversion(
                path=self.path,
                line=self._line(),
                source=source,
                target=target,
                number=number,
                given=self._sound(source) | _record(source, "given", keys.get("given", {})),
                set=_values("set", keys.get("set", {})),
                map={name: _values(name, each) for name, each in _mapping("map", keys.get("map", {})).items()},
                record=_record(target, "record", keys["record"]),
                outcomes={key: _texts(key, keys.get(key, [])) for key in OUTCOMES},
            )


def _wrong_shape(key: str, example: str) -> _Faulty:
    reason: Phrase = say("case-shape", key=key, example=f"{key} = {example}")
    return _Faulty(key, reason)


def _only(keys: Mapping[str, Any], known: list[str]) -> None:
    for key in keys:
        if key not in known:
            raise _Faulty(key, say("case-key", key=key, advice=suggestion(key, known)))


def _mapping(key: str, value: object) -> dict[str, Any]:
    if not isinstance(value, dict):
        raise _wrong_shape(key, "{ … }")
    return value


def _several(key: str, value: object) -> list[dict[str, Any]]:
    if not isinstance(value, list) or not all(isinstance(each, dict) for each in value):
        raise _wrong_shape(key, "[{ … }]")
    return value


def _texts(key: str, value: object) -> list[str]:
    if not isinstance(value, list) or not all(isinstance(each, str) for each in value):
        raise _wrong_shape(key, '["…"]')
    return value


def _values(key: str, value: object) -> Record:
    for name, each in _mapping(key, value).items():
        if not isinstance(each, str) or _NOT_IN_XML.search(each):
            raise _wrong_shape(name, '"…"')
    return _mapping(key, value)


def _record(table: Table, key: str, value: object) -> Record:
    _only(_mapping(key, value), list(table.by_code))
    return _values(key, value)
