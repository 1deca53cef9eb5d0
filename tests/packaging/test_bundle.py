"""The bundle for offline Windows machines, built from made-up wheels with no network."""

import re
import runpy
import subprocess
import sys
import tomllib
import zipfile
from types import SimpleNamespace

import pytest

from helpers import ROOT

bundle = SimpleNamespace(**runpy.run_path(str(ROOT / "packaging" / "bundle.py")))


def wheel(folder, name, *requirements, tag="py3-none-any"):
    folder.mkdir(exist_ok=True)
    needs = "".join(f"Requires-Dist: {each}\n" for each in requirements)
    with zipfile.ZipFile(folder / f"{name}-1.0-{tag}.whl", "w") as archive:
        archive.writestr(f"{name}/__main__.py", "print('started')")
        archive.writestr(
            f"{name}-1.0.dist-info/METADATA", f"Metadata-Version: 2.1\nName: {name}\nVersion: 1.0\n{needs}"
        )
        archive.writestr(f"{name}-1.0.dist-info/WHEEL", f"Wheel-Version: 1.0\nRoot-Is-Purelib: true\nTag: {tag}\n")
        archive.writestr(f"{name}-1.0.dist-info/RECORD", "")


def test_the_wheels_for_windows_are_gathered_on_any_system(tmp_path, monkeypatch):
    monkeypatch.setenv("PIP_NO_INDEX", "1")
    built, wheels = tmp_path / "built", tmp_path / "wheels"
    wheel(built, "mulu", "native", "tester; extra == 'test'")
    for tag in ("cp312-cp312-win_amd64", "cp311-cp311-win_amd64", "cp312-cp312-manylinux2014_x86_64"):
        wheel(built, "native", "colours; platform_system == 'Windows'", tag=tag)
    wheel(built, "colours")
    wheel(built, "tester")
    bundle.gather(wheels, ["3.12"], built)
    assert sorted(each.name for each in wheels.iterdir()) == [
        "colours-1.0-py3-none-any.whl",
        "mulu-1.0-py3-none-any.whl",
        "native-1.0-cp312-cp312-win_amd64.whl",
    ]
    assert bundle.unmet(wheels, "3.12") == set()
    assert bundle.unmet(wheels, "3.13") == {"native"}


@pytest.fixture
def unpacked(tmp_path):
    wheel(tmp_path / "wheels", "mulu")
    with zipfile.ZipFile(bundle.write_zip(tmp_path / "wheels", ["3.11", "3.12"], tmp_path)) as archive:
        archive.extractall(tmp_path / "档案 (1) & 目录")
    return tmp_path / "档案 (1) & 目录" / "mulu-1.0-windows"


@pytest.mark.parametrize("name", ["install.bat", "start.bat", "mulu.bat"])
def test_a_script_is_ascii_with_windows_line_ends_and_quotes_its_folder(name, unpacked):
    text = (unpacked / name).read_bytes().decode("ascii")
    assert text.count("\n") == text.count("\r\n") > 0
    assert "%~dp0" in text
    assert "%~dp0" not in re.sub(r'"[^"\n]*"', "", text)


def install(folder, *pythons):
    command = [sys.executable, "-X", "utf8", folder / "install.py", *pythons]
    return subprocess.run(command, capture_output=True, encoding="utf-8")


def test_the_installer_needs_nothing_but_its_folder(unpacked):
    result = install(unpacked, "{}.{}".format(*sys.version_info))
    assert result.returncode == 0
    assert "started" in result.stdout


def test_the_installer_names_the_pythons_that_it_serves(unpacked):
    assert "one of: 3.98, 3.99" in install(unpacked, "3.98", "3.99").stderr


def test_every_dependency_has_a_lower_bound_that_is_tested():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))
    pins = subprocess.check_output([sys.executable, ROOT / "packaging" / "lowest.py"], text=True).split()
    assert len(pins) == len(project["project"]["dependencies"]) + len(project["build-system"]["requires"])
    assert [pin for pin in pins if not re.fullmatch(r"[\w-]+==[\d.]+", pin)] == []
