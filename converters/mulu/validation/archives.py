"""A submission is of one archive, and follows one standard."""

from typing import NamedTuple

from mulu.checks.places import Member
from mulu.findings import Remark, found
from mulu.messages import Phrase
from mulu.schema.marks import squeezed
from mulu.schema.model import Table
from mulu.schema.references import Columns

_NAMING = ("archive-code", "archive-name")
_MOST_REPORTED = 100


class Mention(NamedTuple):
    """The first record of a batch to name an archive so."""

    concept: str
    code: str
    value: str
    record: int


class _Own(NamedTuple):
    value: str
    place: Phrase


def mentions(table: Table, columns: Columns) -> list[Mention]:
    return [
        Mention(concept, code, value, columns[code].index(value))
        for concept in _NAMING
        for code in table.codes_of(concept)
        for value in dict.fromkeys(columns[code])
        if value.strip()
    ]


class OneArchive:
    """The first catalogue says which. Each other archive is reported once in each catalogue."""

    def __init__(self) -> None:
        self._first: Member | None = None
        self._own: dict[str, _Own] = {}
        self._reported: set[str] = set()

    def begin(self, member: Member) -> list[Remark]:
        self._member, self._reported = member, set()
        if member.table.is_core:
            return []
        self._first = self._first or member
        profile, other = member.table.profile, self._first.table.profile
        if profile == other:
            return []
        return [found("together.standard", profile=profile.label, name=self._first.name, other=other.label)]

    def add(self, batch: list[Mention], lines: list[int]) -> list[Remark]:
        """The findings have indexes into the batch."""
        findings = []
        for concept, code, value, record in batch:
            own = self._own.setdefault(concept, _Own(value, self._member.place(lines[record])))
            is_new = value not in self._reported and len(self._reported) < _MOST_REPORTED
            if value != own.value and is_new and squeezed(value) != squeezed(own.value):
                self._reported.add(value)
                findings.append(
                    found("together.archive", record=record, field=code, value=value, other=own.value, place=own.place)
                )
        return findings
