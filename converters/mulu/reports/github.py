"""The report as GitHub Actions annotations."""

from pathlib import PurePath

from mulu.findings import Report
from mulu.reports.text import verdict
from mulu.reports.wording import has_lines, located, printable

_COMMANDS = {"error": "error", "warning": "warning", "note": "notice"}
_DATA = str.maketrans({"%": "%25", "\r": "%0D", "\n": "%0A"})
_PROPERTY = _DATA | str.maketrans({":": "%3A", ",": "%2C"})


def render(report: Report) -> str:
    lines = []
    for file in report.files:
        for finding in file.findings:
            line = str(finding.row) if finding.row and has_lines(file) else ""
            properties = {"file": PurePath(file.path).as_posix(), "line": line, "title": finding.rule}
            stated = ",".join(f"{name}={value.translate(_PROPERTY)}" for name, value in properties.items() if value)
            message = located(file, finding, report.lang, name=printable(file.sheet or ""))
            lines.append(f"::{_COMMANDS[finding.severity]} {stated}::{message.translate(_DATA)}\n")
    return "".join(lines) + f"{verdict(report).render(report.lang)}\n"
