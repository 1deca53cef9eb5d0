"""What `plan` finds. The workbench shows the same, so it is data and not yet text."""

from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from mulu.errors import MuluError
from mulu.findings import FileReport, Report
from mulu.messages import Phrase, Text, say
from mulu.settings import Job, Settings, Slot


class Column(NamedTuple):
    """`concept` is what it was taken for, and `field` where that goes in the target."""

    header: str
    concept: str | None
    label: Text | None
    field: str | None
    key: str = ""
    """Its name under `column` in a job: the header, or `#3` where that is missing or repeated."""
    examples: tuple[str, ...] = ()


class Part(NamedTuple):
    """A part of a 档号. `agreeing` is the share of records in which it equals `witness`, a column."""

    name: str
    label: Text
    witness: str | None = None
    agreeing: float = 0


class Example(NamedTuple):
    code: str
    texts: tuple[str, ...]
    """One for each part."""


class Pattern(NamedTuple):
    """Of the 档号 that were looked at, `fitting` have this form, and those stand for `distinct` places."""

    text: str
    inferred: bool
    parts: tuple[Part, ...]
    examples: tuple[Example, ...]
    looked_at: int
    fitting: int
    distinct: int
    misfits: tuple[str, ...]


class Separator(NamedTuple):
    """`likely` says that every value with these characters reads as a list."""

    header: str
    characters: str
    values: int
    example: str
    likely: bool


Contents = Literal["volumes", "items", "photographs", "recordings", "fonds", "other", "rejects", "unknown", "nothing"]
"""What a source holds. "fonds" is an index of fonds, "other" any other table of a province, "rejects" a corrected
rejects file, "unknown" records of a kind that a person must name, and "nothing" no catalogue."""


@dataclass(frozen=True)
class Study:
    """What was found in one source of the job."""

    name: str
    contents: Contents
    reason: Phrase | None = None
    """Why it is no catalogue."""
    table: str | None = None
    """What it is read as: a province's table, or `common/…` for an archive's own layout."""
    target: str | None = None
    records: int = 0
    columns: tuple[Column, ...] = ()
    rows: tuple[tuple[str, ...], ...] = ()
    """The first few, as the file has them."""
    pattern: Pattern | None = None
    separators: tuple[Separator, ...] = ()
    error: MuluError | None = None
    """What keeps it from being read with its settings. The other sources are studied all the same."""

    @property
    def summary(self) -> Phrase:
        """What the source is, in a line."""
        if self.error:
            return say("plan-unreadable", reason=self.error.reason)
        if self.contents == "nothing":
            return say("plan-left-out", reason=self.reason)
        contents = say(f"plan-holds-{self.contents}")
        if self.reason:
            return say("plan-left-out", reason=say("plan-because", contents=contents, reason=self.reason))
        if self.target:
            return say("plan-becomes", contents=contents, count=self.records, target=self.target)
        return say("plan-index") if self.contents == "fonds" else contents


class Proposal(NamedTuple):
    """A value that mulu inferred and put into the job, with its evidence. An empty text in its slot refuses it."""

    slot: Slot
    value: str
    evidence: tuple[Phrase, ...]


@dataclass(frozen=True)
class Question:
    """Something that only a person knows. `job.answered(question.slot, answer)` puts the answer in its place.

    One that is not `required` stops no build: a doubtful text, say, leaves its records closed until it is cleared.
    """

    slot: Slot
    wording: Phrase
    label: Text | None = None
    """Of the field or the item of the label that it is about."""
    choices: tuple[str, ...] = ()
    records: int = 0
    """How many wait for the answer."""
    sources: tuple[int, ...] = ()
    clue: str = ""
    """What the source says of it, such as a line above the header."""
    required: bool = True
    fields: tuple[str, ...] = ()
    """For a fill table, the codes of the columns that are to be filled in."""

    @property
    def option(self) -> str:
        return self.slot.key

    @property
    def name(self) -> str:
        return self.slot.name

    @property
    def value(self) -> str:
        return self.slot.old


@dataclass(frozen=True)
class Plan:
    """A drafted job. `text` is its file, and `target` the table that its sources become, if that is one.

    No other attribute is public.
    """

    target: str | None
    job: Job = field(default_factory=Job, repr=False)
    """What was given and what is proposed, with one source for each sheet. It has no blanks."""
    studies: tuple[Study, ...] = field(default=(), repr=False)
    """One for each source of `job`, in its order."""
    proposals: tuple[Proposal, ...] = field(default=(), repr=False)
    questions: tuple[Question, ...] = field(default=(), repr=False)
    trial: Report | None = field(default=None, repr=False)
    """Of the conversion with these settings, which wrote nothing."""
    text: str = field(default="", repr=False)

    def report_of(self, at: int) -> FileReport | None:
        """The trial's report on the source of this number."""
        place = str(self.job.sources[at].file), self.job.sources[at].settings.sheet
        return next(
            (each for each in (self.trial.files if self.trial else ()) if (each.path, each.sheet) == place), None
        )

    @property
    def inputs(self) -> tuple[Study, ...]:
        """The studies of the sources that are read."""
        return tuple(each for each, source in zip(self.studies, self.job.sources, strict=True) if not source.skip)

    @property
    def settings(self) -> Settings:
        """All that holds for the first of them."""
        return next((self.job.settings_of(each) for each in self.job.sources if not each.skip), self.job.settings)

    @property
    def pattern(self) -> Pattern | None:
        return next((each.pattern for each in self.studies if each.pattern), None)

    @property
    def separators(self) -> tuple[Separator, ...]:
        return tuple(found for each in self.studies for found in each.separators)

    @property
    def needs(self) -> tuple[Question, ...]:
        """The questions that must be answered."""
        return tuple(each for each in self.questions if each.required)
