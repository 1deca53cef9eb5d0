"""One job on its way to a hand-over. It holds the user's own answers; `plan` adds to them, and `build` runs them."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any, TypeVar

from mulu.api.jobs import Plan, Proposal, Question, plan_job
from mulu.messages import Language, say
from mulu.settings import Job, Settings, Slot
from mulu.workbench.calls.comparisons import Comparison
from mulu.workbench.calls.habits import Answer, flag_slots
from mulu.workbench.calls.packages import LABEL_FIELDS, Package, package
from mulu.workbench.calls.reviews import review
from mulu.workbench.preparing.addresses import Address, address_of
from mulu.workbench.tasks import Desk, Pool, Task
from mulu.workbench.work import Setup, Work

_T = TypeVar("_T")
_ALL_CORES = 0
_LONGEST_STEM = 40
_OF_A_PROVINCE = ("to", "set", "map", "derive", "fill", "overflow")


class Preparation(Work):
    part = "job"

    def __init__(self, folder: Path, pool: Pool, setup: Setup) -> None:
        super().__init__(folder, pool, setup)
        self.job = Job()
        """It has a source for each sheet, as its plan does. Its paths lead from `inputs`."""
        self.revision = 0
        """Counts the uploads, since a file may change and keep its name."""
        self.headers: dict[str, tuple[str, ...]] = {}
        """Of each source, to tell whether a column's position still means the same in a corrected file."""
        self.marked: list[tuple[str, str | None]] = []
        """The file and sheet of each sheet of the latest marked workbook."""
        self.rejects: set[Path] = set()
        """The files that are corrected rejects."""
        self.sets_aside = False
        """Whether records with errors are left out, so that the rest can be handed over."""
        self.asked: dict[Address, Question] = {}
        """Every question so far, so that one that has been answered keeps its place on the page."""
        self.proposals: dict[Address, Proposal] = {}
        """Likewise."""
        self.seen: set[tuple[Address, str]] = set()
        """The proposals that have been shown."""
        self.offered: list[Answer] = []
        """What loaded settings said of their own delivery. It is used only on request."""
        self._by_province: dict[str, list[tuple[Address, str]]] = {}

    @property
    def files(self) -> list[Path]:
        return list(dict.fromkeys(each.file for each in self.job.sources))

    @property
    def title(self) -> str:
        return " · ".join(each.name for each in self.files)

    @property
    def province(self) -> str:
        return self.job.settings.to or ""

    def named(self, what: str, suffix: str, lang: Language) -> str:
        """For a download. `what` is a message about the first file's name."""
        return say(what, name=self.files[0].stem[:_LONGEST_STEM]).render(lang) + suffix

    def answers(self) -> Iterator[tuple[Address, str]]:
        """All that the user has said, but for the province, the label and which sources are left out."""
        for at, settings in ((None, self.job.settings), *enumerate(each.settings for each in self.job.sources)):
            for slot, value in flag_slots(settings):
                if at is not None or slot.key != "to":
                    yield address_of(self.job, slot._replace(source=at)), value

    def answers_for(self, source: str) -> list[tuple[Address, str]]:
        return [each for each in self.answers() if each[0].sources in ((), (source,))]

    def answer(self, address: Address, value: str | None) -> None:
        job = self.job
        for slot in address.slots(job):
            if slot.key == "column" and slot.source is not None and value not in (None, "", "-"):
                # One column holds a field, so the one that was said to hold it no longer does.
                stated = job.sources[slot.source].settings.columns
                for other in [key for key, meaning in stated.items() if meaning == value]:
                    job = job.answered(slot._replace(name=other), None)
            job = job.answered(slot, value)
        self.job = job

    def choose_province(self, name: str) -> None:
        """What was supplied is in one province's fields and words. It comes back if that province does."""
        if self.province not in ("", name):
            self._by_province[self.province] = own = [each for each in self.answers() if each[0].key in _OF_A_PROVINCE]
            present = {each.name for each in self.job.sources}
            for address, value in [*((address, None) for address, _ in own), *self._by_province.pop(name, [])]:
                if present.issuperset(address.sources):
                    self.answer(address, value)
            self.asked.clear()
        self.job = self.job.answered(Slot(None, "to"), name)

    def forget(self, sources: set[str]) -> None:
        """Nothing that was said of these sources is left for a later file of the same name."""
        self.job = replace(self.job, sources=tuple(each for each in self.job.sources if each.name not in sources))
        self.asked = {address: each for address, each in self.asked.items() if sources.isdisjoint(address.sources)}
        self.proposals = {key: each for key, each in self.proposals.items() if sources.isdisjoint(key.sources)}
        self.seen = {each for each in self.seen if sources.isdisjoint(each[0].sources)}
        for kept in self._by_province.values():
            kept[:] = [each for each in kept if sources.isdisjoint(each[0].sources)]

    def start_afresh(self) -> None:
        """The files, the province and the label stay."""
        sources = (replace(each, settings=Settings(sheet=each.settings.sheet), skip=False) for each in self.job.sources)
        self.job = Job(Settings(to=self.job.settings.to), self.job.label, tuple(sources))
        self.asked, self._by_province, self.sets_aside = {}, {}, False

    def task(self, name: str, lang: Language, call: Callable[[Desk], Callable[..., _T]], *more: object) -> Task[_T]:
        """It runs again when the job, or one of `more`, has changed. Of the label, only its fields count."""
        label = {item: text for item, text in self.job.label.items() if item in LABEL_FIELDS}
        key = (self.revision, replace(self.job, label=label), lang, *more)
        options: dict[str, Any] = {"lang": lang, "profiles": self.setup.profiles, "jobs": _ALL_CORES}
        return self.tasks.ensure(name, key, lambda desk: partial(call(desk), progress=desk.progress, **options))

    def planning(self, lang: Language) -> Task[Plan]:
        return self.task("planning", lang, lambda _: partial(plan_job, self.job))

    def reviewing(self, plan: Plan, lang: Language) -> Task[Comparison]:
        return self.task("converting", lang, lambda desk: partial(review, plan, desk.folder / "records.db"))

    def packing(self, plan: Plan, lang: Language) -> Task[Package]:
        archive, rejects = (
            self.named("bench-name-handover", ".zip", lang),
            self.named("bench-name-rejects", ".xlsx", lang),
        )

        def call(desk: Desk) -> Callable[..., Package]:
            return partial(
                package, plan.job, desk.outputs / archive, desk.outputs / rejects if self.sets_aside else None
            )

        return self.task("packing", lang, call, self.job.label, self.sets_aside)
