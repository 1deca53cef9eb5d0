import re

import pytest
import xmlschema

import mulu
from full_records import FULL, full
from helpers import check, needs_xmllint, rules, write, xmllint_accepts, xsd_of
from mulu.mapping.crosswalk import example_record
from prescribed import FIELDS, TABLES, codes

BY_NAME = {table.name: table for table in mulu.tables()}


def test_there_are_21_tables_of_386_fields():
    assert set(BY_NAME) == set(TABLES)
    assert (len(TABLES), sum(map(len, FIELDS.values()))) == (21, 386)


@pytest.mark.parametrize("table", TABLES)
def test_fields_have_the_order_type_length_and_obligation_of_the_standard(table):
    marks = {(True, True): "!", (False, True): "+", (False, False): ""}
    layout = BY_NAME[table].layout()
    assert [
        (each.code, each.column_type, each.length, marks[each.required, each.column_required]) for each in layout
    ] == FIELDS[table]


@pytest.mark.parametrize("table", TABLES)
def test_another_schema_reader_sees_the_same_fields(table):
    schema = xmlschema.XMLSchema10(xsd_of(table))
    elements = [
        each for each in schema.elements[table.split("/")[1]][0].type.content.iter_elements() if each.local_name != "WT"
    ]
    digits = "{http://www.w3.org/2001/XMLSchema}totalDigits"
    seen = [(each.local_name, each.type.max_length or each.type.get_facet(digits).value) for each in elements]
    assert seen == [(code, size) for code, _, size, _ in FIELDS[table]]


@pytest.mark.parametrize("table", TABLES)
def test_every_field_has_both_labels_a_clause_and_a_concept(table):
    for field in BY_NAME[table].fields:
        assert not field.label.zh.isascii()
        assert field.label.en.isascii()
        assert re.fullmatch(r"[0-9.]+|附件1表[1-5]", field.clause)
        assert field.concept


@pytest.mark.parametrize("table", TABLES)
def test_a_valid_catalogue_comes_out_quiet(table, tmp_path):
    assert set(FULL[table]) == set(codes(table))
    assert check(tmp_path, table, FULL[table]).findings == []
    assert check(tmp_path, table, example_record(BY_NAME[table])).findings == []


REJECTED = [
    ("zhejiang/volume", {"QZH": "0017"}),
    ("zhejiang/volume", {"AJH": "15"}),
    ("zhejiang/volume", {"WQS": "19980105"}),
    ("zhejiang/volume", {"ZYS": "12345"}),
    ("zhejiang/volume", {"TM": ""}),
    ("zhejiang/volume", {"TM": " "}),
    ("zhejiang/item1", {"XCSJ": "[19980600"}),
    ("zhejiang/item1", {"MJ": "限制"}),
    ("zhejiang/item2", {"DH": "J017-1998-6-BG-00034"}),
    ("zhejiang/item2", {"XCSJ": "19981301"}),
    ("zhejiang/item2", {"ZTM": "长" * 255}),
    ("shandong/volume", {"JMHK": "开放"}),
    ("shandong/volume", {"QSSJ": "[19980100]"}),
    ("shandong/volume", {"DAGDM": "4990"}),
    ("shandong/item1", {"MJ": "内部"}),
    ("shandong/item2", {"BGQX": "30年"}),
    ("shandong/item2", {"XXGKXX": "公开"}),
    ("shaanxi/item2", {"KZBS": ""}),
    ("shaanxi/item2", {"JH": "三"}),
    ("beijing/volume", {"QZH": "J017"}),
    ("beijing/volume", {"KFZT": "开放"}),
    ("beijing/marriage", {"DJXZ": "复婚"}),
    ("beijing/photo", {"YS": "12"}),
    ("beijing/av", {"ZTLX": "光盘"}),
]
ACCEPTED = [
    ("zhejiang/volume", {"AJH": "015(2)", "MJ": "国内", "ZYS": "0186"}),
    ("zhejiang/item2", {"ZZJG": "", "WJBH": "", "MJ": "", "DH": "J017-1998-0-ZZ-00034", "ZTM": "长" * 254}),
    ("shandong/volume", {"BGQX": "30年", "JMHK": ""}),
    ("shandong/item1", {"SJ": "1998年夏"}),
    ("shandong/item2", {"DH": "J017-D30-1998-BGS-0034"}),
    ("shandong/item2", {"DH": "J017-WS·1998-D30-0034", "JGWT": ""}),
    ("shaanxi/item2", {"DH": "任意", "SJ": "不详", "BGQX": "定期", "MJ": "普通", "KZBS": "待定"}),
    ("beijing/item", {"XCRQ": "00000000", "ZRZ": "", "CH": "", "WH": ""}),
]


@pytest.mark.parametrize(("table", "changes"), REJECTED + ACCEPTED, ids=lambda each: str(each)[:30])
def test_mulu_and_another_validator_agree_on_single_values(table, changes, tmp_path):
    expected = (table, changes) in ACCEPTED
    path = write(tmp_path / "a.xml", table, [full(table, **changes)])
    assert xmlschema.XMLSchema10(xsd_of(table)).is_valid(path) is expected
    assert mulu.validate(path).valid is expected
    assert check(tmp_path, table, full(table, **changes)).valid is expected


@needs_xmllint
@pytest.mark.parametrize("table", [name for name in TABLES if BY_NAME[name].keys])
def test_the_xsd_alone_rejects_a_repeated_code(table, tmp_path):
    path = write(tmp_path / "a.xml", table, [FULL[table]] * 2)
    assert not xmllint_accepts(xsd_of(table), path)
    assert "record.duplicate" in rules(mulu.validate(path), "error")
