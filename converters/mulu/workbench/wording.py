"""Errors and findings as a page says them. Where the command's message names a flag, the page's names its control."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from mulu.errors import MuluError
from mulu.findings import FileReport, Finding
from mulu.messages import Language, Phrase, Text, say
from mulu.reports.groups import Group
from mulu.reports.wording import shortened
from mulu.settings import OPTIONS


class Control(NamedTuple):
    """`name` is a message. `view` and `anchor` say where in a job's pages it is, if it is in them."""

    name: str
    view: str | None = None
    anchor: str | None = None


_SHEETS = Control("bench-control-sheets", "job.files.show")
_TABLE = Control("bench-target", "job.columns.show")
_ASIDE = Control("bench-control-aside", "job.results.show", "aside")
CONTROLS = {
    "sheet": _SHEETS,
    "skip": Control("bench-skipped"),
    "label": Control("bench-label"),
    "all-sheets": _SHEETS,
    "with": Control("bench-your-catalogues", "job.files.show"),
    "encoding": Control("bench-encoding", "job.files.show"),
    "as": _TABLE,
    "to": _TABLE,
    "column": Control("bench-step-columns", "job.columns.show"),
    "fill-down": Control("bench-control-fill-down", "job.codes.show", "fill-down"),
    "date-form": Control("bench-control-date-form", "job.questions.show"),
    "code-pattern": Control("bench-step-codes", "job.codes.show"),
    "separator": Control("bench-control-separator", "job.codes.show", "separator"),
    "derive": Control("bench-add-template", "job.codes.show", "derive"),
    "set": Control("bench-add-value", "job.questions.show", "set"),
    "map": Control("bench-add-recoding", "job.questions.show", "map"),
    "fill": Control("bench-fill-heading", "job.questions.show", "fill"),
    "overflow": Control("bench-overflow-heading", "job.questions.show", "overflow"),
    "clear": Control("bench-doubts", "job.access.show", "doubts"),
    "rejects": _ASIDE,
    "force": _ASIDE,
    "ledger": Control("bench-get-ledger", "job.results.show"),
    "files": Control("bench-control-scans"),
    "holdings": Control("bench-tool-holdings"),
    "update": Control("bench-tool-update"),
    "review": Control("bench-tool-review"),
    "only": Control("bench-tool-publish"),
}
_ELSEWHERE = Control("bench-control-elsewhere")
_FLAGS = {flag.removeprefix("--") for each in OPTIONS.values() for flag in each.flags[:1]} | {"format", "port"}
_ARGUMENT = (
    r"""(?:"[^"]*"|'[^']*'|[^\s=，。；、]*=[^\s,，。；、）]*(?<!\.)|…|[A-Z]{3,}\b|cut\b|widen\b|open\b|1\b|\w+/\w+)"""
)
_FLAG = re.compile(rf"(?<![A-Za-z0-9-])--({'|'.join(sorted(_FLAGS, key=len)[::-1])})(?![a-z-])(?: {_ARGUMENT})?")
_SPACE_BY_NAME = re.compile(" ?(“[^“”]*”) ?")
_REWORDED = {
    "no-concepts": "bench-no-concepts",
    "unrecognised": "bench-no-standards-table",
    "not-a-standards-table": "bench-no-standards-table",
    "tie": "bench-no-standards-table",
    "own-needs-target": "bench-no-standards-table",
    "worker-died": "bench-worker-died",
    "plan-skipped": "bench-skipped",
    "plan-unreadable": "bench-unreadable",
    "plan-separator-doubtful": "bench-separator-doubtful",
    "ask-year": "bench-ask-year",
    "ask-pattern": "bench-ask-pattern",
    "ask-fill": "bench-ask-fill",
    "ask-fill-volumes": "bench-ask-fill-volumes",
}
"""Messages whose advice is all about commands or the job's file. The page's take the same arguments."""
_EXAMPLES = 3
_MOST_FIELDS = 8


def control_name(key: str) -> Phrase:
    """Of the control for a key of the settings."""
    return say(CONTROLS.get(key, _ELSEWHERE).name)


def without_flags(text: str, lang: Language) -> str:
    """'say which with --column A=B' gives 'say which with “Columns”'."""
    named, count = _FLAG.subn(lambda flag: f"“{control_name(flag[1]).render(lang)}”", text)
    if not count:
        return text
    named = re.sub(r"(“[^“”]*”)(?:(?:,|、| or|或)? ?\1)+", r"\1", named)
    return _SPACE_BY_NAME.sub(r"\1", named) if lang == "zh" else named


def reworded(text: Phrase | Text) -> Phrase | Text:
    if isinstance(text, Text):
        return text
    args = {name: reworded(each) if isinstance(each, Phrase) else each for name, each in text.args.items()}
    return Phrase(_REWORDED.get(text.key, text.key), args)


def explained(error: MuluError) -> Phrase:
    """With the file's name, and nothing of where it is kept."""
    reason = say(_REWORDED[error.reason.key]) if error.reason.key in _REWORDED else error.reason
    return say("bench-about", name=error.path.name, reason=reason) if error.path and error.path.name else reason


def message_of(finding: Finding, lang: Language) -> str:
    """Without its hint, which the page makes a link. The value that it quotes stays as it is."""
    advice = say("use-flag", flag="--").render(lang).partition("--")[0] + "--"
    text = (finding.hint and finding.message.rpartition(advice)[0].rstrip()) or finding.message
    quoted = shortened(finding.value or "")
    before, value, after = text.partition(quoted) if "--" in quoted else ("", "", text)
    return without_flags(before, lang) + value + without_flags(after, lang)


def control_of(finding: Finding) -> Control | None:
    """The control of a job's pages that does what the finding's hint, or else its message, advises."""
    advice = finding.hint or finding.message.replace(shortened(finding.value or "\0"), "")
    flag = _FLAG.search(advice)
    if flag and finding.hint and finding.severity == "error" and flag[1] in ("set", "map"):
        return Control("bench-step-missing", "job.questions.show")  # the plan has made a question of it
    control = CONTROLS.get(flag[1]) if flag else None
    return control if control and control.view else None


def examples(group: Group, files: Sequence[FileReport]) -> list[tuple[FileReport, Finding]]:
    """One of each field says more than several of one."""
    own = [(file, each) for file in files for each in file.findings if each.rule == group.rule]
    own = [(file, each) for file, each in own if each.severity == group.severity]
    firsts = sorted({each.field: at for at, (_, each) in reversed(list(enumerate(own)))}.values())
    chosen = firsts[:_MOST_FIELDS] if len(firsts) > 1 else range(min(_EXAMPLES, len(own)))
    return [own[at] for at in chosen]
