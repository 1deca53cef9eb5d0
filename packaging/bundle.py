"""Builds archives that run mulu with nothing installed: each brings its own Python. It needs Linux and micromamba."""

import argparse
import json
import os
import re
import shutil
import subprocess
import sys
import tarfile
import tempfile
import zipfile
from collections.abc import Iterable, Iterator
from importlib.metadata import distributions
from pathlib import Path
from typing import NamedTuple

import wheels
from systems import GLIBC, PYTHON, SHORT, SYSTEMS, System

HERE = Path(__file__).resolve().parent
ROOT = HERE.parent
_UNUSED = shutil.ignore_patterns(
    *("site-packages", "__pycache__", "test", "idlelib", "tkinter", "turtle*", "ensurepip", "lib2to3", "distutils"),
    *("pydoc_data", "config-3*", "curses", "_test*", "_tkinter*", "_ctypes_test*", "_xx*", "xx*", "_curses*"),
    *("readline.*", "nis.*", "_crypt.*"),
)
_FOR_DEVELOPERS = {".a", ".c", ".cpp", ".h", ".hpp", ".lib", ".pdb", ".pxd", ".pxi", ".pyi", ".pyx"}
_PART_OF_THE_SYSTEM = ("api-ms-", "ucrtbase", "libgcc_s")
_BINARY = re.compile(r"\.(exe|dll|pyd|so(\.[0-9]+)*)$|^python3$")
_LICENCE = re.compile("licen[cs]e|copying|notice", re.IGNORECASE)


class Component(NamedTuple):
    name: str
    version: str
    licence: str
    texts: list[Path]


def fetch_python(folder: Path, platform: str | None = None, also: Iterable[str] = ()) -> None:
    if not shutil.which("micromamba"):
        sys.exit("micromamba is needed to fetch Python, and was not found. See docs/installing.md.")
    command = ["micromamba", "create", "--quiet", "--yes", "--prefix", folder, "--override-channels"]
    command += ["--channel", "conda-forge", *(["--platform", platform] if platform else []), f"python={PYTHON}"]
    if subprocess.call([*command, *also], env=os.environ | {"CONDA_OVERRIDE_GLIBC": f"2.{GLIBC}"}):
        sys.exit("micromamba failed, for the reason above.")


def copy_python(conda: Path, system: System, python: Path) -> None:
    (python / system.program).parent.mkdir(parents=True)
    shutil.copy(conda / system.program, python / system.program)
    for folder in system.standard_library:
        shutil.copytree(conda / folder, python / folder, ignore=_UNUSED)


def copy_libraries(conda: Path, system: System, python: Path) -> list[Path]:
    """Copies each shared library whose name stands in a binary that is there already. Gives the originals."""
    spare = {file.name.lower().encode(): file for pattern in system.libraries for file in conda.glob(pattern)}
    spare = {name: file for name, file in spare.items() if not file.name.startswith(_PART_OF_THE_SYSTEM)}
    waiting, taken = [file for file in python.rglob("*") if _BINARY.search(file.name) and file.is_file()], []
    while waiting:
        content = waiting.pop().read_bytes().lower()
        for file in [spare.pop(name) for name in list(spare) if name + b"\0" in content]:
            taken.append(file)
            waiting.append(Path(shutil.copy(file, python / system.library_folder / file.name)))
    return taken


def prune(packages: Path) -> None:
    shutil.rmtree(packages / "bin", ignore_errors=True)
    for file in packages.rglob("*"):
        # pip's record of where a wheel came from names a folder of the builder's.
        if file.is_file() and (file.suffix in _FOR_DEVELOPERS or file.name == "direct_url.json"):
            file.unlink()


def precompile(python: Path, scratch: Path) -> None:
    """On a read-only drive nothing can be cached. Unpacking changes the files' times, so those are not checked."""
    compiler = Path(sys.executable)
    if "{}.{}".format(*sys.version_info) != PYTHON:
        fetch_python(scratch / "compiler")
        compiler = scratch / "compiler" / "bin" / "python3"
    options = "-qq", "-f", "-s", python.parent, "--invalidation-mode", "unchecked-hash"
    # Some packages keep a file for Python 2, so the status says nothing.
    subprocess.call([compiler, "-W", "ignore", "-m", "compileall", *options, python])


def conda_components(conda: Path, libraries: Iterable[Path]) -> Iterator[Component]:
    taken = {file.relative_to(conda).as_posix() for file in libraries}
    for record in sorted(conda.glob("conda-meta/*.json")):
        about = json.loads(record.read_text("utf-8"))
        if about["name"] == "python" or taken.intersection(about["files"]):
            texts = Path(about["extracted_package_dir"], "info", "licenses").rglob("*")
            yield Component(about["name"], about["version"], about["license"], sorted(filter(Path.is_file, texts)))


def wheel_components(packages: Path) -> Iterator[Component]:
    for each in sorted(distributions(path=[str(packages)]), key=lambda each: each.name.lower()):
        files = (file for file in each.files or () if _LICENCE.search(str(file)) and file.suffix != ".py")
        stated = each.metadata.get("License-Expression") or each.metadata.get("License") or ""
        if each.name != "mulu":
            texts = [path for file in files if (path := Path(str(file.locate()))).is_file()]
            yield Component(each.name, each.version, stated if "\n" not in stated else "", texts)


def write_licences(components: Iterable[Component], folder: Path) -> None:
    """A folder for each component, and a list of all. The texts that a package lacks are kept in licences/ here."""
    lines = []
    for each in components:
        if not (texts := each.texts or list(HERE.glob(f"licences/{each.name}.txt"))):
            sys.exit(f"{each.name} brings no licence text. Put it in packaging/licences/{each.name}.txt.")
        (own := folder / each.name).mkdir(parents=True)
        for number, text in enumerate(texts):
            shutil.copyfile(text, own / (f"{number}-{text.name}" if (own / text.name).exists() else text.name))
        lines.append(f"{each.name} {each.version}  {each.licence}".strip())
    (folder / "index.txt").write_text("".join(f"{line}\n" for line in lines), "utf-8")


def write_scripts(system: System, folder: Path) -> None:
    if not system.is_windows:
        shutil.copytree(HERE / "linux", folder, dirs_exist_ok=True)
        return
    for script in (HERE / "windows").iterdir():
        # cmd reads a script in the console's code page, and an old Notepad needs the mark.
        encoding = "ascii" if script.suffix == ".bat" else "utf-8-sig"
        (folder / script.name).write_text(script.read_text("utf-8"), encoding, newline="\r\n")
    # With this file, Python heeds neither the registry nor another Python's variables.
    (folder / "python" / f"python{SHORT}._pth").write_text("Lib\nDLLs\nimport site\n", "ascii", newline="\r\n")


def _ownerless(entry: tarfile.TarInfo) -> tarfile.TarInfo:
    entry.uid, entry.gid, entry.uname, entry.gname = 0, 0, "", ""
    return entry


def write_archive(system: System, folder: Path, output: Path) -> Path:
    """A zip for Windows. For Linux a tar, which keeps what is executable."""
    output.mkdir(parents=True, exist_ok=True)
    unfinished = output / f"{folder.name}.part"
    if system.is_windows:
        with zipfile.ZipFile(unfinished, "w", zipfile.ZIP_DEFLATED, strict_timestamps=False) as zipped:
            for file in sorted(filter(Path.is_file, folder.rglob("*"))):
                zipped.write(file, file.relative_to(folder.parent))
    else:
        with tarfile.open(unfinished, "w:gz", compresslevel=6) as tar:
            tar.add(folder, folder.name, filter=_ownerless)
    return unfinished.replace(output / f"{folder.name}.{'zip' if system.is_windows else 'tar.gz'}")


def assemble(system: System, built: Path, python: Path, scratch: Path, extras: str = "") -> list[Component]:
    """Makes `python` a folder with an interpreter, mulu and all that it needs, and says what that holds."""
    conda, packages = scratch / "conda", python / system.packages
    fetch_python(conda, system.conda, system.pins)
    copy_python(conda, system, python)
    wheels.install(wheels.gather(scratch / "wheels", system, built, extras), system, packages)
    prune(packages)
    libraries = copy_libraries(conda, system, python)
    return [*conda_components(conda, libraries), *wheel_components(packages)]


def bundle(system: System, built: Path, scratch: Path, output: Path) -> Path:
    (own,) = built.glob("mulu-*.whl")
    folder = scratch / f"mulu-{own.name.split('-')[1]}-{system.name}"
    write_licences(assemble(system, built, folder / "python", scratch), folder / "licences")
    precompile(folder / "python", scratch)
    write_scripts(system, folder)
    shutil.copytree(ROOT / "docs" / "examples", folder / "examples")
    return write_archive(system, folder, output)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("systems", nargs="+", choices=SYSTEMS)
    parser.add_argument("--output", type=Path, default=ROOT / "dist", help="the folder for the archives")
    parser.add_argument("--for-tests", action="store_true", help="make only a Python that can run the test suite")
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as temporary:
        built, extras = Path(temporary, "built"), "[test]" if arguments.for_tests else ""
        wheels.pip("wheel", "--wheel-dir", built, f"{ROOT}{extras}")
        for system in map(SYSTEMS.__getitem__, dict.fromkeys(arguments.systems)):
            (scratch := Path(temporary, system.name)).mkdir()
            if arguments.for_tests:
                assemble(system, built, arguments.output / system.name, scratch, extras)
            else:
                archive = bundle(system, built, scratch, arguments.output)
                print(f"{archive} ({archive.stat().st_size / 1e6:.0f} MB)")


if __name__ == "__main__":
    main()
