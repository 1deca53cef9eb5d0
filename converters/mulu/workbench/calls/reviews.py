"""Converts every record of a plan, faulty or not, and keeps each beside its source, with who may see it and why."""

import json
import sqlite3
from collections.abc import Iterator, Mapping, Sequence
from contextlib import closing
from dataclasses import replace
from itertools import repeat
from pathlib import Path
from typing import Any

from mulu.access.judge import Verdict, judge_of
from mulu.access.wording import reason_of
from mulu.api import keywords
from mulu.api.runs import running
from mulu.conversion.convert import convert_tables
from mulu.conversion.inputs import Input
from mulu.conversion.job_inputs import by_table, open_job
from mulu.conversion.layouts import cells_under
from mulu.conversion.task import Destination
from mulu.findings import FileReport, Finding
from mulu.intake.opening import open_sources
from mulu.intake.source import Request, Source
from mulu.messages import Language, say
from mulu.planning.proposals import Plan
from mulu.planning.survey import concepts_of
from mulu.running.output import Staging
from mulu.running.run import Run
from mulu.schema import marks
from mulu.schema.model import Field, Table
from mulu.schema.references import references, values_of
from mulu.scratch import connect
from mulu.workbench.calls.comparisons import SCHEMA, Comparison, Pairing, Standing


def access_field(table: Table) -> Field | None:
    """The field in which a table says that a record is open."""
    return next(iter(marks.access_fields(table)), None)


def _pairings(source: Source, fields: Sequence[Field]) -> list[Pairing]:
    """In the source's order, and then the fields that no column goes to."""
    left, paired = list(fields), []
    for at, ((header, code), concept) in enumerate(zip(source.headers, concepts_of(source), strict=True)):
        alike = [each for each in left if (each.concept == concept if concept else each.code == code)]
        field = next((each for each in alike if each.code == code), alike[0] if alike else None)
        left = [each for each in left if each is not field]
        paired.append(Pairing(header, (header, code or header), at, field))
    return paired + [Pairing(None, (), None, each) for each in left]


def _as_written(written: Source, count: int) -> Iterator[tuple[Mapping[str, str], str]]:
    """Each record with its 档号. One of which nothing could be written is no row: better none than another's."""
    if sum(len(written.reader.batch(chunk)) for chunk in written.chunks()) != count:
        yield from repeat(({}, ""), count)
        return
    for batch in map(written.reader.batch, written.chunks()):
        yield from zip(map(batch.record, range(len(batch))), references(written.table, batch.columns), strict=True)


def _standing(target: Table, record: Mapping[str, str], verdict: Verdict, said: Finding | None) -> Standing:
    """As the hand-over has it, which a volume's items or a supplied value may make other than the source does."""
    own = marks.standing(target, record)
    if own.secret:
        return "secret"
    if marks.access_fields(target):
        return "open" if record and own.access == "open" else "closed"
    is_closed = verdict.standing not in ("open", "unknown") or (said and said.rule == "access.unmarked")
    return "unheld" if is_closed else "unstated"


def _reason(standing: Standing, verdict: Verdict, said: Finding | None, lang: Language) -> str:
    if standing in ("open", "unstated"):
        return say("bench-why-supplied").render(lang) if standing == "open" and verdict.standing != "open" else ""
    if verdict.reason:
        return verdict.reason.render(lang)
    if said:
        return said.message
    is_unknown = verdict.standing == "unknown" and standing == "closed"
    return say("bench-why-unknown" if is_unknown else "bench-why-elsewhere").render(lang)


def _rows(
    given: Input, report: FileReport, target: Table, written: Iterator[tuple[Mapping[str, str], str]], lang: Language
) -> Iterator[tuple[object, ...]]:
    source, number = given.source, 0
    judge = judge_of(source, given.settings.clear)
    said = {each.record: each for each in report.findings if each.rule.startswith(("access.", "security."))}
    for batch in map(source.reader.batch, source.chunks()):
        columns, silenced = cells_under(source.headers, batch), judge.silenced(batch)
        titles = values_of(source.table, batch.columns, "title") or [""] * len(batch)
        for at, verdict in enumerate(judge.verdicts(batch)):
            number += 1
            record, code = next(written)
            standing = _standing(target, record, verdict, said.get(number))
            reason = _reason(standing, verdict, said.get(number), lang)
            if opened := bool(silenced.get(at)) and standing in ("open", "unstated"):
                reason = say("bench-why-opened", reason=reason_of(silenced[at][0], silenced[at][0].name)).render(lang)
            is_unknown = standing == "closed" and verdict.standing == "unknown" and number not in said
            cells = json.dumps([column[at] for column in columns]), json.dumps(record)
            texts = json.dumps([code, titles[at], reason])
            yield number, batch.lines[at], *cells, standing, opened, is_unknown, texts


def _store(run: Run, database: sqlite3.Connection, plan: Plan) -> dict[int, list[Pairing]]:
    job, columns = plan.job, {}
    waiting = [at for at, each in enumerate(plan.studies) if each.contents not in ("fonds", "rejects")]
    for at in (at for at in waiting if not plan.report_of(at)):
        job = replace(job, sources=(*job.sources[:at], replace(job.sources[at], skip=True), *job.sources[at + 1 :]))
    numbers = {each.name: at for at, each in enumerate(job.sources)}
    tables = by_table(run, job, open_job(run, job)[0])
    # As in the trial, so that a setting which widens a DBF has one to widen.
    suffixes = ["dbf" if table.profile.handover.get("containers") == "dbf" else "csv" for table, _ in tables]
    wanted = [(run.scratch / f"review-{at}.{suffixes[at]}", inputs) for at, (_, inputs) in enumerate(tables)]
    with Staging() as staging:
        reports = iter(convert_tables(run, wanted, Destination(None, force=True), staging))
        staging.commit()
    for (target, inputs), (path, _) in zip(tables, wanted, strict=True):
        own = [(each, next(reports)) for each in inputs]
        written = open_sources(path, Request(run.registry, run.scratch, table=target.name))[0]
        records = _as_written(written, sum(report.records for _, report in own))
        for given, report in own:
            at = numbers[given.source.name]
            columns[at] = _pairings(given.source, target.layout(written.present))
            rows = ((at, *row) for row in _rows(given, report, target, records, run.lang))
            database.executemany("INSERT INTO records VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?)", rows)
    return columns


def review(plan: Plan, path: Path, **options: Any) -> Comparison:
    """`path` is for the database. The tables themselves may have errors, and are not kept."""
    with running(keywords.Planning, options, None, (), blanks=True) as run, closing(connect(path)) as database:
        database.executescript(f"BEGIN; {SCHEMA}")
        columns = _store(run, database, plan) if plan.trial else {}
        database.commit()
    return Comparison(path, {at: report for at in columns if (report := plan.report_of(at))}, columns)
