"""The profiles that a run knows: the built-in ones and the user's.

A profile is called by its name, as `lakeside`. Where several of its revisions are loaded, each is called by its name
and major version, as `lakeside@1`. Either spelling is understood in either case, and a bare name is the highest.
"""

import re
from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cache
from pathlib import Path

from mulu.errors import MuluError, refusal, suggestion
from mulu.findings import OWN_RULE
from mulu.messages import LANGUAGES, Text, say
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

    def revisions(self, name: str) -> list[Profile]:
        """Those of the profile that a name such as `lakeside` or `lakeside@1` belongs to, the lowest first."""
        own = [each for each in self.profiles.values() if bare_name(each.name) == bare_name(name)]
        return sorted(own, key=_rank)

    def full_name(self, name: str) -> str:
        """What a profile or table that a user names is called here: `lakeside/item2` may be `lakeside@2/item2`.

        A name that is not known comes back as it is.
        """
        return self._among(name, self.revisions(name)[::-1])

    def stored_name(self, name: str) -> str:
        """The same for a name that mulu wrote into a file. A bare one was written before there was a later revision."""
        return self._among(name, self.revisions(name))

    def _among(self, name: str, revisions: list[Profile]) -> str:
        profile, slash, table = name.partition("/")
        fitting = (each for each in revisions if profile in (bare_name(name), revision_name(each)))
        return next((each.name + slash + table for each in fitting), name)

    def of_profile(self, name: str) -> list[Table]:
        name = self.full_name(name)
        return [table for table in self.tables.values() if table.profile.name == name]

    def table(self, name: str) -> Table:
        if (name := self.full_name(name)) in self.tables:
            return self.tables[name]
        if own := self.of_profile(name):
            raise refusal("unknown-table", name=name, advice=say("choose-from", words=[each.name for each in own]))
        raise self._unknown(name, self.tables)

    def _unknown(self, name: str, known: Iterable[str]) -> MuluError:
        if name.partition("/")[0] not in self.profiles and (loaded := self.revisions(name)):
            return refusal("unknown-revision", name=name.partition("/")[0], loaded=list(map(revision_name, loaded)))
        return refusal("unknown-table", name=name, advice=suggestion(name, known))

    def alike(self, kinds: Iterable[str]) -> list[Table]:
        return [table for table in self.tables.values() if set(table.kinds) & set(kinds)]

    def counterpart(self, source: str, kinds: tuple[str, ...], to: str) -> Table:
        """The table that `to`, a profile or a table, means for records of these kinds."""
        if "/" not in to and not self.of_profile(to):
            raise self._unknown(to, [*self.profiles, *self.tables, CORE])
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


def bare_name(name: str) -> str:
    """`lakeside`, for `lakeside@2/item2`."""
    return re.split("[@/]", name)[0]


def major_of(profile: Profile) -> str:
    """`2`, for the namespace urn:mulu:lakeside:2."""
    return profile.namespace.split(":", 3)[-1]


def revision_name(profile: Profile) -> str:
    """`lakeside@2`, however many revisions are loaded."""
    return f"{bare_name(profile.name)}@{major_of(profile)}"


def name_to_store(table: Table) -> str:
    """`lakeside/item2` or `lakeside@2/item2`: it keeps its meaning whichever revisions are loaded when it is read."""
    is_later = table.profile.namespace.startswith("urn:mulu:") and major_of(table.profile) != "1"
    return f"{revision_name(table.profile)}/{table.root}" if is_later else re.sub("@1(?=/)", "", table.name)


def _rank(profile: Profile) -> list[int]:
    return list(map(int, re.findall("[0-9]+", major_of(profile))))


def load_registry(folders: Iterable[Path] = ()) -> Registry:
    """The built-in profiles, and those in the folders of --profiles."""
    loaded = {tables[0].profile.namespace: tables for tables in _built_in()}
    for folder in folders:
        if not (paths := schemas_in(folder)):
            raise MuluError(say("no-profiles"), folder)
        for path in paths:
            # A copy of the whole xsd/ folder brings the built-in profiles along unchanged.
            if not any(_is_copy(path, tables[0].profile) for tables in loaded.values()):
                tables = _user_tables(path)
                if (other := loaded.setdefault(tables[0].profile.namespace, tables)) is not tables:
                    raise _taken(other[0].profile, path)
    names = [tables[0].profile.name for tables in loaded.values()]
    named = (_as_revision(each) if names.count(each[0].profile.name) > 1 else each for each in loaded.values())
    return Registry({table.name: table for tables in named for table in tables})


def schemas_in(folder: Path) -> list[Path]:
    """Each xsd/NAME/NAME.xsd, and each xsd/NAME@MAJOR/NAME.xsd, which is how `publish` lays out revisions."""
    return sorted(path for path in folder.glob("xsd/*/*.xsd") if path.stem == bare_name(path.parent.name))


@cache
def _built_in() -> list[list[Table]]:
    return [load_tables(path) for path in schemas_in(BUILT_IN)]


def _is_copy(path: Path, profile: Profile) -> bool:
    if path.resolve() == profile.xsd:
        return True
    return profile.is_built_in and path.name == profile.xsd.name and path.read_bytes() == profile.xsd.read_bytes()


def _taken(other: Profile, path: Path) -> MuluError:
    if other.is_built_in:
        return MuluError(say("profile-name-taken", name=other.name), path)
    return MuluError(say("revision-taken", name=revision_name(other), other=other.xsd), path)


def _user_tables(path: Path) -> list[Table]:
    if path.stem == CORE:
        raise MuluError(say("profile-name-taken", name=path.stem), path)
    check_xsd(path)
    tables = load_tables(path)
    profile = tables[0].profile
    if not profile.namespace.startswith(f"urn:mulu:{profile.name}:"):
        raise MuluError(say("profile-namespace", name=profile.name, namespace=profile.namespace), path)
    return tables


def _as_revision(tables: list[Table]) -> list[Table]:
    """The tables of one profile, with its major version in their names and in the label that messages cite."""
    profile = tables[0].profile
    label = say("revision-label", label=profile.label, major=major_of(profile))
    profile = replace(profile, name=revision_name(profile), label=Text(*map(label.render, LANGUAGES)))
    return [replace(table, name=f"{profile.name}/{table.root}", profile=profile) for table in tables]
