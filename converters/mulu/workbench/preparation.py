"""One catalogue on its way to a hand-over: the files, the choices made so far, and the calls that they lead to."""

import shutil
from collections.abc import Callable
from dataclasses import asdict, replace
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

from mulu.errors import MuluError, refusal
from mulu.messages import LANGUAGES, Language, say
from mulu.settings import Settings
from mulu.workbench.calls.choices import command_line
from mulu.workbench.calls.excerpts import make_excerpts
from mulu.workbench.calls.packages import Package, pack_as_zip
from mulu.workbench.calls.previews import Inference, Need, Preview, preview
from mulu.workbench.calls.reviews import Outputs, Review, mark, review
from mulu.workbench.jobs import Caller, Desk, Job, Lane, new_folder
from mulu.workbench.private import remove

CONTAINERS = ("dbf", "xlsx", "xls", "xml", "csv")
_COMPANIONS = (".fpt", ".dbt", ".cpg")
_ALL_CORES = 0
_LONGEST_STEM = 40


def _is_companion(name: str) -> bool:
    """Such as the memo file of a DBF."""
    return Path(name).suffix.lower() in _COMPANIONS


class Arrival(NamedTuple):
    """Uploads that join the work once they are known to be readable. `corrected` ones replace earlier ones."""

    folder: Path
    names: list[str]
    corrected: bool
    superseded: list[str]
    """The earlier files that they replace under other names."""


class Admission(NamedTuple):
    """The faults of the uploads that stay out, and the earlier files that are gone."""

    faults: list[MuluError]
    superseded: list[str]


class Preparation:
    def __init__(self, folder: Path, lane: Lane, previews: Caller) -> None:
        self.names: list[str] = []
        self.settings = Settings()
        """The user's own choices. Its paths are names within `inputs`."""
        self.container = CONTAINERS[0]
        self.sets_aside = False
        """Whether records with errors are left out, so that the rest can be written."""
        self.refused: set[Inference] = set()
        self.asked: dict[tuple[str, str, str], Need] = {}
        """Every need so far, so that one that has been met keeps its label and its count."""
        self.label: dict[str, str] = {}
        self.packs_wide = False
        """Whether the hand-over's DBF may have wider columns, though the table is no such DBF."""
        self.inputs = folder / "in"
        self.inputs.mkdir()
        self._folder, self._excerpts = folder, folder / "excerpts"
        self._lane, self._previews = lane, previews
        self._revision = 0
        self._stem = ""
        """Of the first input, which names the downloads. It outlasts corrected workbooks."""
        self._by_province: dict[str, Settings] = {}
        self._previewed: tuple[object, Preview] | None = None
        self._arrival: Arrival | None = None

    def choose(self, **changes: Any) -> None:
        settings = replace(self.settings, **changes)
        if settings.encoding != self.settings.encoding:
            remove(self._excerpts)
        if settings != self.settings:
            self._lane.cancel()
        self.settings = settings

    def choose_province(self, name: str) -> None:
        """What was supplied is in one province's fields and words. It comes back if that province does."""
        if name == self.province:
            return
        if self.province:
            self._by_province[self.province] = self.settings
        earlier = self._by_province.get(name, Settings() if self.province else self.settings)
        self.choose(to=earlier.to or name, set=earlier.set, map=earlier.map, derive=earlier.derive)
        self.asked.clear()

    @property
    def has_choices(self) -> bool:
        return bool(self.refused) or self.settings != Settings(
            to=self.province or None, encoding=self.settings.encoding
        )

    def start_afresh(self) -> None:
        """The files and the province stay."""
        for name in self.further:
            self.remove(name)
        self.choose(**asdict(Settings(to=self.province or None, encoding=self.settings.encoding)))
        self.refused, self.asked, self.label, self._by_province = set(), {}, {}, {}
        self.sets_aside = self.packs_wide = False

    @property
    def province(self) -> str:
        return (self.settings.to or "").partition("/")[0]

    def _changed(self) -> None:
        self._revision += 1
        self._lane.cancel()

    def _superseded_by(self, corrected: list[str]) -> list[str]:
        """The marked workbook holds every file. Any other may stand for only one, whose fellows must not vanish."""
        earlier, later = {*map(str.casefold, self.names)}, {*map(str.casefold, corrected)}
        renamed = [name for name in corrected if name.casefold() not in earlier]
        if not renamed:
            return []
        others = [name for name in self.names if name.casefold() not in later]
        marked = tuple(self.named("bench-name-marked", "", lang) for lang in LANGUAGES)
        if len(renamed) < len(others) and not any(name.startswith(marked) for name in renamed):
            raise refusal("bench-replaces-which", name=renamed[0])
        return others

    def receive(self, save: Callable[[Path], list[str]], corrected: bool) -> None:
        self._drop_arrival()
        folder = new_folder(self._folder)
        try:
            names = [name for name in save(folder) if not _is_companion(name)]
            self._check_free(names, self.further)
            superseded = self._superseded_by(names) if corrected else []
        except MuluError:
            remove(folder)
            raise
        self._arrival = Arrival(folder, names, corrected, superseded)
        options: dict[str, Any] = {"encoding": self.settings.encoding, "columns": self.settings.columns}
        self._lane.ensure(
            "reading",
            folder,
            folder,
            lambda desk: partial(make_excerpts, names, desk.outputs, catalogues=corrected, **options),
        )

    @property
    def reading(self) -> Job[dict[str, MuluError]] | None:
        """The job that reads the latest uploads, unless it was cancelled."""
        if self._arrival and not self._lane.job("reading"):
            self._drop_arrival()
        return self._lane.job("reading")

    def _drop_arrival(self) -> None:
        self._lane.forget(self._lane.job("reading"))
        if self._arrival:
            remove(self._arrival.folder)
        self._arrival = None

    def admit(self, job: Job[dict[str, MuluError]]) -> Admission:
        """Corrected files come in together or not at all."""
        try:
            faults, arrival = job.result(), self._arrival
            if arrival and not (faults and arrival.corrected):
                self._move_in(arrival, faults, job.desk.outputs)
                return Admission(list(faults.values()), arrival.superseded)
            return Admission(list(faults.values()), [])
        finally:
            self._drop_arrival()

    def _move_in(self, arrival: Arrival, faults: dict[str, MuluError], excerpts: Path) -> None:
        good = [name for name in arrival.names if name not in faults]
        if good and not self.names:
            self._stem = Path(good[0]).stem[:_LONGEST_STEM]
        kept = [name for name in self.names if name not in arrival.superseded]
        replaced = {name.casefold() for name in good}
        for name in [name for name in self.names if name not in kept or name.casefold() in replaced]:
            self.remove(name)
        self._excerpts.mkdir(exist_ok=True)
        for path in arrival.folder.iterdir():
            if path.name not in faults:
                path.replace(self.inputs / path.name)
                self._changed()
        for name in good:
            (excerpts / name).replace(self._excerpts / name)
        self.names = list({name.casefold(): name for name in (*kept, *good)}.values())

    @property
    def further(self) -> list[str]:
        """The names of the tables for --fill and --with."""
        return [path.name for path in (self.settings.fill, *self.settings.related) if path]

    @staticmethod
    def _check_free(names: list[str], taken: list[str]) -> None:
        if clash := {*map(str.casefold, names)} & {*map(str.casefold, taken)}:
            raise refusal("bench-same-name", name=min(clash))

    def add_further(self, option: str, folder: Path, names: list[str]) -> None:
        settings = self.settings
        others = settings.related if option == "fill" else filter(None, [settings.fill])
        self._check_free(names, [*self.names, *(path.name for path in others)])
        tables = [Path(name) for name in names if not _is_companion(name)]
        if option == "fill" and settings.fill:
            self.remove(settings.fill.name)
        self._changed()
        for name in names:
            shutil.move(folder / name, self.inputs / name)
        if option == "fill":
            self.choose(fill=next(iter(tables), None))
        else:
            self.choose(related=tuple(dict.fromkeys([*settings.related, *tables])))

    def remove(self, name: str) -> None:
        if name not in (*self.names, *self.further):
            return
        self._changed()
        self.names = [each for each in self.names if each != name]
        fill, related = self.settings.fill, tuple(each for each in self.settings.related if each.name != name)
        self.choose(fill=None if fill == Path(name) else fill, related=related)
        (self._excerpts / name).unlink(missing_ok=True)
        for path in list(self.inputs.iterdir()):
            if path.name == name or (path.stem == Path(name).stem and _is_companion(path.name)):
                path.unlink()

    def preview(self, lang: Language) -> Preview:
        key = (self._revision, self.settings, frozenset(self.refused), self.container, lang)
        if self._previewed is None or self._previewed[0] != key:
            folder = new_folder(self._folder)
            output = folder / f"preview.{self.container}"
            task = partial(preview, self.names, self.settings, self.refused, self._excerpts, output, lang)
            try:
                self._previewed = key, self._previews.call(task, self.inputs)
            finally:
                remove(folder)
        return self._previewed[1]

    def named(self, what: str, suffix: str, lang: Language) -> str:
        """For a download. `what` is a message about the first input's name."""
        return say(what, name=self._stem).render(lang) + suffix

    def outputs(self, lang: Language) -> Outputs:
        target = (self.preview(lang).settings.to or "").replace("/", "-")
        return Outputs(
            f"{self._stem}-{target}.{self.container}",
            self.named("bench-name-ledger", ".xml", lang),
            self.named("bench-name-rejects", ".xlsx", lang) if self.sets_aside else None,
        )

    def _job(self, name: str, lang: Language, task: Callable[[Desk], Callable[..., Any]], *more: object) -> Job[Any]:
        key = (self._revision, self.preview(lang).settings, self.outputs(lang), lang, *more)
        return self._lane.ensure(
            name, key, self.inputs, lambda desk: partial(task(desk), lang=lang, jobs=_ALL_CORES, progress=desk.progress)
        )

    def converting(self, lang: Language) -> Job[Review]:
        settings, outputs = self.preview(lang).settings, self.outputs(lang)
        return self._job(
            "converting",
            lang,
            lambda desk: partial(review, self.names, settings, desk.outputs, outputs, desk.folder / "db"),
        )

    def marking(self, name: str, lang: Language) -> Job[None]:
        settings, table = self.preview(lang).settings, self.outputs(lang).table
        return self._job(
            "marking", lang, lambda desk: partial(mark, self.names, settings, desk.folder / table, desk.outputs / name)
        )

    def listing(self, converted: Job[Review], codes: list[str], name: str) -> Job[None]:
        write = converted.result().comparison.write_table_to_fill
        return self._lane.ensure(
            "listing", (converted.key, codes), self.inputs, lambda desk: partial(write, codes, desk.outputs / name)
        )

    @property
    def _pack_settings(self) -> Settings:
        widens = self.packs_wide or self.settings.overflow == "widen"
        return Settings(set=dict(self.label), overflow="widen" if widens else None)

    def packing(self, converted: Job[Review], name: str, lang: Language) -> Job[Package]:
        pack = partial(pack_as_zip, self.outputs(lang).table, self._pack_settings)
        return self._lane.ensure(
            "packing",
            (converted.key, self._pack_settings),
            converted.desk.outputs,
            lambda desk: partial(pack, desk.outputs / name, lang=lang, jobs=_ALL_CORES, progress=desk.progress),
        )

    def convert_command(self, outputs: Outputs, lang: Language) -> str:
        files = {"-o": outputs.table, "--ledger": outputs.ledger, "--rejects": outputs.rejects}
        named = {flag: name for flag, name in files.items() if name}
        return command_line("convert", self.names, named, self.preview(lang).settings)

    def pack_command(self, lang: Language) -> str:
        folder = self.named("bench-name-handover", "", lang)
        return command_line("pack", [self.outputs(lang).table], {"-o": folder}, self._pack_settings)
