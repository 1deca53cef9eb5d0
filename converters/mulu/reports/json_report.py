"""The report as JSON. report.schema.json describes it."""

import json

from mulu.findings import Report


def as_json(document: object) -> str:
    return json.dumps(document, ensure_ascii=False, indent=1) + "\n"


def render(report: Report) -> str:
    return as_json(report.to_dict())
