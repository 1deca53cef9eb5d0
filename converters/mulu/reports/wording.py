"""Puts a finding into words: where, what was found, what is wanted and by which clause, and what to do."""

import re
from pathlib import PurePath

from mulu.findings import OWN_RULE, FileReport, Finding, Remark
from mulu.messages import Language, Phrase, say
from mulu.schema.model import Table

_SHOWN = 60
# Control characters, and those that reorder or break a line.
_UNPRINTABLE = re.compile("[\0-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]")


def printable(text: str) -> str:
    return _UNPRINTABLE.sub(lambda match: ascii(match[0])[1:-1], text)


def shortened(text: str, length: int = _SHOWN) -> str:
    return text if len(text) <= length else f"{text[: length - 1]}…"


def shown(value: str) -> Phrase:
    """A value within a message: in quotes, or a word for none."""
    return say("a-value", value=shortened(value)) if value.strip() else say("no-value")


def word(finding: Remark, table: Table | None, lang: Language) -> str:
    chinese = lang == "zh"
    name = finding.field or ""
    if table and name in table.by_code and (label := table.by_code[name].label.zh) != name:
        name = f"{label}（{name}）" if chinese else f"{label} ({name})"
    value = shortened(finding.value or "")
    quoted = value and (f"“{value}”" if chinese else f'"{value}"')
    subject = ("：" if chinese else ": ").join(filter(None, (name, quoted)))
    text = ("" if chinese else " ").join(filter(None, (subject, finding.reason.render(lang))))
    if not subject and not chinese:
        text = text[:1].upper() + text[1:]
    if table and finding.clause != OWN_RULE:
        clause = table.profile.cite(finding.clause).render(lang)
        text += f"（{clause}）" if chinese else f" ({clause})"
    sentences = [text if text.endswith(("?", "？", "。", ".")) else text + ("。" if chinese else ".")]
    if finding.fix is not None and not finding.rule.startswith("repair."):
        sentences.append(
            say("write-instead" if finding.fix else "leave-empty", fix=shortened(finding.fix)).render(lang)
        )
    if finding.hint:
        sentences.append(say("use-flag", flag=shortened(finding.hint, 2 * _SHOWN)).render(lang))
    return printable(("" if chinese else " ").join(sentences))


def file_name(file: FileReport, sheets_apart: bool = True) -> str:
    return printable(f"{file.path} [{file.sheet}]" if file.sheet and sheets_apart else file.path)


def is_text_file(path: str) -> bool:
    """By its name, which is all there is to go by once it has proved unreadable. Standard input has none."""
    return PurePath(path).suffix.lower() in (".xml", ".csv", ".tsv", ".txt", "")


def has_lines(file: FileReport) -> bool:
    """Whether a finding's row is a line of the file, which an editor can show."""
    return file.container in ("xml", "csv") if file.container else is_text_file(file.path)


def located(file: FileReport, finding: Finding, lang: Language, name: str | None = None) -> str:
    """The message with its place before it."""
    is_placed = finding.row and finding.rule != "file.unreadable"  # whose message names the line itself
    row = say("line" if file.container == "xml" else "row", row=finding.row).render(lang) if is_placed else ""
    place = " ".join(filter(None, (file_name(file) if name is None else name, row)))
    joint = "，" if lang == "zh" else ", " if finding.field or finding.value else ": "
    return f"{place}{joint}{finding.message}" if place else finding.message
