"""Finds the slips in a Schematron file that no processor would: a name or a path that no table has, an unknown role."""

import re
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import NamedTuple
from urllib.parse import unquote

from lxml import etree

from mulu.checks.flat_rules import LITERAL
from mulu.checks.rules import ROLES
from mulu.errors import suggestion
from mulu.messages import Phrase, say
from mulu.schema.documents import NOTE, SCH, parse
from mulu.schema.model import Table

_EXPRESSIONS = ("context", "test", "value", "select", "path", "subject")
# An element's name with its prefix, if any: no function, axis, variable or attribute.
_NAME = re.compile(r"(?<![\w.$@-])(?<![\w*]:)(?:(\*|[^\W\d][\w.-]*):)?([^\W\d][\w.-]*)(?![\w.-]|:|\s*\()")
_PREDICATE = re.compile(r"\[[^\[\]]*\]")
_STEP = re.compile(r"(^/{0,2}|//?)\s*(?:(\*|[\w.-]+):)?(\*|[^\W\d][\w.-]*)\s*")


class _Step(NamedTuple):
    slashes: str
    prefix: str
    name: str


class Mistake(NamedTuple):
    """Something wrong in a file that defines a profile or rules. `word` is what stands there and should not."""

    path: Path
    line: int | None
    word: str
    reason: Phrase


def mistake_at(path: Path, element: etree._Element, word: str, reason: Phrase) -> Mistake:
    """On the line of the word. The parser only knows where a start tag ends, and a tag may have several lines."""
    lines = path.read_bytes().decode(element.getroottree().docinfo.encoding or "UTF-8", "replace").split("\n")
    last = element.sourceline or 1
    for line in range(min(last, len(lines)), 0, -1):
        if re.search(rf"(?<![\w-]){re.escape(word)}(?![\w-])", lines[line - 1]):
            return Mistake(path, line, word, reason)
        if "<" in lines[line - 1]:
            break
    return Mistake(path, last, word, reason)


def own_parts(path: Path) -> dict[Path, etree._Element]:
    """A Schematron file and those that it includes, but for mulu's shared rules."""
    parts, waiting = dict[Path, etree._Element](), [path]
    for each in waiting:
        if each.resolve() not in map(Path.resolve, parts) and (each == path or each.is_file()):
            parts[each] = parse(each)
            links = (
                link.get("href", "").partition("#")[0] for link in parts[each].iter(f"{SCH}include", f"{SCH}extends")
            )
            waiting += [each.parent / unquote(href) for href in links if href and not href.endswith("shared/rules.sch")]
    return parts


def prefixes_of(parts: dict[Path, etree._Element]) -> dict[str, str]:
    """The namespace of each prefix that the rules declare."""
    return {each.get("prefix", ""): each.get("uri", "") for root in parts.values() for each in root.iter(f"{SCH}ns")}


def unknown_names(path: Path, tables: Sequence[Table]) -> Iterator[Mistake]:
    """`tables` are those of the profiles that the rules in the file are about."""
    parts, known = own_parts(path), dict[str, set[str]]()
    for table in tables:
        known.setdefault(table.profile.namespace, set()).update(table.by_code, (table.root, "record"))
    prefixes = prefixes_of(parts)
    anywhere = set().union(*known.values())
    names = {prefix: known[uri] for prefix, uri in prefixes.items() if uri in known}
    for file, root in parts.items():
        for element in root.iter(f"{SCH}*"):
            for attribute, prefix, name in dict.fromkeys(_names_in(element)):
                if prefix in (*names, "*") and name not in (allowed := names.get(prefix, anywhere)):
                    reason = say("no-such-field", name=name, advice=suggestion(name, sorted(allowed)))
                    yield mistake_at(file, element, name, reason)
                elif not prefix and name in anywhere and (attribute == "context" or not _reads_other_files(parts)):
                    reason = say("needs-prefix", name=name, prefix=next(iter(names), "t"))
                    yield mistake_at(file, element, name, reason)
        yield from _unknown_roles(file, root)
        for rule in root.iter(f"{SCH}rule"):
            for steps in _plain_paths(rule):
                # A name that is unknown has been reported, and one of another namespace is not the tables' affair.
                by_prefix = names | {"*": anywhere}
                is_known = all(each.name in ("*", *by_prefix.get(each.prefix, ())) for each in steps)
                if is_known and not any(_matches(steps, prefixes, table) for table in tables):
                    text = "".join(f"{slashes}{prefix}{':' * bool(prefix)}{name}" for slashes, prefix, name in steps)
                    reason = say("context-never-matches", path=text, prefix=next(iter(names), "t"))
                    yield mistake_at(file, rule, text, reason)


def _unknown_roles(file: Path, root: etree._Element) -> Iterator[Mistake]:
    for element in root.iter(f"{SCH}rule", f"{SCH}assert", f"{SCH}report"):
        if (role := element.get("role")) and role.lower() not in ROLES and "$" not in role:
            yield mistake_at(file, element, role, say("unknown-role", role=role, advice=suggestion(role, ROLES)))


def _plain_paths(rule: etree._Element) -> Iterator[list[_Step]]:
    """The alternatives of its context that are only steps down, less their conditions."""
    if rule.xpath("@m:on | ancestor::*[@m:from]", namespaces={"m": NOTE.strip("{}")}):
        return
    context = LITERAL.sub("''", rule.get("context", ""))
    while _PREDICATE.search(context):
        context = _PREDICATE.sub("", context)
    for path in map(str.strip, context.split("|")) if "(" not in context else ():
        if path and not _STEP.sub("", path):
            yield list(map(_Step._make, _STEP.findall(path)))


def _matches(steps: list[_Step], prefixes: dict[str, str], table: Table) -> bool:
    """Whether a document of the table can have an element at that path."""
    if any(prefixes.get(each.prefix) not in (None, table.profile.namespace) for each in steps):
        return False
    pattern = "".join(
        ("/" if slashes == "/" else "(/[^/]+)*/") + ("[^/]+" if name == "*" else re.escape(name))
        for slashes, _, name in steps
    )
    record = f"/{table.root}/record"
    places = (f"/{table.root}", record, *(f"{record}/{code}" for code in table.by_code))
    return any(re.fullmatch(pattern, place) for place in places)


def _reads_other_files(parts: dict[Path, etree._Element]) -> bool:
    """A code list, in a file or in a variable, has names of its own."""
    return any(
        root.find(f".//{SCH}let/*") is not None or re.search(rb"doc(ument)?\s*\(", etree.tostring(root))
        for root in parts.values()
    )


def _names_in(element: etree._Element) -> Iterator[tuple[str, str, str]]:
    """Each attribute, prefix and name, but for the expressions that mulu writes anew from an m: attribute."""
    parent = element.getparent()
    if element.xpath("ancestor::*[@m:from]", namespaces={"m": NOTE.strip("{}")}):
        return
    derived = {"context": element.get(f"{NOTE}on"), "subject": element.get(f"{NOTE}subject")}
    if parent is not None and f" {element.get('name')}=" in f" {parent.get(f'{NOTE}fields', '')}":
        return
    expressions = [(name, element.get(name, "")) for name in _EXPRESSIONS if not derived.get(name)]
    expressions += [("zh", each) for each in re.findall(r"\{([^{}]*)\}", element.get(f"{NOTE}zh", ""))]
    for attribute, expression in expressions:
        yield from ((attribute, prefix, name) for prefix, name in _NAME.findall(LITERAL.sub("''", expression)))
