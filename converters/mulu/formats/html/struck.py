"""Finds what a page shows with a line through it: by a tag, by a style, or by a class in the page's own style sheet."""

import re

from lxml import etree

_TAGS = frozenset(("s", "strike", "del"))
_LINE_THROUGH = re.compile(
    r"text-decoration(?:-line)?\s*:[^;]{0,80}line-through|text-line-through\s*:\s*(?:single|double)", re.I
)
_LAST_CLASS = re.compile(r"\.([\w-]+)(?:[\s>]+t[dh])?\s*(?:,|$)")
_LONGEST_SELECTOR = 1000


def struck_elements(root: etree._Element, page: str) -> set[etree._Element]:
    """`page` is the text that `root` was parsed from. What stands inside a struck element is struck too."""
    struck = set(root.iter(*_TAGS))
    if "line-through" in page.lower():
        classes = _struck_classes(page)
        struck.update(
            each
            for each in root.iter("*")
            if _LINE_THROUGH.search(each.get("style", "")) or not classes.isdisjoint(each.get("class", "").split())
        )
    return {inner for each in struck if struck.isdisjoint(each.iterancestors()) for inner in each.iter()}


def _struck_classes(page: str) -> set[str]:
    rules = (rule.rpartition("{") for rule in page.split("}")[:-1])
    selectors = (selector[-_LONGEST_SELECTOR:] for selector, _, body in rules if _LINE_THROUGH.search(body))
    return {name for selector in selectors for name in _LAST_CLASS.findall(selector)}
