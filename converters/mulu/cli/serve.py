"""The command that opens the workbench."""

import sys
from typing import Annotated, Any

from mulu.cli.commands import command, flag
from mulu.messages import say


@command("lang", "profiles", "settings")
def serve(
    port: Annotated[int, flag("--port", metavar="N", help="help-port")] = 0,
    no_browser: Annotated[bool, flag("--no-browser", help="help-no-browser")] = False,
    **options: Any,
) -> None:
    import threading
    import webbrowser

    from mulu.workbench.server import serve
    from mulu.workbench.work import Setup

    def announce(address: str) -> None:
        print(address, flush=True)
        print(say("bench-serving").render(options["lang"]), file=sys.stderr, flush=True)
        if not no_browser:
            # Some browsers do not return until they are closed.
            threading.Thread(target=webbrowser.open, args=(address,), daemon=True).start()

    # Workers run in the folder of the uploads, where a relative path would mean another file.
    profiles, settings = tuple(each.absolute() for each in options["profiles"] or ()), options["settings"]
    serve(port, Setup(options["lang"], profiles, settings and settings.absolute()), announce)
