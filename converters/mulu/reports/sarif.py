"""The report as SARIF 2.1.0."""

import os
import re
from importlib.metadata import version
from pathlib import Path
from typing import Any
from urllib.parse import quote

from mulu.findings import FileReport, Finding, Report
from mulu.messages import Language
from mulu.reports.json_report import as_json
from mulu.reports.wording import has_lines, located


def _location(file: FileReport) -> dict[str, Any]:
    path = Path(file.path)
    return {"uri": path.as_uri() if path.is_absolute() else quote(os.fsencode(path.as_posix()))}


def _result(file: FileReport, finding: Finding, rules: list[str], lang: Language) -> dict[str, Any]:
    text = located(file, finding, lang, name=file.sheet or "")
    # Code scanning wants a line for every result, so a file without lines gets its first.
    region = {"startLine": finding.row if finding.row and has_lines(file) else 1}
    return {
        "ruleId": finding.rule,
        "ruleIndex": rules.index(finding.rule),
        "level": finding.severity,
        # In SARIF, [text](target) is a link.
        "message": {"text": re.sub(r"[\\\[\]]", r"\\\g<0>", text) if "](" in text else text},
        "locations": [{"physicalLocation": {"artifactLocation": _location(file), "region": region}}],
        "properties": {key: getattr(finding, key) for key in ("record", "row", "field", "value", "clause", "fix")},
    }


def render(report: Report) -> str:
    rules = sorted({finding.rule for finding in report.findings})
    files = {file.path: file for file in report.files}.values()
    run = {
        "tool": {"driver": {"name": "mulu", "version": version("mulu"), "rules": [{"id": rule} for rule in rules]}},
        "invocations": [{"executionSuccessful": report.exit_status != 2}],
        "artifacts": [
            {"location": _location(file), **({"hashes": {"sha-256": file.sha256}} if file.sha256 else {})}
            for file in files
        ],
        "results": [_result(file, finding, rules, report.lang) for file in report.files for finding in file.findings],
    }
    schema = "https://docs.oasis-open.org/sarif/sarif/v2.1.0/errata01/os/schemas/sarif-schema-2.1.0.json"
    return as_json({"$schema": schema, "version": "2.1.0", "runs": [run]})
