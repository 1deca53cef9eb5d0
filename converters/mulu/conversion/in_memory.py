"""Reads records for a program, as they are or converted."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import cast

from mulu.access.judge import judge_of
from mulu.access.safeguards import cautions_left, doubtful_rows, refuse_loose_marks, without_noise
from mulu.checks.fields import padded_numbers
from mulu.checks.records import check_records, corrections
from mulu.checks.text import check_text
from mulu.errors import MuluError, refusal
from mulu.findings import Report
from mulu.intake.batch import losses_in
from mulu.intake.catalogue import Catalogue, StoredRecords, Values
from mulu.intake.opening import open_sources
from mulu.intake.records import CONTAINER
from mulu.intake.source import Request
from mulu.messages import say
from mulu.running.collector import Collector, digest
from mulu.running.output import Staging
from mulu.running.run import Run, new_report, one_source
from mulu.running.streams import NAMELESS, with_given_names
from mulu.schema.core import CORE


def read(run: Run, path: Path, repair: bool) -> Catalogue:
    """The records as they are."""
    source = one_source(run, path)
    table = source.table
    if table.is_core:
        raise MuluError(say("core-needs-target"), path)
    collector = Collector(new_report(source), run.lang, 0, table)
    collector.add(source.findings)
    judge = judge_of(source, run.settings.clear)
    records: list[Values] | StoredRecords = StoredRecords() if source.container == CONTAINER else []
    for batch in run.over(source, source.reader.batch, tuple):
        refuse_loose_marks(batch)
        batch.cautions = judge.cautions(batch)
        findings = without_noise(table, batch.findings) + losses_in(
            batch.findings, table, batch.extras, batch.dismissed
        )
        findings += check_text(batch.columns) + cautions_left(table, batch)
        # A blank that may mean "open" is left out where it is not certain.
        doubtful = doubtful_rows(table, batch, unwritten=("column", "margin", "file"))
        if repair:
            faults = check_records(table, batch.columns) + padded_numbers(table, batch.columns)
            mended = corrections(table, batch.columns, (), faults)
            findings += mended.findings(batch.columns, table.name)
            batch.columns = mended.columns
        collector.add_digest(digest(findings, (), batch), len(records) + 1)
        codes = [code for code in table.by_code if code in source.present]
        some = []
        for index, row in enumerate(batch.rows(codes)):
            record = dict(zip(codes, row, strict=True))
            if index in doubtful:
                record = {
                    code: text for code, text in record.items() if text.strip() or not table.by_code[code].if_absent
                }
            some.append(record)
        records.extend(some)
    findings_of_all = with_given_names(Report([collector.finish()])).findings
    return Catalogue(table.name, cast(list[Values], records), findings_of_all)


def read_converted(run: Run, paths: Sequence[Path]) -> Catalogue:
    """The records that a conversion lets through. They pass through its usual output, in the run's own folder."""
    from mulu.conversion.convert import convert

    if run.settings.to == CORE:
        raise refusal("no-records-in-core")
    output, records = run.scratch / "converted.xml", StoredRecords()

    def converted(rejects: str) -> Report:
        """A file of rejects is what lets the sound records through."""
        with Staging() as staging:
            staging.watch = run.staging.watch
            options = replace(run.options, rejects=run.scratch / rejects)
            report = convert(replace(run, staging=staging, options=options), paths, output)
            staging.commit()
        return report

    try:
        report = converted("refused.xlsx")
    except MuluError as error:
        # Only a workbook holds the rejects of several tables, and only XML those of core.
        if error.code != "core-is-xml":
            raise
        report = converted("refused.xml")
    target = report.files[0].target or ""
    if output.exists():
        source = open_sources(output, Request(run.registry, run.scratch))[0]
        codes = [code for code, _ in source.headers]
        for chunk in source.chunks():
            records.extend([dict(zip(codes, row, strict=True)) for row in source.reader.batch(chunk).rows(codes)])
    report = with_given_names(replace(report, files=[replace(file, output=NAMELESS) for file in report.files]))
    return Catalogue(target, cast(list[Values], records), report.findings, report)
