"""Tells which rules may look beyond one record, and so must see the whole file at once. In doubt, a rule may."""

import re
from functools import cache

from mulu.checks.flat_rules import LITERAL
from mulu.checks.rules import Rule, Variable, rule_book
from mulu.schema.model import Table

_LEAVES = re.compile(
    r"""(preceding|following|ancestor|parent)[\w-]*\s*::   # an axis that leads out
      | (?<![\w-])(key|id|root|position|last|generate-id|path|evaluate)\s*\(
      | (?<![\w-])(?!xs:)\w+:[\w.-]+\s*\(                  # the profile's own function
      | (^|[\s(\[,|=<>+!-]|[0-9)]\*)/                      # a path from the root
      | [/!][\s(]*\.\. | \[[^\]]*\.\.                      # a step up that is not the first of its path
    """,
    re.VERBOSE,
)
_NAME_ABOVE = re.compile(r"(local-)?name\(\s*\.\.(/\.\.)?\s*\)")
_NOT_A_PATH = re.compile(r"\$[\w.-]+|[\w:-]+\s*\((?!\s*\))|[0-9]+(\.[0-9]*)?|''|(true|false)\(\)|[\s(),]")
_STEP = re.compile(r"\s*(?:[\w.-]+:)?([\w.-]+|\*)\s*((?:\[[^\[\]]*\])*)\s*(/+|\||$)")
_RECORD, _FIELD = "record", "field"


@cache
def wide_rules(table: Table) -> frozenset[int]:
    """Their positions in the rule book. The built-in profiles have none, and a test sees to that."""
    return frozenset() if table.profile.is_built_in and not table.profile.house_file else find_wide_rules(table)


def find_wide_rules(table: Table) -> frozenset[int]:
    book = rule_book(table.profile)
    of_file: set[str] = set()
    for _ in book.variables:
        of_file = {each.name for each in book.variables if _reads_the_file(each, of_file)}
    levels = [_level(table, rule.context, of_file) for rule in book.rules]
    # Which rule of a pattern gets a node depends on the contexts before it.
    unsure = {rule.pattern for rule, level in zip(book.rules, levels, strict=True) if not level and "[" in rule.context}
    return frozenset(
        position
        for position, (rule, level) in enumerate(zip(book.rules, levels, strict=True))
        if not level or rule.pattern in unsure or any(_leaves(each, level, of_file) for each in _expressions(rule))
    )


def _uses(expression: str, names: set[str]) -> bool:
    return bool(names) and not names.isdisjoint(re.findall(r"\$([\w.-]+)", expression))


def _reads_the_file(variable: Variable, others: set[str]) -> bool:
    value = LITERAL.sub("''", variable.value)
    return _uses(value, others) or bool(_NOT_A_PATH.sub("", value))


def _expressions(rule: Rule) -> list[str]:
    expressions = [variable.value for variable in rule.variables]
    for assertion in rule.assertions:
        expressions += [assertion.test, *assertion.en[1::2], *assertion.zh[1::2]]
    return expressions


def _leaves(expression: str, level: str, of_file: set[str]) -> bool:
    bare = _NAME_ABOVE.sub("''", LITERAL.sub("''", expression).replace("current()/", ""))
    return (level == _RECORD and ".." in bare) or _uses(bare, of_file) or bool(_LEAVES.search(bare))


def _level(table: Table, context: str, of_file: set[str]) -> str | None:
    """The highest node that a context can match, if that is at most a record, chosen by what it holds itself."""
    rest, before = LITERAL.sub("''", context).strip(), None
    levels = set()
    while rest:
        if not (step := _STEP.match(rest := rest.lstrip(" /") if before is None else rest)):
            return None
        name, predicates, after = step.groups()
        if name == "*":
            level = _FIELD if before == _RECORD else None
        else:
            level = None if name == table.root else _RECORD if name == _RECORD else _FIELD
        for predicate in re.findall(r"\[(.*?)\]", predicates, re.DOTALL):
            if not level or re.fullmatch(r"\s*([0-9]+|\$[\w.-]+)\s*", predicate) or _leaves(predicate, level, of_file):
                return None
        if not after.startswith("/"):
            levels.add(level)
        rest, before = rest[step.end() :], name if after.startswith("/") else None
    return None if None in levels or not levels else _RECORD if _RECORD in levels else _FIELD
