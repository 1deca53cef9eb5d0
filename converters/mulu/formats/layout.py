"""What every writer is given, and what it must do."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, ClassVar, NamedTuple

from mulu.findings import Remark

Cells = Sequence[Sequence[str]]
"""Some records, as the values of each column."""


class OutColumn(NamedTuple):
    name: str
    type: str = "C"
    width: int = 1


@dataclass(frozen=True)
class Layout:
    columns: tuple[OutColumn, ...]
    root: str
    namespace: str
    attributes: tuple[tuple[str, str], ...] = ()
    """Of the XML root."""


class Writer:
    """Encodes records one by one, which a worker can do, and then writes them in order."""

    row_limit: ClassVar[int | None] = None

    def __init__(self, path: Path, layout: Layout) -> None:
        self.path = path
        self.layout = layout
        self.count = 0

    @staticmethod
    def encode(layout: Layout, columns: Cells) -> list[Any]:
        return list(zip(*columns, strict=True))

    def write(self, records: list[Any]) -> None:
        raise NotImplementedError

    def finish(self) -> list[Remark]:
        raise NotImplementedError

    def close(self) -> None:
        """Release the file, finished or not."""


class StreamWriter(Writer):
    """For a container that is a head, the records' bytes, and a tail."""

    def __init__(self, path: Path, layout: Layout) -> None:
        super().__init__(path, layout)
        self.file = path.open("w+b")
        self.file.write(self.head())

    def head(self) -> bytes:
        raise NotImplementedError

    def tail(self) -> bytes:
        return b""

    def write(self, records: list[Any]) -> None:
        self.file.write(b"".join(records))
        self.count += len(records)

    def finish(self) -> list[Remark]:
        self.file.write(self.tail())
        self.file.close()
        return []

    def close(self) -> None:
        self.file.close()
