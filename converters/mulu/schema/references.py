"""A record's 档号 and its parts, as the table's annotations declare them."""

import re
from collections.abc import Iterable, Mapping, Sequence
from functools import cache

from mulu.errors import refusal
from mulu.schema.core import vocabulary
from mulu.schema.model import Table

Columns = Mapping[str, Sequence[str]]
"""A batch of records: each field's values, with "" for empty."""

Distinct = Mapping[str, set[str]]
"""Each field's distinct values. Most repeat, so checks run on these."""

PLACEHOLDER = re.compile(r"\{([^{}:]+)(?::([0-9]+))?\}")
_PADDING = re.compile(r"(?<![0-9A-Za-z])0+(?=[0-9])")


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
    """A concept's column; for a choice of fields, whichever each record has."""
    held = [columns[code] for code in table.codes_of(concept)]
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
            read = _read(table, columns, pattern) if read is None else read
            inner = [each.get(concept, "") for each in read]
            values = inner if values is None else [own or other for own, other in zip(values, inner, strict=True)]
        found[concept] = values
    return found


def _last_part(pattern: str) -> tuple[str, str | None]:
    """The pattern without its last part, and that part's concept."""
    *_, last = PLACEHOLDER.finditer(pattern)
    return pattern[: last.start()].rstrip("-./_·"), vocabulary().parts.get(last[1])


def pattern_for(table: Table, pattern: str | None) -> str | None:
    """A pattern that describes items describes their volumes too, less its last part."""
    if pattern and "volume" in table.kinds:
        rest, concept = _last_part(pattern)
        return rest if concept in ("page", "item") and PLACEHOLDER.search(rest) else pattern
    return pattern


def _for_items(table: Table, pattern: str | None) -> list[str]:
    """And one that describes volumes finds an item's volume."""
    return [pattern + "-{*}"] if pattern and "item1" in table.kinds and _last_part(pattern)[1] == "volume" else []


def _read(table: Table, columns: Columns, pattern: str | None) -> list[dict[str, str]]:
    own = [
        compile_form(each, exact_widths=True)
        for each in (pattern_for(table, pattern), *_for_items(table, pattern))
        if each
    ]
    every = own + [compile_form(form) for form in table.reference.get("forms", "").split()]
    only = re.compile(table.reference.get("only", ".*"))

    def read_one(code: str) -> dict[str, str]:
        for regex, concepts in every if only.fullmatch(code) else own:
            if match := regex.fullmatch(code):
                return dict(zip(concepts, match.groups(), strict=True))
        return {}

    return list(map(read_one, references(table, columns)))


@cache
def compile_form(form: str, exact_widths: bool = False) -> tuple[re.Pattern[str], tuple[str, ...]]:
    """A form such as {QZH}-{MLH:3} as a regular expression, with the concept of each group."""
    literals = PLACEHOLDER.sub("", form)
    if literals == form or "{" in literals or "}" in literals:
        raise refusal("bad-code-pattern", pattern=form)
    any_part = "[^" + re.escape(re.sub(r"[^\W_]", "", literals) + "-") + "]+?"
    regex, concepts, position = "", [], 0
    for match in PLACEHOLDER.finditer(form):
        part = f".{{{match[2]}}}" if match[2] and exact_widths else any_part
        regex += f"{re.escape(form[position : match.start()])}({part})"
        concepts.append(vocabulary().parts.get(match[1], ""))
        position = match.end()
    return re.compile(regex + re.escape(form[position:])), tuple(concepts)
