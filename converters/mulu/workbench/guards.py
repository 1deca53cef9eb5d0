"""Who may ask, judged by a request's headers alone, and what a browser may do with the answer."""

import base64
import hashlib
import os
import re
import secrets
from collections.abc import Mapping
from dataclasses import dataclass, field
from http import HTTPStatus
from typing import NamedTuple
from urllib.parse import parse_qs, quote

from werkzeug.http import parse_cookie

from mulu.errors import refusal
from mulu.messages import Phrase, say

LOOPBACK = "127.0.0.1"
MOST_MEGABYTES = 1000
MOST_BYTES = MOST_MEGABYTES * 10**6
MOST_FILES = 5000
"""In one upload. Scans do not count: only their names and sizes are sent."""
LONGEST_FORM = 2**26
"""Bytes of a request that are no file. The names of half a million scans fit."""
TOKEN_VARIABLE = "MULU_TOKEN"

_POLICY = "default-src 'none'; base-uri 'none'; form-action 'self'; img-src 'self'"
HEADERS = {
    "Content-Security-Policy": (
        f"{_POLICY}; script-src 'self'; style-src 'self'; connect-src 'self'; frame-ancestors 'none'"
    ),
    "Cache-Control": "no-store",
    "Cross-Origin-Opener-Policy": "same-origin",
    "Cross-Origin-Resource-Policy": "same-origin",
    # With no-referrer, a browser would not say the origin of the workbench's own forms either.
    "Referrer-Policy": "same-origin",
    "X-Content-Type-Options": "nosniff",
}


def document_policy(page: bytes) -> str:
    """For a report that holds its own style sheet and script. It may run that and the workbench's, and no other."""

    def sources(tag: bytes) -> str:
        own = re.findall(rb"<%s[^>]*>(.*?)</%s>" % (tag, tag), page, re.DOTALL)[:1]
        return "'self'" + "".join(f" 'sha256-{base64.b64encode(hashlib.sha256(x).digest()).decode()}'" for x in own)

    # The paper catalogue has its columns' widths in attributes.
    styles = f"style-src {sources(b'style')}; style-src-attr 'unsafe-inline'"
    return f"{_POLICY}; script-src {sources(b'script')}; {styles}; frame-ancestors 'none'"


class Refusal(NamedTuple):
    status: HTTPStatus
    reason: Phrase


def too_large() -> Refusal:
    return Refusal(HTTPStatus.REQUEST_ENTITY_TOO_LARGE, say("bench-too-large", size=MOST_MEGABYTES, count=MOST_FILES))


def _token() -> str:
    """That of the environment, so that a service keeps it over a restart, or else a new one."""
    given = os.environ.get(TOKEN_VARIABLE, "").strip()
    if not re.fullmatch("[!-~]*", given):
        raise refusal("bench-bad-token", name=TOKEN_VARIABLE)
    return given or secrets.token_urlsafe()


def _same(given: str | None, secret: str) -> bool:
    return secrets.compare_digest((given or "").encode("utf-8", "replace"), secret.encode())


@dataclass(frozen=True)
class Guard:
    """The address has the token. A browser trades it for a cookie, which opens the pages and not the API."""

    port: int
    token: str = field(default_factory=_token, repr=False)
    session: str = field(default_factory=secrets.token_urlsafe, repr=False)

    @property
    def address(self) -> str:
        return f"http://{LOOPBACK}:{self.port}/?token={quote(self.token, safe='')}"

    @property
    def cookie(self) -> str:
        """Cookies do not keep to a port, so two workbenches need two names."""
        return f"mulu-{self.port}"

    def in_query(self, query: str) -> bool:
        return _same(parse_qs(query).get("token", [""])[0], self.token)

    def refusal(self, method: str, path: str, query: str, headers: Mapping[str, str]) -> Refusal | None:
        """`headers` has its names in lower case."""
        host, origin = headers.get("host", "").lower(), headers.get("origin")
        ports = [f":{self.port}", *([""] if self.port == 80 else [])]
        if host not in [name + port for name in (LOOPBACK, "localhost") for port in ports]:
            return Refusal(HTTPStatus.FORBIDDEN, say("bench-foreign"))
        if origin not in (None, f"http://{host}"):
            return Refusal(HTTPStatus.FORBIDDEN, say("bench-foreign"))
        scheme, _, bearer = headers.get("authorization", "").partition(" ")
        allowed = scheme.lower() == "bearer" and _same(bearer.strip(), self.token)
        if not allowed and not path.startswith("/api/"):
            reads = method in ("GET", "HEAD")
            has_cookie = _same(parse_cookie(headers.get("cookie")).get(self.cookie), self.session)
            allowed = (reads and self.in_query(query)) or has_cookie
            # A browser sends the cookie for a page on any other port of this machine too.
            foreign = headers.get("sec-fetch-site") == "same-site" or not (reads or origin)
            if has_cookie and foreign and not (reads and self.in_query(query)):
                return Refusal(HTTPStatus.FORBIDDEN, say("bench-foreign"))
        if not allowed:
            return Refusal(HTTPStatus.UNAUTHORIZED, say("bench-needs-token"))
        length = headers.get("content-length", "").lstrip("0")
        if length.isdecimal() and (len(length) > 20 or int(length) > MOST_BYTES):
            return too_large()
        return None
