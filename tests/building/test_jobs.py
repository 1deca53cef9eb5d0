"""Whole jobs: plan, the answers that it asks for, build, and verify."""

import tomllib

import openpyxl
import pytest

import mulu
from helpers import read, rules, run, write_rows, write_workbook
from mulu.formats import sheet
from mulu.settings import read_job
from mulu.settings.writing import job_text

VOLUMES = [
    ["全宗号", "目录号", "案卷号", "案卷题名", "保管期限"],
    ["J042", "3", "7", "苗圃建设", "长期"],
    ["J042", "3", "8", "护林防火", "永久"],
]
ITEMS = [
    ["案卷档号", "顺序号", "题名", "责任者", "成文日期", "页号", "密级"],
    ["J042-3-7", "1", "苗圃扩建方案", "示例县林业局", "19870305", "1", ""],
    ["J042-3-7", "2", "苗圃验收报告", "示例县林业局", "19871102", "7-19", ""],
    ["J042-3-8", "1", "防火公约", "示例县林业局", "19880910", "1-2", "机密"],
]
FILED = [["全宗号", "件号", "题名", "责任者", "成文日期", "保管期限", "页数"]]
ANSWERS = {"fonds-name": "示例县林业局", "archive-name": "示例区档案馆", "QZH": "0042", "ZRZ": "示例县林业局"}


def filed(*dates):
    return FILED + [
        ["J042", str(n), f"第{n}号通知", "示例县林业局", date, "永久", "2"] for n, date in enumerate(dates, 1)
    ]


def answered(path, plan, answers):
    """Writes the job with an answer to each question that needs one."""
    job = plan.job
    for question in plan.needs:
        job = job.answered(question.slot, answers.get(question.value) or answers[question.name])
    path.write_text(job_text(job, path.parent), "utf-8")
    return path


def tables_in(folder):
    """The records of each table, those of the shorter first."""
    return sorted((read(each) for each in folder.iterdir() if each.suffix.lower() == ".dbf"), key=len)


@pytest.mark.parametrize("to", ["zhejiang", "shaanxi", "beijing", "shandong"])
def test_volumes_and_their_items_become_one_hand_over(to, tmp_path):
    source = write_workbook(tmp_path / "in.xlsx", 说明=[["示例数据"]], 案卷=VOLUMES, 卷内=ITEMS)
    job = answered(tmp_path / "job.toml", mulu.plan(source, to=to), ANSWERS)
    report = mulu.build(job, tmp_path / "disc")
    assert report.valid
    assert {each.sheet: each.records for each in report.files} == {"说明": 0, "案卷": 2, "卷内": 3}
    assert mulu.verify(tmp_path / "disc").valid
    volumes, items = tables_in(tmp_path / "disc")
    assert [(each.get("QSSJ") or each["WQS"])[:6] for each in volumes] == ["198703", "198809"]
    assert [each["BGQX"] for each in items] == ["长期", "长期", "永久"]
    assert items[2]["MJ"] == "机密"


def test_with_a_fault_nothing_is_built_until_it_is_set_aside_or_corrected(tmp_path):
    source = write_workbook(tmp_path / "in.xlsx", 目录=filed("20190302", "不详", "20190504"))
    job, rejects = tmp_path / "job.toml", tmp_path / "rejects.xlsx"
    mulu.plan(source, job, to="shandong", set={"ND": "2019"})
    assert run("build", job, "-o", tmp_path / "none").exit_code == 1
    assert not (tmp_path / "none").exists()

    partial = mulu.build(job, tmp_path / "part", rejects=rejects)
    assert (partial.files[0].written, partial.files[0].refused) == (2, 1)
    assert "handover.set-aside" in rules(mulu.verify(tmp_path / "part"))

    book = openpyxl.load_workbook(rejects)
    book.active["E2"] = "20190403"
    book.save(rejects)
    assert not mulu.plan([source, rejects], job, to="shandong").needs
    assert mulu.build(job, tmp_path / "whole").valid
    assert [each["SJ"] for each in tables_in(tmp_path / "whole")[0]] == ["20190302", "20190403", "20190504"]


def test_a_volume_is_set_aside_whole_and_comes_back_whole(tmp_path):
    faulty = [*ITEMS[:2], [*ITEMS[2][:2], "", *ITEMS[2][3:]], ITEMS[3]]
    source, rejects = write_workbook(tmp_path / "in.xlsx", 案卷=VOLUMES, 卷内=faulty), tmp_path / "rejects.xlsx"
    mulu.plan(source, job := tmp_path / "job.toml", to="shaanxi")
    report = mulu.build(job, tmp_path / "part", rejects=rejects)
    assert [(each.written, each.refused) for each in report.files] == [(1, 1), (1, 2)]
    assert mulu.verify(tmp_path / "part").valid

    book = openpyxl.load_workbook(rejects)
    book["卷内"]["C3"] = "苗圃验收报告"
    book.save(rejects)
    mulu.plan(rejects, job)
    assert mulu.build(job, tmp_path / "whole").valid
    assert list(map(len, tables_in(tmp_path / "whole"))) == [2, 3]


def test_the_flags_that_a_build_suggests_work_on_build(tmp_path):
    rows = [[*row, note] for row, note in zip(filed("20190302"), ("备注", "查阅须登记"), strict=True)]
    mulu.plan(write_rows(tmp_path / "a.csv", rows), job := tmp_path / "job.toml", to="shandong", set={"KZBZ": "开放"})
    flags = ["--clear", "查阅须登记", "--set", "fonds-name=示例县林业局", "--set", "disc=1"]
    assert run("build", job, "-o", tmp_path / "disc", *flags).exit_code == 0
    assert "KZBZ" not in tables_in(tmp_path / "disc")[0][0]
    assert "示例县林业局" in (tmp_path / "disc" / "label.html").read_text("utf-8")


def test_planning_again_keeps_the_answers_and_asks_only_what_is_new(tmp_path):
    first, job = write_rows(tmp_path / "a.csv", filed("20190302", "20200110")), tmp_path / "job.toml"
    assert [each.name for each in mulu.plan(first, job, to="shandong").needs] == ["ND"]
    job.write_text(job.read_text("utf-8").replace('ND = "…"', 'ND = "2019"'), "utf-8")
    second = write_rows(tmp_path / "b.csv", filed("20210302", "20220110"))
    (question,) = mulu.plan([first, second], job, to="shandong").needs
    assert (question.name, question.slot.source) == ("ND", 1)
    assert read_job(job).sources[0].settings.set == {"ND": "2019"}


def test_one_deliverys_year_and_opening_do_not_reach_next_years_file(tmp_path):
    job = tmp_path / "job.toml"
    this = write_rows(tmp_path / "a.csv", filed("20190302", "20200110"))
    mulu.plan(this, job, to="shaanxi", set={"ND": "2019", "KZBS": "开放"})
    mulu.convert(this, tmp_path / "a-out.csv", settings=job)
    assert {(each["ND"], each["KZBS"]) for each in read(tmp_path / "a-out.csv")} == {("2019", "开放")}
    following = write_rows(tmp_path / "b.csv", filed("20200302", "20200502"))
    assert not mulu.convert(following, tmp_path / "b-out.csv", settings=job).valid
    mulu.convert(following, tmp_path / "b-out.csv", settings=job, set={"ND": "2020"})
    assert {each["KZBS"] for each in read(tmp_path / "b-out.csv")} == {"控制"}


@pytest.mark.parametrize(
    ("name", "dates", "template"),
    [
        ("目录", ("20190302", "20191105"), "{成文日期:year}"),
        ("目录", ("20190302", "20191105", "20200110"), None),
        ("2019年目录", ("20190302", "20191105", "20200110"), "{文件名:year}"),
        ("2021年移交", ("20190302", "20191105", "20200110"), None),
    ],
)
def test_the_year_is_proposed_only_where_the_whole_source_bears_it_out(name, dates, template, tmp_path, monkeypatch):
    monkeypatch.setattr(sheet, "BATCH_RECORDS", 2)
    plan = mulu.plan(write_rows(tmp_path / f"{name}.csv", filed(*dates)), job := tmp_path / "job.toml", to="shandong")
    assert plan.settings.derive.get("ND") == template
    assert [each.name for each in plan.needs] == ["ND"] * (template is None)
    if template:
        mulu.build(job, tmp_path / "disc")
        assert {each["ND"] for each in tables_in(tmp_path / "disc")[0]} == {"2019"}


def counted(*items):
    rows = [[f"J042-3-{volume}", str(n), "通知", "示例局", "19870305", pages, "永久"] for volume, n, pages in items]
    return [["案卷档号", "顺序号", "题名", "责任者", "成文日期", "页数", "保管期限"], *rows]


@pytest.mark.parametrize("size", [1, 2, 1000])
def test_first_pages_follow_from_page_counts_until_an_item_is_missing(size, tmp_path, monkeypatch):
    monkeypatch.setattr(sheet, "BATCH_RECORDS", size)
    rows = counted((7, 1, "4"), (7, 2, "10"), (7, 3, "1"), (8, 1, "3"), (8, 3, "2"), (9, 1, ""), (9, 2, "5"))
    report = mulu.convert(
        write_rows(tmp_path / "a.csv", rows),
        tmp_path / "out.csv",
        to="zhejiang",
        derive={"ZYH": "{页数:first-page}"},
        rejects=tmp_path / "rejects.csv",
    )
    assert [each["DH"][9:] for each in read(tmp_path / "out.csv")] == [
        "007-001",
        "007-005",
        "007-015",
        "008-001",
        "009-001",
    ]
    assert report.files[0].refused == 2


def test_volumes_that_are_numbered_anew_each_year_get_an_inventory_each(tmp_path):
    rows = [["档号", "题名", "责任者", "成文日期", "保管期限"]]
    rows += [[f"J042-{year}-0007-00{n}", "通知", "示例局", f"{year}0305", "永久"] for n, year in ((1, 1981), (5, 1982))]
    plan = mulu.plan(write_rows(tmp_path / "a.csv", rows), to="zhejiang")
    mulu.build(answered(tmp_path / "job.toml", plan, {"1981": "1", "1982": "2"}), tmp_path / "disc")
    assert [each["DH"] for each in tables_in(tmp_path / "disc")[0]] == ["J042-001-007-001", "J042-002-007-005"]
    same = answered(tmp_path / "job.toml", plan, {"1981": "1", "1982": "1"})
    assert rules(mulu.build(same, tmp_path / "merged"), "error") == {"map.merged"}


def test_each_source_has_its_own_columns_and_form_of_code(tmp_path):
    rest = ["示例局", "20190302", "3"]
    source = write_workbook(
        tmp_path / "in.xlsx",
        甲=[["档号", "所办何事", "责任者", "成文日期", "页数"], ["J042.2019.Y.1", "关于植树的通知", *rest]],
        乙=[["档号", "", "责任者", "成文日期", "页数"], ["2019/Y/2(J042)", "关于护林的通知", *rest]],
        工资=[["姓名", "基本工资"], ["赵某", "3000"]],
    )
    plan = mulu.plan(source, to="shandong/item2")
    assert mulu.build(answered(tmp_path / "job.toml", plan, {"所办何事": "TM", "#2": "TM"}), tmp_path / "disc").valid
    assert [(each["DH"], each["TM"]) for each in tables_in(tmp_path / "disc")[0]] == [
        ("J042-2019-Y-0001", "关于植树的通知"),
        ("J042-2019-Y-0002", "关于护林的通知"),
    ]


def test_answers_that_go_record_by_record_get_a_table_to_fill_in(tmp_path):
    rows = [["档号", "题名", "责任者", "成文日期", "页数"]]
    rows += [
        [f"J042-WS·2019-Y-000{n}", f"第{n}号通知", "示例局", "20190302", pages] for n, pages in ((1, "2"), (2, ""))
    ]
    mulu.plan(write_rows(tmp_path / "a.csv", rows), job := tmp_path / "job.toml", to="shandong")
    path = tmp_path / tomllib.loads(job.read_text("utf-8"))["source"][0]["fill"]
    book = openpyxl.load_workbook(path)
    (header, row) = book.active.iter_rows(values_only=True)
    assert (row[:3], header[-1]) == (("J042-WS·2019-Y-0002", "第2号通知", "20190302"), "YS")
    book.active.cell(2, len(header), "9")
    book.save(path)
    assert mulu.build(job, tmp_path / "disc").valid
    assert [each["YS"] for each in tables_in(tmp_path / "disc")[0]] == ["2", "9"]


def test_a_fill_table_by_rows_does_not_follow_a_sorted_source(tmp_path):
    header, first, second = filed("20190302", "20190504")
    first, second = ([*row[:2], "会议纪要", *row[3:6], ""] for row in (first, second))
    mulu.plan(write_rows(tmp_path / "a.csv", [header, second, first]), job := tmp_path / "job.toml", to="shandong")
    book = openpyxl.load_workbook(path := read_job(job).sources[0].settings.fill)
    for line, pages in ((2, "22"), (3, "11")):
        book.active.cell(line, book.active.max_column, pages)
    book.save(path)
    assert mulu.build(job, tmp_path / "disc").valid
    write_rows(tmp_path / "a.csv", [header, first, second])
    assert "settings.unmatched" in rules(report := mulu.build(job, tmp_path / "sorted"))
    assert not report.valid


def test_a_word_in_place_of_a_date_is_asked_record_by_record(tmp_path):
    source = write_rows(tmp_path / "a.csv", filed("20190302", "不详", "不详"))
    (question,) = mulu.plan(source, to="shandong", set={"ND": "2019"}).needs
    assert (question.option, question.fields, question.records) == ("fill", ("SJ",), 2)


def test_rows_that_share_their_volumes_code_are_items(tmp_path):
    rows = [[cell.replace("顺序号", "序号") for cell in row] for row in counted((7, 1, "4"), (7, 2, "3"))]
    assert mulu.plan(write_rows(tmp_path / "a.csv", rows), to="zhejiang").target == "zhejiang/item1"


def test_each_line_gives_its_own_period_to_the_records_under_it(tmp_path):
    item = ["1", "通知", "示例局", "19870305", "1"]
    rows = [["全宗号：J042 目录号：3 保管期限：永久"], ["顺序号", "题名", "责任者", "成文日期", "页号"]]
    rows += [["第1卷 育苗"], item, ["案卷号：2 护林 短期"], item, ["第3卷 总结，长期保存"], item]
    mulu.convert(write_rows(tmp_path / "a.csv", rows), tmp_path / "out.csv", to="zhejiang")
    assert [each["BGQX"] for each in read(tmp_path / "out.csv")] == ["永久", "短期", "长期"]
    header, first, second = ([*row[:5], row[6]] for row in filed("20190302", "20190504"))
    rows = [header, ["2019年度 永久"], first, ["", "", "以下为30年"], second]
    mulu.convert(write_rows(tmp_path / "b.csv", rows), tmp_path / "out.csv", to="shandong/item2")
    assert [each["DH"] for each in read(tmp_path / "out.csv")] == ["J042-2019-Y-0001", "J042-2019-D30-0002"]


def test_volumes_and_items_that_are_numbered_by_year_share_their_questions(tmp_path):
    volumes = [["全宗号", "年度", "案卷号", "案卷题名", "保管期限"]]
    volumes += [["J042", "1981", "1", "育苗", "永久"], ["J042", "1982", "1", "护林", "长期"]]
    items = [["全宗号", "年度", "案卷号", "题名", "责任者", "成文日期", "页号"]]
    items += [["J042", year, "1", "通知", "示例局", f"{year}0305", "1-4"] for year in ("1981", "1982")]
    plan = mulu.plan(write_workbook(tmp_path / "in.xlsx", 案卷=volumes, 卷内=items), to="shandong")
    mulu.build(answered(tmp_path / "job.toml", plan, ANSWERS | {"1981": "1", "1982": "2"}), tmp_path / "disc")
    assert [[each["BGQX"] for each in table] for table in tables_in(tmp_path / "disc")] == [["永久", "长期"]] * 2


def test_a_ledger_may_not_lie_in_the_hand_over(tmp_path):
    mulu.plan(write_rows(tmp_path / "a.csv", filed("20190302")), job := tmp_path / "job.toml", to="shandong")
    with pytest.raises(mulu.MuluError, match="would lie inside"):
        mulu.build(job, tmp_path / "disc", ledger=tmp_path / "disc" / "ledger.xml", lang="en")
    assert not (tmp_path / "disc").exists()
