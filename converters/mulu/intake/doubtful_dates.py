"""Finds dates that are well formed and may yet be untrue: a program's placeholders, and moments close to midnight."""

import re
from collections.abc import Callable, Iterator, Sequence

from mulu.findings import Remark, found
from mulu.intake.habits import DATES
from mulu.values.date_forms import day_of_moment
from mulu.values.dates import read_date

_ZERO_DAYS = {(1753, 1, 1), (1899, 12, 30), (1899, 12, 31), (1900, 1, 0), (1900, 1, 1), (1904, 1, 1)}
"""Where SQL Server, Delphi, Access and Excel start counting."""
_UNIX_DAYS = {(1969, 12, 31), (1970, 1, 1)}
_SIGNS = re.compile(":|1753|1899|190[04]|1969|1970")
_YEAR = re.compile("(?<![0-9])(?:1[89]|20)[0-9]{2}(?![0-9])")
_YEARS_APART = 1


def doubtful_dates(
    columns: Sequence[Sequence[str]], concepts: Sequence[str | None], name_of: Callable[[int], str | None]
) -> Iterator[Remark]:
    """`concepts` and `name_of` go by a column's position. The values stay as they are."""
    dated = [columns[concepts.index(each)] for each in ("year", "reference") if each in concepts]
    for at, concept in enumerate(concepts):
        values = columns[at]
        if concept not in DATES or not _SIGNS.search(" ".join(distinct := set(values))):
            continue
        days = {value: read_date(value.strip()) for value in distinct if _SIGNS.search(value)}
        moments = {value: day_of_moment(value.strip()) for value in days}
        for index, value in enumerate(values):
            if value not in days:
                continue
            years = [int(year) for each in dated for year in _YEAR.findall(each[index])]
            if _is_placeholder(days[value], years, has_time=":" in value):
                yield found("date.placeholder", record=index, field=name_of(at), value=value)
            elif (moment := moments[value]) and moment[1]:
                yield found("date.moment", record=index, field=name_of(at), value=value, day=moment[0])


def _is_placeholder(day: tuple[int, int, int] | None, years: Sequence[int], has_time: bool) -> bool:
    """`years` are those that the record is filed under. Many true records are dated 1 January 1970."""
    if day is None or day not in _ZERO_DAYS | _UNIX_DAYS:
        return False
    return all(abs(year - day[0]) > _YEARS_APART for year in years) if years else day in _ZERO_DAYS or has_time
