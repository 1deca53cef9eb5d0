"""What a label or form says about catalogues: computed from the data, or given by the user."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from mulu.errors import refusal, suggestion
from mulu.intake.source import Reader
from mulu.messages import LANGUAGES, say
from mulu.schema.core import vocabulary
from mulu.schema.model import Table
from mulu.schema.references import parts, references, values_of
from mulu.schema.registry import Registry

_FROM_COLUMNS = ("archive-name", "archive-code", "fonds-name")
ITEMS = (
    *_FROM_COLUMNS,
    "fonds",
    "range",
    "years",
    "disc",
    "files",
    "format",
    "count",
    "security",
    "medium",
    "media",
    "sender",
    "receiver",
)
_COMPUTED_ONLY = ("files", "format", "count", "security")
_MOST_NAMES = 12


def _natural(code: str) -> str:
    return re.sub("[0-9]+", lambda match: match[0].zfill(12), code)


@dataclass
class Facts:
    count: int = 0
    secret: int = 0
    names: dict[str, set[str]] = field(default_factory=dict)
    ends: list[str] = field(default_factory=list)
    """The lowest and highest 档号."""

    def add(self, other: "Facts") -> None:
        self.count += other.count
        self.secret += other.secret
        for item, values in other.names.items():
            self.names.setdefault(item, set()).update(values)
        ordered = sorted(self.ends + other.ends, key=_natural)
        self.ends = ordered[:1] + ordered[-1:]

    def as_items(self) -> dict[str, str]:
        items = {
            item: "、".join(sorted(values)[:_MOST_NAMES]) + " 等" * (len(values) > _MOST_NAMES)
            for item, values in self.names.items()
        }
        years = sorted(self.names.get("years", ()))
        levels = vocabulary().meanings["security"]
        highest = max(
            sorted(self.names.get("security", ())),
            key=lambda level: levels[level].rank if level in levels else 0,
            default="",
        )
        spans = {
            "years": "—".join(dict.fromkeys(years[:1] + years[-1:])),
            "range": " 至 ".join(dict.fromkeys(self.ends)),
        }
        return items | spans | {"security": highest, "count": str(self.count)}


def batch_facts(chunk: Any, reader: Reader, table: Table, pattern: str | None) -> Facts:
    batch = reader.batch(chunk)
    columns = batch.columns
    names = {item: set(values_of(table, columns, item) or ()) for item in _FROM_COLUMNS}
    names["fonds"] = set(parts(table, columns, ["fonds"], pattern)["fonds"])
    dated = ["year"] if table.codes_of("year") else ["date", "start-date", "end-date"]
    dates = {date for concept in dated for date in values_of(table, columns, concept) or ()}
    names["years"] = {match[1] for date in dates if (match := re.match(r"\[?([1-9][0-9]{3})", date))}
    secret = list(filter(vocabulary().is_secret, values_of(table, columns, "security") or ()))
    names["security"] = set(secret)
    facts = Facts()
    facts.add(
        Facts(
            len(batch), len(secret), {item: values - {""} for item, values in names.items()}, references(table, columns)
        )
    )
    return facts


def stated_items(values: Mapping[str, str], registry: Registry) -> dict[str, str]:
    """An item goes by its name, its Chinese or English label, or the code of a field that holds the same."""
    settable = [item for item in ITEMS if item not in _COMPUTED_ONLY]
    known = {item: item for item in settable}
    known |= {say(f"item-{item}").render(lang).casefold(): item for item in settable for lang in LANGUAGES}
    by_concept = {"tape": "disc", "year": "years", "carrier-type": "medium", "carrier-count": "media"} | {
        item: item for item in settable
    }
    known |= {
        each.code.casefold(): by_concept[each.concept]
        for table in registry.tables.values()
        for each in table.fields
        if each.concept in by_concept
    }
    for name in values:
        if name.casefold() not in known:
            raise refusal("unknown-item", name=name, advice=suggestion(name, settable))
    return {known[name.casefold()]: str(value) for name, value in values.items()}
