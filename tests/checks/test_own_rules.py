"""A failing and a passing case for each of the rules in messages/rules.toml.

A case is a function of a folder and of `bad`. It gives a report, in which the rule must occur just when `bad` is true.
"""

import json
import re
import struct

import pytest

import mulu
from full_records import FULL, full, numbered
from helpers import check, convert, dbf_bytes, dbf_columns, rows_of, run_json, write, write_rows, write_workbook
from mulu.formats.dbf import write as dbf_write
from mulu.handover import manifest
from mulu.messages import catalogue, section
from prescribed import codes

ZJ, ZJ1, ZJV, SD, SD1, SDV, SN, BJ = (
    *("zhejiang/item2", "zhejiang/item1", "zhejiang/volume"),
    *("shandong/item2", "shandong/item1", "shandong/volume"),
    *("shaanxi/item2", "beijing/item"),
)
TO_SD = {"to": "shandong"}


def checked(table, changes):
    return lambda folder, bad: check(folder, table, full(table, changes * bad))


def converted(table, changes, good="", **options):
    return lambda folder, bad: convert(folder, table, full(table, changes if bad else good), **options)[0]


def with_options(table, changes="", **options):
    return lambda folder, bad: convert(folder, table, full(table, changes), **(options if bad else {}))[0]


def second_record(table, changes, good, action=check, **options):
    def case(folder, bad):
        result = action(folder, table, FULL[table], full(table, changes if bad else good), **options)
        return result[0] if isinstance(result, tuple) else result

    return case


def edited(suffix, old, new, table=ZJ, converting=False):
    """The bytes of a sound file, with something replaced."""

    def case(folder, bad):
        path = write(folder / f"a{suffix}", table, [FULL[table]])
        encoding = "gb18030" if suffix == ".dbf" else "utf-8"
        before, after = (each.encode(encoding) if isinstance(each, str) else each for each in (old, new))
        assert before in path.read_bytes()
        path.write_bytes(path.read_bytes().replace(before, after if bad else before, 1))
        return mulu.convert(path, folder / "b.xml") if converting else mulu.validate(path, table)

    return case


def sheet(change):
    def case(folder, bad):
        rows = rows_of(ZJ, numbered(1))
        sheets = change(rows) if bad else {"a": rows}
        return mulu.convert(write_workbook(folder / "a.xlsx", **sheets), folder / "b.xml")

    return case


def dbf_with(column, cell, good):
    def case(folder, bad):
        columns = [column if each[0] == column[0] else each for each in dbf_columns(ZJ)]
        row = [(cell if bad else good) if code == column[0] else FULL[ZJ][code] for code in codes(ZJ)]
        (folder / "a.dbf").write_bytes(dbf_bytes(columns, [row]))
        if column[1] == "M" and not (bad and cell == b"9"):
            (folder / "a.fpt").write_bytes(struct.pack(">I2xH", 8, 64).ljust(512, b"\0"))
        return mulu.validate(folder / "a.dbf")

    return case


def linked(volumes, items, volume_changes="", item_changes=""):
    def case(folder, bad):
        related = write(folder / "items.csv", items, [full(items, item_changes * bad)])
        volume = full(volumes, f"{'JS=1' * (volumes == SDV)} {volume_changes * bad}")
        return check(folder, volumes, volume, with_=related)

    return case


def restored(change):
    def case(folder, bad):
        _, written = convert(folder, ZJ, *numbered(2), to="shandong", ledger=folder / "ledger.xml")
        return convert(folder, SD, *(change(written) if bad else written), restore=folder / "ledger.xml")[0]

    return case


def handed_over(change=None, changes="", *flags):
    def case(folder, bad):
        source = write(folder / "a.csv", ZJ, [full(ZJ, changes * bad)])
        _, report = run_json("pack", source, "-o", folder / "disc", *(() if bad else flags))
        if change:
            change(folder / "disc") if bad else None
            _, report = run_json("verify", folder / "disc")
        return report

    return case


def relisted(disc, name="a.dbf", records=1):
    """A package that someone made by other means."""
    from mulu.running.run import sha256

    for file in disc.iterdir():
        file.unlink()
    write(disc / name, ZJ, [FULL[ZJ]])
    manifest.write_manifest(disc, "zhejiang", [manifest.Entry(name, 0, sha256(disc / name), ZJ, records, 0)], {})


def both_departments(folder, bad):
    return mulu.validate(write(folder / "a.csv", ZJ, [full(ZJ, "WT=水利" * bad)], [*codes(ZJ), "WT"]))


def beijing_dbf(folder, bad):
    return mulu.validate(
        write(
            folder / ("a.dbf" if bad else "示例区档案馆文书档案文件目录数据库.DBF").replace("DBF", "dbf"),
            BJ,
            [FULL[BJ]],
        )
    )


def huge_dbf(folder, bad):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(dbf_write, "_FOXPRO_LIMIT", 100 if bad else 2**31)
        return convert(folder, ZJ, FULL[ZJ], out="a.dbf")[0]


def flat_xml(extra):
    def case(folder, bad):
        fields = "".join(f"<{code}>{value}</{code}>" for code, value in FULL[ZJ].items())
        (folder / "a.xml").write_text(f"<r>{extra * bad}<row>{fields}</row></r>", "utf-8")
        return mulu.validate(folder / "a.xml")

    return case


def with_fill(folder, bad):
    fill = write_rows(folder / "fill.csv", [["DH", "ZY"], ["J017-1998-4-BG-00099" if bad else FULL[ZJ]["DH"], "摘"]])
    return convert(folder, ZJ, FULL[ZJ], fill=fill, **TO_SD)[0]


def bad_core(folder, bad):
    (folder / "a.xml").write_text(
        f'<catalogue xmlns="urn:mulu:core:1" kind="av"><record>{"<x/>" * bad}</record></catalogue>'
    )
    return mulu.validate(folder / "a.xml")


CASES = {
    "field.required": checked(ZJ, "ZTM="),
    "field.empty": checked(BJ, "ZRZ="),
    "field.length": checked(ZJ, "GB=" + "a" * 9),
    "field.pattern": checked(ZJ, "ND=98"),
    "field.code": checked(ZJ, "MJ=普通"),
    "field.width": checked(ZJ, "GB=试行修订本"),
    "field.choice": both_departments,
    "field.spaces": checked(ZJ, "ZTM=题_"),
    "field.placeholder": checked(ZJ, "FZ=无"),
    "text.simplified": lambda folder, bad: check(folder, BJ, full(BJ, "WJTM=" + ("東湖" if bad else "王喆陈昇乾隆"))),
    "cell.character": checked(ZJ, "ZTM=题\x01"),
    "cell.undecodable": edited(".csv", "预算表", "预".encode() + b"\xff" + "表".encode()),
    "cell.half-character": edited(".dbf", "预算表", "预算".encode("gbk") + b"\xb1 "),
    "cell.mojibake": checked(ZJ, "FZ=" + "档案目录".encode().decode("gb18030")),
    "cell.overflow": dbf_with(("WJYS", "N", 4), "****", "8"),
    "cell.error": checked(ZJ, "FZ=#N/A"),
    "cell.precision": checked(ZJ, "FZ=9.90101E+17"),
    "cell.formula": sheet(lambda rows: {"a": [rows[0], [*rows[1][:-1], "=1+1"]]}),
    "cell.binary": dbf_with(("FZ", "T", 8), b"\1" * 8, bytes(8)),
    "cell.memo": dbf_with(("FZ", "M", 10), b"99", b""),
    "cell.stray": sheet(lambda rows: {"a": [rows[0], [*rows[1], "", "旁注"]]}),
    "row.long": edited(".csv", "预算表", "预,算表"),
    "row.short": edited(".csv", ",a.pdf", ""),
    "row.skipped": sheet(lambda rows: {"a": [*rows, ["填表人：赵某"]]}),
    "row.title": sheet(lambda rows: {"a": [["归档目录"], *rows]}),
    "row.unread": sheet(lambda rows: {"a": [rows[1], *rows]}),
    "column.missing": edited(".csv", "MJ,", "MI,"),
    "column.unknown": edited(".csv", "QWBS", "QQQQ"),
    "column.serial": sheet(lambda rows: {"a": [["序号", *rows[0]], [1, *rows[1]]]}),
    "sheet.skipped": sheet(lambda rows: {"a": rows, "b": [["说明"]]}),
    "sheet.unread": sheet(lambda rows: {"a": rows, "b": rows[1:]}),
    "file.unreadable": edited(".xml", "</item2>", ""),
    "file.truncated": edited(".dbf", b"\x01\x01\x01\0\0\0", b"\x01\x01\x03\0\0\0"),
    "file.encoding": edited(".dbf", b"\0\x7a\0\0DH", b"\0\x57\0\0DH"),
    "file.name": beijing_dbf,
    "dbf.structure": edited(".dbf", b"WJYS\0\0\0\0\0\0\0N", b"WJYS\0\0\0\0\0\0\0C"),
    "dbf.column-name": edited(".dbf", b"FZ\0\0", "附注"),
    "dbf.count": edited(".dbf", b"\x01\x01\x01\0\0\0", b"\x01\x01\0\0\0\0"),
    "dbf.trailing": edited(".dbf", b" \x1a", b" \x1ajunk"),
    "dbf.memo": dbf_with(("FZ", "M", 10), b"9", b""),
    "dbf.rare-character": converted(ZJ, "ZTM=𠮷", out="a.dbf"),
    "dbf.widened": converted(ZJ, "GB=试行修订本", out="a.dbf", overflow="widen"),
    "dbf.size": huge_dbf,
    "xml.unknown": edited(".xml", "<FZ>注</FZ>", "<BZ>注</BZ>"),
    "xml.not-record": edited(".xml", "<record>", "<head>甲</head><record>"),
    "xml.extra": edited(".xml", "<record>", '<record n="1">'),
    "xml.order": edited(".xml", "<QZH>J017</QZH>\n    <ND>1998</ND>", "<ND>1998</ND><QZH>J017</QZH>"),
    "xml.empty": edited(".xml", "<FZ>注</FZ>", "<FZ/>"),
    "xml.nested": edited(".xml", "<FZ>注</FZ>", "<FZ><b>注</b></FZ>"),
    "xml.repeated": edited(".xml", "<FZ>注</FZ>", "<FZ>注</FZ><FZ>又</FZ>"),
    "xml.outside": flat_xml("<head><made>1998</made></head>"),
    "record.schema": bad_core,
    "record.duplicate": second_record(ZJV, "GBAJH=017", "AJH=016 GBAJH=017"),
    "record.repeated": second_record("beijing/property", "", "YZ=钱某"),
    "sequence.gap": second_record(SDV, "DH=J017-02-0017", "DH=J017-02-0016"),
    "department.initials": checked(ZJ, "ZZJG=人事处"),
    "link.volume": linked(SDV, SD1, item_changes="DH=J017-02-0016-003"),
    "link.count": linked(SDV, SD1, "JS=2"),
    "link.dates": linked(SDV, SD1, item_changes="SJ=19980104"),
    "link.security": linked(ZJV, ZJ1, item_changes="MJ=秘密"),
    "repair.spaces": converted(ZJ, "ZTM=_题"),
    "repair.empty": converted(ZJ, "WJBH=无"),
    "repair.character": converted(ZJ, "ZTM=题\x01"),
    "repair.width": converted(ZJ, "ND=１９９８"),
    "repair.case": converted(ZJ, "QZH=j017"),
    "repair.zeros": converted(ZJ, "SBJH=34"),
    "repair.number": converted(ZJ, "WJYS=008"),
    "repair.date": converted(ZJ, "XCSJ=1998-6-12"),
    "repair.word": converted(ZJ, "BGQX=定期30年"),
    "repair.reference": converted(ZJ, "DH=J017-1998-4-BG-34"),
    "repair.separator": converted(ZJ, "GJC=防汛、加固"),
    "repair.bracket": converted(ZJ, "WJBH=示水〔1998〕7号"),
    "repair.pages": converted(ZJ1, "ZYH=9-12"),
    "loss.dropped": with_options(ZJ, **TO_SD),
    "loss.approximated": with_options(ZJ, **TO_SD),
    "fill.assumed": with_options(ZJ, **TO_SD),
    "fill.supplied": with_options(ZJ, "FZ=", set={"FZ": "注"}),
    "map.moved": converted(SN, "WJBH=水1号;财2号", to="zhejiang"),
    "access.closed": converted(SN, "MJ=秘密", **TO_SD),
    "access.kept": converted(SN, "KZBS=未审核", map={"KZBZ": {"未审核": "开放"}}, **TO_SD),
    "security.kept": converted(SN, "MJ=秘密", map={"MJ": {"秘密": "公开"}}, **TO_SD),
    "map.conflict": converted(ZJ, "BGQX=短期", **TO_SD),
    "map.missing": converted("shaanxi/item1", "DH=自定义", **TO_SD),
    "map.unfit": converted(ZJ1, "MLH=123 DH=J017-123-015-009", **TO_SD),
    "map.part": converted(ZJ1, "AJH=015(2) DH=J017-002-015(2)-009", **TO_SD),
    "map.department-name": converted(SN, "JGWT=BGS", to="zhejiang"),
    "map.department-code": converted(SN, "JGWT=组织部", to="zhejiang"),
    "department.collision": second_record(SN, "DH=2 JH=35 JGWT=保管室", "DH=2 JH=35 JGWT=人事处", convert, **TO_SD),
    "record.collision": second_record(SN, "DH=2", "DH=2 JH=35", convert, **TO_SD),
    "output.overflow": converted(ZJ, "GB=试行修订本", out="a.dbf"),
    "settings.unused": with_options(ZJ, set={"FZ": "注"}),
    "settings.unmatched": with_fill,
    "restore.edited": restored(lambda written: [written[0] | {"TM": "改"}, written[1]]),
    "restore.added": restored(lambda written: [*written, written[1] | {"DH": "J017-1998-D30-BGS-0003", "JH": "0003"}]),
    "restore.removed": restored(lambda written: written[1:]),
    "handover.secret": handed_over(None, "MJ=秘密"),
    "handover.unlabelled": handed_over(None, "", "--set", "disc=1", "--set", "QZMC=示例局"),
    "handover.container": handed_over(lambda disc: relisted(disc, "a.xml")),
    "verify.changed": handed_over(lambda disc: (disc / "label.html").write_text("x")),
    "verify.missing": handed_over(lambda disc: (disc / "a.dbf").unlink()),
    "verify.extra": handed_over(lambda disc: (disc / "b.txt").write_text("x")),
    "verify.count": handed_over(lambda disc: relisted(disc, records=2)),
}


@pytest.mark.parametrize("rule", section("rules"))
def test_rule(rule, tmp_path):
    for bad in (True, False):
        (folder := tmp_path / str(bad)).mkdir()
        report = CASES[rule](folder, bad)
        files = report["files"] if isinstance(report, dict) else json.loads(json.dumps(report.to_dict()))["files"]
        assert any(rule in file["counts"] for file in files) is bad


def test_every_rule_has_a_severity_and_a_clause_or_the_mark_of_mulus_own():
    assert set(CASES) == set(section("rules"))
    for stated in section("rules").values():
        assert stated["severity"] in ("error", "warning", "note")
        assert stated["clause"] in ("field", "table", "declared", "mulu")


def test_every_message_has_both_languages_with_the_same_arguments():
    assert len(catalogue()) == sum(len(section(name)) for name in ("rules", "errors", "words"))
    for key, texts in catalogue().items():
        assert set(re.findall(r"\{\w+\}", texts["zh"])) == set(re.findall(r"\{\w+\}", texts["en"])), key
        assert texts["zh"] != texts["en"], key
        texts["zh"].encode("gbk")
