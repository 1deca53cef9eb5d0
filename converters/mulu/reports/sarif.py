"""The report as SARIF 2.1.0."""

import os
import re
from pathlib import Path
from typing import Any
from urllib.parse import quote

from mulu import __version__
from mulu.findings import OWN_RULE, FileReport, Finding, Report
from mulu.messages import Language, Phrase, Text, say
from mulu.reports.groups import Group, groups
from mulu.reports.json_report import as_json
from mulu.reports.wording import has_lines, located

_MOST_CLAUSES = 12


def _location(file: FileReport) -> dict[str, Any]:
    path = Path(file.path)
    return {"uri": path.as_uri() if path.is_absolute() else quote(os.fsencode(path.as_posix()))}


def _plain(text: str) -> str:
    """In SARIF, {0} is a placeholder and [text](target) a link."""
    text = text.replace("{", "{{").replace("}", "}}")
    return re.sub(r"[\\\[\]]", r"\\\g<0>", text) if "](" in text else text


def _rule(group: Group, lang: Language) -> dict[str, Any]:
    """With all the texts that GitHub's code scanning requires."""
    clauses = sorted({finding.clause for finding in group.listed} - {OWN_RULE})
    basis = say("rule-of-standard", clauses=clauses[:_MOST_CLAUSES]) if clauses else say("rule-of-mulu")
    texts: dict[str, Text | Phrase] = {
        "shortDescription": group.title,
        "fullDescription": say("rule-description", title=group.title, basis=basis),
        "help": say("rule-help", title=group.title, basis=basis, rule=group.rule),
    }
    described = {key: {"text": _plain(text.render(lang))} for key, text in texts.items()}
    return {"id": group.rule, **described, "defaultConfiguration": {"level": group.severity}}


def _result(file: FileReport, finding: Finding, rules: list[str], lang: Language) -> dict[str, Any]:
    text = located(file, finding, lang, name=file.sheet or "")
    # Code scanning wants a line for every result, so a file without lines gets its first.
    region = {"startLine": finding.row if finding.row and has_lines(file) else 1}
    return {
        "ruleId": finding.rule,
        "ruleIndex": rules.index(finding.rule),
        "level": finding.severity,
        "message": {"text": _plain(text)},
        "locations": [{"physicalLocation": {"artifactLocation": _location(file), "region": region}}],
        "properties": {key: getattr(finding, key) for key in ("record", "row", "field", "value", "clause", "fix")},
    }


def render(report: Report) -> str:
    gravest = {group.rule: group for group in reversed(groups(*report.files))}
    rules = sorted(gravest)
    described = [_rule(gravest[rule], report.lang) for rule in rules]
    files = {file.path: file for file in report.files}.values()
    run = {
        "tool": {"driver": {"name": "mulu", "version": __version__, "rules": described}},
        "invocations": [{"executionSuccessful": report.exit_status != 2}],
        "artifacts": [
            {"location": _location(file), **({"hashes": {"sha-256": file.sha256}} if file.sha256 else {})}
            for file in files
        ],
        "results": [_result(file, finding, rules, report.lang) for file in report.files for finding in file.findings],
    }
    schema = "https://docs.oasis-open.org/sarif/sarif/v2.1.0/errata01/os/schemas/sarif-schema-2.1.0.json"
    return as_json({"$schema": schema, "version": "2.1.0", "runs": [run]})
