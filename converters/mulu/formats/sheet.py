"""What every reader gives: sheets of text, in chunks that a worker can decode by itself."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import islice, zip_longest
from pathlib import Path
from typing import NamedTuple, Protocol

from mulu import limits
from mulu.errors import refusal
from mulu.findings import Remark

BATCH_RECORDS = 1000
NO_RECORD = "row.skipped"
"""The fault of a row that the container itself sets apart from the records, such as a table's totals."""


@dataclass
class Block:
    """Rows of text with their row or line numbers. A fault has its cell's column; its `record` is the row's index."""

    rows: list[Sequence[str]] = field(default_factory=list)
    lines: list[int] = field(default_factory=list)
    faults: list[tuple[int | None, Remark]] = field(default_factory=list)
    bounded: bool = False
    """Whether the container itself keeps the cells well within mulu's limits."""
    nulls: dict[int, list[int]] = field(default_factory=dict)
    """By column, the rows in which a container that declares its columns has a null, which is read as a blank."""

    def read(self) -> "Block":
        return self

    def by_column(self) -> list[Sequence[str]]:
        return list(zip_longest(*self.rows, fillvalue=""))

    def keeping(self, indexes: Sequence[int]) -> "Block":
        places = {old: new for new, old in enumerate(indexes)}
        faults = [(at, replace(each, record=places[each.record])) for at, each in self.faults if each.record in places]
        return Block([self.rows[i] for i in indexes], [self.lines[i] for i in indexes], faults)


class ColumnBlock(Block):
    """Of a container that is read a column at a time. Its rows are made only if they are asked for."""

    def __init__(self, lines: list[int], bounded: bool) -> None:
        self.lines, self.faults, self.bounded, self.nulls = lines, [], bounded, {}
        self.columns: list[Sequence[str]] = []

    @cached_property
    def rows(self) -> list[Sequence[str]]:  # type: ignore[override]
        return list(zip(*self.columns, strict=True))

    def by_column(self) -> list[Sequence[str]]:
        return list(self.columns)


class Chunk(Protocol):
    def read(self) -> Block: ...


class Column(NamedTuple):
    """A column that the container itself declares. Only a DBF gives it a type and a width."""

    name: str
    type: str = ""
    width: int = 0
    decimals: int = 0


@dataclass
class Sheet:
    """One table of a file. Where `columns` is None, the header is somewhere among the rows."""

    container: str
    encoding: str | None
    chunks: Callable[["Sheet"], Iterator[Chunk]]
    name: str | None = None
    columns: list[Column] | None = None
    findings: list[Remark] = field(default_factory=list)
    companions: list[Path] = field(default_factory=list)
    """Other files that are part of the input, such as a memo file."""
    progress: float = 0.0
    page_texts: list[str] = field(default_factory=list)
    """What is printed above and below each page. Known once the first chunk is read."""
    root: tuple[str, str, int] | None = None
    """Of XML in no namespace that is known: the root element's namespace, name and line."""


@dataclass(frozen=True)
class ReadOptions:
    scratch: Path
    encoding: str | None = None
    is_known: Callable[[str], bool] = lambda name: False
    """Whether a header names a catalogue field. It settles what a file's own form leaves open."""
    namespaces: frozenset[str] = frozenset()
    """XML in these is not guessed at, but handed over as it is."""
    shortcuts: bool = True
    """Without them, only a parser reads XML."""


Row = tuple[int, list[str], list[tuple[int | None, Remark]]]
"""A row's number, cells and faults."""


def blocks(rows: Iterable[Row]) -> Iterator[Block]:
    remaining = iter(rows)
    while some := list(islice(remaining, BATCH_RECORDS)):
        yield block_of(some)


def block_of(rows: Iterable[Row]) -> Block:
    block = Block()
    for index, (line, cells, faults) in enumerate(rows):
        if len(cells) > limits.COLUMNS and any(map(str.strip, cells[limits.COLUMNS :])):
            raise refusal("too-many-columns", row=line, limit=limits.COLUMNS)
        for _, fault in faults:
            fault.record = index
        block.rows.append(cells)
        block.lines.append(line)
        block.faults += faults
    return block


def read_whole(path: Path) -> bytes:
    if path.stat().st_size > limits.IN_MEMORY_BYTES:
        raise refusal("too-large", limit=limits.IN_MEMORY_BYTES >> 20)
    return path.read_bytes()
