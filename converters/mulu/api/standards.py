"""The functions about the standards themselves. Each imports its own machinery, so that the others start without it."""

from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Unpack

from mulu.api.keywords import Basics, Paths, StrPath, Validating
from mulu.api.runs import inputs, running
from mulu.errors import MuluError, in_language
from mulu.messages import Language, say
from mulu.options import as_paths
from mulu.running.profiles import check_stylesheets, checked_registry
from mulu.schema.model import Table
from mulu.schema.registry import Registry

if TYPE_CHECKING:
    from mulu.authoring.check import Checked
    from mulu.authoring.start import Started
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


def publish(folder: StrPath, profiles: Paths | None, lang: Language | None = None) -> int:
    """Gives the number of files. Refuses a profile of the user's that has a mistake."""
    from mulu.publish.site import Site, publish

    unfit: set[str] = set()
    for own in as_paths(profiles or ()):
        if not (checked := check_profile(own, profiles=profiles, lang=lang)).valid:
            first = checked.mistakes[0]
            cause = say("at-line", line=first.line, cause=first.reason) if first.line else first.reason
            raise MuluError(say("profile-fails", cause=cause, count=len(checked.mistakes), folder=own), first.path)
        unfit |= checked.unfit
    return publish(Site(_registry(profiles), unfit), Path(folder))


def new_profile(name: str, fields: StrPath, output: StrPath, *, lang: Language | None = None) -> "Started":
    """Writes a profile into the folder `output`, from a workbook or other table that lists its fields."""
    from mulu.authoring.start import start_profile

    with running(Basics, {"lang": lang}, None, (Path(fields),)) as run:
        return start_profile(run, name, Path(fields), Path(output))


def check_profile(folder: StrPath, *, profiles: Paths | None = None, lang: Language | None = None) -> "Checked":
    """The mistakes of the profiles in a folder. `profiles` are others that their cases name, such as a revision."""
    from mulu.authoring.check import check, schemas_named

    with in_language(lang):
        top, schemas = schemas_named(Path(folder))
        options = {"profiles": [top, *as_paths(profiles or ())], "lang": lang, "jobs": 1, "max_findings": 0}
        return check(top, schemas, partial(running, Validating, options, None, ()))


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
