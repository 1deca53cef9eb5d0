"""Errors and findings as a page says them."""

from collections.abc import Sequence

from mulu.errors import MuluError
from mulu.findings import FileReport, Finding
from mulu.messages import Language, Phrase, say
from mulu.reports.groups import Group

_EXAMPLES = 3
_MOST_FIELDS = 8
_REWORDED = {"no-concepts": "bench-no-concepts", "mixed-targets": "bench-mixed-targets"}
"""Refusals whose way out is a control here, and a flag elsewhere."""


def explained(error: MuluError) -> Phrase:
    """With the file's name, and nothing of where it is kept."""
    reason = say(_REWORDED[error.reason.key]) if error.reason.key in _REWORDED else error.reason
    return say("bench-about", name=error.path.name, reason=reason) if error.path else reason


def without_flag(finding: Finding, lang: Language) -> str:
    """The page has a control where the command has a flag."""
    advice = say("use-flag", flag="--").render(lang).partition("--")[0] + "--"
    return (finding.hint and finding.message.rpartition(advice)[0].rstrip()) or finding.message


def examples(group: Group, files: Sequence[FileReport]) -> list[tuple[FileReport, Finding]]:
    """One of each field says more than several of one."""
    own = [(file, each) for file in files for each in file.findings if each.rule == group.rule]
    own = [(file, each) for file, each in own if each.severity == group.severity]
    firsts = sorted({each.field: at for at, (_, each) in reversed(list(enumerate(own)))}.values())
    chosen = firsts[:_MOST_FIELDS] if len(firsts) > 1 else range(min(_EXAMPLES, len(own)))
    return [own[at] for at in chosen]
