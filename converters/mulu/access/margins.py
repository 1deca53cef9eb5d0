"""Judges the text that no record holds (headings, footers, covers), and finds the records that it speaks for."""

import re
from collections.abc import Collection, Iterable, Iterator, Sequence
from typing import NamedTuple

from mulu.access import texts
from mulu.intake.batch import Batch, Caution
from mulu.intake.columns import is_serial
from mulu.intake.skipped import Skipped
from mulu.intake.source import Source
from mulu.schema import marks
from mulu.schema.model import Table
from mulu.schema.references import references, values_of

_BRACKETS = re.compile(r"[()（）【】\[\]]")
_SENTENCE = re.compile(r"[^。；;\n]+")
_DIGITS = "零一二三四五六七八九"
_NUMBER = f"(?:[0-9]{{1,7}}|[{_DIGITS}十百]{{1,5}})"
_CODE = re.compile(r"[A-Z0-9]+(?:[-·.][A-Z0-9]+){2,}")
_MOST_NAMED = 10_000

Name = tuple[str, int | str]
"""How a text names a record: ("item", 2), ("volume", 15), ("row", 7) or ("code", its 档号)."""


class Margin(NamedTuple):
    """A text outside the records that speaks against those in `rows`, or against all if that is None."""

    caution: Caution
    rows: Collection[int] | None
    in_cells: bool
    """Whether a copy of the sheet's cells would hold it, as it does not a comment or a page's header."""


def margins_of(source: Source, cleared: Collection[str]) -> tuple[Margin, ...]:
    """A text speaks for the records that it names. If it names none, or one that is not there, it speaks for all."""
    skipped = [each for each in source.skipped() if each.where not in ("hints", "struck")]
    skipped = [
        each for each in skipped if each.where != "remark" or texts.pattern("whole").search(texts.spelled(each.text))
    ]
    code_lists = {each.sheet for each in skipped if each.where == "cover" and _lists_codes(each.sheet, skipped)}
    found: list[tuple[Skipped, Caution, set[Name]]] = []
    for each in skipped:
        if each.where == "cover" and each.sheet in code_lists and not _names_in(each.text):
            continue
        caution = _of_listed_row(each) if each.where == "list" else caution_in(each.cells)
        if caution and not (caution.doubt and marks.regular(caution.value) in cleared):
            found.append((each, caution, _named_by(each)))
    rows = _rows_named(source, {name for _, _, names in found for name in names})
    margins = list(_of_file_name(source, cleared))
    for each, caution, names in found:
        in_cells = each.where in ("above", "heading", "footer")
        if each.where == "list" or (names and all(name in rows for name in names)):
            margins.append(Margin(caution, frozenset(row for name in names for row in rows.get(name, ())), in_cells))
        else:
            margins.append(Margin(caution, _rows_around(each), in_cells))
    return tuple(dict.fromkeys(margins))


def _of_file_name(source: Source, cleared: Collection[str]) -> Iterator[Margin]:
    """Only a name that says so outright, as 不开放档案目录.xlsx does. It may be out of date, so it can be cleared."""
    name = source.path.stem
    if not name.isascii() and is_mark_on_its_own(name) and marks.regular(name) not in cleared:
        yield Margin(Caution("margin", "", name, doubt=True), None, in_cells=False)


def is_mark_on_its_own(text: str) -> bool:
    """Whether a line is a mark, as `机密★20年`, `不开放档案目录` and `是否涉密：是` are."""
    return marks.is_closing(text) or any(map(marks.closes_many, (text, *_BRACKETS.split(text))))


def caution_in(cells: Sequence[str]) -> Caution | None:
    text = " ".join(dict.fromkeys(filter(None, map(str.strip, cells))))
    said = [each for each in _statements(cells) if not _is_instruction(each)]
    if any(map(is_mark_on_its_own, said)):
        return Caution("margin", "", text)
    return Caution("margin", "", text, doubt=True) if any(map(texts.is_doubtful, said)) else None


def _of_listed_row(row: Skipped) -> Caution | None:
    """A row of another table. The name of its sheet, such as 不开放清单, speaks for it too."""
    return (caution_in(row.cells) or caution_in([row.sheet or ""])) if _CODE.search(texts.spelled(row.text)) else None


def _statements(cells: Sequence[str]) -> Iterator[str]:
    """The sentences of a row. A label is joined to its answer in the next cell: `密级`, `机密` give `密级：机密`."""
    filled = list(dict.fromkeys(filter(None, map(str.strip, cells))))
    while filled:
        cell = filled.pop(0)
        if texts.is_label(cell):
            has_answer = filled and not texts.is_label(filled[0]) and not re.search("[:：]", filled[0])
            yield f"{marks.squeezed(cell).rstrip(':')}：{filled.pop(0) if has_answer else ''}"
        else:
            yield from _SENTENCE.findall(cell)


def _is_instruction(sentence: str) -> bool:
    return bool(texts.pattern("instructions").search(texts.spelled(sentence))) and not _names_in(sentence)


def _lists_codes(sheet: str | None, skipped: Iterable[Skipped]) -> bool:
    """Whether a sheet lists the words to choose from, which shows in its having several secret levels as cells."""
    cells = {marks.regular(cell) for each in skipped if each.sheet == sheet for cell in each.cells}
    levels = {level for cell in cells if len(cell) < 4 and (level := marks.level_of(cell)) and level.secret}
    return len(levels) > 1


def _named_by(skipped: Skipped) -> set[Name]:
    """Empty unless every doubtful sentence names its records, and none speaks for others too."""
    if skipped.where == "list":
        return {name for name in _names_in(" ; ".join(skipped.cells)) if name[0] == "code"}
    names: set[Name] = set()
    for sentence in _SENTENCE.findall(" , ".join(skipped.cells)):
        if texts.weight_of(sentence) != "harmless" or is_mark_on_its_own(sentence):
            own = _names_in(sentence)
            if not own or texts.pattern("others").search(texts.spelled(sentence)):
                return set()
            names |= own
    return names


def _names_in(text: str) -> set[Name]:
    """`第2、5至7件` names items 2, 5, 6 and 7."""
    words, plain = texts.stated("numbered"), texts.spelled(text)
    names: set[Name] = {("code", code) for code in _CODE.findall(plain) if re.search("[A-Z]|-.*-.*-", code)}
    between = f" ?(?:{words['range']}|{words['and']}) ?第?"
    listing = rf"({words['before']})[:为 ]?({_NUMBER}(?:{words['after']}?{between}{_NUMBER})*)({words['after']})?"
    for before, numbers, after in re.findall(listing, _CODE.sub(",", plain), re.ASCII):
        if before == words["ordinal"] and not after:
            continue  # 第3页 and 第二批 name no record
        kind = next((kind for kind in ("volume", "row") if words[kind] in before + after), "item")
        for part in re.split(words["and"], numbers):
            ends = [_value(each) for each in re.findall(_NUMBER, part)]
            names.update((kind, number) for number in range(min(ends), min(max(ends), min(ends) + _MOST_NAMED) + 1))
    return names


def _value(number: str) -> int:
    """`二十三` is 23."""
    if number.isascii():
        return int(number)
    total = digit = 0
    for character in number:
        if character in _DIGITS:
            digit = _DIGITS.index(character)
        else:
            total, digit = total + (digit or 1) * (10 if character == "十" else 100), 0
    return total + digit


def _rows_named(source: Source, wanted: set[Name]) -> dict[Name, list[int]]:
    """Where a number may mean several records, such as item 2 of each volume, it names them all."""
    rows: dict[Name, list[int]] = {}
    for chunk in source.chunks() if wanted else ():
        batch = source.reader.batch(chunk)
        for kind, values in _names_of(source.table, batch):
            for row, value in zip(batch.lines, values, strict=True):
                name = kind, int(value) if kind != "code" and value.isdecimal() and len(value) < 10 else value
                if name in wanted:
                    rows.setdefault(name, []).append(row)
    return rows


def _names_of(table: Table, batch: Batch) -> Iterator[tuple[str, Iterable[str]]]:
    codes = [texts.spelled(code) for code in references(table, batch.columns)]
    last_numbers = [re.sub(".*[^0-9]", "", code) for code in codes]
    yield "code", codes
    yield "row", map(str, batch.lines)
    yield "item", last_numbers
    if "volume" in table.kinds:
        yield "volume", last_numbers
    for concept in ("item", "volume"):
        if values := values_of(table, batch.columns, concept):
            yield concept, map(str.strip, values)
    yield from (("item", map(str.strip, values)) for name, values in batch.unread if is_serial(name))


def _rows_around(skipped: Skipped) -> range | None:
    """A heading speaks for its block, unless it says 以上."""
    plain, words = texts.spelled(skipped.text), texts.stated("around")
    if skipped.where == "heading" and not re.search(words["above"], plain):
        return skipped.governs
    return None
