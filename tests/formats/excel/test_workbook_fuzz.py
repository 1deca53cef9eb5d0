"""A damaged workbook of any kind gives cells or a refusal, never a crash. MULU_FUZZ_ROUNDS makes the run longer."""

import os
import random
import zipfile
from contextlib import suppress

import pytest
import xlsxwriter

import mulu
from formats.excel.test_number_formats import CASES
from formats.excel.test_protection import protected_xls, protected_xlsx
from formats.excel.workbooks import Reading, biff, formatted, label, ods, ods_cell, ods_row, record, repacked
from formats.test_fuzz import mutated

ROUNDS = int(os.environ.get("MULU_FUZZ_ROUNDS", "40"))
VALUES = [
    'office:value-type="float" office:value="1.5" table:number-columns-repeated="2"',
    'office:value-type="date" office:date-value="1998-06-12" table:number-rows-spanned="2"',
    'office:value-type="boolean" office:boolean-value="true" table:number-columns-spanned="2"',
]
ODS_ROWS = ods_row("".join(ods_cell('1<text:s text:c="2"/>', each) for each in VALUES), 2) * 3


def annotated(path):
    with xlsxwriter.Workbook(path) as book:
        sheet = book.add_worksheet()
        sheet.write_column(0, 0, [1.5, "甲", True], book.add_format({"num_format": '0.0"年";;;"省"@'}))
        sheet.merge_range("B1:C2", "乙")
        sheet.write_comment("A1", "丙")
        sheet.insert_button("A2", {"caption": "丁"})
        sheet.insert_textbox("A3", "戊")


def excel_95(path):
    path.write_bytes(biff(label(0, 0, "档案目录".encode("gbk")) * 9, record(0x42, b"\xa8\3"), 0x500))


def excel_2(path):
    path.write_bytes(record(0x809, b"\0\0\x10\0\0\0\0\0") + label(0, 0, "档案目录".encode("gbk")) * 9 + record(0x0A))


MAKERS = {
    "formats.xls": lambda path: formatted(path, [case[:2] for case in CASES]),
    "95.xls": excel_95,
    "2.xls": excel_2,
    "protected.xls": protected_xls,
    "protected.xlsx": protected_xlsx,
    "annotated.xlsx": annotated,
    "a.ods": lambda path: ods(path, ODS_ROWS),
    "a.fods": lambda path: ods(path, ODS_ROWS),
}


@pytest.mark.parametrize("name", MAKERS)
def test_a_damaged_workbook_gives_cells_or_a_refusal(name, tmp_path):
    path = tmp_path / name
    MAKERS[name](path)
    assert Reading(path).rows
    sound = path.read_bytes()
    for seed in range(ROUNDS // 4 if name == "protected.xlsx" else 4 * ROUNDS):
        print(f"seed {seed}")
        damage(path, sound, random.Random(f"{name} {seed}"))
        with suppress(mulu.MuluError):
            Reading(path)


def damage(path, sound, chance):
    path.write_bytes(sound)
    if sound.startswith(b"PK") and chance.random() < 0.8:
        with zipfile.ZipFile(path) as archive:
            victim = chance.choice([name for name in archive.namelist() if not name.startswith(("docProps", "xl/th"))])
        repacked(path, lambda name, data: (name, mutated(data, chance) if name == victim else data))
    elif chance.random() < 0.3:
        path.write_bytes(mutated(sound, chance))
    else:
        data = bytearray(sound)
        for _ in range(chance.choice((1, 4, 30))):
            data[chance.randrange(len(data))] = chance.choice((0, 1, 0xFF, chance.randrange(256)))
        path.write_bytes(data)
