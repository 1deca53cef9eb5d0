"""Whether what a label says agrees with the data."""

import re
from collections.abc import Callable, Mapping
from typing import Literal

from mulu.findings import Remark, found
from mulu.handover.facts import AND_MORE, computed_items, highest_level, rank_of
from mulu.messages import say
from mulu.schema.marks import squeezed
from mulu.schema.references import unpadded
from mulu.validation.census import Census, natural

Fit = Literal["agrees", "wider", "contradicts"]
"""A label is wider if all the data is within what it says, but it says more."""

_LIST = re.compile(r"[、,，;；/和及\s]+")
_UP_TO = re.compile(r"\s*(?:[至到~～—–]+|--|\s-\s|\bto\b)\s*")
_YEAR = re.compile("(?<![0-9])([12][0-9]{3})(?:[01][0-9](?:[0-3][0-9])?)?(?![0-9])")
_PART = re.compile("[-·.•]")


def _codes(concept: str) -> Callable[[str, Census], Fit]:
    def fit(stated: str, census: Census) -> Fit:
        held = {unpadded(squeezed(value)) for value in census.values(concept)}
        if len(ends := _ends(stated)) == 2:
            low, high = (natural(squeezed(end)) for end in ends)
            return "agrees" if all(low <= natural(value) <= high for value in held) else "contradicts"
        listed = {unpadded(squeezed(value)) for value in _LIST.split(stated.rstrip(AND_MORE)) if value}
        if not (held <= listed or (stated.endswith(AND_MORE.strip()) and listed & held)):
            return "contradicts"
        return "agrees" if listed <= held else "wider"

    return fit


def _names(concept: str) -> Callable[[str, Census], Fit]:
    def fit(stated: str, census: Census) -> Fit:
        """Either may be the fuller name."""
        said = squeezed(stated.rstrip(AND_MORE))
        named = [said in held or held in said for held in map(squeezed, census.values(concept))]
        return "agrees" if all(named) or (stated.endswith(AND_MORE.strip()) and any(named)) else "contradicts"

    return fit


def _years(stated: str, census: Census) -> Fit:
    years = _YEAR.findall(squeezed(stated))
    if not years:
        return "agrees"
    said, held = (min(years), max(years)), (min(census.years), max(census.years))
    return "agrees" if said == held else "wider" if said[0] <= held[0] and held[1] <= said[1] else "contradicts"


def _ends(stated: str) -> list[str]:
    """A plain hyphen parts two codes only where the second begins as the first does."""
    ends = [end for end in _UP_TO.split(stated) if end]
    fonds = stated.partition("-")[0]
    if len(ends) == 1 and not fonds.isdigit() and (at := stated.find(f"-{fonds[:1]}", 1)) > 0:
        second = stated[at + 1 :]
        if second.count("-") == stated[:at].count("-") and len(second.partition("-")[0]) == len(fonds):
            return [stated[:at], second]
    return ends


def _parts(code: str) -> list[str]:
    return [natural(part) for part in _PART.split(squeezed(code))]


def _order(one: list[str], other: list[str]) -> int:
    """As far as the shorter goes: a volume's code stands for its items' too."""
    size = min(len(one), len(other))
    return (one[:size] > other[:size]) - (one[:size] < other[:size])


def _range(stated: str, census: Census) -> Fit:
    ends = [_parts(end) for each in re.split("[、,，;；]", stated) for end in _ends(each.strip())]
    if not re.search("[0-9]", stated) or not ends:
        return "agrees"
    # The end of a range is often written by its last parts alone.
    ends = [end if end[0] == ends[0][0] else ends[0][: max(0, len(ends[0]) - len(end))] + end for end in ends]
    first, last = _parts(census.span.first), _parts(census.span.last)
    below, above = min(_order(end, first) for end in ends), max(_order(end, last) for end in ends)
    if below > 0 or above < 0:
        return "contradicts"
    return "agrees" if below == above == 0 else "wider"


def _count(stated: str, census: Census) -> Fit:
    return "agrees" if unpadded(stated) == str(census.records) else "contradicts"


def _security(stated: str, census: Census) -> Fit:
    return "contradicts" if rank_of(stated) < rank_of(highest_level(census)) else "agrees"


_FITS = {
    "archive-name": _names("archive-name"),
    "archive-code": _codes("archive-code"),
    "fonds-name": _names("fonds-name"),
    "fonds": _codes("fonds"),
    "years": _years,
    "range": _range,
    "count": _count,
    "security": _security,
}


def disagreements(label: Mapping[str, str], census: Census) -> list[Remark]:
    """An item that is blank, or that the data cannot tell, contradicts nothing."""
    held = computed_items(census)
    findings = []
    for item, judge in _FITS.items():
        stated = label.get(item, "").strip()
        if stated and held[item] and stated != held[item] and (fit := judge(stated, census)) != "agrees":
            finding = found("handover.label", item=say(f"item-{item}"), stated=stated, held=held[item])
            finding.severity = "warning" if fit == "wider" else finding.severity
            findings.append(finding)
    return findings
