import json
import shutil
from pathlib import Path

import pytest

import mulu
from helpers import ROOT, read, run, write

TABLE = "zhejiang/item2"
SOUND = read(ROOT / "docs" / "examples" / "clean.csv")[0]
CODES = dict(zip(SOUND, "DH QZH ND BGQX ZZJG SBJH ZTM ZRZ WJBH XCSJ WJYS HH GJC FZ".split(), strict=True))


def item(number, **changes):
    own = {"DH": f"J017-1998-3-BG-{number:05}", "SBJH": f"{number:05}"}
    return {CODES[name]: value for name, value in SOUND.items()} | own | changes


OLD = [item(1, ZTM=""), item(2, WJYS="若干"), item(3)]


@pytest.fixture(autouse=True)
def repository(tmp_path, monkeypatch):
    (tmp_path / "repository").mkdir()
    monkeypatch.chdir(tmp_path / "repository")
    write(Path("a.csv"), TABLE, OLD)
    assert run("validate", "a.csv", "--baseline", "known.txt", "--update-baseline").exit_code == 0


def checked(records, name="a.csv", **options):
    return mulu.validate(write(Path(name), TABLE, records), baseline="known.txt", **options)


def test_known_findings_stay_known_wherever_their_rows_move():
    report = checked([item(4), *reversed(OLD)])
    assert (report.valid, report.findings, report.baseline[:3]) == (True, [], (2, 0, 0))


@pytest.mark.parametrize(
    "records",
    [[item(1), OLD[1], item(3, ZTM="")], [OLD[0], item(2, WJYS="不详"), OLD[2]]],
    ids=["in another record", "with another value"],
)
def test_the_same_fault_is_new(records):
    report = checked(records)
    assert (report.exit_status, len(report.findings), report.baseline[:3]) == (1, 1, (1, 1, 1))


def test_the_same_faults_in_another_file_are_new():
    assert checked(OLD, "b.csv").baseline[:3] == (0, 2, 0)


def test_a_mended_fault_cannot_come_back_after_an_update():
    assert checked([item(1), *OLD[1:]], update_baseline=True).baseline[:3] == (1, 0, 1)
    assert [each.field for each in checked(OLD).findings] == ["ZTM"]


def test_an_update_of_one_file_keeps_the_entries_of_the_others():
    checked([item(1, ZRZ="")], "b.csv", update_baseline=True)
    assert mulu.validate(".", baseline="known.txt").baseline[:3] == (3, 0, 0)


def test_the_file_is_sorted_and_quotes_no_catalogue():
    heading, *lines = Path("known.txt").read_text("ascii").splitlines()
    assert heading == "# mulu baseline, version 1"
    assert [line.split("\t")[:3] for line in lines] == [
        ["a.csv", "field.pattern", "WJYS"],
        ["a.csv", "field.required", "ZTM"],
    ]
    assert "J017" not in "".join(lines)


def test_it_holds_in_another_checkout_with_other_line_ends(tmp_path, monkeypatch):
    copy = shutil.copytree(".", tmp_path / "other")
    (copy / "known.txt").write_bytes(b"\xef\xbb\xbf" + Path("known.txt").read_bytes().replace(b"\n", b"\r\n"))
    monkeypatch.chdir(tmp_path)
    assert mulu.validate("other", baseline="other/known.txt").baseline[:3] == (2, 0, 0)


def test_there_is_no_cap_on_the_findings_of_a_rule():
    records = [item(number, ZTM="") for number in range(1, 1202)]
    checked(records, update_baseline=True)
    report = checked([*records, item(1202, ZTM="")])
    assert ([each.record for each in report.findings], report.baseline[:3]) == ([1202], (1201, 1, 0))


def test_an_unreadable_file_is_never_accepted():
    Path("a.csv").write_bytes(b"")
    report = mulu.validate("a.csv", baseline="known.txt", update_baseline=True)
    assert (report.exit_status, report.baseline.mended) == (2, 0)


@pytest.mark.parametrize(
    ("text", "code"),
    [(None, "no-baseline"), ("DH,ZTM\n", "not-a-baseline"), ("# mulu baseline, version 1\n<<<<<<<\n", "bad-baseline")],
)
def test_a_missing_or_damaged_baseline_is_refused(text, code):
    if text:
        Path("other.txt").write_text(text, "utf-8")
    with pytest.raises(mulu.MuluError) as refused:
        mulu.validate("a.csv", baseline="other.txt")
    assert refused.value.code == code


def test_an_update_is_not_advised_while_it_would_accept_new_faults():
    write(Path("a.csv"), TABLE, [item(1), *OLD[1:]])
    assert "--update-baseline" in run("validate", "a.csv", "--baseline", "known.txt").stdout
    write(Path("a.csv"), TABLE, [item(1, ZRZ=""), *OLD[1:]])
    assert "--update-baseline" not in run("validate", "a.csv", "--baseline", "known.txt").stdout


def test_totals_go_across_files_and_quiet_leaves_out_the_clean_ones():
    write(Path("b.csv"), TABLE, OLD[:1])
    write(Path("clean.csv"), TABLE, [item(1)])
    text = run("validate", ".", "--quiet").stdout
    assert "clean.csv" not in text
    assert ["error", "field.required", "2", "2"] in [line.split()[:4] for line in text.splitlines()]
    counts = json.loads(run("validate", ".", "--format", "json").stdout)["counts"]
    assert counts == {"field.pattern": 1, "field.required": 2}


@pytest.mark.parametrize(
    ("listing", "files"),
    [
        (b"", []),
        (b"README.md\n", []),
        (b'"\\347\\233\\256.csv"\n', ["目.csv"]),
        ("目.csv\0README.md\0".encode(), ["目.csv"]),
    ],
)
def test_only_the_catalogues_of_a_list_are_checked_and_none_is_no_error(listing, files):
    write(Path("目.csv"), TABLE, [item(1)])
    Path("changed.txt").write_bytes(listing)
    result = run("validate", "--paths-from", "changed.txt", "--format", "json")
    assert (result.exit_code, [each["path"] for each in json.loads(result.stdout)["files"]]) == (0, files)


def test_a_stored_baseline_of_version_1_still_knows_its_findings():
    folder = ROOT / "tests" / "stored" / "2-baseline"
    assert mulu.validate(folder / "faulty.csv", baseline=folder / "baseline.txt").baseline.known == 14


@pytest.mark.parametrize(
    ("before", "after", "rule"),
    [
        ([item(1, DH=""), item(2)], [item(1), item(2, DH="")], "field.required"),
        ([item(1, ND="1997")], [item(1, QZH="J099")], "reference.parts"),
        ([item(1), item(2), item(5)], [item(1), item(5)], "sequence.gap"),
    ],
    ids=["another record lacks its 档号", "another column contradicts it", "a gap widens"],
)
def test_a_known_finding_does_not_cover_another_fault_in_its_place(before, after, rule):
    checked(before, update_baseline=True)
    assert checked(before[::-1]).findings == []
    assert [each.rule for each in checked(after).findings] == [rule]
