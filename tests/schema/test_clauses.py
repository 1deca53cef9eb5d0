"""docs/clauses.md claims only checks that are made, and owns up to the fields that have none."""

import re

import pytest

import mulu
from helpers import ROOT
from mulu.messages import section
from mulu.publish.rule_index import profile_rules
from mulu.schema.value_types import has_form

CLAUSES = (ROOT / "docs" / "clauses.md").read_text("utf-8")


def clauses_in(cell):
    for text in cell.replace(",", " ").split():
        first, _, last = text.partition("–")
        head, _, number = first.rpartition(".")
        yield from (f"{head}.{each}" for each in range(int(number), int(last or number) + 1))


@pytest.mark.parametrize(("profile", "column"), [("zhejiang", 3), ("shandong", 4), ("beijing", 5)])
def test_the_clause_page_lists_just_the_fields_that_nothing_judges(profile, column):
    rows = re.findall(r"^\| .*", CLAUSES.split("## ")[1], re.MULTILINE)[1:]
    listed = {clause for row in rows for clause in clauses_in(row.split("|")[column])}
    tables = [table for table in mulu.tables() if table.profile.name == profile]
    ruled = {clause for rule in profile_rules(tables) if rule.id != "list.separator" for clause in rule.clauses}
    free = {field.clause for table in tables for field in table.fields if not has_form(field.type)}
    assert listed == free - ruled - {table.clause for table in tables}


def test_the_clause_page_names_real_rules():
    real = {rule.id for rule in profile_rules(list(mulu.tables()))} | set(section("rules"))
    assert set(re.findall(r"`([a-z]+\.[a-z-]+)`", CLAUSES)) <= real


@pytest.mark.parametrize(("profile", "column"), [("zhejiang", 2), ("shandong", 3), ("shaanxi", 4), ("beijing", 5)])
@pytest.mark.parametrize("rule", ["date.scope", "text.half-width", "text.simplified", "file.name"])
def test_a_rule_about_whole_files_cites_the_clause_that_the_page_gives(rule, profile, column):
    (row,) = re.findall(rf"^\| .*`{rule}`", CLAUSES, re.MULTILINE)
    tables = [table for table in mulu.tables() if table.profile.name == profile]
    cited = {clause for each in profile_rules(tables) if each.id == rule for clause in each.clauses}
    assert cited == set(row.split("|")[column].split())
