"""Puts into words why a pattern or a separator is proposed."""

from collections.abc import Iterator

from mulu.messages import Phrase, say
from mulu.planning.proposals import Pattern, Separator
from mulu.reports.wording import shortened


def _share(part: float) -> str:
    """Never rounded up to all."""
    return f"{int(100 * part + 1e-9)}%"


def of_pattern(pattern: Pattern) -> Iterator[Phrase]:
    share = _share(pattern.fitting / max(1, pattern.looked_at))
    key = "plan-inferred" if pattern.inferred else "plan-given"
    yield say(key, fitting=pattern.fitting, total=pattern.looked_at, share=share)
    for example in pattern.examples:
        pairs = zip(pattern.parts, example.texts, strict=True)
        yield say(
            "plan-example",
            code=example.code,
            parts=[say("plan-part", label=part.label, text=text) for part, text in pairs],
        )
    for part in pattern.parts:
        if part.witness:
            yield say("plan-agrees", label=part.label, column=part.witness, share=_share(part.agreeing))
    if unproven := [part.label for part in pattern.parts if not part.witness]:
        yield say("plan-by-place", labels=unproven)
    repeats = pattern.fitting - pattern.distinct
    yield say("plan-repeats", count=repeats) if repeats else say("plan-distinct")
    if pattern.misfits:
        yield say("plan-misfits", codes=list(pattern.misfits))


def of_separator(found: Separator) -> Phrase:
    key = "plan-separator" if found.likely else "plan-separator-doubtful"
    return say(
        key, column=found.header, characters=found.characters, count=found.values, example=shortened(found.example)
    )
