"""The command `compare`: reads both catalogues, pairs their records, and reports what differs."""

import marshal
from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from contextlib import closing
from dataclasses import replace
from itertools import islice
from pathlib import Path

from mulu.comparison.fields import Comparer, Difference, Side
from mulu.comparison.meanings import Reading, Values
from mulu.comparison.pairs import Pair, Pairs, Stored
from mulu.conversion.as_core import collector_for, core_batches, open_catalogues
from mulu.errors import refusal, suggestion
from mulu.findings import Change, Changes, FieldChange, FileReport, Remark, Report, found
from mulu.intake.source import Source
from mulu.messages import say
from mulu.reports.wording import shown
from mulu.running.collector import Collector
from mulu.running.run import Run
from mulu.running.streams import given_name
from mulu.schema.common import common_table
from mulu.schema.core import MARKS, vocabulary
from mulu.scratch import new_database

_AT_ONCE = 1000
_KINDS = ("opened", "changed", "removed", "added")


def compare(run: Run, old: Path, new: Path) -> Report:
    """The new file's reports come first, since theirs are the findings that open a record."""
    olds, news = ([_side(run, each) for each in open_catalogues(run, path)] for path in (old, new))
    sides, checksums = [*olds, *news], {path: run.checksum(path) for path in (old, new)}
    if not {kind for each in olds for kind in each.table.kinds} & {kind for each in news for kind in each.table.kinds}:
        raise refusal("other-kinds", old=olds[0].table.name, new=news[0].table.name)
    across = {each.table for each in olds} != {each.table for each in news}
    reading = Reading(across, across and any(map(_is_located_by_page, sides)), {})
    recoded = replace(reading, recodings=_recodings(run, sides))
    collectors, counts = [collector_for(run, each.source) for each in sides], [0] * len(sides)
    with closing(new_database(run.scratch)) as database:
        pairs = Pairs(database, across)
        for at, side in enumerate(sides):
            for records in core_batches(run, side.source, collectors[at], recoded if at < len(olds) else reading):
                pairs.add(at < len(olds), at, counts[at] + 1, records)
                counts[at] += len(records)
        account, remaining = _Account(run, sides, collectors), pairs.differing()
        while some := list(islice(remaining, _AT_ONCE)):
            account.add(some)
    changes = account.finish(given_name(old), given_name(new), pairs.identical)
    files = [
        _openings_first(replace(collector.finish(count), sha256=checksums[side.source.path].result()))
        for side, collector, count in zip(sides, collectors, counts, strict=True)
    ]
    return Report(files[len(olds) :] + files[: len(olds)], run.lang, changes=changes)


def _side(run: Run, source: Source) -> Side:
    profile, _, kind = (source.origin or "").partition("/")
    own = common_table(kind) if kind in vocabulary().kinds and profile not in run.registry.profiles else source.table
    return Side(source, run.registry.tables.get(source.origin or "", own))


def _is_located_by_page(side: Side) -> bool:
    table = side.table
    in_form = any(part.concept == "page" for form in table.forms[:1] for part in form.parts)
    return in_form or ("field" not in table.reference and bool(table.codes_of("page")))


def _recodings(run: Run, sides: Sequence[Side]) -> dict[str, dict[str, str]]:
    """--map by concept. A mark or a level is compared as it stands."""
    concepts = vocabulary().parts | {each.label.zh: name for name, each in vocabulary().concepts.items()}
    concepts |= {field.code: field.concept for side in sides for field in side.table.fields if field.concept}
    for name in run.settings.map.keys() - concepts.keys():
        raise refusal("nothing-to-recode", name=name, advice=suggestion(name, concepts))
    return {concepts[name]: dict(words) for name, words in run.settings.map.items() if concepts[name] not in MARKS}


def _openings_first(file: FileReport) -> FileReport:
    return replace(file, findings=sorted(file.findings, key=lambda each: each.rule != "change.opened"))


def _values(record: Stored) -> Values:
    values: Values = marshal.loads(record.packed)
    return values


def _title(record: Stored) -> str:
    values = _values(record)
    return next((values[each][2] for each in ("title", "names", "caption", "fonds-name") if each in values), "")


class _Account:
    """Turns pairs into findings, and keeps the first of each kind for the page that shows old beside new."""

    def __init__(self, run: Run, sides: Sequence[Side], collectors: Sequence[Collector]) -> None:
        self._run, self._sides, self._collectors = run, sides, collectors
        self._comparers: dict[tuple[int, int], Comparer] = {}
        self._counts: Counter[str] = Counter()
        self._listed: list[Change] = []
        self._remarks: dict[int, list[Remark]] = defaultdict(list)

    def add(self, pairs: Iterable[Pair]) -> None:
        both: dict[tuple[int, int], list[tuple[Stored, Stored, bool]]] = defaultdict(list)
        for old, new, doubtful in pairs:
            if old and new:
                both[old.source, new.source].append((old, new, doubtful))
            elif lone := old or new:
                rule = "change.removed" if old else "change.added"
                self._say(lone, found(rule, value=lone.code, title=shown(_title(lone))))
                self._count("removed" if old else "added", lone, old, new, [])
        for sources, some in both.items():
            if sources not in self._comparers:
                old_side, new_side = (self._sides[each] for each in sources)
                self._comparers[sources] = Comparer(old_side, new_side, self._run.settings.code_pattern)
            differences = self._comparers[sources].differences([(_values(old), _values(new)) for old, new, _ in some])
            for (old, new, doubtful), own in zip(some, differences, strict=True):
                self._changed(old, new, doubtful, own)
        for source in list(self._remarks):
            self._collectors[source].add(self._remarks.pop(source))

    def _changed(self, old: Stored, new: Stored, doubtful: bool, differences: list[Difference]) -> None:
        if not differences:
            self._counts["same"] += 1
            return
        if doubtful:
            self._say(new, found("change.ambiguous", value=new.code, old_row=old.row))
        for each in differences:
            rule = "change.opened" if each.opens else "change.value"
            remark = found(rule, field=each.field, value=each.new, code=new.code, old=shown(each.old))
            if not each.new.strip():
                remark.reason = say("now-empty", reason=remark.reason)
            self._say(new, remark)
        self._count("opened" if differences[0].opens else "changed", new, old, new, differences)

    def _say(self, record: Stored, remark: Remark) -> None:
        remark.record, remark.row = record.number, record.row
        self._remarks[record.source].append(remark)

    def _count(self, kind: str, record: Stored, old: Stored | None, new: Stored | None, own: list[Difference]) -> None:
        self._counts[kind] += 1
        if not 0 < self._run.options.max_findings < self._counts[kind]:
            known = self._sides[record.source].table.by_code
            fields = tuple(
                FieldChange(each.field, known[each.field].label.zh if each.field in known else each.field, *each[2:])
                for each in own
            )
            rows = old.row if old else None, new.row if new else None
            self._listed.append(Change(kind, record.code, _title(record), *rows, fields))

    def finish(self, old: str, new: str, identical: int) -> Changes:
        """`identical` counts the pairs that were never looked at, since they say the same throughout."""
        for (_, source), comparer in self._comparers.items():
            self._collectors[source].add(found("change.uncompared", field=each) for each in sorted(comparer.uncompared))
        counts = self._counts
        same, changed = identical + counts["same"], counts["changed"] + counts["opened"]
        if counts["added"] and counts["removed"] and not (same or changed):
            self._collectors[-1].add([found("change.unmatched")])
        listed = sorted(self._listed, key=lambda each: _KINDS.index(each.kind))
        return Changes(old, new, counts["added"], counts["removed"], changed, counts["opened"], same, tuple(listed))
