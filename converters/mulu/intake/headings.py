"""What a printed form says once for all its records, above the header or in the sheet's name."""

import re
from collections.abc import Iterable
from functools import cache

from mulu.schema.common import REFERENCE, VOLUME_REFERENCE
from mulu.schema.core import vocabulary

Said = dict[str, tuple[str, str]]
"""By concept, a label and its value."""

_YEAR = re.compile("(?<![0-9])((?:19|20)[0-9]{2})(?![0-9])(?:年度?)?")


@cache
def _statements() -> dict[str, re.Pattern[str]]:
    patterns = {}
    concepts = vocabulary().concepts
    labels = {
        name: [each.name for each in concept.headings if each.recognises]
        for name, concept in concepts.items()
        if concept.same
    }
    # One 档号 for a whole list is that of the volume.
    labels[VOLUME_REFERENCE] = list(concepts[REFERENCE].headers_for(("volume",)))
    for name, own in labels.items():
        if names := "|".join(map(re.escape, own)):
            patterns[name] = re.compile(rf"(?:^|[ (（])({names}) *[:： ] *([^ :：()（）]+)(?![^ ]*[:：])")
    return patterns


def said_in(cells: Iterable[str]) -> Said:
    """As in 全宗号：J017."""
    text = " ".join(filter(None, map(str.strip, cells)))
    matches = ((concept, pattern.search(text)) for concept, pattern in _statements().items()) if text else ()
    return {concept: (match[1], match[2]) for concept, match in matches if match}


def said_by_name(sheet: str) -> Said:
    """Of a name that is a year and a period, and nothing else: 2011永久."""
    concepts, year = vocabulary().concepts, _YEAR.search(sheet)
    period = re.sub(r"[\W_]", "", _YEAR.sub("", sheet, count=1))
    if not year or period not in vocabulary().meanings["retention"]:
        return {}
    return {"year": (concepts["year"].label.zh, year[1]), "retention": (concepts["retention"].label.zh, period)}
