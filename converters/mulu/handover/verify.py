"""The receiver's side of a hand-over."""

import unicodedata
from dataclasses import replace
from pathlib import Path

from mulu.findings import FileReport, Remark, Report, found
from mulu.handover import manifest
from mulu.handover.pack import containers_of, secrecy_warning
from mulu.running.collector import Collector, Policy, validation_policy
from mulu.running.output import files_under
from mulu.running.run import Run, sha256
from mulu.validation.validate import validate_file


def _key(name: str) -> str:
    """A disc may change the letter case of a name, or how its characters are composed."""
    return unicodedata.normalize("NFC", name).casefold()


def _report(run: Run, path: Path, findings: list[Remark], checksum: str | None = None) -> FileReport:
    collector = Collector(FileReport(str(path), checksum), run.lang, 0)
    collector.add(findings)
    return collector.finish()


def verify(run: Run, folder: Path) -> Report:
    entries = manifest.read_manifest(folder)
    if entries is None:
        return Report([_report(run, folder / manifest.NAME, [found("verify.changed")])], run.lang)
    usual = validation_policy(run.settings, run.registry)
    policy = Policy(usual.ignored, {"file.name": "error", **usual.severities})
    unlisted = [name for name in files_under(folder) if _key(name) != manifest.NAME]
    files = []
    for entry in entries:
        name = (
            entry.name
            if entry.name in unlisted
            else next((name for name in unlisted if _key(name) == _key(entry.name)), None)
        )
        if name is None:
            files.append(_report(run, folder / entry.name, [found("verify.missing")]))
            continue
        unlisted.remove(name)
        if (checksum := sha256(folder / name)) != entry.sha256:
            files.append(_report(run, folder / name, [found("verify.changed")], checksum))
        elif entry.table:
            files += _catalogue(run, folder / name, entry, entry.table, policy)
        else:
            files.append(_report(run, folder / name, [], checksum))
    files += [_report(run, folder / name, [found("verify.extra")]) for name in unlisted]
    return Report(files, run.lang, run.settings.strict)


def _catalogue(run: Run, path: Path, entry: manifest.Entry, name: str, policy: Policy) -> list[FileReport]:
    table = run.registry.table(name)
    reports = validate_file(replace(run, settings=replace(run.settings, table=name)), path, policy)
    first, held = reports[0], sum(report.records for report in reports)
    if first.table:
        findings = secrecy_warning(table, entry.secret)
        if held != entry.records:
            findings.append(found("verify.count", stated=entry.records, held=held))
        if first.container not in (allowed := containers_of(table.profile)):
            clause = table.profile.handover.get("clause", table.clause)
            findings.append(found("handover.container", clause=clause, containers=[each.upper() for each in allowed]))
        collector = Collector(first, run.lang, 0, table)
        collector.add(policy.applied(findings))
        reports[0] = collector.finish()
    return reports
