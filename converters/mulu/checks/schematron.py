"""Runs a profile's Schematron rules over a batch.

Rules that look at one record are compiled, and run once for each distinct set of values that they read.
If a profile has any other, or says anything that the rule book does not hold, the ISO implementation runs them all.
"""

import re
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import cache, partial
from typing import Any

from lxml import etree

from mulu.checks import xpath
from mulu.checks.reach import wide_rules
from mulu.checks.rules import Failure, Rule, RuleBook, Template, as_finding, house_profiles, rule_book
from mulu.checks.xpath import Unsupported, Value
from mulu.findings import Remark
from mulu.intake.markup import as_document
from mulu.messages import Text
from mulu.schema.model import Table
from mulu.schema.references import Columns, Distinct

_REMEMBERED = 15_000
_SHORT_TEST = 300
_NAME = re.compile(r"\bv[0-9]+\b")


@dataclass(frozen=True)
class _Compiled:
    """A case is a value or, for a rule that reads several fields, a tuple of them."""

    codes: tuple[str, ...]
    run: Callable[[Iterable[Any]], dict[Any, list[Failure]]]
    """Gives the cases that fail."""
    passed: set[Any] = field(default_factory=set)
    """Cases that earlier batches found sound. Dates and names recur throughout a file."""

    def failures(self, cases: set[Any]) -> dict[Any, list[Failure]]:
        fresh = cases - self.passed
        failures = self.run(fresh)
        if len(self.passed) < _REMEMBERED:
            self.passed.update(fresh - failures.keys())
        return failures


@cache
def rule_sets(table: Table) -> tuple[Table, ...]:
    """The table, and a copy of it for each file of house rules. Each file is run by itself, as its author wrote it."""
    return (table, *(replace(table, profile=each) for each in house_profiles(table.profile)))


def check_rules(
    table: Table, columns: Columns, distinct: Distinct, standard: bool = False, absent: Collection[str] = ()
) -> list[Remark]:
    """The findings of the rules that look at one record. `absent` are the fields that the file has no column for."""
    return [
        finding
        for each in rule_sets(table)
        for finding in _record_findings(each, columns, distinct, standard)
        if _is_reported(each, finding, absent)
    ]


def check_wide_rules(table: Table, root: etree._Element, absent: Collection[str]) -> Iterator[Remark]:
    """The findings of the rules that look across records. `root` holds the whole table."""
    from mulu.checks.iso_schematron import failures_in

    records = list(root)
    for each in rule_sets(table):
        for index, failure in failures_in(each, root, wide_rules(each)):
            finding = as_finding(each, failure, index, partial(_in_records, records, index or 0))
            if _is_reported(each, finding, absent):
                yield finding


def _in_records(records: Sequence[etree._Element], index: int, code: str) -> str:
    return records[index].findtext(f"{{*}}{code}", "")


def _in_columns(columns: Columns, index: int, code: str) -> str:
    return columns[code][index]


def _is_reported(table: Table, finding: Remark, absent: Collection[str]) -> bool:
    """A missing column is one finding about the file. But the standard may not ask for one that a house rule does."""
    if finding.field is None or finding.field not in absent:
        return True
    return bool(table.profile.house_file) and not table.by_code[finding.field].column_required


def _record_findings(table: Table, columns: Columns, distinct: Distinct, standard: bool) -> list[Remark]:
    compiled = None if standard else compiled_rules(table)
    failures: Iterator[tuple[int | None, Failure]]
    if compiled is None:
        from mulu.checks.iso_schematron import failures_in

        positions = frozenset(range(len(rule_book(table.profile).rules))) - wide_rules(table)
        failures = failures_in(table, as_document(table, columns), positions)
    else:
        failures = _failures(compiled, columns, distinct)
    return [as_finding(table, failure, index, partial(_in_columns, columns, index or 0)) for index, failure in failures]


def _failures(compiled: tuple[_Compiled, ...], columns: Columns, distinct: Distinct) -> Iterator[tuple[int, Failure]]:
    for rule in compiled:
        if len(rule.codes) == 1:
            cases: Sequence[Any] = columns[rule.codes[0]]
        else:
            cases = list(zip(*map(columns.__getitem__, rule.codes), strict=True))
        # What differs in every record, as a 档号 does, will not recur.
        if any(len(distinct[code]) == len(cases) for code in rule.codes):
            failures = rule.run(cases)
        else:
            failures = rule.failures(distinct[rule.codes[0]] if len(rule.codes) == 1 else set(cases))
        if failures:
            yield from ((index, failure) for index, case in enumerate(cases) for failure in failures.get(case, ()))


@cache
def compiled_rules(table: Table) -> tuple[_Compiled, ...] | None:
    book = rule_book(table.profile)
    if not book.is_complete or wide_rules(table):
        return None
    taken: set[tuple[int, str | None]] = set()
    compiled = []
    try:
        for rule in book.rules:
            for context in contexts(table, book, rule):
                # Within a pattern, a node is judged by the first rule that matches it.
                if (rule.pattern, context) not in taken:
                    taken.add((rule.pattern, context))
                    compiled.append(_compile(table, book, rule, context))
    except Unsupported:
        return None
    return tuple(compiled)


def _name(table: Table, book: RuleBook, step: str) -> str:
    prefix, _, name = step.partition(":")
    if step != "*" and (book.namespaces.get(prefix) != table.profile.namespace or not re.fullmatch(r"[\w.-]+", name)):
        raise Unsupported(step)
    return name or step


def contexts(table: Table, book: RuleBook, rule: Rule) -> Iterator[str | None]:
    """The fields that a rule is about, with None for the record."""
    for path in rule.context.split("|"):
        steps = [_name(table, book, step.strip()) for step in path.strip().lstrip("/").split("/")]
        is_absolute = bool(re.match(r"\s*/[^/]", path))
        if steps in ([table.root], ["*"]):
            raise Unsupported(path)
        for code in (None, *table.by_code):
            place = [table.root, "record", *filter(None, [code])]
            fits = len(steps) == len(place) if is_absolute else len(steps) <= len(place)
            if fits and all(step in (name, "*") for step, name in zip(steps, place[-len(steps) :], strict=True)):
                yield code


def _compile(table: Table, book: RuleBook, rule: Rule, context: str | None) -> _Compiled:
    used: dict[str, str] = {}
    at_document = True

    def follow(steps: list[str]) -> list[str]:
        place = [table.root, "record", *filter(None, [context])]
        for step in steps:
            if (
                at_document
                or (step == ".." and len(place) == 1)
                or (step not in (".", "..") and (len(place) != 2 or step == "*"))
            ):
                raise Unsupported(step)
            place = place if step == "." else place[:-1] if step == ".." else [*place, _name(table, book, step)]
        return place

    def resolve(steps: list[str]) -> Value:
        place = follow(steps)
        if len(place) < 3:
            return Value("element", name=place[-1])
        if (code := place[-1]) not in table.by_code:
            return Value("nodes")
        variable = used.setdefault(code, f"f{table.positions[code]:04}")
        return Value("nodes", nodes=(variable,), name=code if code == context else "")

    names = dict(xpath.RUNTIME, Text=Text, Failure=Failure)
    compiler = xpath.Compiler(resolve, names)
    variables: dict[str, Value] = {}
    body = []
    tests: set[str] = set()

    def message(template: Template) -> str:
        parts = [
            xpath.as_string(compiler.compile(part, variables)) if i % 2 else repr(part)
            for i, part in enumerate(template)
        ]
        return " + ".join(parts)

    for number, (name, expression) in enumerate(book.variables + rule.variables):
        at_document = number < len(book.variables)
        value = compiler.compile(expression, variables)
        # A short test that reads no other test stands where it is used, since that is often not reached.
        is_test = value.type == "boolean"
        inlined = is_test and len(value.code) < _SHORT_TEST and tests.isdisjoint(_NAME.findall(value.code))
        if value.code and value.constant is None and not inlined:
            if is_test:
                tests.add(f"v{number}")
            body.append(f"v{number} = {value.code}")
            value = Value(value.type, f"v{number}")
        variables[name] = value
    at_document = False
    for number, assertion in enumerate(rule.assertions):
        names[f"assertion{number}"] = assertion
        subject = follow(assertion.subject.split("/"))[-1] if assertion.subject else context
        about = subject if subject in table.by_code else context
        test = xpath.as_boolean(compiler.compile(assertion.test, variables))
        text = f"Text({message(assertion.zh)}, {message(assertion.en)})"
        body.append(f"if not {test}: failed.append(Failure(assertion{number}, {about!r}, {text}))")
    first = context or table.fields[0].code
    guard = used.setdefault(first, f"f{table.positions[first]:04}")
    lines = [
        f"{', '.join(used.values())} = case",
        *([f"if not {guard}: continue"] if context else []),
        *body,
        "if failed: failures[case], failed = failed, []",
    ]
    loop = "\n  ".join([" for case in cases:", *lines])
    # Text from the rules enters this source only through repr(), as literals.
    exec(f"def run(cases):\n failures, failed = {{}}, []\n{loop}\n return failures", names)
    return _Compiled(tuple(used), names["run"])  # type: ignore[arg-type]
