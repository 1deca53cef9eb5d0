"""Words what speaks against a record, as a finding or as the reason for a verdict."""

from mulu import hints
from mulu.findings import Remark, found
from mulu.intake.batch import Caution
from mulu.messages import Phrase, say

_WHAT = {
    "field": "caution-in-cell",
    "column": "caution-in-cell",
    "margin": "caution-in-margin",
    "item": "caution-in-item",
    "loose-item": "caution-in-loose-item",
    "file": "caution-in-file",
}


def about_caution(rule: str, caution: Caution, record: int | None = None, target: str = "") -> Remark:
    """A finding under `rule` that quotes the caution and says where it stands."""
    named = "" if caution.place in ("item", "loose-item") else caution.name
    unread = not caution.value and caution.place != "file"
    what = say("caution-unread" if unread else _WHAT[caution.place], name=caution.name)
    finding = found(rule, record=record, field=named or None, value=caution.value or None, what=what, target=target)
    if caution.place == "column" and rule == "access.caution":
        finding.reason = say("caution-way-out", reason=finding.reason, flag=hints.column_flag(caution.name, ""))
    return finding


def reason_of(caution: Caution, header: str) -> Phrase:
    """For a verdict. `header` is what the user calls the caution's column."""
    if not caution.value:
        return say("reason-unread", header=header)
    return say("reason-in-column" if header else "reason-in-margin", header=header, value=caution.value)
