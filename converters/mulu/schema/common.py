"""The built-in profile `common`, in which any catalogue is read: each concept is an optional field with no form."""

from functools import cache

from mulu.findings import OWN_RULE
from mulu.messages import Text
from mulu.schema.core import CORE_XSD, Concept, vocabulary
from mulu.schema.documents import BUILT_IN
from mulu.schema.model import Field, Key, Profile, Table, ValueType
from mulu.schema.registry import Registry

COMMON = "common"
COMMON_NAMESPACE = "urn:mulu:common:1"
REFERENCE = "reference"
VOLUME_REFERENCE = "volume-reference"

_NAME = Text("自有格式", "own layout")
_PROFILE = Profile(COMMON, COMMON_NAMESPACE, _NAME, _NAME, "", CORE_XSD, BUILT_IN / "xslt" / COMMON, ())
_NO_LIMIT = 255
"""Wider than any DBF column, so that no value is judged by its width."""


def is_common(table: Table) -> bool:
    return table.profile.name == COMMON


def _field(concept: Concept) -> Field:
    return Field(
        code=concept.name,
        label=concept.label,
        clause=OWN_RULE,
        required=False,
        column_required=False,
        type=ValueType(),
        width=_NO_LIMIT,
        concept=concept.name if concept.name in vocabulary().concepts else None,
    )


@cache
def common_table(kind: str) -> Table:
    """Its field codes are the names of core's elements."""
    words = vocabulary()
    return Table(
        name=f"{COMMON}/{kind}",
        profile=_PROFILE,
        label=words.kinds[kind].label,
        fields=tuple(map(_field, (words.concepts | words.columns).values())),
        kinds=(kind,),
        clause=OWN_RULE,
        obligation_clause=OWN_RULE,
        keys=(Key((REFERENCE,), OWN_RULE),),
        reference={"field": REFERENCE, "fields": " ".join(words.kinds[kind].place)},
        sequences=(),
        checks={},
        file_name={},
    )


def table_named(registry: Registry, name: str) -> Table:
    """Such a table is none of the standards', so the registry does not list it."""
    profile, _, kind = name.partition("/")
    return common_table(kind) if profile == COMMON and kind in vocabulary().kinds else registry.table(name)
