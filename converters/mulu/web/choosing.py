"""The steps that say how the file is read: its columns, and then its 档号, lists and templates."""

from typing import NoReturn

from flask import Blueprint, Response, request

from mulu import api
from mulu.api.workbench.previews import with_proposal
from mulu.web.steps import previewed, step, with_target, work
from mulu.web.views import answers, go

views = Blueprint("choosing", __name__)
AUTOMATIC, LEFT_OUT = "?", "-"
_MOST_SHEETS = 6


@views.get("/columns")
def columns() -> Response:
    preview, profile = previewed(), (work().settings.to or "").partition("/")[0]
    # Sheets that have the same columns are one to choose for.
    layouts = {sheet.columns: sheet for sheet in reversed(preview.sheets)}
    return step(
        "columns.html",
        preview=preview,
        sheets=[sheet for sheet in preview.sheets if layouts[sheet.columns] is sheet][:_MOST_SHEETS],
        tables=[table for table in api.tables() if table.profile.name == profile],
        profile=profile,
        automatic=AUTOMATIC,
        left_out=LEFT_OUT,
    )


@views.post("/columns")
def choose_columns() -> NoReturn:
    preparation, form = work(), request.form
    stated = dict(preparation.settings.columns)
    for (header, shown), meaning in answers(2):
        if meaning != shown:
            stated = {name: each for name, each in stated.items() if name != header and each != meaning}
            if meaning != AUTOMATIC:
                stated[header] = "" if meaning == LEFT_OUT else meaning
    preparation.choose(columns={} if "reset" in form else stated, to=form.get("to") or preparation.settings.to)
    if "sheet" in form:
        preparation.choose(sheet=form["sheet"] or None, all_sheets=False)
    go("choosing.columns" if {"live", "reset"} & form.keys() else "choosing.reading")


@views.get("/reading")
def reading() -> Response:
    preview = previewed()
    if not preview.error:
        with_target()
    return step("reading.html", preview=preview)


@views.post("/reading")
def choose_reading() -> NoReturn:
    """Each proposal was on the page, so each is now either taken or refused."""
    preparation, form = work(), request.form
    settings = preparation.settings
    taken = {tuple(parts[:2]) for parts, _ in answers(3)}
    for (option, name), value in answers(2):
        if option in ("code-pattern", "separator", "derive"):
            value = value if (option, name) in taken else ""
            settings = with_proposal(settings, option, name, value)
            (preparation.refused.discard if value else preparation.refused.add)(f"{option}:{name}")
    if form.get("field") and form.get("template", "").strip():
        settings = with_proposal(settings, "derive", form["field"], form["template"].strip())
    preparation.choose(code_pattern=settings.code_pattern, separator=settings.separator, derive=settings.derive)
    go("choosing.reading" if {"live", "stay"} & form.keys() else "supplying.show")
