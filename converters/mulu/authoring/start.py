"""The command `profile new`: writes an XSD, rules and first cases for the tables of fields in a file."""

import json
import re
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

from jinja2 import Environment, FileSystemLoader, StrictUndefined, select_autoescape

from mulu.authoring.field_tables import PrintedTable, tables_in
from mulu.authoring.proposals import ProposedField, ProposedTable, propose
from mulu.authoring.values import date_pattern, spelled
from mulu.errors import MuluError, about, refusal
from mulu.formats.detect import open_file
from mulu.formats.sheet import ReadOptions
from mulu.formats.xml.stream import NOT_XML
from mulu.intake.concepts import Glossary
from mulu.messages import Phrase, say
from mulu.publish.annotations import annotations_xsd
from mulu.publish.downloads import serialised
from mulu.running.run import Run
from mulu.schema.common import COMMON
from mulu.schema.core import CORE, MARKS, vocabulary

_NAME = re.compile("([a-z][a-z0-9-]*)(?:@([1-9][0-9]*))?")
_RESERVED = (CORE, COMMON, "shared", "lib", "ledger", "annotations")
_ANNOTATIONS = "xsd/annotations.xsd"


class Started(NamedTuple):
    """The XSD that was written, and what its author should know of how the table was read."""

    schema: Path
    notes: list[Phrase]


@dataclass(frozen=True)
class _Type:
    """A named simple type, which fields with the same values share."""

    stem: str
    base: str
    length: int | None = None
    pattern: str | None = None
    words: tuple[tuple[str, str | None], ...] = ()
    date_form: str | None = None
    digits: int | None = None
    separator: str | None = None
    is_logical: bool = False
    is_reference: bool = False


def start_profile(run: Run, name: str, fields: Path, folder: Path) -> Started:
    if not (named := _NAME.fullmatch(name)):
        raise refusal("bad-profile-name", name=name)
    if named[1] in _RESERVED or run.registry.revisions(named[1]):
        raise refusal("profile-name-taken", name=named[1])
    glossary, tables, notes = Glossary(tuple(run.registry.tables.values())), list[ProposedTable](), list[Phrase]()
    with about(fields):
        for sheet, printed in _sheets(run, fields):
            notes += [] if printed else [say("sheet-left-out", sheet=sheet)]
            for each in printed:
                tables.append(table := propose(each, glossary, [other.root for other in tables]))
                notes += _account(table, f"{name}/{table.root}")
        if not tables:
            raise refusal("no-field-table")
    files = _files(named[1], named[2] or "1", tables)
    for path in (folder / each for each in files if each != _ANNOTATIONS):
        if path.exists():
            raise MuluError(say("profile-exists"), path)
    staged = run.staging.folder_for(folder)
    with about(folder):
        for relative, content in files.items():
            (staged / relative).parent.mkdir(parents=True, exist_ok=True)
            (staged / relative).write_bytes(content)
    return Started(folder / next(iter(files)), notes)


def _sheets(run: Run, path: Path) -> Iterator[tuple[str, list[PrintedTable]]]:
    sheets = open_file(path, ReadOptions(run.scratch))
    for sheet in sheets if isinstance(sheets, list) else ():
        yield sheet.name or path.stem, tables_in(sheet, sheet.name or path.stem)


def _account(table: ProposedTable, name: str) -> Iterator[Phrase]:
    mandatory = sum(each.required for each in table.fields)
    yield say("profile-drafted", sheet=table.name, table=name, fields=len(table.fields), mandatory=mandatory)
    yield from table.notes
    if codes := [each.code for each in table.fields if not each.concept]:
        yield say("without-concept", table=name, codes=codes)


def _type_of(table: ProposedTable, field: ProposedField) -> _Type:
    printed, values, length = field.printed, field.values, field.printed.length
    if field.concept == "reference":
        return _Type(f"{table.root}-reference", "text", length, is_reference=True)
    if values.words:
        # A word that mulu knows needs no m:means.
        known = vocabulary().meanings.get(field.concept or "", {}) if field.concept != "access" else {}
        words = tuple((word, None if word in known else meaning) for word, meaning in values.words.items())
        room = max(length or 0, *map(len, values.words))
        return _Type(field.concept or field.code, "text", room, words=words, is_logical=printed.type == "logical")
    if form := values.date_form:
        pattern = date_pattern(form) if values.is_form_stated else None
        room = max(length or 0, len(spelled((1998, 12, 31), form)))
        return _Type("date", "text", room, pattern, date_form=form)
    if values.digits:
        return _Type(f"digits{length}", "text", length, f"[0-9]{{{length}}}", digits=length)
    if printed.type == "number" and printed.decimals:
        return _Type(f"decimal{length}", "text", length, rf"[0-9]+(\.[0-9]{{1,{printed.decimals}}})?")
    if printed.type == "number":
        return _Type(f"number{length or ''}", "xs:nonNegativeInteger", length)
    return _Type(f"{'list' if values.separator else 'text'}{length or ''}", "text", length, separator=values.separator)


def _type_names(tables: list[ProposedTable]) -> dict[_Type, str]:
    names = {_Type("text", "text"): "text"}
    for each in (_type_of(table, field) for table in tables for field in table.fields):
        candidates = (f"{each.stem}{f'-{count}' if count > 1 else ''}" for count in range(1, len(names) + 2))
        names.setdefault(each, next(name for name in candidates if name not in names.values()))
    return names


def _width(field: ProposedField) -> int | None:
    """The DBF column that its code words need, where the stated length has no room for them."""
    widest = max((len(word.encode("gb18030")) for word in field.values.words), default=0)
    return widest if field.printed.type != "logical" and widest > (field.printed.length or 0) else None


def _files(name: str, major: str, tables: list[ProposedTable]) -> dict[str, bytes]:
    """By their paths in the folder, the XSD first."""
    environment = Environment(
        loader=FileSystemLoader(Path(__file__).with_name("starter")),
        autoescape=select_autoescape(["xsd", "sch"]),
        undefined=StrictUndefined,
        finalize=lambda value: NOT_XML.sub(" ", value) if type(value) is str else value,
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
    )
    types = _type_names(tables)
    values = {
        "name": name,
        "major": major,
        "tables": tables,
        "types": types,
        "type_name": lambda table, field: types[_type_of(table, field)],
        "width": _width,
        "concepts": vocabulary().concepts,
    }
    paths = {f"xsd/{name}/{name}.xsd": "profile.xsd", f"xsd/{name}/rules.sch": "rules.sch"}
    files = {path: environment.get_template(template).render(values).encode() for path, template in paths.items()}
    cases: dict[str, str] = {}
    for table in tables:
        for rule, failing, passing in _first_cases(table):
            cases[rule] = cases.get(rule, "# Each record is the XSD's examples, with these fields changed.\n") + (
                f'\n[[cases]]\ntable = "{name}/{table.root}"\nfailing = [{failing}]\npassing = [{passing}]\n'
            )
    files |= {f"cases/{rule}.toml": text.encode() for rule, text in cases.items()}
    return files | {_ANNOTATIONS: serialised(annotations_xsd())}


def _changed(*changes: tuple[ProposedField, str]) -> str:
    """As an inline table of TOML."""
    return "{ " + ", ".join(f"{each.code} = {json.dumps(value, ensure_ascii=False)}" for each, value in changes) + " }"


def _first_cases(table: ProposedTable) -> Iterator[tuple[str, str, str]]:
    """Each rule with a failing and a passing record. They leave alone the fields that a 档号 may be made of."""
    parts = {"reference", *vocabulary().parts.values()}
    free = [each for each in table.fields if each.concept not in parts and len(each.printed.codes) == 1]
    free.sort(key=lambda each: each.concept != "title")
    for each in [each for each in free if each.required][:1]:
        yield "field.required", _changed((each, "")), "{}"
    texts = [each for each in free if _type_of(table, each).stem == f"text{each.printed.length}"]
    for each in sorted(texts, key=lambda each: (each.concept in MARKS, each.printed.length))[:1]:
        length = each.printed.length or 0
        yield "field.length", _changed((each, "X" * (length + 1))), _changed((each, "X" * length))
    if table.having("reference"):
        yield "record.duplicate", "{ records = [{}, {}] }", "{}"
    if (dated := table.having("date")) and "D" in (dated.values.date_form or ""):
        yield "date.calendar", _changed(_day(dated, 1998)), _changed(_day(dated, 1996))
        yield "date.plausible", _changed(_day(dated, 2996)), "{}"
    if (start := table.having("start-date")) and (end := table.having("end-date")):
        early, late = _day(start, 1996), _day(end, 2000)
        yield "date.order", _changed(_day(start, 2000), _day(end, 1996)), _changed(early, late)
    if (level := table.having("security")) and (mark := table.having("access")):
        secret, opening = _word(level, "secret"), _word(mark, "open")
        if secret and opening:
            yield "access.secret", _changed((level, secret), (mark, opening)), _changed((level, secret))


def _day(field: ProposedField, year: int) -> tuple[ProposedField, str]:
    """29 February of that year."""
    return field, spelled((year, 2, 29), field.values.date_form or "")


def _word(field: ProposedField, meaning: str) -> str | None:
    """How the field says one of core's values, if it can."""
    usual = {word: each.name for word, each in vocabulary().meanings[field.concept or ""].items()}
    fitting = (word for word, each in (field.values.words or usual).items() if each == meaning)
    return next((word for word in fitting if len(word) <= (field.printed.length or len(word))), None)
