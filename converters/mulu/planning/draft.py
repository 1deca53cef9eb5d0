"""The job while `plan` works on it, with what has been proposed and asked so far."""

from dataclasses import dataclass, field, replace

from mulu.messages import Phrase
from mulu.planning.proposals import Proposal, Question
from mulu.settings import Job, Settings, Slot


@dataclass
class Draft:
    job: Job
    proposals: dict[Slot, Proposal] = field(default_factory=dict)
    questions: dict[Slot, Question] = field(default_factory=dict)

    def settings(self, at: int) -> Settings:
        """All that holds for the source of this number."""
        return self.job.settings_of(self.job.sources[at])

    def stated(self, slot: Slot) -> str | None:
        """What the source says in this slot, or else the top. An empty text is a proposal that was refused."""
        own = self.job.value(slot)
        return self.job.value(slot._replace(source=None)) if own is None else own

    def propose(self, slot: Slot, value: str, *evidence: Phrase) -> None:
        self.job = self.job.answered(slot, value)
        self.proposals[slot] = Proposal(slot, value, evidence)

    def withdraw(self, slot: Slot) -> None:
        self.job = self.job.answered(slot, None)
        del self.proposals[slot]

    def ask(self, question: Question) -> None:
        """A question that another source has too is asked once, for both."""
        if first := self.questions.get(question.slot):
            question = replace(
                first,
                records=first.records + question.records,
                sources=tuple(dict.fromkeys(first.sources + question.sources)),
                clue=first.clue or question.clue,
                required=first.required or question.required,
            )
        self.questions[question.slot] = question

    def lift(self, slot: Slot, sources: list[int]) -> None:
        """Moves a proposal to the top, if these sources all have it: it is a habit of the archive."""
        own = [self.proposals.get(slot._replace(source=at)) for at in sources]
        values = {each and each.value for each in own}
        if own[0] and len(values) == 1 and self.job.value(top := slot._replace(source=None)) is None:
            for at in sources:
                self.withdraw(slot._replace(source=at))
            self.propose(top, own[0].value, *own[0].evidence)
