"""The return trip. An unchanged record comes back from the ledger; an edited one is merged with it field by field."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace

from mulu.access.judge import Judge
from mulu.access.wording import about_caution
from mulu.findings import Remark, found
from mulu.intake.batch import Batch, Caution, as_columns, dropped
from mulu.mapping.mapper import Fill, Mapper
from mulu.mapping.notes import Mapped
from mulu.messages import Phrase, say
from mulu.restore.ledger import Entry, Ledger
from mulu.restore.matching import Match, Record, matches_for
from mulu.restore.merging import Versions, merged
from mulu.schema import marks
from mulu.schema.core import MARKS
from mulu.schema.model import Table
from mulu.schema.references import references


@dataclass
class Restored:
    mapped: Mapped
    entries: list[int] = field(default_factory=list)
    """The ledger's entries that were met."""
    changed: dict[int, set[str]] = field(default_factory=dict)
    """For each record that has an entry, the fields that differ from the original."""
    extras: dict[int, dict[str, str]] = field(default_factory=dict)
    """The values of columns that are no field, where the ledger has the source's own headers to write them under."""


def restore(ledger: Ledger, mapper: Mapper, batch: Batch, supplied: Fill) -> Restored:
    keys = references(ledger.target, batch.columns)
    current = [batch.record(index) for index in range(len(batch))]
    matches = matches_for(ledger, keys, current, mapper.absent)
    result = Restored(Mapped(), [match.entry.number for match in matches.values()])
    findings = result.mapped.findings
    for index, (entry, edits, _) in matches.items():
        current[index] |= {code: value for code, value in entry.became.items() if code in mapper.absent}
        if ledger.headers:
            result.extras[index] = entry.extra
        else:
            findings += (
                dropped(index, name, value, ledger.source, name in entry.dismissed)
                for name, value in entry.extra.items()
            )
        for code in edits:
            now, before = current[index].get(code, ""), entry.became.get(code, "")
            findings.append(found("restore.edited", record=index, field=code, value=now, before=before))

    records = {index: match.entry.was for index, match in matches.items()}
    edited = {index: match.entry for index, match in matches.items() if match.edits}
    records |= _with_edits(ledger.source, mapper, edited, current, findings)
    records |= _guarded(ledger, batch, matches, records, supplied, findings)
    for index, match in matches.items():
        was = match.entry.was
        result.changed[index] = {code for code, value in records[index].items() if value != was.get(code, "")}

    added = [index for index in range(len(batch)) if index not in matches]
    findings += [found("restore.added", record=index, value=keys[index]) for index in added]
    converted, mapped = _map(
        mapper,
        [current[index] for index in added],
        {at: supplied[index] for at, index in enumerate(added) if index in supplied},
        {at: batch.enclosed[index] for at, index in enumerate(added) if index in batch.enclosed},
    )
    records.update(zip(added, converted, strict=True))
    findings += _renumbered(mapped.findings, added)
    result.mapped.columns.update(as_columns(ledger.source, [records[index] for index in range(len(batch))]))
    return result


def _map(
    mapper: Mapper, records: list[Record], fill: Fill, enclosed: dict[int, str] | None = None
) -> tuple[list[Record], Mapped]:
    columns: dict[str, Sequence[str]] = dict(as_columns(mapper.source, records))
    mapped = mapper.run(Batch(columns, [0] * len(records), enclosed=enclosed or {}), fill) if records else Mapped()
    result = Batch(mapped.columns, [0] * len(records))
    return list(map(result.record, range(len(records)))), mapped


def _renumbered(findings: list[Remark], indexes: list[int]) -> list[Remark]:
    for finding in findings:
        finding.record = indexes[finding.record or 0]
    return findings


def _with_edits(
    home: Table, mapper: Mapper, edited: Mapping[int, Entry], current: list[Record], findings: list[Remark]
) -> dict[int, Record]:
    stored, returned = [entry.became for entry in edited.values()], [current[index] for index in edited]
    helds = _map(mapper, stored, {})[0]

    def from_original(records: list[Record]) -> Fill:
        triples = zip(edited.values(), helds, records, strict=True)
        return {at: _never_held(home, mapper.source, *triple) for at, triple in enumerate(triples)}

    bases, before = _map(mapper, stored, from_original(stored))
    nows, after = _map(mapper, returned, from_original(returned))
    records = {}
    for (index, entry), held, base, now in zip(edited.items(), helds, bases, nows, strict=True):
        records[index], losses = merged(home, Versions(entry.was, held, base, now))
        findings += [loss.at(index) for loss in losses]
    known = {(each.record, each.rule, each.field, each.value) for each in before.findings}
    fresh = [each for each in after.findings if (each.record, each.rule, each.field, each.value) not in known]
    findings += _renumbered(fresh, list(edited))
    return records


def _never_held(home: Table, here: Table, entry: Entry, held: Record, record: Record) -> Record:
    """What the original supplies, so that the 档号 and the marks come out right."""
    values = {code: value for code, value in entry.was.items() if code not in held and code in home.by_code}
    for code in (each.code for each in marks.access_fields(home)):
        values.pop(code, None)
        if marks.standing(home, entry.was).access == "open" and (code in entry.was or home.by_code[code].if_absent):
            values[code] = entry.was.get(code, "")
    if any(code in record for code in here.codes_of("security")):
        values = {code: value for code, value in values.items() if code not in home.codes_of("security")}
    return values


def _guarded(
    ledger: Ledger,
    batch: Batch,
    matches: Mapping[int, Match],
    records: Mapping[int, Record],
    supplied: Fill,
    findings: list[Remark],
) -> dict[int, Record]:
    """The records that must not have their entry's marks, closed."""
    home, closed = ledger.source, {}
    fields = marks.access_fields(home)
    originals = _cautions_of_originals(home, [match.entry for match in matches.values()])
    for at, (index, match) in enumerate(matches.items()):
        own, returned = originals.get(at, []), batch.cautions.get(index, [])
        if not (own or match.edits):
            findings += _closed_on_the_way(ledger, match.entry, index)
        if not (match.edits or match.doubt or own or returned or index in supplied):
            continue
        record = records[index]
        if match.doubt:
            findings.append(found("restore.doubtful", record=index, why=match.doubt, outcome=_outcome(home)))
        # A word that mulu does not know may be another profile's for open.
        is_closed = any(marks.says_closed(each.usual(record.get(each.code, ""))) for each in fields)
        if is_closed and not _cleared(ledger.target, match, batch, index):
            continue
        reasons = list(_reasons_to_close(ledger, match, own, batch, index, supplied.get(index, {})))
        findings += [reason.at(index) for reason in reasons]
        if not (reasons or match.doubt):
            findings += [about_caution("access.doubtful", each, index) for each in own if fields]
        elif not is_closed:
            stated = [each for each in fields if each.code in record or each.required or each.if_absent] or fields[:1]
            words = {each.code: marks.closed_word(each) for each in stated}
            closed[index] = record | words
            for code, word in words.items():
                findings.append(replace(found("fill.assumed", record=index, field=code, value=word), side="target"))
    return closed


def _outcome(home: Table) -> Phrase:
    return say("now-closed" if marks.access_fields(home) else "cannot-close")


def _closed_on_the_way(ledger: Ledger, entry: Entry, index: int) -> Iterator[Remark]:
    """An open record that --fill or --with closed comes back open. A secret level has its own warning."""
    for mark in marks.access_fields(ledger.target)[:1]:
        written = entry.became.get(mark.code, "")
        if marks.says_closed(mark.usual(written)) and marks.is_open(ledger.source, entry.was):
            yield about_caution("access.doubtful", Caution("field", mark.code, written), index)


def _cautions_of_originals(home: Table, entries: list[Entry]) -> dict[int, list[Caution]]:
    names = dict.fromkeys(name for entry in entries for name in entry.extra)
    originals = Batch(
        dict(as_columns(home, [entry.was for entry in entries])),
        [0] * len(entries),
        extras=[
            (name, ["" if name in each.dismissed else each.extra.get(name, "") for each in entries]) for name in names
        ],
    )
    return Judge(home).cautions(originals)


def _cleared(here: Table, match: Match, batch: Batch, index: int) -> list[str]:
    """The marks that were emptied. A level counts only if it was secret."""
    return [
        code
        for code in match.edits
        if here.by_code[code].concept in MARKS
        and not batch.columns[code][index].strip()
        and (here.by_code[code].concept != "security" or marks.is_secret(match.entry.became[code]))
    ]


def _reasons_to_close(
    ledger: Ledger, match: Match, own: list[Caution], batch: Batch, index: int, supplied: Mapping[str, str]
) -> Iterator[Remark]:
    """`own` are the cautions of the original record. They close it if an edit would open it, or a blank lose them."""
    home, entry = ledger.source, match.entry
    fields = marks.access_fields(home)
    for code in _cleared(ledger.target, match, batch, index):
        yield found("restore.cleared", field=code, before=entry.became[code], outcome=_outcome(home))
    against = [each for each in batch.cautions.get(index, ()) if each.place != "field" or each.name in match.edits]
    if marks.standing(home, entry.was).access == "closed":
        against += own
    elif any(each.if_absent for each in fields):
        against += [each for each in own if each.place != "field"]
    for caution in against:
        if caution.place != "file":
            yield about_caution("access.caution" if fields else "access.unmarked", caution, target=home.name)
    closing = [
        each.code for each in fields if each.code in supplied and marks.access_of(each, supplied[each.code]) == "closed"
    ]
    closing += [code for code in home.codes_of("security") if fields and marks.is_secret(supplied.get(code, ""))]
    for code in closing:
        yield replace(found("access.filled", field=code, value=supplied[code]), side="target")
