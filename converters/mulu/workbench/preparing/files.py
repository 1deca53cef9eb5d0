"""The first step: the files and their sheets, and the province."""

from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from typing import NoReturn

from flask import Blueprint, Response, abort, g, request

from mulu.errors import MuluError
from mulu.workbench.preparing import arrivals
from mulu.workbench.preparing.preparation import Preparation
from mulu.workbench.preparing.steps import step, work
from mulu.workbench.uploads import copies_of
from mulu.workbench.views import bench, go, patience, uploaded

start = Blueprint("start", __name__)
views = Blueprint("files", __name__)
_ENCODINGS = ("gb18030", "utf-8", "big5hkscs", "utf-16")


@start.get("/", endpoint="show")
def begin() -> Response:
    """Each visit is a new job, so that two tabs never share one by chance. The page lists the others."""
    g.work = preparation = bench().begin(Preparation)
    for tone, text in bench().take():
        preparation.tell(tone, text)
    return show()


def begin_with(tables: Sequence[Path], province: str | None) -> NoReturn:
    """A new job of tables that the workbench has already."""
    preparation = bench().begin(Preparation)
    arrivals.add(preparation, [each for table in tables for each in copies_of(table, preparation.folder)])
    if province:
        preparation.choose_province(province)
    go("job.files.show", work=preparation.id)


@views.get("/")
def show() -> Response:
    """It never waits for the plan, so that a file can be taken out while it is being read."""
    preparation, plan, reading = work(), None, False
    if preparation.files and preparation.province and "paused" not in request.args:
        task = preparation.planning(bench().lang)
        reading = not task.ends_within(patience())
        with suppress(MuluError):  # the next step shows it
            plan = None if reading else preparation.tasks.result(task)
    return step(
        "files.html",
        studies={each.name: each for each in plan.studies} if plan else {},
        reading=reading,
        profiles=list(dict.fromkeys(table.profile for table in bench().tables.values())),
        others=[each for each in bench().latest(Preparation) if each.files and each is not preparation],
        encodings=_ENCODINGS,
    )


def _chosen(name: str | None) -> Path:
    return next((each for each in work().files if each.as_posix() == name), None) or abort(400)


@views.post("/files")
def upload() -> NoReturn:
    with uploaded(work()) as form:
        arrivals.add(work(), form.of("files"))
    go("job.files.show")


@views.post("/files/corrected")
def correct() -> NoReturn:
    name = request.args.get("name")
    with uploaded(work()) as form:
        arrivals.correct(work(), form.of("files"), _chosen(name) if name else None)
    go("job.files.show" if name else "job.results.show")


@views.post("/files/remove")
def remove() -> NoReturn:
    arrivals.take_out(work(), _chosen(request.form.get("name")))
    go("job.files.show")
