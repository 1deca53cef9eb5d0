"""Runs the workbench on waitress, on loopback, until it is interrupted."""

import logging
import os
import socket
from collections.abc import Callable
from contextlib import closing, suppress
from typing import Any

from waitress import wasyncore
from waitress.channel import HTTPChannel
from waitress.parser import HTTPRequestParser
from waitress.server import create_server

from mulu import api
from mulu.errors import refusal
from mulu.settings import read_job
from mulu.workbench.app import create_app
from mulu.workbench.bench import Bench
from mulu.workbench.guards import LOOPBACK, MOST_BYTES, Guard
from mulu.workbench.private import private_folder
from mulu.workbench.work import Setup

_THREADS = 8


def _channel_for(guard: Guard) -> type:
    """Waitress stores a whole body before the application sees its headers. These ask the guard first."""

    class Parser(HTTPRequestParser):  # type: ignore[misc]
        refused = False

        def parse_header(self, header_plus: bytes) -> None:
            super().parse_header(header_plus)
            headers = {name.lower().replace("_", "-"): value for name, value in self.headers.items()}
            if guard.refusal(self.command, self.path, self.query, headers):
                # It goes on with no body, and the application words the refusal.
                self.refused = True
                self.body_rcv, self.content_length, self.expect_continue = None, 0, False
                self.headers["CONNECTION"] = "close"

        def received(self, data: bytes) -> int:
            consumed: int = super().received(data)
            return len(data) if self.refused else consumed

    class Channel(HTTPChannel):  # type: ignore[misc]
        latest: Parser | None = None
        draining = False

        def parser_class(self, adjustments: Any) -> Parser:
            self.latest = Parser(adjustments)
            return self.latest

        def received(self, data: bytes) -> bool:
            return not (self.latest and self.latest.refused) and super().received(data)

        def handle_close(self) -> None:
            """Closing on a client that is still sending would lose it the refusal. What it sends is thrown away."""
            if self.latest and self.latest.refused and not self.draining and self.connected:
                self.draining, self.will_close = True, False
                with suppress(OSError):
                    self.socket.shutdown(socket.SHUT_WR)
                    return
            super().handle_close()

    return Channel


def _listener(port: int) -> socket.socket:
    listener = socket.socket()
    # On Windows, SO_REUSEADDR would let another program listen on the same port.
    option = "SO_EXCLUSIVEADDRUSE" if os.name == "nt" else "SO_REUSEADDR"
    listener.setsockopt(socket.SOL_SOCKET, getattr(socket, option), 1)
    try:
        listener.bind((LOOPBACK, port))
    except (OSError, OverflowError) as error:
        listener.close()
        raise refusal("bench-no-port", port=port, cause=getattr(error, "strerror", None) or error) from error
    return listener


def serve(port: int, setup: Setup, announce: Callable[[str], None]) -> None:
    """`announce` is given the address once it answers."""
    api.look_up(None, setup.profiles)  # a fault in either shows now, and not at the first request
    if setup.settings:
        read_job(setup.settings)
    # Its messages quote requests, which hold the token and the names of files.
    logging.getLogger("waitress").setLevel(logging.CRITICAL)
    with _listener(port) as listener, private_folder() as folder, closing(Bench(folder, setup)) as bench:
        guard = Guard(listener.getsockname()[1])
        channels: dict[int, object] = {}
        server = create_server(
            create_app(bench, guard),
            map=channels,
            sockets=[listener],
            threads=_THREADS,
            max_request_body_size=MOST_BYTES + 1,
            recv_bytes=2**18,
            ident="mulu",
        )
        server.channel_class = _channel_for(guard)
        announce(guard.address)
        # Not server.run(), which would wait for the requests that are waiting for a worker.
        with suppress(KeyboardInterrupt):
            wasyncore.loop(timeout=0.5, map=channels)
