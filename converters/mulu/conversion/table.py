"""The main process's half of a conversion: takes one table's batches in order, and sees to what spans them."""

import sqlite3
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import count
from pathlib import Path
from typing import Any

from mulu.access.summary import Doubts
from mulu.checks.across_records import AcrossRecords
from mulu.checks.places import Member
from mulu.checks.structure import check_columns
from mulu.checks.whole_file import Duplicates
from mulu.conversion.batch import Converted, convert_batch, keyed_table
from mulu.conversion.files import ConversionFiles
from mulu.conversion.fill import FillFile
from mulu.conversion.hints import MISSING, with_way_out
from mulu.conversion.inputs import Input
from mulu.conversion.normalise import as_warnings
from mulu.conversion.selection.entries import Account
from mulu.conversion.selection.selection import Selection
from mulu.conversion.series import Shelves
from mulu.conversion.set_checks import TakenPlaces
from mulu.conversion.task import Task
from mulu.conversion.twins import Twins
from mulu.conversion.whole_volumes import WholeVolumes
from mulu.conversion.years import Years, doubtful_years
from mulu.findings import FileReport, Remark, found
from mulu.intake.batch import losses_in
from mulu.intake.source import Source
from mulu.mapping.claims import Claims
from mulu.running.collector import Collector
from mulu.running.run import Run, new_report
from mulu.schema.common import is_common
from mulu.validation.file_checks import FileChecks


@dataclass(frozen=True)
class Shared:
    """What all tables of a run have in common. `writes` says whether there is still anything to write for."""

    run: Run
    files: ConversionFiles
    fills: Mapping[Path, FillFile]
    writes: Callable[[], bool]
    whole: WholeVolumes | None


class OutputTable:
    """`task` is that of its first input."""

    def __init__(self, shared: Shared, inputs: Sequence[tuple[Input, Task]], database: sqlite3.Connection) -> None:
        first = inputs[0][1]
        self._shared, self.task, self._database = shared, first, database
        self._accounts: list[Account] = []
        self._collisions = Duplicates(keyed_table(first), database)
        self._places = TakenPlaces(database)
        self._shelves = Shelves(first.target, database)
        self._twins = Twins(database)
        self._claims = Claims(first.target)
        self._entries_met = bytearray()
        self._selection: Selection | None = None
        if first.selecting:
            self._selection = Selection(shared.run, inputs, self._accounts, database, self._write)

    @property
    def has_errors(self) -> bool:
        return any(each.collector.has_errors for each in self._accounts)

    def convert(self, given: Input, task: Task, checks: FileChecks) -> None:
        """All records of one input."""
        run, source, output = self._shared.run, given.source, task.destination.output
        report = replace(new_report(source), target=task.target.name, output=str(output) if output else None)
        collector = Collector(
            report, run.lang, run.options.max_findings, source.table, task.target, _names(task), unlisted=run.unlisted
        )
        is_later_file = bool(self._accounts) and self._accounts[-1].given.source.path != source.path
        if is_later_file and self._selection and self._selection.updates:
            # A 档号 of an earlier file is no duplicate here, so each file's are compared among themselves.
            self._collisions = Duplicates(keyed_table(task), self._database, f"keys_{len(self._accounts)}_")
        self._accounts.append(account := Account(given, task, collector))
        self._collisions.begin(Member(len(self._accounts), source.name, keyed_table(task), source.container))
        collector.add(
            losses_in(source.findings, task.target) + as_warnings(source.findings + _of_columns(source, task))
        )
        across, chunks, doubts, years = AcrossRecords(task.target), count(), Doubts(), Years()
        for converted in run.over(source, convert_batch, lambda: (task.at(next(chunks)), collector.full)):
            self._take(account, converted, as_warnings(checks.add(converted.summary)))
            across.add(converted.spanning.kept, converted.summary.lines)
            doubts.add(converted.doubts)
            years.update(converted.spanning.years)
        collector.add([*doubts.findings(), *doubtful_years(task, years)])
        # A delivery that updates holdings has only some of the numbers.
        is_partial = given.settings.update and source.path != self._accounts[0].given.source.path
        at_end = (each for each in checks.at_end() if not (is_partial and each.rule == "sequence.gap"))
        collector.add(finding for each in at_end for finding in as_warnings([each]))
        if task.mapper:
            collector.add(replace(each, side="target") for each in across.findings())

    def _take(self, account: Account, converted: Converted, of_source: list[Remark]) -> None:
        task, collector, errors, lines = account.task, account.collector, converted.errors, converted.summary.lines
        clashes = self._clashes(task, converted, account.records)
        for clash in (each for each in clashes if each.rule != "map.merged" or each.severity == "error"):
            errors.setdefault(clash.record or 0, []).append(replace(clash))
        if self._shared.whole and task.supplies and (related := task.supplies.at(account.batches).related):
            clashes += (waiting := self._shared.whole.held_back(related, errors))
            errors |= {each.record or 0: [replace(each)] for each in waiting}
        account.batches += 1
        if self._selection:
            for fault in self._selection.add(converted.records, lines, converted.ledger, errors):
                clashes.append(fault)
                errors.setdefault(fault.record or 0, []).append(replace(fault))
        collector.add_digest(converted.findings, account.records + 1)
        collector.add(of_source + clashes, account.records + 1, lines)
        self._note_uses(account, converted)
        own = converted.spanning
        if own.exposures and own.keys and not (self._selection and self._selection.updates):
            self._twins.add(account.given.source.name, own.meant_keys or own.keys[0], own.exposures, lines, errors)
        kept = [index for index in range(len(lines)) if task.destination.force or index not in errors]
        account.records += len(lines)
        account.faulty += len(errors)
        files = self._shared.files
        if not self._selection:
            account.written += len(kept)
            records, entries = (
                [each[index] for index in kept] if each else [] for each in (converted.records, converted.ledger)
            )
            self._write(task, records, entries)
        if files.rejects and converted.refusable and errors:
            reasons = {index: " ".join(map(collector.message, errors[index])) for index in sorted(errors)}
            files.rejects.add(account.given.source, task, converted.refusable, reasons)

    def _write(self, task: Task, records: list[Any], entries: list[bytes]) -> None:
        if self._shared.writes():
            self._shared.files.write(task, records, entries)

    def finish(self) -> None:
        """After the last input."""
        self._twins.check()
        if self._selection:
            self._selection.finish()

    def _note_uses(self, account: Account, converted: Converted) -> None:
        settings = account.given.settings
        if settings.fill:
            self._shared.fills[settings.fill].take(converted.spanning.fill_rows, settings.update)
        for number in converted.spanning.entries_met:
            self._entries_met += bytes(max(0, number + 1 - len(self._entries_met)))
            self._entries_met[number] = True

    def _clashes(self, task: Task, converted: Converted, offset: int) -> list[Remark]:
        """A record that is refused anyway takes no code from a later one."""
        own = converted.spanning
        clashes = [*self._claims.add(own.claims), *self._places.add(own.set_places), *self._shelves.add(own.shelvings)]
        refused = {*converted.errors, *(each.record or 0 for each in clashes)}
        lines, meant = converted.summary.lines, own.meant_keys
        for clash in self._collisions.add(own.keys, offset, refused, "record.collision", lines=lines, meant=meant):
            # Within one input, what the target's schema allows has had its warning as a fault of the source.
            if task.among_others and "place" in getattr(clash.reason, "args", ()) and clash.rule == "record.collision":
                clashes.append(replace(clash, severity="error"))
            elif task.must_be_valid and not task.target.is_core and (clash.severity == "error" or not meant):
                clashes.append(clash)
        return [with_way_out(task, replace(each, side="target")) for each in clashes]

    def add(self, findings: Iterator[Remark] | list[Remark]) -> None:
        """Findings about the table as a whole go to its last input."""
        self._accounts[-1].collector.add(findings)

    def unused(self) -> Iterator[Remark]:
        """The ledger's entries that no record met, or the choices that no record needed."""
        if self.task.restoring:
            yield from self.task.restoring.removed(self._entries_met)
            return
        given: set[str] = set()
        used: set[str | None] = set()
        for each in self._accounts:
            if mapper := each.task.mapper:
                templates = each.task.preparation.templates
                given |= {*mapper.set, *mapper.map, *templates} - each.task.standing
                used |= each.collector.fields_with("fill.supplied", "access.closed", "set.conflict", "set.volume")
                used |= each.collector.fields_with("fill.derived").intersection(templates) - {*mapper.set, *mapper.map}
        yield from (replace(found("settings.unused", field=code), side="target") for code in sorted(given - used))

    def reports(self, wrote: bool) -> Iterator[FileReport]:
        for each in self._accounts:
            each.collector.say_once(MISSING, each.records)
            report = each.collector.finish(each.records)
            report = replace(report, replaced=each.replaced * wrote, left_out=each.left_out * wrote)
            yield replace(report, written=each.written * wrote, faulty=each.faulty, wrote=wrote)


def _names(task: Task) -> dict[str, str]:
    """Findings call a column that was read as a concept by its header."""
    if task.restoring and is_common(task.target):
        return {code: name for name, code in task.restoring.headers if code}
    labels = {each.code: each.label.zh for each in task.source.fields} if is_common(task.source) else {}
    return labels | dict(task.preparation.names)


def _of_columns(source: Source, task: Task) -> list[Remark]:
    """An own layout is no table, so it lacks no column. What it holds that mulu does not know is said all the same."""
    if is_common(source.table):
        known = {each.field for each in source.findings if each.rule == "column.second"} | source.left_out
        known |= {name for template in task.preparation.templates.values() for name in template.columns}
        return [found("column.unread", field=name) for name in source.unknown if name not in known]
    read = set(task.preparation.names.values())
    return [each for each in check_columns(source) if each.rule != "column.unknown" or each.field not in read]
