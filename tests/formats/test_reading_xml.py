"""XML that holds more than one plain list of fields."""

import pytest

import mulu
from full_records import FULL, full, numbered
from helpers import read, rows_of, write

ZJ = "zhejiang/item2"
RECORDS = numbered(3)


def fields(record):
    return "".join(f"<{code}>{value}</{code}>" for code, value in record.items())


FIRST, SECOND, THIRD = map(fields, RECORDS)


def saved(folder, text):
    (folder / "a.xml").write_text(text, "utf-8")
    return folder / "a.xml"


def found(result, rule):
    return [(each.field, each.value) for each in result.findings if each.rule == rule]


GROUPS = {
    "groups": f"<r><甲><e>{FIRST}</e><e>{SECOND}</e></甲><乙><e>{THIRD}</e></乙></r>",
    "a group each": f"<r><甲><e>{FIRST}</e></甲><乙><e>{SECOND}</e></乙><丙><e>{THIRD}</e></丙></r>",
    "other depths": f"<r><e>{FIRST}</e><more><e>{SECOND}</e><more><e>{THIRD}</e></more></more></r>",
    "other names": f"<r><甲>{FIRST}</甲><甲>{SECOND}</甲><乙>{THIRD}</乙></r>",
    "numbered names": f"<r><row1>{FIRST}</row1><row2>{SECOND}</row2><row3>{THIRD}</row3></r>",
    "one inside another": f"<r><e><e>{FIRST}</e>{SECOND}</e><e>{THIRD}</e></r>",
    "inside, by another name": f"<r><e><part>{FIRST}</part>{SECOND}</e><e>{THIRD}</e></r>",
    "as many groups as records": f"<r><g n='1'><e>{FIRST}</e><e>{SECOND}</e></g><g n='2' m=''><x/></g>"
    f"<g><e>{THIRD}</e></g></r>",
}


@pytest.mark.parametrize("shape", GROUPS)
def test_records_are_read_from_every_group(shape, tmp_path):
    assert mulu.read(saved(tmp_path, GROUPS[shape])).records == RECORDS


def test_the_name_of_a_group_goes_with_its_records(tmp_path):
    report = mulu.convert(saved(tmp_path, GROUPS["groups"]), tmp_path / "b.csv")
    assert [value for _, value in found(report, "loss.dropped")] == ["甲", "甲", "乙"]


def test_records_of_another_kind_are_a_sheet_of_their_own(tmp_path):
    volumes = "<v><QZH>J017</QZH><MLH>1</MLH><AJH>1</AJH><AJTM>题</AJTM></v>" * 2
    path = saved(tmp_path, f"<r><volumes>{volumes}</volumes><items><e>{FIRST}</e></items></r>")
    assert mulu.read(path, sheet="items/e").records == RECORDS[:1]
    assert len(mulu.inspect(path, sheet="volumes/v").rows) == 2


def test_a_lone_record_with_few_fields_is_not_passed_over(tmp_path):
    few = fields({code: RECORDS[2][code] for code in ("DH", "QZH", "ND", "SBJH", "ZTM", "ZRZ")})
    path = saved(tmp_path, f"<r><a><e>{FIRST}</e><e>{SECOND}</e></a><b><x>{few}</x></b></r>")
    assert len(mulu.inspect(path, sheet="b/x").rows) == 1


def test_a_heading_is_no_record(tmp_path):
    path = saved(tmp_path, f"<r><head><QZH>J017</QZH><ND>1998</ND></head><e>{FIRST}</e></r>")
    assert mulu.read(path).records == RECORDS[:1]


@pytest.mark.parametrize(
    ("markup", "unread"),
    [
        ('<FZ level="绝密"/>', "绝密"),
        ('<FZ code="3">注</FZ>', 'code="3"'),
        ('<FZ value="绝密">注</FZ>', "绝密"),
        ('<f name="FZ" flag="控制"/>', "控制"),
        ("<FZ><flag>1</flag></FZ>", "1"),
        ("<FZ><closed/></FZ>", "<closed>"),
    ],
)
def test_what_a_field_holds_beside_its_text_is_reported(markup, unread, tmp_path):
    path = saved(tmp_path, f"<r><e>{FIRST}</e><e>{SECOND.replace('<FZ>注</FZ>', markup)}</e></r>")
    assert found(mulu.read(path), "cell.unread") == [("FZ", unread)]


def test_merges_and_comments_of_an_xml_spreadsheet_are_reported(tmp_path):
    namespace = "urn:schemas-microsoft-com:office:spreadsheet"
    header, row = ([f"<Cell><Data>{text}</Data></Cell>" for text in each] for each in rows_of(ZJ, RECORDS[:1]))
    row[10:12] = ['<Cell ss:MergeAcross="1"><Data>9</Data><Comment><Data>绝密</Data></Comment></Cell>']
    sheet = f"<Worksheet><Table><Row>{''.join(header)}</Row><Row>{''.join(row)}</Row></Table></Worksheet>"
    catalogue = mulu.read(saved(tmp_path, f'<Workbook xmlns="{namespace}" xmlns:ss="{namespace}">{sheet}</Workbook>'))
    assert found(catalogue, "cell.merged") == [("MJ", "9")]
    assert found(catalogue, "cell.unread") == [("WJYS", "绝密")]


def test_every_foreign_attribute_of_profile_xml_is_reported(tmp_path):
    path = write(tmp_path / "a.xml", ZJ, RECORDS[:1])
    text = path.read_text("utf-8").replace("<MJ>", '<MJ a="甲">').replace("<FZ>", '<FZ a="乙"><b a="丙"/>')
    assert found(mulu.validate(saved(tmp_path, text)), "xml.extra") == [("@a", "甲"), ("@a", "乙"), ("@a", "丙")]


OPEN = fields(full("shandong/item2", MJ="", BMQX="", KZBZ="", XXGKXX="", XXBGKYY=""))
OTHER = OPEN.replace(f"{FULL['shandong/item2']['JH']}<", "0999<")
AROUND = {
    "name of the group": f"<r><开放><e>{OPEN}</e></开放><控制><e>{OTHER}</e></控制></r>",
    "attribute": f'<r><g 密级="公开"><e>{OPEN}</e></g><g 密级="绝密"><e>{OTHER}</e></g><g><x/></g></r>',
    "attribute of any name": f'<r><g n="1"><e>{OPEN}</e></g><g n="绝密"><e>{OTHER}</e></g></r>',
}


def marks_after_conversion(folder, text):
    mulu.convert(saved(folder, text), folder / "b.csv", "shandong/item2", to="shaanxi")
    return [each["KZBS"] for each in read(folder / "b.csv")]


@pytest.mark.parametrize("shape", AROUND)
def test_a_closed_group_closes_its_records_alone(shape, tmp_path):
    assert marks_after_conversion(tmp_path, AROUND[shape]) == ["开放", "控制"]


def test_a_group_may_state_its_level_after_its_records(tmp_path):
    text = f"<r><g><e>{OPEN}</e></g><g><e>{OTHER}</e><e>{OTHER.replace('0999', '0998')}</e><级别>绝密</级别></g></r>"
    assert marks_after_conversion(tmp_path, text) == ["开放", "控制", "控制"]


@pytest.mark.parametrize(("root", "mark"), [('<r 单位="某局">', "开放"), ('<r 密级="绝密">', "控制")])
def test_the_root_speaks_for_every_record(root, mark, tmp_path):
    assert marks_after_conversion(tmp_path, f"{root}<e>{OPEN}</e></r>") == [mark]
