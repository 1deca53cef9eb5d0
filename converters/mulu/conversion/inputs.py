"""Opens what a conversion reads, each with the choices that hold for it, and finds the one table that they go to."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

from mulu.errors import MuluError, about, refusal
from mulu.formats.writers import container_of
from mulu.intake.opening import open_sources
from mulu.intake.source import Request, Source
from mulu.messages import say
from mulu.restore.ledger import Ledger
from mulu.running.run import Run
from mulu.schema.common import is_common
from mulu.schema.core import CORE
from mulu.schema.model import Table
from mulu.schema.registry import core_table
from mulu.settings import Settings


@dataclass(frozen=True)
class Input:
    """One catalogue, and all the choices that hold for it.

    `standing` repeats those that were made for a whole job. Where one of them does not fit this catalogue, as a
    value for a field that its target lacks, it is passed over.
    """

    source: Source
    settings: Settings
    standing: Settings = field(default_factory=Settings)


def named_tables(run: Run) -> tuple[Table, ...] | None:
    """Those that --to can mean."""
    to, registry = run.settings.to, run.registry
    if to is None or to == CORE:
        return None if to is None else ()
    if to not in registry.profiles:
        return (registry.counterpart(to, registry.tables[to].kinds if to in registry.tables else (), to),)
    return tuple(registry.of_profile(to))


def request_for(run: Run, restoring: Ledger | None = None, several: bool = False) -> Request:
    if restoring:
        return replace(run.request, table=run.settings.table or restoring.target.name, converting=True)
    shared = run.request.columns_are_shared or several or run.settings.all_sheets
    return replace(run.request, targets=named_tables(run), columns_are_shared=shared, converting=True)


def open_sheets(run: Run, path: Path, settings: Settings, standing: Settings | None = None) -> list[Input]:
    """Each catalogue in a file of a job: the sheet that `settings` names, or else every sheet that holds one."""
    request = request_for(replace(run, settings=settings), several=True)
    return [Input(source, settings, standing or Settings()) for source in open_sources(path, request)]


def open_inputs(run: Run, paths: Sequence[Path], restoring: Ledger | None = None) -> list[Source]:
    """The catalogues of files that all have the run's own settings."""
    if not paths:
        raise refusal("no-input")
    if run.settings.all_sheets and run.settings.sheet:
        raise refusal("sheet-or-all")
    request, sources = request_for(run, restoring, len(paths) > 1), []
    for path in paths:
        sheets = open_sources(path, request)
        if len(sheets) > 1 and not run.settings.all_sheets:
            raise MuluError(say("which-sheet", names=[source.sheet for source in sheets]), path)
        sources += sheets
    return sources


def as_inputs(run: Run, sources: Sequence[Source | Input]) -> list[Input]:
    """A bare source has the run's own settings."""
    return [each if isinstance(each, Input) else Input(each, run.settings) for each in sources]


def target_of(run: Run, inputs: Sequence[Source | Input], output: Path | None, restoring: Ledger | None) -> Table:
    """The table that the inputs all become. If they do not agree, that is refused."""
    container = container_of(output) if output else "xml"
    targets = [(each.source.name, _target(run, each, container, restoring)) for each in as_inputs(run, inputs)]
    first = {table: name for name, table in reversed(targets)}
    if len(first) > 1:
        raise refusal("mixed-targets", inputs=[f"{name} → {table.name}" for table, name in reversed(first.items())])
    return targets[0][1]


def _target(run: Run, given: Input, container: str, restoring: Ledger | None) -> Table:
    source, table, to = given.source, given.source.table, given.settings.to
    if restoring:
        if table != restoring.target or to not in (None, restoring.source.name, restoring.source.profile.name):
            raise refusal("other-ledger", source=restoring.source.name, target=restoring.target.name)
        return restoring.source
    if to == CORE:
        return core_table(table.kinds)
    if to is None and is_common(table):
        raise MuluError(say("own-needs-target"), source.path)
    if to is None and (not table.is_core or container == "xml"):
        return table
    home = run.registry.tables.get(source.origin or table.name)
    if home and to in (None, home.name, home.profile.name):
        return home
    if to is None:
        raise refusal("core-needs-target")
    with about(source.path):
        return run.registry.counterpart(source.origin or table.name, table.kinds, to)
