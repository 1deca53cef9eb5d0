"""Reads the lists of --review: a 档号 and a decision in each row. They are judged as any catalogue is."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from mulu.access.judge import Judge, Verdict, judge_of
from mulu.access.safeguards import refuse_loose_marks
from mulu.access.texts import is_doubtful
from mulu.checks.places import Member
from mulu.conversion.keys import By, stated_reading
from mulu.conversion.selection.candidates import with_way_out
from mulu.errors import about, refusal
from mulu.findings import Remark, found
from mulu.formats.detect import RecordsXml
from mulu.intake.batch import Batch
from mulu.intake.opening import grid_source
from mulu.intake.sheets import open_grids
from mulu.intake.source import Request, Source
from mulu.messages import Phrase, stated
from mulu.reports.wording import shown
from mulu.running.run import Run
from mulu.schema.common import REFERENCE, common_table
from mulu.schema.core import vocabulary
from mulu.schema.marks import ACCESS_MARKS
from mulu.schema.model import Table


class Decision(NamedTuple):
    """`says` is open, closed, or nothing for a row that decides nothing. `word` is as the list has it."""

    row: int
    code: str
    title: str
    says: str
    word: str
    reason: Phrase | None
    """Why it says closed."""


class ReviewList(NamedTuple):
    """One sheet. `stated` is what the `header` of its 档号 says that their last number is, if it says."""

    source: Source
    header: str
    stated: By | None

    def decisions(self, run: Run, clear: tuple[str, ...]) -> Iterator[tuple[list[Decision], list[Remark]]]:
        """With each batch come the warnings that something in it was not read as it stands."""
        source = self.source
        judge = judge_of(source, (*clear, *_titles(judge_of(source))))
        with run.reading(source.path), about(source.path):
            for batch in map(source.reader.batch, source.chunks()):
                refuse_loose_marks(batch)
                _refuse_if_partial(batch.findings)
                codes, titles = batch.columns[REFERENCE], batch.columns["title"]
                words = (" ".join(filter(None, row)).strip() for row in batch.rows(ACCESS_MARKS))
                decisions = [
                    Decision(
                        row, code.strip(), title, _says(verdict), word, with_way_out(verdict.reason, verdict.doubts)
                    )
                    for row, code, title, word, verdict in zip(
                        batch.lines, codes, titles, words, judge.verdicts(batch), strict=True
                    )
                ]
                yield decisions, list(self._warnings(batch))

    def _warnings(self, batch: Batch) -> Iterator[Remark]:
        member = Member(0, self.source.name, self.source.table)
        for each in batch.findings:
            row = each.row if each.record is None else batch.lines[each.record]
            if row and each.severity != "note" and each.rule.startswith(("cell.", "row.")):
                yield found("review.reading", text=shown(each.value or ""), place=member.place(row), reason=each.reason)


def _titles(judge: Judge) -> list[str]:
    """The texts outside the rows that are in doubt only for naming the review, as 开放审核结果一览表 does."""
    names = "|".join(vocabulary().review_names)
    doubts = (each.caution.value for each in judge.margins if each.caution.doubt)
    return [text for text in doubts if (rest := re.sub(names, "", text)) != text and not is_doubtful(rest)]


def _refuse_if_partial(findings: Iterable[Remark]) -> None:
    """A row that is lost may be one that closes."""
    for finding in findings:
        if finding.severity == "error" and stated(finding.rule).get("fatal"):
            raise refusal("review-partial", reason=finding.reason)


def _says(verdict: Verdict) -> str:
    return {"open": "open", "unknown": ""}.get(verdict.standing, "closed")


def open_lists(run: Run, path: Path, target: Table) -> tuple[list[ReviewList], list[str]]:
    """Each sheet of the file that is a review list, and the names of the others that hold something."""
    table = common_table(target.kinds[0]).name
    request = Request(run.registry, run.scratch, table=table, targets=(target,), converting=True)
    lists, others = [], []
    with about(path):
        grids = open_grids(path, request)
        for grid in () if isinstance(grids, RecordsXml) else (each for each in grids if each.header.columns):
            source = grid_source(path, replace(grid, matches=[]), request)
            if REFERENCE not in source.present or source.present.isdisjoint(ACCESS_MARKS):
                others.append(source.sheet or "")
                continue
            _refuse_if_partial(source.findings)
            header = next(name for name, code in source.headers if code == REFERENCE)
            lists.append(ReviewList(source, header, stated_reading(header)))
        if not lists:
            raise refusal("not-a-review")
    return lists, others
