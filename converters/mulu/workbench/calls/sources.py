"""Looks into uploads before they join a job: which sheets they have, and whether they are one of mulu's own files."""

from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any, NamedTuple

from mulu.api import keywords
from mulu.api.runs import running
from mulu.conversion.corrections import holds_rejects
from mulu.errors import MuluError
from mulu.messages import LANGUAGES, say
from mulu.planning.sources import sheets_of
from mulu.running.run import Run
from mulu.settings import Settings


class Sheet(NamedTuple):
    name: str | None
    headers: tuple[str, ...]


class Arrival(NamedTuple):
    """`is_marked` says that it is a marked workbook, whose sheet of findings is not among `sheets`."""

    name: str
    sheets: Sequence[Sheet] = ()
    is_rejects: bool = False
    is_marked: bool = False
    error: MuluError | None = None


def _is_marked(run: Run, path: Path) -> bool:
    """It has a sheet of findings, which is there when it is asked for, and yet is never read."""
    for lang in LANGUAGES if path.suffix.lower() == ".xlsx" else ():
        with suppress(MuluError):
            return not sheets_of(run, path, Settings(sheet=say("findings").render(lang)))
    return False


def look_into(names: Sequence[str], folder: Path, **options: Any) -> list[Arrival]:
    arrivals = []
    with running(keywords.Planning, options, None, ()) as run:
        for name in names:
            try:
                found = sheets_of(run, folder / name, Settings())
                is_marked = _is_marked(run, folder / name)
                is_rejects = not is_marked and holds_rejects(run, folder / name)
            except MuluError as error:
                arrivals.append(Arrival(name, error=error))
                continue
            sheets = [Sheet(each.name, tuple(column.header for column in each.columns)) for each in found]
            arrivals.append(Arrival(name, sheets, is_rejects, is_marked))
    return arrivals
