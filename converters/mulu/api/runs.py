"""From a function's arguments to a run."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from mulu.api.keywords import Paths
from mulu.errors import in_language, is_lock_file, refusal
from mulu.options import as_paths
from mulu.running.run import Run, start
from mulu.settings import BLANK_TO_FILL, from_keywords


def inputs(paths: Paths) -> tuple[Path, ...]:
    """A wildcard also matches the lock file of a workbook that is open."""
    given = tuple(dict.fromkeys(as_paths(paths)))
    return tuple(path for path in given if not is_lock_file(path)) or given


@contextmanager
def running(
    keywords: type, options: Mapping[str, Any], table: str | None, read: tuple[Path, ...], *, blanks: bool = False
) -> Iterator[Run]:
    """Whatever the run stages appears when it ends well. With `blanks`, settings may have values yet to be filled."""
    with in_language(options.get("lang")):
        settings, how = from_keywords({**options, "table": table}, {*keywords.__annotations__, "table"})
        if blanks:
            settings = settings.without_blanks()
        elif unfilled := settings.blanks():
            raise refusal("blank-not-filled", name=unfilled, blank=BLANK_TO_FILL)
        with start(settings, how, read) as run:
            yield run
            run.staging.commit()
