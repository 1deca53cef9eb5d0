"""The bundles for offline machines, in parts, from made-up wheels and binaries with no network."""

import importlib.util
import re
import subprocess
import sys
import tarfile
import tomllib
import zipfile
from types import SimpleNamespace

import pytest

from helpers import ROOT


@pytest.fixture
def tools(monkeypatch):
    monkeypatch.syspath_prepend(ROOT / "packaging")
    monkeypatch.setenv("PIP_NO_INDEX", "1")
    modules = {name: importlib.import_module(name) for name in ("bundle", "wheels", "systems")}
    systems = modules["systems"].SYSTEMS
    return SimpleNamespace(**modules, windows=systems["windows"], arm=systems["linux-aarch64"])


def wheel(folder, name, *requirements, tag="py3-none-any"):
    folder.mkdir(exist_ok=True)
    needs = "".join(f"Requires-Dist: {each}\n" for each in requirements)
    with zipfile.ZipFile(folder / f"{name}-1.0-{tag}.whl", "w") as archive:
        archive.writestr(
            f"{name}-1.0.dist-info/METADATA", f"Metadata-Version: 2.1\nName: {name}\nVersion: 1.0\n{needs}"
        )
        archive.writestr(f"{name}-1.0.dist-info/WHEEL", f"Wheel-Version: 1.0\nRoot-Is-Purelib: true\nTag: {tag}\n")
        archive.writestr(f"{name}-1.0.dist-info/RECORD", "")


@pytest.mark.skipif(not importlib.util.find_spec("pip"), reason="pip is not installed")
def test_the_wheels_for_each_system_are_gathered_on_any(tools, tmp_path):
    built = tmp_path / "built"
    wheel(built, "mulu", "native", "tester; extra == 'test'")
    for platform in ("win_amd64", "manylinux_2_24_aarch64", "manylinux_2_34_aarch64", "manylinux2014_x86_64"):
        wheel(built, "native", "colours; platform_system == 'Windows'", tag=f"cp311-cp311-{platform}")
    wheel(built, "colours")
    wheel(built, "tester")

    def gathered(system):
        return sorted(each.stem for each in tools.wheels.gather(tmp_path / system.name, system, built))

    own = "mulu-1.0-py3-none-any"
    assert gathered(tools.windows) == ["colours-1.0-py3-none-any", own, "native-1.0-cp311-cp311-win_amd64"]
    assert gathered(tools.arm) == [own, "native-1.0-cp311-cp311-manylinux_2_24_aarch64"]


def test_only_the_libraries_that_something_needs_are_taken(tools, tmp_path):
    binaries = {
        "python/DLLs/_sqlite3.pyd": b"\0SQLITE3.dll\0ucrtbase.dll\0",
        "conda/Library/bin/sqlite3.dll": b"\0zlib.dll\0",
        "conda/zlib.dll": b"",
        "conda/ucrtbase.dll": b"",
        "conda/Library/bin/tk86t.dll": b"",
    }
    for name, content in binaries.items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_bytes(content)
    tools.bundle.copy_libraries(tmp_path / "conda", tools.windows, tmp_path / "python")
    assert sorted(each.name for each in (tmp_path / "python").glob("*.dll")) == ["sqlite3.dll", "zlib.dll"]


def test_nothing_is_bundled_without_its_licence(tools, tmp_path):
    component = tools.bundle.Component
    tools.bundle.write_licences([component("saxonche", "13", "", [])], tmp_path)
    assert "Mozilla Public License" in (tmp_path / "saxonche" / "saxonche.txt").read_text("utf-8")
    with pytest.raises(SystemExit, match="unheard-of brings no licence text"):
        tools.bundle.write_licences([component("unheard-of", "1", "MIT", [])], tmp_path)


def archive_of_scripts(tools, system, folder):
    (folder / "mulu" / "python").mkdir(parents=True)
    tools.bundle.write_scripts(system, folder / "mulu")
    return tools.bundle.write_archive(system, folder / "mulu", folder / "dist")


@pytest.mark.parametrize("name", ["start.bat", "mulu.bat"])
def test_a_script_is_ascii_with_windows_line_ends_and_quotes_its_folder(name, tools, tmp_path):
    with zipfile.ZipFile(archive_of_scripts(tools, tools.windows, tmp_path)) as archive:
        text = archive.read(f"mulu/{name}").decode("ascii")
    assert text.count("\n") == text.count("\r\n") > 0
    assert "%~dp0" in text
    assert "%~dp0" not in re.sub(r'"[^"\n]*"', "", text)


@pytest.mark.skipif(sys.platform == "win32", reason="Windows keeps no such permission")
def test_the_scripts_for_linux_are_executable(tools, tmp_path):
    with tarfile.open(archive_of_scripts(tools, tools.arm, tmp_path)) as archive:
        assert {each.name for each in archive if each.isfile() and each.mode & 0o100} == {"mulu/mulu", "mulu/start.sh"}


def test_every_dependency_has_a_lower_bound_that_is_tested():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))
    pins = subprocess.check_output([sys.executable, ROOT / "packaging" / "lowest.py"], text=True).split()
    assert len(pins) == len(project["project"]["dependencies"]) + len(project["build-system"]["requires"])
    assert [pin for pin in pins if not re.fullmatch(r"[\w-]+==[\d.]+", pin)] == []
