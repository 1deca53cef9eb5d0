import hashlib
import json
from collections import Counter
from pathlib import Path

import pytest
from lxml import html

import mulu
from full_records import FULL, full
from helpers import rules, run, run_json, write, write_workbook
from mulu.handover import manifest
from submissions import FILED, ITEMS, VOLUMES, filed, item, only, results, volume


@pytest.fixture
def disc(tmp_path):
    (tmp_path / "disc").mkdir()
    return tmp_path / "disc"


@pytest.mark.parametrize("table", FULL)
def test_each_table_verifies_with_and_without_its_manifest(table, disc):
    assert mulu.pack(write(disc.parent / "a.csv", table, [FULL[table]]), disc).valid
    assert not mulu.verify(disc).findings
    (disc / "manifest.json").unlink()
    report = mulu.verify(disc, lang="en", strict=True)
    assert report.valid
    assert "sums could not be checked" in only(report, "verify.no-manifest").message
    assert results(report)["sums"] == "not-checked"


def test_subfolders_are_judged_together_and_the_rest_passed_over(disc):
    for name in ("案卷", "文件", "扫描件"):
        (disc / name).mkdir()
    write(disc / "案卷" / "V.DBF", VOLUMES, [volume(1)])
    write(disc / "文件" / "i.dbf", FILED, [filed(1, 1, MJ="绝密")])
    write_workbook(disc / "移交登记表.xlsx", 登记=[["移交单位", "示例局"], ["经办人", "赵某"]])
    for name in ("扫描件/1.jpg", "标签.docx", "~$移交登记表.xlsx", "Thumbs.db"):
        (disc / name).write_bytes(b"x")
    (disc / "manifest.json").write_text('{"made-by": "another program"}')
    report = mulu.verify(disc, lang="en")
    assert report.exit_status == 1
    assert "文件/i.dbf row 1" in only(report, "link.security").message
    assert only(report, "verify.passed-over").severity == "warning"
    assert report.to_dict()["acceptance"]["received"]["passed_over"] == {".docx": 1, ".jpg": 1, ".json": 1, ".xlsx": 1}


@pytest.mark.parametrize(
    ("table", "written", "name", "rule"),
    [
        (ITEMS, "a.xlsx", "a.xlsx", "handover.container"),
        (ITEMS, "a.csv", "a.dbf", "handover.container"),
        (ITEMS, "a.dbf", "a.xls", "handover.container"),
        ("shaanxi/av", "a.csv", "a.csv", "handover.container"),
        ("beijing/av", "a.dbf", "a.dbf", "file.name"),
    ],
)
def test_containers_and_names_are_judged_without_a_manifest(table, written, name, rule, disc):
    write(disc / written, table, [FULL[table]]).rename(disc / name)
    assert rules(mulu.verify(disc), "error") == {rule}


@pytest.mark.parametrize("names", [[], ["label.html", "1.pdf"], ["form.csv"]])
def test_a_folder_with_no_catalogue_is_refused(names, disc):
    for name in names:
        (disc / name).write_text("a,b\n1,2\n")
    result = run("verify", disc)
    assert result.exit_code == 2
    assert "no catalogue" in result.stderr


def test_a_compressed_file_is_not_passed_over(disc):
    write(disc / "a.dbf", ITEMS, [item(1)])
    (disc / "b.rar").write_bytes(b"Rar!\x1a")
    assert mulu.verify(disc).exit_status == 2


def test_a_damaged_manifest_is_no_missing_one_and_the_data_is_still_judged(disc):
    write(disc / "a.dbf", ITEMS, [item(1, ZTM="")])
    (disc / "manifest.json").write_text("{")
    assert rules(mulu.verify(disc)) == {"verify.changed", "field.required"}


def test_a_lost_file_does_not_make_the_others_faulty(disc):
    paths = [write(disc.parent / f"v{number}.csv", VOLUMES, [volume(number)]) for number in (1, 2)]
    mulu.pack([*paths, write(disc.parent / "i.csv", FILED, [filed(1, 1), filed(2, 1)])], disc)
    (disc / "v2.dbf").unlink()
    report = mulu.verify(disc)
    assert rules(report) == {"verify.missing"}
    assert results(report)["links"] == "not-checked"


@pytest.mark.parametrize("label", [{"fonds": "J018"}, {"count": "3"}, {"security": "秘密"}, {"years": "2001"}])
def test_a_manifests_label_must_agree_with_the_data(label, disc):
    data = write(disc / "a.dbf", ITEMS, [item(1, MJ="机密")]).read_bytes()
    entry = manifest.Entry("a.dbf", len(data), hashlib.sha256(data).hexdigest(), ITEMS, 1, 1)
    manifest.write_manifest(disc, "zhejiang", [entry], label)
    assert rules(mulu.verify(disc), "error") == {"handover.label"}


def test_each_file_is_hashed_once(disc, monkeypatch):
    mulu.pack(write(disc.parent / "a.csv", ITEMS, [item(1)]), disc)
    hashed, digest = Counter(), hashlib.file_digest

    def counted(file, algorithm):
        hashed[Path(file.name).name] += 1
        return digest(file, algorithm)

    monkeypatch.setattr(hashlib, "file_digest", counted)
    mulu.verify(disc)
    assert hashed == {"a.dbf": 1, "label.html": 1}


def test_no_report_replaces_a_file_that_was_received(disc):
    mulu.pack(write(disc.parent / "a.csv", ITEMS, [item(1)]), disc)
    (disc / "manifest.json").unlink()
    assert run("verify", disc, "--report", disc / "label.html").exit_code == 2


@pytest.fixture
def received(disc):
    table = "shandong/item2"

    def record(fonds, year, period, number, **fields):
        code = f"{fonds}-{year}-{period}-BGS-{number:04}"
        own = {"DH": code, "QZH": fonds, "ND": year, "BGQX": period, "JH": f"{number:04}", "SJ": f"{year}0612"}
        return full(table, **own | {"MJ": "", "BMQX": "", "FZ": ""} | fields)

    write(disc / "a.dbf", table, [record("J017", "1998", "Y", 9, KZBZ=""), record("J017", "1998", "Y", 11, FZ="<b>")])
    write(disc / "b&c.dbf", table, [record("J018", "2001", "D30", 1, MJ="秘密")])
    return disc


def test_the_json_report_says_what_was_received(received):
    facts = run_json("verify", received)[1]["acceptance"]["received"]
    assert facts["records"] == 3
    assert facts["secret"] == 1
    assert facts["by_fonds"] == {"J017": 2, "J018": 1}
    assert facts["by_year"] == {"1998": 2, "2001": 1}
    assert facts["by_retention"] == {"永久": 2, "30年": 1}
    assert facts["by_access"] == {"open": 1, "closed": 2}
    assert [each["last"] for each in facts["ranges"]] == ["J017-1998-Y-BGS-0011", "J018-2001-D30-BGS-0001"]
    assert facts["tables"]["shandong/item2"]["filled"]["FZ"] == 1


def test_what_was_not_checked_is_never_passed(received):
    outcome = results(mulu.verify(received, ignore=["field.required"]))
    assert outcome["gaps"] == "warnings"
    assert outcome["duplicates"] == "passed"
    for name in ("sums", "origin", "links", "scans", "mandatory", "viruses", "carrier"):
        assert outcome[name] == "not-checked", name


def test_a_blank_in_a_column_that_is_absent_is_not_counted_as_open(disc):
    table = "shandong/item2"
    write(disc / "a.dbf", table, [full(table, MJ="")], [code for code in FULL[table] if code != "KZBZ"])
    assert mulu.verify(disc).to_dict()["acceptance"]["received"]["by_access"] == {"unknown": 1}


@pytest.mark.parametrize(
    ("lang", "words"), [("zh", ["未检测", "空号", "签名"]), ("en", ["not checked", "Gap in the numbers", "signature"])]
)
def test_the_acceptance_report_stands_alone_and_needs_no_script(lang, words, received):
    path = received.parent / "report.html"
    mulu.verify(received, report=path, lang=lang)
    page = html.fromstring(path.read_bytes())
    for word in (*words, "真实性", "完整性", "可用性", "安全性", "b&c.dbf", "J017-1998-Y-BGS-0009", "§5.5"):
        assert word in page.body.text_content()
    assert not page.xpath("//script | //*[@style or @src or @href]")
    assert len(page.xpath("//style")) == 1
    assert page.xpath("//svg/rect")


def test_many_years_are_charted_by_decade(disc):
    records = [item(1, ND=str(year), DH=f"J017-{year}-4-BG-00001") for year in range(1960, 2000)]
    write(disc / "a.dbf", ITEMS, records)
    path = disc.parent / "report.html"
    assert len(mulu.verify(disc, report=path).to_dict()["acceptance"]["received"]["by_year"]) == 40
    assert "1970–1979" in path.read_text("utf-8")


def test_the_text_report_has_the_same_in_brief(received):
    output = run("verify", received).stdout
    assert "By fonds: J017 (2), J018 (1)" in output
    assert "Completeness: warnings" in output
    assert json.loads(run("verify", received, "--format", "json").stdout)["acceptance"]["sums_checked"] is False


@pytest.fixture
def copied_discs(disc):
    for number in (1, 2):
        assert mulu.pack(write(disc.parent / "a.csv", ITEMS, [item(number)]), disc / f"盘{number}").valid
    return disc


def test_packages_in_subfolders_are_held_to_their_manifests(copied_discs):
    report = mulu.verify(copied_discs)
    assert not report.findings
    assert results(report)["sums"] == "passed"
    assert results(report)["label"] == "not-checked"
    write(copied_discs / "盘2" / "a.dbf", ITEMS, [item(2, ZTM="改过的题名")])
    (copied_discs / "盘1" / "label.html").unlink()
    assert rules(mulu.verify(copied_discs)) == {"verify.changed", "verify.missing"}


def test_a_catalogue_beside_the_packages_is_judged_with_them_and_has_no_sum(copied_discs):
    write(copied_discs / "补交.dbf", ITEMS, [item(2)])
    report = mulu.verify(copied_discs)
    assert rules(report) == {"record.duplicate", "verify.no-manifest"}
    assert results(report)["sums"] == "not-checked"


def test_a_damaged_manifest_in_a_subfolder_is_an_error(copied_discs):
    (copied_discs / "盘2" / "manifest.json").write_text("{")
    assert rules(mulu.verify(copied_discs), "error") == {"verify.changed"}


def test_the_range_ends_with_a_volumes_second_part_and_unjudged_files_are_named(disc):
    write(disc / "a.dbf", FILED, [filed(1, 1, AJH="001(2)", DH="J017-002-001(2)-001"), filed(1, 1)])
    (disc / "b.dat").write_bytes(b"x")
    output = run("verify", disc).stdout
    assert "J017-002-001-001 to J017-002-001(2)-001" in output
    assert ".dat × 1" in output


@pytest.mark.parametrize("name", ["i", "i.dbf.bak", "i.txt"])
def test_a_catalogue_is_judged_whatever_its_extension(name, disc):
    write(disc / "v.dbf", VOLUMES, [volume(1)])
    write(disc / "i.dbf", FILED, [filed(1, 1, MJ="绝密")]).rename(disc / name)
    (disc / "说明.txt").write_text("示例说明", "utf-8")
    report = mulu.verify(disc, lang="en")
    assert rules(report, "error") == {"handover.container", "link.security"}
    assert "should end in .dbf" in only(report, "handover.container").message


def test_an_allowed_container_under_anothers_extension_has_a_warning(disc):
    write(disc / "i.xlsx", "shaanxi/item2", [FULL["shaanxi/item2"]]).rename(disc / "i.dbf")
    assert only(mulu.verify(disc), "handover.container").severity == "warning"
