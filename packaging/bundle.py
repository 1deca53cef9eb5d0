"""Builds a zip that installs mulu on an offline 64-bit Windows machine. It runs on any system."""

import argparse
import email
import subprocess
import sys
import tempfile
import zipfile
from collections import defaultdict
from pathlib import Path

from packaging.requirements import Requirement
from packaging.tags import Tag, compatible_tags, cpython_tags
from packaging.utils import canonicalize_name, parse_wheel_filename

ROOT = Path(__file__).resolve().parents[1]
SCRIPTS = Path(__file__).resolve().parent / "windows"
PLATFORM = "win_amd64"
PYTHONS = ("3.11", "3.12", "3.13", "3.14")


def _markers(python: str) -> dict[str, str]:
    return {
        "os_name": "nt",
        "sys_platform": "win32",
        "platform_system": "Windows",
        "platform_machine": "AMD64",
        "implementation_name": "cpython",
        "platform_python_implementation": "CPython",
        "python_version": python,
        "python_full_version": f"{python}.0",
    }


def _tags(python: str) -> set[Tag]:
    version, short = tuple(map(int, python.split("."))), f"cp{python.replace('.', '')}"
    return {*cpython_tags(version, [short], [PLATFORM]), *compatible_tags(version, short, [PLATFORM])}


def _requirements(wheel: Path) -> list[Requirement]:
    with zipfile.ZipFile(wheel) as archive:
        name = next(
            each for each in archive.namelist() if each.endswith(".dist-info/METADATA") and each.count("/") == 1
        )
        metadata = email.message_from_bytes(archive.read(name))
    return [Requirement(line) for line in metadata.get_all("Requires-Dist", [])]


def unmet(wheels: Path, python: str) -> set[str]:
    """What mulu needs on Windows and the folder lacks. pip cannot tell: it judges markers by the system it runs on."""
    usable, tags = defaultdict(dict), _tags(python)
    for wheel in wheels.glob("*.whl"):
        name, version, _, own_tags = parse_wheel_filename(wheel.name)
        if own_tags & tags:
            usable[name][version] = wheel
    missing, seen, waiting = set(), set(), [Requirement("mulu")]
    while waiting:
        wanted = waiting.pop()
        wanted.marker = None
        if str(wanted) in seen:
            continue
        seen.add(str(wanted))
        versions = usable[canonicalize_name(wanted.name)]
        fitting = list(wanted.specifier.filter(versions))
        if not fitting:
            missing.add(str(wanted))
            continue
        settings = [_markers(python) | {"extra": extra} for extra in ("", *wanted.extras)]
        needs = _requirements(versions[max(fitting)])
        waiting += [each for each in needs if not each.marker or any(map(each.marker.evaluate, settings))]
    return missing


def _pip(*arguments: str | Path) -> None:
    if subprocess.call([sys.executable, "-m", "pip", "--quiet", "--disable-pip-version-check", *arguments]):
        sys.exit(f"pip failed, for the reason above: {' '.join(map(str, arguments))}")


def gather(wheels: Path, pythons: list[str], built: Path) -> None:
    """`built` has mulu's wheel, and those made here of pure-Python packages that publish only their source."""
    (own,) = built.glob("mulu-*.whl")
    for python in pythons:
        target = ["--platform", PLATFORM, "--python-version", python, "--only-binary", ":all:"]
        asked: set[str] = set()
        while True:
            _pip("download", *target, "--find-links", built, "--dest", wheels, own, *sorted(asked))
            if not (missing := unmet(wheels, python)):
                break
            if missing <= asked:
                sys.exit(f"No Windows wheel for Python {python}: {', '.join(sorted(missing))}")
            asked |= missing


def write_zip(wheels: Path, pythons: list[str], folder: Path) -> Path:
    (own,) = wheels.glob("mulu-*.whl")
    name = f"mulu-{parse_wheel_filename(own.name)[1]}-windows"
    folder.mkdir(parents=True, exist_ok=True)
    with zipfile.ZipFile(folder / f"{name}.zip", "w", strict_timestamps=False) as archive:
        for script in sorted(filter(Path.is_file, SCRIPTS.iterdir())):
            text = script.read_text("utf-8").replace("@PYTHONS@", " ".join(pythons)).replace("\n", "\r\n")
            # cmd reads a script in the console's code page, and an old Notepad needs the mark.
            encoding = {".bat": "ascii", ".txt": "utf-8-sig"}.get(script.suffix, "utf-8")
            archive.writestr(f"{name}/{script.name}", text.encode(encoding))
        for wheel in sorted(wheels.glob("*.whl")):
            archive.write(wheel, f"{name}/wheels/{wheel.name}")
    return folder / f"{name}.zip"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("pythons", nargs="*", default=PYTHONS, help="the versions of Python to serve, such as 3.12")
    pythons = list(parser.parse_args().pythons)
    with tempfile.TemporaryDirectory() as scratch:
        built, wheels = Path(scratch, "built"), Path(scratch, "wheels")
        _pip("wheel", "--wheel-dir", built, ROOT)
        gather(wheels, pythons, built)
        print(write_zip(wheels, pythons, ROOT / "dist"))


if __name__ == "__main__":
    main()
