"""Tells the hand-overs in one folder apart. The discs of one sender belong together; those of two do not."""

import re
from collections.abc import Iterable
from pathlib import Path
from typing import NamedTuple

from mulu.errors import about
from mulu.handover import manifest, zipped
from mulu.schema.marks import squeezed
from mulu.validation.census import natural
from mulu.validation.folders import CATALOGUE_SUFFIXES, REFUSED_SUFFIXES, is_litter

_NAMING = ("sender", "archive-code", "archive-name")


class Delivery(NamedTuple):
    """One hand-over: a folder or a zip, or else some of a folder's subfolders, which are its `discs`."""

    path: Path
    discs: tuple[str, ...] = ()

    @property
    def name(self) -> str:
        return self.discs[0] if self.discs else self.path.stem if zipped.is_zip(self.path) else self.path.resolve().name


def deliveries_in(folder: Path) -> list[Delivery]:
    """Several where the folder holds no catalogue itself, and its subfolders have manifests of different senders."""
    if not folder.is_dir():
        return [Delivery(folder)]
    with about(folder):
        entries = sorted(
            (each for each in folder.iterdir() if not is_litter(each.name)), key=lambda each: natural(each.name)
        )
    parts = [each for each in entries if zipped.is_zip(each) or (each.is_dir() and not each.is_symlink())]
    loose = {each.suffix.lower() for each in entries if each not in parts}
    if manifest.manifest_in(folder) or loose & (CATALOGUE_SUFFIXES | REFUSED_SUFFIXES):
        return [Delivery(folder)]
    manifests = {each: listed for each in parts if (listed := _manifest_of(each))}
    senders = _by_sender(manifests.items())
    if len(senders) < 2:
        return [Delivery(folder)]
    groups = sorted(
        [*senders, *([each] for each in parts if each not in manifests)], key=lambda each: parts.index(each[0])
    )
    return [
        Delivery(folder, tuple(each.name for each in group)) if group[1:] else Delivery(group[0]) for group in groups
    ]


def _manifest_of(path: Path) -> manifest.Manifest | None:
    sealed = manifest.manifest_in(path) if path.is_dir() else None
    return manifest.read_manifest(sealed) if sealed else None


def _by_sender(packages: Iterable[tuple[Path, manifest.Manifest]]) -> list[list[Path]]:
    groups: list[dict[Path, manifest.Manifest]] = []
    for path, listed in packages:
        fitting = (each for each in groups if all(_same_sender(listed, other) for other in each.values()))
        if (group := next(fitting, None)) is None:
            groups.append(group := {})
        group[path] = listed
    return [list(group) for group in groups]


def _same_sender(one: manifest.Manifest, other: manifest.Manifest) -> bool:
    """Their labels name no different bodies, and either the same sender or the same fonds."""
    both = {
        item: (squeezed(value), squeezed(other.label[item]))
        for item, value in one.label.items()
        if value and other.label.get(item)
    }
    if one.profile != other.profile or any(len(set(both[item])) > 1 for item in _NAMING if item in both):
        return False
    if "sender" in both:
        return True
    if "fonds" in both:
        first, second = (set(re.split("[、,]", each)) for each in both["fonds"])
        return bool(first & second)
    return len(set(both.get("fonds-name", ()))) < 2
