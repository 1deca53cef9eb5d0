"""Reads a catalogue that is no province's table: what each column means, and what kind of records it holds."""

import re
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cache, lru_cache
from typing import NamedTuple

from mulu.errors import refusal, suggestion
from mulu.intake.columns import UNUSED, Match, assignment, plain, readings
from mulu.schema.common import REFERENCE, VOLUME_REFERENCE, common_table
from mulu.schema.core import Concept, vocabulary
from mulu.schema.model import Table
from mulu.schema.references import read_reference

Headers = Sequence[Sequence[str]]
Rows = Sequence[Sequence[str]]

_STATED, _OF_ITS_KIND, _USUAL, _OCCASIONAL = 4, 3, 2, 1


class _Meaning(NamedTuple):
    concept: str
    rank: int
    header: str = ""


def _concepts() -> Iterable[Concept]:
    return (vocabulary().concepts | vocabulary().columns).values()


@dataclass(frozen=True)
class Glossary:
    """What headers mean. The fields of the `known` tables count too, and those of the `wanted` ones first."""

    known: tuple[Table, ...]
    wanted: tuple[Table, ...] = ()

    def _by_field(self, kind: str | None) -> dict[str, str]:
        """One code can mean two things, as YS is pages or colour. Most tables of the kind decide."""
        votes: dict[str, Counter[str]] = {}
        for table in self.known:
            weight = 1 + 100 * (kind in table.kinds) * (1 + 10 * (table in self.wanted))
            for field in table.fields:
                if field.concept:
                    for name in {field.code, field.label.zh, field.label.en}:
                        votes.setdefault(plain(name), Counter())[field.concept] += weight
        return {name: counts.most_common(1)[0][0] for name, counts in votes.items()}

    @lru_cache(maxsize=64)  # noqa: B019
    def names(self, kind: str | None) -> dict[str, _Meaning]:
        """For records of a kind. A header that only other kinds have, as 案卷题名 in a list of items, means nothing."""
        names = {name: _Meaning(concept, _USUAL) for name, concept in self._by_field(kind).items()}
        headings = [(each, concept.name) for concept in _concepts() for each in concept.headings]
        for heading, _ in headings:
            if heading.kinds:
                names.pop(plain(heading.name), None)
        for heading, concept in headings:
            if not heading.kinds:
                rank = _USUAL if heading.recognises else _OCCASIONAL
                if names.setdefault(plain(heading.name), _Meaning(concept, rank)).rank <= rank and heading.recognises:
                    names[plain(heading.name)] = _Meaning(concept, rank)
        for heading, concept in headings:
            if kind in heading.kinds:
                names[plain(heading.name)] = _Meaning(concept, _OF_ITS_KIND)
        return names

    def concept_named(self, name: str, kind: str | None) -> str:
        """What the user means by a field's code, a header or a concept's own name."""
        by_name = {concept.name.upper(): concept.name for concept in _concepts()}
        meaning = self.names(kind).get(plain(name))
        concept = by_name.get(name.upper()) or vocabulary().parts.get(name.upper()) or (meaning and meaning.concept)
        if not concept:
            codes = [code for table in self.wanted or self.known for code in table.by_code]
            table = ", ".join(each.name for each in self.wanted) or "mulu"
            raise refusal("unknown-field", name=name, table=table, advice=suggestion(name, dict.fromkeys(codes)))
        return concept

    def meanings(self, kind: str | None, headers: Headers, assigned: Mapping[str, str]) -> list[_Meaning | None]:
        names, meanings = self.names(kind), list[_Meaning | None]()
        for position, column in enumerate(headers):
            stated = assignment(assigned, position, column)
            if stated is None:
                known = (
                    names[each]._replace(header=each) for name in column for each in readings(name) if each in names
                )
                meanings.append(next(known, None))
            else:
                meanings.append(None if stated in UNUSED else _Meaning(self.concept_named(stated, kind), _STATED))
        return meanings


class ConceptMatch(NamedTuple):
    match: Match
    seconds: dict[int, int]
    """For a column that could as well hold what another was taken for, that other's position."""


def match_concepts(kind: str, glossary: Glossary, headers: Headers, assigned: Mapping[str, str]) -> ConceptMatch:
    """Of two columns for one concept the more specific header wins, as 文件级档号 does over 档号."""
    meanings = glossary.meanings(kind, headers, assigned)
    rivals: dict[str, dict[int, _Meaning]] = {}
    for position, meaning in enumerate(meanings):
        if meaning:
            rivals.setdefault(meaning.concept, {})[position] = meaning
    codes: list[str | None] = [None] * len(headers)
    seconds = {}
    for concept, columns in rivals.items():
        best, *others = _ranked(columns)
        codes[best] = concept
        for other in others:
            lesser = columns[other].rank < columns[best].rank
            if lesser and concept == REFERENCE and kind == "item1" and VOLUME_REFERENCE not in (*rivals, *codes):
                codes[other] = VOLUME_REFERENCE
            else:
                seconds[other] = best
    return ConceptMatch(Match(common_table(kind), tuple(codes), 0), seconds)


def _ranked(columns: Mapping[int, _Meaning]) -> list[int]:
    def merit(position: int) -> tuple[int, int]:
        meaning = columns[position]
        return meaning.rank, sum(meaning.header.endswith(other.header) for other in columns.values())

    return sorted(columns, key=merit, reverse=True)


def is_catalogue(glossary: Glossary, headers: Headers, assigned: Mapping[str, str]) -> bool:
    """Two concepts, of which one names or locates a record. A sheet of instructions has a 说明 and a 备注 too."""
    telling = {REFERENCE, "title", "fonds-name", *vocabulary().parts.values()} - {"year", "department"}
    signs = {sign.partition("@")[0] for column in _signs(glossary, headers, assigned) for sign in column}
    # A payroll has names too.
    of_people = "names" in signs and any(kind.fits(frozenset(signs)) for kind in vocabulary().kinds.values())
    return len(signs - vocabulary().columns.keys()) >= 2 and (bool(signs & telling) or of_people)


@cache
def _signs_by_heading() -> Mapping[str, set[str]]:
    signs: dict[str, set[str]] = {}
    for concept in _concepts():
        for heading in concept.headings:
            signs.setdefault(plain(heading.name), set()).update(f"{concept.name}@{kind}" for kind in heading.kinds)
    return signs


def _signs(glossary: Glossary, headers: Headers, assigned: Mapping[str, str]) -> list[set[str]]:
    """For each column, its concept whatever the kind, and `concept@kind` where only some kinds have its header."""
    special = _signs_by_heading()
    return [
        {meaning.concept}
        if meaning
        else set()
        if assignment(assigned, position, column) is not None
        else {sign for name in column for each in readings(name) for sign in special.get(each, ())}
        for position, (column, meaning) in enumerate(
            zip(headers, glossary.meanings(None, headers, assigned), strict=True)
        )
    ]


def kind_of(
    glossary: Glossary, headers: Headers, assigned: Mapping[str, str], rows: Rows, pattern: str | None
) -> str | None:
    """From the columns that are in use, and from the parts of the 档号 in the first rows. None if nothing tells."""
    cells = [[row[at].strip() for row in rows if at < len(row) and row[at].strip()] for at in range(len(headers))]
    by_column = _signs(glossary, headers, assigned)
    signs = frozenset().union(*(own for own, values in zip(by_column, cells, strict=True) if values or not rows))
    wanted = {kind: table for table in glossary.wanted for kind in table.kinds}

    titled = any(sign.startswith("title") for sign in signs)

    @cache
    def codes_of(name: str) -> tuple[str | None, ...]:
        return match_concepts(name, glossary, headers, assigned).match.codes

    @cache
    def parts_of(name: str) -> frozenset[str]:
        references = cells[codes_of(name).index(REFERENCE)] if REFERENCE in codes_of(name) else []
        return usual_parts(references, common_table(name), wanted.get(name), pattern)

    def lists_items() -> bool:
        """Where only the 案卷档号 speaks for volumes, one that many rows share speaks for their items."""
        own = cells[codes_of("volume").index(REFERENCE)] if REFERENCE in codes_of("volume") else []
        only_sign = "reference@volume" in signs and not vocabulary().kinds["volume"].fits(signs - {"reference@volume"})
        return only_sign and 4 * len(set(own)) <= 3 * len(own) and bool(own)

    for name, kind in vocabulary().kinds.items():
        parts = parts_of(name)
        if kind.like and not pattern and parts_of(kind.like):
            parts = frozenset(sign for sign in parts if "=" in sign)
        # A 档号 by year leaves no doubt, whatever columns stand beside it.
        fits = kind.fits(signs | parts) or ("year" in parts and kind.fits(parts))
        if fits and "volume" in kind.lacks and not parts and "volume" in parts_of("item1"):
            # The columns say that its items are filed singly, and the 档号 that they are in volumes.
            if "year" in signs:
                return None
        elif fits and ("title" in codes_of(name) or not titled):
            return "item1" if name == "volume" and lists_items() else name
    return None


def usual_parts(references: Sequence[str], table: Table, target: Table | None, pattern: str | None) -> frozenset[str]:
    """Some of the first rows may be a footer, or the header again."""
    coded = [each.upper() for each in references if re.search("[0-9][^页]*$", each)]
    read = [read_reference(table, each, target=target, pattern=pattern) for each in coded]
    counts = Counter(
        f"{concept}={text}" if concept == "class" else concept
        for reading in read
        # With a sub-class, a volume's 档号 and an item's look alike.
        if reading and reading.is_sure and "subclass" not in reading.parts
        for concept, text in reading.parts.items()
    )
    return frozenset(sign for sign, count in counts.items() if 2 * count > len(coded))


def with_volumes_reference(match: Match, rows: Rows, pattern: str | None) -> Match:
    """A 卷内目录 often has its volume's 档号 under the plain header, beside the page."""
    codes = match.codes
    if match.table.kinds != ("item1",) or VOLUME_REFERENCE in codes or REFERENCE not in codes:
        return match
    at = codes.index(REFERENCE)
    references = [row[at].strip() for row in rows if at < len(row) and row[at].strip()]
    of_items = usual_parts(references, match.table, None, pattern) & {"page", "item"}
    of_volumes = 2 * len(set(references)) <= len(references) or usual_parts(
        references, common_table("volume"), None, pattern
    )
    if references and of_volumes and not of_items and {"page", "item"}.intersection(codes):
        return replace(match, codes=(*codes[:at], VOLUME_REFERENCE, *codes[at + 1 :]))
    return match


def with_whole_codes(match: Match, rows: Rows) -> Match:
    """A 照片号 or 件号 that holds whole codes, such as J017-ZP·2019-Y-0001, is the 档号 and no number."""
    if REFERENCE in match.codes:
        return match
    for at, code in enumerate(match.codes):
        values = [row[at].strip() for row in rows if at < len(row) and row[at].strip()]
        whole = sum(bool(re.fullmatch(r"[A-Za-z]*[0-9]+(?:[-.·][^-.·]+){2,}[-.][0-9]+", each)) for each in values)
        if code in ("photo", "item") and 2 * whole > len(values):
            return replace(match, codes=(*match.codes[:at], REFERENCE, *match.codes[at + 1 :]))
    return match
