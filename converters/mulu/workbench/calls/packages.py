"""A hand-over as one file, which a browser can download."""

import zipfile
from pathlib import Path
from typing import Any, NamedTuple

from mulu.api.handover import pack
from mulu.findings import Report
from mulu.handover import paperwork
from mulu.handover.facts import COMPUTED_ONLY, ITEMS
from mulu.running.output import files_under, remove_folder
from mulu.schema.model import Profile
from mulu.settings import Settings
from mulu.workbench.calls.choices import as_keywords


class Package(NamedTuple):
    """`names` are the files in it. There are none if the data has errors."""

    report: Report
    names: list[str]


def label_items(profile: Profile) -> list[str]:
    """What the standard's label and form ask for, and a person may state."""
    asked = [*profile.handover.get("label", "").split(), *paperwork.form_items(paperwork.register_form(profile))]
    return [item for item in dict.fromkeys(asked) if item in ITEMS and item not in COMPUTED_ONLY]


def pack_as_zip(table: str, settings: Settings, archive: Path, **options: Any) -> Package:
    folder = archive.with_suffix("")
    report = pack(table, folder, **options, **as_keywords(settings))
    if not report.valid:
        return Package(report, [])
    names = files_under(folder)
    with zipfile.ZipFile(archive, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as packed:
        for name in names:
            packed.write(folder / name, name)
    remove_folder(folder)
    return Package(report, names)
