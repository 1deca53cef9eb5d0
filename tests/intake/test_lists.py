import pytest

import mulu
from mulu.values.lists import entries, reseparated

TABLES = {table.name: table for table in mulu.tables()}


@pytest.mark.parametrize(
    ("value", "characters", "expected"),
    [
        ("甲、乙、", "、", ["甲", "乙"]),
        ("甲，乙, 丙", ",", ["甲", "乙", "丙"]),
        ("甲(乙(丙)、丁)、“戊、己”社", "、", ["甲(乙(丙)、丁)", "“戊、己”社"]),
        ('"甲、乙"社、3/4"磁带、丙', "、", ['"甲、乙"社', '3/4"磁带', "丙"]),
        ("2,500吨,粮食", ",", ["2,500吨", "粮食"]),
    ],
)
def test_only_what_stands_outside_brackets_and_quotes_parts_a_list(value, characters, expected):
    assert entries(value, characters) == expected


@pytest.mark.parametrize(
    ("table", "code", "expected"),
    [("zhejiang/item2", "ZRZ", "甲;乙"), ("shandong/item2", "FLH", "甲+乙"), ("beijing/marriage", "XM", "甲 乙")],
)
def test_a_list_gets_its_fields_separator(table, code, expected):
    assert reseparated(TABLES[table], TABLES[table].by_code[code], "甲 / 乙", "/") == expected
