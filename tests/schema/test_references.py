import pytest

import mulu
from mulu.schema.references import canonical_keys, read_reference

TABLES = {table.name: table for table in mulu.tables()}
ITEM = {"fonds": "Q204", "year": "2016", "retention": "D30", "item": "0012"}


@pytest.mark.parametrize(
    ("table", "code", "parts"),
    [
        ("shaanxi/item2", "Q204-2016-D30-0012", ITEM),
        ("shaanxi/item2", "Q204-D30-2016-0012", ITEM),
        ("shaanxi/item2", "Q204-WS·2016-D30-RSK-0012", ITEM | {"class": "WS", "department": "RSK"}),
        ("shaanxi/item2", "Q204-WS.2016•D30·人事科-0012", ITEM | {"class": "WS", "department": "人事科"}),
        ("shaanxi/item2", "Q204-KJ·2016·D30·004-0012", ITEM | {"class": "KJ", "department": "004"}),
        ("shaanxi/av", "LY·2016·D25-012", {"class": "LY", "year": "2016", "retention": "D25", "item": "012"}),
        ("shaanxi/volume", "0204-3-17", {"fonds": "0204", "inventory": "3", "volume": "17"}),
        ("shaanxi/photo", "2016·Y-004-011", {"year": "2016", "retention": "Y", "group": "004", "photo": "011"}),
        ("shandong/volume", "Q204-03-1986", {"fonds": "Q204", "inventory": "03", "volume": "1986"}),
        ("zhejiang/item2", "Q204-2016-4-ZZ-0012", ITEM | {"retention": "30年"}),
        ("zhejiang/item2", "Q204-2016-0-ZZ-0012", {"fonds": "Q204", "year": "2016", "item": "0012"}),
    ],
)
def test_a_code_is_read_into_its_parts(table, code, parts):
    assert read_reference(TABLES[table], code).parts == parts


@pytest.mark.parametrize(
    ("table", "code"),
    [
        ("shaanxi/volume", "0204-3-17-9"),
        ("shaanxi/item1", "0204-3-1986-9"),
        ("shaanxi/item1", "Q204-1986-003-0017-0009"),
        ("shaanxi/item2", "0204-XX·2016-Y-0012"),
        ("shaanxi/item2", ""),
    ],
)
def test_a_code_with_a_part_unaccounted_for_or_implausible_is_not_read(table, code):
    assert read_reference(TABLES[table], code) is None


@pytest.mark.parametrize(("code", "sure"), [("0204-2016-1-0012", False), ("0204-WS·2016-1-0012", True)])
def test_a_digit_may_be_no_period_unless_a_class_shows_the_form(code, sure):
    reading = read_reference(TABLES["shaanxi/item2"], code)
    assert (reading.parts["retention"], reading.is_sure) == ("1", sure)


def test_a_digit_read_by_another_tables_form_is_not_taken_for_a_period():
    reading = read_reference(TABLES["shaanxi/item2"], "J204-2016-4-RS-00012", target=TABLES["zhejiang/item2"])
    assert reading.origin == "target"
    assert reading.parts["retention"] == "4"


def test_the_users_pattern_comes_first():
    reading = read_reference(TABLES["shaanxi/item1"], "0204-3-17-9", pattern="{QZH}-{AJH}-{MLH}-{YH}")
    assert reading.parts == {"fonds": "0204", "volume": "3", "inventory": "17", "page": "9"}


@pytest.mark.parametrize("table", ["shandong/item2", "shaanxi/item2"])
def test_the_spellings_of_one_code_share_a_key(table):
    spellings = ["Q204-2016-D30-0012", "Q204-D30-2016-12", "Q204-WS·2016-D30-0012", "q204-2016-30年-012"]
    assert len(set(canonical_keys(TABLES[table], spellings))) == 1


def test_different_codes_have_different_keys():
    codes = """Q204-2016-D30-0012 Q204-2016-D30-0120 Q204-2016-D10-0012 Q204-KJ·2016-D30-0012 Q204-2016-D30-RSK-0012
        Q240-2016-D30-0012 12 120 0 甲 甲0 甲-1-12 甲-11-2""".split()
    assert len(set(canonical_keys(TABLES["shaanxi/item2"], codes))) == len(codes)


def test_no_code_has_no_key():
    assert canonical_keys(TABLES["shaanxi/item2"], [""]) == [""]
