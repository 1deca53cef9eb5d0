"""No line of the acceptance report says "passed" for a check that failed or could not be made."""

import json
import os
import shlex
from pathlib import Path

import pytest

import mulu
from full_records import full
from helpers import dbf_bytes, dbf_columns, rules, run, write
from submissions import FILED, ITEMS, VOLUMES, filed, item, of_rule, only, results, volume

SHAANXI = "shaanxi/item2"


@pytest.fixture
def disc(tmp_path):
    (tmp_path / "disc").mkdir()
    return tmp_path / "disc"


def packed(folder, *records, **label):
    folder.parent.mkdir(exist_ok=True)
    source = write(folder.parent / "a.csv", ITEMS, records)
    assert mulu.pack(source, folder, set=label).valid
    source.unlink()
    return folder


def passed(report):
    return {name for name, result in results(report).items() if result == "passed"}


@pytest.mark.parametrize(
    "other",
    ["A017-1998-Y-0007 ", "A017-1998-Y-7", "A017 -1998-Y-0007", "Ａ017－1998-Y-０００７", "\u3000A017-1998-Y-007"],
)
def test_a_code_repeated_but_for_spaces_width_or_padding_fails_every_submission(other, disc):
    path = write(disc / "a.xlsx", SHAANXI, [full(SHAANXI, DH=code) for code in ("A017-1998-Y-0007", other)])
    assert only(mulu.validate(path), "record.duplicate").severity == "warning"
    assert results(mulu.verify(disc))["duplicates"] == "failed"
    for report in (mulu.validate(path, together=True), mulu.pack(path, disc.parent / "out")):
        assert only(report, "record.duplicate").severity == "error"


def test_a_padded_twin_of_a_second_spelling_is_an_error_too(disc):
    codes = ["J017-WS·1998-C-0034", "J017-1998-C-0034", "J017-1998-C-34"]
    write(disc / "a.xlsx", SHAANXI, [full(SHAANXI, DH=code) for code in codes])
    assert [each.severity for each in of_rule(mulu.verify(disc), "record.duplicate")] == ["warning", "error"]


@pytest.mark.parametrize(
    ("table", "marks"),
    [(SHAANXI, {"KZBS": "开放"}), ("shandong/item2", {"KZBZ": ""}), ("beijing/item", {"KFZT": "是"})],
)
def test_a_secret_record_marked_open_is_neither_packed_nor_accepted(table, marks, disc):
    path = write(disc / "a.dbf", table, [full(table, MJ="机密", **marks)])
    assert results(mulu.verify(disc))["marks"] == "failed"
    assert not mulu.pack(path, disc.parent / "out").valid


@pytest.mark.parametrize(("level", "result"), [("机密", "failed"), ("看不清", "failed"), ("", "warnings")])
def test_a_deleted_record_fails_if_it_is_secret(level, result, disc):
    columns = dbf_columns(ITEMS)
    rows = [[each.get(code, "") for code, *_ in columns] for each in (item(1), item(2, MJ=level[:2]), item(3))]
    (disc / "a.dbf").write_bytes(dbf_bytes(columns, rows, deleted={1}))
    assert results(mulu.verify(disc))["secrets"] == result


def test_a_table_with_no_records_fails_and_passes_no_check_of_records(disc):
    write(disc / "a.dbf", ITEMS, [])
    report = mulu.verify(disc)
    assert report.exit_status == 1
    assert passed(report) == {"readable", "container", "structure"}


def test_a_record_cut_out_fails_the_count(disc):
    write(packed(disc, item(1), item(2)) / "a.dbf", ITEMS, [item(1)])
    report = mulu.verify(disc)
    assert (results(report)["sums"], results(report)["listing"]) == ("failed", "failed")
    assert not passed(report)


@pytest.mark.parametrize("name", ["a.dbf", "label.html"])
def test_a_missing_file_leaves_the_sums_unchecked(name, disc):
    (packed(disc, item(1)) / name).unlink()
    report = mulu.verify(disc)
    assert (results(report)["sums"], results(report)["listing"]) == ("not-checked", "failed")
    assert report.to_dict()["acceptance"]["results"]["authenticity"]["result"] == "not-checked"


@pytest.mark.parametrize("damage", [lambda data: data[:-300], lambda data: data[:20]], ids=["records", "header"])
def test_nothing_has_passed_while_one_catalogue_is_not_read_to_its_end(damage, disc):
    write(disc / "a.dbf", ITEMS, [item(1)])
    path = write(disc / "b.dbf", ITEMS, [item(2), item(3)])
    path.write_bytes(damage(path.read_bytes()))
    assert not passed(mulu.verify(disc))


def test_records_that_give_a_check_nothing_to_go_by_do_not_pass_it(disc):
    write(disc / "a.dbf", ITEMS, [item(1), item(2, DH="", SBJH="")])
    assert not passed(mulu.verify(disc)) & {"duplicates", "gaps"}


def test_a_fault_that_the_archive_calls_a_note_has_still_not_passed(disc):
    write(disc / "a.dbf", ITEMS, [item(1), item(1)])
    report = mulu.verify(disc, severity={"record.duplicate": "note"})
    assert report.valid
    assert results(report)["duplicates"] == "warnings"


@pytest.mark.parametrize(
    ("name", "valid"),
    [("Thumbs.db", True), ("Desktop.ini", True), (".DS_Store", True), (".secret", False), ("~$a.xlsx", False)],
)
def test_only_what_a_system_leaves_may_lie_beside_the_listed_files(name, valid, disc):
    (packed(disc, item(1)) / name).write_bytes(b"x")
    report = mulu.verify(disc, strict=True)
    assert (report.valid, len(report.findings)) == (valid, 1)


def test_codes_in_the_holdings_are_found_however_they_are_padded(disc):
    held = disc.parent / "馆藏"
    held.mkdir()
    write(held / "h.csv", ITEMS, [item(1), item(2, DH="J017-1998-4-BG-2 ")])
    report = mulu.verify(packed(disc, item(2), item(3)), holdings=held, lang="en")
    finding = only(report, "holdings.duplicate")
    assert (finding.record, finding.value, report.exit_status) == (1, "J017-1998-4-BG-00002", 1)
    assert "h.csv row 3" in finding.message
    assert (results(report)["held"], results(report)["duplicates"]) == ("failed", "passed")


def test_holdings_of_another_province_are_not_checked_and_the_command_that_is_given_helps(disc, monkeypatch):
    monkeypatch.chdir(disc.parent)
    mulu.convert(write(disc / "新 到.dbf", ITEMS, [item(1)]), "h.dbf", to="shandong")
    report = mulu.verify(disc, holdings="h.dbf", lang="en")
    assert results(report)["held"] == "not-checked"
    _, *words = shlex.split(only(report, "holdings.standard").message.split("`")[1])
    assert run(*words).exit_code == 0
    Path("converted").mkdir()
    Path(words[-1]).rename(Path("converted", words[-1]))
    assert results(mulu.verify("converted", holdings="h.dbf"))["held"] == "failed"


def test_only_gaps_that_touch_the_new_records_are_reported(disc):
    held = write(disc.parent / "h.csv", ITEMS, [item(number) for number in (1, 3, 3, 7, 12, 20)])
    report = mulu.verify(packed(disc, item(6), item(8), item(9)), holdings=held, lang="en")
    assert rules(report) == {"sequence.gap"}
    first, second = report.findings
    assert (first.record, second.record) == (1, 3)
    assert "no 4–5" in first.message
    assert "no 10–11" in second.message
    assert results(report)["held"] == "passed"


def test_a_volume_in_the_holdings_is_no_duplicate_of_its_items(disc):
    write(disc / "i.dbf", FILED, [filed(1, 1)])
    write(disc / "v.dbf", VOLUMES, [volume(1)])
    write(disc.parent / "h.csv", VOLUMES, [volume(1)])
    report = mulu.verify(disc, holdings=disc.parent)
    assert [Path(each.path).name for each in report.files if "holdings.duplicate" in each.counts] == ["v.dbf"]


def test_holdings_that_are_cut_short_are_refused(disc):
    held = write(disc.parent / "h.dbf", ITEMS, [item(1), item(2)])
    held.write_bytes(held.read_bytes()[:-300])
    assert run("verify", packed(disc, item(2)), "--holdings", held).exit_code == 2


@pytest.fixture
def inbox(tmp_path):
    """Two discs of one sender, with a gap between them, and another sender's with a secret record."""
    packed(tmp_path / "inbox" / "甲1", item(1))
    packed(tmp_path / "inbox" / "甲2", item(3))
    (packed(tmp_path / "inbox" / "乙", item(1, DH="J018-1998-4-BG-00001", QZH="J018")) / "b.txt").write_bytes(b"x")
    return tmp_path / "inbox"


def test_each_sender_gets_a_verdict_and_reports_without_the_others_rows(inbox):
    out = inbox.parent
    report = mulu.verify(inbox, report=[out / "r.html", out / "r.json", out / "r.xlsx"])
    handovers = report.to_dict()["acceptance"]["handovers"]
    assert {each["name"]: each["valid"] for each in handovers} == {"甲1": True, "乙": False}
    assert (report.exit_status, rules(report)) == (1, {"sequence.gap", "verify.extra"})
    for suffix in ("html", "json"):
        texts = [(out / f"r{name}.{suffix}").read_text("utf-8") for name in ("-甲1", "-乙", "")]
        assert [("J017-1998" in text, "J018-1998" in text) for text in texts] == [(1, 0), (0, 1), (0, 0)]
    assert json.loads((out / "r-甲1.json").read_bytes())["valid"]
    assert sorted(path.name for path in out.glob("*.xlsx")) == ["r-乙.xlsx", "r-甲1.xlsx"]


def test_folders_that_are_named_are_judged_apart_and_an_empty_one_stops_no_other(inbox):
    (inbox / "丙").mkdir()
    result = run("verify", inbox / "丙", inbox / "甲1", inbox / "甲2", "--report", inbox.parent / "r.html")
    assert result.exit_code == 2
    for line in ("丙: Not valid", "甲1: Valid", "甲2: Valid"):
        assert line in result.stdout
    assert "Gap" not in result.stdout
    assert len(list(inbox.parent.glob("r*.html"))) == 4


@pytest.mark.skipif("MULU_SAMPLES" not in os.environ, reason="MULU_SAMPLES is not set")
@pytest.mark.parametrize(
    ("name", "failed"),
    [
        ("dup-trailing-space", {"duplicates"}),
        ("dup-unpadded", {"duplicates"}),
        ("secret-open", {"marks"}),
        ("deleted-secret", {"secrets"}),
        ("no-records", {"mandatory"}),
        ("row-cut", {"sums", "listing"}),
        ("missing", {"listing"}),
    ],
)
def test_the_received_samples_fail_where_they_should(name, failed):
    report = mulu.verify(Path(os.environ["MULU_SAMPLES"], "received", name))
    assert report.exit_status == 1
    assert {check for check, result in results(report).items() if result == "failed"} == failed
