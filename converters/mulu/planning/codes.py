"""Studies all the 档号 of a source: whether they need a pattern, and how well one fits them."""

import sqlite3
from collections import Counter
from collections.abc import Iterator
from contextlib import closing
from pathlib import Path

from mulu.intake.source import Source
from mulu.planning.patterns import OTHER, agrees, infer
from mulu.planning.proposals import Example, Part, Pattern
from mulu.planning.survey import Record, headers_of, records_of, sample_of
from mulu.schema.common import REFERENCE, VOLUME_REFERENCE, common_table
from mulu.schema.core import vocabulary
from mulu.schema.forms import PLACEHOLDER
from mulu.schema.model import Table
from mulu.schema.references import compile_form, pattern_for, read_reference, unpadded
from mulu.scratch import new_database

_SHOWN = 3
_FEWEST = 3
"""So many codes of one outline are a form of their own among others, and no slip."""


class Codes:
    """The column that locates a source's records: their own 档号, or else their volumes'."""

    def __init__(self, source: Source, target: Table | None, scratch: Path) -> None:
        self._source, self._scratch, self._headers = source, scratch, headers_of(source)
        self._column = next((each for each in (REFERENCE, VOLUME_REFERENCE) if each in self._headers), None)
        of_volumes = self._column == VOLUME_REFERENCE
        self._table = common_table("volume") if of_volumes else source.table
        self._target = None if of_volumes else target
        self._kind = self._table.kinds[0] if target or of_volumes else None

    def _coded(self) -> Iterator[tuple[str, Record]]:
        if self._column:
            yield from ((each[self._column], each) for each in records_of(self._source) if self._column in each)

    def inferred(self, standing: str | None) -> Pattern | None:
        """A pattern for the codes that neither a known form nor the `standing` pattern reads, if they have one."""
        known: list[str] = []
        total = 0

        def unread() -> Iterator[Record]:
            nonlocal total
            for code, record in self._coded():
                total += 1
                reading = read_reference(self._table, code.upper(), target=self._target, pattern=standing)
                if not (reading and reading.is_sure):
                    yield record
                elif len(known) < 100:
                    known.append(code)

        sample, count = sample_of(unread())
        text = infer(sample, self._column or "", self._kind)
        if not text or (self._column == VOLUME_REFERENCE and len(PLACEHOLDER.findall(text)) < 3):
            return None
        pattern = self.weighed(text, inferred=True)
        if 2 * count >= total:
            return pattern if pattern.fitting > total - count else None
        # A pattern is tried before the known forms, so it must leave their codes alone.
        regex, _ = compile_form(text, exact_widths=True)
        return pattern if pattern.fitting >= _FEWEST and not standing and not any(map(regex.fullmatch, known)) else None

    def weighed(self, text: str, inferred: bool) -> Pattern:
        """How many codes fit a pattern, how its parts agree with the columns, and whether it tells records apart."""
        form = pattern_for(self._table, text) or text
        regex, concepts = compile_form(form, exact_widths=True)
        # A year tells no records apart in a table whose 档号 has none.
        target = self._target
        by_year = not target or not target.forms or any(part.concept == "year" for part in target.forms[0].parts)
        placing = [at for at, concept in enumerate(concepts) if concept and (by_year or concept != "year")]
        counts, verdicts = Counter[bool](), Counter[tuple[int, bool | None]]()
        examples, misfits = list[Example](), list[str]()

        def places() -> Iterator[tuple[str]]:
            for code, record in self._coded():
                match = regex.fullmatch(code.upper()) or regex.fullmatch(code)
                counts[bool(match)] += 1
                if not match:
                    misfits.extend([code][: _SHOWN - len(misfits)])
                    continue
                texts = match.groups()
                verdicts.update((at, agrees(concept, texts[at], record)) for at, concept in enumerate(concepts))
                examples[_SHOWN - 1 :] = [Example(code, texts)]
                yield ("\n".join(unpadded(texts[at]) for at in placing),)

        with closing(new_database(self._scratch)) as database:
            distinct = _count_distinct(database, places())
        names = [name for name, _ in PLACEHOLDER.findall(form)]
        parts = [
            self._part(name, concepts[at], verdicts[at, True], verdicts[at, False]) for at, name in enumerate(names)
        ]
        return Pattern(
            text=text,
            inferred=inferred,
            parts=tuple(parts),
            examples=tuple(examples),
            looked_at=counts.total(),
            fitting=counts[True],
            distinct=counts[True] if self._column == VOLUME_REFERENCE else distinct,
            misfits=tuple(misfits),
        )

    def _part(self, name: str, concept: str, agreeing: int, differing: int) -> Part:
        label = vocabulary().concepts[concept].label if concept else OTHER
        if not agreeing + differing:
            return Part(name, label)
        return Part(
            name, label, self._headers.get(concept) or self._headers.get("date"), agreeing / (agreeing + differing)
        )


def _count_distinct(database: sqlite3.Connection, places: Iterator[tuple[str]]) -> int:
    database.execute("CREATE TABLE places (place PRIMARY KEY) WITHOUT ROWID")
    database.executemany("INSERT OR IGNORE INTO places VALUES (?)", places)
    return int(database.execute("SELECT count(*) FROM places").fetchone()[0])
