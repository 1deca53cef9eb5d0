"""How the receiver's files come in: a folder or a zip to verify, and the files of the other tools."""

import json
import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from typing import NoReturn

from flask import Blueprint, Response, abort, jsonify, request

from mulu.errors import refusal
from mulu.messages import say
from mulu.workbench.calls.deliveries import Delivery, delivery_of, unpacked
from mulu.workbench.multipart import Form, Upload
from mulu.workbench.receiving.errand import TOOLS, VERIFY, Errand
from mulu.workbench.uploads import copies_of, is_companion, place, safe_name
from mulu.workbench.views import bench, go, page, uploaded

views = Blueprint("receiving", __name__)


def _done() -> list[Errand]:
    return [each for each in bench().latest(Errand) if each.report]


@contextmanager
def new_errand() -> Iterator[Errand]:
    """One that cannot get its files leaves nothing, and no earlier report is touched."""
    errand = bench().begin(Errand)
    try:
        yield errand
    except BaseException:
        bench().delete(errand)
        raise


@views.get("/receive")
def show() -> Response:
    return page("receive.html", errands=_done(), tools=TOOLS)


def _listed(text: str | bytes) -> list[tuple[str, int]]:
    try:
        return [(safe_name(name, folders=True), max(0, int(size))) for name, size in json.loads(text)]
    except (ValueError, TypeError, OverflowError):
        abort(400)


def _delivery(files: list[tuple[str, int]]) -> tuple[Delivery, str]:
    """Also what stands before each name: the dropped folder's own. Loose files are given a folder."""
    tops = {name.partition("/")[0] for name, _ in files}
    if len(tops) == 1 and all("/" in name for name, _ in files):
        top = tops.pop()
        return delivery_of(top, {name.partition("/")[2]: size for name, size in files}), f"{top}/"
    return delivery_of(say("bench-name-received").render(bench().lang), dict(files)), ""


@views.post("/receive/wanted")
def wanted() -> Response:
    """The page sends the name and size of each file, and learns which of them to upload."""
    files = _listed(request.get_data())
    delivery, top = _delivery(files)
    return jsonify([at for at, (name, _) in enumerate(files) if name.removeprefix(top) not in delivery.unread])


def _take_folder(errand: Errand, form: Form) -> Delivery:
    sent = [each._replace(name=safe_name(each.name, folders=True)) for each in form.of("files")]
    files = _listed(dict(form.fields).get("listing", "[]")) + [(each.name, each.path.stat().st_size) for each in sent]
    if not files:
        raise refusal("bench-no-file")
    delivery, top = _delivery(files)
    (errand.inputs / delivery.name).mkdir()
    place([each._replace(name=each.name.removeprefix(top)) for each in sent], errand.inputs / delivery.name, True)
    return delivery


@views.post("/receive")
def upload() -> NoReturn:
    with new_errand() as errand, uploaded(errand) as form:
        sent = form.of("files")
        if len(sent) == 1 and sent[0].name.lower().endswith(".zip"):
            errand.delivery = errand.tasks.call(partial(unpacked, Path(*place(sent, errand.inputs))))
        else:
            errand.delivery = _take_folder(errand, form)
        errand.scanned = errand.delivery.seems_scanned
    go("report.show", work=errand.id)


def copy_delivery(origin: Errand, errand: Errand) -> None:
    """The earlier report keeps its address and its verdict."""
    if origin.delivery is None:
        abort(400)
    shutil.copytree(origin.inputs / origin.delivery.name, errand.inputs / origin.delivery.name)
    errand.delivery, errand.scanned = origin.delivery, origin.scanned


@views.get("/tools/<tool>")
def tool(tool: str) -> Response:
    if tool not in TOOLS:
        abort(404)
    return page("tool.html", name=tool, tool=TOOLS[tool], errands=_done(), origin=request.args.get("from"))


def _earlier_tables(choice: str, errand: Errand) -> list[Upload]:
    """`choice` is a report's address and a table's number in it, such as 3fa2c01d/0, or 3fa2c01d/all."""
    identifier, _, number = choice.partition("/")
    origin = bench().work(Errand, identifier)
    tables = [path for at, path in enumerate(origin.tables) if number in (str(at), "all")]
    if not tables:
        abort(400)
    errand.fonds_names |= origin.fonds_names
    return [each for path in tables for each in copies_of(path, errand.folder)]


@views.post("/tools/<tool>")
def use(tool: str) -> NoReturn:
    if tool not in TOOLS:
        abort(404)
    with new_errand() as errand, uploaded(errand) as form:
        errand.tool = tool
        if tool == VERIFY:
            copy_delivery(bench().work(Errand, dict(form.fields).get("delivery", "")), errand)
        for wanted in TOOLS[tool].inputs:
            chosen = [choice for name, choice in form.fields if name == wanted.name and choice]
            uploads = form.of(wanted.name) or [each for one in chosen for each in _earlier_tables(one, errand)]
            names = [name for name in place(uploads, errand.inputs) if not is_companion(name)]
            if not names or (names[1:] and not wanted.several):
                raise refusal("bench-needs-one" if names else "bench-needs-input", what=say(wanted.title))
            errand.files[wanted.name] = names
    go("report.show", work=errand.id)
