"""Reads XLSX sheets as a stream, with what faster libraries hide: number formats, errors and unsaved formulas."""

import datetime
import posixpath
import re
import struct
import tempfile
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cache, partial
from pathlib import Path

from lxml import etree

from mulu import limits
from mulu.errors import refusal
from mulu.findings import found
from mulu.formats.excel import cells
from mulu.formats.excel import strings as xlsx_strings
from mulu.formats.sheet import Block, Chunk, ReadOptions, Sheet
from mulu.formats.xml.stream import Document, Piece, needs_care, open_document, plain_text, split

_MERGE = re.compile(rb"mergeCell\s+ref=[\"']([A-Z]{1,3})([0-9]{1,7}):[A-Z]{1,3}([0-9]{1,7})")
_ROW_START = re.compile(rb"<(?:\w+:)?row[\s/>]")
_ROW_ATTRIBUTES = r'(?: [\w:]+="[^"<&]*")*+'
_EMPTY_ROW = re.compile(f"<row{_ROW_ATTRIBUTES}/>")
_PLAIN = re.compile(
    r'<c r="([A-Z]{1,3})[0-9]+"(?: s="([0-9]+)")?(?: t="([a-zA-Z]+)")?'
    r'(?:><v>([^<&>\r]*)</v></c>|/>|><is><t(?: xml:space="preserve")?>([^<]*)</t></is></c>|></c>)'
    rf'|<row r="([0-9]+)"{_ROW_ATTRIBUTES}>|(</row>|{_EMPTY_ROW.pattern}|.+)',
    re.DOTALL,
)
_PIECE_BYTES = 2**19


@cache
def _column_index(letters: str) -> int:
    if not re.fullmatch("[A-Z]{1,3}", letters):
        raise ValueError(letters)
    return sum((ord(letter) - 64) * 26**power for power, letter in enumerate(reversed(letters))) - 1


@dataclass(frozen=True)
class XlsxChunk:
    piece: Piece
    rows_before: int
    strings: Path
    formats: dict[str | None, str]
    from_1904: bool

    def read(self) -> Block:
        try:
            return self.plain()
        except (ValueError, OverflowError, struct.error):
            return self.parsed()

    def plain(self) -> Block:
        """A shortcut for cells as Excel, WPS and LibreOffice write them. Raises ValueError for any others."""
        block = Block()
        values: list[str] | None = None
        with xlsx_strings.shared_strings(self.strings) as strings:
            for letters, style, kind, value, inline, line, other in _PLAIN.findall(self.piece.plain_body()):
                if letters and values is not None:
                    if kind == "s" and value:
                        text = strings[value]
                    elif inline:
                        text = xlsx_strings.unescaped(plain_text(inline) if needs_care(inline) else inline)
                    elif value:
                        text = self._value(value, kind or None, style or None, strings)
                    else:
                        continue
                    if (gap := _column_index(letters) - len(values)) >= 0 and len(letters) < 3 and text.strip():
                        values += [""] * gap
                        values.append(text)
                    else:
                        cells.place(values, _column_index(letters), text, block.lines[-1])
                elif line and values is None:
                    block.lines.append(int(line))
                    block.rows.append(values := [])
                elif other == "</row>" and values is not None:
                    values = None
                elif not _EMPTY_ROW.fullmatch(other) or values is not None:
                    raise ValueError
        if values is not None:
            raise ValueError
        return block if all(block.rows) else block.keeping([index for index, row in enumerate(block.rows) if row])

    def parsed(self) -> Block:
        block = Block()
        line = self.rows_before
        with xlsx_strings.shared_strings(self.strings) as strings:
            for row in self.piece.parse().iterfind("{*}sheetData/{*}row"):
                try:
                    line = int(row.get("r") or line + 1)
                    values = self._row(row, line, strings, block)
                except (ValueError, OverflowError, struct.error) as error:
                    raise refusal("damaged-row", row=line) from error
                if values:
                    block.rows.append(values)
                    block.lines.append(line)
        return block

    def _row(self, row: etree._Element, line: int, strings: xlsx_strings.SharedStrings, block: Block) -> list[str]:
        values: list[str] = []
        column = -1
        for cell in row:
            address = cell.get("r")
            column = _column_index(address.rstrip("0123456789")) if address else column + 1
            if not (children := len(cell)):
                continue
            kind = cell.get("t")
            text = strings[cell[0].text] if kind == "s" and children == 1 else self._text(cell, kind, strings)
            if text is None:
                text = f"={cell.findtext('{*}f')}"
                block.faults.append((column, found("cell.formula", record=len(block.rows), value=text)))
            if column == len(values) < limits.COLUMNS and text.strip():
                values.append(text)
            else:
                cells.place(values, column, text, line)
        return values

    def _text(self, cell: etree._Element, kind: str | None, strings: xlsx_strings.SharedStrings) -> str | None:
        """None for a formula that was saved without its result."""
        content = {str(child.tag).rpartition("}")[2]: child for child in cell}
        if "is" in content:
            return xlsx_strings.rich_text(content["is"])
        value = content["v"].text if "v" in content else None
        if value is None:
            return None if "f" in content and not (kind == "str" and "v" in content) else ""
        return self._value(value, kind, cell.get("s"), strings)

    def _value(self, value: str, kind: str | None, style: str | None, strings: xlsx_strings.SharedStrings) -> str:
        code = self.formats.get(style, "")
        if kind in (None, "n"):
            return cells.number_text(float(value), code, self.from_1904)
        if kind == "d" and value[4:5] == "-":
            return cells.moment_text(datetime.datetime.fromisoformat(value).replace(tzinfo=None), code)
        if kind == "b":
            return "TRUE" if value.strip() in ("1", "true") else "FALSE"
        return strings[value] if kind == "s" else xlsx_strings.unescaped(value)


@contextmanager
def _archive(path: Path) -> Iterator[zipfile.ZipFile]:
    try:
        with zipfile.ZipFile(path) as archive:
            yield archive
    except (zipfile.BadZipFile, zlib.error, EOFError, NotImplementedError, ValueError, KeyError, struct.error) as error:
        raise refusal("damaged-workbook", cause=error) from error


def _bytes(archive: zipfile.ZipFile, name: str) -> Iterator[bytes]:
    actual = next((each for each in archive.namelist() if each.replace("\\", "/").lower() == name.lower()), name)
    with archive.open(actual) as part:
        yield from iter(partial(part.read, _PIECE_BYTES), b"")


def _document(archive: zipfile.ZipFile, name: str) -> Document:
    return open_document(_bytes(archive, name))


def _relations(archive: zipfile.ZipFile, part: str) -> dict[str, tuple[str, str]]:
    """By id, the kind and the name of each part that `part` refers to."""
    folder, name = posixpath.split(part)
    return {
        each.get("Id", ""): (
            each.get("Type", "").rpartition("/")[2],
            posixpath.normpath(posixpath.join(folder, each.get("Target", ""))).lstrip("/"),
        )
        for each in _document(archive, posixpath.join(folder, "_rels", f"{name}.rels")).whole()
    }


def _check_package(archive: zipfile.ZipFile) -> None:
    parts = archive.infolist()
    if any(part.flag_bits & 0x41 for part in parts):
        raise refusal("encrypted")
    names = {part.filename.replace("\\", "/").lower() for part in parts}
    if "_rels/.rels" not in names:
        raise refusal(
            "other-format" if "mimetype" in names else "compressed",
            kind="OpenDocument" if "mimetype" in names else "ZIP",
        )
    if "xl/workbook.bin" in names or "word/document.xml" in names:
        raise refusal("other-format", kind="XLSB" if "xl/workbook.bin" in names else "Word")
    dense = any(part.file_size > max(limits.RECORD_BYTES, limits.PACKING_RATIO * part.compress_size) for part in parts)
    if dense or sum(part.file_size for part in parts) > limits.UNPACKED_BYTES:
        raise refusal("unpacks-too-large", limit=limits.UNPACKED_BYTES >> 30, ratio=limits.PACKING_RATIO)


def _formats(styles: etree._Element) -> dict[str | None, str]:
    codes = {str(number): code for number, code in cells.BUILT_IN_FORMATS.items()}
    codes |= {each.get("numFmtId", ""): each.get("formatCode", "") for each in styles.iterfind("{*}numFmts/*")}
    used = [codes.get(style.get("numFmtId", ""), "") for style in styles.iterfind("{*}cellXfs/*")]
    formats: dict[str | None, str] = {str(index): code for index, code in enumerate(used) if code}
    return formats | {None: formats.get("0", "")}


def _merges(archive: zipfile.ZipFile, part: str) -> set[cells.Merge]:
    """They are listed after the rows, so this takes a pass of its own."""
    merges, tail = set(), b""
    for data in _bytes(archive, part):
        if b"mergeCell" in (window := tail + data):
            for match in _MERGE.finditer(window):
                if match.end() < len(window) and int(match[3]) > int(match[2]):
                    merges.add(cells.Merge(int(match[2]), int(match[3]), _column_index(match[1].decode())))
        tail = data[-64:]
    return merges


def open_xlsx(path: Path, options: ReadOptions) -> list[Sheet]:
    strings = Path(tempfile.mkdtemp(dir=options.scratch)) / "strings"
    with _archive(path) as archive:
        _check_package(archive)
        workbook_part = dict(_relations(archive, "").values())["officeDocument"]
        workbook = _document(archive, workbook_part).whole()
        relations = _relations(archive, workbook_part)
        by_kind = dict(relations.values())
        shared = split(_document(archive, by_kind["sharedStrings"]), "si") if "sharedStrings" in by_kind else ()
        xlsx_strings.store(shared, strings)
        formats = _formats(_document(archive, by_kind["styles"]).whole()) if "styles" in by_kind else {}
        from_1904 = any(each.get("date1904") in ("1", "true") for each in workbook.iterfind("{*}workbookPr"))
        listed = [
            (sheet.get("name", ""), relations[value])
            for sheet in workbook.iterfind("{*}sheets/{*}sheet")
            for key, value in sheet.items()
            if key.endswith("}id")
        ]

    merges: dict[str, set[cells.Merge]] = {}

    def pieces(archive: zipfile.ZipFile, part: str, sheet: Sheet) -> Iterator[Chunk]:
        rows = done = 0
        size = max((each.file_size for each in archive.infolist() if each.filename == part), default=0)
        for piece in split(_document(archive, part), "row", inside="sheetData"):
            yield XlsxChunk(piece, rows, strings, formats, from_1904)
            # Only needed by rows that do not state their number.
            rows += piece.body.count(b"<row ") + piece.body.count(b"<row>") or len(_ROW_START.findall(piece.body))
            done += len(piece.body)
            sheet.progress = min(1, done / max(1, size))

    def chunks(part: str, sheet: Sheet) -> Iterator[Chunk]:
        with _archive(path) as archive:
            if part not in merges:
                merges[part] = _merges(archive, part)
            yield from cells.filled_down(pieces(archive, part, sheet), merges[part])

    return [Sheet("xlsx", None, partial(chunks, part), name) for name, (kind, part) in listed if kind == "worksheet"]
