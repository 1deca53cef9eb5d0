"""The printed parts of a hand-over: the carrier's label, and the register form where a standard has one."""

import datetime
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from lxml import etree

from mulu.formats.xml.stream import NOT_XML
from mulu.messages import Language
from mulu.reports.pages import environment
from mulu.schema.documents import NOTE, notes, whole_xsd
from mulu.schema.model import Profile
from mulu.schema.references import PLACEHOLDER

LABEL_NAME = "label.html"
_FONT = "宋体"


def write_label(folder: Path, profile: Profile, shown: Sequence[str], items: Mapping[str, str], lang: Language) -> None:
    page = environment(Path(__file__).parent / "pages", lang).get_template("label.html")
    (folder / LABEL_NAME).write_bytes(page.render(profile=profile, shown=shown, items=items).encode())


def register_form(profile: Profile) -> etree._Element | None:
    return next(
        (
            form
            for handover in notes(whole_xsd(profile.xsd), "handover")
            for form in handover.iterfind(f"{NOTE}register")
        ),
        None,
    )


def form_items(form: etree._Element | None) -> list[str]:
    return [] if form is None else [name for name, _ in PLACEHOLDER.findall("".join(form.itertext()))]


def write_register(folder: Path, form: etree._Element, items: Mapping[str, str]) -> None:
    import docx
    from docx.enum.table import WD_CELL_VERTICAL_ALIGNMENT
    from docx.enum.text import WD_ALIGN_PARAGRAPH
    from docx.oxml.ns import qn
    from docx.shared import Mm, Pt

    document: Any = docx.Document()
    page = document.sections[0]
    page.page_width, page.page_height, page.left_margin, page.right_margin = Mm(210), Mm(297), Mm(22), Mm(22)
    style = document.styles["Normal"]
    style.font.name, style.font.size, style.paragraph_format.space_after = _FONT, Pt(10.5), 0
    style.element.rPr.rFonts.set(qn("w:eastAsia"), _FONT)
    title = form.get("zh", "register")
    properties = document.core_properties
    properties.title, properties.author, properties.comments = title, "mulu", ""
    properties.created = properties.modified = datetime.datetime.now(datetime.UTC)
    heading = document.add_paragraph()
    heading.alignment, heading.paragraph_format.space_after = WD_ALIGN_PARAGRAPH.CENTER, Pt(14)
    words = heading.add_run(title)
    words.bold, words.font.size = True, Pt(18)

    rows = form.findall(f"{NOTE}row")
    widths = form.get("widths", "50 116").split()
    table = document.add_table(len(rows), len(widths), "Table Grid")
    table.autofit = False
    for column, width in zip(table.columns, widths, strict=True):
        for each in (column, *column.cells):
            each.width = Mm(int(width))
    for top, row in enumerate(rows):
        left = 0
        table.rows[top].height = Mm(24 if row.find(f"{NOTE}cell[@sign]") is not None else 13)
        for stated in row.iterfind(f"{NOTE}cell"):
            across, down = int(stated.get("span", "1")), int(stated.get("down", "1"))
            cell = table.cell(top, left)
            if across > 1 or down > 1:
                cell = cell.merge(table.cell(top + down - 1, left + across - 1))
            if stated.text:
                signed = stated.get("sign") == "true"
                cell.text = NOT_XML.sub("", PLACEHOLDER.sub(lambda match: items.get(match[1], ""), stated.text))
                cell.vertical_alignment = (
                    WD_CELL_VERTICAL_ALIGNMENT.BOTTOM if signed else WD_CELL_VERTICAL_ALIGNMENT.CENTER
                )
                cell.paragraphs[0].alignment = WD_ALIGN_PARAGRAPH.RIGHT if signed else WD_ALIGN_PARAGRAPH.LEFT
            left += across
    document.save(str(folder / f"{title}.docx"))
