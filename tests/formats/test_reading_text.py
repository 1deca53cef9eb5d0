"""Delimited text as programs and people get it slightly wrong, and its encodings."""

import codecs
import csv
import io
import random

import pytest

import mulu
from mulu.formats.text import encodings
from mulu.formats.text.delimited import encode_rows


def inspected(folder, data, **options):
    (folder / "a.csv").write_bytes(data if isinstance(data, bytes) else data.encode())
    return mulu.inspect(folder / "a.csv", rows=5000, lang="en", **options)


def rows(folder, data, **options):
    return [list(row) for row in inspected(folder, data, **options).rows]


LINES = {
    '"甲", "乙,丙", "丁"': ["甲", "乙,丙", "丁"],
    '"甲" ,"乙" ,"丙" ': ["甲", "乙", "丙"],
    '\t"甲",\t"乙""丙",丁': ["甲", '乙"丙', "丁"],
    '"甲", "乙\n丙", "丁"': ["甲", "乙\n丙", "丁"],
    '"甲","关于"四好"的函","丙"': ["甲", '关于"四好"的函', "丙"],
    '"甲",""四好"公路","学"三讲""': ["甲", '"四好"公路', '学"三讲"'],
    '"甲","5"软盘","丙"': ["甲", '5"软盘', "丙"],
    '"甲","关于\\"四好\\"的函","丙"': ["甲", '关于"四好"的函', "丙"],
    '"甲","C:\\乙\\","丙"': ["甲", "C:\\乙\\", "丙"],
    '甲,"三讲"与"四好",丙': ["甲", '"三讲"与"四好"', "丙"],
    '="007",="甲,乙","=""008"""': ["007", "甲,乙", "008"],
    "'J017-1,甲,'98抗洪": ["J017-1", "甲", "'98抗洪"],
    "'007,'甲,'乙": ["007", "甲", "乙"],
    "'007','甲','乙'": ["007", "甲", "乙"],
    "\x1f007,甲\x1f,\x1f": ["007", "甲", ""],
    '\t007,"008\t",甲': ["007", "008", "甲"],
    "007\t,甲\t,乙\t": ["007", "甲", "乙"],
}


@pytest.mark.parametrize("line", LINES)
def test_a_line_with_stray_spaces_quotes_or_guards(line, tmp_path):
    assert rows(tmp_path, f"a,b,c\r\n{line}\r\n1,2,3\r\n") == [LINES[line], ["1", "2", "3"]]


def test_quotes_that_leave_the_cells_in_doubt_are_refused(tmp_path):
    with pytest.raises(mulu.MuluError, match="line 2: a quotation mark"):
        rows(tmp_path, 'a,b,c\n"甲","关于"乙","丙"的函","丁"\n')


def test_many_invisible_guards_do_not_make_a_file_binary(tmp_path):
    assert rows(tmp_path, "a,b\n" + "\x1f01,\x1f02\n" * 50) == [["01", "02"]] * 50


def random_rows(pieces):
    chance = random.Random(1)
    return [
        ["a", *("".join(chance.choices(pieces, k=chance.randint(0, 4))) + "7" + chance.choice(pieces) for _ in "bc")]
        for _ in range(2000)
    ]


def test_what_mulu_writes_it_reads_back(tmp_path):
    written = random_rows(["'", '"', ",", " ", "\t", "\n", "=", "0", "J", "甲", "\\", ""])
    assert rows(tmp_path, b"".join(encode_rows([["a", "b", "c"], *written]))) == written


@pytest.mark.parametrize("quoting", [csv.QUOTE_MINIMAL, csv.QUOTE_ALL])
def test_sound_csv_is_never_mended(quoting, tmp_path):
    written, text = random_rows(['"', '"', ",", " ", "\n", "甲", "\\", ""]), io.StringIO()
    csv.writer(text, quoting=quoting).writerows([["a", "b", "c"], *written])
    assert rows(tmp_path, text.getvalue()) == written


@pytest.mark.parametrize(
    "text", ["WS·2011", "·", "3×4", "25°", "m²", "¥100", "\xa0x", "Ⅱ", "5μm", "Café", "档号·a·b·c·d"]
)
def test_valid_utf8_with_little_chinese_is_utf8(text, tmp_path):
    assert rows(tmp_path, "a,b\n" + f"{text},1\n" * 8) == [[text, "1"]] * 8


@pytest.mark.parametrize("text", ["目录", "女", "一", "图片"])
def test_gbk_that_happens_to_be_valid_utf8_is_gbk(text, tmp_path):
    assert rows(tmp_path, f"a,b\n{text},1\n".encode("gbk")) == [[text, "1"]]


@pytest.mark.parametrize("mark", [codecs.BOM_UTF8, codecs.BOM_UTF16_LE])
@pytest.mark.parametrize("stated", [None, "gbk"])
def test_a_wrong_mark_does_not_win_over_the_text(mark, stated, tmp_path):
    result = inspected(tmp_path, mark + "甲,乙\n关于堤防的通知,1\n".encode("gbk"), encoding=stated)
    assert list(result.columns) == ["甲", "乙"]
    assert list(result.rows[0]) == ["关于堤防的通知", "1"]


def test_big5_with_the_characters_of_hong_kong(tmp_path):
    text = "關於深水埗邨堃記的通知"
    assert rows(tmp_path, f"檔號,題名\n1,{text}\n".encode("big5hkscs")) == [["1", text]]


@pytest.mark.parametrize("text", ['a = "{A}·{B}"', 'a = "永久"', 'a = "目录"'])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "gbk"])
def test_a_typed_file_in_any_encoding(text, encoding, tmp_path):
    (tmp_path / "a.toml").write_text(text, encoding)
    assert encodings.read_text(tmp_path / "a.toml") == text


@pytest.mark.parametrize("start", ["", "x"])
def test_a_stray_zero_byte_does_not_make_a_file_utf16(start, tmp_path):
    assert rows(tmp_path, f"{start}a,b,c\n1,2,3\n4\0,5,6\n")[0] == ["1", "2", "3"]


def test_files_that_were_joined_lose_their_byte_order_marks(tmp_path):
    part = "\ufeff档号,题名,责任者\n1,甲,乙\n"
    assert rows(tmp_path, f'{part}{part}\ufeff"2",丙,丁\n') == [["1", "甲", "乙"], ["1", "甲", "乙"], ["2", "丙", "丁"]]


def test_a_mark_that_begins_a_value_survives_writing(tmp_path):
    assert rows(tmp_path, b"".join(encode_rows([["档号", "题名"], ["\ufeff1", "甲"]]))) == [["\ufeff1", "甲"]]


@pytest.mark.parametrize("lines", ['1,",甲,\n2,",乙,', '1,"丙,甲,\r\n2,丁,乙,\r\n3,戊",己,', '1,"丙,甲,\n2,丁,乙",'])
def test_records_between_stray_quotes_stop_a_conversion(lines, tmp_path):
    (tmp_path / "a.csv").write_bytes(f"DH,ZRZ,ZTM,FZ\n{lines}\n".encode())
    report = mulu.convert(tmp_path / "a.csv", tmp_path / "b.csv", "zhejiang/item2")
    assert "csv.swallowed" in [each.rule for each in report.findings if each.severity == "error"]
    assert not (tmp_path / "b.csv").exists()
