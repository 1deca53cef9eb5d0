"""Takes a table's examples and code words to core and back, and says what did not survive."""

from collections.abc import Iterator
from functools import cache
from typing import NamedTuple

from lxml import etree

from mulu.intake.batch import Batch, as_columns
from mulu.mapping.mapper import Mapper
from mulu.messages import Phrase, say
from mulu.publish.cases import Record
from mulu.schema.core import CORE_NAMESPACE, CORE_XSD
from mulu.schema.documents import whole_xsd
from mulu.schema.model import Field, Table
from mulu.schema.references import unpadded
from mulu.schema.registry import core_table

_UNREAD = "unread"


class Damage(NamedTuple):
    """`is_silent` says that no finding would tell a user of it."""

    field: Field
    value: str
    reason: Phrase
    is_silent: bool = False


@cache
def _core_schema() -> etree.XMLSchema:
    return etree.XMLSchema(whole_xsd(CORE_XSD))


def round_trip(table: Table, sound: Record) -> Iterator[Damage]:
    """Each field is judged in a record that differs from the sound one in that field alone."""
    probes = [
        (field, value)
        for field in table.layout(sound)
        if field.concept
        for value in dict.fromkeys(filter(None, (sound.get(field.code), *field.examples[1:], *field.type.words)))
    ]
    records = [sound | {field.code: value} for field, value in probes]
    lines, core = [0] * len(records), core_table(table.kinds)
    there = Mapper(table, core).run(Batch(dict(as_columns(table, records)), lines), {})
    back = Mapper(core, table, origin=table.name, repair=False).run(Batch({}, lines, elements=there.elements), {})
    for index, (field, value) in enumerate(probes):
        record = etree.fromstring(there.elements[index])
        own = [each for each in record.iterchildren(etree.Element) if each.get("from") == field.code]
        told = any(each.record == index and each.field == field.code for each in there.findings + back.findings)
        result = back.columns[field.code][index]
        if fault := _fault_in_core(own, table):
            yield Damage(field, value, say("invalid-core", code=field.code, cause=fault), is_silent=True)
        elif any(each.get(_UNREAD) for each in own):
            yield Damage(field, value, say("date-unread", code=field.code, value=value))
        elif any(each.text == _UNREAD for each in own):
            yield Damage(field, value, say("word-unread", code=field.code, value=value))
        elif unpadded(result) != unpadded(value) and (value == sound.get(field.code) or not told):
            yield Damage(field, value, say("round-trip", code=field.code, value=value, result=result), not told)


def _fault_in_core(elements: list[etree._Element], table: Table) -> str | None:
    root = etree.Element(f"{{{CORE_NAMESPACE}}}catalogue", kind=" ".join(table.kinds))
    etree.SubElement(root, f"{{{CORE_NAMESPACE}}}record").extend(elements)
    if _core_schema().validate(root):
        return None
    return next(iter(_core_schema().error_log)).message.replace(f"{{{CORE_NAMESPACE}}}", "")
