"""The workers' half: each converted record with all that the main process needs to know to choose among them."""

from collections.abc import Iterator, Mapping, Sequence
from functools import lru_cache
from typing import NamedTuple

from mulu import hints
from mulu.access.judge import Verdict
from mulu.access.wording import reason_of
from mulu.checks.whole_file import record_keys, shown_key
from mulu.conversion.keys import By, by_code
from mulu.conversion.task import Task
from mulu.intake.batch import Batch, Caution
from mulu.mapping.mapper import Fill
from mulu.messages import Phrase, say
from mulu.schema import marks
from mulu.schema.core import MARKS
from mulu.schema.model import Table
from mulu.schema.references import Columns, canonical_keys, references, values_of

Name = tuple[str, By]
"""A key by which a review list may mean a record."""


class Candidate(NamedTuple):
    """`values` are those of the output's columns. `key` is the same for all spellings of `code`, its 档号."""

    values: tuple[str, ...]
    code: str
    key: str
    other_keys: tuple[str | None, ...]
    """Its values of the table's further keys."""
    standing: marks.Standing
    bar: Phrase | None
    """Why it must not be open, whatever its marks say."""
    restriction: str
    """Its level, if that is above none, as 内部 is."""
    names: tuple[Name, ...]
    title: str

    @property
    def is_open(self) -> bool:
        return self.standing.access == "open" and not self.bar


def candidates(task: Task, raw: Batch, batch: Batch, columns: Columns, supplied: Fill) -> list[Candidate]:
    """`batch` is `raw` after its repairs, and `columns` are its records in the target."""
    target, size = task.target, len(batch)
    if not size:
        return []
    first, *others = record_keys(target, columns)
    codes = [shown_key(each or "") for each in first] if target.keys else references(target, columns)
    keys = canonical_keys(target, codes, task.code_pattern)
    marked = tuple(each.code for each in target.fields if each.concept in MARKS)
    verdicts = task.judge.verdicts(batch, batch.cautions)
    levels = values_of(target, columns, "security") or [each.level for each in verdicts]
    fields = (
        zip(*(columns[each.name] for each in task.layout.columns), strict=True),
        codes,
        keys,
        [tuple(each[index] for each in others) for index in range(size)],
        [_standing(target, marked, tuple(columns[code][index] for code in marked)) for index in range(size)],
        _bars(task, batch, verdicts, levels, supplied),
        [_restriction(verdict.level, level) for verdict, level in zip(verdicts, levels, strict=True)],
        _names(task, raw, batch, keys) if task.selecting == "review" else [()] * size,
        values_of(target, columns, "title") or [""] * size,
    )
    return list(map(Candidate._make, zip(*fields, strict=True)))


@lru_cache(maxsize=1024)
def _standing(table: Table, codes: tuple[str, ...], values: tuple[str, ...]) -> marks.Standing:
    return marks.standing(table, dict(zip(codes, values, strict=True)))


def _restriction(in_source: str, in_target: str) -> str:
    """As the target has it, unless it was lost on the way."""
    return next((text.strip() for text in (in_target, in_source) if (level := marks.level_of(text)) and level.rank), "")


def _bars(
    task: Task, batch: Batch, verdicts: Sequence[Verdict], levels: Sequence[str], supplied: Fill
) -> Iterator[Phrase | None]:
    """The source speaks too, since the target may have no field for a level, and has its own word for a mark."""
    own_marks = [batch.columns[each.code] for each in marks.access_fields(task.source)]
    for index, verdict in enumerate(verdicts):
        said = [verdict.level, *(values[index] for values in own_marks)]
        secret = [text for text in said if (level := marks.level_of(text)) and level.secret]
        # Only where the level was written is it known what --map made of one that could not be read.
        secret += filter(marks.is_secret, [levels[index]])
        if secret:
            yield say("reason-level", value=secret[0].strip())
        elif verdict.cautions:
            gravest = min(verdict.cautions, key=lambda each: each.doubt)
            yield with_way_out(reason_of(gravest, task.judge.header_of(batch, gravest)), [gravest] * gravest.doubt)
        else:
            yield _closed_by_fill(task.target, supplied.get(index, {}))


def with_way_out(reason: Phrase | None, doubts: Sequence[Caution]) -> Phrase | None:
    """The reason why a record is not open, and the flag that settles it if that is only a doubt."""
    return say("reason-in-doubt", reason=reason, flag=hints.clear_flag(doubts[0].value)) if doubts else reason


def _closed_by_fill(target: Table, values: Mapping[str, str]) -> Phrase | None:
    for field in marks.access_fields(target):
        if values.get(field.code) and marks.access_of(field, values[field.code], asks=True) == "closed":
            return say("reason-in-column", header=f"--fill {field.code}", value=values[field.code])
    return None


def _names(task: Task, raw: Batch, batch: Batch, keys: Sequence[str]) -> list[tuple[Name, ...]]:
    """A list may spell a 档号 as the output does, or as the source did."""
    names: list[dict[str, By]] = [{} for _ in keys]
    source = task.source
    stated = [""] * len(keys) if source.is_core else values_of(source, batch.columns, "reference") or [""] * len(keys)
    # An item with no 档号 of its own is known by its page. A list may as well give its number in the volume.
    has_pages = bool({*source.reference.get("fields", "").split()} & {*source.codes_of("page")})
    for by, values in by_code(source, batch, raw):
        for own, value in zip(names, values, strict=True):
            own.setdefault(value, by)
    for own, key, code in zip(names, keys, stated, strict=True):
        by_page = By.PAGE in own.values() or (has_pages and not code and "field" not in source.reference)
        own[key] = By.PAGE if by_page else By.CODE
    return [tuple(each for each in own.items() if each[0]) for own in names]
