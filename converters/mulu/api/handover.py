"""The functions of a hand-over."""

from pathlib import Path
from typing import Unpack

from mulu.api import keywords
from mulu.api.keywords import Paths, StrPath, takes
from mulu.api.runs import inputs, running
from mulu.findings import Report
from mulu.running.reporting import ready_for_reports, write_reports


@takes(keywords.Packing)
def pack(paths: Paths, output: StrPath, table: str | None = None, **options: Unpack[keywords.Packing]) -> Report:
    """Fill a new folder with a hand-over: data, label, form and manifest. With errors in the data, none is written."""
    from mulu.handover.pack import pack

    given = inputs(paths)
    with running(keywords.Packing, options, table, given) as run:
        return write_reports(run, pack(ready_for_reports(run), given, Path(output)))


@takes(keywords.Verifying)
def verify(folder: Paths, **options: Unpack[keywords.Verifying]) -> Report:
    """Judge a received folder or zip, with or without a manifest. An HTML report is the acceptance report.

    Of several hand-overs, each gets its own verdict, and for `report="x.html"` its own `x-NAME.html`.
    """
    from mulu.handover.receive import receive

    with running(keywords.Verifying, options, None, ()) as run:
        return receive(run, inputs(folder))
