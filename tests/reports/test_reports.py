import json
import re

import jsonschema
import openpyxl
import pytest
from lxml import etree, html

import mulu
from full_records import FULL, numbered
from helpers import ROOT, read, rows_of, run, run_json, write, write_rows

ZJ = "zhejiang/item2"
HOSTILE = "=1+1<script>alert(1)</script>]]>[a](b)%0A\n::error::x\x1b[31m##[error]"
SCHEMA = json.loads((ROOT / "converters/mulu/reports/report.schema.json").read_text("utf-8"))


@pytest.fixture
def faulty(tmp_path):
    first, second, third = numbered(3)
    return write(
        tmp_path / "a.csv",
        ZJ,
        [first | {"XCSJ": "1998-6-12", "ZTM": ""}, second | {"FZ": "无"}, third | {"ZTM": HOSTILE, "MJ": HOSTILE}],
    )


def test_a_message_says_where_what_why_and_what_to_do(faulty):
    english = (
        'a.csv row 2, 文件形成时间 (XCSJ): "1998-6-12" should be eight digits, for year, month and day'
        " (Zhejiang §3.3.2.11). Write 19980612."
    )
    chinese = (
        "a.csv 第 2 行，文件形成时间（XCSJ）：“1998-6-12”应为八位数字（年月日）（浙江 §3.3.2.11）。应写作 19980612。"
    )
    assert english in run("validate", faulty).output
    assert chinese in run("validate", faulty, "--lang", "zh").output


def test_the_same_records_give_the_same_findings_in_every_container(tmp_path):
    first, second, third = numbered(3)
    records = [
        first | {"BGQX": "永久", "GJC": "甲、乙", "ZRZ": ""},
        second | {"XCSJ": "19980231", "ZTM": "题（一）"},
        second,
        third | {"ND": "98"},
    ]
    told = [
        [
            (each.rule, each.record, each.field, each.value, each.fix)
            for each in mulu.validate(write(tmp_path / f"a{suffix}", ZJ, records)).findings
        ]
        for suffix in (".dbf", ".xlsx", ".xml", ".csv")
    ]
    assert len(told[0]) >= 8
    assert told[0] == told[1] == told[2] == told[3]


def test_many_faults_fit_a_screen_and_are_counted_exactly(tmp_path):
    path = write(tmp_path / "a.csv", ZJ, [each | {"ZTM": "", "MJ": "普通"} for each in numbered(2500)])
    assert len(run("validate", path).output.splitlines()) < 15
    for flags, listed in (((), 1000), (("--max-findings", 7), 7), (("--max-findings", 0), 2500)):
        (file,) = run_json("validate", path, *flags)[1]["files"]
        assert file["counts"] == {"field.code": 2500, "field.required": 2500}
        assert [each["record"] for each in file["findings"] if each["rule"] == "field.code"] == list(
            range(1, listed + 1)
        )


def test_a_conversion_is_summed_up_by_field(tmp_path):
    output = run(
        "convert", write(tmp_path / "a.csv", ZJ, numbered(40)), "--to", "shandong", "-o", tmp_path / "b.csv"
    ).output
    assert len(output.splitlines()) < 12
    assert re.search(r"Field +dropped +approximated +assumed\n", output)
    assert re.search(r"ZTGG +40\n", output)


def test_json_follows_its_published_schema(faulty, tmp_path):
    jsonschema.Draft202012Validator.check_schema(SCHEMA)
    for arguments in (
        ("validate", faulty, tmp_path / "missing.dbf"),
        ("convert", faulty, "--to", "beijing", "-o", tmp_path / "b.dbf"),
    ):
        status, report = run_json(*arguments)
        jsonschema.validate(report, SCHEMA)
        assert status
        assert not report["valid"]
    assert HOSTILE in [each["value"] for each in run_json("validate", faulty)[1]["files"][0]["findings"]]


def test_junit_fails_for_errors_and_under_strict_for_warnings(faulty, tmp_path):
    clean = write(tmp_path / "b.csv", ZJ, [FULL[ZJ]])
    for flags in ((), ("--strict",)):
        root = etree.fromstring(run("validate", faulty, clean, "--format", "junit", *flags).stdout_bytes)
        assert int(root.get("failures")) == len(root.findall(".//failure")) > 0
        assert [(suite.get("tests"), suite.get("failures")) for suite in root][1] == ("1", "0")
        assert (root.find(".//failure[@type='field.placeholder']") is not None) is bool(flags)
    assert root.find(".//script") is None


def test_sarif_and_github_point_at_the_line_of_an_xml_file(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    path = write(tmp_path / "a,目录.xml", ZJ, [FULL[ZJ] | {"MJ": "[a]%\n::x"}])
    line = next(number for number, text in enumerate(path.read_text("utf-8").splitlines(), 1) if "<MJ>" in text)
    log = json.loads(run("validate", path.name, "--format", "sarif").stdout)
    (result,) = log["runs"][0]["results"]
    assert (log["version"], result["ruleId"], result["level"]) == ("2.1.0", "field.code", "error")
    assert result["locations"][0]["physicalLocation"] == {
        "artifactLocation": {"uri": "a%2C%E7%9B%AE%E5%BD%95.xml"},
        "region": {"startLine": line},
    }
    annotation, verdict = run("validate", path.name, "--format", "github").stdout.splitlines()
    assert annotation.startswith(f"::error file=a%2C目录.xml,line={line},title=field.code::")
    assert ("[a]%25" in annotation, verdict) == (True, "Not valid")


def test_users_text_stays_text_in_a_terminal_and_in_sarif(faulty):
    output = run("validate", faulty).output
    assert not re.search(r"\x1b|^\s*::|##\[", output, re.MULTILINE)
    assert "[a](b)" not in "".join(
        each["message"]["text"]
        for each in json.loads(run("validate", faulty, "--format", "sarif").stdout)["runs"][0]["results"]
    )


@pytest.mark.parametrize(("lang", "verdict"), [("en", "Not valid"), ("zh", "未通过")])
def test_html_is_one_file_in_which_users_text_stays_text(lang, verdict, faulty, tmp_path):
    report = mulu.validate(faulty, report=tmp_path / "r.html", lang=lang)
    page = html.fromstring((tmp_path / "r.html").read_bytes())
    assert page.findtext(".//h1") == verdict
    assert len(page.findall(".//script")) == 1
    assert not page.xpath("//@src | //@href")
    assert len(page.xpath("//table[@id='findings']/tbody/tr")) == len(report.findings)
    assert set(page.xpath("//button/@data-rule")) == set(report.files[0].counts)
    assert "=1+1<script>" in page.text_content()


def test_xlsx_marks_the_users_cells_and_is_valid_input_once_corrected(faulty, tmp_path):
    mulu.validate(faulty, report=tmp_path / "r.xlsx", lang="en", max_findings=1)
    book = openpyxl.load_workbook(tmp_path / "r.xlsx")
    rows, findings = book.worksheets
    marked = {cell.coordinate for row in rows.iter_rows(min_row=2) for cell in row if cell.fill.patternType}
    assert marked == {"G2", "J2", "U3", "G4", "L4"}
    assert "Write 19980612" in rows["J2"].comment.text
    assert all(cell.data_type != "f" for sheet in book for row in sheet for cell in row)
    assert rows["G4"].value.startswith("=1+1<script>")
    assert findings.auto_filter.ref
    assert {row[3].value for row in findings.iter_rows(min_row=3)} == marked
    for cell, value in {"G2": "题", "J2": "19980612", "U3": None, "G4": "题", "L4": "公开"}.items():
        rows[cell] = value
    book.save(tmp_path / "r.xlsx")
    again = mulu.validate(tmp_path / "r.xlsx")
    assert ([file.records for file in again.files], again.findings) == ([3], [])


def test_an_xlsx_report_does_not_open_a_record_whose_row_was_cut_short(tmp_path):
    header, row = rows_of("shandong/item2", [FULL["shandong/item2"]])
    mulu.validate(write_rows(tmp_path / "a.csv", [header, row[:12]]), report=tmp_path / "r.xlsx")
    assert read(tmp_path / "r.xlsx")[0]["KZBZ"] == "控制"


def test_a_report_never_replaces_an_input(faulty, tmp_path):
    source = write(tmp_path / "in.xlsx", ZJ, [FULL[ZJ]])
    before = source.read_bytes()
    for arguments in (("validate", source), ("validate", tmp_path), ("convert", faulty, "-o", source)):
        assert run(*arguments, "--report", source).exit_code == 2
    assert source.read_bytes() == before


def test_an_annotation_names_its_file_and_row_and_each_rule_comes_early(tmp_path):
    records = [each | {"XCSJ": "x"} for each in numbered(12)]
    records[-1]["ZTM"] = ""
    lines = run("validate", write(tmp_path / "a.xlsx", ZJ, records), "--format", "github").stdout.splitlines()
    assert "a.xlsx [data] row 2, " in lines[0].split("::")[2]
    assert "title=field.required" in lines[1]


def test_sarif_describes_each_rule_and_doubles_braces(tmp_path):
    path = write(tmp_path / "a.csv", ZJ, [FULL[ZJ] | {"MJ": "{0}"}])
    (sarif,) = json.loads(run("validate", path, "--format", "sarif").stdout)["runs"]
    (rule,) = sarif["tool"]["driver"]["rules"]
    assert all(rule[key]["text"] for key in ("shortDescription", "fullDescription", "help"))
    assert '"{{0}}"' in sarif["results"][0]["message"]["text"]
