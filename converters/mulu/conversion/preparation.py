"""Before a batch is mapped: what the user has said of its columns, and those that were read as concepts."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from mulu.conversion.concepts import (
    Concepts,
    count_pages,
    doubt_pages,
    place_in_volumes,
    repair_spellings,
    split_ranges,
)
from mulu.conversion.derivation import Template
from mulu.findings import Remark
from mulu.formats.text.write import escaped
from mulu.formats.xml.stream import NOT_XML
from mulu.intake.batch import Batch
from mulu.intake.source import Source
from mulu.schema.common import COMMON_NAMESPACE, REFERENCE, common_table, is_common
from mulu.schema.core import vocabulary
from mulu.schema.model import Table
from mulu.values.lists import reseparated
from mulu.values.repairs import repair


class ListColumn(NamedTuple):
    """A column whose values may each list several. `code` is its field, or the concept of an extra column."""

    code: str
    header: str
    concept: str


def list_columns(source: Source) -> list[ListColumn]:
    columns = [
        ListColumn(code, name, source.table.by_code[code].concept or "") for name, code in source.headers if code
    ]
    columns += [ListColumn(concept, name, concept) for name, concept in source.extra_concepts.items()]
    concepts = vocabulary().concepts
    return [each for each in columns if each.concept in concepts and concepts[each.concept].is_list]


@dataclass(frozen=True)
class Prepared:
    batch: Batch
    findings: list[Remark]
    extra: Concepts
    """What a province's file holds beyond its table."""
    extra_headers: frozenset[str]

    def still_true(self, findings: list[Remark]) -> list[Remark]:
        """Whether such a column is dropped is for the stylesheets to say."""
        return [each for each in findings if each.rule != "loss.dropped" or each.field not in self.extra_headers]

    def enclosed(self, batch: Batch) -> Batch:
        """A later state of the batch, with those columns ready for the stylesheets."""
        markup = dict(batch.enclosed)
        for concept in self.extra.columns:
            for index, text in self.extra.filled(concept):
                element = f'<{concept} xmlns="{COMMON_NAMESPACE}">{escaped(NOT_XML.sub("�", text))}</{concept}>'
                markup[index] = markup.get(index, "") + element
        return replace(batch, enclosed=markup)


@dataclass(frozen=True)
class Preparation:
    """`names` gives the header of each column that was read as a concept. `separators` go by field or concept."""

    source: Table
    target: Table
    names: Mapping[str, str] = field(default_factory=dict)
    separators: Mapping[str, str] = field(default_factory=dict)
    templates: Mapping[str, Template] = field(default_factory=dict)
    asks_open: tuple[str, ...] = ()
    """The fields or concepts under whose header 是 means open."""
    code_pattern: str | None = None
    repair: bool = True

    def apply(self, raw: Batch) -> Prepared:
        own = Concepts(dict(raw.columns), len(raw))
        by_header = {name.strip(): values for name, values in reversed(raw.extras)}
        extra = Concepts({name: by_header[header] for name, header in self._extra_names.items()}, len(raw))
        for columns, table in ((own, self.source), (extra, common_table("item1"))):
            self._as_the_user_says(columns, table)
        if self.names:
            self._tidy(own if is_common(self.source) else extra)
        batch = replace(raw, columns=own.columns)
        self._derive_reference(batch, own, extra)
        findings = own.findings + extra.findings
        for each in findings:
            if each.rule == "fill.derived" and (codes := self.target.codes_of(each.field)):
                each.field, each.side = codes[0], "target"
        return Prepared(batch, findings, extra, frozenset(self._extra_names.values()))

    @property
    def constants(self) -> dict[str, str]:
        return {name: value for template in self.templates.values() for name, value in template.constants.items()}

    @property
    def _extra_names(self) -> Mapping[str, str]:
        return {} if is_common(self.source) else self.names

    def _as_the_user_says(self, columns: Concepts, table: Table) -> None:
        for code in columns.columns.keys() & self.separators.keys():

            def parted(value: str, code: str = code) -> tuple[str, str] | None:
                new = reseparated(table, table.by_code[code], value, self.separators[code])
                return None if new == value else (new, "separator")

            columns.respell(code, parted, self.target.name)
        for code in columns.columns.keys() & self.asks_open:
            # Of the words for open, the first says so under any header, and the others answer a question.
            word, *answers = (word for word, means in vocabulary().meanings["access"].items() if means.name == "open")
            columns.respell(code, lambda value: (word, "word") if value.strip() in answers else None, self.target.name)  # noqa: B023

    def _tidy(self, concepts: Concepts) -> None:
        if self.repair:
            repair_spellings(concepts, self.source.kinds[0] if is_common(self.source) else "item1", self.target)
        split_ranges(concepts, self.names)
        if is_common(self.source):
            place_in_volumes(concepts, self.names, self.code_pattern, self.target)
            if self.source.kinds == ("item1",) and self.target.codes_of("page"):
                doubt_pages(concepts, self.target, self.code_pattern)
            if self.target.codes_of("page-count"):
                count_pages(concepts, self.names)

    def _derive_reference(self, batch: Batch, own: Concepts, extra: Concepts) -> None:
        """A derived 档号 is evidence like one that the source had: its parts fill what the columns lack."""
        template = next(
            (self.templates[code] for code in self.target.codes_of(REFERENCE) if code in self.templates), None
        )
        if template is None:
            return
        code = next(iter(self.source.codes_of(REFERENCE)), None)
        holder, name = (own, code) if code else (extra, REFERENCE)
        for index, value in enumerate(template.values(batch, self.source, self.target, self.code_pattern)):
            if value and not holder.get(name, index):
                holder.derive(name, index, value, template.text)

    def derived(self, batch: Batch) -> dict[int, dict[str, str]]:
        """By index, the values of --derive, which the stylesheets take where the source leaves a field unknown."""
        values: dict[int, dict[str, str]] = {}
        for code, template in self.templates.items():
            for index, value in enumerate(template.values(batch, self.source, self.target, self.code_pattern)):
                if value := NOT_XML.sub("�", value):
                    mended = code in self.target.by_code and repair(self.target, self.target.by_code[code], value)
                    whole = mended and mended[1] not in ("pages", "empty")
                    values.setdefault(index, {})[code] = mended[0] if mended and whole else value
        return values
