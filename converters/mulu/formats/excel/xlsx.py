"""Opens an XLSX workbook, and cuts its sheets into pieces."""

import re
import tempfile
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path

from lxml import etree

from mulu.errors import refusal
from mulu.formats.excel import cells, strings
from mulu.formats.excel.format_codes import built_in
from mulu.formats.excel.package import Package, Relation, open_package
from mulu.formats.excel.xlsx_notes import merges_and_page_texts, notes_of
from mulu.formats.excel.xlsx_rows import XlsxChunk
from mulu.formats.sheet import Chunk, ReadOptions, Sheet
from mulu.formats.xml.stream import Piece, split
from mulu.messages import say

_ROW_START = re.compile(rb"<(?:\w+:)?row[\s/>]")
_USUAL_PARTS = {"sharedStrings": "xl/sharedStrings.xml", "styles": "xl/styles.xml"}


def open_xlsx(path: Path, options: ReadOptions) -> list[Sheet]:
    """Or any other workbook or document that is a ZIP."""
    with open_package(path) as package:
        package.check()
        if "xl/workbook.bin" in package:
            raise refusal("other-format", kind="XLSB")
        if "mimetype" in package or "META-INF/manifest.xml" in package:
            from mulu.formats.excel.ods import open_ods

            return open_ods(package, options)
        main = dict(package.relations("").values()).get("officeDocument", "xl/workbook.xml")
        if main.startswith("word/") or "word/document.xml" in package:
            from mulu.formats.word.read import open_docx

            return open_docx(package, main if main.startswith("word/") else "word/document.xml", options)
        if main not in package and "_rels/.rels" not in package:
            raise refusal("compressed", kind="ZIP")
        workbook, relations = package.document(main).whole(), package.relations(main)
        named = (*_USUAL_PARTS.items(), *relations.values())
        parts = {kind: part for kind, part in named if part in package and package.size(part)}
        store = Path(tempfile.mkdtemp(dir=options.scratch)) / "strings"
        shared = _string_pieces(package, parts, options)
        styles = package.document(parts["styles"]).whole() if "styles" in parts else etree.Element("styleSheet")
        struck = _struck_styles(styles)
        chunk = partial(
            XlsxChunk,
            strings=store,
            has_pictures=strings.store(shared, store, bool(struck)),
            formats=_formats(styles),
            struck=struck,
            calculated=_is_calculated(workbook),
            from_1904=any(each.get("date1904") in ("1", "true") for each in workbook.iterfind("{*}workbookPr")),
        )
    if not (listed := list(_worksheets(workbook, relations))):
        raise refusal("damaged-workbook", cause=say("no-workbook-inside"))
    return [Sheet("xlsx", None, _Rows(path, part, chunk, options), name) for name, part in listed]


def _string_pieces(package: Package, parts: dict[str, str], options: ReadOptions) -> Iterator[Piece]:
    if "sharedStrings" in parts:
        yield from split(package.document(parts["sharedStrings"]), "si", shortcuts=options.shortcuts)


def _worksheets(workbook: etree._Element, relations: dict[str, Relation]) -> Iterator[tuple[str, str]]:
    """Each with its name and its part. A macro module is listed as a sheet with no id."""
    for sheet in workbook.iterfind("{*}sheets/{*}sheet"):
        name = strings.unescaped(sheet.get("name", ""))
        if key := next((value for key, value in sheet.items() if key.endswith("}id")), ""):
            if key not in relations:
                raise refusal("damaged-workbook", cause=say("part-missing", name=name))
            if relations[key].kind == "worksheet":
                yield name, relations[key].part


def _formats(styles: etree._Element) -> dict[str, str]:
    own = {each.get("numFmtId"): each.get("formatCode", "") for each in styles.iterfind("{*}numFmts/*")}
    formats = {}
    for index, style in enumerate(styles.iterfind("{*}cellXfs/*")):
        number = style.get("numFmtId", "0")
        if number in own:
            formats[str(index)] = strings.unescaped(own[number])
        elif re.fullmatch("[1-9][0-9]{0,8}", number):
            formats[str(index)] = built_in(int(number))
    return formats | {"": formats.get("0", "")}


def _struck_styles(styles: etree._Element) -> frozenset[str]:
    fonts = {str(index) for index, font in enumerate(styles.iterfind("{*}fonts/*")) if strings.is_struck(font)}
    struck = {str(index) for index, style in enumerate(styles.iterfind("{*}cellXfs/*")) if style.get("fontId") in fonts}
    return frozenset(struck | {""} if "0" in struck else struck)


def _is_calculated(workbook: etree._Element) -> bool:
    """A program that cannot work out formulas asks the spreadsheet to do it on opening, or says nothing at all."""
    stated = workbook.find("{*}calcPr")
    return stated is not None and stated.get("fullCalcOnLoad") not in ("1", "true") and stated.get("calcId") != "0"


class _Rows:
    """A sheet is read more than once, and what lies over its cells is looked for only the first time."""

    def __init__(self, path: Path, part: str, chunk: Callable[[Piece, int], XlsxChunk], options: ReadOptions) -> None:
        self._path, self._part, self._chunk, self._options = path, part, chunk, options
        self._overlay: tuple[set[cells.Merge], set[cells.Note]] | None = None

    def __call__(self, sheet: Sheet) -> Iterator[Chunk]:
        with open_package(self._path) as package:
            if self._overlay is None:
                merges, sheet.page_texts = merges_and_page_texts(package, self._part)
                self._overlay = merges, notes_of(package, self._part, sheet.findings)
            yield from cells.filled_down(self._pieces(package, sheet), *self._overlay)

    def _pieces(self, package: Package, sheet: Sheet) -> Iterator[Chunk]:
        rows = done = 0
        for piece in split(package.document(self._part), "row", inside="sheetData", shortcuts=self._options.shortcuts):
            yield (chunk := self._chunk(piece, rows))
            # Only needed by rows that do not state their number.
            rows = chunk.last_line or rows + len(_ROW_START.findall(piece.body))
            done += len(piece.body)
            sheet.progress = min(1, done / max(1, package.size(self._part)))
