"""From the refusals of a trial to what a person must supply, each thing asked once and in its place in the job."""

from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace

from mulu.access.summary import doubts_in
from mulu.conversion.job_inputs import LABEL_FIELDS
from mulu.findings import FileReport
from mulu.hints import Hint
from mulu.intake.contents import SheetContents
from mulu.links.placing import role_of
from mulu.messages import Phrase, Text, say
from mulu.planning.columns import ask_for_missing
from mulu.planning.draft import Draft
from mulu.planning.placing import is_habit
from mulu.planning.proposals import Question
from mulu.planning.survey import Survey
from mulu.planning.trial import hints_of
from mulu.reports.wording import shortened
from mulu.schema.core import vocabulary
from mulu.schema.model import Table
from mulu.schema.registry import Registry
from mulu.settings import Slot

_NOT_ASKED = ("fonds", "range", "years", "files", "format", "count", "security")
"""The items of a label that the data gives."""
_FROM_VOLUMES = ("retention", "year")
_MOST_DOUBTS = 500


@dataclass(frozen=True)
class Tried:
    """One source, after the trial."""

    at: int
    sheet: SheetContents
    target: Table
    survey: Survey
    report: FileReport

    def concept(self, code: str) -> str | None:
        return self.target.by_code[code].concept if code in self.target.by_code else vocabulary().parts.get(code)

    def label(self, code: str) -> Text:
        if code in self.target.by_code:
            return self.target.by_code[code].label
        concept = self.concept(code)
        return vocabulary().concepts[concept].label if concept else Text(code, code)

    def named(self, code: str) -> Phrase:
        return say("plan-field", label=self.label(code), code=code)

    def words(self, code: str) -> tuple[str, ...]:
        """The values that the target lists for a field, or else the usual words for its concept."""
        listed = self.target.by_code[code].type.words if code in self.target.by_code else ()
        if listed or self.concept(code) not in ("retention", "security"):
            return listed
        meanings = vocabulary().meanings[self.concept(code) or ""]
        return tuple({meaning: word for word, meaning in reversed(meanings.items())}.values())[::-1]

    def lifted_by(self, hint: Hint) -> list[str]:
        return list(dict.fromkeys(each.field for each in self.report.findings if each.hint == hint and each.field))

    @property
    def to_set(self) -> set[str | None]:
        return {self.concept(hint.name) for hint in hints_of(self.report) if hint.option == "set"}


class Asker:
    """Asks the questions of a whole job, since what one source lacks another may give, or lack too."""

    def __init__(self, draft: Draft, registry: Registry, tried: list[Tried]) -> None:
        self._draft, self._registry, self._tried = draft, registry, tried
        self._volumes = [each for each in tried if role_of(each.target) == "volumes"]
        self._one_fonds = len({value.upper() for each in tried for value in each.survey.values["fonds"]}) < 2

    def ask_all(self) -> None:
        for source in self._tried:
            for question in (*self._of_refusals(source), *self._of_digits(source), *self._of_doubts(source)):
                self._draft.ask(question)
        for profile in dict.fromkeys(each.target.profile for each in self._tried):
            self._ask_for_label(profile.handover)

    def _of_refusals(self, source: Tried) -> Iterator[Question]:
        hints, at = hints_of(source.report), source.at
        lacking = [each.field for each in source.report.findings if each.severity == "error" and not each.value]
        fields = [each for each in source.target.fields if each.code in lacking]
        waiting = ask_for_missing(self._draft, at, source.sheet, fields)
        by_record: dict[str, int] = {}
        for hint, count in hints.items():
            codes = [code for code in source.lifted_by(hint) if code not in waiting]
            if hint.option == "set" and hint.name not in waiting:
                yield from self._to_set(source, hint.name, count)
            elif hint.option == "map":
                yield self._to_map(source, hint.name, hint.value, count)
            elif hint.option == "overflow":
                choices = ("cut", "widen") if hint.value == "widen" else ("cut",)
                yield Question(Slot(at, "overflow"), say("ask-overflow", count=count), None, choices, count, (at,))
            elif hint.option == "code-pattern" and codes and self._draft.stated(Slot(at, "code-pattern")) is None:
                wording = say("ask-pattern", fields=list(map(source.named, codes)))
                yield Question(Slot(at, "code-pattern"), wording, records=count, sources=(at,))
            elif hint.option in ("fill", "with", "code-pattern", "derive"):
                for code in codes:
                    concept = vocabulary().concepts.get(source.concept(code) or "")
                    if hint.option in ("code-pattern", "derive") and concept and concept.same:
                        yield from self._to_set(source, code, count // len(codes))
                    else:
                        by_record[code] = count
        if by_record:
            yield self._to_fill(source, by_record, any(hint.option == "with" for hint in hints))

    def _to_set(self, source: Tried, code: str, count: int) -> Iterator[Question]:
        concept, slot = source.concept(code), Slot(source.at, "set", code)
        of_items = role_of(source.target) == "items"
        if of_items and concept in _FROM_VOLUMES and any(concept in each.to_set for each in self._volumes):
            return
        if concept in LABEL_FIELDS and (self._one_fonds or concept != "fonds-name"):
            slot = Slot(None, "label", concept)
        elif (is_habit(slot, self._registry) and self._one_fonds) or self._shared_with_items(source, concept):
            slot = slot._replace(source=None)
        said = source.sheet.source.said_above.get(concept or "") if source.sheet.source else None
        wording = say("ask-set", field=source.named(code), count=count)
        if concept == "year" and source.survey.years:
            years = [f"{year} ({count})" for year, count in sorted(source.survey.years.items())]
            wording = say("ask-year", field=source.named(code), years=years[:8])
        elif concept == "inventory" and slot.source is not None and len(self._tried) > 1:
            wording = say("ask-inventory", field=source.named(code), count=count)
        elif slot.source is None:
            wording = say("ask-set-once", field=source.named(code))
        yield Question(
            slot, wording, source.label(code), source.words(code), count, (source.at,), "：".join(said or ())
        )

    def _shared_with_items(self, source: Tried, concept: str | None) -> bool:
        """Volumes and their items have one inventory number. Two answers could only be at odds."""
        linked = [each for each in self._tried if role_of(each.target) in ("volumes", "items")]
        together = len(self._volumes) == 1 < len(linked) and source in linked
        return concept == "inventory" and together and all(concept in each.to_set for each in linked)

    def _to_map(self, source: Tried, code: str, value: str, count: int) -> Question:
        slot = Slot(source.at, "map", code, value)
        derived = code in self._draft.settings(source.at).derive
        wording = say("ask-map-derived" if derived else "ask-map", field=source.named(code), value=shortened(value))
        slot = slot._replace(source=None) if is_habit(slot, self._registry) else slot
        return Question(slot, wording, source.label(code), source.words(code), count, (source.at,))

    def _to_fill(self, source: Tried, counts: Mapping[str, int], from_items: bool) -> Question:
        wording = say("ask-fill-volumes" if from_items else "ask-fill", fields=list(map(source.named, counts)))
        errors = Counter[str | None]()
        for (_, severity, code), count in source.report.tallies.items():
            errors[code] += count * (severity == "error")
        # An error that every record has is counted once.
        throughout = any(
            each.field in counts and each.severity == "error" and not each.record for each in source.report.findings
        )
        records = source.report.records if throughout else max(errors[code] for code in counts)
        return Question(Slot(source.at, "fill"), wording, records=records, sources=(source.at,), fields=tuple(counts))

    def _of_digits(self, source: Tried) -> Iterator[Question]:
        """Some tables would take a bare digit as a period or a level, though nobody could tell what it means."""
        asked = {(source.concept(hint.name), hint.value) for hint in hints_of(source.report) if hint.option == "map"}
        stated = self._draft.settings(source.at).map
        for concept in ("retention", "security"):
            label = vocabulary().concepts[concept].label
            codes = source.target.codes_of(concept) or [label.zh] * (concept == "security")
            mapped = {old for name in (*codes, label.zh) for old in stated.get(name, ())}
            for value, count in source.survey.values[concept].items():
                is_code = len(value) == 1 and value.isdigit() and value not in vocabulary().meanings[concept]
                if codes and is_code and value not in mapped and (concept, value) not in asked:
                    question = self._to_map(source, codes[0], value, count)
                    usual = {meaning: word for word, meaning in reversed(vocabulary().meanings[concept].items())}
                    wording = say("ask-digit", label=label, value=value)
                    choices = question.choices or tuple(usual.values())[::-1]
                    yield replace(
                        question,
                        slot=Slot(source.at, "map", codes[0], value),
                        wording=wording,
                        label=label,
                        choices=choices,
                    )

    def _of_doubts(self, source: Tried) -> Iterator[Question]:
        if source.sheet.source and "access.doubt" in source.report.counts:
            for doubt in doubts_in(source.sheet.source, self._draft.settings(source.at).clear)[:_MOST_DOUBTS]:
                wording = say("ask-clear" if doubt.where else "ask-clear-skipped", column=doubt.where)
                slot = Slot(None, "clear", doubt.text)
                yield Question(slot, wording, records=doubt.count, sources=(source.at,), required=False)

    def _ask_for_label(self, handover: Mapping[str, str]) -> None:
        """A label with a gap can be completed by hand, so these stop nothing."""
        held = {each.concept for source in self._tried for each in source.target.fields}
        held &= {each.concept for source in self._tried for each in source.sheet.columns}
        stated = {name for name, text in self._draft.job.label.items() if text}
        stated |= {self._tried[0].concept(name) or "" for name in self._draft.job.settings.set}
        for item in handover.get("label", "").split():
            label = Text(*(say(f"item-{item}").render(lang) for lang in ("zh", "en")))
            if item not in (*_NOT_ASKED, *held) and stated.isdisjoint((item, label.zh)):
                self._draft.ask(
                    Question(Slot(None, "label", item), say("ask-label", item=label), label, required=False)
                )
