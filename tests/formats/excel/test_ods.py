"""OpenDocument sheets."""

import zipfile

import pytest

import mulu
from formats.excel.workbooks import Reading, formatted, needs_libreoffice, ods, ods_cell, ods_row, saved_by_libreoffice
from full_records import numbered
from helpers import write

EMPTY = '<table:table-cell table:number-columns-repeated="16384"/>'
CELLS = [
    *(
        (7, "0000"),
        (30, '0"年"'),
        (12, "0.00"),
        (1.25, "0.0"),
        (0.5, "0%"),
        (123456789012, "General"),
        (1 / 3, "General"),
    ),
    *((990101197001010017, "0"), (True, "General"), ("厅", '"省"@'), ("a  b\nc", "@"), ("控制", ";;;"), (0.5, "h:mm")),
    *((35958, 'm"月"d"日"'), (35958, "m/d/yy"), (35958, "yyyymmdd"), (35796, 'yyyy"年"'), (35958.5, "yyyy-mm-dd")),
    *((5, "[DBNum1][$-804]General"), (2003, '[DBNum2][$-804]General"年"'), (12345, "0.00E+00"), (0, "#"), (3, ";;;")),
    (35958, '[DBNum1][$-804]yyyy"年"m"月"d"日"'),
]


@needs_libreoffice
@pytest.mark.parametrize("kind", ["ods", "fods", "xls"])
def test_cells_saved_by_libreoffice_are_read_as_in_the_xlsx(kind, tmp_path):
    path = formatted(tmp_path / "a.xlsx", CELLS)
    original, saved = Reading(path), Reading(saved_by_libreoffice(path, kind))
    assert saved.rows == original.rows
    assert saved.faults == original.faults


@needs_libreoffice
def test_a_catalogue_of_several_batches(tmp_path):
    path = saved_by_libreoffice(write(tmp_path / "a.xlsx", "zhejiang/item2", numbered(1100)), "ods")
    assert mulu.read(path).records == numbered(1100)


@pytest.mark.parametrize("name", ["a.ods", "a.fods"])
def test_repeats_are_expanded_only_where_they_hold_something(name, tmp_path):
    twice = ods_cell('甲<text:s text:c="2"/>乙', 'table:number-columns-repeated="2"')
    reading = Reading(ods(tmp_path / name, ods_row(twice + EMPTY, 2) + ods_row(EMPTY, 10**6) + ods_row(ods_cell("丙"))))
    assert reading.rows == [["甲  乙"] * 2, ["甲  乙"] * 2, ["丙"]]
    assert reading.lines == [1, 2, 1_000_003]


@pytest.mark.parametrize(
    ("rows", "cause"),
    [
        (ods_row(ods_cell("a"), 10**9), "repeated"),
        (ods_row(ods_cell("a", 'table:number-columns-repeated="999999999"')), "1024 columns"),
        (ods_row(ods_cell("a"))[:-3], "markup is broken"),
    ],
)
def test_what_would_blow_up_is_refused(rows, cause, tmp_path):
    with pytest.raises(mulu.MuluError) as refused:
        Reading(ods(tmp_path / "a.ods", rows))
    assert cause in refused.value.render("en")


def test_an_encrypted_one_is_refused(tmp_path):
    with zipfile.ZipFile(ods(tmp_path / "a.ods", ""), "a") as archive:
        archive.writestr("META-INF/manifest.xml", "<manifest><encryption-data/></manifest>")
    with pytest.raises(mulu.MuluError) as refused:
        Reading(tmp_path / "a.ods")
    assert "must be decrypted" in refused.value.render("en")
