"""Only a record that is surely the ledger's gets its entry's marks, and an edit loses nothing unnoticed."""

import pytest

import mulu
from full_records import full
from helpers import convert, fields, read, rules, write, write_rows
from marked import closed_record, columns_with, open_record

SD, SN, ZJ, BJ = "shandong/item2", "shaanxi/item2", "zhejiang/item2", "beijing/item"
NAMES = {"ZZJG": {"BGS": "办公室"}}


def item(number, make=open_record, **changes):
    return make(SD, **{"DH": f"J017-1998-D30-BGS-{number:04}", "JH": f"{number:04}", "TM": f"第{number}件"} | changes)


def sent(folder, *records, **options):
    return convert(folder, SD, *records, to="zhejiang", map=NAMES, ledger=folder / "ledger.xml", **options)[1]


def restored(folder, *records, table=ZJ, **options):
    return convert(folder, table, *records, restore=folder / "ledger.xml", **options)


def renumbered(record, like):
    return record | {"DH": like["DH"], "SBJH": like["SBJH"]}


@pytest.mark.parametrize("retitled", ["", "补正"])
def test_a_record_under_anothers_number_is_restored_from_its_own_entry(retitled, tmp_path):
    first, second = sent(tmp_path, item(1, TM="防汛通知"), item(2, closed_record, TM="处分决定", ZY="另摘"))
    report, (back,) = restored(tmp_path, renumbered(second, first) | {"ZTM": f"处分决定{retitled}"})
    assert back == item(1, closed_record, TM=f"处分决定{retitled}", ZY="另摘")
    assert "restore.doubtful" in rules(report, "warning")


def test_a_closed_twin_cannot_hide_behind_an_open_one(tmp_path):
    first, second = sent(tmp_path, item(1, TM="题"), item(2, closed_record, TM="题"))
    assert restored(tmp_path, renumbered(second, first))[1][0]["KZBZ"] == "控制"


def test_a_new_record_under_an_old_number_is_closed(tmp_path):
    (first,) = sent(tmp_path, item(1))
    _, (back,) = restored(tmp_path, first | {"ZTM": "处分决定", "XCSJ": "19981201", "WJYS": "2"})
    assert back["KZBZ"] == "控制"


def test_records_that_share_an_entry_are_both_closed_across_batches(tmp_path):
    written = sent(tmp_path, *map(item, range(1, 1003)))
    report, back = restored(tmp_path, *written, written[0] | {"ZTM": "另一件"}, force=True)
    assert [each.record for each in report.findings if each.rule == "restore.doubtful"] == [1, 1003]
    assert [number for number, each in enumerate(back, 1) if "KZBZ" in each] == [1, 1003]


def test_edits_and_removals_leave_open_records_open(tmp_path):
    written = sent(tmp_path, item(1), item(2), item(3, closed_record), item(4))
    report, back = restored(tmp_path, written[0] | {"ZTM": "第1件（定稿）"}, written[1] | {"WJYS": "9"}, written[3])
    assert [each.get("KZBZ") for each in back] == [None, None, None]
    assert "restore.doubtful" not in rules(report)


def test_a_cleared_mark_closes(tmp_path):
    _, (written,) = convert(tmp_path, SD, open_record(SD), to="shaanxi", ledger=tmp_path / "ledger.xml")
    report, (back,) = restored(tmp_path, written | {"KZBS": ""}, table=SN)
    assert back["KZBZ"] == "控制"
    assert fields(report, "restore.cleared") == {"KZBS"}


def test_clearing_shandongs_mark_does_not_open(tmp_path):
    _, (written,) = convert(tmp_path, SN, closed_record(SN), to="shandong", ledger=tmp_path / "ledger.xml")
    assert restored(tmp_path, written | {"KZBZ": ""}, table=SD)[1][0]["KZBS"] == "控制"


@pytest.mark.parametrize(("dismissal", "mark"), [({}, "控制"), ({"是否涉密": ""}, None)])
def test_a_mark_in_a_column_that_is_not_restored_leaves_no_blank(dismissal, mark, tmp_path):
    path = write(tmp_path / "a.csv", SD, [item(1, 是否涉密="是")], columns_with(SD, "是否涉密"))
    mulu.convert(path, tmp_path / "b.csv", to="zhejiang", map=NAMES, ledger=tmp_path / "ledger.xml", columns=dismissal)
    written = read(tmp_path / "b.csv")
    assert restored(tmp_path, *written)[1][0].get("KZBZ") == mark


def test_a_mark_added_to_the_returned_file_closes(tmp_path):
    (written,) = sent(tmp_path, item(1))
    _, (back,) = restored(tmp_path, written | {"是否开放": "否"}, columns=columns_with(ZJ, "是否开放"))
    assert back["KZBZ"] == "控制"


def test_fill_closes_a_restored_record(tmp_path):
    (written,) = sent(tmp_path, item(1))
    fill = write_rows(tmp_path / "fill.csv", [["DH", "KZBZ"], [written["DH"], "控制"]])
    assert restored(tmp_path, written, fill=fill)[1][0]["KZBZ"] == "控制"


def test_a_record_that_fill_closed_comes_back_open_only_with_a_warning(tmp_path):
    fill = write_rows(tmp_path / "fill.csv", [["DH", "KZBS"], [item(1)["DH"], "控制"]])
    _, written = convert(tmp_path, SD, item(1), to="shaanxi", fill=fill, ledger=tmp_path / "ledger.xml")
    report, back = restored(tmp_path, *written, table=SN)
    assert back == [item(1)]
    assert fields(report, "access.doubtful") == {"KZBS"}


def test_the_sources_own_marks_come_back_with_their_warning(tmp_path):
    record = item(1, FJ="机密")
    report, back = restored(tmp_path, *sent(tmp_path, record))
    assert back == [record]
    assert fields(report, "access.doubtful") == {"FJ"}


@pytest.mark.parametrize(
    ("code", "edit", "expected"),
    [
        ("ZRZ", "甲局;乙;丙[等]", "甲局;乙;丙;丁;戊"),
        ("WJBH", "示水[1998]8号", "示水〔1998〕8号;示财〔1998〕3号"),
    ],
)
def test_an_edit_keeps_the_entries_that_the_target_never_held(code, edit, expected, tmp_path):
    (written,) = sent(tmp_path, item(1, ZRZ="甲;乙;丙;丁;戊"))
    report, (back,) = restored(tmp_path, written | {code: edit})
    assert back[code] == expected
    assert "loss.dropped" not in rules(report)


@pytest.mark.parametrize(("code", "edit"), [("ZRZ", "甲局"), ("WJBH", "")])
def test_entries_that_an_edit_strikes_out_unseen_are_reported(code, edit, tmp_path):
    (written,) = sent(tmp_path, item(1, ZRZ="甲;乙;丙;丁;戊"))
    report, _ = restored(tmp_path, written | {code: edit})
    assert fields(report, "loss.dropped") == {code}


def test_the_cut_end_of_an_edited_title_is_reported(tmp_path):
    title, ledger = "长" * 260 + "尾", tmp_path / "ledger.xml"
    _, (written,) = convert(tmp_path, SN, full(SN, TM=title), to="zhejiang", overflow="cut", ledger=ledger)
    report, _ = restored(tmp_path, written | {"ZTM": "新" + written["ZTM"][1:]})
    assert [each.value for each in report.findings if each.rule == "loss.dropped"] == [title]


def test_several_returned_files_are_weighed_together(tmp_path):
    first, second = sent(tmp_path, item(1), item(2))
    paths = [write(tmp_path / "a.csv", ZJ, [first, second]), write(tmp_path / "b.csv", ZJ, [first | {"WJYS": "9"}])]
    mulu.convert(paths, tmp_path / "back.csv", restore=tmp_path / "ledger.xml", force=True)
    assert [each.get("KZBZ") for each in read(tmp_path / "back.csv")] == ["控制", None, "控制"]


def test_an_archives_own_catalogue_comes_back_with_its_edit(tmp_path):
    header = ["档号", "责任者", "题名", "日期", "页数", "开放状态", "架位"]
    rows = [[f"J017-WS·2018-Y-BGS-000{n}", "甲局", f"第{n}件", "20180112", "6", "开放", "3"] for n in (1, 2)]
    source, ledger = write_rows(tmp_path / "own.csv", [header, *rows]), tmp_path / "ledger.xml"
    mulu.convert(source, tmp_path / "sent.csv", to="shaanxi", ledger=ledger)
    first, second = read(tmp_path / "sent.csv")
    _, back = restored(tmp_path, first | {"TM": "新题"}, second | {"KZBS": ""}, table=SN)
    assert back[0] == dict(zip(header, rows[0], strict=True)) | {"题名": "新题"}
    assert back[1]["开放状态"] == "控制"
