"""The last steps: what the conversion found and did, record by record, and the hand-over."""

from collections import Counter
from math import ceil
from typing import NoReturn

from flask import Blueprint, Response, abort, request

from mulu.hints import overflow_flag
from mulu.messages import say
from mulu.reports.groups import Group, groups
from mulu.reports.text import CHANGES, change_of
from mulu.workbench.calls.packages import Package, label_items
from mulu.workbench.calls.reviews import Review
from mulu.workbench.jobs import Job
from mulu.workbench.steps import converted, step, work
from mulu.workbench.views import answers, awaited, bench, download, go

views = Blueprint("results", __name__)
_PAGE = 10


def _changes(found: list[Group]) -> dict[str, Counter[str | None]]:
    """For each kind of change, the values of each field that underwent it."""
    counts = {kind: Counter[str | None]() for kind in CHANGES}
    for group in found:
        if kind := change_of(group.rule):
            counts[kind] += group.fields
    return {kind: fields for kind, fields in counts.items() if fields}


@views.get("/result")
def show() -> Response:
    job, lang = converted(), bench().lang
    review = job.result()
    found = groups(*review.report.files)
    return step(
        "result.html",
        review=review,
        groups=found,
        changes=_changes(found),
        downloads=sorted(path.name for path in job.desk.outputs.iterdir()),
        command=work().convert_command(review.outputs or work().outputs(lang), lang),
    )


@views.post("/result")
def set_aside() -> NoReturn:
    work().sets_aside = request.form.get("aside") == "yes"
    go("results.show")


@views.get("/records")
def records() -> Response:
    review, rule, severity = converted().result(), request.args.get("rule"), request.args.get("severity")
    comparison, found = review.comparison, groups(*review.report.files)
    group = next((each for each in found if (each.rule, each.severity) == (rule, severity)), None)
    places = comparison.places(rule, severity) if group else ()
    total = len(places) if group else sum(file.records for file in review.report.files)
    pages = max(1, ceil(total / _PAGE))
    number = min(max(1, request.args.get("page", 1, type=int)), pages)
    start = (number - 1) * _PAGE
    return step(
        "records.html",
        review=review,
        groups=found,
        group=group,
        parts=comparison.compared(places[start : start + _PAGE] if group else comparison.stretch(start, _PAGE)),
        number=number,
        pages=pages,
    )


@views.get("/result/files/<name>")
def file(name: str) -> Response:
    job = converted()
    written = {path.name: path for path in job.desk.outputs.iterdir()}
    if name not in written or not job.result().outputs:
        abort(404)
    return download(written[name])


@views.get("/result/marked")
def marked() -> Response:
    converted()
    name = work().named("bench-name-marked", ".xlsx", bench().lang)
    job = work().marking(name, bench().lang)
    awaited(job, back="results.show", download=True)
    return download(job.desk.outputs / name)


def _written() -> Job[Review]:
    job = converted()
    if not job.result().outputs:
        bench().tell("note", say("bench-needs-table"))
        go("results.show")
    return job


def _archive_name() -> str:
    return work().named("bench-name-handover", ".zip", bench().lang)


def _packed() -> Job[Package]:
    job = work().packing(_written(), _archive_name(), bench().lang)
    awaited(job, back="results.handover")
    return job


@views.get("/handover")
def handover() -> Response:
    review = _written().result()
    package = _packed().result() if "made" in request.args else None
    return step(
        "handover.html",
        review=review,
        items=label_items(review.target.profile),
        package=package,
        too_wide=package and any(each.hint == overflow_flag("dbf") for each in package.report.findings),
        groups=groups(*package.report.files) if package else [],
        archive=_archive_name(),
        command=work().pack_command(bench().lang),
    )


@views.post("/handover")
def label() -> NoReturn:
    items = label_items(_written().result().target.profile)
    work().label = {item: value for (item,), value in answers(1) if value and item in items}
    work().packs_wide = "widen" in request.form
    go("results.handover", made=1)


@views.get("/handover/zip")
def archive() -> Response:
    return download(_packed().desk.outputs / _archive_name())
