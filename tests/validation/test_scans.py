import os

import pytest

import mulu
from full_records import full
from helpers import rules, run, write
from submissions import FILED, ITEMS, VOLUMES, filed, item, of_rule, only, volume

CODE = "J017-1998-4-BG-00001"


def scans(folder, *names, empty=()):
    (folder / "scans").mkdir(exist_ok=True)
    for name in (*names, *empty):
        path = folder / "scans" / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.mkdir() if name.endswith("/") else path.write_bytes(b"" if name in empty else b"scan")
    return folder / "scans"


def judged(folder, records, *names, empty=(), table=ITEMS):
    return mulu.validate(write(folder / "a.csv", table, records), files=scans(folder, *names, empty=empty), lang="en")


def about_files(report):
    return [(each.rule, each.record or each.value) for each in report.findings if each.rule.startswith("files.")]


@pytest.mark.parametrize(
    ("name", "present"),
    [
        ("a.pdf", ["a.pdf"]),
        ("A.PDF", ["a.pdf"]),
        ("1998\\办公室\\a.pdf", ["1998/办公室/A.pdf"]),
        (".\\1998\\a.pdf", ["1998/a.pdf"]),
        ("\\1998\\a.pdf", ["1998/a.pdf"]),
        ("scans\\a.pdf", ["a.pdf"]),
        ("a.pdf", ["1998/a.pdf"]),
        ("a", ["a.pdf", "a.ofd"]),
        ("1998\\a", ["1998/a/1.jpg", "1998/a/2.jpg"]),
        ("a", ["a_001.jpg", "a_002.jpg"]),
        ("a.pdf;b.pdf", ["a.pdf", "b.pdf"]),
        ("a;b.pdf", ["a;b.pdf"]),
        ("a..b.pdf", ["a..b.pdf"]),
    ],
)
def test_a_name_finds_its_files(name, present, tmp_path):
    assert about_files(judged(tmp_path, [item(1, QWBS=name)], *present)) == []


@pytest.mark.parametrize(
    "present",
    [
        [f"{CODE}.pdf"],
        [f"1998/{CODE.lower()}.PDF", f"{CODE}.ofd"],
        [f"{CODE}/001.jpg", f"{CODE}/002.jpg"],
        [f"{CODE}-001.jpg", f"{CODE}_002.jpg", f"{CODE}(3).jpg"],
        [f"{CODE} 关于防汛的通知.pdf"],
        ["J017-1998-4-BG-1.pdf"],
        ["J017/1998/4/BG/00001.pdf"],
    ],
)
def test_files_may_be_named_after_the_code(present, tmp_path):
    assert about_files(judged(tmp_path, [item(1)], *present)) == []


def test_missing_empty_and_stray(tmp_path):
    records = [item(number, QWBS=name) for number, name in enumerate(["a.pdf", "b.pdf", "c.pdf", "d", "e"], 1)]
    report = judged(tmp_path, records, "a.pdf", "old/a.pdf", "e/1.jpg", "Thumbs.db", empty=["c.pdf", "d/", "e/2.jpg"])
    assert about_files(report) == [
        ("files.stray", "old/a.pdf"),
        ("files.missing", 2),
        ("files.empty", 3),
        ("files.empty", 4),
        ("files.empty", 5),
    ]
    assert rules(report, "error") == {"files.missing"}


def test_a_file_of_another_name_or_type_does_not_stand_in(tmp_path):
    report = judged(tmp_path, [item(1, QWBS="a.pdf"), item(2, QWBS="1998\\b.pdf")], "a.tif", "1999/b.pdf")
    assert len(of_rule(report, "files.missing")) == 2
    assert len(of_rule(report, "files.stray")) == 2


def test_the_one_missing_name_of_a_list_is_named(tmp_path):
    assert 'names "b.pdf"' in only(judged(tmp_path, [item(1, QWBS="a.pdf;b.pdf")], "a.pdf"), "files.missing").message


def test_a_longer_number_is_another_code(tmp_path):
    report = judged(tmp_path, [item(1), item(2)], f"{CODE}0.pdf", "J017-1998-4-BG-00002.pdf")
    assert about_files(report) == [("files.stray", f"{CODE}0.pdf"), ("files.missing", 1)]


def test_a_blank_among_names_means_that_there_is_no_file(tmp_path):
    assert about_files(judged(tmp_path, [item(1, QWBS="a.pdf"), item(2)], "a.pdf")) == []


def test_an_empty_folder_lacks_every_file(tmp_path):
    assert about_files(judged(tmp_path, [item(1), item(2)])) == [("files.missing", 1), ("files.missing", 2)]


@pytest.mark.parametrize("present", ["CD-J017-01-A.PDF", "a.pdf"])
def test_an_electronic_number_may_be_the_name_or_end_in_it(present, tmp_path):
    record = full("shandong/item1", DZWDH="CD-J017-01-A.PDF")
    assert about_files(judged(tmp_path, [record], present, table="shandong/item1")) == []


@pytest.mark.parametrize(
    "name",
    [
        "../out.pdf",
        "..\\out.pdf",
        "x/../../out.pdf",
        "{folder}/out.pdf",
        "C:\\out.pdf",
        "C:out.pdf",
        "\\\\host\\out.pdf",
    ],
)
def test_a_name_is_never_followed_out_of_the_folder(name, tmp_path):
    (tmp_path / "out.pdf").write_bytes(b"there")
    report = judged(tmp_path, [item(1, QWBS=name.format(folder=tmp_path))], "out.pdf")
    assert about_files(report) == [("files.stray", "out.pdf"), ("files.missing", 1)]


@pytest.mark.skipif(os.name == "nt", reason="making links needs a privilege")
def test_links_are_not_followed(tmp_path):
    (tmp_path / "outside").mkdir()
    (tmp_path / "outside" / "b.pdf").write_bytes(b"there")
    (scans(tmp_path) / "a.pdf").symlink_to(tmp_path / "outside" / "b.pdf")
    (scans(tmp_path) / "more").symlink_to(tmp_path / "outside")
    report = judged(tmp_path, [item(1, QWBS="a.pdf"), item(2, QWBS="more/b.pdf")])
    assert about_files(report) == [("files.stray", "more"), ("files.missing", 1), ("files.missing", 2)]


def test_a_file_is_stray_only_if_no_catalogue_has_it(tmp_path):
    folder = scans(tmp_path, "a.pdf", "b.xml")
    write(tmp_path / "a.csv", ITEMS, [item(1, QWBS="a.pdf")])
    write(tmp_path / "b.csv", ITEMS, [item(2, QWBS="b.xml")])
    assert not mulu.validate(tmp_path, files=folder).findings


def test_a_catalogue_among_its_scans_is_no_stray(tmp_path):
    path = write(scans(tmp_path, "a.pdf") / "a.csv", ITEMS, [item(1, QWBS="a.pdf")])
    assert not mulu.validate(path, files=path.parent).findings


@pytest.mark.parametrize(
    ("present", "expected"),
    [
        (["J017-002-001.pdf"], []),
        ([f"J017-002-001/{page}.jpg" for page in range(1, 8)], []),
        (["J017-002-001/J017-002-001-001.pdf", "J017-002-001/J017-002-001-005.pdf"], []),
        (
            ["J017-002-001/J017-002-001-001.pdf", "J017-002-001/J017-002-001-006.pdf"],
            [("files.stray", "J017-002-001/J017-002-001-006.pdf"), ("files.missing", 2)],
        ),
    ],
)
def test_papers_are_scanned_by_volume_or_by_item(present, expected, tmp_path):
    paths = (
        write(tmp_path / "v.csv", VOLUMES, [volume(1)]),
        write(tmp_path / "i.csv", FILED, [filed(1, 1), filed(1, 5)]),
    )
    assert about_files(mulu.validate(paths, files=scans(tmp_path, *present))) == expected


def test_a_folder_that_is_not_there_is_refused(tmp_path):
    result = run("validate", write(tmp_path / "a.csv", ITEMS, [item(1)]), "--files", tmp_path / "none")
    assert result.exit_code == 2
    assert "none" in result.stderr


def test_pack_and_verify_check_the_files_too(tmp_path):
    source, disc = write(tmp_path / "a.csv", ITEMS, [item(1, QWBS="a.pdf")]), tmp_path / "disc"
    assert rules(mulu.pack(source, disc, files=scans(tmp_path)), "error") == {"files.missing"}
    assert not disc.exists()
    assert mulu.pack(source, disc, files=scans(tmp_path, "a.pdf")).valid
    folder = scans(disc, "a.pdf")
    assert not mulu.verify(disc, files=folder).findings
    assert not mulu.verify(disc, files=disc).findings
    assert rules(mulu.verify(disc)) == {"verify.extra"}


@pytest.mark.parametrize("name", ["扫描件/J017/1998/4/BG/00001.pdf", "移交/全文/J017/1998/4/BG/00001/1.jpg"])
def test_a_code_may_be_spread_over_folders_below_others(name, tmp_path):
    assert about_files(judged(tmp_path, [item(1)], name)) == []
