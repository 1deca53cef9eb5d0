"""What a source shows of the values that it has no column for. Each clue is a template for --derive, only suggested."""

import re
from collections import Counter
from collections.abc import Iterator
from typing import NamedTuple

from mulu.conversion.derivation import FILE, FIRST_PAGE, SHEET, year_in
from mulu.conversion.series import numbered_anew
from mulu.conversion.supplies import codes_for
from mulu.errors import about
from mulu.intake.batch import Batch
from mulu.intake.source import Source
from mulu.messages import Phrase, say
from mulu.schema.common import is_common
from mulu.schema.core import vocabulary
from mulu.schema.model import Table
from mulu.schema.references import parts
from mulu.settings import Settings
from mulu.values.dates import read_date


class Clue(NamedTuple):
    template: str
    evidence: Phrase | None = None


def clues(source: Source, target: Table, settings: Settings) -> dict[str, Clue]:
    """By concept. An own catalogue is read through only for a value that the target needs and nothing else gives."""
    name, headers = source.sheet or "", {code: header for header, code in source.headers if code}
    found = {concept: Clue(f"{{{label}}}") for concept, (label, _) in source.said_above.items()}
    if name in vocabulary().meanings["retention"] and not name.isascii():
        found.setdefault("retention", Clue(f"{{{SHEET.zh}}}"))
    if re.fullmatch("(19|20)[0-9]{2}(年度?)?", name):
        found.setdefault("year", Clue(f"{{{SHEET.zh}:year}}"))
    if not is_common(source.table):
        return found

    def is_wanted(concept: str) -> bool:
        codes, given = codes_for(target, concept), {each.upper() for each in (*settings.set, *settings.derive)}
        if not codes or concept in found or concept in headers or not given.isdisjoint(codes):
            return False
        first = next(filter(None, _batches(source)), None)
        return first is not None and not any(
            parts(source.table, first.columns, [concept], settings.code_pattern)[concept]
        )

    if "date" in headers and is_wanted("year") and (clue := _of_year(source, headers["date"])):
        found["year"] = clue
    if source.table.kinds == ("item1",) and "page-count" in headers and "page" not in headers:
        found["page"] = Clue(f"{{{headers['page-count']}:{FIRST_PAGE}}}", say("plan-pages-counted"))
    if is_wanted("inventory") and (series := numbered_anew(source.table, _batches(source), settings.code_pattern)):
        template = "".join(f"{{{vocabulary().concepts[each].label.zh}}}" for each in series)
        found["inventory"] = Clue(template, say("plan-series", name=vocabulary().concepts["inventory"].label))
    return found


def _batches(source: Source) -> Iterator[Batch]:
    with about(source.path):
        yield from map(source.reader.batch, source.chunks())


def _of_year(source: Source, header: str) -> Clue | None:
    """The dates give the year of filing only if all share it: a reply of January belongs to the year before."""
    named, years = year_in(source.path.stem), Counter[int]()
    for batch in _batches(source):
        for text, count in Counter(batch.columns["date"]).items():
            if date := read_date(text.strip().strip("[]")):
                years[date[0]] += count
        if len(years) > 1 and not named:
            return None
    if named and 2 * years[int(named)] > years.total() and all(abs(year - int(named)) <= 1 for year in years):
        return Clue(f"{{{FILE.zh}:year}}", say("plan-year-of-name", year=named))
    return Clue(f"{{{header}:year}}", say("plan-year-of-dates", year=str(min(years)))) if len(years) == 1 else None
