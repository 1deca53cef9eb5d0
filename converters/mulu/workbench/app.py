"""The application: its guard, its errors, and the views that belong to no one page."""

import os
import sys
from functools import cache
from pathlib import Path
from typing import NoReturn

from flask import Blueprint, Flask, Response, abort, g, jsonify, redirect, request, url_for
from werkzeug.exceptions import HTTPException
from werkzeug.wrappers import Response as AnyResponse

from mulu.errors import MuluError
from mulu.messages import LANGUAGES, Phrase, say
from mulu.reports.pages import environment
from mulu.workbench import choosing, files, programs, receiving, reference, results, supplying
from mulu.workbench.bench import Bench
from mulu.workbench.guards import HEADERS, MOST_BYTES, MOST_FILES, Guard, too_large
from mulu.workbench.views import PAGES, bench, go, page
from mulu.workbench.wording import explained

common = Blueprint("common", __name__)
_WITH_WORK = (files.views, choosing.views, supplying.views, results.views, receiving.views)
_WAYS_BACK = (
    "choosing.columns",
    "choosing.reading",
    "supplying.show",
    "results.show",
    "results.handover",
    "receiving.show",
)
_LONGEST_FORM = 2**22


@cache
def _style() -> str:
    """It includes the published site's."""
    return environment(Path(__file__).parents[1], "en").get_template("workbench/pages/workbench.css").render()


@common.get("/workbench.css")
def style() -> Response:
    return Response(_style(), mimetype="text/css")


@common.get("/workbench.js")
def script() -> Response:
    return Response((PAGES / "workbench.js").read_bytes(), mimetype="text/javascript")


@common.get("/favicon.ico")
def icon() -> Response:
    return Response(status=204)


@common.get("/jobs/<any(preparing, receiving, publishing):lane>")
def progress(lane: str) -> Response:
    job = bench().lanes[lane].running
    done, name = job.desk.reached() if job else (None, "")
    return jsonify(running=bool(job), done=done, file=name)


@common.post("/jobs/<any(preparing, receiving, publishing):lane>/cancel")
def cancel(lane: str) -> NoReturn:
    bench().lanes[lane].cancel()
    bench().tell("note", say("bench-cancelled"))
    go(_page_named(request.form.get("back")))


@common.post("/clear")
def clear() -> NoReturn:
    bench().clear()
    bench().tell("good", say("bench-cleared"))
    go("files.show")


def _page_named(endpoint: str | None) -> str:
    return endpoint if endpoint and endpoint in _WAYS_BACK else "files.show"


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
    bench().tell("error", reason)
    if request.method == "POST" and (status == 413 or not isinstance(error, HTTPException)):
        return redirect(url_for(_page_named(request.args.get("back"))), 303)
    return page("trouble.html", status)


def create_app(held: Bench, guard: Guard) -> Flask:
    app = Flask(__name__, static_folder=None)
    app.config.update(MAX_CONTENT_LENGTH=MOST_BYTES, MAX_FORM_PARTS=MOST_FILES + 1, MAX_FORM_MEMORY_SIZE=_LONGEST_FORM)
    app.extensions["bench"] = held
    for views in (common, *_WITH_WORK, reference.views, programs.views):
        app.register_blueprint(views)
    app.register_error_handler(Exception, _failure)

    @app.before_request
    def admit() -> None:
        headers = {name.lower(): value for name, value in request.headers.items()}
        if refused := guard.refusal(request.method, request.path, request.query_string.decode("latin-1"), headers):
            abort(_plain_refusal(*refused))
        if request.blueprint != programs.views.name:
            held.lang = next((each for each in LANGUAGES if each == request.args.get("lang")), held.lang)
        if request.blueprint in [views.name for views in _WITH_WORK]:
            g.holds_lock = held.lock.acquire()

    @app.teardown_request
    def release(_: BaseException | None) -> None:
        if g.pop("holds_lock", False):
            held.lock.release()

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
