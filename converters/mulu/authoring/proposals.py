"""From a printed table of fields to a proposed table: its kind, and each field's concept and obligation."""

import re
from collections.abc import Collection, Iterator
from dataclasses import dataclass, field

from mulu.authoring.field_tables import Printed, PrintedTable, habits, squeezed, which
from mulu.authoring.values import Values, example_of, form_of_reference, unread_form, values_of
from mulu.checks.departments import initials
from mulu.errors import refusal
from mulu.intake.columns import plain, readings
from mulu.intake.concepts import Glossary
from mulu.messages import Phrase, say
from mulu.schema.core import vocabulary
from mulu.schema.forms import PLACEHOLDER


@dataclass
class ProposedField:
    printed: Printed
    concept: str | None
    required: bool
    column_required: bool
    values: Values
    example: str = ""

    @property
    def code(self) -> str:
        return self.printed.codes[0]


@dataclass
class ProposedTable:
    root: str
    kind: str | None
    name: str
    clause: str
    fields: list[ProposedField]
    form: str | None = None
    notes: list[Phrase] = field(default_factory=list)

    def having(self, concept: str) -> ProposedField | None:
        return next((each for each in self.fields if each.concept == concept), None)

    @property
    def locating(self) -> list[ProposedField]:
        """The fields that locate a record, where no field holds its 档号."""
        place = vocabulary().kinds[self.kind].place if self.kind else ()
        return list(filter(None, map(self.having, place)))


def propose(printed: PrintedTable, glossary: Glossary, taken: Collection[str]) -> ProposedTable:
    """`taken` are the names of the tables before it."""
    notes = [*printed.notes, *_give_codes(printed)]
    kind = _kind(printed, glossary)
    concepts, guessed = _concepts(printed.fields, kind, glossary)
    if guessed:
        notes.append(say("concepts-guessed", guesses=guessed))
    stars, note = _meaning_of_stars(printed, concepts)
    notes += [note] if note else []
    fields = []
    for each, concept in zip(printed.fields, concepts, strict=True):
        by_star = stars is not None and each.starred == stars
        # Where * marks the optional fields and a column says 非空 too, one with neither must exist and may be empty.
        may_be_empty = printed.has_obligations and not stars
        required = by_star and not may_be_empty if each.required is None else each.required
        fields.append(ProposedField(each, concept, required, by_star and not required, values_of(each, concept)))
    title = printed.title if printed.title and len(printed.title) < 30 else printed.sheet
    number = re.match(r"附?表\s*[0-9]+", title)
    name = re.sub(r"(数据库)?(结构表?|字段表)|一览表$", "", title[number.end() if number else 0 :]).strip() or title
    names = (f"{kind or 'table'}{f'-{count}' if count > 1 else ''}" for count in range(1, len(taken) + 2))
    root = next(each for each in names if each not in taken)
    table = ProposedTable(root, kind, name, squeezed(number[0]) if number else name, fields, notes=notes)
    _give_examples(table, glossary)
    return table


def _give_codes(table: PrintedTable) -> Iterator[Phrase]:
    lines: dict[str, int] = {}
    if not table.fields[0].codes:
        yield say("codes-proposed")
    for each in table.fields:
        if not each.codes:
            stem = initials(each.name)[:9] or "F"
            each.codes = [
                next(code for n in range(1, len(lines) + 2) if (code := f"{stem}{n if n > 1 else ''}") not in lines)
            ]
        for code in each.codes:
            if code.upper() in lines:
                cause = say("field-twice", value=code, other=lines[code.upper()])
                raise refusal("field-row", sheet=table.sheet, row=each.line, cause=cause)
            lines[code.upper()] = each.line


def _kind(table: PrintedTable, glossary: Glossary) -> str | None:
    for text in (table.sheet, table.title):
        if text in vocabulary().kinds:
            return text
        for kind, pattern in habits()["kinds"].items():
            if re.search(pattern, squeezed(text).upper()):
                return str(kind)
        if named := [each.name for each in vocabulary().kinds.values() if text.startswith(each.label.zh)]:
            return named[0]
    signs = {concept for concept in _concepts(table.fields, None, glossary)[0] if concept}
    names = {plain(each.name) for each in table.fields}
    for concept in vocabulary().concepts.values():
        special = (each for each in concept.headings if plain(each.name) in names)
        signs |= {f"{concept.name}@{kind}" for each in special for kind in each.kinds}
    fitting = (kind.name for kind in vocabulary().kinds.values() if kind.fits(frozenset(signs)))
    return next(fitting, "item2" if any(each.startswith("title") for each in signs) else None)


def _concepts(fields: list[Printed], kind: str | None, glossary: Glossary) -> tuple[list[str | None], list[str]]:
    """Each concept goes to one field, the one whose name says it best. Also gives those that are only guessed."""
    names, known = glossary.names(kind), vocabulary().concepts
    offers: list[tuple[int, int, int, str]] = []
    for index, each in enumerate(fields):
        if stated := each.texts["concept"]:
            offers.append((0, 0, index, stated))
        named = [names[name] for name in readings(each.name) if name in names]
        offers += [(1, meaning.rank, index, meaning.concept) for meaning in named[:1]]
        if concept := which("concepts", each.name):
            offers.append((2, 0, index, concept))
        # A code alone says little: YS is pages in one table, and colour in another.
        coded = names.get(plain(each.codes[0]))
        if not named and coded and coded.concept in known and set(known[coded.concept].label.zh[-2:]) <= set(each.name):
            offers.append((2, 1, index, coded.concept))
    concepts: list[str | None] = [None] * len(fields)
    guessed = []
    for doubt, _, index, concept in sorted(offers):
        if concepts[index] is None and concept not in concepts and concept in known:
            concepts[index] = concept
            guessed += [f"{fields[index].codes[0]} = {concept}"] if doubt == 2 else []
    return concepts, guessed


def _meaning_of_stars(table: PrintedTable, concepts: list[str | None]) -> tuple[bool | None, Phrase | None]:
    """Whether * marks the mandatory fields, with a note if that is a guess. Standards use it both ways."""
    if not any(each.starred for each in table.fields):
        return None, None if table.has_obligations else say("no-obligation")
    notes, text = habits()["notes"], squeezed(table.footnotes).upper()
    for key in ("stars-optional", "stars-mandatory"):
        if re.search(notes[key], text):
            return key == "stars-mandatory", None
    if table.has_obligations:
        return any(each.starred and each.required for each in table.fields), None
    vital = (each for each, concept in zip(table.fields, concepts, strict=True) if concept in ("title", "reference"))
    return (True, say("stars-mandatory")) if any(each.starred for each in vital) else (False, say("stars-optional"))


def _give_examples(table: ProposedTable, glossary: Glossary) -> None:
    """The 档号's example is made of those of its parts, so that together they are one valid record."""
    for each in table.fields:
        each.example = example_of(each.printed, each.concept, each.values, glossary.known)
    if (reference := table.having("reference")) is None:
        return
    codes = {plain(name): each.code for each in table.fields for name in (each.printed.name, each.code)}
    table.form = form_of_reference(reference.printed, codes)
    if not table.form and (text := unread_form(reference.printed)):
        table.notes.append(say("form-unread", text=text))
    if reference.printed.texts["example"]:
        return
    by_code, usual = {each.code: each.example for each in table.fields}, habits()["examples"]

    def part(match: re.Match[str]) -> str:
        text = by_code.get(match[1]) or usual.get(vocabulary().parts.get(match[1]), ["1"])[0]
        return text.lstrip("0").zfill(int(match[2])) if match[2] else str(text)

    if table.form:
        reference.example = PLACEHOLDER.sub(part, re.sub(r"\(([^()]*)\)\?", r"\1", table.form.split()[0]))
    elif table.kind:
        place = [each for each in vocabulary().kinds[table.kind].place if each != "department"]
        parts = [own.example if (own := table.having(each)) else usual.get(each, ["1"])[0] for each in place]
        parts = [usual[each][-1] if each == "retention" else text for each, text in zip(place, parts, strict=True)]
        reference.example = "-".join(parts)[-(reference.printed.length or 0) :].strip("-")
