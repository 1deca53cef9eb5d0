"""Tells a received folder's scans from its other files, by their names. Scans are checked by name and size alone."""

import posixpath
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path, PurePosixPath
from typing import NamedTuple

from mulu.handover import manifest, zipped
from mulu.handover.verify import DOCUMENT_SUFFIXES
from mulu.running.output import files_under
from mulu.validation.folders import CATALOGUE_SUFFIXES, REFUSED_SUFFIXES
from mulu.validation.listing import write_listing

_FEW_LOOSE = 10
"""So many documents beside the tables are taken for letters and forms, and more for scans."""


class Delivery(NamedTuple):
    """`sizes` has every file, by its path within the folder `name`.

    `scans` is the subfolder that holds the scans, "" if they lie among the tables, and None if there are none.
    `unread` are the files whose content no check needs.
    """

    name: str
    sizes: Mapping[str, int]
    scans: str | None
    unread: frozenset[str]

    @property
    def seems_scanned(self) -> bool:
        return len(self.unread) > _FEW_LOOSE or any("/" in name for name in self.unread)


def _suffix(name: str) -> str:
    return posixpath.splitext(name)[1].lower()


def delivery_of(name: str, sizes: Mapping[str, int]) -> Delivery:
    """{"a.dbf": 900, "扫描件/1/a.tif": 5000} has its scans in 扫描件, and only a.dbf need be read."""
    manifests = {each for each in sizes if posixpath.basename(each).lower() == manifest.NAME}
    packages = set(map(posixpath.dirname, manifests))
    forms = {each for each in sizes if _suffix(each) == ".docx" and posixpath.dirname(each) in packages}
    documents = {each for each in sizes if _suffix(each) in DOCUMENT_SUFFIXES} - forms
    if not documents:
        return Delivery(name, sizes, None, frozenset())
    stems = {posixpath.splitext(each)[0] for each in documents}
    sidecars = {each for each in sizes if _suffix(each) in (".xml", ".txt") and posixpath.splitext(each)[0] in stems}
    sidecars = {each for each in sidecars if posixpath.dirname(each) not in {"", *packages}}
    tables = {each for each in sizes if _suffix(each) in CATALOGUE_SUFFIXES | REFUSED_SUFFIXES} - sidecars | manifests
    common = PurePosixPath(posixpath.commonpath([posixpath.dirname(each) for each in documents if "/" in each] or [""]))
    around = map(str, reversed([common, *common.parents][:-1]))
    scans = next((each for each in around if not any(table.startswith(f"{each}/") for table in tables)), "")
    within = {each for each in sizes if scans and each.startswith(f"{scans}/")}
    return Delivery(name, sizes, scans, frozenset(documents | sidecars | within))


def unpacked(archive: Path) -> Delivery:
    """Leaves the zip's files in a folder of its stem."""
    folder = zipped.unpack(archive, archive.with_name(f"{archive.name}.unpacked"))
    folder = folder.rename(archive.with_suffix(""))
    archive.unlink()
    return delivery_of(folder.name, {name: (folder / name).stat().st_size for name in files_under(folder)})


def stand_ins(delivery: Delivery, listing: Path | None) -> None:
    """Writes the listing of the scans, if one is wanted. Any other file that was not sent gets an empty stand-in,
    so that it still counts as a file that the manifest lacks.
    """
    prefix = f"{delivery.scans}/" if delivery.scans else ""
    if listing:
        scans = ((name, size) for name, size in sorted(delivery.sizes.items()) if name.startswith(prefix))
        write_listing(listing, delivery.scans or "", ((name.removeprefix(prefix), size) for name, size in scans))
    for name in delivery.unread:
        if not (listing and name.startswith(prefix)):
            with suppress(FileExistsError):
                Path(delivery.name, name).parent.mkdir(parents=True, exist_ok=True)
                Path(delivery.name, name).touch(exist_ok=False)
