"""What every view uses: the bench, a rendered page, a file to download, and the page that waits for a job."""

import json
import shutil
import tempfile
from collections.abc import Iterator
from functools import cache
from pathlib import Path
from typing import IO, Any, NoReturn, TypeVar
from urllib.parse import urlencode

import jinja2
from flask import Response, abort, current_app, redirect, request, send_file, url_for

from mulu.messages import Language, say
from mulu.reports.pages import environment
from mulu.reports.wording import printable, shortened
from mulu.workbench.bench import Bench
from mulu.workbench.guards import MOST_BYTES, MOST_FILES, MOST_MEGABYTES, too_large
from mulu.workbench.jobs import Job
from mulu.workbench.wording import examples, explained, without_flag

_T = TypeVar("_T")
PAGES = Path(__file__).parent / "pages"
_PATIENCE = 1.0
"""Seconds before a job gets a page of its own."""
_TITLES = {
    "reading": "bench-job-reading",
    "converting": "bench-job-converting",
    "marking": "bench-job-marking",
    "listing": "bench-job-listing",
    "packing": "bench-job-packing",
    "verifying": "bench-job-verifying",
    "publishing": "bench-job-publishing",
}


def bench() -> Bench:
    held: Bench = current_app.extensions["bench"]
    return held


def field_name(*parts: str | None) -> str:
    """A control's name that says what it is for. JSON keeps a header's line breaks from the browser's tidying."""
    return json.dumps(parts, separators=(",", ":"))


def answers(size: int) -> Iterator[tuple[list[str], str]]:
    """The values of the controls whose names have this many parts."""
    for name, value in request.form.items(multi=True):
        if name.startswith("["):
            try:
                parts = json.loads(name)
            except ValueError:
                abort(400)
            if len(parts) == size:
                yield [str(part or "") for part in parts], value.strip()


@cache
def _templates(lang: Language) -> jinja2.Environment:
    templates = environment(PAGES, lang)
    templates.globals.update(
        url=url_for,
        field_name=field_name,
        explained=explained,
        message=lambda finding: without_flag(finding, lang),
        examples=examples,
        limits=say("bench-limits", size=MOST_MEGABYTES, count=MOST_FILES),
        too_large=too_large().reason,
        most_bytes=MOST_BYTES,
        most_files=MOST_FILES,
    )
    templates.filters.update(brief=lambda text, length=60: printable(shortened(text, length)), count="{:,}".format)
    return templates


def page(template: str, status: int = 200, **values: Any) -> Response:
    held = bench()
    notices, held.notices = held.notices, []
    other = "en" if held.lang == "zh" else "zh"
    query = urlencode({name: value for name, value in request.args.items() if name != "token"} | {"lang": other})
    text = (
        _templates(held.lang)
        .get_template(template)
        .render(values, notices=notices, other=other, switch=f"?{query}", here=request.endpoint or "")
    )
    return Response(text.encode("utf-8", "replace"), status, content_type="text/html; charset=utf-8")


def go(endpoint: str, **arguments: Any) -> NoReturn:
    abort(redirect(url_for(endpoint, **arguments), 303))


def wait_for(job: Job[Any], back: str, download: bool = False) -> None:
    """Unless the job ends soon, the request ends with its progress. Cancelling leads `back`, to that view."""
    if not job.ends_within(_PATIENCE):
        abort(page("waiting.html", lane=job.lane.name, title=say(_TITLES[job.name]), back=back, download=download))


def awaited(job: Job[_T], back: str, download: bool = False) -> _T:
    wait_for(job, back, download)
    return job.result()


def spooled(path: Path) -> IO[bytes]:
    """A copy that is gone once it has been sent, so that the file's folder can be removed before that."""
    copy = tempfile.TemporaryFile()  # noqa: SIM115
    with path.open("rb") as original:
        shutil.copyfileobj(original, copy)
    copy.seek(0)
    return copy


def download(path: Path) -> Response:
    if not path.is_file():
        abort(404)
    return send_file(path, "application/octet-stream", as_attachment=True, conditional=False, etag=False)
