"""What each step needs of those before it. A step that is asked for too early leads back."""

from collections.abc import Callable, Hashable, Iterable
from dataclasses import replace
from math import ceil
from typing import Any, NamedTuple

from flask import Response, abort, g, request, url_for

from mulu.api.jobs import Plan
from mulu.errors import MuluError
from mulu.messages import say
from mulu.workbench.calls.comparisons import Comparison
from mulu.workbench.preparing.addresses import REFUSED, Address, address_of, names_of
from mulu.workbench.preparing.preparation import Preparation
from mulu.workbench.views import awaited, bench, go, page


def work() -> Preparation:
    preparation: Preparation = g.work
    return preparation


def step(template: str, **values: Any) -> Response:
    def slot(sources: Iterable[str], *rest: str) -> Address:
        return Address(tuple(sources), *rest)

    tables = bench().tables
    own = [table for table in tables.values() if table.profile.name == work().province]
    fields = {each.code: each for table in reversed(own) for each in table.fields}
    helpers: dict[str, Any] = {
        "slot": slot,
        "field_label": lambda code: fields[code].label if code in fields else code,
        "field_example": lambda code: next(iter(fields[code].examples), None) if code in fields else None,
    }
    return page(template, refused=REFUSED, tables=tables, **helpers, **values)


def paused() -> str:
    """Where cancelling leads: the one page that does not start the work again."""
    return url_for("job.files.show", paused=1)


def planned() -> Plan:
    """With the label as it is now. If the job as a whole is refused, the page says why and lists the answers."""
    preparation = work()
    if not (preparation.files and preparation.province):
        preparation.tell("note", say("bench-needs-start"))
        go("job.files.show")
    try:
        plan = awaited(preparation.planning(bench().lang), back=paused())
    except MuluError as error:
        abort(step("refused.html", error=error))
    return replace(plan, job=replace(plan.job, label=preparation.job.label))


def reviewed(plan: Plan) -> Comparison:
    try:
        return awaited(work().reviewing(plan, bench().lang), back=paused())
    except MuluError as error:
        abort(step("refused.html", error=error))


def proposed(plan: Plan) -> set[tuple[Address, str]]:
    return {(address_of(plan.job, each.slot), each.value) for each in plan.proposals if each.slot.key != "skip"}


def settled() -> Plan:
    """Nothing that was inferred is applied before it has been shown."""
    plan = planned()
    if not proposed(plan) <= work().seen:
        work().tell("note", say("bench-check-inferred"))
        go("job.codes.show")
    return plan


def read(plan: Plan) -> list[int]:
    """The numbers of the sources that are to become tables."""
    pairs = enumerate(zip(plan.job.sources, plan.studies, strict=True))
    others = [at for at, (source, each) in pairs if not source.skip and each.contents != "rejects"]
    return [at for at in others if plan.studies[at].contents != "fonds" or plan.studies[at].target]


def unconverted(plan: Plan) -> list[int]:
    """Those of them that cannot be read, or that wait for an answer."""
    return [at for at in read(plan) if not plan.report_of(at)]


class Alike(NamedTuple):
    """Sources that one control answers for. `at` is the number of the first."""

    at: int
    names: tuple[str, ...]


def alike(plan: Plan, numbers: Iterable[int], likeness: Callable[[int], Hashable]) -> list[Alike]:
    groups: dict[Hashable, list[int]] = {}
    for at in numbers:
        groups.setdefault(likeness(at), []).append(at)
    return [Alike(own[0], names_of(plan.job, own)) for own in groups.values()]


class Paging(NamedTuple):
    number: int
    pages: int
    start: int


def paging(total: int, size: int) -> Paging:
    pages = max(1, ceil(total / size))
    number = min(max(1, request.args.get("page", 1, type=int)), pages)
    return Paging(number, pages, (number - 1) * size)
