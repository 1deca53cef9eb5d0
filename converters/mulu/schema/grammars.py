"""The grammars of dates and lists, as xsd/shared/values.xsd declares them for the stylesheets and for Python alike."""

import re
from functools import cache
from typing import NamedTuple

from mulu.schema.documents import BUILT_IN, NOTE, notes, parse


class Grammars(NamedTuple):
    unsure_date: re.Pattern[str]
    """What has two readings, such as 150612."""
    dates: tuple[re.Pattern[str], ...]
    """The groups of each are the year, the month and the day."""
    decade: re.Pattern[str]
    enclosed: re.Pattern[str]
    """An innermost pair of brackets or quotes, with what it holds."""
    thousands: re.Pattern[str]
    """The comma in a number such as 1,000, with a group on either side."""


@cache
def grammars() -> Grammars:
    schema = parse(BUILT_IN / "xsd" / "shared" / "values.xsd")
    (dates,), (lists,) = notes(schema, "dates"), notes(schema, "lists")

    def patterns(name: str) -> list[str]:
        return [each.get("pattern", "") for each in dates.iterfind(f"{NOTE}{name}")]

    left, right = re.escape(lists.get("left", "")), re.escape(lists.get("right", ""))
    return Grammars(
        unsure_date=re.compile("|".join(patterns("unsure"))),
        dates=tuple(map(re.compile, patterns("spelling"))),
        decade=re.compile("|".join(patterns("decade"))),
        enclosed=re.compile(f"[{left}][^{left}{right}]*[{right}]"),
        thousands=re.compile(lists.get("thousands", "")),
    )
