"""Spreadsheet cells as text: a number or date as its format shows it, where that loses nothing."""

import datetime
import math
import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import lru_cache

from mulu import limits
from mulu.errors import refusal
from mulu.formats.sheet import Block, Chunk

_DATE, _MONTH, _TIME = "yyyy-mm-dd", "yyyy-mm", "h:mm:ss"
# Formats that a workbook names by number alone. 27 to 36 and 50 to 58 are those of Chinese Excel.
BUILT_IN_FORMATS = (
    {2: "0.00"}
    | dict.fromkeys((14, 15, 16, 22, 28, 29, 30, 31, 51, 53, 54, 58), _DATE)
    | dict.fromkeys((17, 27, 36, 50, 52, 57), _MONTH)
    | dict.fromkeys((18, 19, 20, 21, 32, 33, 34, 35, 45, 46, 47, 55, 56), _TIME)
)
_EXACT_BELOW = 1e15
_LAST_DAY = 2_958_465
_TOKEN = re.compile(r'"[^"]*"|\\.|[_*].|\[[^\]]*\]|.', re.DOTALL)


@lru_cache(maxsize=1024)
def _read_format(code: str) -> tuple[str, tuple[str, ...]]:
    """A format's kind and, for one that only pads and decorates, its pieces, with "" for each digit."""
    tokens = _TOKEN.findall(code)
    tokens = tokens[: tokens.index(";")] if ";" in tokens else tokens
    letters = "".join(token for token in tokens if len(token) == 1 or re.fullmatch(r"\[[hms]+\]", token)).lower()
    if "general" in letters or "g/" in letters or letters == "@":
        return "general", ()
    if letters in ("yyyymmdd", "yyyymm", "yyyy") and len(tokens) == len(letters):
        return letters, ()
    if "d" in letters or "y" in letters:
        return _DATE if "d" in letters else _MONTH, ()
    if "h" in letters or "s" in letters:
        return _TIME, ()
    if decimals := re.fullmatch(r"0\.(0+)", letters):
        return "decimals", (decimals[1],)
    shown = [token for token in tokens if token[0] not in "_*["]
    if shown.count("0") > 1 and not set(letters) & set("#?.,%e"):
        return "padded", tuple(
            "" if token == "0" else token.strip('"').removeprefix("\\") for token in shown if token != '""'
        )
    return "general", ()


def number_text(number: float, code: str, from_1904: bool) -> str:
    if not math.isfinite(number):
        return "#NUM!"
    if abs(number) >= _EXACT_BELOW:
        return f"{number:.14E}"  # a spreadsheet keeps 15 digits; more would be invented
    kind, pieces = _read_format(code)
    if kind == _TIME and 0 <= number < 1000:
        minutes, seconds = divmod(round(number * 86400), 60)
        return f"{minutes // 60:02}:{minutes % 60:02}:{seconds:02}"
    if kind.startswith("yyyy") and 1 <= number < _LAST_DAY - 1462:
        # Excel believes in 29 February 1900, so earlier days count from a day later.
        epoch = datetime.datetime(1904, 1, 1) if from_1904 else datetime.datetime(1899, 12, 30 + (number < 61))
        return moment_text(epoch + datetime.timedelta(seconds=round(number * 86400)), code)
    if not number.is_integer():
        fixed = f"{number:.{len(pieces[0])}f}" if kind == "decimals" else "nan"
        return fixed if float(fixed) == number else f"{number:.15g}"
    if kind == "padded" and number >= 0:
        places = pieces.count("")
        digits = f"{int(number):0{places}}"
        fill = iter([digits[: len(digits) - places + 1], *digits[len(digits) - places + 1 :]])
        return "".join(piece or next(fill) for piece in pieces)
    return str(int(number))


def moment_text(moment: datetime.datetime, code: str) -> str:
    kind = _read_format(code)[0]
    whole = moment.isoformat(" ", "seconds").removesuffix(" 00:00:00")
    if len(whole) > len(_DATE):
        return whole
    if kind == _MONTH and moment.day == 1:
        return whole[:7]
    if kind == "yyyymmdd" or (kind == "yyyymm" and moment.day == 1) or (kind == "yyyy" and whole.endswith("01-01")):
        return whole.replace("-", "")[: len(kind)]
    return whole


def place(cells: list[str], column: int, text: str, row: int) -> None:
    """Put a cell's text in a row that grows only as far as it has text."""
    if text and not text.isspace():
        if column >= limits.COLUMNS:
            raise refusal("too-many-columns", row=row, limit=limits.COLUMNS)
        cells += [""] * (column + 1 - len(cells))
        cells[column] = text


@dataclass(frozen=True, order=True)
class Merge:
    """A cell that spans rows."""

    first: int
    last: int
    column: int


def filled_down(chunks: Iterable[Chunk], merges: Iterable[Merge]) -> Iterator[Chunk]:
    """Gives every row under a merged cell that cell's text. Chunks past the last merge stay undecoded."""
    waiting = sorted(merges, reverse=True)
    active: dict[int, tuple[int, str]] = {}
    for chunk in chunks:
        if not waiting and not active:
            yield chunk
            continue
        block = chunk.read()
        rows = []
        for line, row in zip(block.lines, block.rows, strict=True):
            cells = list(row)
            while waiting and waiting[-1].first <= line:
                merge = waiting.pop()
                if merge.first == line and merge.column < len(cells):
                    active[merge.column] = merge.last, cells[merge.column]
            active = {column: span for column, span in active.items() if span[0] >= line}
            for column, (_, text) in active.items():
                if column >= len(cells) or not cells[column]:
                    place(cells, column, text, line)
            rows.append(cells)
        yield Block(list(rows), block.lines, block.faults)
