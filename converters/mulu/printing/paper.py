"""The command `print`: catalogues as one HTML file for A4."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path

from lxml import etree

from mulu import limits
from mulu.conversion.as_core import CoreBatch, collector_for, core_batches, open_catalogues
from mulu.errors import MuluError, about, refusal
from mulu.findings import FileReport, Report
from mulu.formats.text.write import quoted
from mulu.intake.source import Source
from mulu.mapping import saxon
from mulu.messages import say
from mulu.running.run import Run
from mulu.schema.core import CORE_NAMESPACE
from mulu.schema.documents import BUILT_IN

_STYLESHEET = BUILT_IN / "xslt" / "print" / "print.xsl"
_KINDS_WITH_FORM = ("volume", "item1", "item2")
_EXTENSIONS = [".html", ".htm"]


def print_catalogue(run: Run, paths: Sequence[Path], output: Path, fonds_names: Mapping[str, str] = {}) -> Report:
    """Nothing is written if part of a catalogue could not be read: the paper would not show that it is short.

    `fonds_names` are by 全宗号, for the covers of records that do not name their fonds.
    """
    if output.suffix.lower() not in _EXTENSIONS:
        raise MuluError(say("unknown-extension", extensions=_EXTENSIONS), output)
    sources = [source for path in paths for source in open_catalogues(run, path)]
    for source in sources:
        if source.table.kinds[0] not in _KINDS_WITH_FORM:
            raise MuluError(say("no-paper-form", table=source.table.name), source.path)
    markup = [f"<fonds code={quoted(code)} name={quoted(name)}/>" for code, name in fonds_names.items()]
    files: list[FileReport] = []
    for source in sources:
        files.append(_read(run, source, markup, limits.PRINTED_RECORDS - sum(each.records for each in files)))
    if not any(each.records for each in files):
        raise refusal("nothing-to-print")
    if wrote := not any(each.count("error") for each in files):
        page = saxon.transformed(_STYLESHEET, f"<catalogues>{''.join(markup)}</catalogues>")
        with about(output):
            run.staging.path_for(output).write_bytes(page.encode())
    return Report([replace(each, written=each.records * wrote, wrote=wrote) for each in files], run.lang)


def _read(run: Run, source: Source, markup: list[str], room: int) -> FileReport:
    """Adds the catalogue to `markup`, as core."""
    collector, count, checksum = collector_for(run, source), 0, run.checksum(source.path)
    markup.append(f'<catalogue xmlns="{CORE_NAMESPACE}" kind={quoted(" ".join(source.table.kinds))}>')
    for records in core_batches(run, source, collector, _serialised):
        if (count := count + len(records)) > room:
            raise refusal("too-many-to-print", limit=limits.PRINTED_RECORDS)
        markup.append("".join(records))
    markup.append("</catalogue>")
    return replace(collector.finish(count), sha256=checksum.result())


def _serialised(batch: CoreBatch) -> list[str]:
    for record in batch.records:
        etree.strip_attributes(record, "from")
    return [etree.tostring(record, encoding="unicode", with_tail=False) for record in batch.records]
