"""--rules: an archive's own Schematron beside a province's."""

import pytest

import mulu
from full_records import FULL, full, numbered
from helpers import run, write
from prescribed import codes

ZJ = "zhejiang/item2"
BOX = """<rule context="t:record">
  <assert flag="box.required" subject="t:HH" test="t:HH" m:clause="4.2" m:zh="必须著录">is required</assert></rule>"""
ENGINES = pytest.mark.parametrize("engine", ["fast", "standard"])


def house(folder, rules=BOX, name="house.sch", uri="urn:mulu:zhejiang:1", binding="xslt"):
    declared = f'<ns prefix="t" uri="{uri}"/>' if uri else ""
    (folder / name).write_text(
        f'<schema xmlns="http://purl.oclc.org/dsdl/schematron" xmlns:m="urn:mulu:annotations:1" '
        f'queryBinding="{binding}">{declared}\n<pattern>{rules}</pattern></schema>',
        "utf-8",
    )
    return folder / name


def three(**last):
    *first, third = numbered(3)
    return [*first, third | last]


def seen(report):
    return [(each.rule, each.record, each.field) for each in report.findings]


@ENGINES
@pytest.mark.parametrize("suffix", [".csv", ".xml", ".dbf"])
def test_a_house_rule_is_checked_beside_the_provinces_and_cites_no_clause_of_it(engine, suffix, tmp_path):
    path = write(tmp_path / f"a{suffix}", ZJ, three(HH="", XCSJ="19980230"))
    report = mulu.validate(path, rules=house(tmp_path), engine=engine, lang="en")
    assert sorted(seen(report)) == [("box.required", 3, "HH"), ("date.calendar", 3, "XCSJ")]
    (box,) = (each for each in report.findings if each.rule == "box.required")
    assert (box.clause, box.message) == ("mulu", "盒号 (HH) is required (house rule, house.sch 4.2).")
    assert seen(mulu.validate(path)) == [("date.calendar", 3, "XCSJ")]


@ENGINES
def test_a_file_without_the_column_does_not_escape_it(engine, tmp_path):
    path = write(tmp_path / "a.csv", ZJ, [FULL[ZJ]], [code for code in codes(ZJ) if code != "HH"])
    assert ("box.required", 1, "HH") in seen(mulu.validate(path, rules=house(tmp_path), engine=engine))


def test_several_files_keep_their_own_bindings_and_may_look_across_batches(tmp_path):
    unique = """<rule context="t:ZTM"><report flag="title.again" role="warning"
        test=". = ../preceding-sibling::*[1]/t:ZTM">repeats</report></rule>"""
    short = '<rule m:on="title"><assert flag="title.digit" test="matches(., \'[0-9]\')">has no digit</assert></rule>'
    rules = [house(tmp_path, unique), house(tmp_path, short, "all.sch", None, "xslt2")]
    records = numbered(1100)
    records[1000]["ZTM"], records[5]["ZTM"] = records[999]["ZTM"], "题名"
    report = mulu.validate(write(tmp_path / "a.csv", ZJ, records), rules=rules, jobs=2)
    assert seen(report) == [("title.digit", 6, "ZTM"), ("title.again", 1001, "ZTM")]


def test_it_can_be_named_in_settings_and_ignored_and_leaves_other_provinces_alone(tmp_path):
    house(tmp_path)
    (settings := tmp_path / "s.toml").write_text('rules = ["house.sch"]', "utf-8")
    path = write(tmp_path / "a.csv", ZJ, [full(ZJ, HH="")])
    assert not mulu.validate(path, settings=settings).valid
    assert mulu.validate(path, settings=settings, ignore=["box"]).valid
    other = write(tmp_path / "b.csv", "shandong/item2", [full("shandong/item2", HH="")])
    assert mulu.validate(other, settings=settings).valid


def test_pack_and_verify_apply_it(tmp_path):
    path, rules = write(tmp_path / "a.csv", ZJ, three(HH="")), house(tmp_path)
    assert ("box.required", 3, "HH") in seen(mulu.pack(path, tmp_path / "disc", rules=rules))
    assert not (tmp_path / "disc").exists()
    assert mulu.pack(path, tmp_path / "disc").valid
    assert mulu.verify(tmp_path / "disc").valid
    report = mulu.verify(tmp_path / "disc", rules=rules, report=tmp_path / "r.html")
    assert not report.valid
    assert "house.sch" in (tmp_path / "r.html").read_text("utf-8")


@pytest.mark.parametrize(
    ("rules", "uri", "reason"),
    [
        (BOX.replace('test="t:HH"', 'test="t:HEH"'), "urn:mulu:zhejiang:1", 'line 3: no table has a field "HEH"'),
        (BOX.replace("t:record", "record"), "urn:mulu:zhejiang:1", "Write t:record"),
        (BOX, "urn:mulu:zhejang:1", "Did you mean urn:mulu:zhejiang:1?"),
        (BOX.replace("t:record", "t:item2/t:ZTM"), "urn:mulu:zhejiang:1", "matches nothing in any table"),
        (BOX.replace("<rule ", '<rule role="warnign" '), "urn:mulu:zhejiang:1", "Did you mean warning"),
        (BOX, None, "about no profile"),
        (BOX.replace('test="t:HH"', 'test="t:HH["'), "urn:mulu:zhejiang:1", "rules cannot be run"),
        ("<rule>", "urn:mulu:zhejiang:1", "markup is broken"),
    ],
)
def test_rules_that_could_never_fire_are_refused(rules, uri, reason, tmp_path):
    result = run("validate", write(tmp_path / "a.csv", ZJ, [FULL[ZJ]]), "--rules", house(tmp_path, rules, uri=uri))
    assert result.exit_code == 2
    assert "house.sch: " in result.stderr
    assert reason in result.stderr


def test_an_edited_file_counts_at_once(tmp_path):
    path = write(tmp_path / "a.csv", ZJ, [full(ZJ, HH="")])
    assert not mulu.validate(path, rules=house(tmp_path)).valid
    assert mulu.validate(path, rules=house(tmp_path, BOX.replace('test="t:HH"', 'test="t:DH"'))).valid
