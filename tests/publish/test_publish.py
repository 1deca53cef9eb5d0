import hashlib
import re
import shutil
import subprocess
from urllib.parse import unquote, urlparse

import openpyxl
import pytest
from dbfread import DBF
from lxml import etree, html, isoschematron

import mulu
from full_records import FULL
from helpers import MULU, ROOT, dbf_columns, needs_xmllint, run, run_json, xmllint_accepts
from mulu.messages import section
from prescribed import PAIRS, PROFILES, TABLES, codes

BY_NAME = {table.name: table for table in mulu.tables()}


def contents(folder):
    return {file.relative_to(folder).as_posix(): file.read_bytes() for file in folder.rglob("*") if file.is_file()}


def test_every_link_leads_to_a_file_of_the_site_and_every_file_is_linked(site):
    pages = {file: html.fromstring(file.read_bytes()) for file in site.rglob("*.html")}
    reached = {site / "index.html"}
    for file, page in pages.items():
        for *_, link, _ in page.iterlinks():
            address = urlparse(link)
            target = (file.parent / unquote(address.path)).resolve() if address.path else file
            assert not address.scheme
            assert not address.fragment or pages[target].xpath("//*[@id = $id]", id=address.fragment), link
            reached.add(target)
    assert reached == {site / name for name in contents(site)}
    assert [len(list(site.glob(f"{lang}/{kind}/*"))) for lang in ("zh", "en") for kind in ("tables", "crosswalks")] == [
        len(TABLES),
        len(PAIRS),
    ] * 2


def test_the_same_input_gives_the_same_bytes_and_the_sums_are_right(site, tmp_path):
    again = shutil.copytree(site, tmp_path / "again")
    (again / "CNAME").write_bytes(b"mine")
    (again / "zh" / "rules.html").write_bytes(b"stale")
    subprocess.run([*MULU, "publish", again], check=True, capture_output=True)
    files = contents(site)
    assert contents(again) == files | {"CNAME": b"mine"}
    sums = files.pop("SHA256SUMS").decode().splitlines()
    assert set(sums) == {f"{hashlib.sha256(data).hexdigest()}  {name}" for name, data in files.items()}


def test_publish_overwrites_nothing_of_the_users(tmp_path):
    (tmp_path / "index.html").write_text("mine")
    assert run("publish", tmp_path).exit_code == 2
    assert contents(tmp_path) == {"index.html": b"mine"}


@needs_xmllint
@pytest.mark.parametrize("profile", PROFILES)
def test_each_schema_and_rule_file_stands_alone(profile, site, tmp_path):
    examples = list((site / "downloads" / "examples" / profile).iterdir())
    schema, rules = (
        shutil.copy(site / "downloads" / "xsd" / profile / name, tmp_path) for name in (f"{profile}.xsd", "rules.sch")
    )
    assert xmllint_accepts(schema, *examples)
    assert all(isoschematron.Schematron(etree.parse(rules)).validate(etree.parse(each)) for each in examples)


@pytest.mark.parametrize("profile", PROFILES)
def test_published_rules_are_flat(profile, site):
    rules = etree.parse(site / "downloads" / "xsd" / profile / "rules.sch")
    assert rules.xpath("//*[local-name() = 'include' or local-name() = 'extends' or @abstract or @is-a]") == []


def test_a_rule_is_shown_by_its_title_and_then_its_id(site):
    page = html.fromstring((site / "zh" / "rules.html").read_bytes())
    cells = [list(cell.itertext()) for cell in page.xpath("//td[code = 'field.length' or code = 'date.calendar']")]
    assert [section("rules")["field.length"]["title"]["zh"], "field.length"] in cells
    assert {len(texts) for texts in cells} == {2}


@pytest.mark.parametrize("table", TABLES)
def test_templates_have_the_prescribed_columns_and_are_valid_once_filled(table, tmp_path):
    for name in ("a.dbf", "a.xlsx"):
        assert run("template", table, "-o", tmp_path / name).exit_code == 0
    empty = DBF(tmp_path / "a.dbf")
    assert ([(field.name, field.type, field.length) for field in empty.fields], len(empty)) == (dbf_columns(table), 0)
    book = openpyxl.load_workbook(tmp_path / "a.xlsx")
    assert [cell.value for cell in book.active[1] if cell.comment] == codes(table)
    assert [cell.value for cell in book.active[2]] == [field.label.zh for field in BY_NAME[table].layout()]
    book.active.append([FULL[table][code] for code in codes(table)])
    book.save(tmp_path / "a.xlsx")
    report = mulu.validate(tmp_path / "a.xlsx")
    assert (report.files[0].table, report.files[0].records, report.findings) == (table, 1, [])


def test_a_template_has_lists_and_length_checks(tmp_path):
    run("template", "shandong/item2", "-o", tmp_path / "a.xlsx")
    checks = {
        str(each.sqref).partition(":")[0]: (each.type, each.formula1)
        for each in openpyxl.load_workbook(tmp_path / "a.xlsx").active.data_validations.dataValidation
    }
    assert (checks["D3"], checks["G3"]) == (("list", '"Y,C,D,D30,D10"'), ("textLength", "254"))


NOTE = '<xs:element name="FZ" type="text40" minOccurs="0">'


@pytest.mark.parametrize(
    ("old", "new", "forward", "backward"),
    [
        ('zh="附注"', 'zh="备注"', 0, 0),
        ('<xs:maxLength value="40"/>', '<xs:maxLength value="50"/>', 0, 1),
        ('<xs:totalDigits value="4"/>', '<xs:totalDigits value="3"/>', 1, 0),
        ('<xs:maxLength value="40"/>', '<xs:maxLength value="40"/><xs:minLength value="2"/>', 1, 0),
        ('<xs:enumeration value="10年"/>', "", 1, 0),
        ('<xs:pattern value="[0-9]{5}"/>', '<xs:pattern value="[0-9]{5}"/><xs:pattern value="[0-9]{4}"/>', 0, 1),
        ('<xs:pattern value="[0-9]{5}"/>', '<xs:pattern value="[1-9]{5}"/>', 1, 1),
        (NOTE, NOTE.replace(' minOccurs="0"', ""), 1, 0),
        (NOTE, f'<xs:element name="XX" type="text4" minOccurs="0"/>{NOTE}', 0, 1),
        (NOTE, f'<xs:element name="XX" type="text4"/>{NOTE}', 1, 1),
        (NOTE, NOTE.replace("text40", "number4"), 1, 1),
        ('<xs:field xpath="t:QZH"/>', "", 1, 0),
        ('minOccurs="0" maxOccurs="unbounded"', 'maxOccurs="unbounded"', 1, 0),
        ("zhejiang:1", "zhejiang:2", 1, 1),
    ],
)
def test_diff_tells_whether_valid_documents_may_break(old, new, forward, backward, tmp_path):
    text = (ROOT / "xsd" / "zhejiang" / "zhejiang.xsd").read_text("utf-8")
    assert old in text
    (tmp_path / "old.xsd").write_text(text, "utf-8")
    (tmp_path / "new.xsd").write_text(text.replace(old, new), "utf-8")
    status, result = run_json("diff", tmp_path / "old.xsd", tmp_path / "new.xsd")
    assert (status, bool(result["changes"])) == (forward, True)
    assert run("diff", tmp_path / "new.xsd", tmp_path / "old.xsd", "--lang", "zh").exit_code == backward


def test_diff_sees_reordered_fields_and_changed_rules(tmp_path):
    old, new = (shutil.copytree(ROOT / "xsd", tmp_path / name) / "shandong" for name in ("old", "new"))
    assert run_json("diff", old / "shandong.xsd", new / "shandong.xsd") == (0, {"compatible": True, "changes": []})
    schema = etree.parse(new / "shandong.xsd")
    note = schema.find(".//*[@name='FZ']")
    note.getparent().append(note)
    schema.write(new / "shandong.xsd", encoding="utf-8")
    (new / "rules.sch").write_text(
        re.sub('(secrecy.term" role=")warning', r"\1error", (old / "rules.sch").read_text("utf-8")), "utf-8"
    )
    status, result = run_json("diff", old / "shandong.xsd", new / "shandong.xsd")
    assert (status, [each["where"] for each in result["changes"] if each["breaking"]]) == (
        1,
        ["volume", "secrecy.term"],
    )
