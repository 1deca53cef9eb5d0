"""Gathers and unpacks the wheels that mulu needs on another system."""

import email
import subprocess
import sys
import zipfile
from collections import defaultdict
from pathlib import Path

from packaging.requirements import Requirement
from packaging.tags import Tag, compatible_tags, cpython_tags
from packaging.utils import canonicalize_name, parse_wheel_filename
from systems import PYTHON, SHORT, System


def pip(*arguments: str | Path) -> None:
    if subprocess.call([sys.executable, "-m", "pip", "--quiet", "--disable-pip-version-check", *arguments]):
        sys.exit(f"pip failed, for the reason above: {' '.join(map(str, arguments))}")


def _target(system: System) -> list[str]:
    platforms = (f"--platform={each}" for each in system.wheel_platforms)
    return [*platforms, f"--python-version={PYTHON}", "--only-binary=:all:"]


def _tags(system: System) -> set[Tag]:
    version, abi, platforms = tuple(map(int, PYTHON.split("."))), f"cp{SHORT}", system.wheel_platforms
    return {*cpython_tags(version, [abi], platforms), *compatible_tags(version, abi, platforms)}


def _requirements(wheel: Path) -> list[Requirement]:
    with zipfile.ZipFile(wheel) as archive:
        name = next(
            each for each in archive.namelist() if each.endswith(".dist-info/METADATA") and each.count("/") == 1
        )
        metadata = email.message_from_bytes(archive.read(name))
    return [Requirement(line) for line in metadata.get_all("Requires-Dist", [])]


def resolved(folder: Path, system: System, wanted: str) -> tuple[set[Path], set[str]]:
    """The folder's wheels that `wanted` needs on the system, and the requirements that none meets.

    pip cannot tell, since it judges markers by the system that it runs on.
    """
    usable, tags = defaultdict(dict), _tags(system)
    for wheel in folder.glob("*.whl"):
        name, version, _, own_tags = parse_wheel_filename(wheel.name)
        if own_tags & tags:
            usable[name][version] = wheel
    found, missing, seen, waiting = set(), set(), set(), [Requirement(wanted)]
    while waiting:
        need = waiting.pop()
        need.marker = None
        if str(need) in seen:
            continue
        seen.add(str(need))
        versions = usable[canonicalize_name(need.name)]
        if not (fitting := list(need.specifier.filter(versions))):
            missing.add(str(need))
            continue
        found.add(wheel := versions[max(fitting)])
        settings = [system.markers | {"extra": extra} for extra in ("", *need.extras)]
        waiting += [
            each for each in _requirements(wheel) if not each.marker or any(map(each.marker.evaluate, settings))
        ]
    return found, missing


def gather(folder: Path, system: System, built: Path, extras: str = "") -> set[Path]:
    """`built` has mulu's wheel, and those made here of pure-Python packages that publish only their source."""
    (own,) = built.glob("mulu-*.whl")
    asked: set[str] = set()
    while True:
        pip("download", *_target(system), "--find-links", built, "--dest", folder, f"{own}{extras}", *sorted(asked))
        found, missing = resolved(folder, system, f"mulu{extras}")
        if not missing:
            return found
        if missing <= asked:
            sys.exit(f"No wheel for {system.name} and Python {PYTHON}: {', '.join(sorted(missing))}")
        asked |= missing


def install(wheels: set[Path], system: System, folder: Path) -> None:
    options = "--no-deps", "--no-index", "--no-compile", "--root-user-action=ignore"
    pip("install", *_target(system), *options, "--target", folder, *sorted(wheels))
