"""The steps that say how the file is read: its columns, and then its 档号, lists and templates."""

from typing import NoReturn

from flask import Blueprint, Response, request

from mulu import api
from mulu.workbench.calls.columns import Column
from mulu.workbench.calls.previews import Proposal, with_proposal
from mulu.workbench.steps import previewed, step, with_target, work
from mulu.workbench.views import answers, go

views = Blueprint("choosing", __name__)
AUTOMATIC, LEFT_OUT = "?", "-"
_MOST_SHEETS = 6


def _shown(column: Column) -> str:
    return column.meaning or (LEFT_OUT if work().settings.columns.get(column.key) in ("", LEFT_OUT) else AUTOMATIC)


@views.get("/columns")
def columns() -> Response:
    preview, profile = previewed(), work().province
    # Sheets that have the same columns are one to choose for.
    layouts = {sheet.columns: sheet for sheet in reversed(preview.sheets)}
    return step(
        "columns.html",
        preview=preview,
        sheets=[sheet for sheet in preview.sheets if layouts[sheet.columns] is sheet][:_MOST_SHEETS],
        tables=[table for table in api.tables() if table.profile.name == profile],
        profile=profile,
        shown_for=_shown,
        automatic=AUTOMATIC,
        left_out=LEFT_OUT,
    )


@views.post("/columns")
def choose_columns() -> NoReturn:
    """A column is stated only if it was changed, on this page or by a choice that the page had not yet shown."""
    preparation, form = work(), request.form
    stated = dict(preparation.settings.columns)
    current = {(column.key, _shown(column)) for sheet in previewed().sheets for column in sheet.columns}
    keys = {key for key, _ in current}
    for (header, shown), meaning in sorted(answers(2), key=lambda answer: answer[0][1] != answer[1]):
        if header in keys and (meaning != shown or (header, meaning) not in current):
            stated = {name: each for name, each in stated.items() if name != header and each != meaning}
            if meaning != AUTOMATIC:
                stated[header] = "" if meaning == LEFT_OUT else meaning
    preparation.choose(columns=stated, to=form.get("to") or preparation.settings.to)
    if "sheet" in form:
        preparation.choose(sheet=form["sheet"] or None, all_sheets=False)
    go("choosing.columns" if "live" in form else "choosing.reading")


@views.post("/columns/reset")
def reset_columns() -> NoReturn:
    work().choose(columns={}, table=None)
    go("choosing.columns")


@views.get("/reading")
def reading() -> Response:
    preview = previewed()
    # A pattern that was typed here may be why there is no target, and must stay within reach.
    if not (preview.error or work().settings.code_pattern):
        with_target()
    return step("reading.html", preview=preview)


def _refuse(proposals: list[Proposal], declined: set[tuple[str, str]]) -> None:
    work().refused |= {each.inferred for each in proposals if each.inferred and (each.option, each.name) in declined}


@views.post("/reading")
def choose_reading() -> NoReturn:
    """Each proposal was on the page, so each is now either taken or refused."""
    preparation, form = work(), request.form
    settings, shown = preparation.settings, previewed().proposals
    declined = set()
    taken = {tuple(parts[:2]) for parts, _ in answers(3)}
    for (option, name), value in answers(2):
        if option in ("code-pattern", "separator", "derive"):
            value = value if (option, name) in taken else ""
            settings = with_proposal(settings, option, name, value)
            if not value:
                declined.add((option, name))
    if form.get("field") and form.get("template", "").strip():
        settings = with_proposal(settings, "derive", form["field"], form["template"].strip())
    preparation.choose(code_pattern=settings.code_pattern, separator=settings.separator, derive=settings.derive)
    _refuse(shown, declined)
    # Taking back one's own version uncovers mulu's, which the cleared box refuses too.
    _refuse([each for each in previewed().proposals if each.pending], declined)
    to_mend = settings.code_pattern and previewed().target is None
    go("choosing.reading" if to_mend or {"live", "stay"} & form.keys() else "supplying.show")
