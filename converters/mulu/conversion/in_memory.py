"""Reads records into memory, for a program."""

from pathlib import Path

from mulu.access.cautions import gather
from mulu.access.safeguards import cautions_left, doubtful_rows, refuse_loose_marks, without_noise
from mulu.checks.fields import padded_numbers
from mulu.checks.records import check_records, corrections
from mulu.checks.text import check_text
from mulu.errors import MuluError
from mulu.intake.batch import losses_in
from mulu.intake.catalogue import Catalogue
from mulu.messages import say
from mulu.running.collector import Collector, digest
from mulu.running.run import Run, new_report, one_source


def read(run: Run, path: Path, repair: bool) -> Catalogue:
    source = one_source(run, path)
    table = source.table
    if table.is_core:
        raise MuluError(say("core-needs-target"), path)
    collector = Collector(new_report(source), run.lang, 0, table)
    collector.add(source.findings)
    records: list[dict[str, str]] = []
    for batch in run.over(source, source.reader.batch, tuple):
        refuse_loose_marks(batch)
        batch.cautions = gather(table, batch)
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
        for index, row in enumerate(batch.rows(codes)):
            record = dict(zip(codes, row, strict=True))
            if index in doubtful:
                record = {
                    code: text for code, text in record.items() if text.strip() or not table.by_code[code].if_absent
                }
            records.append(record)
    return Catalogue(table.name, records, collector.finish().findings)
