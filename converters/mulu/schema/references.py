"""A record's 档号 and its parts, as the table's annotations declare them."""

import hashlib
import re
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cache, cached_property, lru_cache, partial
from string import digits
from typing import Literal

from mulu.errors import refusal, suggestion
from mulu.schema.core import vocabulary
from mulu.schema.forms import PLACEHOLDER as PLACEHOLDER
from mulu.schema.forms import conventions, national_forms, part_names
from mulu.schema.marks import squeezed
from mulu.schema.model import Form, Part, Table
from mulu.schema.value_types import compiled_pattern

Columns = Mapping[str, Sequence[str]]
"""A batch of records: each field's values, with "" for empty."""

Distinct = Mapping[str, set[str]]
"""Each field's distinct values. Most repeat, so checks run on these."""

Origin = Literal["pattern", "own", "target", "national", "borrowed"]

_PADDING = re.compile(r"(?<![0-9A-Za-z])0+(?=[0-9])")
_NUMBER_PADDING = re.compile("(?<![0-9])0+(?=[0-9])")
# An opening bracket that captures, and the escapes and classes in which one means nothing.
_CAPTURE = re.compile(r"\\.|\[(?:\\.|[^\]\\])*\]|\((?!\?)")


def distinct_values(columns: Columns) -> Distinct:
    return {code: set(values) for code, values in columns.items()}


def unpadded(text: str) -> str:
    """Without the leading zeros of its numbers, so that 003 and 03 compare equal."""
    return _PADDING.sub("", text)


def references(table: Table, columns: Columns) -> list[str]:
    """Each record's 档号; where it has none, the fields that locate it, joined with hyphens."""
    own = columns.get(table.reference.get("field", ""))
    codes = table.reference.get("fields", "").split()
    if own is not None and not codes:
        return list(own)
    rows = zip(*(columns[code] for code in codes or columns), strict=True)
    joined = ["-".join(filter(None, row)) for row in rows]
    return joined if own is None else [stated or derived for stated, derived in zip(own, joined, strict=True)]


def values_of(table: Table, columns: Columns, concept: str) -> Sequence[str] | None:
    """A concept's column; for a choice of fields, whichever each record has. Levels come in the usual words."""
    held = [columns[code] for code in table.codes_of(concept)]
    if concept == "security" and held and (field := table.by_code[table.codes_of(concept)[0]]).type.means:
        held = [list(map(field.usual, values)) for values in held]
    held = [values for values in held if any(values)] or held[:1]
    if len(held) > 1:
        return [next(filter(None, values), "") for values in zip(*held, strict=True)]
    return held[0] if held else None


def parts(table: Table, columns: Columns, concepts: Iterable[str], pattern: str | None) -> dict[str, Sequence[str]]:
    """The values of some concepts: from their own columns, or else read out of the 档号."""
    found: dict[str, Sequence[str]] = {}
    read: list[dict[str, str]] | None = None
    for concept in concepts:
        values = values_of(table, columns, concept)
        if values is None or (pattern and not all(values)):
            if read is None:
                readers = _forgiving_readers(table, pattern)
                read = [_first_reading(readers, code) for code in references(table, columns)]
            inner = [each.get(concept, "") for each in read]
            values = inner if values is None else [own or other for own, other in zip(values, inner, strict=True)]
        found[concept] = values
    return found


def written_parts(table: Table, code: str, pattern: str | None = None) -> dict[str, str]:
    """A 档号's parts as they are written. A faulty one counts too, if it has the outline of its table's form."""
    return _first_reading(_forgiving_readers(table, pattern), code)


def outlined(table: Table, code: str) -> Iterator[tuple[Form, tuple[str, ...]]]:
    """Each of the table's forms whose outline a 档号 has, with the text of each part."""
    for reader in _forgiving_readers(table, None):
        if reader.origin == "own" and (match := reader.regex.fullmatch(code)):
            yield reader.form, match.groups()


@dataclass(frozen=True)
class Reading:
    """A 档号 with every part accounted for."""

    parts: dict[str, str]
    """By concept, as written. Only a period's digit in the table's own form is put as its word: no other is known."""
    origin: Origin
    form: str
    """The declared form that fitted."""

    @property
    def is_sure(self) -> bool:
        """Not if the form is another kind's, or a lone digit was taken for a period: J017-1998-2-15 may be a volume."""
        guessed = self.parts.get("retention", "").isdigit() and "class" not in self.parts
        return self.origin in ("pattern", "own") or not (guessed or self.origin == "borrowed")


def read_reference(
    table: Table, code: str, *, target: Table | None = None, pattern: str | None = None
) -> Reading | None:
    """Reads a 档号 by the first that fits: the user's pattern, the table's forms, the target's, the national ones."""
    for reader in _readers(table, target, pattern):
        if (found := reader.parts(code)) is None:
            continue
        for part in reader.form.parts:
            text = found.get(part.concept, "")
            if text and text in (part.any, part.none):
                del found[part.concept]
            elif part.spelling == "digits" and reader.origin == "own":
                found[part.concept] = conventions().respelled(text, "digits", "words")
        return Reading(found, reader.origin, reader.form.declared)
    return None


def canonical_keys(table: Table, codes: Iterable[str], pattern: str | None = None) -> list[str]:
    """For each 档号, a key that all its spellings share: spaced or padded or not, in either order, with WS· or not."""
    key_of, codes = _head_keys(table, pattern), list(codes)
    joined = "".join(codes)
    return [
        key_of(head, True) + code[len(head) :].lstrip("0")
        if (head := code.rstrip(digits)) != code
        else key_of(code, False)
        for code in (codes if _is_tight(joined) else map(_tight, codes))
    ]


def _tight(code: str) -> str:
    """Without spaces and invisible characters, and in half-width."""
    return code if _is_tight(code) else squeezed(code)


def _is_tight(text: str) -> bool:
    return text.isascii() and text.isprintable() and " " not in text


@cache
def _head_keys(table: Table, pattern: str | None) -> Callable[[str, bool], str]:
    """Neighbouring records differ only in a last number, so what stands before it is read once."""

    @lru_cache(maxsize=4096)
    def key_of(head: str, numbered: bool) -> str:
        code = head.upper() + "1" * numbered
        reading = read_reference(table, code, pattern=pattern)
        if reading is None or "" in reading.parts or not reading.is_sure:
            return _digest(unpadded(code)) if code else ""
        found = {concept: text for concept, text in reading.parts.items() if text != conventions().usual(concept)}
        if meaning := vocabulary().meanings["retention"].get(found.get("retention", "")):
            found["retention"] = meaning.name
        return _digest(_NUMBER_PADDING.sub("", repr(sorted(found.items()))))

    return key_of


def _digest(text: str) -> str:
    """Keys are stored for every record, so they are kept short."""
    return hashlib.blake2b(text.encode("utf-8", "replace"), digest_size=8).hexdigest()


@dataclass(frozen=True)
class _Reader:
    form: Form
    origin: Origin
    concepts: tuple[str, ...]
    compile: Callable[[], re.Pattern[str]]

    @cached_property
    def regex(self) -> re.Pattern[str]:
        """Most files never get past their first form, and compiling them all is slow."""
        return self.compile()

    def parts(self, code: str) -> dict[str, str] | None:
        match = self.regex.fullmatch(code)
        return None if match is None else dict(zip(self.concepts, match.groups(), strict=True))


def _first_reading(readers: Iterable[_Reader], code: str) -> dict[str, str]:
    for reader in readers:
        if match := reader.regex.fullmatch(code):
            return dict(zip(reader.concepts, match.groups(), strict=False))
    return {}


@cache
def _readers(table: Table, target: Table | None, pattern: str | None) -> tuple[_Reader, ...]:
    pattern = pattern_for(table, pattern)
    readers = [_pattern_reader(each) for each in (pattern, *_for_items(table, pattern)) if each]
    readers += [_reader(form, "own", table) for form in table.forms]
    if target is not None and target != table:
        readers += [_reader(form, "target", target) for form in target.forms]
    kinds = target.kinds if target is not None and set(target.kinds) <= set(table.kinds) else table.kinds
    readers += [_reader(form, "national", table) for form in national_forms(kinds)]
    return (*readers, *(_reader(form, "borrowed", table) for form in national_forms(kinds, borrowed=True)))


@cache
def _forgiving_readers(table: Table, pattern: str | None) -> tuple[_Reader, ...]:
    readers = _readers(table, None, pattern)
    outlines = [_reader(form, "own", table, outline=True) for form in table.forms]
    national = [each for each in readers if each.origin == "national"]
    return (*(each for each in readers if each.origin in ("pattern", "own")), *outlines, *national)


def _pattern_reader(pattern: str) -> _Reader:
    regex, concepts = compile_form(pattern, exact_widths=True)
    return _Reader(Form(pattern, ()), "pattern", concepts, lambda: regex)


def _reader(form: Form, origin: Origin, table: Table, outline: bool = False) -> _Reader:
    concepts = tuple(part.concept for part in form.parts)
    return _Reader(form, origin, concepts, partial(_regex, form, origin, table, outline))


def _regex(form: Form, origin: Origin, table: Table, outline: bool) -> re.Pattern[str]:
    dots = conventions().dots
    literals = "".join(piece for piece in form.pieces if isinstance(piece, str))
    regex = f"(?=(?:{table.reference['only']})\\Z)" if origin in ("own", "target") and "only" in table.reference else ""
    for piece in form.pieces:
        if isinstance(piece, str):
            regex += re.escape(piece).replace(dots[0], f"[{dots}]")
        else:
            regex += f"({_any_part(literals) if outline else _believable(piece, literals, origin)})"
    return re.compile(regex)


def _believable(part: Part, literals: str, origin: Origin) -> str:
    """A part as its standard has it, or as such parts go. In a table's own form, nothing is too like something else."""
    plausible = conventions().plausible.get(part.concept, {})
    options = [compiled_pattern((each,)).pattern for each in (part.pattern, plausible.get("pattern")) if each]
    if part.concept == "retention":
        options += map(re.escape, vocabulary().meanings["retention"])
    if not options:
        return _any_part(literals)
    unless = f"(?!(?:{plausible['unless']})(?![0-9]))" if "unless" in plausible and origin != "own" else ""
    return _CAPTURE.sub(lambda match: "(?:" if match[0] == "(" else match[0], f"{unless}(?:{'|'.join(options)})")


def _any_part(literals: str) -> str:
    return "[^" + re.escape(re.sub(r"[^\W_]", "", literals) + "-") + "]+?"


def _last_part(pattern: str) -> tuple[str, str | None]:
    """The pattern without its last part, and that part's concept."""
    *_, last = PLACEHOLDER.finditer(pattern)
    return pattern[: last.start()].rstrip("-./_·"), part_names().get(last[1])


def _own_part_names(table: Table) -> dict[str, str]:
    """The usual name for each field that is a part under a code of the table's own."""
    concepts = vocabulary().concepts
    own = (field for field in table.fields if field.concept in concepts and field.code not in part_names())
    return {field.code: name for field in own for name in concepts[field.concept or ""].part_names[:1]}


def check_pattern(pattern: str, tables: Iterable[Table]) -> None:
    """Refuses a user's pattern that is ill-formed, or names a part that neither core nor any of the tables knows."""
    compile_form(pattern)
    unknown = [name for name, _ in PLACEHOLDER.findall(pattern) if name not in part_names()]
    own = {name for table in tables for name in _own_part_names(table)} if unknown else set()
    if name := next((name for name in unknown if name not in own), None):
        parts = [each for each in vocabulary().concepts.values() if each.part_names]
        known = [*(each.label.zh for each in parts), *(each.part_names[0] for each in parts)]
        raise refusal("unknown-pattern-part", name=name, pattern=pattern, advice=suggestion(name, known))
    if re.search(r"\{[^{}:]+\}\{[^{}:]+\}", pattern):
        raise refusal("pattern-needs-widths", pattern=pattern)


def pattern_for(table: Table, pattern: str | None) -> str | None:
    """A user's pattern with the table's own codes for parts put as the usual ones.

    One that describes items describes their volumes too, less its last part.
    """
    usual = _own_part_names(table) if pattern else {}
    pattern = pattern and re.sub(r"(?<=\{)[^{}:]+", lambda name: usual.get(name[0], name[0]), pattern)
    if pattern and "volume" in table.kinds:
        rest, concept = _last_part(pattern)
        return rest if concept in ("page", "item") and PLACEHOLDER.search(rest) else pattern
    return pattern


def _for_items(table: Table, pattern: str | None) -> list[str]:
    """And one that describes volumes finds an item's volume."""
    return [pattern + "-{*}"] if pattern and "item1" in table.kinds and _last_part(pattern)[1] == "volume" else []


@cache
def compile_form(form: str, exact_widths: bool = False) -> tuple[re.Pattern[str], tuple[str, ...]]:
    """A form such as {QZH}-{MLH:3} as a regular expression, with the concept of each group."""
    literals = PLACEHOLDER.sub("", form)
    if literals == form or "{" in literals or "}" in literals:
        raise refusal("bad-code-pattern", pattern=form)
    any_part = _any_part(literals)
    regex, concepts, position = "", [], 0
    for match in PLACEHOLDER.finditer(form):
        part = f".{{{match[2]}}}" if match[2] and exact_widths else any_part
        regex += f"{re.escape(form[position : match.start()])}({part})"
        concept = part_names().get(match[1], "")
        concepts.append(concept if concept in vocabulary().concepts else "")
        position = match.end()
    return re.compile(regex + re.escape(form[position:])), tuple(concepts)
