"""The first step: the files, the province, and settings from an earlier time."""

from dataclasses import asdict, replace
from functools import partial
from io import BytesIO
from typing import NoReturn

from flask import Blueprint, Response, abort, request, send_file

from mulu import api
from mulu.errors import refusal
from mulu.messages import say
from mulu.workbench.calls.choices import load_settings, settings_file
from mulu.workbench.preparation import CONTAINERS
from mulu.workbench.steps import previewed, step, work
from mulu.workbench.uploads import store
from mulu.workbench.views import bench, go

views = Blueprint("files", __name__)
_ENCODINGS = ("gb18030", "utf-8", "big5hkscs", "utf-16")
_LARGEST_SETTINGS = 2**22


@views.get("/")
def show() -> Response:
    preparation = work()
    return step(
        "files.html",
        profiles=list(dict.fromkeys(table.profile for table in api.tables())),
        sizes={name: (preparation.inputs / name).stat().st_size for name in preparation.names},
        containers=CONTAINERS,
        encodings=list(dict.fromkeys([*_ENCODINGS, *filter(None, [preparation.settings.encoding])])),
    )


@views.post("/")
def choose() -> NoReturn:
    preparation, form = work(), request.form
    if form.get("container", CONTAINERS[0]) not in CONTAINERS:
        abort(400)
    preparation.container = form.get("container", preparation.container)
    preparation.choose(encoding=form.get("encoding") or None)
    preparation.choose_province(form.get("to") or preparation.province)
    go("files.show" if "live" in form else "choosing.columns")


@views.post("/files")
def upload() -> NoReturn:
    preparation, corrected = work(), "corrected" in request.args
    preparation.receive(partial(store, request.files.getlist("files")), corrected)
    if corrected and any(header.startswith("#") for header in preparation.settings.columns):
        # A marked workbook has no column of row numbers, so positions may have moved.
        bench().tell("warning", say("bench-check-positions"))
        go("choosing.columns")
    go("results.show" if corrected else "files.show")


@views.post("/files/remove")
def remove() -> NoReturn:
    further = request.form.get("name") in work().further
    work().remove(request.form.get("name", ""))
    go("supplying.show" if further else "files.show")


@views.post("/afresh")
def afresh() -> NoReturn:
    work().start_afresh()
    go("files.show")


@views.get("/settings")
def save_settings() -> Response:
    """Without what is only proposed."""
    lang, found, chosen = bench().lang, previewed().settings, work().settings
    text = settings_file(replace(chosen, to=found.to, all_sheets=found.all_sheets), lang)
    name = work().named("bench-name-settings", ".toml", lang)
    return send_file(BytesIO(text.encode("utf-8", "replace")), "application/toml", True, name)


@views.post("/settings")
def load() -> NoReturn:
    held, preparation = bench(), work()
    if (request.content_length or 0) > _LARGEST_SETTINGS:
        raise refusal("bench-not-settings")
    with held.scratch() as folder:
        name, *_ = store(request.files.getlist("files"), folder)
        settings, left_out = load_settings(folder / name)
    own = preparation.settings
    preparation.choose(**asdict(settings) | {"to": settings.to or own.to, "fill": own.fill, "related": own.related})
    preparation.asked.clear()
    held.tell("good", say("bench-settings-loaded", name=name))
    if left_out:
        held.tell("warning", say("bench-paths-left-out", keys=left_out))
    go("files.show")
