"""Fits the user's choices to each input. One that was made for a whole job is passed over where it does not fit."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace
from typing import TypeVar

from mulu.conversion.derivation import Template, templates
from mulu.conversion.inputs import Input
from mulu.conversion.preparation import list_columns
from mulu.errors import MuluError, refusal, suggestion
from mulu.intake.columns import plain
from mulu.intake.concepts import Glossary
from mulu.intake.source import Source
from mulu.mapping.supplies import checked_map, target_name
from mulu.schema.model import Table
from mulu.settings import Settings

_T = TypeVar("_T")


def _succeeds(attempt: Callable[..., object], *arguments: object) -> bool:
    try:
        attempt(*arguments)
    except MuluError:
        return False
    return True


def _recodes(source: Table, target: Table, name: str) -> bool:
    return _succeeds(checked_map, Settings(map={name: {}}), source, target)


def without_misfits(given: Input, target: Table) -> Input:
    """The input less the job's --set, --map and --derive for fields that this target does not have."""
    standing, source = given.standing, given.source.table
    unknown = {name for name in (*standing.set, *standing.derive) if not _succeeds(target_name, target, name)}
    unmapped = {name for name in standing.map if not _recodes(source, target, name)}

    def less(values: Mapping[str, _T], names: set[str]) -> dict[str, _T]:
        return {name: value for name, value in values.items() if name not in names}

    def fitted(own: Settings) -> Settings:
        return replace(own, set=less(own.set, unknown), derive=less(own.derive, unknown), map=less(own.map, unmapped))

    return replace(given, settings=fitted(given.settings), standing=fitted(standing))


def check_standing_names(given: Input, target: Table, siblings: Iterable[Table]) -> None:
    """A name that no table of the target's standard has is a slip, wherever it stands."""
    tables, standing = [target, *siblings], given.standing
    for name in (*standing.set, *standing.derive, *standing.map):
        if not any(_recodes(given.source.table, table, name) for table in tables):
            target_name(target, name)


def templates_for(inputs: Sequence[Input], target: Table, glossary: Glossary) -> list[dict[str, Template]]:
    """For each input, its --derive by the target's code. A template that fits none of its inputs is refused."""
    by_input: list[dict[str, Template]] = [{} for _ in inputs]
    for name, text in dict.fromkeys(pair for each in inputs for pair in each.settings.derive.items()):
        having = [at for at, each in enumerate(inputs) if each.settings.derive.get(name) == text]
        arguments = {target_name(target, name): text}, [inputs[at].source for at in having], glossary
        if all(inputs[at].standing.derive.get(name) == text for at in having) and not _succeeds(templates, *arguments):
            continue
        for at, own in zip(having, templates(*arguments), strict=True):
            by_input[at] |= own
    return by_input


def separators_for(inputs: Sequence[Input], glossary: Glossary) -> list[dict[str, str]]:
    """For each input, its --separator by field, or by the concept of an extra column."""
    by_input: list[dict[str, str]] = [{} for _ in inputs]
    for name in dict.fromkeys(name for each in inputs for name in each.settings.separator):
        having = [(own, each) for own, each in zip(by_input, inputs, strict=True) if name in each.settings.separator]
        named = [_lists_named(name, each.source, glossary) for _, each in having]
        if not any(named) and not all(name in each.standing.separator for _, each in having):
            headers = [column.header for _, each in having for column in list_columns(each.source)]
            raise refusal("not-a-list", name=name, advice=suggestion(name, dict.fromkeys(headers)))
        for (own, each), codes in zip(having, named, strict=True):
            own |= dict.fromkeys(codes, each.settings.separator[name])
    return by_input


def _lists_named(name: str, source: Source, glossary: Glossary) -> list[str]:
    lists = list_columns(source)
    if own := [each.code for each in lists if plain(name) in (plain(each.header), each.code)]:
        return own
    if not _succeeds(glossary.concept_named, name, source.table.kinds[0]):
        return []
    concept = glossary.concept_named(name, source.table.kinds[0])
    return [each.code for each in lists if each.concept == concept]
