"""Looks into uploads before they join a job: which sheets they have, and whether they are one of mulu's own files."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any, NamedTuple

from mulu.api import keywords
from mulu.api.runs import running
from mulu.conversion.corrections import holds_rejects
from mulu.errors import MuluError
from mulu.messages import LANGUAGES, say
from mulu.planning.sources import sheets_of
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


def look_into(names: Sequence[str], folder: Path, **options: Any) -> list[Arrival]:
    listings = {say("findings").render(lang) for lang in LANGUAGES}
    arrivals = []
    with running(keywords.Planning, options, None, ()) as run:
        for name in names:
            try:
                found = sheets_of(run, folder / name, Settings())
                is_marked = len(found) > 1 and found[-1].name in listings
                is_rejects = not is_marked and holds_rejects(run, folder / name)
            except MuluError as error:
                arrivals.append(Arrival(name, error=error))
                continue
            sheets = [Sheet(each.name, tuple(column.header for column in each.columns)) for each in found]
            arrivals.append(Arrival(name, sheets[:-1] if is_marked else sheets, is_rejects, is_marked))
    return arrivals
