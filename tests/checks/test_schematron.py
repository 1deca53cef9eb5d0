"""The compiled rules and XPath, held to libxml2 and lxml.isoschematron."""

import random

import pytest
from lxml import etree

import mulu
from full_records import FULL
from mulu.checks import xpath
from mulu.checks.schematron import check_rules, compiled_rules
from mulu.schema.references import distinct_values
from prescribed import TABLES
from rule_cases import all_cases

BY_NAME = {table.name: table for table in mulu.tables()}


@pytest.mark.parametrize("name", TABLES)
def test_compiled_rules_give_what_the_reference_implementation_gives(name):
    table, chance = BY_NAME[name], random.Random(name)
    pool = [pair for case in all_cases() if case.is_plain for pair in case.keys.items()]
    records = [dict(FULL[name]) for _ in range(150)]
    for record in records:
        for code in chance.sample(list(record), 3):
            value = chance.choice(
                [value for own, value in pool if own == code and value.isprintable()] or [record[code]]
            )
            cut = chance.randrange(len(value) + 1)
            record[code] = chance.choice(
                (value, value, value[:cut], value[:cut] + chance.choice("-;[0９_.") + value[cut:])
            ).replace("_", " ")
    columns = {code: [record.get(code, "") for record in records] for code in table.by_code}

    def told(findings):
        return sorted(
            (each.record, each.rule, each.field, each.severity, each.clause, each.reason.zh) for each in findings
        )

    assert compiled_rules(table) is not None
    assert told(check_rules(table, columns, distinct_values(columns))) == told(
        check_rules(table, columns, {}, standard=True)
    )


EXPRESSIONS = """
    a = b | a != b | a < b | a >= 2 | a = 1 | a = true() | not(a) = not(b) | (a | b) = 'x' | count(a | b) | -a + b * 2
    a div b > 1 | a mod b = 1 | string-length(a) | normalize-space(a) | concat(a, '-', b) | contains(a, b)
    starts-with(a, b) | substring-before(a, b) | substring-after(a, b) | substring(a, 2) | substring(a, 0, 2)
    substring(a, b) | substring(a, 1.5, b) | translate(a, 'x1x', 'y') | translate(a, b, 'z') | translate(a, '1', '') = a
    substring-after(a, '.') | substring-before(a, 1) | substring-before(substring-before(a, ' x'), '1')
    substring-after(a, '') | substring-before(a, '')
    boolean(number(a)) | string(a > b) | a or b and false() | 1 < a < 3 | string(a + 1)
"""


@pytest.mark.parametrize(
    "expression",
    [
        each.strip()
        for line in EXPRESSIONS.replace("a | b", "a|b").splitlines()
        for each in line.split(" | ")
        if each.strip()
    ],
)
def test_compiled_xpath_agrees_with_libxml2(expression):
    names = dict(xpath.RUNTIME)
    compiled = xpath.Compiler(lambda steps: xpath.Value("nodes", nodes=(steps[0],)), names).compile(expression, {})
    values = ["", "0", "1", "2", "-3", "2.5", " 1 ", "x", "x1 x", "１"]
    for a, b in ((a, b) for a in values for b in values):
        record = etree.fromstring(f"<r>{a and f'<a>{a}</a>'}{b and f'<b>{b}</b>'}</r>")
        assert eval(xpath.as_string(compiled), names, {"a": a, "b": b}) == record.xpath(f"string({expression})"), (a, b)
