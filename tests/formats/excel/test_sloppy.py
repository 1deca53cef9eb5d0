"""What a spreadsheet opens without a question is read, with a finding on any damaged cell."""

import re
import struct

import pytest
import xlrd
import xlwt

import mulu
from formats.excel.workbooks import Reading, biff, bof, cell, compound, label, record, repacked, shared, wide
from helpers import write_as_excel_does

ROWS = [["档号", "题名"], ["J017", "堤防"], ["J018", "水库"]]
STRINGS = b"".join(wide(text) for row in ROWS for text in row)
CELLS = b"".join(shared(index // 2, index % 2, index) for index in range(6))
EOF = record(0x0A)


def edited(old, new):
    return lambda name, data: (name, re.sub(old, new, data))


def strict(name, data):
    data = data.replace(b"schemas.openxmlformats.org/spreadsheetml/2006", b"purl.oclc.org/ooxml/spreadsheetml")
    return name, data.replace(b"schemas.openxmlformats.org/officeDocument/2006", b"purl.oclc.org/ooxml/officeDocument")


def prefixed(name, data):
    if "worksheets/" in name or "Strings" in name:
        data = re.sub(rb"<(/?)(?=\w)", rb"<\1x:", data).replace(b"xmlns=", b"xmlns:x=")
    return name, data


SLOPPY_XLSX = {
    "lower-case references": edited(rb'r="[A-Z][0-9]"', lambda match: match[0].lower()),
    "no references": edited(rb' r="\w+"', b""),
    "no references or spans": edited(rb' (r|spans)="[\w:]+"', b""),
    "wrong counts": edited(rb'ount="6"', b'ount="2"'),
    "a module without an id": edited(b"</sheets>", b'<sheet name="m" sheetId="2" r:id=""/></sheets>'),
    "backslashes and capitals": lambda name, data: (name.replace("/", "\\").upper(), data),
    "backslashes in targets": edited(b"worksheets/sheet1", rb"\\xl\\worksheets\\Sheet1"),
    "missing styles": lambda name, data: (name.replace("styles", "unused"), data),
    "empty styles": lambda name, data: (name, b"" if "styles" in name else data),
    "UTF-16": lambda name, data: (name, data.decode().replace("UTF-8", "UTF-16").encode("utf-16")),
    "UTF-16 in name only": edited(b"UTF-8", b"UTF-16"),
    "GBK": lambda name, data: (name, data.decode().replace("UTF-8", "GBK").encode("gbk", "replace")),
    "strict": strict,
    "prefixes": prefixed,
}


@pytest.mark.parametrize("kind", SLOPPY_XLSX)
def test_a_sloppy_xlsx_is_read_whole(kind, tmp_path):
    reading = Reading(repacked(write_as_excel_does(tmp_path / "a.xlsx", ROWS), SLOPPY_XLSX[kind]))
    assert reading.rows == ROWS
    assert reading.lines == [1, 2, 3]
    assert not reading.faults


@pytest.mark.parametrize(
    ("old", "new", "text", "rules"),
    [
        (b"<v>3</v>", b"<v>99</v>", "\ufffd", ["cell.damaged"]),
        (b' t="s"><v>3</v>', "><v>堤防</v>".encode(), "堤防", ["cell.damaged"]),
        ("堤".encode(), b"_xD842_", "\ufffd防", []),
        ("堤".encode(), b"&#xD842;", "\ufffd防", []),
        ("堤".encode(), b"\xe5\xa0", "\ufffd防", []),
        ("堤".encode(), b"\x0b", "\x0b防", []),
        ("堤防".encode(), b'=DISPIMG("ID_1",1)', '=DISPIMG("ID_1",1)', ["cell.picture"]),
    ],
)
def test_one_odd_xlsx_cell_costs_no_other(old, new, text, rules, tmp_path):
    reading = Reading(repacked(write_as_excel_does(tmp_path / "a.xlsx", ROWS), edited(old, new)))
    assert reading.rows == [ROWS[0], ["J017", text], ROWS[2]]
    assert reading.faults == [(2, 1, rule, text) for rule in rules]


def table(count=6, strings=STRINGS):
    return record(0xFC, struct.pack("<II", count, count) + strings)


SLOPPY_XLS = {
    "too many strings stated": biff(CELLS, table(9)),
    "too few strings stated": biff(CELLS, table(2)),
    "odd records": biff(
        record(0x1B8, b"x") + record(0x5D) + CELLS, record(0x18, b"\1") + record(0x5C, b"\xff") + table()
    ),
    "a wrong start": biff(CELLS, table(), start=7),
    "cells out of order": biff(CELLS[42:] + CELLS[:42], table()),
    "a chart inside": biff(CELLS[:42] + bof(0x20) + shared(0, 0, 5) + EOF + CELLS[42:], table()),
    "a string that goes on": biff(CELLS, table(6, STRINGS[:-2]) + record(0x3C, b"\1" + STRINGS[-2:])),
}


@pytest.mark.parametrize("kind", SLOPPY_XLS)
def test_a_sloppy_xls_is_read_whole(kind, tmp_path):
    reading = Reading(compound(tmp_path / "a.xls", SLOPPY_XLS[kind]))
    assert reading.rows == ROWS
    assert not reading.faults


def test_streams_may_overlap(tmp_path):
    data = bytearray(compound(tmp_path / "a.xls", biff(CELLS, table())).read_bytes())
    struct.pack_into("<II", data, data.index("Root Entry".encode("utf-16-le")) + 116, 0, 4096)
    (tmp_path / "a.xls").write_bytes(data)
    assert Reading(tmp_path / "a.xls").rows == ROWS


def test_damaged_xls_cells_cost_no_other(tmp_path):
    strings = STRINGS.replace(wide("堤防"), wide("堤\ud842"))
    reading = Reading(compound(tmp_path / "a.xls", biff(CELLS + shared(2, 2, 99), table(6, strings))))
    assert reading.rows == [ROWS[0], ["J017", "堤\ufffd"], ["J018", "水库", "\ufffd"]]
    assert reading.faults == [(3, 2, "cell.damaged", "\ufffd")]


def test_the_results_of_xls_formulas(tmp_path):
    results = [struct.pack("<d", 2.5), b"\1\0\1\0\0\0\xff\xff", b"\2\0\7\0\0\0\xff\xff", bytes(6) + b"\xff\xff"]
    cells = b"".join(cell(6, 0, column, result + bytes(8)) for column, result in enumerate(results))
    path = compound(tmp_path / "a.xls", biff(cells + record(0x207, wide("堤防"))))
    assert Reading(path).rows == [["2.5", "TRUE", "#DIV/0!", "堤防"]]


@pytest.mark.parametrize("page", [936, 1252, 0])
@pytest.mark.parametrize("early", [False, True])
def test_gbk_before_excel_97_is_read_whatever_the_code_page_says(page, early, tmp_path):
    cells = b"".join(label(r, c, text.encode("gbk")) for r, row in enumerate(ROWS) for c, text in enumerate(row))
    stated = record(0x42, struct.pack("<H", page)) if page else b""
    bare = record(0x809, struct.pack("<4H", 0, 0x10, 0, 0)) + stated + cells + EOF
    (tmp_path / "a.xls").write_bytes(bare if early else biff(cells, stated, 0x500))
    assert Reading(tmp_path / "a.xls").rows == ROWS


def test_a_true_western_code_page_is_believed(tmp_path):
    stream = biff(label(0, 0, "Größe und Café".encode("cp1252")), record(0x42, struct.pack("<H", 1252)), 0x500)
    assert Reading(compound(tmp_path / "a.xls", stream)).rows == [["Größe und Café"]]


def test_a_large_xls_is_read_as_xlrd_reads_it(tmp_path):
    book = xlwt.Workbook()
    sheet = book.add_sheet("a")
    for row in range(1200):
        for column, value in enumerate([f"第{row}件" * (row % 40 + 1), "x" * (row + 1), row, -row / 100, row * 1e7]):
            sheet.write(row, column, value)
    book.save(tmp_path / "a.xls")
    theirs = xlrd.open_workbook(tmp_path / "a.xls").sheet_by_index(0)
    ours = [[*row[:2], *map(float, row[2:])] for row in Reading(tmp_path / "a.xls").rows]
    assert ours == [theirs.row_values(row) for row in range(1200)]


@pytest.mark.parametrize("stream", [biff(CELLS[:42], table(), end=b""), bof(5) + EOF, b"nothing"])
def test_an_xls_that_is_cut_short_is_refused_with_a_way_out(stream, tmp_path):
    with pytest.raises(mulu.MuluError) as refused:
        Reading(compound(tmp_path / "a.xls", stream))
    assert "Get a new copy" in refused.value.render("en")


def test_the_earlier_text_of_a_cell_stated_twice_is_reported(tmp_path):
    xlsx = repacked(write_as_excel_does(tmp_path / "a.xlsx", ROWS[:2]), edited(b'r="B2"', b'r="A2"'))
    twice = b"".join(cell(0x204, 0, 0, wide(text)) for text in ("J017", "堤防"))
    for reading in map(Reading, (xlsx, compound(tmp_path / "a.xls", biff(twice)))):
        assert reading.rows[-1] == ["堤防"]
        assert [fault[1:] for fault in reading.faults] == [(0, "cell.unread", "J017")]


def test_a_small_xls_that_counts_its_small_sectors_as_the_csharp_excellibrary_does(tmp_path):
    stream = biff(CELLS, table()).ljust(64 * 20, b"\0")
    free, end = 0xFFFFFFFF, 0xFFFFFFFE

    def sector(*numbers):
        return struct.pack(f"<{len(numbers)}I", *numbers).ljust(512, b"\xff")

    def entry(name, kind, child, start):
        name = f"{name}\0".encode("utf-16-le")
        return struct.pack("<64sHBB3I36xII4x", name, len(name), kind, 1, free, free, child, start, len(stream))

    # Its header has the 20 small sectors where the one sector of their table should be counted.
    header = struct.pack(
        "<8s16x5H10x8I", b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1", 62, 3, 0xFFFE, 9, 6, 1, 1, 0, 4096, 2, 20, end, 0
    )
    sectors = [
        sector(0xFFFFFFFD, end, end, 4, 5, end),
        (entry("Root Entry", 5, 1, 3) + entry("Workbook", 2, free, 0)).ljust(512, b"\0"),
        sector(*range(1, 20), end),
        stream.ljust(3 * 512, b"\0"),
    ]
    (tmp_path / "a.xls").write_bytes((header + bytes(4)).ljust(512, b"\xff") + b"".join(sectors))
    assert Reading(tmp_path / "a.xls").rows == ROWS
