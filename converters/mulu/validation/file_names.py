"""How a record finds its scans: each file and each record gives keys, and those that share one belong together.

A name in a record is only ever looked up among these keys. It never reaches the file system.
"""

import os
import posixpath
import re
import unicodedata
from collections.abc import Sequence
from typing import NamedTuple

from mulu.schema.core import vocabulary
from mulu.schema.model import Table
from mulu.schema.references import Columns, references, unpadded
from mulu.validation.folders import Found

_NAMING = ("full-text", "electronic-id")
# Each kind of key begins with a character that no file's name can have.
_PATH, _NAME, _CODE, PAGES, SPREAD = "/", ":", "|", "*", "?"

_EXTENSION = re.compile(r"(?<=[^/])\.(?=[0-9]?[a-z])[a-z0-9]{2,5}$")
_PAGE_NUMBER = re.compile(r"[-_. ]p?[0-9]{1,4}$| ?\([0-9]{1,4}\)$")
_SEPARATORS = re.compile(r"[-_.·•・/\s]+")
_ELSEWHERE = re.compile(r"//|[a-z][a-z0-9+.-]*:|\.\.(/|$)")
_LEADING_WORDS = re.compile("^([^/0-9]+/)+")
"""Folders such as 扫描件/, above those that spell a 档号."""
_LIST = re.compile("[;；|\r\n]")
_UNDECODED = re.compile("[\udc80-\udcff]")


class Name(NamedTuple):
    text: str
    keys: list[str]
    """The likeliest first. None at all for a name that leads out of the folder."""


class Wanted(NamedTuple):
    """The files of one record: those that a field names, or else any that are named after its 档号."""

    record: int
    field: str | None
    value: str
    whole: Name
    listed: list[Name]
    """The value taken as a list, should it be no one file's name."""
    by_code: bool = False


def legible(name: str) -> str:
    """A disc from Windows may be mounted so that its Chinese names are left as bytes."""
    if _UNDECODED.search(name):
        return os.fsencode(name).decode("gb18030", "replace")
    return name if name.isascii() else name.encode("utf-8", "replace").decode()


def _folded(text: str) -> str:
    return text.lower() if text.isascii() else unicodedata.normalize("NFKC", legible(text)).casefold()


def _as_code(text: str) -> str:
    return unpadded(_SEPARATORS.sub("-", text).strip("-"))


def keys_of(found: Found) -> set[str]:
    path = _folded(found.name).replace("\\", "/")
    name = path.rpartition("/")[2]
    if found.kind == "folder":
        codes = {name, name.partition(" ")[0], path, _LEADING_WORDS.sub("", path)}
        return {_PATH + path, _NAME + name, *(PAGES + _as_code(each) for each in codes)}
    bare_path = _EXTENSION.sub("", path)
    stem = bare_path.rpartition("/")[2]
    keys = {_PATH + path, _PATH + bare_path, _NAME + name, _NAME + stem}
    # The 档号 may have a title after it, or be spread over folders, a part each.
    keys.update(_CODE + _as_code(each) for each in {stem, stem.partition(" ")[0]})
    if bare_path != stem:
        keys.update(SPREAD + _as_code(each) for each in {bare_path, _LEADING_WORDS.sub("", bare_path)})
    if page := _PAGE_NUMBER.search(stem):
        keys.add(PAGES + _as_code(stem[: page.start()]))
    return keys


def _name(text: str, home: str, prefix: re.Pattern[str] | None) -> Name:
    """`home` is the folder's own name, which a path may begin with."""
    written = _folded(text).replace("\\", "/").strip().strip('"')
    path = posixpath.normpath(written.removeprefix("/"))
    if _ELSEWHERE.match(written) or _ELSEWHERE.match(path):
        return Name(text, [])
    if "/" in written.rstrip("/").removeprefix("./"):
        return Name(text, list(dict.fromkeys([_PATH + path, _PATH + path.removeprefix(f"{home}/")])))
    keys = [_PATH + path, _NAME + path, _CODE + _as_code(path), PAGES + _as_code(path)]
    if prefix and (before := prefix.match(path)):
        keys += [_PATH + path[before.end() :], _NAME + path[before.end() :]]
    return Name(text, keys)


def wanted_files(table: Table, columns: Columns, home: str) -> list[Wanted]:
    """A table may declare what stands before the file's own name in an identifier."""
    declared = table.checks.get("files.missing", {})
    home, blanks = _folded(home), {"", *vocabulary().placeholders}
    wanted = []
    for concept in _NAMING:
        has_prefix = "prefix" in declared and declared.get("concept", concept) == concept
        prefix = re.compile(declared["prefix"], re.IGNORECASE) if has_prefix else None
        for code in table.codes_of(concept):
            for index, value in enumerate(columns[code]):
                if value.strip() not in blanks:
                    parts = filter(None, map(str.strip, _LIST.split(value))) if _LIST.search(value) else ()
                    listed = [_name(part, home, prefix) for part in parts]
                    wanted.append(Wanted(index, code, value, _name(value, home, prefix), listed))
    naming = {each.record for each in wanted}
    field = table.reference.get("field")
    codes: Sequence[str] = references(table, columns) if table.reference else ()
    for index, code in enumerate(codes):
        if index not in naming and (key := _as_code(_folded(code))):
            own_field = field if field and columns[field][index] else None
            name = Name(code, [_CODE + key, PAGES + key, SPREAD + key])
            wanted.append(Wanted(index, own_field, code, name, [], by_code=True))
    return wanted
