"""`--engine standard` finds what the fast engine finds, and its tools really are the judges."""

import random
import re
import subprocess
import sys
from collections import Counter

import pytest

import mulu
from full_records import FULL, full
from helpers import check, rules, write
from mulu.checks import fields, schematron
from mulu.checks.reach import find_wide_rules
from mulu.formats.xml import stream
from prescribed import TABLES
from rule_cases import all_cases

ZJ = "zhejiang/item2"
CASES = [case for case in all_cases() if case.command[0] in ("validate", "verify")]
DAMAGE = ["", " ", "\u3000", "\t", "-", "+", ";", "[", "0", "９", ".", "_", "A", "<&", "甲" * 300, "\x01", "\n"]


def told(findings):
    """Without the message, which in the standard tools cannot quote a control character."""
    return Counter(tuple((each | {"message": None}).items()) for each in findings)


@pytest.mark.parametrize("case", CASES, ids=str)
def test_both_engines_agree_on_every_case(case, tmp_path, monkeypatch):
    case.build(tmp_path, monkeypatch)
    assert told(case.findings("--engine", "standard")) == told(case.findings())


def damaged_records(table, count):
    chance = random.Random(table)
    known = [pair for case in CASES if case.is_plain for pair in case.keys.items()]
    records = [dict(FULL[table]) for _ in range(count)]
    for record in records:
        for code in chance.sample(list(record), chance.randint(1, 3)):
            value = chance.choice([record[code], *(value for own, value in known if own == code)])
            cut, damage = chance.randrange(len(value) + 1), chance.choice(DAMAGE)
            record[code] = chance.choice((value, damage, value[:cut], value[:cut] + damage + value[cut:]))
    return records


@pytest.mark.parametrize("suffix", [".csv", ".xml"])
@pytest.mark.parametrize("table", TABLES)
def test_both_engines_agree_on_random_records(table, suffix, tmp_path):
    records = damaged_records(table, 80)
    if suffix == ".xml":
        records = [record for record in records if "\x01" not in "".join(record.values())]
    path = write(tmp_path / f"a{suffix}", table, records)
    fast, standard = (mulu.validate(path, table, engine=engine, max_findings=0) for engine in ("fast", "standard"))
    assert not fast.valid
    assert told(each.to_dict() for each in standard.findings) == told(each.to_dict() for each in fast.findings)


def test_xmlschema_finds_what_a_broken_shortcut_would_miss(tmp_path, monkeypatch):
    monkeypatch.setattr(fields, "form_patterns", lambda kind: [])
    record = full(ZJ, WJYS="八")
    assert check(tmp_path, ZJ, record).valid
    findings = check(tmp_path, ZJ, record, engine="standard").findings
    assert {(each.rule, each.field) for each in findings} == {("record.schema", "WJYS")}


def test_xmlschema_overrules_what_a_broken_shortcut_would_refuse(tmp_path, monkeypatch):
    monkeypatch.setattr(fields, "form_patterns", lambda kind: [re.compile("never")])
    assert "field.pattern" in rules(check(tmp_path, ZJ, FULL[ZJ]))
    assert check(tmp_path, ZJ, FULL[ZJ], engine="standard").valid


def test_the_standard_engine_does_without_the_compiled_rules(tmp_path, monkeypatch):
    monkeypatch.setattr(schematron, "compiled_rules", lambda table: ())
    record = full(ZJ, XCSJ="19980231")
    assert check(tmp_path, ZJ, record).valid
    assert rules(check(tmp_path, ZJ, record, engine="standard")) == {"date.calendar"}


@pytest.mark.parametrize("suffix", [".xml", ".xlsx"])
def test_the_standard_engine_leaves_xml_to_the_parser(suffix, tmp_path, monkeypatch):
    taken, plain_body = [], stream.Piece.plain_body
    monkeypatch.setattr(stream.Piece, "plain_body", lambda piece: taken.append(plain_body(piece)) or taken[-1])
    path = write(tmp_path / f"a{suffix}", ZJ, [FULL[ZJ]] * 200)
    mulu.validate(path, engine="standard", jobs=1)
    assert taken == []
    mulu.validate(path, jobs=1)
    assert taken


def test_the_fast_engine_does_not_load_xmlschema(tmp_path):
    path = write(tmp_path / "a.xml", ZJ, [full(ZJ, ND="98")])
    program = "import sys, mulu; mulu.validate(sys.argv[1]); sys.exit('xmlschema' in sys.modules)"
    subprocess.run([sys.executable, "-c", program, path], check=True)


def test_no_built_in_rule_looks_beyond_its_record():
    assert [table.name for table in mulu.tables() if find_wide_rules(table)] == []
