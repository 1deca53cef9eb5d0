"""Runs `verify` on what came in: one hand-over or several, each a folder or a zip. Each gets reports of its own."""

import os
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, NamedTuple

from mulu.errors import MuluError, refusal
from mulu.findings import FileReport, Finding, Remark, Report
from mulu.handover import zipped
from mulu.handover.acceptance import Acceptance, combined, render_page
from mulu.handover.senders import Delivery, deliveries_in
from mulu.handover.verify import verify
from mulu.messages import Language, say
from mulu.reports.formats import report_kind
from mulu.reports.text import totals, verdict
from mulu.running.collector import Collector
from mulu.running.reporting import ready_for_reports, write_reports
from mulu.running.run import Run
from mulu.validation.folders import distinct_files, inside


class Judged(NamedTuple):
    """One of several hand-overs, with its result and the files that its own reports were written to."""

    name: str
    path: Path
    report: Report
    written: tuple[Path, ...]


@dataclass(frozen=True)
class Overview:
    """The receiver's view of several hand-overs. Without `whole`, it has their verdicts and none of their data."""

    handovers: list[Judged]
    whole: Acceptance | None = None

    def to_dict(self) -> dict[str, Any]:
        return (self.whole.to_dict() if self.whole else {}) | {"handovers": list(map(self._entry, self.handovers))}

    def _entry(self, each: Judged) -> dict[str, Any]:
        entry = {"name": each.name, "path": str(each.path), "valid": each.report.valid}
        details = each.report.acceptance.to_dict() if self.whole and each.report.acceptance else {}
        return entry | {"reports": list(map(str, each.written))} | details

    def lines(self, lang: Language) -> Iterator[str]:
        for name, _, report, written in self.handovers:
            yield say("handover-line", name=name, verdict=verdict(report), totals=totals(*report.files)).render(lang)
            if self.whole and report.acceptance:
                yield from (f"  {line}" for line in report.acceptance.lines(lang))
            if written:
                yield say("detail-line", name=say("own-reports"), text=list(written)).render(lang)

    def html(self, report: Report) -> str:
        return render_page("overview.html", report.lang, handovers=self.handovers, verdict=verdict, totals=totals)


def receive(run: Run, paths: Sequence[Path]) -> Report:
    """Judges the hand-overs and stages the reports. Of several, each has `x-NAME.html`, and `x.html` sums them up."""
    paths = distinct_files(paths)
    if not paths:
        raise refusal("no-catalogue")
    if run.settings.files and paths[1:]:
        raise refusal("scans-of-one")
    run.staging.protect(each for each in run.options.reports if any(inside(each, path) for path in paths))
    deliveries = (
        [Delivery(paths[0])] if run.settings.files else [each for path in paths for each in deliveries_in(path)]
    )
    if len(deliveries) == 1:
        return _judge(run, deliveries[0])
    for path in run.options.reports:
        report_kind(path)
    handovers = [_judge_among_others(run, *each) for each in zip(deliveries, _names(deliveries), strict=True)]
    files = [file for each in handovers for file in each.report.files]
    # The overview may be passed on by mistake, so it has counts and no rows. A marked workbook is nothing but rows.
    bare = Report([replace(file, findings=_unreadable(file)) for file in files], run.lang, run.settings.strict)
    write_reports(_reporting(run, workbooks=False), replace(bare, acceptance=Overview(handovers)))
    whole = combined([each.report.acceptance for each in handovers if isinstance(each.report.acceptance, Acceptance)])
    return Report(files, run.lang, run.settings.strict, Overview(handovers, whole))


def _unreadable(file: FileReport) -> list[Finding]:
    return [each for each in file.findings if each.rule == "file.unreadable"]


def _names(deliveries: Sequence[Delivery]) -> list[str]:
    """Names that differ, also on Windows: disc, disc-2."""
    names: dict[str, str] = {}
    for delivery in deliveries:
        name, number = delivery.name, 1
        while name.casefold() in names:
            name = f"{delivery.name}-{(number := number + 1)}"
        names[name.casefold()] = name
    return list(names.values())


def _own_path(report: Path, name: str) -> Path:
    suffix = "".join(report.suffixes[-2:]) if report.name.lower().endswith(".sarif.json") else report.suffix
    return report.with_name(f"{report.name.removesuffix(suffix)}-{name}{suffix}")


def _judge_among_others(run: Run, delivery: Delivery, name: str) -> Judged:
    """One that cannot be judged at all fails, and does not stop the others."""
    written = tuple(_own_path(each, name) for each in run.options.reports)
    run = replace(run, options=replace(run.options, reports=written))
    run.staging.protect(each for each in written if inside(each, delivery.path) and not delivery.discs)
    try:
        report = _judge(run, delivery)
    except MuluError as error:
        if error.path is None or inside(error.path, delivery.path) is None or error.path in written:
            raise
        collector = Collector(FileReport(str(error.path)), run.lang, run.options.max_findings)
        collector.add([Remark("file.unreadable", "error", error.reason)])
        report = write_reports(run, Report([collector.finish()], run.lang, run.settings.strict))
    return Judged(name, delivery.path / name if delivery.discs else delivery.path, report, written)


def _judge(run: Run, delivery: Delivery) -> Report:
    path, judging = delivery.path, ready_for_reports(run)
    if not zipped.is_zip(path):
        return write_reports(run, verify(judging, path, delivery.discs))
    run.staging.protect([path])
    folder = zipped.unpack(path, run.scratch / os.urandom(8).hex())
    try:
        report = verify(judging, folder)
    except MuluError as error:
        error.path = error.path and Path(str(error.path).replace(str(folder), str(path)))
        raise
    # A marked workbook shows the rows, so it needs the files where they really are.
    write_reports(_reporting(run, workbooks=True), report)
    files = [zipped.named_within(each, folder, path) for each in report.files]
    assert isinstance(report.acceptance, Acceptance)
    report = replace(report, files=files, acceptance=replace(report.acceptance, folder=path, files=files))
    return write_reports(_reporting(run, workbooks=False), report)


def _reporting(run: Run, *, workbooks: bool) -> Run:
    """The run with only its marked workbooks, or only its other reports."""
    reports = tuple(each for each in run.options.reports if (report_kind(each) == "xlsx") == workbooks)
    return replace(run, options=replace(run.options, reports=reports))
