"""The fifth step: which records the hand-over opens, why each other is closed, and the texts that raised a doubt."""

from flask import Blueprint, Response, request

from mulu.workbench.calls.comparisons import VIEWS
from mulu.workbench.calls.reviews import access_field
from mulu.workbench.preparing.addresses import Address
from mulu.workbench.preparing.steps import paging, read, reviewed, settled, step
from mulu.workbench.views import bench

views = Blueprint("access", __name__)
_PAGE = 20
_MOST_DOUBTS = 50
_FIRST = ("unheld", "opened", "closed", "open", "unstated")
"""The list that is shown unless another is asked for: the first of these that has records."""


@views.get("/access")
def show() -> Response:
    plan = settled()
    comparison = reviewed(plan)
    counts, unknown = comparison.counts(), comparison.unknown()
    view = request.args.get("view", "")
    view = view if view in VIEWS else next((each for each in _FIRST if counts[each]), "closed")
    page = paging(counts[view], _PAGE)
    targets = {at: bench().tables[name] for at in read(plan) if (name := plan.studies[at].target)}
    fields = {at: field for at, table in targets.items() if (field := access_field(table))}
    openings = {at: Address((plan.job.sources[at].name,), "set", field.code) for at, field in fields.items()}
    doubts = [each for each in plan.questions if each.slot.key == "clear"]
    return step(
        "access.html",
        plan=plan,
        counts=counts,
        view=view,
        page=page,
        records=comparison.listed(view, page.start, _PAGE),
        doubts=doubts[:_MOST_DOUBTS],
        later=len(doubts[_MOST_DOUBTS:]),
        openings=[(each, unknown[at]) for at, each in openings.items() if unknown[at] or each.value(plan.job)],
    )
