"""The second step: which table each source becomes, and what each of its columns holds."""

from flask import Blueprint, Response

from mulu.api.jobs import Plan
from mulu.workbench.calls.names import is_serial, meaning_of, meanings
from mulu.workbench.preparing.steps import alike, planned, read, step, work

views = Blueprint("columns", __name__)


def _layout(plan: Plan, at: int) -> object:
    """Sheets are one to choose for only if their headers, and all that was said of those, are the same."""
    study, settings = plan.studies[at], plan.job.settings_of(plan.job.sources[at])
    columns = tuple((each.key, each.header, each.concept, settings.columns.get(each.key)) for each in study.columns)
    has_unnamed = any(not each.header or each.key != each.header for each in study.columns)
    return at if study.error or has_unnamed or not columns else (columns, study.table, study.target, settings.to)


@views.get("/columns")
def show() -> Response:
    plan = planned()
    doubtful = [
        at
        for at, each in enumerate(plan.studies)
        if each.contents == "nothing" and any(column.examples for column in each.columns)
        if not work().job.sources[at].skip
    ]
    return step(
        "columns.html",
        plan=plan,
        groups=alike(plan, read(plan), lambda at: _layout(plan, at)),
        doubtful=alike(plan, doubtful, lambda at: at),
        is_serial=is_serial,
        meanings=meanings,
        meaning_of=meaning_of,
    )
