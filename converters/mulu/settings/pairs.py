"""Options that are typed as NAME=VALUE or NAME:OLD=NEW. `called` is the flag or HTTP parameter that a refusal names."""

from collections.abc import Iterable

from mulu.errors import refusal
from mulu.options import Option


def pairs_from(declared: Option, texts: Iterable[str], called: str) -> dict[str, str]:
    pairs = {}
    for text in texts:
        name, equals, value = text.partition("=")
        if not (name and equals):
            raise refusal("bad-flag", flag=called, form=declared.metavar or "NAME=VALUE", value=text)
        pairs[name] = value
    return pairs


def recodings_from(declared: Option, texts: Iterable[str], called: str) -> dict[str, dict[str, str]]:
    by_name: dict[str, dict[str, str]] = {}
    for text in texts:
        name, colon, rest = text.partition(":")
        old, equals, new = rest.rpartition("=")
        if not (name and colon and equals):
            raise refusal("bad-flag", flag=called, form=declared.metavar, value=text)
        by_name.setdefault(name, {})[old] = new
    return by_name
