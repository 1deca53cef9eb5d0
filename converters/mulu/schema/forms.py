"""Reads the declared forms of a 档号: a table's m:reference, and the national ones in xsd/shared/references.xsd."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from itertools import product

from lxml import etree

from mulu.schema.core import vocabulary
from mulu.schema.documents import BUILT_IN, NOTE, XS, notes, parse
from mulu.schema.model import Attributes, Field, Form, Part

PLACEHOLDER = re.compile(r"\{([^{}:]+)(?::([0-9]+))?\}")
_OPTIONAL = re.compile(r"\(([^()]*)\)\?")
_LEADING_DIGITS = re.compile(r"\[0-9\]\{[0-9]+\}")


@dataclass(frozen=True)
class Conventions:
    """What holds for a 档号 whichever its province."""

    spellings: dict[str, list[str]]
    """For each way of writing the periods, the five in order."""
    plausible: dict[str, Attributes]
    dots: str
    national: tuple[etree._Element, ...]

    def respelled(self, text: str, old: str, new: str) -> str:
        return dict(zip(self.spellings[old], self.spellings[new], strict=True)).get(text, text)

    def usual(self, concept: str) -> str | None:
        """The value of a part that goes without saying."""
        return self.plausible.get(concept, {}).get("usual")


@cache
def conventions() -> Conventions:
    schema = parse(BUILT_IN / "xsd" / "shared" / "references.xsd")
    spellings: dict[str, list[str]] = {}
    for period in schema.iterfind(f"{XS}simpleType//{NOTE}spelling"):
        for name, text in period.items():
            spellings.setdefault(name, []).append(text)
    (national,), (plausible,) = notes(schema, "national"), notes(schema, "plausible")
    return Conventions(
        spellings,
        {part.get("concept", ""): dict(part.items()) for part in plausible.iterfind(f"{NOTE}part")},
        national.get("dots", ""),
        tuple(national.iterfind(f"{NOTE}reference")),
    )


def spelling_of(words: Sequence[str]) -> str:
    """The way of writing periods that a type's list of values shows."""
    return "letters" if words and words[0] in conventions().spellings["letters"] else "words"


def usual_words(concept: str, spelling: str = "words") -> list[str]:
    """The one word that is written for each meaning of a coded concept."""
    if concept == "retention":
        return conventions().spellings[spelling]
    first = {meaning.name: word for word, meaning in reversed(vocabulary().meanings.get(concept, {}).items())}
    return [word for name, word in reversed(first.items()) if name != "none"]


def national_forms(kinds: Sequence[str], fields: Sequence[Field] = (), borrowed: bool = False) -> list[Form]:
    """The forms for these kinds of record, or else those of other kinds that they may have `borrowed`."""
    key = "also" if borrowed else "kind"
    declared = [each for each in conventions().national if set(each.get(key, "").split()) & set(kinds)]
    return [form for each in declared for form in declared_forms(each, fields, stated=False)]


def declared_forms(reference: etree._Element, fields: Sequence[Field], stated: bool = True) -> list[Form]:
    """Each form in turn, first as it is written: with the optional groups that hold a part, and without the others."""
    details = {part.get("name"): dict(part.items()) for part in reference.iterfind(f"{NOTE}part")}

    def pieces(text: str) -> tuple[str | Part, ...]:
        found: list[str | Part] = []
        position = 0
        for match in PLACEHOLDER.finditer(text):
            part = _part(match[1], int(match[2] or 0), details.get(match[1], {}), fields, stated)
            found += [text[position : match.start()], part]
            position = match.end()
        return tuple(filter(None, [*found, text[position:]]))

    forms = []
    for declared in reference.get("forms", "").split():
        if not PLACEHOLDER.search(declared) or re.search("[{}]", PLACEHOLDER.sub("", declared)):
            raise ValueError(f'forms="{declared}"')
        choices = [
            [text] if position % 2 == 0 else [text, ""] if "{" in text else ["", text]
            for position, text in enumerate(_OPTIONAL.split(declared))
        ]
        forms += [Form(declared, pieces("".join(chosen))) for chosen in product(*choices)]
    return forms


def _part(name: str, width: int, details: Attributes, fields: Sequence[Field], stated: bool) -> Part:
    named = next((field for field in fields if field.code == name and stated), None)
    concept = details.get("concept") or (named and named.concept) or part_names().get(name, "")
    columns = [field for field in fields if concept and field.concept == concept] or ([named] if named else [])
    column = columns[0] if columns and stated else None
    spelling = details.get("spelling") or (column.spelling if column and concept == "retention" else "")
    if spelling and spelling not in (*conventions().spellings, "initials"):
        raise ValueError(f'spelling="{spelling}"')
    return Part(
        name=name,
        concept=concept,
        width=width,
        pattern=details.get("pattern") or _implied_pattern(width, spelling, details, column),
        spelling=spelling,
        any=details.get("any", ""),
        none=details.get("none", ""),
        otherwise=details.get("otherwise", ""),
        columns=tuple(field.code for field in columns),
    )


@cache
def part_names() -> dict[str, str]:
    """The concept of each name that a part may have in a form or a pattern: `ND` and `年度` are both the year."""
    parts = [each for each in vocabulary().concepts.values() if each.part_names]
    headings = [(heading, each.name) for each in parts for heading in each.headings]
    plausible = conventions().plausible
    names = [(name, concept) for concept, part in plausible.items() for name in part.get("name", "").split()]
    names += vocabulary().parts.items()
    names += [(heading.name, concept) for heading, concept in headings if heading.recognises]
    names += [(heading.name, concept) for heading, concept in headings if not heading.name.isascii()]
    return {name: "" if concept == "other" else concept for name, concept in reversed(names)}


def _implied_pattern(width: int, spelling: str, details: Attributes, column: Field | None) -> str:
    """What the column allows, in the part's own spelling and width."""
    stand_ins = [details[key] for key in ("any", "none") if key in details]
    if spelling == "initials":
        return "[A-Z]+"
    if column and column.type.words and spelling in ("", column.spelling):
        return _one_of([*column.type.words, *stand_ins])
    if spelling:
        return _one_of([*conventions().spellings[spelling], *stand_ins])
    own = "|".join(column.type.patterns[-1]) if column and column.type.patterns else ""
    # A pattern that only says "not blank" would swallow the separators.
    own = "" if r"\S" in own else own
    if width:
        # What may follow the digits, such as the (2) of a volume's part, stays.
        digits = _LEADING_DIGITS.match(own)
        own = f"[0-9]{{{width}}}" + (own[digits.end() :] if digits and "|" not in own else "")
    elif column and column.type.numeric:
        own = "[0-9]+"
    options = [own, *map(_escaped, stand_ins)]
    return f"({'|'.join(options)})" if own and (stand_ins or "|" in own) else own


def _one_of(words: list[str]) -> str:
    run = "".join(sorted(words))
    if len(run) == len(words) and run in "0123456789":
        return f"[{run[0]}-{run[-1]}]"
    return f"({'|'.join(map(_escaped, words))})"


def _escaped(text: str) -> str:
    return re.sub(r"[.\\?*+{}()\[\]|]", r"\\\g<0>", text)


def xsd_patterns(forms: Sequence[Form]) -> list[str]:
    """An xs:pattern for each declared form."""
    fullest = {form.declared: form for form in reversed(forms)}
    return [_xsd_pattern(fullest[declared]) for declared in dict.fromkeys(form.declared for form in forms)]


def _xsd_pattern(form: Form) -> str:
    literals = re.sub(r"[^\W_]", "", "".join(piece for piece in form.pieces if isinstance(piece, str)))
    unstated = "[^" + re.sub(r"[\\\[\]^-]", r"\\\g<0>", "".join(sorted({*literals, "-"}))) + "]+"
    parts = iter(form.parts)

    def translated(text: str) -> str:
        first, *others = map(_escaped, PLACEHOLDER.split(text)[::3])
        return first + "".join((next(parts).pattern or unstated) + literal for literal in others)

    return "".join(
        f"({translated(text)})?" if position % 2 else translated(text)
        for position, text in enumerate(_OPTIONAL.split(form.declared))
    )
