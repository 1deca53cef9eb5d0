"""What databases and programs leave in their exports is no data."""

import pytest

import mulu
from helpers import rules, write_rows

TITLE, CREATOR, DATE, NOTE = 1, 2, 3, 7


@pytest.fixture
def with_second(rows, converted, tmp_path):
    """Gives the converted record that has this text in this column, and the rules of its findings."""

    def convert(column, text):
        rows[2][column] = text
        catalogue = converted(write_rows(tmp_path / "a.csv", rows))
        return catalogue[1], {each.rule for each in catalogue.findings if each.record == 2}

    return convert


@pytest.mark.parametrize(
    ("written", "day", "doubtful"),
    [
        ("2021-03-01T16:00:00.000Z", "20210302", True),
        ("2021-03-01 16:00:00+00", "20210302", True),
        ("2021-03-01 23:59:17", "20210302", True),
        ("2021-03-01 23:59:59", "20210301", True),
        ("2021-03-01T00:00:00+08:00", "20210301", False),
        ("2021-03-01 09:30:00", "20210301", False),
        ("Mon Mar 01 00:00:00 CST 2021", "20210301", False),
        ("Mon Mar 01 2021 00:00:00 GMT+0800 (中国标准时间)", "20210301", False),
    ],
)
def test_a_moment_gives_its_day_in_china(written, day, doubtful, with_second):
    record, found = with_second(DATE, written)
    assert (record["SJ"], "date.moment" in found) == (day, doubtful)


@pytest.mark.parametrize("written", ["1899-12-30", "19000101", "1900/1/1 0:00", "1970-01-01 08:00:00", "1753-01-01"])
def test_the_day_that_a_program_counts_from_is_called_a_placeholder(written, with_second):
    assert "date.placeholder" in with_second(DATE, written)[1]


def test_new_years_day_is_a_true_date_in_1970(rows, with_second):
    rows[2][0] = "J042-WS·1970-Y-BGS-0002"
    assert "date.placeholder" not in with_second(DATE, "1970-01-01")[1]


@pytest.mark.parametrize(
    ("column", "text", "lost"),
    [(CREATOR, "示例县?溪乡", True), (CREATOR, "王?", True), (TITLE, "林区防火怎么办?", False), (NOTE, "a?b=1", False)],
)
def test_a_question_mark_may_stand_for_a_rare_character(column, text, lost, with_second):
    assert ("cell.question-mark" in with_second(column, text)[1]) == lost


@pytest.mark.parametrize("null", ["NULL", "\\N", "nan", "\0"])
def test_a_null_is_empty(null, with_second):
    record, found = with_second(NOTE, null)
    assert (record["FZ"], record["KZBS"], "cell.null" in found) == ("", "开放", True)


@pytest.mark.parametrize("text", ["机密&nbsp;", "<p>机密</p>", "机密_x000D_\n", "\u202d机密\u202c"])
def test_an_escape_hides_no_mark(text, with_second):
    assert with_second(NOTE, text)[0]["KZBS"] == "控制"


@pytest.mark.parametrize(
    ("null", "written", "meant"),
    [
        ("\\N", "护林\\\n值班表", "护林\n值班表"),
        ("\\N", "护林\\\r\n值班表", "护林\r\n值班表"),
        ("\\N", "护林\\n值班表", "护林\n值班表"),
        ("\\N", "见 D:\\\\新\\\\north", "见 D:\\新\\north"),
        ("\\N", '"护林\\"值班\\"表"', '护林"值班"表'),
        ("", "护林\\\n值班表", "护林\n值班表"),
        ("", "护林\\\t值班表", "护林\t值班表"),
        ("", "见 D:\\north\\", "见 D:\\north\\"),
        ("", "见 \\\\north", "见 \\\\north"),
    ],
)
def test_backslashes_are_escapes_only_where_the_file_shows_it(null, written, meant, rows, converted, tmp_path):
    rows[2][TITLE], rows[1][NOTE] = written, null
    (tmp_path / "a.tsv").write_bytes("".join("\t".join(map(str, row)) + "\n" for row in rows).encode())
    catalogue = converted(tmp_path / "a.tsv")
    assert [each["TM"] for each in catalogue] == ["植树计划", meant, "防火公约"]
    assert ("csv.escape" in rules(catalogue)) == (written != meant)


def test_settings_typed_on_a_chinese_keyboard_name_the_characters(tmp_path):
    (tmp_path / "a.toml").write_text("version = 1\nto ＝ “shandong”\n", "utf-8")
    with pytest.raises(mulu.MuluError, match=r"第 2 行.*全角字符 ＝ “ ”"):
        mulu.convert("a.csv", tmp_path / "b.csv", settings=tmp_path / "a.toml", lang="zh")
