"""One use of a receiver's tool: the files that it was given, and the report that it makes of them."""

from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import NamedTuple

from mulu.findings import Report
from mulu.messages import Language, say
from mulu.workbench.calls import tools
from mulu.workbench.calls.deliveries import Delivery
from mulu.workbench.tasks import Pool, Task
from mulu.workbench.work import Setup, Work

_LISTED = 1000
"""Findings of each rule."""


class Input(NamedTuple):
    """`title` is a message."""

    name: str
    title: str
    several: bool = False
    mixed: bool = False
    """Whether tables of several kinds may come together, as volumes and their items."""


class Tool(NamedTuple):
    """`title`, `about`, `good` and `bad` are messages. The last two head a report that is valid, and one that is not.

    A table from an earlier report is offered for the input `follows`.
    """

    title: str
    about: str
    inputs: tuple[Input, ...]
    follows: str
    good: str
    bad: str
    call: Callable[..., Report] | None = None


_HOLDINGS = Input("holdings", "bench-input-holdings", several=True)
VERIFY = "holdings"
"""Its call needs a delivery too. With no holdings, it is what a dropped folder gets."""
TOOLS = {
    VERIFY: Tool(
        "bench-tool-holdings", "bench-about-holdings", (_HOLDINGS,), "", "bench-accepted", "bench-not-accepted"
    ),
    "compare": Tool(
        "bench-tool-compare",
        "bench-about-compare",
        (Input("old", "bench-input-old"), Input("new", "bench-input-new")),
        "new",
        "bench-same",
        "bench-not-same",
        tools.compare,
    ),
    "update": Tool(
        "bench-tool-update",
        "bench-about-update",
        (_HOLDINGS, Input("delivery", "bench-input-delivery", several=True)),
        "delivery",
        "bench-written",
        "bench-not-written",
        tools.update,
    ),
    "review": Tool(
        "bench-tool-review",
        "bench-about-review",
        (_HOLDINGS, Input("decisions", "bench-input-decisions")),
        "holdings",
        "bench-written",
        "bench-not-written",
        tools.review,
    ),
    "publish": Tool(
        "bench-tool-publish",
        "bench-about-publish",
        (_HOLDINGS,),
        "holdings",
        "bench-written",
        "bench-not-written",
        tools.publish,
    ),
    "print": Tool(
        "bench-tool-print",
        "bench-about-print",
        (Input("tables", "bench-input-tables", several=True, mixed=True),),
        "tables",
        "bench-printable",
        "bench-not-printable",
        tools.paper,
    ),
}


class Errand(Work):
    part = "report"

    def __init__(self, folder: Path, pool: Pool, setup: Setup) -> None:
        super().__init__(folder, pool, setup)
        self.tool = VERIFY
        self.files: dict[str, list[str]] = {}
        self.delivery: Delivery | None = None
        self.scanned = False
        """Whether the delivery's scans are checked against its records."""
        self.report: Report | None = None
        """The latest. An errand has none until it has run."""
        self.tables: list[Path] = []
        """Those that it accepted or wrote, for another tool to go on with."""
        self.fonds_names: dict[str, str] = {}
        """By 全宗号, what the labels said of the hand-overs that its tables come from."""

    @property
    def title(self) -> str:
        names = [Path(name).name for each in self.files.values() for name in each]
        return self.delivery.name if self.delivery else " · ".join(names)

    def page_name(self, lang: Language) -> str:
        key = "bench-name-acceptance" if self.delivery else "bench-name-paper" if self.tool == "print" else None
        return f"{say(key or 'bench-name-report').render(lang)}.html"

    def running(self, lang: Language) -> Task[Report]:
        call = partial(tools.verify, self.delivery, self.scanned) if self.delivery else TOOLS[self.tool].call
        assert call is not None
        options: dict[str, object] = {"lang": lang, "profiles": self.setup.profiles, "jobs": 0, "max_findings": _LISTED}
        if self.delivery:
            options["settings"] = self.setup.settings
        elif self.tool == "print":
            options["fonds_names"] = self.fonds_names
        return self.tasks.ensure(
            "verifying" if self.delivery else "working",
            lang,
            lambda desk: partial(
                call, self.files, desk.outputs / self.page_name(lang), progress=desk.progress, **options
            ),
        )

    def keep(self, report: Report, outputs: Path) -> None:
        self.report = report
        if self.delivery:
            self.fonds_names = tools.labelled_fonds(report)
            paths = (self.inputs / each.path for each in report.files if each.table)
        else:
            paths = (
                outputs / each.output for each in report.files if each.output and each.wrote and self.tool != "print"
            )
        self.tables = [path for path in dict.fromkeys(paths) if path.is_file()]
