"""What each column of a source was taken for, and the questions about those that mulu does not know."""

from collections.abc import Collection, Sequence

from mulu.intake.columns import is_serial
from mulu.intake.contents import ColumnContents, SheetContents
from mulu.messages import say
from mulu.planning.draft import Draft
from mulu.planning.proposals import Column, Question
from mulu.reports.wording import shortened
from mulu.schema.common import REFERENCE
from mulu.schema.core import vocabulary
from mulu.schema.marks import ACCESS_MARKS, access_fields
from mulu.schema.model import Field, Table
from mulu.settings import Slot
from mulu.values.dates import read_date

_NUMBERS = ("item", "page", "page-count", "item-count", "volume", "box", "photo", "group")
_DATES = ("date", "start-date", "end-date")
_TEXTS = ("title", "creators")
_TITLE_CHARACTERS = 6


def described(sheet: SheetContents, target: Table | None) -> tuple[Column, ...]:
    known = vocabulary().concepts | vocabulary().columns
    return tuple(
        Column(
            header=each.header,
            concept=each.concept,
            label=known[each.concept].label if each.concept in known else None,
            field=_field_for(each.concept, target) if target else None,
            key=each.key,
            examples=each.examples,
        )
        for each in sheet.columns
    )


def _field_for(concept: str | None, target: Table) -> str | None:
    """A table's one field for access takes a mark of either kind."""
    marks = [each.code for each in access_fields(target)] if concept in ACCESS_MARKS else []
    return next(iter((*target.codes_of(concept), *marks)), None)


def _may_hold(column: ColumnContents) -> Collection[str]:
    """The concepts that its first values look like."""
    values = column.examples
    if all(len(each) > 5 and read_date(each.strip("[]")) for each in values):
        return _DATES
    if all(each.isdigit() for each in values):
        return ("year",) if all(len(each) == 4 and read_date(each) for each in values) else _NUMBERS
    if all(each in vocabulary().meanings["retention"] for each in values):
        return ("retention",)
    if all(sum(map(str.isascii, each)) * 2 > len(each) for each in values):
        return (REFERENCE,)
    return _TEXTS if max(map(len, values)) >= _TITLE_CHARACTERS else _TEXTS[1:]


def _unknown(draft: Draft, at: int, sheet: SheetContents) -> list[ColumnContents]:
    stated = draft.settings(at).columns
    return [each for each in sheet.columns if each.examples and not each.concept and each.key not in stated]


def _ask(draft: Draft, at: int, column: ColumnContents, fields: Sequence[Field], required: bool) -> None:
    named = [say("plan-field", label=each.label, code=each.code) for each in fields]
    examples = [shortened(each, 24) for each in column.examples]
    wording = say("ask-column" if fields else "ask-any-column", key=column.key, examples=examples, fields=named)
    choices = (*(each.code for each in fields), "-") if fields else ()
    draft.ask(Question(Slot(at, "column", column.key), wording, None, choices, sources=(at,), required=required))


def ask_for_names(draft: Draft, at: int, sheet: SheetContents, tables: Sequence[Table]) -> bool:
    """For a sheet that cannot be read yet. Says whether names are what it waits for, as it does if it has no title."""
    held = {each.concept for each in sheet.columns}
    unknown, waiting = _unknown(draft, at, sheet), "title" not in held
    for column in unknown:
        concepts = [each for each in _may_hold(column) if each not in held]
        fields = {each.concept: each for table in tables for each in table.fields if each.concept in concepts}
        _ask(draft, at, column, list(fields.values()), waiting)
    return waiting and bool(unknown)


def ask_for_missing(draft: Draft, at: int, sheet: SheetContents, missing: Sequence[Field]) -> set[str]:
    """Asks whether an unknown column holds a field that no record has. Gives the codes that wait for those answers."""
    held = {each.concept for each in sheet.columns}
    waiting: set[str] = set()
    for column in _unknown(draft, at, sheet):
        fields = [each for each in missing if each.concept in _may_hold(column) and each.concept not in held]
        if fields and not is_serial(column.header):
            _ask(draft, at, column, fields, required=True)
            waiting.update(each.code for each in fields)
    return waiting
