"""The return trip. An unchanged record comes back from the ledger; an edited one is merged with it field by field."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from mulu.findings import Remark, found
from mulu.intake.batch import Batch
from mulu.intake.repairs import repair
from mulu.mapping.ledger import Entry, Ledger, as_columns
from mulu.mapping.mapper import Mapper
from mulu.mapping.notes import Mapped
from mulu.schema.core import MARKS
from mulu.schema.model import Table
from mulu.schema.references import references

Record = dict[str, str]


@dataclass
class Restored:
    mapped: Mapped
    entries: list[int] = field(default_factory=list)
    """The ledger's entries that were met."""
    changed: dict[int, set[str]] = field(default_factory=dict)
    """For each record that has an entry, the fields that differ from the original."""


def _edits(table: Table, became: Record, now: Record) -> list[str]:
    """A change of container may have repaired a value on the way. That is no edit."""

    def settled(code: str, value: str) -> str:
        return (repair(table, table.by_code[code], value) or (value,))[0].replace("\r\n", "\n")

    pairs = ((code, became.get(code, ""), now.get(code, "")) for code in table.by_code)
    return [code for code, old, new in pairs if old != new and settled(code, old) != settled(code, new)]


def _map(mapper: Mapper, records: list[Record], fill: Mapping[int, Mapping[str, str]]) -> tuple[list[Record], Mapped]:
    columns: dict[str, Sequence[str]] = dict(as_columns(mapper.source, records))
    mapped = mapper.run(Batch(columns, [0] * len(records)), fill) if records else Mapped()
    result = Batch(mapped.columns, [0] * len(records))
    return list(map(result.record, range(len(records)))), mapped


def _merged(table: Table, was: Record, base: Record, now: Record) -> Record:
    """The original, with whatever maps back differently since the edit. A 档号 is merged part by part."""
    merged = dict(was)
    for each in table.fields:
        old, new = base.get(each.code, ""), now.get(each.code, "")
        if old != new:
            code = next((code for code in each.choice if code in was), each.code)
            segments = [text.split("-") for text in (was.get(code, ""), old, new)]
            if each.concept == "reference" and len({len(pieces) for pieces in segments}) == 1:
                new = "-".join(own if before == after else after for own, before, after in zip(*segments, strict=True))
            merged[code] = new
    return merged


def restore(ledger: Ledger, mapper: Mapper, batch: Batch, supplied: Mapping[int, Mapping[str, str]]) -> Restored:
    here, home = ledger.target, ledger.source
    result = Restored(Mapped())
    findings = result.mapped.findings
    keys = references(here, batch.columns)
    candidates = ledger.entries(keys)
    current = [batch.record(index) for index in range(len(batch))]
    records: dict[int, Record] = {}
    edited: dict[int, Entry] = {}
    for index, now in enumerate(current):
        if index not in candidates:
            findings.append(found("restore.added", record=index, value=keys[index]))
            continue
        entry = min(candidates[index], key=lambda entry: len(entry.became.items() ^ now.items()))
        now.update({code: value for code, value in entry.became.items() if code in mapper.absent})
        records[index], result.changed[index] = entry.was, set()
        result.entries.append(entry.number)
        findings += [
            found("loss.dropped", record=index, field=name, value=value, target=home.name)
            for name, value in entry.extra.items()
        ]
        for code in _edits(here, entry.became, now) if now != entry.became else ():
            edited[index] = entry
            findings.append(
                found(
                    "restore.edited",
                    record=index,
                    field=code,
                    value=now.get(code, ""),
                    before=entry.became.get(code, ""),
                )
            )

    if edited:
        stored = [entry.became for entry in edited.values()]
        marks = [each.code for each in home.fields if each.concept in MARKS and each.if_absent]
        # The original supplies what the other table never held, so that the 档号 and the access mark come out right.
        fill = {
            at: dict.fromkeys(marks, "")
            | {
                code: value
                for code, value in entry.was.items()
                if code not in plain or home.by_code[code].concept in MARKS[1:]
            }
            for at, (entry, plain) in enumerate(zip(edited.values(), _map(mapper, stored, {})[0], strict=True))
        }
        bases, before = _map(mapper, stored, fill)
        nows, after = _map(mapper, [current[index] for index in edited], fill)
        for (index, entry), base, now in zip(edited.items(), bases, nows, strict=True):
            records[index] = _merged(home, entry.was, base, now)
            result.changed[index] = {code for code, value in records[index].items() if value != entry.was.get(code, "")}
        known = {(each.record, each.rule, each.field, each.value) for each in before.findings}
        fresh = [each for each in after.findings if (each.record, each.rule, each.field, each.value) not in known]
        findings += _renumbered(fresh, list(edited))

    added = [index for index in range(len(batch)) if index not in records]
    converted, mapped = _map(
        mapper,
        [current[index] for index in added],
        {at: supplied[index] for at, index in enumerate(added) if index in supplied},
    )
    records.update(zip(added, converted, strict=True))
    findings += _renumbered(mapped.findings, added)
    result.mapped.columns.update(as_columns(home, [records[index] for index in range(len(batch))]))
    return result


def _renumbered(findings: list[Remark], indexes: list[int]) -> list[Remark]:
    for finding in findings:
        finding.record = indexes[finding.record or 0]
    return findings
