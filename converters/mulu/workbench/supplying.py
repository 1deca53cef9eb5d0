"""The step that asks for what only a person knows."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple, NoReturn

from flask import Blueprint, Response, abort, request

from mulu.errors import MuluError
from mulu.messages import say
from mulu.workbench.calls.previews import Need
from mulu.workbench.calls.reviews import Review
from mulu.workbench.preparation import Preparation
from mulu.workbench.steps import converted, settled, step, with_target, work
from mulu.workbench.uploads import store
from mulu.workbench.views import answers, awaited, bench, download, go

views = Blueprint("supplying", __name__)
_MOST_VALUES = 50
"""To be mapped at a time."""


class Question(NamedTuple):
    need: Need
    answer: str


def _key(need: Need) -> tuple[str, str, str]:
    return need.option, need.name, need.value


def _questions(preparation: Preparation, needs: Sequence[Need]) -> Iterator[Question]:
    """Those that are open, the most frequent values first, and then those that have been answered."""
    settings, target = preparation.settings, with_target().target
    given = {("set", name, ""): value for name, value in settings.set.items()}
    given |= {("map", name, old): new for name, pairs in settings.map.items() for old, new in pairs.items()}
    unmapped = [need for need in needs if need.option == "map" and _key(need) not in given]
    yield from (Question(need, "") for need in needs if need.option == "set" and _key(need) not in given)
    yield from (Question(need, "") for need in sorted(unmapped, key=lambda need: -need.records)[:_MOST_VALUES])
    for (option, name, old), answer in given.items():
        field = target.by_code.get(name) if target else None
        unasked = Need(option, name, field.label if field else None, old, choices=field.type.words if field else ())
        yield Question(preparation.asked.get((option, name, old), unasked), answer)


def _to_fill(preparation: Preparation, review: Review) -> list[str]:
    """The fields that a table of values for single records is, or might be, wanted for."""
    needs = [need for need in preparation.asked.values() if need.option == "fill" and preparation.settings.fill]
    needs += [need for need in review.needs if need.option in ("fill", "with", "code-pattern", "set")]
    return list(dict.fromkeys(need.name for need in needs)) if review.comparison.has_codes else []


@views.get("/missing")
def show() -> Response:
    preview, preparation, review, error = settled(), work(), None, None
    try:
        review = awaited(preparation.converting(bench().lang), back="choosing.reading")
    except MuluError as failure:
        error = failure
    needs = review.needs if review else ()
    if review and "onward" in request.args:
        if not needs:
            go("results.show")
        bench().tell("note", say("bench-not-all-given"))
    preparation.asked |= {_key(need): need for need in needs}
    questions = list(_questions(preparation, needs))
    shown = {_key(each.need) for each in questions}
    return step(
        "missing.html",
        preview=preview,
        error=error,
        needs=needs,
        questions=questions,
        later=sum(need.option == "map" and _key(need) not in shown for need in needs),
        to_fill=_to_fill(preparation, review) if review else [],
    )


@views.get("/missing/preview")
def preview() -> Response:
    return step("preview.html", preview=with_target())


@views.post("/missing")
def supply() -> NoReturn:
    preparation, form = work(), request.form
    values, maps = dict(preparation.settings.set), {name: dict(each) for name, each in preparation.settings.map.items()}
    for (option, name, old), answer in answers(3):
        table, key = (values, name) if option == "set" else (maps.setdefault(name, {}), old)
        if answer:
            table[key] = answer
        else:
            table.pop(key, None)
    if "live" not in form and form.get("field") and form.get("value", "").strip():
        values[form["field"]] = form["value"].strip()
    preparation.choose(set=values, map={name: pairs for name, pairs in maps.items() if pairs})
    if "overflow" in form:
        preparation.choose(overflow=form["overflow"] or None)
    if "live" in form:
        go("supplying.preview")
    go("supplying.show", onward=None if "stay" in form else 1)


@views.post("/missing/<any(fill, with):option>")
def upload(option: str) -> NoReturn:
    with bench().scratch() as folder:
        work().add_further(option, folder, store(request.files.getlist("files"), folder))
    go("supplying.show")


@views.get("/missing/table")
def table_to_fill() -> Response:
    job, preparation = converted(), work()
    if not (codes := _to_fill(preparation, job.result())):
        abort(404)
    name = preparation.named("bench-name-fill", ".xlsx", bench().lang)
    listing = preparation.listing(job, codes, name)
    awaited(listing, back="supplying.show", download=True)
    return download(listing.desk.outputs / name)
