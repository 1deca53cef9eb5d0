"""What a label or form says about catalogues: computed from the data, or given by the user."""

from collections.abc import Mapping

from mulu.errors import refusal, suggestion
from mulu.messages import LANGUAGES, say
from mulu.schema.marks import is_secret, level_of
from mulu.schema.registry import Registry
from mulu.validation.census import NAMING, Census

AND_MORE = " 等"
ITEMS = (
    *NAMING,
    "fonds",
    "range",
    "years",
    "disc",
    "files",
    "format",
    "count",
    "set-aside",
    "security",
    "medium",
    "media",
    "sender",
    "receiver",
)
COMPUTED_ONLY = ("files", "format", "count", "set-aside", "security")
_MOST_NAMES = 12


def highest_level(census: Census) -> str:
    """Of the secret ones. A level that cannot be read comes last."""
    secret = filter(is_secret, census.values("security"))
    return max(secret, key=rank_of, default="")


def rank_of(level: str) -> int:
    meaning = level_of(level)
    return meaning.rank if meaning else 0


def computed_items(census: Census) -> dict[str, str]:
    names = {item: census.values(item) for item in (*NAMING, "fonds")}
    years = sorted(census.years)
    return {
        item: "、".join(each[:_MOST_NAMES]) + AND_MORE * (len(each) > _MOST_NAMES) for item, each in names.items()
    } | {
        "years": "—".join(dict.fromkeys(years[:1] + years[-1:])),
        "range": "；".join(" 至 ".join(dict.fromkeys((span.first, span.last))) for span in census.ranges),
        "security": highest_level(census),
        "count": str(census.records),
    }


def stated_items(values: Mapping[str, str], registry: Registry) -> dict[str, str]:
    """An item goes by its name, its Chinese or English label, or the code of a field that holds the same."""
    settable = [item for item in ITEMS if item not in COMPUTED_ONLY]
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
