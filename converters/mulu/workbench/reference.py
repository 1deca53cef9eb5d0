"""The published site, and the blank templates."""

from functools import partial
from io import BytesIO

from flask import Blueprint, Response, abort, send_file, send_from_directory

from mulu import api
from mulu.workbench.views import awaited, bench, page

views = Blueprint("reference", __name__)


@views.get("/templates")
def templates() -> Response:
    return page("templates.html", tables=api.tables())


@views.get("/templates/<path:name>")
def template(name: str) -> Response:
    held, table = bench(), next((each for each in api.tables() if each.name == name), None)
    if table is None:
        abort(404)
    with held.scratch() as folder:
        held.previews.call(partial(api.template, table.name, "blank.xlsx", held.lang, None), folder)
        content = BytesIO((folder / "blank.xlsx").read_bytes())
    labels = (each.label.render(held.lang) for each in (table.profile, table))
    return send_file(content, as_attachment=True, download_name=f"{'-'.join(labels).replace('/', '-')}.xlsx")


@views.get("/site/<path:name>")
def site(name: str) -> Response:
    held = bench()
    job = held.lanes["publishing"].ensure(
        "publishing", None, held.folder, lambda desk: partial(api.publish, desk.outputs, None)
    )
    awaited(job, back="files.show")
    job.lane.worker.stop()
    return send_from_directory(job.desk.outputs, name)
