"""The report as GitHub Actions annotations."""

from collections import Counter
from pathlib import PurePath

from mulu.findings import SEVERITIES, FileReport, Finding, Report
from mulu.messages import Language
from mulu.reports.text import baseline_lines, plain, verdict
from mulu.reports.wording import has_lines, located

_COMMANDS = {"error": "error", "warning": "warning", "note": "notice"}
_DATA = str.maketrans({"%": "%25", "\r": "%0D", "\n": "%0A"})
_PROPERTY = _DATA | str.maketrans({":": "%3A", ",": "%2C"})


def _annotation(file: FileReport, finding: Finding, lang: Language) -> str:
    """The log shows the message alone, so that names the file and row too."""
    line = str(finding.row) if finding.row and has_lines(file) else ""
    properties = {"file": PurePath(file.path).as_posix(), "line": line, "title": finding.rule}
    stated = ",".join(f"{name}={value.translate(_PROPERTY)}" for name, value in properties.items() if value)
    return f"::{_COMMANDS[finding.severity]} {stated}::{located(file, finding, lang).translate(_DATA)}\n"


def render(report: Report) -> str:
    """GitHub keeps ten annotations of a severity, so each rule in each file has a turn before any has a second."""
    turns: Counter[tuple[str, str]] = Counter()
    ranked = []
    for file in report.files:
        for finding in file.findings:
            turns[file.path, finding.rule] += 1
            rank = SEVERITIES.index(finding.severity), turns[file.path, finding.rule]
            ranked.append((rank, _annotation(file, finding, report.lang)))
    annotations = "".join(text for _, text in sorted(ranked, key=lambda each: each[0]))
    return f"{annotations}{plain(baseline_lines(report))}{verdict(report).render(report.lang)}\n"
