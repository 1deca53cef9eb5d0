"""What must hold for any record, on seeded records and for all 40 pairs."""

import random
import re
import unicodedata
from functools import cache

import pytest
import xmlschema

import mulu
from generated import SECRET, generate, options_for
from helpers import read, write, xsd_of
from mulu.mapping.mapper import Mapper
from prescribed import PAIRS

MARKS = ("KZBS", "KZBZ", "JMHK", "KFZT")
SAME_WORDS = {"永久": "Y", "长期": "C", "短期": "D", "30年": "D30", "10年": "D10", "是": "开放", "否": "控制"}
CODED_PERIODS = {"0": "", "1": "D", "2": "C", "3": "Y", "4": "D30", "5": "D10"}
schema_of = cache(lambda table: xmlschema.XMLSchema10(xsd_of(table)))


def converted(source, target, folder, **more):
    """The report, all records, and the written ones as (number, source record, target record)."""
    records = generate(source, random.Random(f"{source} {target}"), 40)
    options = options_for(target)
    options["set"] |= more.pop("set", {})
    path = write(folder / "in.csv", source, records)
    report = mulu.convert(
        path, folder / "out.xml", source, to=target, rejects=folder / "rejects.csv", max_findings=0, **options, **more
    )
    refused = {each.record for each in report.findings if each.severity == "error"}
    kept = [(number, each) for number, each in enumerate(records, 1) if number not in refused]
    assert len(kept) >= 8
    return report, records, [(*pair, new) for pair, new in zip(kept, read(folder / "out.xml"), strict=True)]


def atoms(code, value):
    """A value's words and numbers, whatever their padding, brackets and separators."""
    value = SAME_WORDS.get(value, unicodedata.normalize("NFKC", value))
    if re.fullmatch(r"\[?(19|20)\d{4}(\d\d)?\]?", value):
        return {value.strip("[]").ljust(8, "0")} | ({"inferred"} if "[" in value else set())
    if code == "DH" and (coded := re.fullmatch(r"(\w+-\d{4})-(\d)-[A-Z]{2}-(\d+)", value)):
        value = f"{coded[1]}-{CODED_PERIODS[coded[2]]}-{coded[3]}"
    if code == "ZTSL":
        value = re.sub(r"(\d+)", r"\1 ", value)
    return {str(int(atom)) if atom.isdigit() else atom for atom in re.split(r"WS·|[-;+ ()\[\]〔〕]", value) if atom}


def all_atoms(values):
    return set().union(*(atoms(code, value) for code, value in values.items()))


def is_open(table, values):
    marks = [values[code] for code in MARKS if code in values]
    return not marks if table.startswith("shandong") else bool(marks) and set(marks) <= {"开放", "是"}


@pytest.mark.parametrize(("source", "target"), PAIRS)
def test_output_is_valid_and_every_value_is_accounted_for(source, target, tmp_path):
    report, records, written = converted(source, target, tmp_path)
    schema_of(target).validate(tmp_path / "out.xml")
    assert mulu.validate(tmp_path / "out.xml").valid
    rejected = [
        {
            code: value.removeprefix("'") if re.match("'+[=+@]", value) else value
            for code, value in each.items()
            if code != "MULU_NOTE"
        }
        for each in read(tmp_path / "rejects.csv")
    ]
    assert rejected == [each for each in records if all(each is not old for _, old, _ in written)]
    assert (report.files[0].written, report.files[0].refused) == (len(written), len(rejected))

    for number, old, new in written:
        own = [each for each in report.findings if each.record == number]
        lost = {each.field for each in own if each.rule.startswith("loss.")}
        given = {each.field: each.value for each in own if each.rule.startswith("fill.")}
        # The user's own recodings, and the letters that stand for a department's name.
        recoded = {"J017", "A017", "17"} if "QZH" in given else set()
        recoded |= {"办公室", "人事处", "BGS", "RSC"} if given.keys() & {"JGWT", "ZZJG"} else set()
        blank_mark = {"开放"} if is_open(source, old) or is_open(target, new) else set()
        for code, value in old.items():
            assert code in lost or atoms(code, value) <= all_atoms(new) | recoded | blank_mark, (
                code,
                old,
                new,
            )
        for code, value in new.items():
            explained = code in given or (code == "MJ" and "MJ" in lost) or (code in MARKS and lost & set(MARKS))
            approximate = {"等", *(atom[:6] + "00" for atom in all_atoms(old))} if lost else set()
            assert explained or atoms(code, value) <= all_atoms(old) | all_atoms(given) | blank_mark | approximate, (
                code,
                old,
                new,
            )


@pytest.mark.parametrize(("source", "target"), [pair for pair in PAIRS if not pair[1].startswith("zhejiang")])
def test_a_closed_unreviewed_or_secret_record_never_comes_out_open(source, target, tmp_path):
    profile, name = target.split("/")
    opening = {"shaanxi": {"KZBS": "开放"}, "beijing": {"KFZT": "是"}}.get(profile) or {
        "KZBZ" if name == "item2" else "JMHK": ""
    }
    _, _, written = converted(source, target, tmp_path, set=opening)
    for _, old, new in written:
        may_open = old.get("MJ") not in SECRET and (source.startswith("zhejiang") or is_open(source, old))
        assert is_open(target, new) == may_open, (old, new)
        assert old.get("MJ") not in SECRET or new.get("MJ", old["MJ"]) == old["MJ"]


@pytest.mark.parametrize(("source", "target"), PAIRS)
def test_there_and_back_with_a_ledger_is_the_identity(source, target, tmp_path):
    _, _, written = converted(source, target, tmp_path, ledger=tmp_path / "ledger.xml")
    moved = write(tmp_path / "moved.csv", target, [new for *_, new in reversed(written)])
    report = mulu.convert(moved, tmp_path / "back.xml", restore=tmp_path / "ledger.xml")
    assert read(tmp_path / "back.xml") == [old for _, old, _ in reversed(written)]
    assert not [each for each in report.findings if each.rule.startswith(("loss.", "fill.", "restore."))]


@pytest.mark.parametrize(("source", "target"), PAIRS)
def test_mapping_a_recurring_value_once_changes_nothing(source, target, tmp_path, monkeypatch):
    def result():
        report, _, written = converted(source, target, tmp_path)
        return written, sorted(str(each.to_dict()) for each in report.findings)

    shortcut = result()
    monkeypatch.setattr(Mapper, "_mapped_alone", lambda *_: [])
    assert result() == shortcut
