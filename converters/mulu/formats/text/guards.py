"""What people and programs put around a CSV value, so that Excel keeps it as text."""

import re

from mulu.findings import Remark, found

# Excel would run these as formulas. An apostrophe keeps them text, and reading takes one apostrophe off again.
_FORMULA = r"'*[ \t\r\n]*[=+\-@]|'*[\t\r]"
_CODE = r"(?=[^0-9]*[0-9])[0-9A-Za-z][0-9A-Za-z.·/:()_-]*"
_NEEDS_APOSTROPHE = re.compile(rf"{_FORMULA}|'++{_CODE}\t*\Z")
_GUARDED_CODE = re.compile(rf"['\t]?({_CODE})\t*")
_TEXT_FORMULA = re.compile(r'="((?:[^"]|"")*)"')
_INVISIBLE = "\x1f"
_FEWEST_ALIKE = 3


def guarded(value: str) -> str:
    """The value as mulu writes it."""
    return f"'{value}" if _NEEDS_APOSTROPHE.match(value) or (value[-1] == "\t" and _is_code(value)) else value


def without_formula(value: str) -> str:
    """A spreadsheet shows ="007" as 007."""
    formula = value.startswith("=") and _TEXT_FORMULA.fullmatch(value)
    return formula[1].replace('""', '"') if formula else value


def _is_code(value: str) -> bool:
    return _GUARDED_CODE.fullmatch(value) is not None


class Guards:
    """Takes the guards off the rows of one file. A guard that could be part of the value is noted, once a column."""

    def __init__(self, delimiter: str) -> None:
        self._tabs_part_cells = delimiter == "\t"
        self._noted: set[int] = set()

    def are_in(self, line: str) -> bool:
        return "'" in line or "=" in line or _INVISIBLE in line or ("\t" in line and not self._tabs_part_cells)

    def take_off(self, cells: list[str]) -> list[tuple[int | None, Remark]]:
        filled = [cell for cell in cells if cell.strip()]
        enough = len(filled) >= _FEWEST_ALIKE
        apostrophes = enough and all(cell[0] == "'" and not _is_own(cell) for cell in filled)
        tabs = enough and all("\t" in (cell[0], cell[-1]) and not _is_own(cell) for cell in filled)
        paired = apostrophes and all(len(cell) > 1 and cell[-1] == "'" for cell in filled)
        notes: list[tuple[int | None, Remark]] = []
        for column, cell in enumerate(cells):
            if _is_own(cell):
                cells[column] = cell[1:]
            elif (text := without_formula(cell)) != cell:
                cells[column] = text
            elif cell:
                bare = cell.strip(_INVISIBLE + "\t" * tabs)
                if apostrophes:
                    bare = bare[1:-1] if paired else bare[1:]
                elif code := _GUARDED_CODE.fullmatch(bare):
                    bare = code[1]
                if bare != cell and bare and column not in self._noted:
                    self._noted.add(column)
                    notes.append((column, found("csv.guard", value=bare)))
                cells[column] = bare
        return notes


def _is_own(cell: str) -> bool:
    return len(cell) > 1 and cell[0] == "'" and guarded(cell[1:]) == cell
