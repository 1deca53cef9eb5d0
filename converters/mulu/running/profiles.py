"""Loads a user's profiles and tries them out, so that their faults show at once and not in the middle of a file."""

import re
from collections.abc import Iterable
from pathlib import Path

from mulu.checks.across_records import AcrossRecords, records_to_keep
from mulu.checks.departments import department_pairs
from mulu.checks.gaps import number_runs
from mulu.checks.house_rules import with_house_rules
from mulu.checks.records import check_records
from mulu.errors import about, refusal, suggestion
from mulu.mapping import saxon
from mulu.messages import section
from mulu.schema.model import Table
from mulu.schema.registry import Registry, load_registry
from mulu.values.repairs import KINDS, repair


def checked_registry(profiles: Iterable[Path] = (), rules: Iterable[Path] = ()) -> Registry:
    """With the profiles in the folders of --profiles, and the house rules in the files of --rules."""
    registry = with_house_rules(load_registry(profiles), rules)
    for table in registry.tables.values():
        if table.profile.house_rules or not table.profile.is_built_in:
            with about(table.profile.xsd):
                try:
                    _try_out(table)
                except (LookupError, ValueError, re.error) as error:
                    raise refusal("bad-annotation", table=table.name, cause=error) from error
    return registry


def check_stylesheets(registry: Registry) -> None:
    """A profile with no stylesheets at all can still be validated, and moved between containers."""
    if own := [each for each in registry.profiles.values() if not each.is_built_in and each.xslt.is_dir()]:
        saxon.prepare(own)


def _try_out(table: Table) -> None:
    for kind in (step.get("kind", "") for field in table.fields for step in field.type.repairs):
        if kind not in KINDS:
            raise refusal("unknown-repair", kind=kind, advice=suggestion(kind, sorted(KINDS)))
    for rule, check in table.checks.items():
        if rule not in section("rules") or "clause" not in check:
            raise LookupError(f"m:check {rule}")
    if table.file_name and not {"form", "clause"} <= table.file_name.keys():
        raise LookupError("m:fileName")
    columns = {field.code: [next(iter(field.examples), "1")] for field in table.fields}
    check_records(table, dict(columns))
    whole = AcrossRecords(table)
    whole.add(records_to_keep(table, columns), [1])
    list(whole.findings())
    number_runs(table, columns, [1], None)
    department_pairs(table, columns)
    for field in table.fields:
        repair(table, field, "1")
