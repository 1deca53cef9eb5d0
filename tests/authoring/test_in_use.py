"""A profile that `profile new` made, at work: its fields without a concept, its code words and its revisions."""

import shutil

import pytest

import mulu
from helpers import ROOT, read, run, run_json, write_rows

FIELDS = [
    ["字段名称", "字段名", "字段类型", "字段长度", "是否非空", "字段值"],
    ["档号", "DH", "C", 30, "非空", "全宗号_年度_保管期限_件号"],
    ["题名", "TM", "C", 200, "非空", ""],
    ["责任者", "ZRZ", "C", 99, "非空", ""],
    ["成文日期", "RQ", "D", 10, "非空", "DD.MM.YYYY"],
    ["页数", "YS", "N", 4, "", ""],
    ["保管期限", "BGQX", "C", 1, "非空", "1=永久；2=30年"],
    ["密级", "MJ", "C", 1, "", "0=公开；2=秘密"],
    ["开放标识", "KF", "C", 1, "非空", "A=开放；B=控制"],
    ["是否涉密", "SM", "L", 1, "", ""],
    ["柜位", "GW", "C", 9, "", ""],
]
VALUES = ["J001_1998_1_1", "示例", "示例局", "03.02.1998", "1", "1", "0", "A", "否", "东三"]
RECORD = dict(zip([row[1] for row in FIELDS[1:]], VALUES, strict=True))
XSD = "xsd/hill/hill.xsd"


def edited(first, folder, *edits):
    for path in shutil.copytree(first, folder).glob("xsd/hill/*"):
        text = path.read_text("utf-8")
        for old, new in edits:
            text = text.replace(old, new)
        path.write_text(text, "utf-8")
    return folder


@pytest.fixture(scope="module")
def first(tmp_path_factory):
    folder = tmp_path_factory.mktemp("hill")
    mulu.api.new_profile("hill", write_rows(folder / "归档文件目录.csv", FIELDS), folder / "first")
    return folder / "first"


@pytest.fixture(scope="module")
def both(first):
    return [first, edited(first, first.with_name("second"), ("hill:1", "hill:2"), ("1.0.0", "2.0.0"), ('"GW"', '"WZ"'))]


def catalogue(folder, *changes):
    records = [RECORD | {"DH": f"J001_1998_1_{number}"} | each for number, each in enumerate(changes, 1)]
    return write_rows(folder / "a.csv", [RECORD, *(each.values() for each in records)])


def test_a_field_without_a_concept_closes_a_record_by_its_label(first, tmp_path):
    source = catalogue(tmp_path, {}, {"SM": "是"}, {"GW": "不得公开"})
    for name, to in [("b.dbf", None), ("b.xml", None), ("core.xml", "core")]:
        mulu.convert(source, tmp_path / name, to=to, profiles=first)
        marks = [each["KZBS"] for each in mulu.read(tmp_path / name, to="shaanxi", profiles=first)]
        assert marks == ["开放", "控制", "控制"], name
    assert [each["KF"] for each in mulu.read(tmp_path / "core.xml", to="hill", profiles=first)] == ["A", "B", "B"]


def test_such_a_field_closes_a_record_when_it_is_filled_in_too(first, tmp_path):
    given = [{"档号": f"J001-1998-Y-{n}", "题名": "示例", "责任者": "局", "成文日期": "19980203"} for n in (1, 2)]
    fill = write_rows(tmp_path / "fill.csv", [["档号", "SM"], ["J001-1998-Y-1", "是"], ["J001-1998-Y-2", "否"]])
    got = mulu.read(given, to="hill", fill=fill, set={"KF": "A"}, profiles=first)
    assert [each["KF"] for each in got] == ["B", "A"]


@pytest.mark.parametrize(("to", "code"), [("hill@1", "GW"), ("hill@2", "WZ")])
def test_fields_without_a_concept_stay_within_a_profile_and_only_gaps_are_filled(to, code, both, tmp_path):
    got = mulu.read(catalogue(tmp_path, {}, {"GW": ""}), "hill@1/item2", to=to, set={code: "西一"}, profiles=both)
    assert [(each["SM"], each[code]) for each in got] == [("否", "东三"), ("否", "西一")]
    assert [(each.rule, each.record) for each in got.findings] == [("fill.supplied", 2)]


def test_a_table_of_either_revision_is_not_read_as_neither(both, tmp_path):
    source = write_rows(tmp_path / "a.csv", [[*RECORD][:-1], VALUES[:-1]])
    with pytest.raises(mulu.MuluError, match=r"hill@1/item2, hill@2/item2\. Choose one with --as$") as refused:
        mulu.read(source, to="shaanxi", profiles=both, lang="en")
    assert refused.value.code == "tie"


@pytest.mark.parametrize(
    ("edits", "where", "message", "count"),
    [
        ([('value="open"', 'value="closed"')], "KF", 'meaning of "A": open → closed', 2),
        ([("DD.MM.YYYY", "MM.DD.YYYY")], "RQ", "form of the date: DD.MM.YYYY → MM.DD.YYYY", 1),
        ([('concept="page-count"', 'concept="carrier-count"')], "YS", "concept: page-count → carrier-count", 3),
    ],
)
def test_diff_calls_a_changed_meaning_breaking_and_counts_it(edits, where, message, count, first, tmp_path):
    data = catalogue(tmp_path, {}, {"RQ": "05.05.1998"}, {"RQ": "06.06.1998", "KF": "B"})
    status, result = run_json("diff", first / XSD, edited(first, tmp_path / "new", *edits) / XSD, "--data", data)
    assert {"where": f"item2/{where}", "breaking": True, "message": message} in result["changes"]
    assert (status, result["data"][0]["reinterpreted"]) == (1, count)


@pytest.mark.parametrize(("level", "warned"), [("0", False), ("2", True)])
def test_a_supplied_level_is_read_by_the_fields_own_words(level, warned, first, tmp_path):
    got = mulu.read(catalogue(tmp_path, {}), to="hill", set={"MJ": level}, profiles=first)
    assert ("access.left-open" in got.report.counts) == warned


def test_any_part_of_the_targets_reference_can_be_supplied(first):
    given = [
        {"全宗号": "J001", "件号": "7", "题名": "示例", "责任者": "局", "成文日期": "19980203", "保管期限": "永久"}
    ]
    for options in ({"set": {"ND": "1997"}}, {"derive": {"ND": "199{件号}"}}):
        assert [each["DH"] for each in mulu.read(given, to="hill", profiles=first, **options)] == ["J001_1997_1_7"]
    refused = mulu.read([given[0] | {"责任者": ""}], to="hill", set={"ND": "1997"}, profiles=first)
    assert (list(refused), refused.report.output_valid) == ([], False)


def test_a_rule_about_several_fields_hints_no_recoding(first, tmp_path):
    rule = """<pattern><rule context="t:BGQX"><let name="pages" value="../t:YS"/>
        <assert flag="pages.permanent" test=". != '1' or $pages">needs pages</assert></rule></pattern></schema>"""
    profiles = edited(first, tmp_path / "ruled", ("</schema>", rule))
    got = mulu.read(catalogue(tmp_path, {"YS": ""}), to="hill", profiles=profiles)
    assert {each.hint for each in got.findings if each.severity == "error"} == {"--fill …"}


def test_leaving_a_column_out_does_not_make_a_file_another_table(tmp_path):
    faulty = ROOT / "docs" / "examples" / "faulty.csv"
    run("convert", faulty, "--to", "shandong", "-o", tmp_path / "b.csv", "--column", "保管期限=", "--force")
    assert [each["BGQX"] for each in read(tmp_path / "b.csv")] == ["Y", "Y", "Y", "D30", "D30"]
