"""A report under its own address. The page is the report itself, with a bar above it that is not printed."""

import re
from html import escape, unescape
from io import BytesIO
from pathlib import Path
from typing import NoReturn

from flask import Blueprint, Response, abort, g, send_file, url_for

from mulu.errors import MuluError
from mulu.messages import Language
from mulu.reports.text import totals
from mulu.workbench.guards import document_policy
from mulu.workbench.preparing.files import begin_with
from mulu.workbench.receiving.arrivals import copy_delivery, new_errand
from mulu.workbench.receiving.errand import TOOLS, Errand
from mulu.workbench.views import awaited, bench, download, go, html, listener, rendered
from mulu.workbench.wording import without_flags

views = Blueprint("report", __name__, url_prefix="/report/<work>")
_OWN_POLICY = re.compile('<meta http-equiv="Content-Security-Policy"[^>]*>', re.IGNORECASE)
_COMMAND = re.compile("(`mulu [^`]+`)")
_TEXT_WITH_DASHES = re.compile("(?<=>)(?=[^<]*--)[^<]+")


def _errand() -> Errand:
    errand: Errand = g.work
    return errand


def _outputs() -> Path:
    """Files that are nothing to report on are told so where they were given, and not kept."""
    errand = _errand()
    task = errand.running(bench().lang)
    try:
        errand.keep(awaited(task, back=url_for("receiving.show")), task.desk.outputs)
    except MuluError as error:
        bench().delete(errand)
        bench().tell("error", error)
        go("receiving.show") if errand.delivery else go("receiving.tool", tool=errand.tool)
    return task.desk.outputs


def as_a_page_says_it(document: str, lang: Language) -> str:
    """An HTML report, with controls named in place of flags. A whole command stays as it is to be typed."""

    def reworded(text: re.Match[str]) -> str:
        pieces = _COMMAND.split(unescape(text[0]))
        pieces[::2] = [without_flags(each, lang) for each in pieces[::2]]
        return escape("".join(pieces), quote=False)

    head, end, body = document.partition("</head>")
    return head + end + _TEXT_WITH_DASHES.sub(reworded, body)


def _document(name: str) -> str:
    pages = {each.name: each for each in _outputs().glob("*.html")}
    if name not in pages:
        abort(404)
    text = pages[name].read_text("utf-8")
    return text if _errand().tool == "print" else as_a_page_says_it(text, bench().lang)


@views.get("/")
@views.get("/<name>")
def show(name: str = "") -> Response:
    """Where a folder held several hand-overs, the first page is an overview and each has a page of its own name."""
    errand = _errand()
    own = errand.page_name(bench().lang)
    text, report = _document(name or own), errand.report
    assert report is not None
    bar = rendered(
        "bar.html",
        notices=listener().take(),
        tool=TOOLS[errand.tool],
        tools=TOOLS,
        report=report,
        totals=totals(*report.files),
        name=name or own,
        whole=name in ("", own),
        parts=sorted(each.name for each in _outputs().glob("*.html") if each.name != own),
        files=[] if errand.delivery else [each.name for each in _outputs().iterdir() if each.suffix != ".html"],
        convertible=any("handover.container" in each.counts for each in report.files),
    )
    head, _, top = bar.partition("</head>")
    shown = _OWN_POLICY.sub("", text, 1).replace("</head>", f"{head}</head>", 1)
    response = html(re.sub("<body[^>]*>", lambda body: body[0] + top, shown, count=1))
    response.headers["Content-Security-Policy"] = document_policy(text.encode())
    return response


@views.get("/files/<name>")
def save(name: str) -> Response:
    if name.endswith(".html"):
        return send_file(BytesIO(_document(name).encode()), "application/octet-stream", True, name)
    return download(_outputs(), name)


@views.post("/scans")
def switch_scans() -> NoReturn:
    origin = _errand()
    with new_errand() as errand:
        copy_delivery(origin, errand)
        errand.scanned = not origin.scanned
    go("report.show", work=errand.id)


@views.post("/prepare")
def prepare() -> NoReturn:
    """For tables that are sound, but in a format that the standard does not take."""
    _outputs()
    errand = _errand()
    tables = [bench().tables.get(each.table or "") for each in errand.report.files] if errand.report else []
    begin_with(errand.tables, next((table.profile.name for table in tables if table), None))
