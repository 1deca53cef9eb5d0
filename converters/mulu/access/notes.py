"""Words and weighs what the stylesheets report about levels and marks."""

from dataclasses import replace
from typing import cast

from mulu.access.wording import about_caution
from mulu.findings import Remark
from mulu.intake.batch import Caution, Place
from mulu.messages import say
from mulu.schema import marks

_ABOUT_CAUTIONS = ("access.caution", "access.doubtful", "access.unmarked", "access.uncertain")


def with_access_in_mind(finding: Remark, code: str, detail: str, target: str) -> Remark:
    """`code` and `detail` are those of the stylesheet's note."""
    value = finding.value or ""
    if finding.rule in _ABOUT_CAUTIONS:
        return about_caution(finding.rule, Caution(cast(Place, detail), code, value), target=target)
    if finding.rule in ("access.filled", "access.left-open"):
        return replace(finding, side="target")
    if finding.rule == "loss.dropped" and marks.is_closing(value):
        return replace(finding, severity="warning")
    if finding.rule == "loss.approximated" and detail == "unread-mark":
        return replace(finding, severity="warning", reason=say("mark-unread"))
    return finding
