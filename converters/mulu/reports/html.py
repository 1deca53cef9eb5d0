"""The report as one HTML file that needs nothing else."""

from itertools import takewhile
from pathlib import Path

from mulu.findings import DIFFERENCES, SEVERITIES, Report, fails
from mulu.reports.groups import groups
from mulu.reports.pages import environment
from mulu.reports.text import verdict
from mulu.reports.wording import file_name, located


def render(report: Report) -> str:
    if report.acceptance:
        return report.acceptance.html(report)
    if report.changes:
        return _old_beside_new(report)
    by_rule = groups(*report.files)
    findings = [(file, finding) for file in report.files for finding in file.findings]
    return (
        environment(Path(__file__).parent, report.lang)
        .get_template("report.html")
        .render(
            report=report,
            verdict=verdict(report),
            groups=by_rule,
            titles={group.rule: group.title for group in by_rule},
            largest=max((group.count for group in by_rule), default=1),
            findings=sorted(findings, key=lambda pair: SEVERITIES.index(pair[1].severity)),
            total=sum(group.count for group in by_rule),
            severities=SEVERITIES,
            fields=sorted({finding.field for _, finding in findings if finding.field}),
            file_name=file_name,
            fails=fails,
        )
    )


def _old_beside_new(report: Report) -> str:
    others = [(file, each) for file in report.files for each in file.findings if each.rule not in DIFFERENCES]
    page = environment(Path(__file__).parent, report.lang).get_template("changes.html")
    return page.render(
        report=report, verdict=verdict(report), others=others, parted=_parted, file_name=file_name, located=located
    )


def _common_start(one: str, other: str) -> str:
    return "".join(pair[0] for pair in takewhile(lambda pair: pair[0] == pair[1], zip(one, other, strict=False)))


def _parted(old: str, new: str) -> tuple[str, str, str, str]:
    """What both texts start with, the middle of each, and what both end with."""
    start = _common_start(old, new)
    old, new = old.removeprefix(start), new.removeprefix(start)
    end = _common_start(old[::-1], new[::-1])[::-1]
    return start, old.removesuffix(end), new.removesuffix(end), end
