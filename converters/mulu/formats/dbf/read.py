"""Reads DBF tables. The records in the file count for more than the number in its header."""

import codecs
import struct
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack
from dataclasses import dataclass, replace
from functools import lru_cache, partial
from itertools import accumulate, compress
from itertools import count as counting
from pathlib import Path

from mulu.findings import Remark, found
from mulu.formats.dbf import values as dbf_values
from mulu.formats.dbf.header import DbfField, DbfHeader, read_header
from mulu.formats.dbf.memo import MemoReader, beside
from mulu.formats.sheet import BATCH_RECORDS, Block, Chunk, Column, ColumnBlock, ReadOptions, Sheet
from mulu.formats.text import encodings

_DELETED = b"*"
_NULL_FLAGS = "0"
_SAMPLE_RECORDS = 50


class _Null(bytes):
    """An empty cell that is flagged as having no value at all."""


_NULL = _Null()


def _is_memo(field: DbfField) -> bool:
    return field.type in "MGWP" or (field.type == "B" and field.width != 8)


@dataclass(frozen=True)
class DbfChunk:
    path: Path
    header: DbfHeader
    memo: Path | None
    encoding: str
    first: int
    count: int

    def read(self) -> Block:
        data = self._data()
        plain, live = dbf_values.is_plain(data), self._live(data)
        block = ColumnBlock(list(compress(counting(self.first + 1), live)), bounded=self.memo is None)
        for at, (field, cells) in enumerate(self._cells(data, live)):
            block.columns.append(self._texts(field, cells, plain, block, at))
            if field.nullable:
                block.nulls[at] = [index for index, cell in enumerate(cells) if isinstance(cell, _Null)]
        if self.header.padding:
            block.faults += self._strays(data, block.lines)
        return block

    def last_record(self) -> "DbfChunk":
        return replace(self, first=self.first + self.count - 1, count=1)

    def _data(self) -> bytes:
        with self.path.open("rb") as file:
            file.seek(self.header.size + self.first * self.header.record_size)
            return file.read(self.count * self.header.record_size)

    def _strays(self, data: bytes, lines: list[int]) -> Iterator[tuple[int | None, Remark]]:
        for index, line in enumerate(lines):
            end = (line - self.first) * self.header.record_size
            if stray := data[end - self.header.padding : end].strip(b" \0\r\n"):
                yield None, found("cell.stray", record=index, value=stray.decode(self.encoding, encodings.ERRORS))

    def text_bytes(self) -> bytes:
        """The text cells, undecoded."""
        data = self._data()
        columns = self._cells(data, self._live(data))
        return b"\n".join(cell.rstrip() for field, cells in columns if field.type in "CVM" for cell in cells if cell)

    def _live(self, data: bytes) -> list[bool]:
        return [flag != _DELETED[0] for flag in data[:: self.header.record_size]]

    def _cells(self, data: bytes, live: list[bool]) -> Iterator[tuple[DbfField, Sequence[bytes | None]]]:
        """The live records' cells, with None for a lost memo. One column at a time stays in the processor's cache."""
        header, whole = self.header, all(live)
        if not any(live):
            return
        starts = list(accumulate((field.width for field in header.fields), initial=1))

        def cut(at: int) -> Sequence[bytes]:
            cells = _cutter(starts[at], starts[at + 1], header.record_size, len(live)).unpack(data)
            return cells if whole else tuple(compress(cells, live))

        with ExitStack() as stack:
            memos = None
            if self.memo:
                foxpro = self.memo.suffix.lower() == ".fpt"
                memos = MemoReader(stack.enter_context(self.memo.open("rb")), foxpro, header.version)
            for field, cells in _without_nulls(header.fields, cut):
                yield field, [_memo(cell, memos) for cell in cells] if _is_memo(field) else cells

    def _texts(self, field: DbfField, raw: Sequence[bytes | None], plain: bool, block: Block, column: int) -> list[str]:
        def fault(rule: str, index: int, value: str) -> None:
            block.faults.append((column, found(rule, record=index, value=value)))

        cells: Sequence[bytes] = raw  # type: ignore[assignment]
        if _is_memo(field):
            for index in (index for index, cell in enumerate(raw) if cell is None):
                fault("cell.memo", index, "")
            return [
                cell.hex() if field.type != "M" else cell.decode(self.encoding, encodings.ERRORS)
                for cell in (each or b"" for each in raw)
            ]
        if read := dbf_values.binary_reader(field):
            values = []
            for index, cell in enumerate(cells):
                try:
                    values.append(read(cell) if cell else "")
                except (ValueError, OverflowError):
                    values.append(cell.hex())
                    fault("cell.binary", index, cell.hex())
            return values
        if field.type in "CV":
            values = dbf_values.texts(cells, self.encoding, plain)
            if "\ufffd" in "".join(values):
                for index, value in enumerate(values):
                    # A writer that counts bytes cuts the last character in half. The text before it is sound.
                    if (
                        (kept := value.rstrip("0123456789")[:-1])
                        and value[len(kept)] == "\ufffd"
                        and "\ufffd" not in kept
                    ):
                        values[index] = kept
                        fault("cell.half-character", index, kept)
            return values
        values = dbf_values.numbers(cells, self.encoding)
        if "*" in "".join(values):
            for index in (index for index, value in enumerate(values) if value and not value.strip("*.")):
                fault("cell.overflow", index, values[index])
        return dbf_values.logicals(values) if field.type == "L" else values


@lru_cache(maxsize=128)
def _cutter(start: int, end: int, record_size: int, records: int) -> struct.Struct:
    return struct.Struct(f"{start}x{end - start}s{record_size - end}x" * records)


def _memo(pointer: bytes, memos: MemoReader | None) -> bytes | None:
    digits = pointer.strip(b" \0")
    if not digits:
        return pointer if pointer is _NULL else b""
    if len(pointer) != 4 and not digits.isdigit():
        return None
    block = int.from_bytes(pointer, "little") if len(pointer) == 4 else int(digits[:12])
    return b"" if block == 0 else memos.read(block) if memos else None


def _without_nulls(
    fields: Sequence[DbfField], cut: Callable[[int], Sequence[bytes]]
) -> Iterator[tuple[DbfField, Sequence[bytes]]]:
    """Visual FoxPro's hidden last column has a bit for each value that is null, or shorter than its varchar."""
    columns = zip(fields, map(cut, range(len(fields))), strict=True)
    hidden = next((at for at, field in enumerate(fields) if field.type == _NULL_FLAGS), None)
    if hidden is None:
        yield from columns
        return
    flags = [int.from_bytes(cell, "little") for cell in cut(hidden)]
    bit = 1
    for field, cells in columns:
        if field.type in "VQ":
            cells = [cell[: cell[-1]] if flag & bit and cell else cell for cell, flag in zip(cells, flags, strict=True)]
            bit <<= 1
        if field.nullable:
            cells = [_NULL if flag & bit else cell for cell, flag in zip(cells, flags, strict=True)]
            bit <<= 1
        if field.type != _NULL_FLAGS:
            yield field, cells


def _count_records(path: Path, header: DbfHeader) -> tuple[int, list[Remark]]:
    held, rest = divmod(path.stat().st_size - header.size, header.record_size)
    with path.open("rb") as file:
        if held < header.count:
            # A table that ends cleanly may only be miscounted, but nothing tells that from a lost tail.
            return held, [found("file.truncated", missing=header.count - held, stated=header.count, held=held)]
        count = header.count
        file.seek(header.size + count * header.record_size)
        while count < held and (record := file.read(header.record_size))[:1] in b" *" and record.strip(b" \0\x1a"):
            count += 1
        file.seek(header.size + count * header.record_size)
        after = file.read(4096)
    findings = [found("dbf.count", stated=header.count, held=count)] if count > header.count else []
    if after.strip(b" \0\x1a\r\n"):
        findings.append(found("dbf.trailing", size=(held - count) * header.record_size + rest))
    return count, findings


def count_deleted(path: Path) -> int:
    """The records that are flagged as deleted, and whose text is still in the file."""
    with path.open("rb") as file:
        header = read_header(file)
        file.seek(header.size)
        pieces = iter(partial(file.read, header.record_size * max(1, 2**22 // header.record_size)), b"")
        return sum(piece[:: header.record_size].count(_DELETED) for piece in pieces)


def _whole(name: bytes) -> bytes:
    """A name without the start of a UTF-8 character at its end, which would speak against that encoding."""
    try:
        return codecs.getincrementaldecoder("utf-8")().decode(name).encode() if len(name) >= 10 else name
    except UnicodeDecodeError:
        return name


def _name(field: DbfField, encoding: str) -> str:
    """Ten bytes may end in the middle of a Chinese character, which a decoder that expects more leaves out."""
    return codecs.getincrementaldecoder(encoding)(encodings.ERRORS).decode(field.name).rstrip("\ufffd")


def open_dbf(path: Path, options: ReadOptions) -> list[Sheet]:
    with path.open("rb") as file:
        header = read_header(file)
    count, findings = _count_records(path, header)
    if header.padding:
        findings.append(found("dbf.padded", size=header.padding))
    if deleted := count_deleted(path):
        findings.append(found("dbf.deleted", count=deleted))
    memo = None
    if any(map(_is_memo, header.fields)):
        memo = beside(path, *((".dbt", ".fpt") if header.version in (0x83, 0x8B, 0xCB) else (".fpt", ".dbt")))
        findings += [] if memo else [found("dbf.memo")]
    page_file = next(filter(Path.is_file, map(path.with_suffix, (".cpg", ".CPG"))), None)
    label = page_file and encodings.codec_name(page_file.read_bytes()[:40].decode("ascii", "ignore"))

    def chunk(first: int, size: int, encoding: str) -> DbfChunk:
        return DbfChunk(path, header, memo, encoding, first, min(size, count - first))

    if options.encoding:
        encoding = encodings.stated_encoding(options.encoding)
    else:
        names = b"".join(_whole(field.name) + b"\n" for field in header.fields if not field.name.isascii())
        pieces = -(-count // _SAMPLE_RECORDS)
        text = names + encodings.sample(pieces, lambda i: chunk(i * _SAMPLE_RECORDS, _SAMPLE_RECORDS, "").text_bytes())
        encoding = encodings.judge(text, label or header.code_page)
        findings += encodings.label_findings(label or header.code_page, encoding)

    def chunks(sheet: Sheet) -> Iterator[Chunk]:
        size = max(1, min(BATCH_RECORDS, 2**23 // header.record_size))
        for first in range(0, count, size):
            sheet.progress = first / count
            yield chunk(first, size, encoding)

    columns = [
        Column(_name(field, encoding), field.type, field.width, field.decimals)
        for field in header.fields
        if field.type != _NULL_FLAGS
    ]
    companions = [each for each in (memo, page_file) if each]
    return [Sheet("dbf", encoding, chunks, columns=columns, findings=findings, companions=companions)]
