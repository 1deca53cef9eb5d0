"""What every view uses: the bench, a rendered page, a file to download, and the page that waits for a task."""

import shutil
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from pathlib import Path
from typing import IO, Any, NoReturn, TypeVar
from urllib.parse import urlencode

import jinja2
from flask import Response, abort, current_app, g, redirect, request, send_file, url_for

from mulu.messages import Language, Phrase, Text
from mulu.reports.pages import environment
from mulu.reports.wording import printable, shortened
from mulu.workbench.bench import Bench
from mulu.workbench.calls.names import meaning_label
from mulu.workbench.guards import MOST_BYTES, MOST_FILES, too_large
from mulu.workbench.multipart import Form, read_form
from mulu.workbench.private import remove
from mulu.workbench.tasks import Task, new_folder
from mulu.workbench.wording import control_name, control_of, examples, explained, message_of, reworded, without_flags
from mulu.workbench.work import Notices, Work

_T = TypeVar("_T")
PAGES = Path(__file__).parent / "pages"
_PATIENCE, _PATIENCE_IN_PLACE = 2.0, 8.0
"""Seconds before a task gets a page of its own: when a page is opened, and when one is brought up to date."""


def bench() -> Bench:
    held: Bench = current_app.extensions["bench"]
    return held


def listener() -> Notices:
    """Whose next page is to say what happened: that of the job or report in the address, or else any other."""
    notices: Notices = g.get("work") or bench()
    return notices


@cache
def _templates(lang: Language) -> jinja2.Environment:
    def worded(value: object) -> object:
        if isinstance(value, Text | Phrase):
            return without_flags(reworded(value).render(lang), lang)
        return "" if value is None else value

    templates = environment(PAGES, lang)
    templates.finalize = worded
    templates.globals.update(
        url=url_for,
        explained=explained,
        message=lambda finding: message_of(finding, lang),
        control_of=control_of,
        control_name=control_name,
        meaning_label=meaning_label,
        without_flags=without_flags,
        examples=examples,
        too_large=too_large().reason,
        most_bytes=MOST_BYTES,
        most_files=MOST_FILES,
    )
    templates.filters.update(brief=lambda text, length=60: printable(shortened(text, length)), count="{:,}".format)
    return templates


def rendered(template: str, **values: Any) -> str:
    lang = bench().lang
    other = "en" if lang == "zh" else "zh"
    query = urlencode({name: value for name, value in request.args.items() if name != "token"} | {"lang": other})
    frame = {"other": other, "switch": f"?{query}", "here": request.endpoint or "", "work": g.get("work")}
    return _templates(lang).get_template(template).render(frame | values)


def html(text: str, status: int = 200) -> Response:
    return Response(text.encode("utf-8", "replace"), status, content_type="text/html; charset=utf-8")


def page(template: str, status: int = 200, **values: Any) -> Response:
    return html(rendered(template, notices=listener().take(), **values), status)


def go(endpoint: str, **arguments: Any) -> NoReturn:
    abort(redirect(url_for(endpoint, **arguments), 303))


def patience() -> float:
    return _PATIENCE_IN_PLACE if "Mulu-In-Place" in request.headers else _PATIENCE


def awaited(task: Task[_T], back: str, download: str | None = None) -> _T:
    """Its result. Unless that comes soon, the request ends with the task's progress. Cancelling leads to `back`.

    `download` is the view to return to, if the result is a file. An answer that is sent waits as long as it takes.
    """
    if request.method != "POST" and not task.ends_within(patience()):
        abort(html(rendered("waiting.html", notices=[], task=task.name, back=back, download=download)))
    work: Work = g.work
    return work.tasks.result(task)


@contextmanager
def uploaded(work: Work) -> Iterator[Form]:
    """The request's form. The files that nobody has moved elsewhere are removed afterwards."""
    spool = new_folder(work.folder)
    try:
        yield read_form(request, spool)
    finally:
        remove(spool)


def spooled(path: Path) -> IO[bytes]:
    """A copy that is gone once it has been sent, so that the file's folder can be removed before that."""
    copy = tempfile.TemporaryFile()  # noqa: SIM115
    with path.open("rb") as original:
        shutil.copyfileobj(original, copy)
    copy.seek(0)
    return copy


def download(folder: Path, name: str) -> Response:
    """Only a file that lies in the folder itself."""
    path = next((each for each in folder.iterdir() if each.name == name and each.is_file()), None)
    if path is None:
        abort(404)
    return send_file(path, "application/octet-stream", as_attachment=True, conditional=False, etag=False)
