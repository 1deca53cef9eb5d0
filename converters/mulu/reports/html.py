"""The report as one HTML file that needs nothing else."""

from pathlib import Path

from mulu.findings import SEVERITIES, Report, fails
from mulu.reports.groups import groups
from mulu.reports.pages import environment
from mulu.reports.text import verdict
from mulu.reports.wording import file_name


def render(report: Report) -> str:
    if report.acceptance:
        return report.acceptance.html(report)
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
