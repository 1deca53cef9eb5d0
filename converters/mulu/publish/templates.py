"""Empty tables to fill in."""

import datetime
from contextlib import closing
from pathlib import Path
from typing import Any

from mulu.conversion.layouts import layout_for
from mulu.errors import about
from mulu.formats.dbf.write import WIDEST, DbfWriter
from mulu.formats.excel.write import (
    HEADER,
    TEXT,
    XlsxWriter,
    display_width,
    new_text_sheet,
    new_workbook,
    save_workbook,
)
from mulu.formats.writers import WRITERS, container_of
from mulu.messages import Language, Phrase, Text, say
from mulu.publish.rule_index import separator_name
from mulu.reports.listings import allowed_values, both_names, obligation
from mulu.reports.wording import shortened
from mulu.running.output import Staging
from mulu.schema.model import Field, Table
from mulu.schema.value_types import has_form

_NO_DATE = datetime.date(1980, 1, 1)
_REQUIRED = HEADER | {"bg_color": "#F8CBAD"}
_LONGEST_MESSAGE = 255
_HEADER_ROWS = 2
"""The codes, and under them the Chinese names."""


def template(table: Table, output: Path, lang: Language) -> None:
    container_of(output)
    with Staging() as staging, about(output):
        write_template(table, staging.path_for(output), lang)
        staging.commit()


def write_template(table: Table, path: Path, lang: Language) -> None:
    container = container_of(path)
    layout = layout_for(table, (), container)
    if container != "xlsx":
        with closing(
            DbfWriter(path, layout, _NO_DATE) if container == "dbf" else WRITERS[container](path, layout)
        ) as writer:
            writer.finish()
        return
    book = new_workbook(path, in_memory=True)
    sheet = new_text_sheet(book, table.root)
    sheet.freeze_panes(_HEADER_ROWS, 0)
    text, optional, required = (book.add_format(style) for style in (TEXT, HEADER, _REQUIRED))
    for index, (field, column) in enumerate(zip(table.layout(), layout.columns, strict=True)):
        advice = _advice(table, field, lang)
        sheet.set_column(index, index, max(display_width(column), 2 * len(field.label.zh) + 2), text)
        sheet.write_string(0, index, field.code, required if field.required else optional)
        sheet.write_string(1, index, field.label.zh, required if field.required else optional)
        sheet.write_comment(
            0, index, f"{both_names(field.label, lang)}\n{advice}", {"author": "mulu", "width": 300, "height": 150}
        )
        prompt = {"input_title": field.label.zh[:32], "input_message": shortened(advice, _LONGEST_MESSAGE)}
        sheet.data_validation(_HEADER_ROWS, index, XlsxWriter.row_limit, index, _entry_check(field, lang) | prompt)
    save_workbook(book)


def _advice(table: Table, field: Field, lang: Language) -> str:
    prose = not has_form(field.type)
    lines = (
        obligation(field),
        allowed_values(field),
        field.type.listing.get("separator")
        and say("separated-by", name=separator_name(field.type.listing["separator"])),
        field.length and not field.type.words and say("at-most", limit=field.length),
        prose and field.width <= WIDEST and say("at-most-bytes", limit=field.width),
        field.if_absent and say("blank-is-open"),
        field.examples and say("for-example", example=field.examples[0]),
        table.profile.cite(field.clause),
    )
    return "\n".join(filter(None, (line.render(lang) for line in lines if isinstance(line, Text | Phrase))))


def _entry_check(field: Field, lang: Language) -> dict[str, Any]:
    usual = [word for step in field.type.repairs for word in step.get("words", "").split()]
    words = list(field.type.words) or usual
    if words and len(",".join(words)) <= _LONGEST_MESSAGE and not any(set(word) & set(',"') for word in words):
        message = shortened(say("choose-from", words=words).render(lang), _LONGEST_MESSAGE)
        return {
            "validate": "list",
            "source": words,
            "error_message": message,
            "error_type": "stop" if field.type.words else "warning",
        }
    if field.length:
        return {
            "validate": "length",
            "criteria": "<=",
            "value": field.length,
            "error_message": say("at-most", limit=field.length).render(lang),
        }
    return {"validate": "any"}
