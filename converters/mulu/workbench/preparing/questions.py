"""The fourth step: the questions of the plan, which only a person can answer."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from typing import NamedTuple, NoReturn

from flask import Blueprint, Response, abort, request

from mulu.api.jobs import Plan, Question, fill_table
from mulu.errors import refusal
from mulu.messages import say
from mulu.settings import Slot
from mulu.workbench.calls.packages import LABEL_FIELDS
from mulu.workbench.preparing.addresses import Address, address_of
from mulu.workbench.preparing.steps import paused, planned, read, step, work
from mulu.workbench.uploads import is_companion, place
from mulu.workbench.views import awaited, bench, download, go, uploaded

views = Blueprint("questions", __name__)
_MOST_VALUES = 50
"""To be recoded at a time."""
_MOST_TOO_LONG = 8
_ASKED_HERE = ("set", "label", "map", "date-form", "overflow")


class Row(NamedTuple):
    address: Address
    question: Question
    answer: str


def _rows(plan: Plan) -> Iterator[Row]:
    """In the order of their first asking, so that none moves when it is answered."""
    asked, job = work().asked, work().job
    needs = [each for each in plan.needs if each.slot.key in _ASKED_HERE]
    words = sorted((each for each in needs if each.slot.key == "map"), key=lambda each: -each.records)
    waiting = [each for each in needs if each.slot.key != "map"] + words[:_MOST_VALUES]
    open_now = {address_of(job, each.slot): each for each in waiting}
    asked |= open_now
    own = [address for address, _ in work().answers() if address.key in ("set", "map", "overflow")]
    # A name on the label fills the field of that name too, which must not happen unseen.
    held = {field.concept for each in plan.studies if each.target for field in bench().tables[each.target].fields}
    own += [Address((), "label", item) for item in LABEL_FIELDS if item in held]
    for address in dict.fromkeys([*asked, *own]):
        answer = address.value(job)
        if (answer and (address in asked or address not in work().proposals)) or address in open_now:
            yield Row(address, asked.get(address) or _unasked(plan, address), answer or "")


def _unasked(plan: Plan, address: Address) -> Question:
    slot = address.slots(plan.job)[0]
    studies = plan.studies if slot.source is None else [plan.studies[slot.source]]
    tables = filter(None, (bench().tables.get(each.target or "") for each in studies))
    field = next((each for table in tables for each in table.fields if slot.name in (each.code, each.concept)), None)
    return Question(slot, say("value"), field.label if field else None, field.type.words if field else ())


def _too_long(plan: Plan, at: int) -> list[tuple[tuple[str, str], int]]:
    """Each field and value, with how often it stands among the findings that are listed."""
    report = plan.report_of(at)
    findings = [each for each in report.findings if (each.hint or "").startswith("--overflow")] if report else []
    return Counter((each.field or "", each.value or "") for each in findings).most_common(_MOST_TOO_LONG)


def _to_fill(plan: Plan, at: int) -> Question:
    """The fields that this source's records want one by one, or might if one value does not hold for all."""
    own = [each for each in plan.needs if at in each.sources]
    codes = [code for each in own for code in (each.fields or [each.slot.name] * (each.slot.key == "set"))]
    asked = next((each for each in own if each.slot.key == "fill"), None)
    unasked = Question(Slot(at, "fill"), say("bench-fill-instead"), sources=(at,), required=False)
    return replace(asked or unasked, fields=tuple(dict.fromkeys(codes)))


@views.get("/missing")
def show() -> Response:
    plan = planned()
    rows = list(_rows(plan))
    fills = [_to_fill(plan, at) for at in read(plan) if plan.report_of(at)]
    return step(
        "missing.html",
        plan=plan,
        rows=rows,
        later=max(0, sum(each.slot.key == "map" for each in plan.needs) - _MOST_VALUES),
        too_long=partial(_too_long, plan),
        fills=[each for each in fills if each.fields or plan.job.value(each.slot)],
    )


def _source_number() -> int:
    (slot,) = Address((request.args.get("source", ""),), "fill").slots(work().job)
    assert slot.source is not None
    return slot.source


@views.get("/missing/table")
def table_to_fill() -> Response:
    plan, lang, at = planned(), bench().lang, _source_number()
    if not (question := _to_fill(plan, at)).fields:
        abort(404)
    name = work().named("bench-name-fill", f"-{at + 1}" * (len(read(plan)) > 1) + ".xlsx", lang)
    task = work().task(
        "listing", lang, lambda desk: partial(fill_table, plan.job, question, desk.outputs / name, plan), at
    )
    awaited(task, back=paused(), download="job.questions.show")
    return download(task.desk.outputs, name)


@views.post("/missing/table")
def upload() -> NoReturn:
    preparation, at = work(), _source_number()
    with uploaded(preparation) as form:
        names = [name for name in place(form.of("files"), preparation.inputs) if not is_companion(name)]
    if not names:
        raise refusal("bench-no-file")
    preparation.revision += 1
    preparation.job = preparation.job.answered(Slot(at, "fill"), names[0])
    go("job.questions.show")
