"""The HTTP API, which other programs call. openapi.py describes it."""

import threading
from functools import partial
from pathlib import Path
from typing import Any

from flask import Blueprint, Response, request, send_file

from mulu.errors import refusal
from mulu.messages import LANGUAGES, Language
from mulu.options import Kind
from mulu.reports.formats import render
from mulu.reports.json_report import as_json
from mulu.reports.listings import table_as_dict
from mulu.workbench import openapi
from mulu.workbench.calls.programs import convert_to_zip, validate_uploads
from mulu.workbench.multipart import read_form
from mulu.workbench.parameters import CONTAINER, CONVERT, LISTING, VALIDATE, Operation
from mulu.workbench.tasks import new_folder
from mulu.workbench.uploads import is_companion, place, safe_name
from mulu.workbench.views import bench, spooled
from mulu.workbench.work import Work

views = Blueprint("programs", __name__, url_prefix="/api")
_TURN = threading.Lock()
"""One call at a time, since each may use all cores."""


def language() -> Language:
    return next((each for each in LANGUAGES if each == request.args.get("lang")), bench().setup.lang)


def _json(text: str, status: int = 200) -> Response:
    return Response(text.encode("utf-8", "backslashreplace"), status, mimetype="application/json")


def _call(operation: Operation, work: Work) -> tuple[dict[str, str], dict[str, Any]]:
    """The request as the API's inputs, each with the path that it was sent as, and its keywords."""
    form, setup, folder = read_form(request, new_folder(work.folder)), work.setup, work.inputs
    if not form.of("file") or "file" in dict(form.fields):
        raise refusal("bench-needs-file")
    options = operation.keywords([*request.args.items(multi=True), *form.fields])
    parts = ["file", *(each.key for each in operation.uploads)]
    for upload in form.uploads:
        if upload.part not in parts:
            raise refusal("http-unknown-part", name=upload.part, parts=parts)
    files = sorted(form.of("file"), key=lambda each: is_companion(each.name))
    inputs = {name: safe_name(each.name, folders=True) for name, each in zip(place(files, folder), files, strict=True)}
    for declared in operation.uploads:
        if names := [name for name in place(form.of(declared.key), folder) if not is_companion(name)]:
            if declared.kind is Kind.PATH and names[1:]:
                raise refusal("http-twice", name=declared.key)
            options[declared.keyword] = names if declared.kind is Kind.PATHS else names[0]
    standing = {"lang": language(), "jobs": 0, "profiles": setup.profiles, "settings": setup.settings}
    return {name: sent for name, sent in inputs.items() if not is_companion(name)} or inputs, standing | options


@views.post("/validate")
def validate() -> Response:
    with bench().passing() as work, _TURN:
        sent, options = _call(VALIDATE, work)
        report = work.tasks.call(partial(validate_uploads, list(sent), sent, **options))
    return _json(render(report, "json"))


@views.post("/convert")
def convert() -> Response:
    with bench().passing() as work, _TURN:
        sent, options = _call(CONVERT, work)
        names = list(sent)
        container, archive = options.pop(CONTAINER.keyword, CONTAINER.default), work.folder / "answer.zip"
        report = work.tasks.call(partial(convert_to_zip, names, container, archive, **options))
        if not archive.exists():
            return _json(render(report, "json"), 422)
        return send_file(spooled(archive), "application/zip", True, f"{Path(names[0]).stem}.zip")


@views.get("/tables")
def tables() -> Response:
    LISTING.keywords(list(request.args.items(multi=True)))
    return _json(as_json(list(map(table_as_dict, bench().tables.values()))))


@views.get("/openapi.json")
def description() -> Response:
    LISTING.keywords(list(request.args.items(multi=True)))
    return _json(as_json(openapi.document(request.host_url.rstrip("/"), language())))
