"""What some settings make of the first records, and what mulu would propose to add to them."""

from collections.abc import Collection, Iterator, Sequence
from contextlib import chdir
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import NamedTuple

from mulu.api import keywords
from mulu.api.jobs import plan
from mulu.api.runs import running
from mulu.conversion.inputs import open_inputs
from mulu.errors import MuluError
from mulu.formats.detect import RecordsXml
from mulu.intake.sheets import open_grids
from mulu.links.placing import role_of
from mulu.messages import Language
from mulu.planning.proposals import Pattern, Plan, Question, Separator
from mulu.schema.model import Table
from mulu.settings import Settings
from mulu.workbench.calls.choices import as_keywords
from mulu.workbench.calls.columns import Sheet, described, unrecognised
from mulu.workbench.calls.comparisons import Compared
from mulu.workbench.calls.excerpts import NAMELESS, make_excerpts
from mulu.workbench.calls.reviews import Outputs, review

__all__ = ["Inference", "Preview", "Proposal", "Question", "preview", "with_proposal"]

_SHOWN = 3


class Inference(NamedTuple):
    option: str
    name: str
    value: str


class Proposal(NamedTuple):
    """A way to read the file. `option` is its settings key, and `name` the header or field that it is for.

    It is `pending` if mulu inferred it and nobody has yet taken or refused it.
    """

    option: str
    name: str
    value: str
    taken: bool
    pending: bool
    inferred: Inference | None
    separators: tuple[Separator, ...] = ()


@dataclass
class Preview:
    """As much as could be found before any `error`. `settings` has the pending proposals too."""

    settings: Settings
    sheet_names: list[str] = field(default_factory=list)
    sheets: list[Sheet] = field(default_factory=list)
    target: Table | None = None
    needs: Sequence[Question] = ()
    """What keeps mulu from knowing the target."""
    pattern: Pattern | None = None
    proposals: list[Proposal] = field(default_factory=list)
    records: list[Compared] = field(default_factory=list)
    error: MuluError | None = None

    @property
    def has_volumes(self) -> bool:
        """Their items can then be supplied."""
        return self.target is not None and role_of(self.target) == "volumes"


def with_proposal(settings: Settings, option: str, name: str, value: str) -> Settings:
    """Without it, if the value is empty."""
    if option == "code-pattern":
        return replace(settings, code_pattern=value or None)
    pairs = {key: text for key, text in {**getattr(settings, option), name: value}.items() if text}
    return replace(settings, separator=pairs) if option == "separator" else replace(settings, derive=pairs)


def _proposals(chosen: Settings, found: Plan | None, refused: Collection[Inference]) -> Iterator[Proposal]:
    inferred = found.settings if found else Settings()

    def proposal(option: str, name: str, own: str | None, value: str | None, doubtful: str = "") -> Proposal:
        inference = Inference(option, name, value) if value else None
        pending = bool(inference) and not own and inference not in refused
        return Proposal(option, name, own or value or doubtful, bool(own) or pending, pending, inference)

    yield proposal("code-pattern", "", chosen.code_pattern, inferred.code_pattern)
    seen = found.separators if found else ()
    for header in dict.fromkeys([*(each.header for each in seen), *chosen.separator]):
        own = tuple(each for each in seen if each.header == header)
        doubtful = own[0].characters if own else ""
        yield proposal(
            "separator", header, chosen.separator.get(header), inferred.separator.get(header), doubtful
        )._replace(separators=own)
    for name in {**inferred.derive, **chosen.derive}:
        yield proposal("derive", name, chosen.derive.get(name), inferred.derive.get(name))


def _on_excerpts(settings: Settings) -> Settings:
    """An excerpt has its own encoding. Further tables could be of any size, so they wait for the whole run."""
    return replace(settings, encoding=None, fill=None, related=())


def _show_columns(result: Preview, paths: list[Path]) -> None:
    options = as_keywords(replace(_on_excerpts(result.settings), all_sheets=not result.settings.sheet))
    try:
        with running(keywords.Planning, options, result.settings.table, ()) as run:
            result.sheets = [described(source, result.target) for source in open_inputs(run, paths)]
    except MuluError:
        pass  # the plan has said why
    with running(keywords.Reading, {"columns": result.settings.columns}, None, ()) as run:
        for grids in (open_grids(path, run.request) for path in paths):
            if not isinstance(grids, RecordsXml):
                result.sheet_names += [grid.sheet.name or "" for grid in grids if grid.header.columns]
        result.sheet_names = [name for name in dict.fromkeys(result.sheet_names) if name != NAMELESS]
        result.sheets = result.sheets or [each for path in paths for each in unrecognised(run, path, result.target)]


def _plan(result: Preview, names: Sequence[str], refused: Collection[Inference], lang: Language) -> None:
    """What is given is not inferred, so the plan is made without the separators and templates."""
    chosen = result.settings
    result.proposals = list(_proposals(chosen, None, refused))
    found = plan(names, lang=lang, **as_keywords(replace(_on_excerpts(chosen), separator={}, derive={})))
    result.pattern, result.proposals = found.pattern, list(_proposals(chosen, found, refused))
    result.settings = replace(chosen, to=found.target or chosen.to, all_sheets=found.settings.all_sheets)
    for each in result.proposals:
        if each.pending:
            result.settings = with_proposal(result.settings, each.option, each.name, each.value)
    if found.target:
        with running(keywords.Reading, {}, None, ()) as run:
            result.target = run.registry.table(found.target)
    else:
        result.needs = found.needs


def preview(
    names: Sequence[str],
    settings: Settings,
    refused: Collection[Inference],
    excerpts: Path,
    output: Path,
    lang: Language,
) -> Preview:
    """`output` is a place to convert to, in a folder that may be thrown away."""
    result = Preview(settings)
    missing = [name for name in names if not (excerpts / name).exists()]
    if faults := make_excerpts(missing, excerpts, encoding=settings.encoding):
        return replace(result, error=next(iter(faults.values())))
    with chdir(excerpts):
        try:
            _plan(result, names, refused, lang)
            if result.target:
                folder, outputs = output.parent, Outputs(output.name)
                tried = review(names, _on_excerpts(result.settings), folder, outputs, folder / "db", lang=lang)
                result.records = tried.comparison.compared(tried.comparison.stretch(0, _SHOWN))
        except MuluError as error:
            result.error = error
        _show_columns(result, list(map(Path, names)))
    return result
