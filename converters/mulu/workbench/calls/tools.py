"""The receiver's tools as calls. Each leaves an HTML page in `folder`, and some a table beside it."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from mulu import api
from mulu.api import keywords
from mulu.api.runs import running
from mulu.findings import Report
from mulu.formats.writers import WRITERS
from mulu.handover.acceptance import Acceptance
from mulu.messages import say
from mulu.printing.paper import print_catalogue
from mulu.reports.formats import render
from mulu.running.reporting import ready_for_reports, write_reports
from mulu.workbench.calls.deliveries import Delivery, stand_ins

Files = Mapping[str, Sequence[str]]
"""The files that a tool was given, by what each is for, such as {"old": ["a.dbf"], "new": ["b.dbf"]}."""


def verify(delivery: Delivery, scanned: bool, files: Files, page: Path, **options: Any) -> Report:
    listing = page.parent.parent / "scans.jsonl" if scanned else None
    stand_ins(delivery, listing)
    return api.verify(delivery.name, files=listing, holdings=files.get("holdings", ()), report=page, **options)


def compare(files: Files, page: Path, **options: Any) -> Report:
    return api.compare(files["old"][0], files["new"][0], report=page, **options)


def labelled_fonds(report: Report) -> dict[str, str]:
    """The name of a hand-over's fonds by its 全宗号, if it has one fonds and the label names it."""
    if not isinstance(received := report.acceptance, Acceptance):
        return {}
    codes, name = received.census.values("fonds"), received.label.get("fonds-name")
    return {codes[0]: name} if name and len(codes) == 1 else {}


def paper(files: Files, page: Path, fonds_names: Mapping[str, str], **options: Any) -> Report:
    """Where nothing could be printed, the page says why."""
    tables = tuple(map(Path, files["tables"]))
    with running(keywords.Printing, options, None, tables) as run:
        report = print_catalogue(ready_for_reports(run, page), tables, page, fonds_names)
        report = write_reports(run, report)
    if not page.exists():
        page.write_text(render(report, "html"), "utf-8", "replace")
    return report


def _rewritten(inputs: Sequence[str], ending: str, page: Path, **options: Any) -> Report:
    """The table keeps the format of the first input, and its name with an `ending`, which is a message."""
    first = Path(inputs[0])
    suffix = first.suffix.lower() if first.suffix[1:].lower() in WRITERS else ".xlsx"
    name = say(ending, name=first.stem).render(options["lang"]) + suffix
    report = api.convert(inputs, page.with_name(name), **options)
    report = replace(report, files=[replace(each, output=each.output and name) for each in report.files])
    page.write_text(render(report, "html"), "utf-8", "replace")
    return report


def update(files: Files, page: Path, **options: Any) -> Report:
    return _rewritten([*files["holdings"], *files["delivery"]], "bench-name-updated", page, update=True, **options)


def review(files: Files, page: Path, **options: Any) -> Report:
    return _rewritten(files["holdings"], "bench-name-reviewed", page, review=files["decisions"], **options)


def publish(files: Files, page: Path, **options: Any) -> Report:
    return _rewritten(files["holdings"], "bench-name-public", page, only="open", **options)
