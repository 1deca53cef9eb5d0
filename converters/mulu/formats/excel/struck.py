"""Text that is struck out is no part of a cell's value. A struck 8 beside a 4 is 4, and not 84.

Where a cell has several fonts, its text carries a mark at each change, until `without_struck` takes them off.
"""

import re

from mulu.findings import found
from mulu.formats.excel.shown import Shown

# Unicode sets these aside for a program's own use.
_STRUCK, _LIVE = "\ufdd1", "\ufdd2"
_RUN = re.compile(f"([{_STRUCK}{_LIVE}])([^{_STRUCK}{_LIVE}]*)")


def mark(struck: bool) -> str:
    """Stands before a run of text that has a font of its own."""
    return _STRUCK if struck else _LIVE


def has_marks(text: str) -> bool:
    return _STRUCK in text or _LIVE in text


def without_struck(cell: Shown, struck: bool = False) -> Shown:
    """The live text, with a fault that quotes the rest. `struck` is true if the cell's own font is."""
    if not (struck or has_marks(cell.text)):
        return cell
    runs = _RUN.findall(mark(struck) + cell.text)
    live, gone = ("".join(text for own, text in runs if own == wanted) for wanted in (_LIVE, _STRUCK))
    if not gone.strip():
        return Shown("".join(text for _, text in runs), cell.fault)
    return Shown(live.strip(), found("cell.struck", value=gone.strip()))
