"""Puts an XLSX together from rows that are already markup, which no library takes."""

import shutil
import tempfile
import zipfile
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import IO

from mulu.formats.excel import markup
from mulu.formats.excel.markup import MAIN, RELATIONS, Comment, Style, letters, quoted

_DECLARATION = '<?xml version="1.0" encoding="UTF-8" standalone="yes"?>\n'
_FASTEST = 1
_ROW_NUMBER = markup.ROW_NUMBER.encode()


@dataclass
class Worksheet:
    """Its columns are text. The rows wait in `spool`, since the sheet's size is stated before them."""

    name: str
    widths: Sequence[int]
    spool: IO[bytes]
    frozen_rows: int = 1
    filtered: bool = False
    count: int = 0
    comments: list[Comment] = field(default_factory=list)
    links: dict[str, str] = field(default_factory=dict)
    """By cell, the place in the workbook that it leads to."""

    def add(self, rows: Iterable[bytes]) -> None:
        numbered = [row.replace(_ROW_NUMBER, b"%d" % line) for line, row in enumerate(rows, self.count + 1)]
        self.spool.write(b"".join(numbered))
        self.count += len(numbered)

    def area(self, first_line: int, fixed: str = "") -> str:
        last = f"{fixed}{letters(len(self.widths) - 1)}{fixed}{max(self.count, first_line)}"
        return f"{fixed}A{fixed}{first_line}:{last}"

    def head(self, selected: bool) -> str:
        columns = "".join(
            f'<col min="{number}" max="{number}" width="{width}.7109375" style="{Style.TEXT.value}" customWidth="1"/>'
            for number, width in enumerate(self.widths, 1)
        )
        return (
            f'{_DECLARATION}<worksheet xmlns="{MAIN}" xmlns:r="{RELATIONS}"><dimension ref="{self.area(1)}"/>'
            f'<sheetViews><sheetView tabSelected="{selected:d}" workbookViewId="0"><pane ySplit="{self.frozen_rows}"'
            f' topLeftCell="A{self.frozen_rows + 1}" activePane="bottomLeft" state="frozen"/>'
            '<selection pane="bottomLeft"/></sheetView></sheetViews><sheetFormatPr defaultRowHeight="15"/>'
            f"<cols>{columns}</cols><sheetData>"
        )

    def tail(self) -> str:
        links = "".join(f'<hyperlink ref="{cell}" location={quoted(place)}/>' for cell, place in self.links.items())
        return (
            "</sheetData>"
            + (f'<autoFilter ref="{self.area(self.frozen_rows)}"/>' if self.filtered else "")
            + (links and f"<hyperlinks>{links}</hyperlinks>")
            + '<ignoredErrors><ignoredError sqref="A1:XFD1048576" numberStoredAsText="1"/></ignoredErrors>'
            + ('<legacyDrawing r:id="rId1"/>' if self.comments else "")
            + "</worksheet>"
        )


class Workbook:
    """The same rows give the same bytes."""

    def __init__(self, scratch: Path) -> None:
        self._scratch = scratch
        self._sheets: list[Worksheet] = []

    def add_sheet(
        self,
        name: str,
        widths: Sequence[int],
        *,
        frozen_rows: int = 1,
        filtered: bool = False,
        before: Worksheet | None = None,
    ) -> Worksheet:
        sheet = Worksheet(name, widths, tempfile.TemporaryFile(dir=self._scratch), frozen_rows, filtered)  # noqa: SIM115
        self._sheets.insert(self._sheets.index(before) if before else len(self._sheets), sheet)
        return sheet

    def save(self, path: Path) -> None:
        with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED, compresslevel=_FASTEST) as archive:
            for name, text in self._small_parts().items():
                with archive.open(name, "w") as part:
                    part.write((text if name.endswith(".vml") else _DECLARATION + text).encode())
            for number, sheet in enumerate(self._sheets, 1):
                large = sheet.spool.tell() > zipfile.ZIP64_LIMIT * 0.9
                with archive.open(f"xl/worksheets/sheet{number}.xml", "w", force_zip64=large) as part:
                    part.write(sheet.head(selected=number == 1).encode())
                    sheet.spool.seek(0)
                    shutil.copyfileobj(sheet.spool, part, 2**20)
                    part.write(sheet.tail().encode())

    def close(self) -> None:
        for sheet in self._sheets:
            sheet.spool.close()

    def _small_parts(self) -> dict[str, str]:
        kinds = {f"worksheets/sheet{number}.xml": "worksheet" for number in range(1, len(self._sheets) + 1)}
        kinds["styles.xml"] = "styles"
        parts = {
            "_rels/.rels": markup.relations([("officeDocument", "xl/workbook.xml")]),
            "xl/workbook.xml": self._listing(),
            "xl/_rels/workbook.xml.rels": markup.relations((kind, part) for part, kind in kinds.items()),
            "xl/styles.xml": markup.STYLES,
        }
        blocks = range(1, 1)
        for number, sheet in enumerate(self._sheets, 1):
            if sheet.comments:
                blocks = range(blocks.stop, blocks.stop + len(sheet.comments) // 1024 + 1)
                boxes, texts = f"drawings/vmlDrawing{number}.vml", f"comments{number}.xml"
                kinds[texts] = "comments"
                parts[f"xl/{boxes}"] = markup.comment_boxes(sheet.comments, blocks)
                parts[f"xl/{texts}"] = markup.comment_list(sheet.comments)
                parts[f"xl/worksheets/_rels/sheet{number}.xml.rels"] = markup.relations(
                    [("vmlDrawing", f"../{boxes}"), ("comments", f"../{texts}")]
                )
        return {"[Content_Types].xml": markup.content_types({"workbook.xml": "sheet.main"} | kinds)} | parts

    def _listing(self) -> str:
        sheets = "".join(
            f'<sheet name={quoted(sheet.name)} sheetId="{number}" r:id="rId{number}"/>'
            for number, sheet in enumerate(self._sheets, 1)
        )
        filters = "".join(
            f'<definedName name="_xlnm._FilterDatabase" localSheetId="{index}" hidden="1">'
            f"'{markup.escaped(sheet.name)}'!{sheet.area(sheet.frozen_rows, '$')}</definedName>"
            for index, sheet in enumerate(self._sheets)
            if sheet.filtered
        )
        return (
            f'<workbook xmlns="{MAIN}" xmlns:r="{RELATIONS}"><bookViews><workbookView/></bookViews>'
            f"<sheets>{sheets}</sheets>{filters and f'<definedNames>{filters}</definedNames>'}</workbook>"
        )
