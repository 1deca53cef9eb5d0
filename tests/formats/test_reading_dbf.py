import datetime
import struct
from contextlib import closing

import dbf
import pytest

import mulu
from full_records import FULL, numbered
from helpers import dbf_bytes, dbf_columns, read, rows_of, rules, run, run_json

ZJ = "zhejiang/item2"
RECORDS = numbered(3)
COLUMNS, BODY = dbf_columns(ZJ), rows_of(ZJ, RECORDS)[1:]
WIDE = [(code.lower(), "C", 254) for code, *_ in COLUMNS]


def shown(folder, data, **beside):
    (folder / "a.dbf").write_bytes(data)
    for suffix, content in beside.items():
        (folder / f"a.{suffix}").write_bytes(content)
    return run_json("inspect", folder / "a.dbf")[1]


@pytest.mark.parametrize(
    "data",
    [
        *(dbf_bytes(COLUMNS, BODY, mark=mark) for mark in (0x00, 0x03, 0x4D, 0x57, 0x78, 0xC9)),
        dbf_bytes(WIDE, BODY, encoding="utf-8"),
        dbf_bytes(COLUMNS, BODY, count=1),
        dbf_bytes(COLUMNS, BODY, end=b"").replace(b"  ", b"\0\0"),
        dbf_bytes(COLUMNS, [BODY[0], BODY[2], *BODY[1:]], deleted=[1]),
        dbf_bytes([("档号", "C", 31), ("全宗号", "C", 4), *COLUMNS[2:6], ("正题名", "C", 300), *COLUMNS[7:]], BODY),
    ],
    ids=range(11),
)
def test_a_table_as_other_programs_save_it(data, tmp_path):
    (tmp_path / "a.dat").write_bytes(data)
    assert mulu.convert(tmp_path / "a.dat", tmp_path / "b.xml").valid
    assert read(tmp_path / "b.xml") == RECORDS


def test_a_row_is_the_tables_own_record_number(tmp_path):
    (tmp_path / "a.dbf").write_bytes(dbf_bytes(COLUMNS, [*BODY[:2], BODY[1]], deleted=[0]))
    assert [(each.rule, each.record, each.row) for each in mulu.validate(tmp_path / "a.dbf").findings] == [
        ("dbf.deleted", None, None),
        ("record.duplicate", 2, 3),
    ]


def test_a_table_cut_short_says_how_many_records_are_missing_and_is_not_converted(tmp_path):
    (tmp_path / "a.dbf").write_bytes(dbf_bytes(COLUMNS, BODY)[:-2000])
    result = run("convert", tmp_path / "a.dbf", "-o", tmp_path / "b.csv")
    assert (result.exit_code, "2 missing" in result.output, (tmp_path / "b.csv").exists()) == (1, True, False)


@pytest.mark.parametrize(
    ("text", "encoding", "mark", "page"),
    [
        ("關於公路養護經費的通知", "big5", 0x78, b""),
        ("關於公路養護經費的通知", "big5", 0x00, b""),
        ("關於公路養護經費的通知", "gbk", 0x00, b""),
        ("Café Müller", "cp1252", 0x03, b""),
        ("архив", "cp866", 0x65, b""),
        ("公文書の目録", "cp932", 0x7B, b""),
        ("문서 목록", "cp949", 0x79, b""),
        ("архив", "cp1251", 0x00, b"1251"),
        ("档案目录", "gbk", 0x00, b"UTF-8"),
        ("喆𠮷", "gb18030", 0x7A, b""),
    ],
)
def test_encodings(text, encoding, mark, page, tmp_path):
    data = dbf_bytes([("A", "C", 40)], [[text]], mark=mark, encoding=encoding)
    assert shown(tmp_path, data, CPG=page)["rows"] == [[text]]


def test_damaged_text_is_kept_as_far_as_it_goes(tmp_path):
    cells = ["关于堤".encode("gbk") + b"\xb7", b"100\x80", "通知".encode("gbk") + b"\x95\x34"]
    result = shown(tmp_path, dbf_bytes([("A", "C", 7)], list(zip(cells))))
    assert (result["rows"], result["encoding"]) == ([["关于堤"], ["100€"], ["通知"]], "gb18030")
    assert [(each["rule"], each["record"]) for each in result["findings"]] == [
        ("cell.half-character", 1),
        ("cell.half-character", 3),
    ]


@pytest.mark.parametrize("kind", ["db3", "fp", "vfp"])
def test_memos_written_by_another_library(kind, tmp_path):
    long = "备注" * 400
    with closing(
        dbf.Table(str(tmp_path / "a.dbf"), "A C(4); B M", dbf_type=kind, codepage=0x7A).open(dbf.READ_WRITE)
    ) as table:
        for row in (("1", long), ("2", ""), ("3", "短")):
            table.append(row)
    assert run_json("inspect", tmp_path / "a.dbf")[1]["rows"] == [["1", long], ["2", ""], ["3", "短"]]
    next(file for file in tmp_path.iterdir() if file.suffix != ".dbf").unlink()
    status, result = run_json("inspect", tmp_path / "a.dbf")
    assert (status, result["rows"][0], "dbf.memo" in result["counts"]) == (1, ["1", ""], True)


def test_a_dbase_4_memo(tmp_path):
    memo = struct.pack("<I16xH", 2, 512).ljust(512, b"\0") + b"\xff\xff\x08\0" + struct.pack("<I", 12) + b"note junk"
    assert shown(tmp_path, dbf_bytes([("A", "M", 10)], [["1"]], version=0x8B), DBT=memo)["rows"] == [["note"]]


def test_visual_foxpro_types(tmp_path):
    fields = "A I; B Y; C B; D T; E D; F L"
    with closing(dbf.Table(str(tmp_path / "a.dbf"), fields, dbf_type="vfp").open(dbf.READ_WRITE)) as table:
        table.append((-7, 12.5, 0.25, datetime.datetime(1998, 6, 12, 8, 30), datetime.date(1998, 6, 12), True))
    assert run_json("inspect", tmp_path / "a.dbf")[1]["rows"] == [
        ["-7", "12.5", "0.25", "1998-06-12 08:30:00", "19980612", "是"]
    ]


def test_nulls_and_varchars(tmp_path):
    columns = [("A", "V", 6), ("B", "I", 4, 2), ("_NullFlags", "0", 1, 5)]
    rows = [[b"ab   \x02", bytes(4), b"\x03"], [b"abcdef", bytes(4), b"\x00"]]
    result = shown(tmp_path, dbf_bytes(columns, rows, version=0x32))
    assert (result["columns"], result["rows"]) == (["A", "B"], [["ab", ""], ["abcdef", "0"]])


def test_beijings_logical_may_be_text(tmp_path):
    table = "beijing/av"
    columns = [("KFZT", "C", 2) if column[0] == "KFZT" else column for column in dbf_columns(table)]
    (tmp_path / "a.dbf").write_bytes(dbf_bytes(columns, rows_of(table, [FULL[table]])[1:]))
    assert rules(mulu.validate(tmp_path / "a.dbf")) == {"file.name"}


def test_a_foxbase_table_is_read_and_dbase_2_is_refused(tmp_path):
    assert shown(tmp_path, dbf_bytes([("A", "C", 4)], [["甲"]], version=0x02))["rows"] == [["甲"]]
    header = b"\x02\x01\0\x01\x01\x14\x05\0" + b"TITLE".ljust(11, b"\0") + b"C\x04\0\0\0\r"
    (tmp_path / "old.dbf").write_bytes(header.ljust(521, b"\0") + b" abcd\x1a")
    with pytest.raises(mulu.MuluError, match="dBase II"):
        mulu.inspect(tmp_path / "old.dbf", lang="en")


def test_records_longer_than_their_columns_are_read_and_what_is_in_the_gap_is_reported(tmp_path):
    data = bytearray(dbf_bytes([("A", "C", 2), ("B", "C", 6)], [["a", "b"], ["c", "d 控制"]]))
    data[64 + 16] = 2
    result = shown(tmp_path, bytes(data))
    assert result["rows"] == [["a", "b"], ["c", "d"]]
    assert result["counts"] == {"dbf.padded": 1, "cell.stray": 1}


@pytest.mark.parametrize(
    ("encoding", "names", "whole"),
    [
        ("gbk", ["A文件形成时间", "责任者"], ["A文件形成", "责任者"]),
        ("utf-8", ["保管期限", "文件页数"], ["保管期", "文件页"]),
    ],
)
def test_a_name_that_is_cut_keeps_its_whole_characters(encoding, names, whole, tmp_path):
    data = bytearray(dbf_bytes([("A", "C", 1), ("B", "C", 1)], [["1", "2"]], mark=0))
    for start, name in zip((32, 64), names, strict=True):
        data[start : start + 10] = name.encode(encoding)[:10].ljust(10, b"\0")
    assert shown(tmp_path, bytes(data))["columns"] == whole
