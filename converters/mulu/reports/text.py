"""The report for a terminal: by rule, with a few examples each."""

import unicodedata
from collections import Counter
from collections.abc import Iterator, Sequence
from pathlib import PurePath

from mulu.findings import FileReport, Report, fails
from mulu.messages import Language, Phrase, say, stated
from mulu.reports.groups import Group, groups
from mulu.reports.wording import file_name, located, printable
from mulu.settings import BLANK_TO_FILL

Line = tuple[str, str]
"""Text, and its style on a terminal."""

_STYLES = {"error": "bold red", "warning": "bold yellow", "note": "bold cyan"}
_CHANGES = {
    "loss.dropped": "dropped",
    "loss.approximated": "approximated",
    "fill.assumed": "assumed",
    "fill.supplied": "supplied",
    "fill.derived": "derived",
}
CHANGES = (*_CHANGES.values(), "repaired")
_MOST_FIELDS = 6
_MOST_FLAGS = 40


def aligned(rows: Sequence[Sequence[str]]) -> list[str]:
    """Columns that line up on a terminal, where a Chinese character is two cells wide."""

    def width(text: str) -> int:
        return sum(2 if unicodedata.east_asian_width(character) in "WF" else 1 for character in text)

    cells = [list(map(printable, row)) for row in rows]
    widths = [max(map(width, column)) for column in zip(*cells, strict=True)]
    return [
        "  ".join(cell + " " * (room - width(cell)) for cell, room in zip(row, widths, strict=True)).rstrip()
        for row in cells
    ]


def change_of(rule: str) -> str | None:
    return _CHANGES.get(rule, "repaired" if rule.startswith("repair.") else None)


def _group(file: FileReport, group: Group, examples: int, lang: Language) -> Iterator[Line]:
    by_field = [f"{printable(code)} {count}" for code, count in group.fields.most_common(_MOST_FIELDS * 2) if code]
    spread = f"  ({', '.join(by_field)})" if len(group.fields) > 1 else ""
    yield f"  {say(group.severity).render(lang)}  {group.name(lang)}  × {group.count}{spread}", _STYLES[group.severity]
    # One example of each field says more than several of one.
    firsts = list({finding.field: finding for finding in reversed(group.listed)}.values())
    chosen = [each for each in group.listed if any(each is first for first in firsts)][:_MOST_FIELDS]
    chosen += [each for each in group.listed[:examples] if not any(each is one for one in chosen)][
        : max(0, examples - len(chosen))
    ]
    if stated(group.rule).get("listed"):
        chosen = group.listed
    for finding in sorted(chosen, key=lambda each: each.record or 0):
        yield f"    {located(file, finding, lang, printable(PurePath(file.path).name))}", ""
    if group.count > len(chosen):
        yield f"    {say('and-more', count=group.count - len(chosen)).render(lang)}", "dim"


def _changes(all_groups: list[Group], lang: Language) -> Iterator[Line]:
    """What a conversion did, by field."""
    counts: dict[str, Counter[str]] = {}
    for group in all_groups:
        if change := change_of(group.rule):
            for code, count in group.fields.items():
                counts.setdefault(code or "-", Counter())[change] += count
    kinds = [kind for kind in CHANGES if any(kind in each for each in counts.values())]
    if counts:
        rows = [[code, *(str(each[kind] or "") for kind in kinds)] for code, each in sorted(counts.items())]
        head, *body = aligned([[say(key).render(lang) for key in ("field", *kinds)], *rows])
        yield f"  {head}", "bold"
        yield from ((f"  {line}", "") for line in body)


def totals(*files: FileReport) -> Phrase:
    return say(
        "file-summary",
        records=sum(file.records for file in files),
        errors=sum(file.count("error") for file in files),
        warnings=sum(file.count("warning") for file in files),
        notes=sum(file.count("note") for file in files),
    )


def file_lines(file: FileReport, lang: Language, sheets_apart: bool = False) -> Iterator[Line]:
    if "file.unreadable" in file.counts:
        yield f"{file_name(file)}: {file.findings[0].message}", _STYLES["error"]
        return
    tables = " → ".join(dict.fromkeys(filter(None, (file.table, file.target))))
    yield f"{file_name(file, sheets_apart)}" + (f": {tables}; {totals(file).render(lang)}" if tables else ""), "bold"
    all_groups = groups(file)
    shown = [group for group in all_groups if not (change_of(group.rule) and group.severity == "note")]
    for group in shown:
        yield from _group(file, group, 3 if len(shown) < 8 else 1, lang)
    yield from _changes(all_groups, lang)
    if file.hints:
        yield say("to-supply" if BLANK_TO_FILL in "".join(file.hints) else "to-add").render(lang), "bold"
        yield from (
            (f"  {printable(hint)}", "")
            for hint in sorted(file.hints, key=lambda hint: hint.startswith("--map"))[:_MOST_FLAGS]
        )
        if len(file.hints) > _MOST_FLAGS:
            yield f"  {say('more-flags', count=len(file.hints) - _MOST_FLAGS).render(lang)}", "dim"
        if file.target:
            yield say("try-plan", target=file.target.partition("/")[0]).render(lang), ""


def verdict(report: Report) -> Phrase:
    if changes := report.changes:
        key = "changes-some" if changes.differ else "changes-none" if report.valid else "changes-unsure"
        return say(key, **changes._asdict())
    errors = any(file.count("error") for file in report.files)
    return say("valid" if report.valid else "invalid" if errors else "invalid-strict")


def _conclusion(report: Report) -> Phrase:
    files = report.files
    if len({file.output for file in files}) == 1 and files[0].output:
        replaced, left_out = sum(file.replaced for file in files), sum(file.left_out for file in files)
        done = "written-chosen" if replaced or left_out else "written"
        return say(
            done if files[0].wrote else "nothing-written" if any(file.faulty for file in files) else "not-written",
            records=sum(file.records for file in files),
            written=sum(file.written for file in files),
            replaced=replaced,
            left_out=left_out,
            refused=sum(file.refused for file in files),
            faulty=sum(file.faulty for file in files),
            output=files[0].output,
        )
    if len(files) != 1 and not report.changes:
        failed = sum(fails(file, report.strict) for file in files)
        return say("files-checked", verdict=verdict(report), count=len(files), failed=failed)
    return verdict(report)


def _by_rule(report: Report) -> Iterator[Line]:
    """The totals of several files, with the number of files that have each rule."""
    lang = report.lang
    spread = Counter(kind for file in report.files for kind in {tally[:2] for tally in file.tallies})
    rows = [
        [
            say(each.severity).render(lang),
            each.rule,
            str(each.count),
            str(spread[each.rule, each.severity]),
            each.title.render(lang),
        ]
        for each in groups(*report.files)
    ]
    yield say("all-files", totals=totals(*report.files)).render(lang), "bold"
    head = ["", *(say(key).render(lang) for key in ("totals-rule", "totals-findings", "totals-files")), ""]
    yield from ((f"  {line}", "") for line in aligned([head, *rows]))


def baseline_lines(report: Report) -> Iterator[Line]:
    if counts := report.baseline:
        # While there are new findings, an update would accept them too.
        may_update = counts.mended and not counts.new
        key = "baseline-updated" if counts.updated else "baseline-mended" if may_update else "baseline-counts"
        yield say(key, **counts._asdict()).render(report.lang), ""


def lines(report: Report, conclusion: Phrase | None = None, quiet: bool = False) -> Iterator[Line]:
    """`quiet` leaves out the files that have no finding."""
    paths = Counter(file.path for file in report.files)
    for file in report.files:
        if file.tallies or not quiet:
            yield from file_lines(file, report.lang, paths[file.path] > 1)
    if len(report.files) > 1 and report.counts and not report.changes:
        yield from _by_rule(report)
    yield from baseline_lines(report)
    if report.acceptance:
        yield from ((printable(line), "") for line in report.acceptance.lines(report.lang))
    yield (
        printable((conclusion or _conclusion(report)).render(report.lang)),
        "bold green" if report.valid else "bold red",
    )


def plain(all_lines: Iterator[Line]) -> str:
    # A CI runner obeys ##[...] wherever it stands in a line.
    return "".join(f"{text}\n" for text, _ in all_lines).replace("##[", "##\\[")


def render(report: Report) -> str:
    return plain(lines(report))
