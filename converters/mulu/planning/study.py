"""Studies one source without converting it: what it holds, and how its columns, 档号 and lists are to be read."""

from dataclasses import dataclass, replace

from mulu.conversion.inputs import Input, named_tables, target_of
from mulu.conversion.job_inputs import has_no_table, open_source
from mulu.errors import MuluError
from mulu.intake.contents import SheetContents
from mulu.intake.source import Source
from mulu.messages import Phrase, say
from mulu.planning.codes import Codes
from mulu.planning.columns import ask_for_names, described
from mulu.planning.draft import Draft
from mulu.planning.evidence import of_pattern, of_separator
from mulu.planning.proposals import Contents, Pattern, Question, Separator, Study
from mulu.planning.separators import find_separators
from mulu.planning.sources import sheets_of
from mulu.planning.survey import Survey, survey
from mulu.running.run import Run
from mulu.schema.common import COMMON, REFERENCE, VOLUME_REFERENCE, is_common
from mulu.schema.core import vocabulary
from mulu.schema.model import Table
from mulu.settings import Slot

_CONTENTS: dict[str, Contents] = {
    "volume": "volumes",
    "item1": "items",
    "item2": "items",
    "photo": "photographs",
    "av": "recordings",
    "fonds": "fonds",
}
_NO_TABLE = ("not-alike", "no-counterpart")


@dataclass(frozen=True)
class Studied:
    """A study, and what a trial needs of it. Only a source with a `target` is tried."""

    study: Study
    sheet: SheetContents | None = None
    target: Table | None = None
    survey: Survey | None = None


def study(run: Run, draft: Draft, at: int) -> Studied:
    """Puts into the draft what can be inferred about this source, and asks what keeps it from being read."""
    source = draft.job.sources[at]
    try:
        return _study(run, draft, at)
    except MuluError as error:
        if source.skip:
            return Studied(Study(source.name, "nothing", say("plan-skipped")))
        return Studied(Study(source.name, "unknown", error=error))


def _sheet(run: Run, draft: Draft, at: int) -> SheetContents:
    sheets = sheets_of(run, draft.job.sources[at].file, draft.settings(at))
    return sheets[0] if sheets else SheetContents(None, "other")


def _study(run: Run, draft: Draft, at: int) -> Studied:
    sheet, source = _sheet(run, draft, at), draft.job.sources[at]
    found = Study(source.name, "unknown", columns=described(sheet, None), rows=_examples(sheet))
    if reason := _why_no_catalogue(sheet):
        draft.propose(Slot(at, "skip"), "true")
        return Studied(replace(found, contents="nothing", reason=reason), sheet)
    if source.skip:
        contents = _contents(sheet.source) if sheet.source else "unknown"
        return Studied(replace(found, contents=contents, reason=say("plan-skipped")), sheet)
    if sheet.holds == "refused":
        return Studied(replace(found, error=sheet.error), sheet)
    if sheet.holds == "unnamed":
        ask_for_names(draft, at, sheet, _tables(run, draft, at))
        return Studied(found, sheet)
    _propose_habits(draft, at, sheet.source or _as_items(run, draft, at))
    pattern = _pattern(run, draft, at, sheet)
    if any(slot.source == at for slot in draft.proposals):
        sheet = _sheet(run, draft, at)
    found = replace(found, pattern=pattern)
    if sheet.source is None:
        if sheet.holds != "which-kind":
            return Studied(replace(found, error=sheet.error), sheet)
        if not ask_for_names(draft, at, sheet, _tables(run, draft, at)):
            _ask_for_table(draft, at, _tables(run, draft, at))
        return Studied(found, sheet)
    return _of_catalogue(run, draft, at, sheet, sheet.source, found)


def _of_catalogue(run: Run, draft: Draft, at: int, sheet: SheetContents, source: Source, found: Study) -> Studied:
    counted, given = survey(source), Input(source, draft.settings(at))
    found = replace(found, contents=_contents(source), table=source.table.name, records=counted.records)
    found = replace(found, rows=tuple(counted.rows), separators=_separators(draft, at, source))
    target = None
    try:
        target = None if has_no_table(run, given) else target_of(run, [given], None, None)
    except MuluError as error:
        if error.reason.key == "name-the-target":
            alike = run.registry.alike(source.table.kinds)
            _ask_for_table(draft, at, [each for each in _tables(run, draft, at) if each in alike])
        elif error.reason.key in _NO_TABLE:
            draft.propose(Slot(at, "skip"), "true")
            found = replace(found, reason=error.reason)
        else:
            raise
    found = replace(found, target=target.name if target else None, columns=described(sheet, target))
    return Studied(found, sheet, target, counted)


def _examples(sheet: SheetContents) -> tuple[tuple[str, ...], ...]:
    depth = max((len(each.examples) for each in sheet.columns), default=0)
    return tuple(tuple("".join(each.examples[row : row + 1]) for each in sheet.columns) for row in range(depth))


def _contents(source: Source) -> Contents:
    return _CONTENTS.get(source.table.kinds[0], "other")


def _why_no_catalogue(sheet: SheetContents) -> Phrase | None:
    if sheet.holds == "empty":
        return say("plan-empty")
    locating = {REFERENCE, VOLUME_REFERENCE, "title", *vocabulary().parts.values()} - {
        "year",
        "department",
        "retention",
    }
    if sheet.holds == "other" or (
        sheet.holds == "which-kind" and locating.isdisjoint(c.concept for c in sheet.columns)
    ):
        return say("plan-no-catalogue", headers=[each.header for each in sheet.columns if each.header][:8])
    return None


def _tables(run: Run, draft: Draft, at: int) -> tuple[Table, ...]:
    return named_tables(replace(run, settings=draft.settings(at))) or ()


def _ask_for_table(draft: Draft, at: int, tables: list[Table] | tuple[Table, ...]) -> None:
    named = [say("plan-field", label=each.label, code=each.name) for each in tables]
    choices = tuple(each.name for each in tables)
    draft.ask(Question(Slot(at, "to"), say("ask-table", tables=named), choices=choices, sources=(at,)))


def _as_items(run: Run, draft: Draft, at: int) -> Source:
    """A catalogue of no known kind, read as some kind, so that its 档号 can be studied."""
    job = draft.job.answered(Slot(at, "as"), f"{COMMON}/item1")
    return open_source(run, job, job.sources[at])[0].source


def _propose_habits(draft: Draft, at: int, source: Source) -> None:
    habits, settings = source.habits(), draft.settings(at)
    if not draft.job.sources[at].settings.fill_down and not settings.fill_down:
        for header in habits.fill_down:
            draft.propose(Slot(at, "fill-down", header), "true", say("plan-fill-down", column=header))
    for header, forms in habits.date_forms.items():
        if draft.stated(slot := Slot(at, "date-form", header)) is not None:
            continue
        if len(forms) == 1:
            draft.propose(slot, forms[0], say("plan-date-form", column=header))
        else:
            draft.ask(Question(slot, say("ask-date-form", column=header), choices=tuple(forms), sources=(at,)))


def _pattern(run: Run, draft: Draft, at: int, sheet: SheetContents) -> Pattern | None:
    """The source's own pattern stands. One at the top of the job gives way to one that fits this source better."""
    source, target = sheet.source or _as_items(run, draft, at), None
    if sheet.source:
        tables = [each for each in _tables(run, draft, at) if set(each.kinds) & set(source.table.kinds)]
        target = tables[0] if tables else source.table
    codes, slot, standing = (
        Codes(source, target, run.scratch),
        Slot(at, "code-pattern"),
        draft.settings(at).code_pattern,
    )
    wants_one = draft.job.value(slot) is None and draft.stated(slot) != "" and not source.table.is_core
    if wants_one and (pattern := codes.inferred(standing)):
        draft.propose(slot, pattern.text, *of_pattern(pattern))
        return pattern
    return codes.weighed(standing, inferred=False) if standing else None


def _separators(draft: Draft, at: int, source: Source) -> tuple[Separator, ...]:
    found = find_separators(source)
    named_otherwise = is_common(source.table) and set(draft.settings(at).separator) - {
        name for name, _ in source.headers
    }
    for header in dict.fromkeys(each.header for each in found):
        own, slot = [each for each in found if each.header == header], Slot(at, "separator", header)
        likely = "".join(each.characters for each in own if each.likely)
        if draft.stated(slot) is not None or named_otherwise:
            continue
        if likely:
            draft.propose(slot, likely, *map(of_separator, own))
        else:
            choices = tuple(each.characters for each in own)
            draft.ask(Question(slot, of_separator(own[0]), None, choices, own[0].values, (at,), required=False))
    return found
