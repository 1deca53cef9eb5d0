"""The profiles that a run knows: the built-in ones and the user's."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cache
from pathlib import Path

from mulu.errors import MuluError, refusal, suggestion
from mulu.findings import OWN_RULE
from mulu.messages import Text, say
from mulu.schema.core import CORE, CORE_NAMESPACE, CORE_XSD
from mulu.schema.documents import BUILT_IN
from mulu.schema.loader import load_tables
from mulu.schema.model import Profile, Table
from mulu.schema.validators import check_xsd


@dataclass(frozen=True)
class Registry:
    tables: dict[str, Table]

    @property
    def profiles(self) -> dict[str, Profile]:
        return {table.profile.name: table.profile for table in self.tables.values()}

    def of_profile(self, name: str) -> list[Table]:
        return [table for table in self.tables.values() if table.profile.name == name]

    def table(self, name: str) -> Table:
        if name in self.tables:
            return self.tables[name]
        if own := self.of_profile(name):
            raise refusal("unknown-table", name=name, advice=say("choose-from", words=[each.name for each in own]))
        raise refusal("unknown-table", name=name, advice=suggestion(name, self.tables))

    def alike(self, kinds: Iterable[str]) -> list[Table]:
        return [table for table in self.tables.values() if set(table.kinds) & set(kinds)]

    def counterpart(self, source: str, kinds: tuple[str, ...], to: str) -> Table:
        """The table that `to`, a profile or a table, means for records of these kinds."""
        if "/" not in to and to not in self.profiles:
            raise refusal("unknown-table", name=to, advice=suggestion(to, [*self.profiles, *self.tables, CORE]))
        named = [self.table(to)] if "/" in to else self.of_profile(to)
        alike = self.alike(kinds)
        fitting = [table for table in named if table in alike]
        if len(fitting) == 1:
            return fitting[0]
        if fitting:
            raise refusal("name-the-target", source=source, tables=[table.name for table in fitting])
        if others := [table.name for table in alike if table.name != source]:
            raise refusal("not-alike", source=source, target=to, tables=others)
        raise refusal("no-counterpart", source=source)


def core_table(kinds: tuple[str, ...]) -> Table:
    """Core, as a table with no fields, so that the pipeline treats it like any other."""
    name = Text(CORE, CORE)
    profile = Profile(CORE, CORE_NAMESPACE, name, name, "", CORE_XSD, BUILT_IN / "xslt", ())
    return Table(CORE, profile, name, (), kinds, OWN_RULE, OWN_RULE, (), {}, (), {}, {})


def load_registry(profiles: Path | None = None) -> Registry:
    tables = dict(_built_in())
    if profiles is not None:
        paths = _schemas_in(profiles)
        if not paths:
            raise MuluError(say("no-profiles"), profiles)
        for path in paths:
            tables |= {table.name: table for table in _user_tables(path, Registry(tables))}
    return Registry(tables)


def _schemas_in(folder: Path) -> list[Path]:
    return sorted(path for path in folder.glob("xsd/*/*.xsd") if path.stem == path.parent.name)


@cache
def _built_in() -> dict[str, Table]:
    return {table.name: table for path in _schemas_in(BUILT_IN) for table in load_tables(path)}


def _user_tables(path: Path, known: Registry) -> list[Table]:
    if path.stem in known.profiles or path.stem == CORE:
        # A copy of the whole xsd/ folder brings the built-in profiles along unchanged.
        if path.stem != CORE and path.read_bytes() == known.profiles[path.stem].xsd.read_bytes():
            return []
        raise MuluError(say("profile-name-taken", name=path.stem), path)
    check_xsd(path)
    tables = load_tables(path)
    profile = tables[0].profile
    if not profile.namespace.startswith(f"urn:mulu:{profile.name}:"):
        raise MuluError(say("profile-namespace", name=profile.name, namespace=profile.namespace), path)
    return tables
