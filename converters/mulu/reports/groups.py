"""A file's findings by rule."""

from collections import Counter
from dataclasses import dataclass, field

from mulu.findings import SEVERITIES, FileReport, Finding, Severity
from mulu.messages import Language, Text
from mulu.reports.wording import printable


@dataclass
class Group:
    rule: str
    severity: Severity
    title: Text
    fields: Counter[str | None] = field(default_factory=Counter)
    listed: list[Finding] = field(default_factory=list)

    @property
    def count(self) -> int:
        return self.fields.total()

    def name(self, lang: Language) -> str:
        """The rule's title, with its id second."""
        title = self.title.render(lang)
        return self.rule if title == self.rule else f"{printable(title)}  {self.rule}"


def groups(*files: FileReport) -> list[Group]:
    """The gravest first, with openings before other warnings, and then the most frequent."""
    by_rule: dict[tuple[str, Severity], Group] = {}
    for file in files:
        for (rule, severity, code), count in file.tallies.items():
            by_rule.setdefault((rule, severity), Group(rule, severity, file.titles.get(rule, Text(rule, rule)))).fields[
                code
            ] += count
        for finding in file.findings:
            by_rule[finding.rule, finding.severity].listed.append(finding)
    return sorted(
        by_rule.values(),
        key=lambda group: (SEVERITIES.index(group.severity), group.rule != "change.opened", -group.count, group.rule),
    )
