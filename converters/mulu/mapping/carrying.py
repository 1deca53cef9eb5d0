"""Within a profile and its revisions, a field with no concept keeps its values, though core has no place for it."""

from collections.abc import Mapping

from mulu.findings import found
from mulu.intake.batch import changed
from mulu.mapping.notes import Mapped
from mulu.schema.core import MARKS
from mulu.schema.model import Field, Table
from mulu.schema.references import Columns
from mulu.schema.registry import bare_name
from mulu.schema.renames import renamed_fields, successors


def carried_fields(source: Table, target: Table) -> dict[str, str]:
    """By the source's code, the target's: the same code, or the one that `diff` calls its new name."""
    if bare_name(source.profile.name) != bare_name(target.profile.name) or not successors([source], [target]):
        return {}
    codes = {code: code for code in source.by_code if code in target.by_code} | renamed_fields(source, target)
    return {old: new for old, new in codes.items() if _may_be_copied(source.by_code[old], target.by_code[new])}


def _may_be_copied(old: Field, new: Field) -> bool:
    """Only the stylesheets write a level or a mark, and a date in another form might be read as another day."""
    forms = old.type.date_forms, new.type.date_forms
    return not (old.concept and new.concept) and new.concept not in MARKS and (not all(forms) or forms[0] == forms[1])


def carry(
    mapped: Mapped, given: Columns, codes: Mapping[str, str], recodings: Mapping[str, Mapping[str, str]], trace: bool
) -> None:
    """Puts back what the stylesheets dropped of those fields. As anywhere, a supplied value only fills a gap."""
    supplied = {(each.record, each.field) for each in mapped.findings if each.rule == "fill.supplied"}
    cells, untrue, recoded = dict[tuple[int, str], str](), set[tuple[str, int, str]](), []
    for each in mapped.findings:
        index, old = each.record, each.field or ""
        if each.rule != "loss.dropped" or index is None or old not in codes:
            continue
        new, value = codes[old], given[old][index]
        if not value or (mapped.columns[new][index] and (index, new) not in supplied):
            continue
        cells[index, new] = recodings.get(new, {}).get(value, value)
        untrue |= {("loss.dropped", index, old), ("fill.supplied", index, new)}
        if value in recodings.get(new, {}):
            recoded.append(found("fill.supplied", record=index, field=new, value=cells[index, new]))
            recoded[-1].side = "target"
        if trace:
            mapped.traces.append((index, old, new, ""))
    mapped.columns = changed(mapped.columns, cells)
    mapped.findings = [each for each in mapped.findings if (each.rule, each.record, each.field) not in untrue] + recoded
