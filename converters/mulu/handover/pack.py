"""Prepares a hand-over as the data's standard requires."""

from collections.abc import Iterable, Iterator, Mapping
from contextlib import closing
from dataclasses import dataclass, replace
from pathlib import Path

from mulu import hints
from mulu.errors import about, refusal
from mulu.findings import OWN_RULE, FileReport, Report, found
from mulu.handover import manifest, paperwork
from mulu.handover.facts import computed_items, stated_items
from mulu.handover.label import disagreements
from mulu.handover.read_back import read_back
from mulu.handover.transfer import containers_of, emptiness, handover_policy, secrecy_warning, sending_advice
from mulu.handover.writing import Shelf, changed_fields, check_names, merged, of_the_package, with_own_hints
from mulu.intake.opening import open_sources
from mulu.intake.source import Source
from mulu.messages import Phrase, say
from mulu.running.collector import Policy, validation_policy
from mulu.running.output import files_under
from mulu.running.run import Run, sha256
from mulu.schema.model import Profile
from mulu.schema.registry import name_to_store
from mulu.settings import Settings
from mulu.validation.folders import distinct_files
from mulu.validation.submission import Submission

# The package has files of mulu's writing, so how the input's container was laid out or named does not matter.
_REWRITTEN = frozenset({"dbf.structure", "dbf.column-name", "file.name"})
_OVERFLOWS = ["error", "widen"]


@dataclass(frozen=True)
class _Order:
    """What is to be packed, and where."""

    inputs: list[Path]
    folder: Path
    label: dict[str, str]
    """The items that the user has stated."""
    fresh: bool = False
    """Whether mulu has just written the inputs."""
    set_aside: int = 0


def pack(run: Run, paths: Iterable[Path], folder: Path) -> Report:
    """Stages the package of these catalogues, unless they have errors. The run's `set` holds the label's items."""
    label = check_request(run, folder, run.settings.set)
    run = replace(run, settings=replace(run.settings, set={}))
    reports = _packed(run, _Order(distinct_files(paths), folder, label))
    return Report([with_own_hints(report, run.lang) for report in reports], run.lang)


def working_suffix(profile: Profile) -> str:
    """What to convert to for `pack_converted`: the container that the standard demands, or else one that holds all."""
    allowed = containers_of(profile)
    if not allowed:
        raise refusal("no-handover", profile=profile.name)
    return f".{allowed[0]}" if len(allowed) == 1 else ".xml"


def pack_converted(
    run: Run, paths: Iterable[Path], folder: Path, label: Mapping[str, str], set_aside: int = 0
) -> list[FileReport]:
    """Like `pack`, for tables that a conversion has just written and reported on. `set_aside` counts its rejects.

    Each table's report goes by its name in `folder`, and has only what the conversion could not say.
    """
    order = _Order(list(paths), folder, check_request(run, folder, label), fresh=True, set_aside=set_aside)
    own = run.settings
    run = replace(
        run, settings=Settings(overflow=own.overflow, files=own.files, rules=own.rules, code_pattern=own.code_pattern)
    )
    reports = map(of_the_package, _packed(run, order))
    return [
        replace(with_own_hints(each, run.lang), path=each.output or str(folder / Path(each.path).name), sha256=None)
        for each in reports
    ]


def check_request(run: Run, folder: Path, label: Mapping[str, str]) -> dict[str, str]:
    """Refuses what can be refused before any work. Gives the label by its items' own names: 盘号 becomes disc."""
    items = stated_items(label, run.registry)
    if run.settings.overflow not in (None, *_OVERFLOWS):
        raise refusal("bad-choice", name="overflow", value=run.settings.overflow, words=_OVERFLOWS)
    run.staging.claim_empty_folder(folder)
    return items


def _packed(run: Run, order: _Order) -> list[FileReport]:
    inputs = order.inputs
    policy = handover_policy(Policy(validation_policy(run.settings, run.registry).ignored | _REWRITTEN))
    with closing(Submission(run, policy, together=True, counting=True, single=len(inputs) == 1)) as submission:
        for path in inputs:
            submission.add_file(path, path.name if order.fresh else str(path))
            profile = _one_profile(submission)
        submission.finish()
        submission.amend(0, disagreements(order.label, submission.census))
        if order.set_aside:
            submission.amend(0, [found("handover.set-aside", count=order.set_aside)])
        if _is_valid(submission):
            with about(order.folder):
                _fill(run, submission, order, profile)
        elif submission.count("record.duplicate", "record.repeated"):
            # One catalogue given in two containers repeats every record, and its name says so more simply.
            check_names(_sources(run, inputs))
    return submission.reports


def _is_valid(submission: Submission) -> bool:
    return not any(report.count("error") for report in submission.reports)


def _one_profile(submission: Submission) -> Profile:
    profile, *others = dict.fromkeys(table.profile for table in submission.census.tables)
    if others:
        raise refusal("mixed-profiles", profiles=[each.name for each in (profile, *others)])
    if not containers_of(profile):
        raise refusal("no-handover", profile=profile.name)
    return profile


def _sources(run: Run, inputs: list[Path]) -> Iterator[tuple[Source, str]]:
    """Each catalogue, with a stem for its name. They are opened again, since hundreds could not all stay open."""
    for path in inputs:
        sources = open_sources(path, run.request)
        for source in sources:
            yield source, f"{path.stem}-{source.sheet}" if len(sources) > 1 else path.stem


def _shelve(
    run: Run, submission: Submission, number: int, source: Source, stem: str, shelf: Shelf, fresh: bool
) -> Path:
    """Puts one catalogue into the package, reads it back, and adds what came of that to its report."""
    judged = submission.reports[number]
    if fresh and (path := shelf.take(source, stem)):
        report, changed = replace(judged, target=judged.table, written=judged.records, wrote=True), set()
    else:
        written, path = shelf.write(run, source, stem)
        report, changed = merged(judged, written), changed_fields(written)
    submission.reports[number] = report
    if not report.count("error"):
        submission.amend(number, read_back(run, source, path, report.written, changed))
        secrecy = secrecy_warning(source.table.profile, submission.levels[number])
        submission.amend(number, emptiness(report.written) + secrecy)
    return path


def _fill(run: Run, submission: Submission, order: _Order, profile: Profile) -> None:
    folder = order.folder
    reports, shelf = submission.reports, Shelf(run.staging.folder_for(folder))
    catalogues: dict[str, int] = {}
    for number, (source, stem) in enumerate(_sources(run, order.inputs)):
        name = _shelve(run, submission, number, source, stem, shelf, order.fresh).name
        reports[number] = replace(reports[number], output=str(folder / name))
        catalogues[name] = number
    if not _is_valid(submission):
        run.staging.discard(folder)
        reports[:] = [replace(report, target=None, output=None, written=0) for report in reports]
        return
    submission.amend(0, sending_advice(profile, submission.census))
    label = _write_paperwork(run, submission, profile, shelf.folder, list(catalogues), order)
    entries = []
    for name in files_under(shelf.folder):
        entry = manifest.Entry(name, (shelf.folder / name).stat().st_size, sha256(shelf.folder / name))
        if (at := catalogues.get(name)) is not None:
            table = name_to_store(run.registry.table(reports[at].table or ""))
            entry = replace(entry, table=table, records=reports[at].records, secret=submission.levels[at].secret)
        entries.append(entry)
    manifest.write_manifest(shelf.folder, profile.name, entries, label)


def _completeness(submission: Submission, set_aside: int) -> Iterator[Phrase]:
    yield say("checked-completeness", count=submission.census.records, manifest=manifest.NAME)
    if set_aside:
        yield say("checked-set-aside", count=set_aside)
    if gaps := submission.count("sequence.gap"):
        listed = submission.first_gaps
        yield say("checked-gaps", count=gaps, gaps=listed if gaps == len(listed) else say("and-others", names=listed))
    if links := submission.count(
        "link.volume", "link.count", "link.dates", "link.security", "link.access", "link.empty", "link.pages"
    ):
        yield say("checked-links", count=links)
    if duplicates := submission.count("record.duplicate"):
        yield say("checked-duplicates", count=duplicates)
    if submission.scans:
        empty, stray = submission.count("files.empty"), submission.count("files.stray")
        yield say("checked-scans", count=submission.scans.files, empty=empty, stray=stray)


def _usability(submission: Submission) -> Phrase:
    widened = dict.fromkeys(
        code for report in submission.reports for rule, _, code in report.tallies if rule == "dbf.widened" and code
    )
    return say("checked-usability-widened", fields=list(widened)) if widened else say("checked-usability")


def _write_paperwork(
    run: Run, submission: Submission, profile: Profile, staged: Path, catalogues: list[str], order: _Order
) -> dict[str, str]:
    """Gives what the label says."""
    census, given = submission.census, order.label | ({"set-aside": str(order.set_aside)} if order.set_aside else {})
    formats = dict.fromkeys(Path(name).suffix[1:].upper() for name in sorted(catalogues))
    items = computed_items(census) | {"files": "、".join(files_under(staged)), "format": "、".join(formats)} | given
    listed = profile.handover.get("label", "").split()
    shown = list(dict.fromkeys([*listed, *given, *(["security"] if census.secret else [])]))
    paperwork.write_label(staged, profile, shown, items, run.lang)
    items["completeness"] = "\n".join(each.render("zh") for each in _completeness(submission, order.set_aside))
    items["usability"] = _usability(submission).render("zh")
    if (form := paperwork.register_form(profile)) is not None:
        paperwork.write_register(staged, form, items)
    if blank := [item for item in dict.fromkeys(shown + paperwork.form_items(form)) if not items.get(item)]:
        finding = found(
            "handover.unlabelled",
            clause=profile.handover.get("labelClause", OWN_RULE),
            items=[say(f"item-{item}") for item in blank],
            flags=" ".join(map(hints.set_flag, blank)),
        )
        submission.amend(0, [finding])
    return {item: items.get(item, "") for item in shown}
