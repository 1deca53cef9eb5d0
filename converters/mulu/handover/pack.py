"""Prepares a hand-over as the data's standard requires."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path

from mulu import hints
from mulu.checks.structure import prescribed_name
from mulu.conversion.convert import convert_source
from mulu.conversion.job import Destination
from mulu.errors import MuluError, about, refusal
from mulu.findings import OWN_RULE, FileReport, Remark, Report, found
from mulu.formats.writers import WRITERS
from mulu.handover import manifest, paperwork
from mulu.handover.facts import Facts, batch_facts, stated_items
from mulu.intake.source import Request, Source, open_sources
from mulu.messages import say
from mulu.running.collector import Collector, Policy, validation_policy
from mulu.running.output import Staging, files_under
from mulu.running.run import Run, sha256
from mulu.schema.model import Profile, Table
from mulu.validation.validate import validate_source

# The package has files of mulu's writing, so how the input's container was laid out or named does not matter.
_REWRITTEN = frozenset({"dbf.structure", "dbf.column-name", "file.name"})


def secrecy_warning(table: Table, count: int | None) -> list[Remark]:
    clause = table.profile.handover.get("networkClause", OWN_RULE)
    return [found("handover.secret", clause=clause, count=count)] if count else []


def pack(run: Run, paths: Iterable[Path], folder: Path) -> Report:
    given = stated_items(run.settings.set, run.registry)
    with about(folder):
        if folder.is_dir() and any(folder.iterdir()):
            raise refusal("folder-not-empty")
    run = replace(run, settings=replace(run.settings, set={}))
    sources = [source for path in dict.fromkeys(paths) for source in open_sources(path, run.request)]
    profile = _one_profile(sources)
    usual = validation_policy(run.settings, run.registry)
    policy = Policy(usual.ignored | _REWRITTEN)
    report = Report(
        [replace(validate_source(run, source, policy), sha256=sha256(source.path)) for source in sources], run.lang
    )
    if not report.valid:
        return report

    staged = run.staging.folder_for(folder)
    with about(folder):
        total, entries = Facts(), {}
        for index, source in enumerate(sources):
            several = sum(other.path == source.path for other in sources) > 1
            written, path = _write(
                run, source, staged, f"{source.path.stem}-{source.sheet}" if several else source.path.stem
            )
            report.files[index] = written = replace(written, sha256=report.files[index].sha256, output=None)
            if not written.count("error"):
                facts, written = _read_back(run, path, source.table, usual, written)
                total.add(facts)
                entries[path.name] = source.table.name, facts.count, facts.secret
                report.files[index] = replace(written, output=str(folder / path.name))
        if not report.valid:
            run.staging.discard(folder)
            return replace(report, files=[replace(file, output=None, written=0) for file in report.files])
        label, report.files[0] = _write_paperwork(run, profile, staged, total, given, report.files[0])
        listed = [
            manifest.Entry(name, (staged / name).stat().st_size, sha256(staged / name), *entries.get(name, ()))
            for name in files_under(staged)
        ]
        manifest.write_manifest(staged, profile.name, listed, label)
    return report


def _one_profile(sources: list[Source]) -> Profile:
    profile, *others = dict.fromkeys(source.table.profile for source in sources)
    if others:
        raise refusal("mixed-profiles", profiles=[each.name for each in (profile, *others)])
    if not containers_of(profile):
        raise refusal("no-handover", profile=profile.name)
    return profile


def containers_of(profile: Profile) -> list[str]:
    return [container for container in profile.handover.get("containers", "").split() if container in WRITERS]


def _name(source: Source, stem: str, container: str) -> str:
    first = next((batch.record(0) for batch in map(source.reader.batch, source.chunks()) if batch), {})
    name = prescribed_name(source.table, first) or f"{stem}.{container}"
    if not manifest.is_plain_name(name):
        raise MuluError(say("bad-file-name", name=name), source.path)
    return name


def _write(run: Run, source: Source, staged: Path, stem: str) -> tuple[FileReport, Path]:
    """In the first container that the standard allows and that holds the data in one file."""
    source = replace(source, declared={}, container="" if source.container == "dbf" else source.container)
    *preferred, last = containers_of(source.table.profile)
    for container in (*preferred, last):
        name = _name(source, stem, container)
        if name.casefold() in map(str.casefold, files_under(staged)):
            raise refusal("same-name", name=name)
        with Staging() as attempt:
            try:
                report = convert_source(run, source, Destination(staged / name, repair=False), attempt)
            except MuluError as error:
                if container == last or error.reason.key not in ("too-many-rows", "dbf-too-large"):
                    raise
                continue
            if container == last or (not report.count("error") and attempt.count() == 1):
                attempt.commit()
                break
    return replace(report, hints=[]), staged / name


def _read_back(run: Run, path: Path, table: Table, policy: Policy, report: FileReport) -> tuple[Facts, FileReport]:
    """The form says that each file was read and checked, so it is."""
    source = open_sources(path, Request(run.registry, run.scratch, table.name))[0]
    errors = [finding for finding in validate_source(run, source, policy).findings if finding.severity == "error"]
    tallies = Counter(report.tallies) + Counter((each.rule, each.severity, each.field) for each in errors)
    report = replace(report, findings=report.findings + errors, tallies=tallies)
    facts = Facts()
    for each in run.over(source, batch_facts, lambda: (source.reader, table, run.settings.code_pattern)):
        facts.add(each)
    collector = Collector(report, run.lang, run.options.max_findings, table)
    if facts.count != report.records:
        collector.add([found("verify.count", stated=report.records, held=facts.count)])
    collector.add(secrecy_warning(table, facts.secret))
    return facts, collector.finish()


def _write_paperwork(
    run: Run, profile: Profile, staged: Path, facts: Facts, given: dict[str, str], report: FileReport
) -> tuple[dict[str, str], FileReport]:
    names = files_under(staged)
    formats = dict.fromkeys(Path(name).suffix[1:].upper() for name in names)
    items = facts.as_items() | {"files": "、".join(names), "format": "、".join(formats)} | given
    shown = list(
        dict.fromkeys([*profile.handover.get("label", "").split(), *given, *(["security"] if facts.secret else [])])
    )
    paperwork.write_label(staged, profile, shown, items, run.lang)
    form = paperwork.register_form(profile)
    checks = {
        "completeness": say("checked-completeness", count=facts.count, manifest=manifest.NAME).render("zh"),
        "usability": say("checked-usability").render("zh"),
    }
    if form is not None:
        paperwork.write_register(staged, form, items | checks)
    if blank := [item for item in dict.fromkeys(shown + paperwork.form_items(form)) if not (items | checks).get(item)]:
        finding = found(
            "handover.unlabelled",
            items=[say(f"item-{item}") for item in blank],
            flags=" ".join(map(hints.set_flag, blank)),
        )
        finding.clause = profile.handover.get("labelClause", OWN_RULE)
        collector = Collector(report, run.lang, 0, run.registry.table(report.table or ""))
        collector.add([finding])
        report = collector.finish()
    return {item: items.get(item, "") for item in shown}, report
