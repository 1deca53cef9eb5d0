"""A catalogue that is ready to be read, and what the user says about how to read it."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from itertools import starmap
from pathlib import Path
from typing import Any, Protocol

from mulu.errors import about
from mulu.findings import Remark
from mulu.formats.sheet import Column, Sheet
from mulu.intake import concepts
from mulu.intake.batch import Batch
from mulu.intake.habits import Habits
from mulu.intake.header import Header
from mulu.intake.skipped import Skipped
from mulu.schema.model import Table
from mulu.schema.registry import Registry

_SMALL_FILE = 2**14
Mapper = Callable[[Callable[..., Any], Iterable[tuple[Any, ...]]], Iterator[Any]]
"""Calls a function with each tuple of arguments, perhaps in other processes, and gives the results in order."""


class Reader(Protocol):
    def batch(self, chunk: Any, /) -> Batch: ...


@dataclass(frozen=True)
class Request:
    """What the user says about how to read a file."""

    registry: Registry
    scratch: Path
    table: str | None = None
    encoding: str | None = None
    sheet: str | None = None
    other_than: frozenset[str] = frozenset()
    """The sheets that are read elsewhere. A workbook need hold no other catalogue."""
    columns: Mapping[str, str] = field(default_factory=dict)
    columns_are_shared: bool = False
    """The assignments are for several tables, so not each need apply here."""
    prefer: Callable[[Table], int] | None = None
    """Ranks the tables that are wanted; those of rank 0 are not."""
    targets: tuple[Table, ...] | None = None
    """The tables that the records may be going to; none for core. If given, any catalogue is read, as concepts."""
    code_pattern: str | None = None
    fill_down: tuple[str, ...] = ()
    """The columns in which a blank repeats the value above."""
    clear: tuple[str, ...] = ()
    """The texts that the user says are no mark."""
    date_forms: Mapping[str, str] = field(default_factory=dict)
    """By column, the form of its dates, which mulu would not guess."""
    converting: bool = False
    """The records are to be written again, if only in the same table."""
    repair: bool = True
    sheets: Mapping[Path, Sheet] = field(default_factory=dict)
    """A program's records, by the empty file that stands in for them."""
    shortcuts: bool = True
    mapper: Mapper = starmap
    """For a pass over a whole sheet."""

    @property
    def completes(self) -> bool:
        """Whether each cell is read as what it stands for. A check judges the file as it is."""
        return self.converting or self.reads_concepts

    @property
    def reads_concepts(self) -> bool:
        return self.targets is not None or self.prefer is not None

    @property
    def glossary(self) -> concepts.Glossary:
        return concepts.Glossary(tuple(self.registry.tables.values()), self.targets or ())


@dataclass
class Source:
    """One catalogue, ready to be read in chunks."""

    path: Path
    table: Table
    reader: Reader
    chunks: Callable[[], Iterator[Any]]
    progress: Callable[[], float]
    container: str
    encoding: str | None
    headers: list[tuple[str, str | None]]
    """Each column of data, with the field that it holds, if any."""
    sheet: str | None = None
    declared: Mapping[str, Column] = field(default_factory=dict)
    findings: list[Remark] = field(default_factory=list)
    companions: list[Path] = field(default_factory=list)
    origin: str | None = None
    """For core XML, the table that its records came from."""
    choices: frozenset[str] = frozenset()
    dismissed: frozenset[str] = frozenset()
    """The headers that the user says are no field and no mark."""
    left_out: frozenset[str] = frozenset()
    """Those, and the headers that the user only says are no field."""
    extra_concepts: Mapping[str, str] = field(default_factory=dict)
    """By header, what a province's file holds beyond its table."""
    said_above: Mapping[str, tuple[str, str]] = field(default_factory=dict)
    """By concept, the label and value of what stands above the header."""
    skipped: Callable[[], list[Skipped]] = list
    """Gives all the text that no record holds. The first call reads the whole sheet."""
    habits: Callable[[], Habits] = Habits
    """Gives what the whole sheet shows of how it was filled in."""
    header: Header | None = None
    """None for XML in one of mulu's namespaces."""
    fields_by_position: tuple[str | None, ...] = ()
    """For each column of that header, the field that it holds."""

    @property
    def present(self) -> frozenset[str]:
        """The fields that have a column."""
        return frozenset(code for _, code in self.headers if code) | self.choices

    @property
    def absent(self) -> frozenset[str]:
        return frozenset(self.table.by_code) - self.present

    @property
    def has_one_record(self) -> bool:
        """Only a small file is looked at."""
        if self.container == "python" or self.path.stat().st_size > _SMALL_FILE:
            return False
        with about(self.path):
            return sum(len(self.reader.batch(chunk)) for chunk in self.chunks()) == 1

    @property
    def name(self) -> str:
        return f"{self.path} [{self.sheet}]" if self.sheet else str(self.path)

    @property
    def unknown(self) -> list[str]:
        return [header for header, code in self.headers if not code]
