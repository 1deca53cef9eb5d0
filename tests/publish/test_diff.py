"""What `mulu diff` makes of changes beyond a field's facets. Those are in test_publish.py."""

import pytest

from helpers import run_json
from own_profile import tutorial

XSD = "xsd/lakeside/lakeside.xsd"
PROFILE = '<m:profile zh="湖滨" en="Lakeside"/>'
DATE = '<xs:pattern value="[0-9]{8}"/>'


def edited(folder, *edits):
    profiles = tutorial(folder)
    for name, old, new in edits:
        path = (profiles / XSD).with_name(name)
        assert old in path.read_text("utf-8")
        path.write_text(path.read_text("utf-8").replace(old, new), "utf-8")
    return profiles / XSD


def status(old, new):
    code, result = run_json("diff", old, new)
    assert result["changes"]
    return code


@pytest.mark.parametrize(
    ("old", "new", "forward", "backward"),
    [
        (DATE, '<xs:pattern value="[0-9]+"/>', 0, 1),
        (PROFILE, PROFILE + '<m:check rule="link.count" clause="2"/>', 1, 0),
        (PROFILE, PROFILE + '<m:check rule="files.missing" clause="2"/>', 0, 0),
        (PROFILE, PROFILE + '<m:halfWidth symbols="（）"/>', 0, 0),
        ('<m:repair kind="date"', '<m:list separator=";"/><m:repair kind="date"', 0, 0),
        ('concept="access"', 'concept="access" ifAbsent="控制"', 0, 0),
    ],
)
def test_a_change_to_the_schema(old, new, forward, backward, tmp_path):
    before, after = edited(tmp_path / "a"), edited(tmp_path / "b", ("lakeside.xsd", old, new))
    assert status(before, after) == forward
    assert status(after, before) == backward


def with_limit(folder, limit, *edits):
    return edited(
        folder,
        ("rules.sch", 'role="warning" test="string-length(.) > 2"', 'test="string-length(.) > $limit"'),
        ("rules.sch", "<pattern>", f'<pattern><let name="limit" value="{limit}"/>'),
        *edits,
    )


def test_a_variable_is_part_of_its_rule(tmp_path):
    assert status(with_limit(tmp_path / "a", 2), with_limit(tmp_path / "b", 3)) == 1


@pytest.mark.parametrize(
    ("version", "rule", "wanted"), [("1.1.0", "title.short", 0), ("1.0.0", "title.short", 1), ("1.1.0", "x", 1)]
)
def test_a_schema_can_state_that_a_rule_was_only_eased(version, rule, wanted, tmp_path):
    statement = ("lakeside.xsd", PROFILE, f'{PROFILE}<m:eased version="{version}" rules="{rule}"/>')
    new = with_limit(tmp_path / "b", 1, ("lakeside.xsd", 'version="1.0.0"', 'version="1.1.0"'), statement)
    assert status(with_limit(tmp_path / "a", 2), new) == wanted


def test_a_phase_that_switches_rules_on_is_breaking(tmp_path):
    off = edited(
        tmp_path / "a",
        ("rules.sch", "<schema ", '<schema defaultPhase="none" '),
        ("rules.sch", "<include", '<phase id="none"/><include'),
    )
    assert status(off, edited(tmp_path / "b")) == 1
