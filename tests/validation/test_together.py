from itertools import permutations
from pathlib import Path

import pytest

import mulu
from full_records import full
from helpers import rows_of, rules, write, write_rows, write_workbook
from submissions import FILED, ITEMS, VOLUMES, filed, item, of_rule, only, volume

SHAANXI = "shaanxi/item2"


def together(*paths, **options):
    return mulu.validate(paths, together=True, lang="en", **options)


def faulted(report, rule):
    return [Path(file.path).name for file in report.files if rule in file.counts]


def test_a_code_in_two_files_is_a_duplicate_only_when_they_are_judged_together(tmp_path):
    first = write(tmp_path / "a.csv", ITEMS, [item(1), item(2)])
    second = write(tmp_path / "b.dbf", ITEMS, [item(3), item(2, ZTM="另一件")])
    assert mulu.validate([first, second]).valid
    report = together(first, second)
    assert faulted(report, "record.duplicate") == ["b.dbf"]
    finding = only(report, "record.duplicate")
    assert finding.severity == "error"
    assert finding.record == 2
    assert "a.csv row 3" in finding.message


def test_a_duplicate_names_its_row_far_into_another_sheet(tmp_path):
    sheets = {"甲": rows_of(ITEMS, map(item, range(1, 1201))), "乙": rows_of(ITEMS, [item(1100)])}
    report = together(write_workbook(tmp_path / "a.xlsx", **sheets))
    assert "a.xlsx [甲] row 1101" in only(report, "record.duplicate").message


def test_a_file_that_is_named_twice_does_not_repeat_itself(tmp_path):
    path = write(tmp_path / "a.csv", ITEMS, [item(1)])
    (tmp_path / "sub").mkdir()
    assert together(path, tmp_path / "sub" / ".." / "a.csv", tmp_path).valid


@pytest.mark.parametrize(
    ("table", "one", "other"),
    [
        ("shandong/item2", "J017-1998-D30-BGS-0034", "J017-D30-1998-BGS-0034"),
        ("shandong/item2", "J017-1998-D30-BGS-0034", "J017-WS·1998-D30-BGS-0034"),
        (SHAANXI, "J017-WS·1998-C-0034", "J017-WS.1998-C-34"),
        ("shaanxi/item1", "J017-2-15-9", "J017-002-015-009"),
    ],
)
def test_one_item_under_two_spellings_is_a_warning(table, one, other, tmp_path):
    path = write(tmp_path / "a.csv", table, [full(table, DH=one), full(table, DH=other)])
    finding = only(mulu.validate(path, table), "record.duplicate")
    assert finding.severity == "warning"
    assert finding.value == other
    assert one in finding.message


def test_a_second_spelling_that_comes_twice_is_an_error_all_the_same(tmp_path):
    table = "shaanxi/item1"
    records = [full(table, DH=code) for code in ("J017-2-15-9", "J017-02-15-9", "J017-02-15-9", "J017-2-15-9")]
    found = of_rule(mulu.validate(write(tmp_path / "a.csv", table, records)), "record.duplicate")
    assert [each.severity for each in found] == ["warning", "error", "error"]


def test_people_on_one_page_are_no_duplicates_but_a_whole_record_in_two_files_is(tmp_path):
    table = "beijing/property"
    first = write(tmp_path / "a.csv", table, [full(table)])
    second = write(tmp_path / "b.csv", table, [full(table, YZ="钱某"), full(table)])
    assert only(together(first, second), "record.repeated").record == 2


def test_numbers_that_go_on_in_another_file_are_no_gap(tmp_path):
    odd = write(tmp_path / "a.csv", ITEMS, [item(1), item(3)])
    even = write(tmp_path / "b.csv", ITEMS, [item(2), item(4)])
    assert len(of_rule(mulu.validate([odd, even]), "sequence.gap")) == 2
    assert not together(odd, even).findings


def test_a_gap_between_files_names_both(tmp_path):
    later = write(tmp_path / "a.csv", ITEMS, [item(6)])
    report = together(later, write(tmp_path / "b.csv", ITEMS, [item(1), item(2)]))
    assert faulted(report, "sequence.gap") == ["a.csv"]
    finding = only(report, "sequence.gap")
    assert finding.value == "00006"
    assert "3–5" in finding.message
    assert "b.csv row 3" in finding.message


def test_a_series_is_one_however_its_period_is_spelled(tmp_path):
    records = [
        full(SHAANXI, DH=f"J017-WS·1998-D30-{number:04}", JH=str(number), BGQX=period)
        for number, period in ((1, "30年"), (2, "D30"), (3, "30年"))
    ]
    assert not of_rule(mulu.validate(write(tmp_path / "a.csv", SHAANXI, records)), "sequence.gap")


@pytest.mark.parametrize(
    ("office", "personnel", "after_gaps"),
    [
        ([1, 3, 5], [2, 4], []),
        ([1, 2], [3, 4], []),
        ([1, 3], [2, 5], [5]),
        ([1, 2], [4, 5], [4]),
        ([1, 3, 5], [2, 4, 5, 6], []),
        ([1, 2, 4], [1, 2, 3, 4], [4]),
        ([7, 8, 10], [7, 8, 9], [10]),
        ([1, 2, 3], [1, 2], []),
    ],
)
def test_item_numbers_may_run_on_across_departments_or_start_again(office, personnel, after_gaps, tmp_path):
    records = [item(number) for number in office] + [item(number, "RS") for number in personnel]
    report = mulu.validate(write(tmp_path / "a.csv", ITEMS, records))
    assert [int(each.value) for each in of_rule(report, "sequence.gap")] == after_gaps


@pytest.mark.parametrize("order", list(permutations(range(3))))
def test_every_link_is_judged_in_any_order_of_files(order, tmp_path):
    paths = [
        write(tmp_path / "volumes.csv", VOLUMES, [volume(1), volume(2)]),
        write(tmp_path / "first.csv", FILED, [filed(1, 1), filed(1, 5, XCSJ="19990101")]),
        write(tmp_path / "second.csv", FILED, [filed(2, 1, MJ="绝密"), filed(3, 1)]),
    ]
    report = together(*(paths[at] for at in order))
    assert faulted(report, "link.dates") == ["first.csv"]
    assert "volumes.csv row 2" in only(report, "link.dates").message
    assert faulted(report, "link.security") == ["volumes.csv"]
    assert "second.csv row 2" in only(report, "link.security").message
    assert faulted(report, "link.volume") == ["second.csv"]
    assert "volumes.csv" in only(report, "link.volume").message


@pytest.mark.parametrize(("stated", "agrees"), [("2", True), ("1", False)])
def test_a_volume_counts_its_items_in_all_files(stated, agrees, tmp_path):
    paths = [write(tmp_path / "v.csv", "shandong/volume", [full("shandong/volume", JS=stated)])]
    for number in (1, 2):
        record = full("shandong/item1", DH=f"J017-02-0015-00{number}")
        paths.append(write(tmp_path / f"{number}.csv", "shandong/item1", [record]))
    assert together(*paths).valid is agrees


@pytest.mark.parametrize(
    ("level", "faulty"), [("机密★20年", True), ("核心商密", True), ("非密", False), ("国内", False)]
)
def test_an_unmarked_volume_holds_no_secret_item_however_that_is_marked(level, faulty, tmp_path):
    volumes = write(tmp_path / "v.csv", "shaanxi/volume", [full("shaanxi/volume", MJ="", JS="1")])
    items = write(tmp_path / "i.csv", "shaanxi/item1", [full("shaanxi/item1", MJ=level)])
    assert ("link.security" in rules(together(volumes, items))) is faulty


def test_an_inferred_decade_lies_within_a_volume_of_any_of_its_years(tmp_path):
    volumes = write(tmp_path / "v.csv", VOLUMES, [volume(1)])
    items = write(tmp_path / "i.csv", FILED, [filed(1, 1, XCSJ="[19900000]"), filed(1, 2, XCSJ="[19800000]")])
    assert only(together(volumes, items), "link.dates").record == 2


def test_neither_level_alone_is_faulted_for_lacking_the_other(tmp_path):
    items = [write(tmp_path / f"{number}.csv", FILED, [filed(number, 1)]) for number in (1, 2)]
    assert not together(*items).findings
    singly = write(tmp_path / "s.csv", "shandong/item2", [full("shandong/item2")])
    assert together(write(tmp_path / "v.csv", "shandong/volume", [full("shandong/volume")]), singly).valid


def test_a_table_given_with_them_serves_all_the_files(tmp_path):
    volumes = write(tmp_path / "v.csv", VOLUMES, [volume(1), volume(2)])
    items = [
        write(tmp_path / f"{number}.csv", FILED, [filed(number, 1, MJ="秘密" * (number == 2))]) for number in (1, 2)
    ]
    assert faulted(together(*items, with_=volumes), "link.security") == ["2.csv"]


@pytest.mark.parametrize(("mark", "faulty"), [("控制", False), ("开放", True)])
def test_the_volumes_may_be_an_archives_own_list(mark, faulty, tmp_path):
    own = write_rows(tmp_path / "own.csv", [["档号", "案卷题名", "开放状态"], ["J017-002-001", "题", mark]])
    report = together(write(tmp_path / "i.csv", FILED, [filed(1, 1, MJ="秘密"), filed(2, 1)]), with_=own)
    assert ("link.security" in rules(report)) is faulty
    assert only(report, "link.volume").record == 2


def test_an_archives_own_items_may_name_their_volume_by_its_code(tmp_path):
    own = write_rows(
        tmp_path / "own.csv", [["案卷档号", "页号", "文件题名", "责任者"], ["J017-002-001", "1", "题", "甲"]]
    )
    assert not mulu.validate(write(tmp_path / "v.csv", VOLUMES, [volume(1)]), with_=own).findings


def test_a_second_archive_is_reported_once_in_each_file(tmp_path):
    def records(code, *numbers):
        return [full(SHAANXI, DH=f"J017-WS·1998-C-{n:04}", JH=str(n), DAGDM=code) for n in numbers]

    first = write(tmp_path / "a.csv", SHAANXI, records("499001", 1))
    report = together(first, write(tmp_path / "b.csv", SHAANXI, records("499002", 2, 3)))
    finding = only(report, "together.archive")
    assert finding.value == "499002"
    assert "a.csv row 2" in finding.message


def test_a_file_that_cannot_be_read_leaves_the_others_judged(tmp_path):
    (tmp_path / "b.dbf").write_bytes(b"Rar!\x1a")
    write(tmp_path / "a.csv", ITEMS, [item(1)])
    write(tmp_path / "c.csv", ITEMS, [item(1)])
    report = together(tmp_path)
    assert report.exit_status == 2
    assert faulted(report, "record.duplicate") == ["c.csv"]


@pytest.mark.skipif(not Path("/proc/self/fd").is_dir(), reason="open handles are counted through /proc")
@pytest.mark.parametrize("job", ["validate", "pack"])
def test_open_handles_do_not_grow_with_the_files(job, tmp_path):
    paths = [write(tmp_path / f"{number}.xlsx", ITEMS, [item(number)]) for number in range(1, 31)]
    handles = []

    def count(*_):
        handles.append(len(list(Path("/proc/self/fd").iterdir())))

    report = together(*paths, progress=count) if job == "validate" else mulu.pack(paths, tmp_path / "d", progress=count)
    assert report.valid
    assert max(handles) - min(handles) < 12


def test_a_duplicate_of_several_fields_quotes_a_cell_and_names_the_whole(tmp_path):
    paths = [write(tmp_path / f"{number}.csv", VOLUMES, [volume(1, GBAJH="")]) for number in (1, 2)]
    finding = only(together(*paths), "record.duplicate")
    assert finding.field == "AJH"
    assert finding.value == "001"
    assert "J017-002-001" in finding.message
