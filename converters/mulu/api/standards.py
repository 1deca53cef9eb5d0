"""The functions about the standards themselves. Each imports its own machinery, so that the others start without it."""

from pathlib import Path
from typing import TYPE_CHECKING, Unpack

from mulu.api.keywords import Basics, Paths, StrPath
from mulu.api.runs import inputs, running
from mulu.messages import Language
from mulu.options import as_paths
from mulu.running.profiles import check_stylesheets, checked_registry
from mulu.schema.model import Table
from mulu.schema.registry import Registry

if TYPE_CHECKING:
    from mulu.mapping.crosswalk import Crosswalk
    from mulu.publish.diff import Change
    from mulu.publish.impact import Impact
    from mulu.publish.site import Site


def _registry(profiles: Paths | None) -> Registry:
    return checked_registry(as_paths(profiles or ()))


def tables(*, profiles: Paths | None = None) -> list[Table]:
    """Every table that mulu knows, with its fields."""
    return list(_registry(profiles).tables.values())


def look_up(name: str | None, profiles: Paths | None) -> Table | list[Table]:
    """A table, a profile's tables, or all. A user's stylesheets are tried too, so that their faults show at once."""
    registry = _registry(profiles)
    check_stylesheets(registry)
    return list(registry.tables.values()) if name is None else registry.of_profile(name) or registry.table(name)


def crosswalk(source: str, target: str, profiles: Paths | None) -> "Crosswalk":
    from mulu.mapping.crosswalk import crosswalk

    registry = _registry(profiles)
    table = registry.table(source)
    return crosswalk(table, registry.counterpart(table.name, table.kinds, target))


def template(name: str, output: StrPath, lang: Language, profiles: Paths | None) -> None:
    from mulu.publish.templates import template

    template(_registry(profiles).table(name), Path(output), lang)


def site(profiles: Paths | None = None) -> "Site":
    """The reference site, whose `file("zh/index.html")` makes one file on demand."""
    from mulu.publish.site import Site

    return Site(_registry(profiles))


def publish(folder: StrPath, profiles: Paths | None) -> int:
    """Gives the number of files."""
    from mulu.publish.site import publish

    return publish(site(profiles), Path(folder))


def diff(old: StrPath, new: StrPath) -> "list[Change]":
    from mulu.publish.diff import changes_between, tables_in

    return changes_between(tables_in(Path(old)), tables_in(Path(new)))


def impacts(old: StrPath, new: StrPath, data: Paths, **options: Unpack[Basics]) -> "list[Impact]":
    """For each catalogue among `data`, which follow the old XSD, the records that the new one would reject."""
    from mulu.publish.diff import tables_in
    from mulu.publish.impact import impacts

    given = inputs(data)
    with running(Basics, options, None, given) as run:
        return list(impacts(run, tables_in(Path(old)), tables_in(Path(new)), given))
