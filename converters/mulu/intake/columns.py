"""Matches column headers to fields, and recognises a table by its columns."""

import re
import unicodedata
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cache, lru_cache

from mulu import hints
from mulu.errors import refusal, suggestion
from mulu.schema.core import vocabulary
from mulu.schema.model import Table
from mulu.values.exports import plain_value
from mulu.values.traditional import simplified

NO_MARK, LEFT_OUT = UNUSED = "", "-"
"""What --column says of a column that is no field. One that is only left out may still close a record."""
REASON_COLUMN = "MULU_NOTE"
"""Where a rejects file says why. It is not data, so the file can be converted again as it is."""
_EXACT, _SYNONYM = 2, 1
_LONGEST_NAME = 10
_DBF_NAME_BYTES = 10
_HINT = re.compile(r"[(\[【〔<][^()\[\]【】〔〕<>]*[)\]】〕>]")
_DECORATION = re.compile(r"[\s*★※:()\[\]【】〔〕<>\u200b\ufeff]")


@lru_cache(maxsize=4096)
def plain(header: str) -> str:
    return _DECORATION.sub("", unicodedata.normalize("NFKC", plain_value(header))).upper()


@lru_cache(maxsize=4096)
def readings(header: str) -> tuple[str, ...]:
    """The names that a header may stand for, the most literal first."""
    if len(header) > 80:
        return ()
    text = re.sub(
        r",[CNLDMF](,[0-9]+)*$", "", unicodedata.normalize("NFKC", plain_value(header))
    )  # as LibreOffice shows a DBF
    whole = plain(text)
    both = re.fullmatch(r"([A-Z]{2,})[/_|-]?([^\0-\x7f]+)|([^\0-\x7f]+)[/_|-]?([A-Z]{2,})", whole)
    halves = sorted(filter(None, both.groups()), key=lambda half: not half.isascii()) if both else []
    unhinted = plain(_HINT.sub("", text))
    names = (whole, whole.replace("/", ""), *halves, unhinted, plain(text.strip().partition("\n")[0]))
    if whole.isascii():  # a database's t.doc_no, or F_DOC_NO
        names += tuple(re.sub("[_-]", "", re.sub(prefix, "", whole)) for prefix in (r"^\w+\.(?=.)", "^[A-Z]_"))
    if len(unhinted) <= _LONGEST_NAME and _may_be_traditional(unhinted):
        names += tuple(map(simplified, names))
    return tuple(filter(None, names))


def _may_be_traditional(text: str) -> bool:
    """GB 2312 has the simplified characters, and next to no others."""
    chinese = re.sub("[^一-鿿]", "", text)
    return len(chinese.encode("gb2312", "ignore")) < 2 * len(chinese)


@cache
def _names(table: Table) -> dict[str, tuple[str, int]]:
    names: dict[str, tuple[str, int]] = {}
    for each in reversed(table.fields):
        names |= {
            plain(header): (each.code, _SYNONYM)
            for header in (*each.headers, *([] if each.if_absent else [each.label.en]))
        }
    for each in reversed(table.fields):
        names |= {plain(name): (each.code, _EXACT) for name in (each.code, each.label.zh)}
    return names


def _field_for(table: Table, header: str) -> tuple[str, int] | None:
    names = _names(table)
    return next((names[reading] for reading in readings(header) if reading in names), None)


def is_serial(header: str) -> bool:
    return any(reading.rstrip(".") in vocabulary().serials for reading in readings(header))


@lru_cache(maxsize=8)
def _meanings(tables: tuple[Table, ...]) -> dict[str, str]:
    concepts = (vocabulary().concepts | vocabulary().columns).values()
    meanings = {plain(each.name): concept.name for concept in concepts for each in concept.headings}
    for table in tables:
        meanings |= {name: table.by_code[code].concept or code for name, (code, _) in _names(table).items()}
    return meanings


class Lexicon:
    """Every header that names a concept or a field of some table, or that the user has assigned to one."""

    def __init__(self, tables: Iterable[Table], assigned: Mapping[str, str]) -> None:
        self._meanings = _meanings(tuple(tables))
        self._assigned = set(map(plain, assigned))

    def __contains__(self, header: str) -> bool:
        return any(reading in self._meanings or reading in self._assigned for reading in readings(header))

    def completions(self, header: str, values: Iterable[str]) -> list[str]:
        """What a header was before a DBF cut it to ten bytes, in GBK or in UTF-8, if that can only mean one thing.

        组织机 may be 组织机构 or 组织机构代码. It is the former if the column's first `values` are words.
        """
        cut = header.strip().rstrip("?\ufffd")
        sizes = (len(cut.encode(encoding, "replace")) for encoding in ("gb18030", "utf-8"))
        if cut.isascii() or header in self or not any(_DBF_NAME_BYTES - 1 <= size <= _DBF_NAME_BYTES for size in sizes):
            return []
        whole = [name for name in self._meanings if name.startswith(readings(cut))]
        # What a standard calls a field comes before what archives do.
        for names in (whole, [name for name in whole if self._meanings[name] not in vocabulary().columns]):
            if len({self._meanings[name] for name in names}) == 1:
                return names
        shortest, filled = (
            min(whole, key=len, default=""),
            [value for value in values if value.strip()] if whole else [],
        )
        are_words = filled and not any(value.isascii() and re.search("[0-9]", value) for value in filled)
        return [shortest] if are_words and all(name.startswith(shortest) for name in whole) else []


@dataclass(frozen=True)
class Match:
    """For each column, the field that it holds, if any."""

    table: Table
    codes: tuple[str | None, ...]
    exact: int

    @property
    def present(self) -> frozenset[str]:
        return frozenset(filter(None, self.codes))

    @property
    def merit(self) -> tuple[int, bool, int]:
        return len(self.present), not self.table.missing_columns(self.present), self.exact

    @property
    def is_plausible(self) -> bool:
        wanted = [each for each in self.table.fields if each.required]
        return len(self.present) >= 2 and 3 * sum(each.code in self.present for each in wanted) >= len(wanted)


def assignment(assigned: Mapping[str, str], position: int, names: Sequence[str]) -> str | None:
    wanted = {f"#{position + 1}", *map(plain, names)}
    return next((code.strip() for header, code in assigned.items() if plain(header) in wanted), None)


def match(table: Table, headers: Sequence[Sequence[str]], assigned: Mapping[str, str]) -> Match:
    """A column may have several headers, from several header rows. An assigned column displaces any other."""
    by_upper = {code.upper(): code for code in table.by_code}
    stated = [assignment(assigned, position, names) for position, names in enumerate(headers)]
    taken = {by_upper.get(code.upper()) for code in stated if code}
    codes: list[str | None] = []
    exact = 0
    for names, code in zip(headers, stated, strict=True):
        if code is not None:
            codes.append(by_upper.get(code.upper()))
            exact += code.upper() in by_upper
            continue
        options = [(name.isascii(), field) for name in names if (field := _field_for(table, name))]
        best = max(options, key=lambda option: (option[1][1], option[0]))[1] if options else None
        codes.append(best[0] if best and best[0] not in taken else None)
        exact += bool(best and best[1] == _EXACT)
    return Match(table, tuple(codes), exact)


def check_assignments(
    found: Match, headers: Sequence[Sequence[str]], assigned: Mapping[str, str], extra: Collection[int] = ()
) -> None:
    """`extra` are the columns that are read as concepts."""
    for position, names in enumerate(headers):
        code = assignment(assigned, position, names)
        if code not in (None, *UNUSED) and found.codes[position] is None and position not in extra:
            advice = suggestion(str(code), found.table.by_code)
            raise refusal("unknown-field", name=code, table=found.table.name, advice=advice)


def check_unambiguous(found: Match, names: Sequence[str]) -> None:
    for code in sorted(found.present):
        places = [position for position, each in enumerate(found.codes) if each == code]
        if len(places) > 1:
            headers = [names[position].strip() for position in places]
            flags = [
                header if headers.count(header) == 1 else f"#{position + 1}"
                for position, header in zip(places, headers, strict=True)
            ]
            raise refusal(
                "two-columns", code=code, headers=headers, flags=[hints.column_flag(flag, code) for flag in flags]
            )


def candidates(tables: Iterable[Table], headers: Sequence[Sequence[str]], assigned: Mapping[str, str]) -> list[Match]:
    """The tables that explain the columns best. More than one is a tie."""
    return list(_candidates(tuple(tables), tuple(map(tuple, headers)), tuple(assigned.items())))


@lru_cache(maxsize=64)
def _candidates(
    tables: tuple[Table, ...], headers: tuple[tuple[str, ...], ...], assigned: tuple[tuple[str, str], ...]
) -> list[Match]:
    """The files of one submission mostly share their header."""
    matches = [found for table in tables if (found := match(table, headers, dict(assigned))).is_plausible]
    best = max((found.merit for found in matches), default=None)
    return [found for found in matches if found.merit == best]
