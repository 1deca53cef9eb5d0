"""House rules: an archive's own Schematron, given with --rules and checked beside the province's."""

from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path

from lxml import etree

from mulu.checks.rule_names import own_parts, prefixes_of, unknown_names
from mulu.errors import MuluError, suggestion
from mulu.messages import say
from mulu.schema.documents import NOTE, SCH
from mulu.schema.model import Profile
from mulu.schema.registry import Registry


def with_house_rules(registry: Registry, paths: Iterable[Path]) -> Registry:
    """The same tables, each profile with those of the files that are about it. Refuses a file that is about nothing."""
    profiles = registry.profiles
    for path in {path.resolve(): path for path in paths}.values():
        parts = own_parts(path)
        names = _profiles_of(path, parts, registry.profiles)
        for mistake in unknown_names(path, [table for name in names for table in registry.of_profile(name)]):
            raise MuluError(say("at-line", line=mistake.line, cause=mistake.reason), mistake.path)
        stamp = tuple(part.stat().st_mtime_ns for part in parts)
        for name in names:
            profile = profiles[name]
            rules = (*profile.house_rules, path.resolve())
            profiles[name] = replace(profile, house_rules=rules, stamp=profile.stamp + stamp)
    if profiles == registry.profiles:
        return registry
    return Registry(
        {name: replace(each, profile=profiles[each.profile.name]) for name, each in registry.tables.items()}
    )


def _profiles_of(path: Path, parts: dict[Path, etree._Element], profiles: dict[str, Profile]) -> list[str]:
    """Those whose namespace the rules declare. Rules that need none, having `*:` or m:on, are about every profile."""
    if parts[path].tag != f"{SCH}schema":
        raise MuluError(say("bad-schematron", cause=say("not-iso-schematron", namespace=SCH.strip("{}"))), path)
    by_namespace = {profile.namespace: name for name, profile in profiles.items()}
    declared = prefixes_of(parts).values()
    if names := [name for namespace, name in by_namespace.items() if namespace in declared]:
        return names
    rules = [rule for root in parts.values() for rule in root.iter(f"{SCH}rule")]
    if not any("mulu" in each for each in declared) and any(
        rule.get(f"{NOTE}on") or "*" in rule.get("context", "") for rule in rules
    ):
        return list(profiles)
    raise MuluError(say("rules-for-nothing", advice=suggestion(next(iter(declared), ""), by_namespace)), path)
