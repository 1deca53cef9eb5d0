"""Writes the Schematron rules that compare a 档号 with its columns, from its declared forms.

XPath 1.0 has no regular expressions. So a rule cuts the 档号 at its separators into $p1, $p2 and so on, tells from
their number and shapes which form it has, and compares each column with the piece where that form puts it.
"""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from lxml import etree

from mulu.messages import Text
from mulu.schema.core import vocabulary
from mulu.schema.documents import NOTE, SCH
from mulu.schema.forms import conventions, national_forms
from mulu.schema.model import Attributes, Form, Part, Table
from mulu.schema.value_types import has_form

_SEPARATOR = re.compile("[^0-9A-Za-z]")
_TITLES = {
    "reference.parts": Text("档号与各项不一致", "Reference code and columns disagree"),
    "reference.unusual": Text("档号结构少见", "Unusual reference code"),
}

Segment = tuple[str | Part, ...]
"""What stands between two separators."""


def comparisons(table: Table, prefix: str, role: str) -> etree._Element | None:
    """The rule for one table. Only a 档号 in a stated form and padding can fail it as more than a warning."""
    free = table.reference.get("free") == "true"
    forms = national_forms(table.kinds, table.fields) if free and not table.forms else list(table.forms)
    # The rare forms with a sub-class would double the rule that every record is put through.
    forms = [form for form in forms if not free or all(part.concept != "subclass" for part in form.parts)]
    if "field" not in table.reference or not forms:
        return None
    # With no column to compare, only a stated form that the XSD does not enforce is left to check.
    has_columns = any(part.columns for form in forms for part in _compared(form))
    if not has_columns and (free or has_form(table.by_code[table.reference["field"]].type)):
        return None
    return _Writer(table, prefix, "warning" if free else role, forms, stated=not free).rule()


def _compared(form: Form) -> list[Part]:
    return [part for part in form.parts if not part.otherwise]


def quoted(text: str) -> str:
    return f'"{text}"' if "'" in text else f"'{text}'"


def _segments(form: Form) -> tuple[Segment, ...]:
    segments: list[list[str | Part]] = [[]]
    for piece in form.pieces:
        first, *others = _SEPARATOR.split(piece) if isinstance(piece, str) else [piece]
        segments[-1].append(first)
        segments += [[other] for other in others]
    return tuple(tuple(filter(None, segment)) for segment in segments)


def _places(segments: tuple[Segment, ...]) -> Iterator[tuple[str | Part, str]]:
    """Each piece with the XPath of its text. Of pieces that touch, only those that their widths locate."""
    for number, segment in enumerate(segments, 1):
        start = 1
        for position, piece in enumerate(segment, 1):
            width = len(piece) if isinstance(piece, str) else piece.width
            if position == len(segment):
                yield piece, f"$p{number}" if start == 1 else f"substring($p{number}, {start})"
            elif not width:
                break
            else:
                yield piece, f"substring($p{number}, {start}, {width})"
                start += width


def _periods(spelling: str, own: Attributes | None = None) -> str:
    """Each spelling with a letter for its meaning, so that substring-after can look it up."""
    meanings = vocabulary().meanings["retention"]
    usual = conventions().spellings
    marks = {meanings[word].name: chr(ord("a") + number) for number, word in enumerate(usual["words"])}
    if spelling == "digits":
        pairs = dict(zip(usual["digits"], marks.values(), strict=True))
    else:
        pairs = {word: marks[meaning.name] for word, meaning in meanings.items()}
        pairs |= {word: marks[meaning] for word, meaning in (own or {}).items()}
    return quoted("".join(f" {word}={mark}" for word, mark in pairs.items()))


def _period(text: str, table: str = "$periods") -> str:
    return f"substring(substring-after({table}, concat(' ', {text}, '=')), 1, 1)"


def _any_of(names: Sequence[str]) -> str:
    return names[0] if len(names) == 1 else f"({' or '.join(names)})"


@dataclass
class _Writer:
    table: Table
    prefix: str
    role: str
    forms: list[Form]
    stated: bool

    def __post_init__(self) -> None:
        code = self.table.reference["field"]
        context = "/".join(f"{self.prefix}:{step}" for step in (self.table.root, "record", code))
        self._rule = etree.Element(f"{SCH}rule", context=context)
        # Forms that differ only in their separators are one here.
        outlines = dict.fromkeys(map(_segments, self.forms))
        self._outlines = {f"$form{number}": outline for number, outline in enumerate(outlines, 1)}
        self._enforced = has_form(self.table.by_code[code].type)

    def rule(self) -> etree._Element:
        parts = {part.columns: part for form in self.forms for part in _compared(form) if part.columns}
        self._cut()
        if any(part.concept == "retention" for form in self.forms for part in form.parts):
            own = (self.table.by_code[code].type.means for code in self.table.codes_of("retention"))
            self._let("periods", _periods("words", next(own, None)))
        self._tell_forms()
        for part in parts.values():
            self._compare(part)
        if self.stated and not self._enforced:
            self._assert(
                "reference.unusual",
                "warning",
                _any_of(list(self._outlines)),
                zh=f"不是通常的“{self._outline('zh')}”",
                en=f"is not the usual {self._outline('en')}",
            )
        return self._rule

    def _outline(self, language: str) -> str:
        def name(part: Part) -> str:
            concept = vocabulary().concepts.get(part.concept)
            return getattr(concept.label, language) if concept else part.name

        return "".join(piece if isinstance(piece, str) else name(piece) for piece in self.forms[0].pieces)

    def _let(self, name: str, value: str) -> None:
        self._rule.insert(len(self._rule.findall(f"{SCH}let")), etree.Element(f"{SCH}let", name=name, value=value))

    def _cut(self) -> None:
        literals = "".join(piece for form in self.forms for piece in form.pieces if isinstance(piece, str))
        dots = conventions().dots if conventions().dots[0] in literals else ""
        first, *others = dict.fromkeys([*_SEPARATOR.findall(literals), *dots] or "-")
        joint = quoted(first)
        text = f"translate(., {quoted(''.join(others))}, {quoted(first * len(others))})" if others else "."
        self._let("rest0", f"concat({text}, {joint})")
        for number in range(1, max(map(len, self._outlines.values())) + 1):
            self._let(f"p{number}", f"substring-before($rest{number - 1}, {joint})")
            self._let(f"rest{number}", f"substring-after($rest{number - 1}, {joint})")
        for size in sorted(set(map(len, self._outlines.values()))):
            self._let(f"has{size}", f"$rest{size - 1} != '' and $rest{size} = ''")

    def _tell_forms(self) -> None:
        shapes: dict[str, str] = {}

        def named_shape(piece: str | Part, place: str) -> str | None:
            """Many forms ask the same of a piece, so each question is asked once."""
            shape = self._shape(piece, place)
            if shape and shape not in shapes and isinstance(piece, Part):
                shapes[shape] = f"{piece.concept or 'part'}{len(shapes) + 1}"
                self._let(shapes[shape], shape)
            return f"${shapes[shape]}" if shape in shapes else shape

        for name, outline in self._outlines.items():
            size = len(outline)
            rivals = [other for other, each in self._outlines.items() if len(each) == size]
            tests = [f"$has{size}"]
            # Where the XSD holds the 档号 to its forms, shapes matter only to tell those apart.
            if len(rivals) > 1 or not self._enforced:
                tests += filter(None, (named_shape(piece, place) for piece, place in _places(outline)))
            if earlier := rivals[: rivals.index(name)]:
                tests.append(f"not({' or '.join(earlier)})")
            self._let(name[1:], " and ".join(tests))
        if self.role == "error" and not self._enforced:
            first = _places(next(iter(self._outlines.values())))
            widths = [
                f"string-length({at}) = {part.width}" for part, at in first if isinstance(part, Part) and part.width
            ]
            self._let("padded", " and ".join(widths) or "true()")

    def _shape(self, piece: str | Part, place: str) -> str | None:
        if isinstance(piece, str):
            return f"{place} = {quoted(piece)}"
        pattern = piece.pattern or conventions().plausible.get(piece.concept, {}).get("pattern", "")
        if piece.concept == "year":
            years = [year for year in range(10_000) if re.fullmatch(pattern, f"{year:04}")] or [0, 9999]
            return f"string-length({place}) = 4 and number({place}) >= {years[0]} and number({place}) <= {years[-1]}"
        if piece.concept == "retention":
            known = f"contains($periods, concat(' ', {place}, '='))"
            return f"string-length({place}) = 1 or starts-with({place}, 'D') or {known}"
        if re.fullmatch(r"\w+(\|\w+)+", pattern):
            return f"contains({quoted(' ' + pattern.replace('|', ' ') + ' ')}, concat(' ', {place}, ' '))"
        if re.fullmatch(r"\[0-9\](\+|\{[0-9,]+\})", pattern):
            return (
                f"translate({place}, '0123456789', '') = ''"
                if self.stated and not self._enforced
                else f"number({place}) >= 0"
            )
        if piece.concept == "fonds" and not self.stated:
            return f"translate({place}, '0123456789', '') != {place}"
        return None

    def _compare(self, part: Part) -> None:
        column = " | ".join(f"../{self.prefix}:{code}" for code in part.columns)
        column = f"({column})" if len(part.columns) > 1 else column
        forms_at: dict[str, list[str]] = {}
        for name, outline in self._outlines.items():
            for piece, place in _places(outline):
                if isinstance(piece, Part) and piece.columns == part.columns:
                    forms_at.setdefault(place, []).append(name)
        field = self.table.by_code[part.columns[0]]
        if part.none and forms_at:
            named = (f"{_any_of(names)} and {place} != {quoted(part.none)}" for place, names in forms_at.items())
            self._assert(
                "reference.parts",
                self.role,
                f"{column} or not({' or '.join(named)})",
                zh=f"的{field.label.zh}代码有误：没有{field.label.zh}时应写“{part.none}”",
                en=f"should have {part.none} where {field.label.en} ({field.code}) is empty",
            )
        if part.spelling == "initials":
            return
        if part.concept == "retention":
            self._let("period", _period(column))
        faults = [f"{_any_of(names)} and {self._differs(part, column, place)}" for place, names in forms_at.items()]
        without = [
            name
            for name, outline in self._outlines.items()
            if not any(isinstance(piece, Part) and piece.columns == part.columns for each in outline for piece in each)
        ]
        if self.stated and without:
            faults.append(f"{_any_of(without)} and {column}")
        if not faults:
            return
        fault = " or ".join(faults)
        tests = {self.role: f"not({fault})"}
        if self.role == "error" and not self._enforced:
            tests = {"error": f"not($padded and ({fault}))", "warning": f"$padded or not({fault})"}
        for role, test in tests.items():
            self._assert(
                "reference.parts",
                role,
                test,
                zh=f"与{field.label.zh}（{field.code}）“{{{column}}}”不一致",
                en=f'disagrees with {field.label.en} ({field.code}), which is "{{{column}}}"',
            )

    def _differs(self, part: Part, column: str, place: str) -> str:
        """Two values agree if they mean the same. One that is absent, or is no known period, contradicts nothing."""
        tests = [f"{column} != {place}", *([f"{place} != {quoted(part.any)}"] if part.any else [])]
        if part.concept == "retention":
            # An unknown period is looked up as "", which everything starts with.
            coded = _period(place, _periods("digits") if part.spelling == "digits" else "$periods")
            tests += ["$period", f"not(starts-with($period, {coded}))"]
        elif part.concept == "department" and not self.stated:
            # A name cannot be held against its code.
            capitals = quoted("".join(map(chr, range(ord("A"), ord("Z") + 1))))
            tests.append(f"translate(concat({column}, {place}), {capitals}, '') = ''")
        else:
            tests.append(f"not(number({column}) = number({place}))")
        return " and ".join(tests)

    def _assert(self, flag: str, role: str, test: str, *, zh: str, en: str) -> None:
        title = _TITLES[flag]
        assertion = etree.SubElement(self._rule, f"{SCH}assert", flag=flag, role=role)
        if self._rule.find(f"*[@flag='{flag}']") is assertion:
            assertion.attrib.update({f"{NOTE}title-zh": title.zh, f"{NOTE}title-en": title.en})
        assertion.attrib.update({"test": test, f"{NOTE}zh": zh})
        first, *others = re.split(r"\{([^{}]*)\}", en)
        etree.SubElement(assertion, f"{SCH}name").tail = f" {first}"
        for select, tail in zip(others[::2], others[1::2], strict=True):
            etree.SubElement(assertion, f"{SCH}value-of", select=select).tail = tail
