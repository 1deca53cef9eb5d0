"""The stylesheets take fields and forms from the XSD, and still serve a profile that states them itself."""

import re
import tempfile

import pytest

import mulu
from full_records import FULL, full
from generated import options_for
from helpers import ROOT, convert, fields, read, rules, write, write_rows
from mulu.mapping import saxon
from mulu.schema.registry import load_registry
from own_profile import tutorial

ZJ, SD = "zhejiang/item2", "shandong/item2"
STORED = ROOT / "tests" / "stored" / "1" / "profiles"


def copy_of(province, folder, xsd=str, xslt=str):
    """The profile under the name "copy", with its XSD and its stylesheets passed through these edits."""
    for source in (*(ROOT / "xsd" / province).iterdir(), *(ROOT / "xslt" / province).iterdir()):
        edit = {".xsd": xsd, ".xsl": xslt}.get(source.suffix, str)
        copy = folder / "mine" / source.relative_to(ROOT).as_posix().replace(province, "copy")
        copy.parent.mkdir(parents=True, exist_ok=True)
        copy.write_text(edit(source.read_text("utf-8")).replace(province, "copy"), "utf-8")
    return folder / "mine"


def there_and_back(folder, source, profiles):
    """The record in the profile "copy", and then in its first table again."""
    names = options_for(ZJ)["map"] if source == SD else {}
    there = convert(folder, source, FULL[source], to="copy", profiles=profiles, map=names)[1]
    mulu.convert(
        folder / "out.csv", folder / "back.csv", "copy/item2", to=source, profiles=profiles, **options_for(source)
    )
    return there[0], read(folder / "back.csv")[0]


@pytest.mark.parametrize(
    ("code", "value"), [("DH", "J017-1998-D30-BGS-0034"), ("JH", "0034"), ("BGQX", "D30"), ("TM", "题")]
)
def test_a_field_is_renamed_in_the_xsd_and_its_own_templates(code, value, tmp_path):
    profiles = copy_of(
        "shandong",
        tmp_path,
        xsd=lambda text: re.sub(rf'(name="|field="|t:){code}"', r'\1NEW"', text),
        xslt=lambda text: text.replace(f'match="{code}"', 'match="NEW"').replace(f"'{code}'", "'NEW'"),
    )
    there, back = there_and_back(tmp_path, ZJ, profiles)
    assert there["NEW"] == value
    assert code not in there
    assert back["DH"] == FULL[ZJ]["DH"]


def test_a_form_is_changed_in_the_xsd_alone(tmp_path):
    form = "{ND}.{QZH}.{SBJH:6}.{ZZJG}.{BGQX}"
    profiles = copy_of("zhejiang", tmp_path, xsd=lambda text: text.replace("{QZH}-{ND}-{BGQX}-{ZZJG}-{SBJH:5}", form))
    there, back = there_and_back(tmp_path, SD, profiles)
    assert there["DH"] == "1998.J017.000034.BG.4"
    assert back["DH"] == FULL[SD]["DH"]


def test_a_separator_is_changed_in_the_xsd_alone(tmp_path):
    profiles = copy_of("shandong", tmp_path, xsd=lambda text: text.replace('separator="+"', 'separator="/"'))
    there, back = there_and_back(tmp_path, ZJ, profiles)
    assert there["FLH"] == "N41/N42"
    assert back["FLH"] == FULL[ZJ]["FLH"]


@pytest.fixture
def dotted(tmp_path):
    """The tutorial's profile with a form, of which no part has a column."""
    return tutorial(tmp_path, ".xsd", 'field="DH"', 'field="DH" forms="{QZH}.{ND}.{BGQX}.{JH:4}"')


def test_a_profiles_form_is_written(dotted, tmp_path):
    report, written = convert(tmp_path, ZJ, FULL[ZJ], to="lakeside", profiles=dotted)
    assert written[0]["DH"] == "J017.1998.D30.0034"
    assert "ZZJG" in fields(report, "loss.dropped")


def test_a_profiles_form_is_read(dotted, tmp_path):
    source = write_rows(
        tmp_path / "a.csv", [["DH", "BT", "RQ", "KF"], ["J017.1998.Y.7", "示例标题", "19980612", "控制"]]
    )
    mulu.convert(source, tmp_path / "b.csv", "lakeside/item2", to=SD, profiles=dotted, set={"ZRZ": "甲", "YS": "1"})
    assert read(tmp_path / "b.csv")[0]["DH"] == "J017-1998-Y-0007"


def test_a_profile_compiles_without_a_temporary_copy(dotted, tmp_path, monkeypatch):
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path / "absent"))
    saxon.prepare([load_registry([dotted]).profiles["lakeside"]])
    assert not (tmp_path / "absent").exists()


def test_a_profile_may_replace_one_module_of_the_library(dotted, tmp_path):
    (dotted / "xslt" / "lib").mkdir()
    dates = (ROOT / "xslt" / "lib" / "dates.xsl").read_text("utf-8")
    (dotted / "xslt" / "lib" / "dates.xsl").write_text(dates.replace("then $digits", "then '20000101'"), "utf-8")
    assert convert(tmp_path, SD, FULL[SD], to="lakeside", profiles=dotted)[1][0]["RQ"] == "20000101"


@pytest.mark.parametrize("source", ["shandong/volume", "shaanxi/item1", SD])
def test_a_version_1_copy_of_a_province_is_written_as_the_province_is(source, tmp_path):
    options = options_for(source.replace(source.partition("/")[0], "zhejiang"))
    copied = convert(tmp_path, source, FULL[source], to="riverside", profiles=STORED, **options)[1]
    assert copied
    assert copied == convert(tmp_path, source, FULL[source], to="zhejiang", **options)[1]


def test_a_version_1_copy_of_a_province_reads_its_own_digits(tmp_path):
    source = write(
        tmp_path / "a.csv", ZJ, [full(ZJ, BGQX=""), full(ZJ, DH="J017-1998-4-BG-00035", SBJH="00035", BGQX="永久")]
    )
    report = mulu.convert(source, tmp_path / "b.csv", "riverside/item2", to=SD, profiles=STORED, force=True)
    assert read(tmp_path / "b.csv")[0]["BGQX"] == "D30"
    assert "map.conflict" in rules(report, "error")


def test_the_version_1_tutorial_converts_both_ways(tmp_path):
    _, written = convert(tmp_path, SD, FULL[SD], to="lakeside", profiles=STORED)
    assert written == [{"DH": FULL[SD]["DH"], "BT": "题", "RQ": "19980612", "MJ": "限制", "KF": "控制"}]
    mulu.convert(tmp_path / "out.csv", tmp_path / "b.csv", "lakeside/item2", to=SD, profiles=STORED, **options_for(SD))
    assert read(tmp_path / "b.csv")[0]["JGWT"] == "BGS"
