"""The report that an archive files on accepting a hand-over: the results, and what was received."""

import datetime
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import Any, NamedTuple

from mulu.findings import FileReport, Finding, Report, fails
from mulu.handover.facts import ITEMS, computed_items
from mulu.handover.headings import Heading, Scope, headings
from mulu.handover.transfer import network_clause, network_limit
from mulu.messages import Language, Phrase, Text, say
from mulu.reports.groups import Group, groups
from mulu.reports.text import totals, verdict
from mulu.reports.wording import printable
from mulu.schema.core import vocabulary
from mulu.schema.model import Field, Profile, Table
from mulu.validation.census import NAMING, OTHERS, Census, Series, Span, natural
from mulu.validation.file_names import legible

_BREAKDOWNS = ("fonds", "year", "retention", "access", "security")
_MOST_BARS = 24
_MOST_IN_A_LINE = 6
_MOST_KINDS = 12
_FROM_THE_LABEL = (*NAMING, "sender", "receiver", "disc", "medium", "media", "set-aside")


class Share(NamedTuple):
    name: Phrase | str
    records: int


class Fullness(NamedTuple):
    field: Field
    filled: int


@dataclass(frozen=True)
class Acceptance:
    folder: Path
    files: list[FileReport]
    census: Census
    label: Mapping[str, str]
    scope: Scope
    scans: int | None
    """How many files the folder of scans has, if one was given."""
    passed_over: Counter[str]
    held: int | None
    """How many records the holdings have, if any were given."""

    @cached_property
    def headings(self) -> list[Heading]:
        return headings(groups(*self.files), self.scope)

    @property
    def profiles(self) -> list[Profile]:
        return list(dict.fromkeys(table.profile for table in self.census.tables if not table.is_core))

    def cited(self, name: str) -> list[Text]:
        """The clauses that the standards declare under this name."""
        return [profile.cite(profile.handover[name]) for profile in self.profiles if name in profile.handover]

    @property
    def network_limits(self) -> list[Phrase]:
        limits = ((profile, network_limit(profile, self.census)) for profile in self.profiles)
        return [
            say("with-clause", text=limit, clause=each.cite(network_clause(each))) for each, limit in limits if limit
        ]

    @property
    def particulars(self) -> dict[str, list[Phrase | str]]:
        """What the data says, and else what the label does."""
        computed = computed_items(self.census)
        stated = {item: value for item, value in self.label.items() if item in _FROM_THE_LABEL}
        values = {item: computed.get(item) or stated.get(item, "") for item in ITEMS}
        shown: dict[str, list[Phrase | str]] = {item: [printable(value)] for item, value in values.items() if value}
        shown.pop("range", None)
        if ranges := self.census.ranges:
            shown["range"] = list(map(_range, ranges))
        return shown

    @property
    def folders(self) -> list[str]:
        """The subfolders that hold catalogues, if they are several: they may have been meant as several hand-overs."""
        paths = (Path(file.path).relative_to(self.folder) for file in self.files if file.table)
        names = list(dict.fromkeys(printable(legible(path.parts[0])) for path in paths if path.parts[1:]))
        return names if names[1:] else []

    @property
    def passed_over_line(self) -> Phrase:
        kinds = self.passed_over.most_common(_MOST_KINDS)
        return say(
            "passed-over-line", kinds=[f"{printable(legible(suffix)) or '—'} × {count}" for suffix, count in kinds]
        )

    def counts(self, concept: str) -> dict[str, int]:
        """In the order in which an archivist would list them, with the blank last."""
        counts = self.census.by.get(concept, Counter())
        usual = ["open", "closed"] if concept == "access" else list(vocabulary().meanings.get(concept, ()))
        place = {word: index for index, word in enumerate(usual)}
        order = sorted(counts, key=lambda value: (value in ("", OTHERS), place.get(value, len(place)), natural(value)))
        return {value: counts[value] for value in order}

    def shares(self, concept: str, most: int = _MOST_BARS) -> list[Share]:
        """Few enough for a chart: years go into decades, and the smallest of anything else into one."""
        counts = self.counts(concept)
        if concept == "year" and len(counts) > most:
            decades: Counter[str] = Counter()
            for year, count in counts.items():
                decades[f"{year[:3]}0–{year[:3]}9" if year.isdigit() else year] += count
            counts = decades
        kept = counts.keys() if len(counts) <= most else dict(Counter(counts).most_common(most - 1)).keys() - {OTHERS}
        shares = [Share(_name(concept, value), count) for value, count in counts.items() if value in kept]
        rest = sum(count for value, count in counts.items() if value not in kept)
        return shares + ([Share(say("share-others"), rest)] if rest else [])

    @property
    def spans(self) -> list[tuple[Series, Span]]:
        return sorted(self.census.spans.items(), key=lambda pair: (pair[0].table.name, natural(pair[0].fonds)))

    def fullness(self, table: Table) -> list[Fullness]:
        """Of a choice of fields, those that are used."""
        filled = self.census.filled.get(table, Counter())
        return [Fullness(field, filled[field.code]) for field in table.layout({*+filled})]

    def to_dict(self) -> dict[str, Any]:
        census = self.census
        received = {
            "records": census.records,
            "secret": census.secret,
            **{f"by_{concept}": self.counts(concept) for concept in _BREAKDOWNS},
            "ranges": [{"table": of.table.name, "fonds": of.fonds, **span._asdict()} for of, span in self.spans],
            "tables": {
                table.name: {
                    "records": count,
                    "filled": {each.field.code: each.filled for each in self.fullness(table)},
                }
                for table, count in census.tables.items()
            },
            "scans": self.scans,
            "passed_over": dict(sorted(self.passed_over.items())),
        }
        results = {
            heading.name: {
                "result": heading.result,
                "checks": {
                    check.name: {"result": check.result, "counts": _counts(check.groups)} for check in heading.checks
                },
            }
            for heading in self.headings
        }
        return {"sums_checked": self.scope.listing, "label": dict(self.label), "results": results, "received": received}

    def lines(self, lang: Language) -> Iterator[str]:
        return (line.render(lang) for line in self._lines())

    def _lines(self) -> Iterator[Phrase]:
        catalogues = sum(bool(file.table) for file in self.files)
        yield say("received-line", records=self.census.records, catalogues=catalogues)
        for concept in _BREAKDOWNS[:-1]:
            shares = [say("share", **each._asdict()) for each in self.shares(concept, _MOST_IN_A_LINE)]
            if any(self.counts(concept)):
                yield say("detail-line", name=say(f"item-by-{concept}"), text=shares)
        for item in ("range", "set-aside"):
            if value := self.particulars.get(item):
                yield say("detail-line", name=say(f"item-{item}"), text=value)
        if self.folders:
            yield say("judged-as-one", count=len(self.folders), names=self.folders[:_MOST_IN_A_LINE])
        if self.passed_over:
            yield self.passed_over_line
        for heading in self.headings:
            unchecked = [say(f"item-brief-{check.name}") for check in heading.unchecked]
            yield say("heading-line", name=heading.title, result=say(f"item-result-{heading.result}"), rest=unchecked)
        yield from (say("detail-line", name=say("networks"), text=limit) for limit in self.network_limits)

    def html(self, report: Report) -> str:
        return render_page(
            "acceptance.html",
            report.lang,
            it=self,
            report=report,
            verdict=verdict(report),
            totals=totals(*report.files),
            groups=groups(*report.files),
            findings_of=lambda group: _listed(report, group),
            breakdowns=_BREAKDOWNS,
            files=sorted(report.files, key=lambda file: natural(file.path)),
            labels={table.name: table.label for table in self.census.tables},
            name_of=self._file_name,
            fails=fails,
        )

    def _file_name(self, file: FileReport) -> str:
        name = Path(file.path).relative_to(self.folder).as_posix() if Path(file.path) != self.folder else file.path
        return printable(legible(f"{name} [{file.sheet}]" if file.sheet else name))


def render_page(name: str, lang: Language, **values: object) -> str:
    """One of the receiver's pages, which all say when and with what they were made."""
    from mulu import __version__
    from mulu.reports.pages import environment

    page = environment(Path(__file__).parent / "pages", lang).get_template(name)
    return page.render(today=datetime.date.today().isoformat(), version=__version__, printable=printable, **values)


def combined(parts: Sequence[Acceptance]) -> Acceptance | None:
    """Several hand-overs added up. A check has passed only if it has in each."""
    if not parts:
        return None
    census = Census()
    for part in parts:
        census.add(part.census)
    unmet = {need: reason for part in parts for need, reason in part.scope.unmet.items()}
    return replace(
        parts[0],
        files=[file for part in parts for file in part.files],
        census=census,
        label={},
        scope=replace(parts[0].scope, unmet=unmet),
        passed_over=sum((part.passed_over for part in parts), Counter()),
    )


def _range(span: Span) -> Phrase | str:
    first, last = printable(span.first), printable(span.last)
    return first if first == last else say("range-between", first=first, last=last)


def _name(concept: str, value: str) -> Phrase | str:
    if concept == "access":
        return say(f"item-access-{value}")
    return printable(value) or say("share-no-level" if concept == "security" else "share-blank")


def _counts(some: list[Group]) -> dict[str, int]:
    counts: Counter[str] = Counter()
    for group in some:
        counts[group.rule] += group.count
    return dict(counts)


def _listed(report: Report, group: Group) -> list[tuple[FileReport, Finding]]:
    kind = group.rule, group.severity
    return [(file, each) for file in report.files for each in file.findings if (each.rule, each.severity) == kind]
