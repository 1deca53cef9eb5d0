"""A hand-over that was received, and its acceptance report."""

from functools import partial
from pathlib import Path
from typing import NoReturn

from flask import Blueprint, Response, request

from mulu import api
from mulu.errors import MuluError
from mulu.findings import Report
from mulu.messages import say
from mulu.reports.text import totals
from mulu.settings import Settings
from mulu.workbench.calls.choices import command_line
from mulu.workbench.guards import document_policy
from mulu.workbench.jobs import Job, new_folder
from mulu.workbench.private import remove
from mulu.workbench.uploads import store
from mulu.workbench.views import awaited, bench, download, go, page

views = Blueprint("receiving", __name__)
_LISTED = 100
"""Findings of each rule."""


def _report_name() -> str:
    return say("bench-name-acceptance").render(bench().lang) + ".html"


def _discard() -> None:
    held = bench()
    held.lanes["receiving"].cancel()
    if held.received:
        remove(held.received.parent)
    held.received = None


def _verified() -> Job[Report]:
    held, folder = bench(), bench().received
    if folder is None:
        go("receiving.show")
    verify = partial(api.verify, folder.name, lang=held.lang, jobs=0, max_findings=_LISTED)
    job = held.lanes["receiving"].ensure(
        "verifying",
        (folder, held.lang),
        folder.parent,
        lambda desk: partial(verify, report=desk.outputs / _report_name(), progress=desk.progress),
    )
    try:
        awaited(job, back="receiving.show")
    except MuluError as error:
        _discard()
        held.tell("error", error)
        go("receiving.show")
    return job


@views.get("/receive")
def show() -> Response:
    return page("receive.html", earlier=bench().received)


@views.post("/receive")
def upload() -> NoReturn:
    """A folder keeps its name. Loose files are given one."""
    held = bench()
    home = new_folder(held.folder)
    folder = home / say("bench-name-received").render(held.lang)
    try:
        names = store(request.files.getlist("files"), folder, folders=True)
    except MuluError:
        remove(home)
        raise
    tops = {Path(name).parts[0] for name in names}
    _discard()
    if len(tops) == 1 and "/" in names[0]:
        around = folder.rename(new_folder(home) / "around")
        folder = (around / min(tops)).rename(home / min(tops))
    held.received = folder
    go("receiving.result")


@views.get("/receive/result")
def result() -> Response:
    report, folder = _verified().result(), bench().received or Path()
    command = command_line("verify", [folder.name], {"--report": _report_name()}, Settings())
    return page("received.html", report=report, totals=totals(*report.files), name=folder.name, command=command)


@views.get("/receive/report")
def report() -> Response:
    path = _verified().desk.outputs / _report_name()
    if "save" in request.args:
        return download(path)
    content = path.read_bytes()
    return Response(content, mimetype="text/html", headers={"Content-Security-Policy": document_policy(content)})
