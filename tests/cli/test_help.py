import inspect
import re
from dataclasses import FrozenInstanceError

import pytest
from typer.testing import CliRunner

import mulu
from full_records import full
from helpers import run, write
from mulu.api import keywords
from mulu.cli import app
from mulu.settings import OPTIONS

COMMANDS = [each.name for each in app.registered_commands]


@pytest.mark.parametrize("command", ["", *COMMANDS])
def test_help_is_in_chinese_on_a_chinese_system(command):
    text = CliRunner().invoke(app, [*command.split(), "--help"], env={"LC_ALL": "zh_CN.UTF-8"}).output
    assert text.startswith("用法：")
    assert all(re.search("[一-鿿]", line) for line in text.splitlines() if line.lstrip().startswith("-"))


def test_lang_wins_over_the_system():
    assert run("convert", "--help").output.startswith("Usage:")
    assert run("convert", "--lang", "zh", "--help").output.startswith("用法：")


@pytest.mark.parametrize("name", ["validate", "convert", "plan", "build", "inspect", "pack", "verify"])
def test_each_keyword_of_a_function_is_a_flag_of_its_command(name):
    declared = [OPTIONS[each] for each in inspect.signature(getattr(mulu, name)).parameters if each in OPTIONS]
    shown = set(re.findall(r"^  (?:-\w, )?(--[\w-]+)", run(name, "--help").output, re.MULTILINE))
    assert shown - {"--output", "--format", "--help", "--quiet", "--paths-from"} == {
        each.flags[0] for each in declared if each.flags
    }


def test_every_typed_keyword_is_a_declared_option():
    groups = [each for each in vars(keywords).values() if hasattr(each, "__total__")]
    assert {name for group in groups for name in group.__annotations__} == set(OPTIONS) - {"table"}


def test_a_misspelt_keyword_is_a_type_error():
    with pytest.raises(TypeError, match="stritc"):
        mulu.validate("a.csv", stritc=True)


def test_results_are_frozen(tmp_path):
    report = mulu.validate(write(tmp_path / "a.csv", "zhejiang/item2", [full("zhejiang/item2", ZTM="")]))
    for result, name in ((report, "files"), (report.files[0], "records"), (report.findings[0], "severity")):
        with pytest.raises(FrozenInstanceError):
            setattr(result, name, None)
