"""What a heading says once for a block of records: above a form, on a line between items, or as a sheet's name."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from functools import cache

from mulu.schema.common import REFERENCE, VOLUME_REFERENCE, common_table
from mulu.schema.core import vocabulary
from mulu.schema.references import read_reference

Said = dict[str, tuple[str, str]]
"""By concept, a label and its value."""
Values = Mapping[str, tuple[str, int]]
"""By concept, a value and the row that gives it."""

OF_A_VOLUME = frozenset({VOLUME_REFERENCE, "volume"})
_YEAR = re.compile("(?<![0-9])((?:19|20)[0-9]{2})(?![0-9])(?:年度?)?")
_WORD = re.compile(r"[^\s:：,，;；()（）【】\[\]]+")
_CODE_FIRST = re.compile(r"[0-9A-Za-z][0-9A-Za-z·.]*(?:[-—–－][0-9A-Za-z·.]+)+(?:\([0-9]+\))?")
_AROUND_A_SECTION = re.compile(
    "^以下[均皆]?[为是属]?(?:保管期限)?|(?:保[存管])?(?:的?(?:部分|档案|文件|案卷|卷))?[:：。]?$"
)
_NUMBERED_VOLUME = re.compile(r"第 *([0-9]+) *卷(?![第内中])")


def _label(concept: str) -> str:
    return (vocabulary().concepts | vocabulary().columns)[concept].label.zh


@cache
def _statements() -> dict[str, re.Pattern[str]]:
    patterns = {}
    concepts = vocabulary().concepts
    labels = {
        name: [each.name for each in concept.headings if each.recognises]
        for name, concept in concepts.items()
        if concept.same or name in ("volume", "box")
    }
    # One 档号 for a whole list is that of the volume.
    labels[VOLUME_REFERENCE] = list(concepts[REFERENCE].headers_for(("volume",)))
    for name, own in labels.items():
        if names := "|".join(" *".join(map(re.escape, label)) for label in own):
            value = r"[:： ] *([^ :：()（）,，;；]+(?:\([0-9]+\))?)(?![^ ,，;；]*[:：])"
            patterns[name] = re.compile(rf"(?:^|[ (（,，;；])({names}) *(?:{value}|[:：])")
    return patterns


def said_in(cells: Iterable[str]) -> Said:
    """What labels say. `全宗号：J017` gives {"fonds": ("全宗号", "J017")}; a label left unanswered has ""."""
    text = " ".join(" ".join(cells).split())
    matches = ((concept, pattern.search(text)) for concept, pattern in _statements().items()) if text else ()
    return {concept: (match[1].replace(" ", ""), (match[2] or "").strip("_")) for concept, match in matches if match}


def _is_period(word: str) -> bool:
    return word in vocabulary().meanings["retention"] and not word.isascii()


def said_by_name(sheet: str) -> Said:
    """Of a name that is a year and a period, and nothing else: 2011永久."""
    said = said_by_section(sheet)
    return said if len(said) > 1 else {}


def said_by_section(text: str) -> Said:
    """Of a line that is a year, a period or both, and nothing else: 2011年度（永久）."""
    text = _AROUND_A_SECTION.sub("", text.strip())
    year, period = _YEAR.search(text), re.sub(r"[\W_]", "", _YEAR.sub("", text, count=1))
    if period and not (period in vocabulary().meanings["retention"] if year else _is_period(period)):
        return {}
    values = {"year": year[1] if year else "", "retention": period}
    return {concept: (_label(concept), value) for concept, value in values.items() if value}


def said_by_volume_line(cells: Iterable[str], pattern: str | None) -> Said:
    """Of a line that starts with a volume's 档号 or number: `J017-002-015 防汛文件（永久）`, `第15卷 防汛文件`."""
    text = " ".join(cells).strip()
    if (code := _CODE_FIRST.match(text)) and read_reference(common_table("volume"), code[0], pattern=pattern):
        values = {VOLUME_REFERENCE: code[0]}
    elif number := _NUMBERED_VOLUME.match(text):
        values = {"volume": number[1]}
    else:
        return {}
    return period_in(text) | {concept: (_label(concept), value) for concept, value in values.items()}


def period_in(text: str) -> Said:
    """The one retention period that a volume's line names: `防汛文件（永久）`, `总结，长期保存`."""
    periods = set(filter(_is_period, (re.sub("保[存管]$", "", word) for word in _WORD.findall(text))))
    return {"retention": (_label("retention"), periods.pop())} if len(periods) == 1 else {}


@dataclass(frozen=True)
class Headings:
    """The headings in force at one place in a sheet.

    A form's heading holds until the next form. Lines between its records add to it, and a volume's line holds until the
    next volume's. `waiting` is what was said since the last record or header, and may turn out to head a new form.
    """

    form: Values = field(default_factory=dict)
    lines: Values = field(default_factory=dict)
    volume: Values = field(default_factory=dict)
    waiting: Values = field(default_factory=dict)

    @property
    def values(self) -> Values:
        return {**self.form, **self.lines, **self.volume}

    @property
    def texts(self) -> dict[str, str]:
        return {concept: value for concept, (value, _) in self.values.items()}

    def after_heading(self, said: Said, row: int) -> "Headings":
        if not OF_A_VOLUME.isdisjoint(said.keys() & self.waiting.keys()):
            return self.at_record().after_heading(said, row)  # the volume before had no items
        return replace(
            self, waiting={**self.waiting, **{concept: (value, row) for concept, (_, value) in said.items()}}
        )

    def after_header(self) -> "Headings":
        """A heading that only repeats what holds starts a further page. Any other starts a new form."""
        texts = self.texts
        same = all(texts.get(concept, "") == value for concept, (value, _) in self.waiting.items())
        return replace(self, waiting={}) if same else Headings(form={**_of_the_fonds(self.form), **self.waiting})

    def at_record(self) -> "Headings":
        if not self.waiting:
            return self
        if OF_A_VOLUME.isdisjoint(self.waiting):
            return Headings(self.form, {**self.lines, **self.waiting}, self.volume)
        # What the form says of its own volume is not true of the next.
        form = self.form if OF_A_VOLUME.isdisjoint(self.form) else _of_the_fonds(self.form)
        return Headings(form, self.lines, self.waiting)


def _of_the_fonds(values: Values) -> Values:
    """A sheet's first heading often says these once, for all the volumes under it."""
    return {concept: value for concept, value in values.items() if concept in ("fonds", "fonds-name", "inventory")}
