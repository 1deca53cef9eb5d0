"""The receiver's side of a hand-over."""

import unicodedata
from collections import Counter
from collections.abc import Iterator
from contextlib import closing
from dataclasses import replace
from pathlib import Path

from mulu.errors import MuluError
from mulu.findings import Remark, Report, found
from mulu.handover import manifest, paperwork
from mulu.handover.acceptance import Acceptance
from mulu.handover.deleted import deleted_faults
from mulu.handover.headings import Scope, unmet_needs
from mulu.handover.label import disagreements
from mulu.handover.transfer import container_faults, emptiness, handover_policy, secrecy_warning
from mulu.intake.opening import open_sources
from mulu.messages import say, stated
from mulu.running.collector import validation_policy
from mulu.running.run import Run, sha256
from mulu.settings import Settings
from mulu.validation.census import natural
from mulu.validation.folders import CATALOGUE_SUFFIXES, REFUSED_SUFFIXES, Found, check_folder, inside, walk
from mulu.validation.holdings import holdings_files
from mulu.validation.listing import listed_folder
from mulu.validation.submission import Submission

# A workbook, CSV or XML file that is sound but no catalogue may be a form, a list of contents or a scan's metadata.
_NO_CATALOGUE = ("unrecognised", "empty-file")
_MEMO_SUFFIXES = (".fpt", ".dbt")
DOCUMENT_SUFFIXES = frozenset(
    [".tif", ".tiff", ".jpg", ".jpeg", ".jp2", ".png", ".pdf", ".ofd", ".doc", ".docx", ".wps", ".mp3", ".mp4", ".wav"]
)
"""There may be very many of these, and they are not opened to see whether they are catalogues."""
_LEFT_BY_SYSTEMS = ("thumbs.db", "desktop.ini", ".ds_store")
"""Looking at a folder is enough to leave these in it."""
_MOST_NAMED = 20
"""Beyond so many XML files that are no catalogues, they are the scans' metadata, and are only counted."""


def _key(name: str) -> str:
    """A disc may change the letter case of a name, or how its characters are composed."""
    return unicodedata.normalize("NFC", name).casefold()


def verify(run: Run, folder: Path, discs: tuple[str, ...] = ()) -> Report:
    """Judges one hand-over: the whole folder, or only those of its subfolders that are named as its `discs`."""
    check_folder(folder)
    sealed = manifest.manifest_in(folder)
    listed = manifest.read_manifest(sealed) if sealed else None
    policy = handover_policy(validation_policy(run.settings, run.registry))
    single = listed is not None and sum(bool(entry.table) for entry in listed.entries) == 1
    with closing(Submission(run, policy, together=True, counting=True, single=single)) as submission:
        submission.hold_against(holdings_files(run.settings.holdings, folder))
        received = _Received(run, folder, submission, discs)
        if sealed and listed:
            received.judge_listed(sealed, listed)
            if submission.whole and (faults := disagreements(listed.label, submission.census)):
                submission.add_other(sealed, faults)
        else:
            received.judge_unlisted(sealed)
        submission.finish()
        of_manifest = {
            "listing": (listed or received.all_listed, say("lacks-manifest")),
            "label": (listed, say("lacks-one-label")),
            "present": (received.all_present, say("lacks-files")),
        }
        scope = Scope(
            unmet=unmet_needs(submission) | {need: reason for need, (met, reason) in of_manifest.items() if not met},
            ignored=policy.ignored - validation_policy(Settings(), run.registry).ignored,
            softened=frozenset(
                rule
                for rule, severity in policy.severities.items()
                if severity == "note" and stated(rule).get("severity") != "note"
            ),
        )
    acceptance = Acceptance(
        folder=folder,
        files=submission.reports,
        census=submission.census,
        label=listed.label if listed else {},
        scope=scope,
        scans=submission.scans.files if submission.scans else None,
        passed_over=received.passed_over,
        held=submission.holdings.records if submission.holdings else None,
    )
    return Report(submission.reports, run.lang, run.settings.strict, acceptance)


def _scans_within(folder: Path, scans: Path | None) -> str | None:
    """Where in the hand-over the scans are, if they are in it. A listing names its folder from there."""
    if scans is None:
        return None
    listed = listed_folder(scans)
    return inside(scans if listed is None else folder / listed, folder)


class _Received:
    def __init__(self, run: Run, folder: Path, submission: Submission, discs: tuple[str, ...]) -> None:
        self.all_present = True
        """Whether every listed file is there, so that its sum could be taken."""
        self._discs = tuple(f"{name}/" for name in discs) or ("",)
        self.passed_over: Counter[str] = Counter()
        """The files that are no catalogues, by their extensions."""
        self.all_listed = False
        """Whether the folder has no manifest of its own, but every catalogue is in a package that has one."""
        self._run, self._folder, self._submission = run, folder, submission
        self._scans = _scans_within(folder, run.settings.files)

    def _files(self, litter: bool, below: str = "") -> Iterator[Found]:
        """A folder of scans within the hand-over is judged as such."""
        for each in walk(self._folder / below, litter):
            name = below + each.name
            is_scan = self._scans and name.startswith(f"{self._scans}/")
            if each.kind != "folder" and name.startswith(self._discs) and not is_scan:
                yield each

    def judge_listed(self, sealed: Path, listed: manifest.Manifest, below: str = "") -> None:
        """`below` is the package's subfolder, with its slash."""
        folder, submission = sealed.parent, self._submission
        wanted = {_key(entry.name) for entry in listed.entries}
        present: dict[str, list[str]] = {}
        extra = []
        for each in self._files(litter=True, below=below):
            if _key(each.name) in wanted:
                present.setdefault(_key(each.name), []).append(each.name)
            elif each.name != sealed.name and (self._scans != "" or each.suffix in CATALOGUE_SUFFIXES):
                extra.append(each.name)
        for entry in listed.entries:
            entry = replace(entry, table=entry.table and self._run.registry.stored_name(entry.table))
            names = present.get(_key(entry.name), [])
            name = entry.name if entry.name in names else min(names, default=None)
            if name is None:
                submission.add_other(folder / entry.name, [found("verify.missing")])
                submission.whole &= not entry.table
                self.all_present = False
            else:
                names.remove(name)
                self._judge_entry(entry, below + name)
        for name in sorted([*extra, *(name for names in present.values() for name in names)]):
            is_litter = name.rpartition("/")[2].casefold() in _LEFT_BY_SYSTEMS
            submission.add_other(folder / name, [found("verify.litter") if is_litter else found("verify.extra")])
        if count := listed.label.get("set-aside"):
            submission.add_other(sealed, [found("handover.set-aside", count=count)])
        submission.companions.append(sealed)

    def _judge_entry(self, entry: manifest.Entry, name: str) -> None:
        submission, path = self._submission, self._folder / name
        checksum = sha256(path)
        if checksum != entry.sha256:
            submission.add_other(path, [found("verify.changed"), *self._miscounted(entry, path)], checksum)
            submission.whole &= not entry.table
        elif not entry.table:
            submission.add_other(path, [], checksum)
        else:
            self._run.registry.table(entry.table)
            try:
                numbers = self._judge_catalogue(name, checksum, entry.table)
            except MuluError as error:
                self._unreadable(path, error)
                return
            if (held := sum(submission.reports[number].records for number in numbers)) != entry.records:
                submission.amend(numbers[0], [found("verify.count", stated=entry.records, held=held)])

    def _miscounted(self, entry: manifest.Entry, path: Path) -> list[Remark]:
        """A catalogue that has changed is not the sender's, and is not judged. Its count may yet say what happened."""
        if not entry.table:
            return []
        try:
            sources = open_sources(path, replace(self._run.request, table=entry.table))
            held = sum(len(source.reader.batch(chunk)) for source in sources for chunk in source.chunks())
        except MuluError:
            return []
        return [] if held == entry.records else [found("verify.count", stated=entry.records, held=held)]

    def _judge_catalogue(self, name: str, checksum: str | None = None, table: str | None = None) -> range:
        submission, path = self._submission, self._folder / name
        numbers = submission.add_file(path, name, checksum, table)
        for number in numbers:
            member = submission.members[number]
            faults = container_faults(member.table, path, member.container) if number == numbers[0] else []
            faults += emptiness(submission.reports[number].records)
            faults += deleted_faults(self._run, path, member.table) if member.container == "dbf" else []
            submission.amend(number, faults + secrecy_warning(member.table.profile, submission.levels[number]))
        return numbers

    def _unreadable(self, path: Path, error: MuluError) -> None:
        if error.reason.key in ("unrecognised", "tie"):
            error = MuluError(say("not-a-standards-table"), path)
        self._submission.add_unreadable(path, error)
        self._submission.whole = False

    def judge_unlisted(self, damaged: Path | None) -> None:
        """`damaged` is a manifest that cannot be trusted."""
        folder, submission = self._folder, self._submission
        if damaged:
            submission.add_other(damaged, [found("verify.changed")])
        packages = tuple(self._judge_packages())
        listed = len(submission.members)
        candidates = []
        for each in self._files(litter=False):
            if each.name.startswith(packages):
                continue
            if each.suffix in CATALOGUE_SUFFIXES | REFUSED_SUFFIXES or self._is_misnamed_catalogue(each):
                candidates.append(each)
            elif each.suffix not in _MEMO_SUFFIXES and each.name != (damaged and damaged.name):
                self.passed_over[each.suffix] += 1
        whole = submission.whole
        for each in sorted(candidates, key=lambda each: natural(each.name)):
            self._judge_candidate(each)
        self.all_listed = (
            bool(packages) and not damaged and (listed, whole) == (len(submission.members), submission.whole)
        )
        if not damaged and not self.all_listed:
            if not submission.members and not submission.count("file.unreadable"):
                raise MuluError(say("no-catalogue"), folder)
            submission.add_other(folder, [found("verify.no-manifest", name=manifest.NAME)])
        submission.companions += [folder / paperwork.LABEL_NAME, *folder.glob("*.docx")]

    def _is_misnamed_catalogue(self, each: Found) -> bool:
        if each.kind != "file" or each.suffix in DOCUMENT_SUFFIXES:
            return False
        try:
            return bool(open_sources(self._folder / each.name, replace(self._run.request, table=None)))
        except MuluError:
            return False

    def _judge_packages(self) -> Iterator[str]:
        """Discs are often copied into a subfolder each. Gives the subfolders that were judged by their manifests."""
        names = [
            each.name
            for each in self._files(litter=False)
            if each.kind == "file" and _key(each.name).endswith(f"/{manifest.NAME}")
        ]
        judged: tuple[str, ...] = ()
        for name in sorted(names, key=lambda name: (name.count("/"), natural(name))):
            sealed, below = self._folder / name, name[: name.rindex("/") + 1]
            if name.startswith(judged) or manifest.is_foreign(sealed):
                continue
            if listed := manifest.read_manifest(sealed):
                self.judge_listed(sealed, listed, below)
                judged += (below,)
                yield below
            else:
                self._submission.add_other(sealed, [found("verify.changed")])

    def _judge_candidate(self, each: Found) -> None:
        path = self._folder / each.name
        if each.kind == "link":
            self._submission.add_other(path, [found("verify.passed-over", why=say("is-a-link"))])
            return
        try:
            self._judge_catalogue(each.name)
        except MuluError as error:
            if each.suffix == ".dbf" or error.reason.key not in _NO_CATALOGUE:
                self._unreadable(path, error)
                return
            self.passed_over[each.suffix] += 1
            if each.suffix != ".xml" or self.passed_over[each.suffix] <= _MOST_NAMED:
                self._submission.add_other(path, [found("verify.passed-over", why=say("is-no-table"))])
