"""Adds up, over a whole source, the texts that raised a doubt and the records that a dismissed column left open."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

from mulu import hints
from mulu.access.judge import Judge, judge_of, text_to_clear
from mulu.errors import about
from mulu.findings import Remark, found
from mulu.intake.batch import Batch, Caution, Cautions
from mulu.intake.source import Source
from mulu.schema import marks

MOST_DOUBTS = 10_000
"""A summary holds no more distinct texts, so that memory stays flat. Each record still has its own warning."""


class Doubt(NamedTuple):
    """A text that closes `count` records until it is cleared. `where` is its column's header, and `row` the first."""

    text: str
    where: str
    count: int  # type: ignore[assignment]
    row: int


@dataclass
class Doubts:
    """Of a batch, or of all that have been added."""

    doubts: dict[str, Doubt] = field(default_factory=dict)
    """By the text as --clear compares it."""
    opened: dict[str, Doubt] = field(default_factory=dict)
    """By dismissed column, the records that are open because of it."""
    kept: dict[str, Doubt] = field(default_factory=dict)
    """The marks that the user has tried to clear."""

    levels: dict[str, Doubt] = field(default_factory=dict)
    """The secret levels that stand outside the table's fields, over records that have none of their own."""

    def add(self, other: "Doubts") -> None:
        for name, more in vars(other).items():
            own = getattr(self, name)
            for key, each in more.items():
                _count(own, key, each)

    def findings(self) -> Iterator[Remark]:
        for rule, listed in (
            ("access.doubt", self.doubts),
            ("access.dismissed", self.opened),
            ("access.firm", self.kept),
            ("security.unwritten", self.levels),
        ):
            for each in listed.values():
                finding = found(rule, field=each.where or None, value=each.text, row=each.row, count=each.count)
                finding.hint = hints.clear_flag(each.text) if listed is self.doubts else None
                yield finding


def _count(counts: dict[str, Doubt], key: str, more: Doubt) -> None:
    if key in counts:
        counts[key] = counts[key]._replace(count=counts[key].count + more.count)
    elif len(counts) < MOST_DOUBTS:
        counts[key] = more


def _is_outside_level(caution: Caution) -> bool:
    level = None if caution.doubt or caution.place not in ("margin", "column") else marks.level_of(caution.value)
    return bool(level and level.secret)


def doubts_of(judge: Judge, batch: Batch, against: Cautions, opened: Cautions | None = None) -> Doubts:
    """`against` are the batch's cautions, and `opened` the silenced ones of the records that were written open."""
    summary = Doubts()
    for index in sorted(against):
        doubts = (
            judge.verdict(batch, index, against[index]).doubts if any(each.doubt for each in against[index]) else ()
        )
        kept = [each for each in against[index] if judge.cleared and marks.regular(each.value) in judge.cleared]
        levels = [each for each in against[index] if _is_outside_level(each)]
        if levels and judge.verdict(batch, index, ()).standing == "secret":
            levels = []
        for counts, cautions in ((summary.doubts, doubts), (summary.kept, kept), (summary.levels, levels)):
            for key, each in {marks.regular(text_to_clear(each)): each for each in reversed(cautions)}.items():
                _count(counts, key, Doubt(text_to_clear(each), judge.header_of(batch, each), 1, batch.lines[index]))
    for index, cautions in sorted((opened or {}).items()):
        for name, each in {each.name: each for each in cautions}.items():
            _count(summary.opened, name, Doubt(each.value, name, 1, batch.lines[index]))
    return summary


def doubts_in(source: Source, clear: Iterable[str] = ()) -> list[Doubt]:
    """Each distinct text that closes records which would otherwise not be closed, in the order of the source."""
    judge, whole = judge_of(source, clear), Doubts()
    with about(source.path):
        for batch in map(source.reader.batch, source.chunks()):
            whole.add(doubts_of(judge, batch, judge.cautions(batch)))
    return list(whole.doubts.values())
