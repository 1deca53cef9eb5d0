"""Saves the job as the file that `mulu build` takes, and loads the habits of an earlier one."""

from functools import partial
from io import BytesIO
from pathlib import Path
from typing import NoReturn

from flask import Blueprint, Response, request, send_file

from mulu.errors import refusal
from mulu.messages import say
from mulu.settings import JobSource
from mulu.workbench.calls import habits
from mulu.workbench.preparing.addresses import Address
from mulu.workbench.preparing.steps import planned, work
from mulu.workbench.uploads import place
from mulu.workbench.views import bench, go, uploaded

views = Blueprint("saving", __name__)
_LARGEST = 2**22


@views.get("/settings")
def save() -> Response:
    preparation, lang = work(), bench().lang
    text = preparation.tasks.call(partial(habits.job_file, planned(), lang, profiles=preparation.setup.profiles))
    name = preparation.named("bench-name-settings", ".toml", lang)
    return send_file(BytesIO(text.encode("utf-8", "replace")), "application/toml", True, name)


@views.post("/settings")
def load() -> NoReturn:
    """Next year's file may have this year's name, so what was said of the sources waits to be asked for."""
    preparation = work()
    if (request.content_length or 0) > _LARGEST:
        raise refusal("bench-not-settings")
    with uploaded(preparation) as form:
        if not (sent := form.of("files")[:1]):
            raise refusal("bench-no-file")
        path = sent[0].path.parent / place(sent, sent[0].path.parent)[0]
        loaded = preparation.tasks.call(partial(habits.load, path, profiles=preparation.setup.profiles))
    if any(table.profile.name == loaded.province for table in bench().tables.values()):
        preparation.choose_province(loaded.province)
    for _, slot, value in loaded.habits:
        preparation.answer(Address((), *slot[1:]), value)
    preparation.offered = loaded.others
    preparation.tell("good", say("bench-settings-loaded", name=path.name))
    if loaded.left_out:
        preparation.tell("warning", say("bench-paths-left-out", keys=list(dict.fromkeys(loaded.left_out))))
    go("job.files.show")


def _is_same(saved: JobSource | None, own: JobSource) -> bool:
    if saved is None:
        return True
    twice = [each for each in work().files if each.name == own.file.name][1:]
    same_file = saved.file.name == own.file.name and (not twice or _number(saved.file) == _number(own.file))
    return same_file and saved.settings.sheet in (None, own.settings.sheet)


def _number(file: Path) -> str:
    """The folder of a second file of one name, as in 2/a.csv."""
    return file.parent.name if file.parent.name.isdecimal() else ""


@views.post("/settings/others")
def take_others() -> NoReturn:
    preparation, taken = work(), 0
    for source, slot, value in preparation.offered if "take" in request.form else ():
        names = tuple(each.name for each in preparation.job.sources if _is_same(source, each))
        if names or slot.key == "label":
            preparation.answer(Address(() if slot.key == "label" else names, *slot[1:]), value)
            taken += 1
    if "take" in request.form:
        preparation.tell("note", say("bench-others-taken", count=taken, total=len(preparation.offered)))
    preparation.offered = []
    go("job.files.show")
