import json
import re

import docx
import pytest

import mulu
from cases.package_builders import faulty_disk
from full_records import full
from helpers import read, rules, run, write
from submissions import FILED, ITEMS, VOLUMES, filed, item, of_rule, only, volume

SHAANXI = "shaanxi/item2"


def pack(folder, table, *files, **options):
    paths = [write(folder / f"{number}.csv", table, records) for number, records in enumerate(files)]
    return mulu.pack(paths, folder / "disc", lang="en", **options)


def shaanxi(*numbers, **fields):
    return [full(SHAANXI, DH=f"J017-WS·1998-C-{number:04}", JH=str(number), **fields) for number in numbers]


def form_cell(folder, heading):
    (form,) = (folder / "disc").glob("*.docx")
    return next(row.cells[1].text for row in docx.Document(form).tables[0].rows if row.cells[0].text == heading)


def test_a_code_in_two_files_is_not_packed(tmp_path):
    assert rules(pack(tmp_path, ITEMS, [item(1)], [item(1)]), "error") == {"record.duplicate"}
    assert not (tmp_path / "disc").exists()


@pytest.mark.parametrize(("record", "rule"), [(filed(1, 1, MJ="绝密"), "link.security"), (filed(2, 1), "link.volume")])
def test_a_broken_link_is_not_packed(record, rule, tmp_path):
    paths = write(tmp_path / "i.csv", FILED, [record]), write(tmp_path / "v.csv", VOLUMES, [volume(1)])
    assert rules(mulu.pack(paths, tmp_path / "disc"), "error") == {rule}


def test_only_true_gaps_are_reported_each_once_and_the_form_has_them(tmp_path):
    report = pack(tmp_path, SHAANXI, shaanxi(1, 3), shaanxi(2, 7))
    assert only(report, "sequence.gap").value == "7"
    assert "空号 1 处" in form_cell(tmp_path, "完整性检测")
    assert "4–6" in form_cell(tmp_path, "完整性检测")


def test_the_form_counts_more_gaps_than_it_can_list(tmp_path):
    pack(tmp_path, SHAANXI, shaanxi(*range(1, 100, 2)), max_findings=1)
    assert "空号 49 处" in form_cell(tmp_path, "完整性检测")


def test_a_form_without_gaps_speaks_of_none(tmp_path):
    pack(tmp_path, SHAANXI, shaanxi(1, 2))
    assert "空号" not in form_cell(tmp_path, "完整性检测")


@pytest.mark.parametrize(
    ("name", "value", "severity"),
    [
        ("fonds", "J017", None),
        ("fonds", "j017", None),
        ("fonds", "J018", "error"),
        ("fonds", "J017、J018", "warning"),
        ("years", "1998年", None),
        ("years", "1990-2000", "warning"),
        ("years", "1999—2001", "error"),
        ("archive-name", "示例县档案馆（新馆）", None),
        ("archive-name", "邻县档案馆", "error"),
        ("archive-code", "499002", "error"),
        ("fonds-name", "示例局", None),
        ("range", "J017-WS·1998-C-1~J017-WS·1998-C-3", None),
        ("range", "J017-WS·1998-C-0001-J017-WS·1998-C-0003", None),
        ("range", "J017-WS·1998-C-0001至0003", None),
        ("range", "J017-WS·1998", None),
        ("range", "J017-WS·1998-C-0001 至 J017-WS·1998-C-0009", "warning"),
        ("range", "J017-WS·1998-C-0001 至 J017-WS·1998-C-0002", "error"),
        ("range", "J018-WS·1998-C-0001 至 J018-WS·1998-C-0003", "error"),
    ],
)
def test_a_label_must_agree_with_the_data(name, value, severity, tmp_path):
    report = pack(tmp_path, SHAANXI, shaanxi(1, 2, 3), set={name: value})
    assert [each.severity for each in of_rule(report, "handover.label")] == ([severity] if severity else [])
    assert (tmp_path / "disc").exists() is (severity != "error")


@pytest.mark.parametrize(
    ("table", "code", "length"),
    [
        ("zhejiang/item2", "GB", 5),
        ("zhejiang/item2", "ZTM", 200),
        ("shandong/item2", "TM", 150),
        ("beijing/item", "WJTM", 140),
    ],
)
def test_wide_data_is_packed_by_the_flag_that_the_refusal_names_and_then_verifies(table, code, length, tmp_path):
    record, disc = full(table, **{code: "长" * length}), tmp_path / "disc"
    source = write(tmp_path / "a.csv", table, [record])
    report = mulu.pack(source, disc)
    hint = only(report, "output.overflow").hint
    assert report.files[0].hints == [hint]
    assert not disc.exists()
    assert run("pack", source, "-o", disc, *hint.split()).exit_code == 0
    assert read(next(path for path in disc.iterdir() if path.suffix.lower() == ".dbf")) == [record]
    assert mulu.verify(disc).valid
    (disc / "manifest.json").unlink()
    assert mulu.verify(disc).valid


def test_a_name_with_brackets_is_read_back_as_itself(tmp_path):
    paths = write(tmp_path / "a1.csv", ITEMS, [item(1)]), write(tmp_path / "a[1].csv", ITEMS, [item(2, ZTM="长" * 200)])
    assert mulu.pack(paths, tmp_path / "disc", overflow="widen").valid


@pytest.mark.parametrize(
    "fields", [{"ZRZ": "甲局、乙局"}, {"ZRZ": "甲局、乙局", "ZTM": ""}, {"GB": "试行修订本"}, {"ZZJG": ""}]
)
def test_pack_names_only_flags_that_it_has(fields, tmp_path):
    output = run("pack", write(tmp_path / "a.csv", ITEMS, [item(1, **fields)]), "-o", tmp_path / "disc").stdout
    assert set(re.findall("(?<!convert with )--[a-z-]+", output)) <= {"--set", "--overflow"}


def test_pack_never_cuts(tmp_path):
    with pytest.raises(mulu.MuluError, match="widen"):
        pack(tmp_path, ITEMS, [item(1)], overflow="cut")


def test_rare_characters_are_read_back_whole(tmp_path):
    assert pack(tmp_path, ITEMS, [item(1, ZTM="𠮷㐀€·—题")]).valid


@pytest.mark.parametrize(("old", "new"), [("预算表", "决算表"), ("ZTGG", "ZTGX")], ids=["value", "column"])
def test_a_file_that_does_not_read_back_is_not_handed_over(old, new, tmp_path, monkeypatch):
    faulty_disk(tmp_path, monkeypatch, old, new)
    assert rules(pack(tmp_path, ITEMS, [item(1)]), "error") == {"handover.read-back"}
    assert not (tmp_path / "disc").exists()


@pytest.mark.parametrize(
    ("table", "level", "rule", "severity", "words"),
    [
        ("shandong/item2", "", "handover.network", "note", "only over the government intranet (Shandong §5.5)"),
        ("shandong/item2", "限制", "handover.network", "warning", "no network at all"),
        ("shandong/item2", "秘密", "handover.secret", "warning", "no network at all"),
        (ITEMS, "", "handover.network", "note", "only over party and government intranets (Zhejiang §4.6)"),
        (ITEMS, "秘密", "handover.secret", "warning", "only over party and government intranets"),
        (SHAANXI, "机密", "handover.secret", "warning", "secret records (1)"),
    ],
)
def test_the_sender_is_told_how_the_data_may_travel(table, level, rule, severity, words, tmp_path):
    closed = {"KZBS": "控制"} if table == SHAANXI else {}
    finding = only(pack(tmp_path, table, [full(table, MJ=level, **closed)]), rule)
    assert finding.severity == severity
    assert words in finding.message


@pytest.mark.parametrize("level", ["非密", "解密", "普通"])
def test_words_for_no_level_are_not_secret(level, tmp_path):
    assert "handover.secret" not in rules(pack(tmp_path, SHAANXI, shaanxi(1, MJ=level)))
    assert "security" not in json.loads((tmp_path / "disc" / "manifest.json").read_bytes())["label"]
