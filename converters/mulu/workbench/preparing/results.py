"""The sixth step: what the conversion found and did, record by record, and the files to correct it with."""

from collections import Counter
from functools import partial

from flask import Blueprint, Response, abort, request

from mulu.api.jobs import Plan
from mulu.findings import FileReport
from mulu.reports.groups import Group, groups
from mulu.reports.text import CHANGES, change_of
from mulu.workbench.calls.packages import export, mark
from mulu.workbench.preparing.steps import paging, paused, reviewed, settled, step, unconverted, work
from mulu.workbench.views import awaited, bench, download

views = Blueprint("results", __name__)
_PAGE = 10
_CONTAINERS = ("dbf", "xlsx", "xls", "xml", "csv")


def reports(plan: Plan) -> list[FileReport]:
    return plan.trial.files if plan.trial else []


def is_ready(plan: Plan) -> bool:
    """Whether there are tables to hand over: no record has an error, or those that do are set aside."""
    files = reports(plan)
    if unconverted(plan) or not plan.trial:
        return False
    some = 0 < sum(each.faulty for each in files) < sum(each.records for each in files)
    return plan.trial.valid or (work().sets_aside and some)


def set_aside(plan: Plan) -> int:
    """How many records the hand-over lacks. Only a build knows, since a volume goes aside with any of its items."""
    if not (work().sets_aside and is_ready(plan)) or (plan.trial and plan.trial.valid):
        return 0
    package = awaited(work().packing(plan, bench().lang), back=paused())
    return sum(each.faulty for each in package.report.files)


def _changes(found: list[Group]) -> dict[str, Counter[str | None]]:
    """For each kind of change, the values of each field that underwent it."""
    counts = {kind: Counter[str | None]() for kind in CHANGES}
    for group in found:
        if kind := change_of(group.rule):
            counts[kind] += group.fields
    return {kind: fields for kind, fields in counts.items() if fields}


@views.get("/result")
def show() -> Response:
    plan = settled()
    found = groups(*reports(plan))
    targets = [bench().tables[name] for name in dict.fromkeys(each.target for each in reports(plan)) if name]
    return step(
        "result.html",
        plan=plan,
        files=reports(plan),
        ready=is_ready(plan),
        aside=set_aside(plan),
        waiting=[plan.studies[at] for at in unconverted(plan)],
        counts=reviewed(plan).counts(),
        targets=targets,
        labels={field.code: field.label for table in targets for field in table.fields},
        groups=found,
        changes=_changes(found),
        containers=_CONTAINERS,
    )


@views.get("/records")
def records() -> Response:
    plan, rule, severity = settled(), request.args.get("rule"), request.args.get("severity")
    comparison, found = reviewed(plan), groups(*reports(plan))
    group = next((each for each in found if (each.rule, each.severity) == (rule, severity)), None)
    keys = comparison.having(group.rule, group.severity) if group else ()
    page = paging(len(keys) if group else sum(file.records for file in comparison.files.values()), _PAGE)
    shown = keys[page.start : page.start + _PAGE] if group else comparison.stretch(page.start, _PAGE)
    return step(
        "records.html", files=reports(plan), groups=found, group=group, parts=comparison.compared(shown), page=page
    )


@views.get("/result/tables/<kind>")
def tables(kind: str) -> Response:
    """`kind` is a container, or "ledger"."""
    plan, lang, aside = settled(), bench().lang, work().sets_aside
    if kind not in (*_CONTAINERS, "ledger") or not is_ready(plan):
        abort(404)
    ledger = kind == "ledger"
    name = (
        work().named("bench-name-ledger", ".xml", lang)
        if ledger
        else work().named("bench-name-table", f".{kind}", lang)
    )
    call = partial(export, plan.job, ledger=ledger, sets_aside=aside)
    task = work().task("exporting", lang, lambda desk: partial(call, desk.outputs / name), kind, aside)
    path = awaited(task, back=paused(), download="job.results.show")
    return download(path.parent, path.name)


@views.get("/result/marked")
def marked() -> Response:
    plan, lang = settled(), bench().lang
    name = work().named("bench-name-marked", ".xlsx", lang)
    task = work().task("marking", lang, lambda desk: partial(mark, plan.job, desk.outputs / name))
    work().marked = awaited(task, back=paused(), download="job.results.show")
    return download(task.desk.outputs, name)
