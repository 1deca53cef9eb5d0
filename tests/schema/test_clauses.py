"""docs/clauses.md claims only checks that are made, each under a clause that its findings cite."""

import re
from collections import defaultdict

import pytest

import mulu
from helpers import ROOT
from mulu.checks.rules import rule_book
from mulu.checks.schematron import contexts
from prescribed import PROFILES

_, *PAGE = re.split(r"^## (\w+)", (ROOT / "docs" / "clauses.md").read_text("utf-8"), flags=re.MULTILINE)
SECTIONS = {name.lower(): text for name, text in zip(PAGE[::2], PAGE[1::2], strict=True)}
DECLARED = ("link.", "department.", "sequence.gap", "record.duplicate", "text.simplified")


def citations(profile):
    """The clauses that each rule cites."""
    cited = defaultdict(set)
    for table in (each for each in mulu.tables() if each.profile.name == profile):
        book = rule_book(table.profile)
        for rule in book.rules:
            for code in contexts(table, book, rule):
                for assertion in rule.assertions:
                    subject = (assertion.subject or code).rpartition(":")[2]
                    cited[assertion.id].add(assertion.clause or table.by_code[subject].clause)
        for name, check in table.checks.items():
            cited[name].add(check["clause"])
        cited["sequence.gap"] |= {sequence.get("clause", "mulu") for sequence in table.sequences}
        cited["record.duplicate"] |= {key.clause for key in table.keys}
    return cited


def claims(profile):
    for clauses, covered in re.findall(r"^\| ([^|]*) \|[^|]*\|([^|]*)\|$", SECTIONS[profile], re.MULTILINE):
        for rule in re.findall(r"`([a-z]+\.[a-z-]+)`", covered):
            yield rule, set(clauses.split(", "))


@pytest.mark.parametrize("profile", PROFILES)
def test_each_rule_in_a_row_cites_a_clause_of_that_row(profile):
    cited = citations(profile)
    judged = [(rule, clauses) for rule, clauses in claims(profile) if rule in cited or rule.startswith(DECLARED)]
    assert judged
    assert [(rule, clauses) for rule, clauses in judged if not cited[rule] & clauses] == []


@pytest.mark.parametrize("profile", PROFILES)
def test_each_clause_that_a_rule_cites_has_a_row_with_that_rule(profile):
    claimed = {(rule, clause) for rule, clauses in claims(profile) for clause in clauses}
    made = {(rule, clause) for rule, clauses in citations(profile).items() for clause in clauses - {"mulu"}}
    assert sorted(made - claimed) == []
