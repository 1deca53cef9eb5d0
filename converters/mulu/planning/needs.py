"""From the refusals of a trial conversion to what a person must supply."""

from collections import Counter
from collections.abc import Iterator, Sequence

from mulu.findings import FileReport
from mulu.hints import Hint
from mulu.intake.source import Source
from mulu.messages import Text
from mulu.planning.proposals import Need
from mulu.schema.core import Concept, vocabulary
from mulu.schema.model import Table


def hints_of(files: Sequence[FileReport]) -> dict[Hint, int]:
    counts = sum((Counter(file.needs) for file in files), Counter[str]())
    return {hint: count for hint, count in counts.items() if isinstance(hint, Hint)}


def _concept(target: Table, code: str) -> Concept | None:
    name = target.by_code[code].concept if code in target.by_code else vocabulary().parts.get(code)
    return vocabulary().concepts.get(name or "")


def _label(target: Table, code: str) -> Text | None:
    concept = _concept(target, code)
    return target.by_code[code].label if code in target.by_code else concept.label if concept else None


def _clue(concept: Concept | None, sources: Sequence[Source]) -> str:
    """A printed form often says 全宗号：J017 above its header."""
    said = (source.said_above.get(concept.name) for source in sources if concept)
    return next(("：".join(each) for each in said if each), "")


def needs_of(files: Sequence[FileReport], target: Table, sources: Sequence[Source]) -> Iterator[Need]:
    for hint, count in hints_of(files).items():
        if hint.option in ("set", "map"):
            words = target.by_code[hint.name].type.words if hint.name in target.by_code else ()
            clue = _clue(_concept(target, hint.name), sources) if hint.option == "set" else ""
            yield Need(hint.option, hint.name, _label(target, hint.name), hint.value, count, words, clue)
        elif hint.option == "overflow":
            yield Need(hint.option, records=count, choices=("cut", "widen"))
        elif hint.option in ("fill", "with", "code-pattern"):
            lifted = (each.field for file in files for each in file.findings if each.hint == hint and each.field)
            for code in dict.fromkeys(lifted):
                yield Need(hint.option, code, _label(target, code))
