"""Takes one answer at a time, from whichever step. The page then asks for itself again."""

from flask import Blueprint, Response, abort, request

from mulu.workbench.calls.packages import ITEMS
from mulu.workbench.preparing.addresses import REFUSED, Address, parsed
from mulu.workbench.preparing.steps import planned, read, work
from mulu.workbench.views import bench

views = Blueprint("answering", __name__)
_OF_SOURCES = ("skip", "to", "as", "encoding", "column", "fill-down", "date-form", "code-pattern", "separator")
_KEYS = (*_OF_SOURCES, "derive", "set", "map", "overflow", "clear", "label")
_OF_FILES = ("fill",)
"""These can only be taken back: no request names a path."""


def taken() -> Response:
    return Response(status=204)


def sent_address() -> Address:
    try:
        return parsed(request.form["slot"])
    except (ValueError, TypeError):
        abort(400)


def _fill_down(address: Address, wanted: bool) -> None:
    """A list of the user's takes the place of mulu's, so it starts from mulu's. An empty text keeps it empty."""
    job = planned().job
    for name, slot in zip(address.sources, address.slots(job), strict=False):
        assert slot.source is not None
        headers = {*job.settings_of(job.sources[slot.source]).fill_down} - {address.name}
        headers |= {address.name} if wanted else set()
        for header in ("", address.name, *headers):
            work().answer(Address((name,), "fill-down", header), "true" if header in (headers or {""}) else None)


@views.post("/answers")
def answer() -> Response:
    address, sent = sent_address(), request.form.get("value", "").strip(" \t\r\n")
    value = "" if sent == REFUSED else sent or request.form.get("value") or None
    if address.key not in _KEYS and (address.key not in _OF_FILES or value is not None):
        abort(400)
    if address.key == "to" and not address.sources:
        if value not in {table.profile.name for table in bench().tables.values()}:
            abort(400)
        work().choose_province(sent)
    elif address.key == "fill-down" and address.sources and value is not None:
        _fill_down(address, bool(value))
    elif (address.key == "skip" and not address.sources) or (address.key == "label" and address.name not in ITEMS):
        abort(400)
    else:
        work().answer(address, value)
    return taken()


@views.post("/additions")
def add() -> Response:
    """An answer to no question. With no source named, it is for each of those that are read now and have the field."""
    form, plan = request.form, planned()
    key, name, value = form["key"], form["name"], form.get("value", "")
    if key not in ("set", "map", "derive", "separator", "fill-down"):
        abort(400)
    for at in read(plan):
        source, study = plan.job.sources[at].name, plan.studies[at]
        target = bench().tables.get(study.target or "")
        names = [each.header for each in study.columns] if key in _OF_SOURCES else target.by_code if target else ()
        if form.get("source") in (None, "", source) and name in names:
            address = Address((source,), key, name, form.get("old", "").strip())
            if key == "fill-down":
                _fill_down(address, True)
            else:
                work().answer(address, value.strip() or value or None)
    return taken()


@views.post("/aside")
def set_aside() -> Response:
    work().sets_aside = request.form.get("aside") == "yes"
    return taken()


@views.post("/afresh")
def start_afresh() -> Response:
    work().start_afresh()
    return taken()
