"""The formats of a report, by name and by extension. Each is imported when it is needed."""

from importlib import import_module
from pathlib import Path

from mulu.errors import MuluError
from mulu.findings import Report
from mulu.messages import say

FORMATS = {
    "text": "text",
    "json": "json_report",
    "junit": "junit",
    "sarif": "sarif",
    "github": "github",
    "html": "html",
}
_BY_SUFFIX = {
    ".txt": "text",
    ".json": "json",
    ".xml": "junit",
    ".sarif": "sarif",
    ".html": "html",
    ".htm": "html",
    ".xlsx": "xlsx",
}


def render(report: Report, kind: str) -> str:
    text: str = import_module(f"mulu.reports.{FORMATS[kind]}").render(report)
    return text


def report_kind(path: Path) -> str:
    kind = "sarif" if path.name.lower().endswith(".sarif.json") else _BY_SUFFIX.get(path.suffix.lower())
    if kind is None:
        raise MuluError(say("unknown-extension", extensions=list(_BY_SUFFIX)), path)
    return kind
