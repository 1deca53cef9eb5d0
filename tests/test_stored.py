"""Files that released versions wrote. They must open, whole, in every later one, so they are never changed."""

import mulu
from helpers import ROOT, read, run

FIRST = ROOT / "tests" / "stored" / "1"


def test_profile_xml_core_and_ledger_of_version_1(tmp_path):
    original = read(FIRST / "zhejiang.xml")
    assert len(original) == 5
    assert mulu.validate([FIRST / "zhejiang.xml", FIRST / "core.xml", FIRST / "beijing.xml"]).valid
    mulu.convert(FIRST / "core.xml", tmp_path / "a.xml", to="zhejiang")
    mulu.convert(FIRST / "beijing.xml", tmp_path / "b.xml", restore=FIRST / "ledger.xml")
    assert read(tmp_path / "a.xml") == read(tmp_path / "b.xml") == original


def test_settings_of_version_1(tmp_path):
    mulu.convert(FIRST / "zhejiang.xml", tmp_path / "a.xml", settings=FIRST / "settings.toml")
    assert read(tmp_path / "a.xml") == read(FIRST / "beijing.xml")


def test_a_package_of_version_1():
    assert run("verify", FIRST / "package").exit_code == 0
