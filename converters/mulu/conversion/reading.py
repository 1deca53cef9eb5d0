"""Reads records into memory, for a program."""

from pathlib import Path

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
        findings = batch.findings + losses_in(batch.findings, table, batch.extras) + check_text(batch.columns)
        if repair:
            mended = corrections(table, batch.columns, (), check_records(table, batch.columns))
            findings += mended.findings(batch.columns, table.name)
            batch.columns = mended.columns
        collector.add_digest(digest(findings, (), batch), len(records) + 1)
        codes = [code for code in table.by_code if code in source.present]
        for index, row in enumerate(batch.rows(codes)):
            # A blank that may mean "open" is left out where it is not certain.
            doubtful = {each.code for each in table.fields if each.if_absent} if index in batch.unsure else ()
            records.append(
                {code: value for code, value in zip(codes, row, strict=True) if value or code not in doubtful}
            )
    return Catalogue(table.name, records, collector.finish().findings)
