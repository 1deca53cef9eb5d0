"""The application: its guard, its errors, and the views that belong to no one page."""

import os
import sys
from functools import cache
from pathlib import Path
from typing import Any, NoReturn
from urllib.parse import urlsplit, urlunsplit

from flask import Blueprint, Flask, Response, abort, g, jsonify, redirect, request, url_for
from werkzeug.exceptions import HTTPException
from werkzeug.wrappers import Response as AnyResponse

from mulu.errors import MuluError
from mulu.messages import LANGUAGES, Phrase, say
from mulu.reports.pages import environment
from mulu.workbench import programs, reference
from mulu.workbench.bench import Bench
from mulu.workbench.guards import HEADERS, LONGEST_FORM, MOST_BYTES, Guard, too_large
from mulu.workbench.preparing import access, answering, codes, columns, files, handover, questions, results, saving
from mulu.workbench.receiving import arrivals, reports
from mulu.workbench.tasks import DeletedError
from mulu.workbench.views import PAGES, bench, go, listener, page
from mulu.workbench.wording import explained
from mulu.workbench.work import Work

common = Blueprint("common", __name__)
job = Blueprint("job", __name__, url_prefix="/job/<work>")
for step in (answering, files, saving, columns, codes, questions, access, results, handover):
    job.register_blueprint(step.views)


@cache
def _style() -> str:
    """It includes the published site's."""
    return environment(Path(__file__).parents[1], "en").get_template("workbench/pages/workbench.css").render()


@common.get("/workbench.css")
def style() -> Response:
    return Response(_style(), mimetype="text/css")


@common.get("/bar.css")
def bar_style() -> Response:
    return Response((PAGES / "bar.css").read_bytes(), mimetype="text/css")


@common.get("/workbench.js")
def script() -> Response:
    return Response((PAGES / "workbench.js").read_bytes(), mimetype="text/javascript")


@common.get("/favicon.ico")
def icon() -> Response:
    return Response(status=204)


@common.get("/tasks/<owner>/<name>")
def progress(owner: str, name: str) -> Response:
    task = next((each.tasks.running(name) for each in bench().latest(Work) if each.id == owner), None)
    done, file = task.desk.reached() if task else (None, "")
    return jsonify(running=bool(task), done=done, file=file)


@common.post("/tasks/<owner>/cancel")
def cancel(owner: str) -> AnyResponse:
    work = bench().work(Work, owner)
    work.tasks.cancel()
    work.tell("note", say("bench-cancelled"))
    return redirect(_own_page(request.form.get("back")), 303)


@common.post("/delete/<owner>")
def delete(owner: str) -> AnyResponse:
    bench().delete(bench().work(Work, owner))
    return redirect(_own_page(request.form.get("back")), 303)


@common.post("/clear")
def clear() -> NoReturn:
    bench().clear()
    bench().tell("good", say("bench-cleared"))
    go("start.show")


def _own_page(address: str | None) -> str:
    """The path and query of an address, so that no redirect leads to another site."""
    parts = urlsplit(address or "")
    return urlunsplit(("", "", "/" + parts.path.lstrip("/\\"), parts.query, ""))


def _plain_refusal(status: int, reason: Phrase, code: str = "") -> Response:
    """For a program, or for someone who may see nothing of the workbench."""
    if request.path.startswith("/api/"):
        response = jsonify(error=reason.render(programs.language()), code=code or reason.key)
    else:
        response = Response("\n\n".join(map(reason.render, LANGUAGES)) + "\n", mimetype="text/plain")
    response.status_code = status
    if status == 401:
        response.headers["WWW-Authenticate"] = "Bearer"
    return response


def _failure(error: Exception) -> AnyResponse:
    """The work stays as it was, and the page says what went wrong."""
    if isinstance(error, DeletedError):
        bench().tell("note", say("bench-deleted"))
        return redirect(url_for("start.show"), 303)
    if isinstance(error, HTTPException):
        status = error.code or 500
        reason = too_large().reason if status == 413 else say("bench-no-page" if status == 404 else "bench-bad-request")
    elif isinstance(error, MuluError):
        status, reason = 400, explained(error)
    elif os.environ.get("MULU_DEBUG"):
        raise error
    else:
        # Its text may quote a catalogue, so it goes to the page and never to the log.
        print(f"mulu: {type(error).__name__}", file=sys.stderr)
        cause = error.strerror if isinstance(error, OSError) else f"{type(error).__name__}: {error}"
        status, reason = 500, say("system" if isinstance(error, OSError) else "internal", cause=cause)
    if request.path.startswith("/api/"):
        return _plain_refusal(status, reason, error.reason.key if isinstance(error, MuluError) else "")
    if request.method == "POST" and (status == 413 or not isinstance(error, HTTPException)):
        listener().tell("error", reason)
        return redirect(_own_page(request.referrer or (g.get("work") and g.work.address)), 303)
    return page("trouble.html", status, reason=reason)


def create_app(held: Bench, guard: Guard) -> Flask:
    app = Flask(__name__, static_folder=None)
    app.config.update(MAX_CONTENT_LENGTH=MOST_BYTES, MAX_FORM_MEMORY_SIZE=LONGEST_FORM)
    app.extensions["bench"] = held
    for views in (common, job, files.start, arrivals.views, reports.views, reference.views, programs.views):
        app.register_blueprint(views)
    app.register_error_handler(Exception, _failure)

    @app.before_request
    def admit() -> None:
        headers = {name.lower(): value for name, value in request.headers.items()}
        if refused := guard.refusal(request.method, request.path, request.query_string.decode("latin-1"), headers):
            abort(_plain_refusal(*refused))
        if request.blueprint != programs.views.name:
            held.lang = next((each for each in LANGUAGES if each == request.args.get("lang")), held.lang)
        if identifier := (request.view_args or {}).pop("work", None):
            work = held.work(Work, identifier)
            if not request.path.startswith(work.address):
                abort(404)
            work.lock.acquire()
            g.work = g.locked = work

    @app.url_defaults
    def within_the_work(endpoint: str, values: dict[str, Any]) -> None:
        if "work" in g and "work" not in values and app.url_map.is_endpoint_expecting(endpoint, "work"):
            values["work"] = g.work.id

    @app.teardown_request
    def release(_: BaseException | None) -> None:
        if work := g.pop("locked", None):
            work.lock.release()

    @app.after_request
    def protect(response: Response) -> Response:
        # The script's uploads would follow a redirect unseen, and use up that page's notices.
        if response.status_code == 303 and request.headers.get("Accept") == "application/json":
            response = jsonify(next=response.location)
        for name, value in HEADERS.items():
            if name != "Content-Security-Policy" or name not in response.headers:
                response.headers[name] = value
        if response.status_code < 400 and guard.in_query(request.query_string.decode("latin-1")):
            response.set_cookie(guard.cookie, guard.session, httponly=True, samesite="Strict")
        return response

    return app
