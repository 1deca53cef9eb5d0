"""A level or a mark in a profile's own words is not approximated by another word that is declared to mean the same."""

from mulu.findings import Remark
from mulu.schema.core import MARKS
from mulu.schema.model import Table
from mulu.schema.references import Columns


def without_exact(findings: list[Remark], source: Table, target: Table, written: Columns) -> list[Remark]:
    """The stylesheet that writes a value does not know the source's words, and reports each change of spelling."""
    if source.profile.is_built_in and target.profile.is_built_in:
        return findings
    return [each for each in findings if not _is_exact(each, source, target, written)]


def _is_exact(finding: Remark, source: Table, target: Table, written: Columns) -> bool:
    old = source.by_code.get(finding.field or "")
    if finding.rule != "loss.approximated" or finding.record is None or not old or old.concept not in MARKS:
        return False
    value = finding.value or ""
    concepts = ("security",) if old.concept == "security" else ("access", "review")
    for new in (each for each in target.fields if each.concept in concepts):
        word = written[new.code][finding.record]
        if (value in old.type.means or word in new.type.means) and old.meaning(value) == new.meaning(word):
            return True
    return False
