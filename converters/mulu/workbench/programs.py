"""What other programs call."""

from functools import partial

from flask import Blueprint, Response, request

from mulu import api
from mulu.errors import refusal
from mulu.messages import LANGUAGES, Language
from mulu.reports.formats import render
from mulu.workbench.uploads import store
from mulu.workbench.views import bench

views = Blueprint("programs", __name__)


def language() -> Language:
    return next((each for each in LANGUAGES if each == request.args.get("lang")), bench().lang)


@views.post("/api/validate")
def validate() -> Response:
    """The first `file` is judged. Any others are its companions, such as a DBF's memo file."""
    if "file" not in request.files:
        raise refusal("bench-needs-file")
    with bench().scratch() as folder:
        name, *_ = store(request.files.getlist("file"), folder)
        report = bench().programs.call(partial(api.validate, name, lang=language(), jobs=0), folder)
    return Response(render(report, "json").encode("utf-8", "backslashreplace"), mimetype="application/json")
