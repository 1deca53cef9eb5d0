"""Checks for damaged text: what a wrong encoding, a spreadsheet or a paper habit has done to a value."""

import re
from collections.abc import Iterator
from functools import cache

from mulu.checks.fields import spread
from mulu.findings import Remark, found
from mulu.formats.text.encodings import GB
from mulu.formats.xml.stream import NOT_XML
from mulu.schema.core import vocabulary
from mulu.schema.model import Table
from mulu.schema.references import Columns, Distinct, distinct_values
from mulu.values.traditional import simplified

_ERROR = re.compile(r"#(N/A|(NULL|DIV/0|VALUE|REF|NUM|SPILL|CALC|FIELD|BLOCKED|UNKNOWN)!|NAME\?|GETTING_DATA|#{3,})")
_ROUNDED = re.compile(r"-?[0-9](\.[0-9]+)?[Ee]\+(1[1-9]|[2-9][0-9])")
# Chinese in UTF-8, read as GBK, starts with one of these.
_MISREAD = "".join(bytes([lead, trail]).decode(GB) for lead in range(0xE4, 0xEA) for trail in range(0x80, 0xC0))
_PRIVATE = re.compile("[\ue000-\uf8ff\U000f0000-\U0010ffff]")
# A character that the encoding lacks is saved as ?. A true question has a word that asks.
_LOST = re.compile(r"[\u3400-\u9fff]\?|\?[\u3400-\u9fff]|^\?\?+$")
_ASKS = re.compile("[吗嗎呢么麼何哪谁誰否怎啥]|多少|是不是")
_SUSPECT = re.compile(f"[{NOT_XML.pattern[1:-1]}{_PRIVATE.pattern[1:-1]}\ufffd#+?{_MISREAD}]")


def check_text(columns: Columns, distinct: Distinct | None = None) -> list[Remark]:
    findings: list[Remark] = []
    for code, values in (distinct or distinct_values(columns)).items():
        if _SUSPECT.search("".join(values)):
            faults = {value: own for value in filter(_SUSPECT.search, values) if (own := list(_faults(value)))}
            findings += spread(code, columns[code], faults)
        findings += spread(code, columns[code], {each: [found("cell.ditto")] for each in values & vocabulary().dittos})
    return findings


def _faults(value: str) -> Iterator[Remark]:
    if illegal := NOT_XML.search(value):
        yield found("cell.character", code_point=f"U+{ord(illegal[0]):04X}")
    if meant := _as_utf8(value):
        yield found("cell.mojibake", meant=meant)
    elif "\ufffd" in value:
        yield found("cell.undecodable")
    elif private := _PRIVATE.search(value):
        yield found("cell.private-use", code_point=f"U+{ord(private[0]):04X}")
    if _LOST.search(value) and not _ASKS.search(value):
        yield found("cell.question-mark")
    if _ERROR.fullmatch(value):
        yield found("cell.error")
    if _ROUNDED.fullmatch(value):
        yield found("cell.precision")


def _as_utf8(value: str) -> str | None:
    meant = value.replace("\ufffd", "").replace("€", "\x80").encode(GB, "ignore").replace(b"\x81\x30\x81\x30", b"\x80")
    text = meant.decode("utf-8", "replace")
    chinese = len(re.findall("[\u4e00-\u9fff]", text))
    return (
        text
        if chinese >= 2 and text.count("\ufffd") <= value.count("\ufffd") and 4 * text.count("\ufffd") < chinese
        else None
    )


@cache
def _is_traditional(character: str) -> bool:
    """GB 2312 holds only standard characters, though some of them are also the old form of another."""
    rare = character >= "\u3400" and not character.encode("gb2312", "ignore") and not NOT_XML.match(character)
    return rare and simplified(character) != character


def check_simplified(table: Table, columns: Columns, distinct: Distinct) -> list[Remark]:
    declared = table.checks.get("text.simplified")
    if declared is None:
        return []
    findings: list[Remark] = []
    for code, values in distinct.items():
        if old := set(filter(_is_traditional, set("".join(values)))) - set(declared.get("except", "")):
            faults = {
                value: [found("text.simplified", clause=declared["clause"], characters=sorted(own))]
                for value in values
                if (own := old.intersection(value))
            }
            findings += spread(code, columns[code], faults)
    return findings
