"""The user's --set and --map, checked against the target and spelled as it spells."""

import re

from mulu.errors import refusal, suggestion
from mulu.formats.xml.stream import NOT_XML
from mulu.links.placing import LOCATING
from mulu.schema.core import vocabulary
from mulu.schema.model import Table
from mulu.settings import Settings
from mulu.values.repairs import repair


def target_name(target: Table, name: str) -> str:
    """A field of the target, or a part of its 档号 that has no column."""
    concepts = vocabulary().concepts
    in_form = (part.concept for form in target.forms[:1] for part in form.parts if not part.columns)
    parts = (concepts[each] for each in (*LOCATING, *in_form) if each in concepts)
    known = [*target.by_code, *(name for each in parts for name in each.part_names[:1])]
    code = next((code for code in known if code.upper() == name.strip().upper()), None)
    code = code or next((each.code for each in target.fields if each.label.zh == name.strip()), None)
    if code is None:
        raise refusal("unknown-field", name=name, table=target.name, advice=suggestion(name, dict.fromkeys(known)))
    return code


def as_target_spells(target: Table, code: str, value: object) -> str:
    """A supplied value in its field's own spelling, as 20030824 for 2003-8-24."""
    text = str(value).strip()
    if NOT_XML.search(text):
        raise refusal("bad-supplied-value", name=code)
    repaired = repair(target, target.by_code[code], text) if code in target.by_code else None
    return repaired[0] if repaired and repaired[1] not in ("pages", "empty") else text


def checked_set(settings: Settings, target: Table) -> dict[str, str]:
    """The values of --set, by the target's code."""
    codes = {target_name(target, name): value for name, value in settings.set.items()}
    return {code: as_target_spells(target, code, value) for code, value in codes.items()}


def _level_without_place(source: Table, target: Table, name: str) -> str:
    """The source's level may need explaining even where the target has no field for it."""
    levels = [] if target.codes_of("security") else [source.by_code[code] for code in source.codes_of("security")]
    return next((each.code for each in levels if name.strip().upper() in (each.code.upper(), each.label.zh)), "")


def checked_map(settings: Settings, source: Table, target: Table) -> dict[str, dict[str, str]]:
    """OLD also stands for what a repair would make of it, since repairs come first."""
    recodings: dict[str, dict[str, str]] = {}
    for name, pairs in settings.map.items():
        if code := _level_without_place(source, target, name):
            recodings[code] = {str(old): str(new).strip() for old, new in pairs.items()}
            continue
        code = target_name(target, name)
        concept = target.by_code[code].concept if code in target.by_code else vocabulary().parts[code]
        stated = {str(old): as_target_spells(target, code, new) for old, new in pairs.items()}
        implied = {str(int(old)): new for old, new in stated.items() if re.fullmatch("[0-9]{1,18}", old)}
        for own in map(source.by_code.__getitem__, source.codes_of(concept)):
            implied |= {repaired[0]: new for old, new in stated.items() if (repaired := repair(source, own, old))}
        recodings[code] = implied | recodings.get(code, {}) | stated
    return recodings
