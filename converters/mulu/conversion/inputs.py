"""Opens what a conversion reads, and finds the one table that it all goes to."""

from collections.abc import Sequence
from dataclasses import replace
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
        return replace(run.request, table=run.settings.table or restoring.target.name)
    shared = run.request.columns_are_shared or several or run.settings.all_sheets
    return replace(run.request, targets=named_tables(run), columns_are_shared=shared)


def open_inputs(run: Run, paths: Sequence[Path], restoring: Ledger | None = None) -> list[Source]:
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


def target_of(run: Run, sources: Sequence[Source], output: Path | None, restoring: Ledger | None) -> Table:
    container = container_of(output) if output else "xml"
    targets = {source.name: _target(run, source, container, restoring) for source in sources}
    if len(set(targets.values())) > 1:
        first = {table: name for name, table in reversed(targets.items())}
        raise refusal("mixed-targets", inputs=[f"{name} → {table.name}" for table, name in reversed(first.items())])
    return targets[sources[0].name]


def _target(run: Run, source: Source, container: str, restoring: Ledger | None) -> Table:
    table, to = source.table, run.settings.to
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
