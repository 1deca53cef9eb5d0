"""Counts the records that a new version of a profile would reject: `diff --data`.

The data is read as the old version, and its values are judged as they are by the new one. A renamed field keeps its
values, and the new namespace is no fault. An error that a record has under both versions is not counted.
"""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from contextlib import closing
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any, NamedTuple

from mulu.checks.across_records import AcrossRecords, records_to_keep
from mulu.checks.records import check_records
from mulu.errors import MuluError, about
from mulu.findings import Remark
from mulu.intake.opening import open_sources
from mulu.intake.source import Reader, Source
from mulu.messages import Language, say
from mulu.publish.meanings import changed_meanings, means_otherwise
from mulu.reports.text import aligned
from mulu.running.run import Run
from mulu.schema.model import Key, Table
from mulu.schema.references import Columns
from mulu.schema.registry import Registry
from mulu.schema.renames import renamed_fields, successors, with_codes
from mulu.scratch import new_database
from mulu.validation.validate import files_in

Fault = tuple[int, str, str]
"""A record's index, a rule, and the field's code in the new version or else nothing."""


@dataclass
class Impact:
    """On one file or sheet. `by_rule` counts records, and `fields` names the fields that each rule is about."""

    path: str
    sheet: str | None = None
    table: str | None = None
    records: int = 0
    rejected: int = 0
    by_rule: dict[str, int] = field(default_factory=dict)
    fields: dict[str, list[str]] = field(default_factory=dict)
    reinterpreted: int = 0
    """The records with a value that would mean something else."""
    reinterpreted_fields: list[str] = field(default_factory=list)
    error: MuluError | None = None
    """Why it could not be read as the old version."""

    def lines(self, lang: Language) -> list[str]:
        if self.error:
            return [say("impact-unread", path=self.path, cause=self.error.reason).render(lang)]
        name = f"{self.path} [{self.sheet}]" if self.sheet else self.path
        total = say("impact-total", name=name, table=self.table, records=self.records, rejected=self.rejected)
        rows = [[f"  {rule}", str(count), " ".join(self.fields[rule])] for rule, count in self.by_rule.items()]
        meaning = say("impact-meaning", count=self.reinterpreted, codes=self.reinterpreted_fields)
        return [total.render(lang), *aligned(rows), *([meaning.render(lang)] if self.reinterpreted else [])]


class _Versions(NamedTuple):
    old: Table
    new: Table | None
    """None if the table was removed."""
    renamed: dict[str, str]
    absent: frozenset[str]
    new_keys: list[Key]
    needs_columns: bool


class _Judged(NamedTuple):
    size: int
    faults: set[Fault]
    keys: list[tuple[int, str]]
    """Each record's index with its value of a key that only the new version has."""
    kept: tuple[list[str], list[str]]
    """For the rules that look across records, in the old version and the new."""
    reinterpreted: list[tuple[int, str]]
    """The cells that would mean something else."""


def impacts(run: Run, old: Sequence[Table], new: Sequence[Table], paths: Iterable[Path]) -> Iterator[Impact]:
    """`paths` are files or folders of catalogues in the old version."""
    request = replace(run.request, registry=Registry({table.name: table for table in old}))
    kept = successors(old, new)
    for path in dict.fromkeys(files_in(paths, None)):
        try:
            with about(path):
                sources = open_sources(path, request)
                yield from [_impact(run, source, kept.get(source.table.root)) for source in sources]
        except MuluError as error:
            yield Impact(str(path), error=error)


def _versions(source: Source, new: Table | None) -> _Versions:
    if source.table.is_core:
        raise MuluError(say("not-a-standards-table"))
    # Only the old version's tables were on offer, so another province's may have been taken for one.
    if source.unknown and (missing := [each.code for each in source.table.missing_columns(source.present)]):
        raise MuluError(say("impact-other-table", codes=missing))
    renamed = renamed_fields(source.table, new) if new else {}
    old_keys = [set(key.codes) for key in with_codes(source.table, renamed).keys]
    new_keys = [key for key in (new.keys if new else ()) if not any(kept <= set(key.codes) for kept in old_keys)]
    return _Versions(source.table, new, renamed, source.absent, new_keys, source.container != "xml")


def _impact(run: Run, source: Source, new: Table | None) -> Impact:
    versions = _versions(source, new)
    across = AcrossRecords(source.table), AcrossRecords(new or source.table)
    impact, named = Impact(str(source.path), source.sheet, source.table.root), set[tuple[str, str]]()
    with closing(new_database(run.scratch)) as database:
        database.execute("CREATE TABLE keys (value TEXT PRIMARY KEY) WITHOUT ROWID")
        database.execute("CREATE TABLE faults (record, rule, PRIMARY KEY (record, rule)) WITHOUT ROWID")

        def add(faults: set[Fault], first: int) -> None:
            named.update((rule, code) for _, rule, code in faults if code)
            database.executemany("INSERT OR IGNORE INTO faults VALUES (?, ?)", ((first + a, b) for a, b, _ in faults))

        for judged in run.over(source, _judge, lambda: (source.reader, versions)):
            for index, value in judged.keys:
                if not database.execute("INSERT OR IGNORE INTO keys VALUES (?)", [value]).rowcount:
                    judged.faults.add((index, "record.duplicate", ""))
            add(judged.faults, impact.records)
            for whole, records in zip(across, judged.kept, strict=True):
                whole.add(records, [0] * len(records))
            impact.records += judged.size
            impact.reinterpreted += len({index for index, _ in judged.reinterpreted})
            codes = {code for _, code in judged.reinterpreted}
            impact.reinterpreted_fields = sorted(codes.union(impact.reinterpreted_fields))
        before, after = (list(each.findings()) for each in across)
        # These count records from 1, and one about the whole table rejects them all.
        everyone = range(1, impact.records + 1)
        add(_errors(after, {}, everyone) - _errors(before, versions.renamed, everyone), -1)
        impact.by_rule = dict(sorted(Counter(rule for (rule,) in database.execute("SELECT rule FROM faults")).items()))
        (impact.rejected,) = database.execute("SELECT count(*) FROM (SELECT DISTINCT record FROM faults)").fetchone()
    impact.fields = {rule: sorted(code for each, code in named if each == rule) for rule in impact.by_rule}
    return impact


def _errors(findings: Iterable[Remark], renamed: dict[str, str], everyone: range) -> set[Fault]:
    return {
        (index, each.rule, renamed.get(each.field or "", each.field or ""))
        for each in findings
        if each.severity == "error"
        for index in (everyone if each.record is None else [each.record])
    }


def _judge(chunk: Any, reader: Reader, versions: _Versions) -> _Judged:
    old, new, renamed = versions[:3]
    batch = reader.batch(chunk)
    everyone = range(len(batch))
    if new is None or not everyone:
        return _Judged(len(batch), {(index, "file.unreadable", "") for index in everyone}, [], ([], []), [])
    carried = {renamed.get(code, code): values for code, values in batch.columns.items()}
    columns = {code: carried.get(code, [""] * len(batch)) for code in new.by_code}
    faults = _errors(check_records(new, columns), {}, everyone)
    faults -= _errors(check_records(old, batch.columns), renamed, everyone)
    for code in carried.keys() - new.by_code.keys():
        faults |= {(index, "column.unknown", code) for index, value in enumerate(carried[code]) if value}
    if versions.needs_columns:
        present = old.by_code.keys() - versions.absent
        known = {renamed.get(each.code, each.code) for each in old.missing_columns(present)}
        for each in new.missing_columns({renamed.get(code, code) for code in present}):
            if not each.required and each.code not in known:
                faults |= {(index, "column.missing", each.code) for index in everyone}
    kept = records_to_keep(old, batch.columns), records_to_keep(new, columns)
    keys = list(_key_values(versions.new_keys, columns))
    return _Judged(len(batch), faults, keys, kept, list(_reinterpreted(with_codes(old, renamed), new, columns)))


def _reinterpreted(old: Table, new: Table, columns: Columns) -> Iterator[tuple[int, str]]:
    for code in old.by_code.keys() & new.by_code.keys():
        fields = old.by_code[code], new.by_code[code]
        if any(breaking for breaking, _ in changed_meanings(*fields)):
            values = {value for value in set(columns[code]) if value and means_otherwise(*fields, value)}
            yield from ((index, code) for index, value in enumerate(columns[code]) if value in values)


def _key_values(keys: list[Key], columns: Columns) -> Iterator[tuple[int, str]]:
    for number, key in enumerate(keys):
        for index, values in enumerate(zip(*(columns[code] for code in key.codes), strict=True)):
            if all(value or code in key.blank for code, value in zip(key.codes, values, strict=True)):
                yield index, repr((number, values))
