"""The job file: read, written, and changed slot by slot."""

from pathlib import Path

import pytest

import mulu
from helpers import ROOT
from mulu.settings import Job, JobSource, Settings, Slot, read_job
from mulu.settings.writing import Comments, job_text

STORED = ROOT / "tests" / "stored" / "2-job"


def job_of(folder, text):
    (folder / "job.toml").write_text(text, "utf-8")
    return read_job(folder / "job.toml")


def test_a_stored_job_is_read_whole():
    job = read_job(STORED / "job.toml")
    volumes, items, notes = job.sources
    assert (volumes.file, notes.skip, job.label["fonds-name"]) == (STORED / "volumes.csv", True, "示例县林业局")
    assert (job.settings_of(volumes).to, job.settings_of(volumes).set) == ("shaanxi", {"ND": "1987"})
    own = job.settings_of(items)
    assert (own.to, own.set, own.separator, own.columns) == ("shaanxi/item1", {}, {"责任者": "、"}, {"事由摘记": "TM"})


def test_what_is_written_is_read_back(tmp_path):
    odd = 'a "b"\n[set]\\ # \x7f'
    own = Settings(sheet=odd, code_pattern="", map={"密级": {"": odd}}, fill=tmp_path / "a" / "b.xlsx", clear=(odd,))
    job = Job(Settings(to="x", update=True), {"sender": odd}, (JobSource(tmp_path / "甲.xlsx", own, skip=True),))
    comments = Comments({Slot(0, "clear", odd): [odd]}, {Slot(None, "clear", "留"): "true", Slot(0, "set", odd): odd})
    assert job_of(tmp_path, job_text(job, tmp_path, comments)) == job


@pytest.mark.parametrize(
    "slot",
    [
        Slot(None, "label", "disc"),
        Slot(0, "map", "MJ", "3"),
        Slot(0, "skip"),
        Slot(None, "clear", "甲"),
        Slot(0, "fill"),
    ],
)
def test_a_slot_is_filled_and_emptied(slot):
    job = Job(sources=(JobSource(Path("a.csv")),))
    assert (job.value(slot), job.answered(slot, "true").value(slot)) == (None, "true")
    assert job.answered(slot, "true").answered(slot, None) == job


def test_a_flag_wins_over_a_source_and_an_empty_text_switches_a_habit_off():
    own = Settings(code_pattern="", separator={"责任者": ""}, set={"ND": "…", "BGQX": "永久"})
    job = Job(Settings(code_pattern="{QZH}", separator={"责任者": "、"}), {}, (JobSource(Path("a.csv"), own),))
    job = job.with_flags(Settings(set={"ND": "1998"}))
    assert job.settings_of(job.sources[0]) == Settings(all_sheets=True, set={"ND": "1998", "BGQX": "永久"})


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("version = 1\nto ＝ “shandong，item2”", 'line 2, .* full-width characters: ＝ “ ”. .* type = " in'),
        ('[separator]\n责任者 = "、"', 'line 2, .* Write "责任者"'),
        ('[[source]]\nfile = "D:\\目录\\a.xlsx"', "Write / between"),
        ('[[source]]\nfile = "a"\n[[source]]\nfile = "b"\nshet = "c"', "number 2, .*sheet"),
        ('[[source]]\nsheet = "a"', 'number 1, "file" should be'),
        ('version = 1\n[[source]]\nfile = "a"', "version = 2"),
        ("version = 3", "Upgrade"),
    ],
)
def test_a_slip_is_named_with_its_place(text, said, tmp_path):
    with pytest.raises(mulu.MuluError) as raised:
        job_of(tmp_path, text)
    raised.value.lang = "en"
    assert raised.match(said)
