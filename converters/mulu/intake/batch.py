"""The unit of work: about a thousand records, held by column."""

from collections.abc import Callable, Collection, Iterable, Sequence
from dataclasses import dataclass, field, replace
from typing import Literal, NamedTuple

from mulu import limits
from mulu.errors import refusal
from mulu.findings import Remark, found
from mulu.messages import section
from mulu.schema.marks import header_about_access, is_closing, regular
from mulu.schema.model import Table

Place = Literal["field", "column", "margin", "item", "loose-item", "file"]


class Caution(NamedTuple):
    """What was found, and where. See `caution` in xsd/shared/access.xsd."""

    place: Place
    name: str
    value: str
    doubt: bool = False
    """True where it is no mark, but text that may mean one. The user can clear it."""


Cautions = dict[int, list[Caution]]
"""By the record's index in its batch."""


@dataclass
class Batch:
    """Its findings have an index into the batch as their `record`."""

    columns: dict[str, Sequence[str]]
    lines: list[int]
    findings: list[Remark] = field(default_factory=list)
    extras: list[tuple[str, Sequence[str]]] = field(default_factory=list)
    """Columns that match no field."""
    unread: list[tuple[str, Sequence[str]]] = field(default_factory=list)
    """Columns that are no data, and yet may hold a mark: row numbers, and mulu's own notes."""
    unsure: set[int] = field(default_factory=set)
    """Records that were not read cleanly, so that a blank in them may not be a true blank."""
    failed_xsd: set[int] = field(default_factory=set)
    elements: list[str] = field(default_factory=list)
    """Core XML has no columns: here is each record's markup."""
    enclosed: dict[int, str] = field(default_factory=dict)
    """Markup that goes to the stylesheets inside a record, after its fields: what is known of it beyond its table."""
    field_line: Callable[[int, str], int | None] | None = None
    headers: dict[str, str] = field(default_factory=dict)
    """By field, the header that it stands under, in the file's order."""
    dismissed: frozenset[str] = frozenset()
    """The columns that the user has said are no mark."""
    left_out: frozenset[str] = frozenset()
    """Those, and the columns that the user wants out of the output. The latter may still close a record."""
    loose_marks: dict[int, str] = field(default_factory=dict)
    """By line, a mark on an XML file's root, which belongs to none of its records."""
    corrected: dict[tuple[int, str], str] = field(default_factory=dict)
    """The cells that a corrected rejects file has replaced, by record and by field or header."""
    certain: bool = True
    """False where the file was only taken for its table."""
    cautions: Cautions = field(default_factory=dict)
    """What speaks against each record's being open, once a conversion has gathered it."""

    def __len__(self) -> int:
        return len(self.lines)

    def rows(self, codes: Iterable[str]) -> list[tuple[str, ...]]:
        return list(zip(*(self.columns[code] for code in codes), strict=True))

    def record(self, index: int) -> dict[str, str]:
        return {code: values[index] for code, values in self.columns.items() if values[index]}

    def check_sizes(self) -> None:
        """A small file can repeat one long text in many cells, so the whole is limited too."""
        total = 0
        for values in (*self.columns.values(), *(values for _, values in self.extras)):
            total += (size := sum(map(len, filter(None, values))))
            if size > limits.CELL_CHARACTERS < len(longest := max(values, key=len)):
                raise refusal("cell-too-large", row=self.lines[values.index(longest)], limit=limits.CELL_CHARACTERS)
        if total > limits.BATCH_CHARACTERS:
            raise refusal("rows-too-large", row=self.lines[0], limit=limits.BATCH_CHARACTERS)

    def locate(self, findings: Iterable[Remark]) -> None:
        """Give each finding its row: in XML, the line of its field."""
        for finding in findings:
            if finding.record is not None and finding.row is None:
                own = self.field_line(finding.record, finding.field) if self.field_line and finding.field else None
                finding.row = own or self.lines[finding.record]


def as_columns(table: Table, records: list[dict[str, str]]) -> dict[str, list[str]]:
    return {code: [record.get(code, "") for record in records] for code in table.by_code}


def changed(columns: dict[str, Sequence[str]], cells: dict[tuple[int, str], str]) -> dict[str, Sequence[str]]:
    """The columns with some cells replaced. The originals stay as they are."""
    copies = {code: list(columns[code]) for code in {code for _, code in cells}}
    for (index, code), value in cells.items():
        copies[code][index] = value
    return {**columns, **copies}


def losses_in(
    findings: Iterable[Remark],
    target: Table,
    extras: Iterable[tuple[str, Sequence[str]]] = (),
    dismissed: Collection[str] = (),
) -> list[Remark]:
    """For text that stands where no field is: outside the columns, or in one that the table does not have."""
    losses = [
        replace(dropped(each.record, each.field, each.value, target), row=each.row)
        for each in findings
        if section("rules")[each.rule].get("lost") and each.value and each.value.strip()
    ]
    for name, values in extras:
        known = {value: dropped(None, name, value, target, name in dismissed) for value in set(values) if value.strip()}
        losses += [known[value].at(index) for index, value in enumerate(values) if value in known]
    return losses


def dropped(record: int | None, name: str | None, value: str, target: Table, dismissed: bool = False) -> Remark:
    """To lose what may be a mark is a warning."""
    loss = found("loss.dropped", record=record, field=name, value=value, target=target.name)
    header = header_about_access(name or "")
    if not dismissed and (is_closing(value) or (header and regular(value) not in header.harmless)):
        loss.severity = "warning"
    return loss
