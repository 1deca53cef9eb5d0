"""A fault in profile XML is reported on its own line, and nothing that the XSD rejects passes without a warning."""

import subprocess

import pytest

import mulu
from helpers import needs_xmllint, run, xsd_of

SOUND = """<?xml version="1.0" encoding="UTF-8"?>
<item2 xmlns="urn:mulu:zhejiang:1">
  <record>
    <DH>J042-2021-3-BG-00001</DH><QZH>J042</QZH><ND>2021</ND>
    <BGQX>永久</BGQX><ZZJG>办公室</ZZJG><SBJH>00001</SBJH>
    <ZTM>王喆的植树计划</ZTM>
    <ZRZ>示例县林业局</ZRZ>
    <XCSJ>20210301</XCSJ>
    <WJYS>2</WJYS>
  </record>
</item2>
"""


@pytest.mark.parametrize("engine", ["fast", "standard"])
@pytest.mark.parametrize(
    ("old", "new", "rule", "line"),
    [
        ("</XCSJ>", "</XCSJ><XX>1</XX>", "xml.unknown", 8),
        ("</WJYS>", "</WJYS><WJYS>3</WJYS>", "xml.repeated", 9),
        ("<ZRZ>", '<ZRZ lang="zh">', "xml.extra", 7),
        ("</ZTM>", "</ZTM>续", "xml.extra", 6),
        ("20210301", "2021-3-1", "field.pattern", 8),
        ("</ZTM>", "</ZT>", "file.unreadable", 6),
    ],
)
def test_an_annotation_stands_on_the_line_of_its_fault(old, new, rule, line, engine, tmp_path):
    (tmp_path / "a.xml").write_text(SOUND.replace(old, new), "utf-8")
    result = run("validate", tmp_path / "a.xml", "--format", "github", "--engine", engine)
    assert f",line={line},title={rule}::" in result.stdout


LENIENT = {
    "no namespace": (SOUND.replace(' xmlns="urn:mulu:zhejiang:1"', "").encode(), "xml.namespace"),
    "another namespace": (SOUND.replace("urn:mulu:", "urn:example:").encode(), "xml.namespace"),
    "a blank first line": (f"\n{SOUND}".encode(), "xml.prolog"),
    "GBK called UTF-8": (SOUND.encode("gbk"), "file.encoding"),
    "GBK called GB2312": (SOUND.replace("UTF-8", "GB2312").encode("gbk"), "file.encoding"),
    "GBK called ANSI": (SOUND.replace("UTF-8", "ANSI").encode("gbk"), "file.encoding"),
}


@pytest.mark.parametrize("kind", LENIENT)
def test_what_is_read_leniently_fails_a_strict_check(kind, tmp_path):
    data, rule = LENIENT[kind]
    (tmp_path / "a.xml").write_bytes(data)
    report = mulu.validate(tmp_path / "a.xml", strict=True)
    assert ([(each.rule, each.severity) for each in report.findings], report.valid) == ([(rule, "warning")], False)


@needs_xmllint
@pytest.mark.parametrize("kind", LENIENT)
def test_xmllint_rejects_those_files(kind):
    command = ["xmllint", "--noout", "--schema", xsd_of("zhejiang"), "-"]
    assert subprocess.run(command, input=LENIENT[kind][0], capture_output=True).returncode


@pytest.mark.parametrize("encoding", ["UTF-8", "UTF-16", "GBK", "GB18030"])
def test_a_true_declaration_gets_no_finding(encoding, tmp_path):
    (tmp_path / "a.xml").write_text(SOUND.replace("UTF-8", encoding), encoding)
    assert mulu.validate(tmp_path / "a.xml").findings == []
