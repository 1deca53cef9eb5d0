"""The published site, and the blank templates."""

import threading
from functools import partial
from pathlib import PurePosixPath

from flask import Blueprint, Response, abort, send_file

from mulu import api
from mulu.workbench.views import bench, page, spooled

views = Blueprint("reference", __name__)
_TURN = threading.Lock()
_KINDS = {".js": "text/javascript", ".css": "text/css", ".html": "text/html"}
"""Windows takes these from its registry, where they are often wrong."""


@views.get("/templates")
def templates() -> Response:
    return page("templates.html", tables=bench().tables.values())


@views.get("/templates/<path:name>")
def template(name: str) -> Response:
    held = bench()
    if (table := held.tables.get(name)) is None:
        abort(404)
    with held.passing() as work:
        work.tasks.call(partial(api.template, name, "blank.xlsx", held.lang, held.setup.profiles))
        content = spooled(work.inputs / "blank.xlsx")
    labels = (each.label.render(held.lang) for each in (table.profile, table))
    return send_file(content, as_attachment=True, download_name=f"{'-'.join(labels).replace('/', '-')}.xlsx")


@views.get("/site/<path:name>")
def site(name: str) -> Response:
    """Each file is made when it is asked for, so the first page waits for no other."""
    with _TURN:
        content = bench().site.file(name)
    if content is None:
        abort(404)
    return Response(content, mimetype=_KINDS.get(PurePosixPath(name).suffix, "application/octet-stream"))
