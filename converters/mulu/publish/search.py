"""What the site's search finds: tables, fields and rules. pages/search.js does the searching."""

import json
from collections.abc import Iterator

from mulu.messages import Language, say
from mulu.publish.downloads import slug
from mulu.publish.rule_index import ListedRule, common_rules, profile_rules
from mulu.schema.registry import Registry

Entry = tuple[str, str, str, str, str]
"""A link, a code, a name, where it belongs, and more words to find it by."""


def search_index(registry: Registry, lang: Language) -> bytes:
    """As a script that sets `searchIndex`."""
    entries = ",\n".join(json.dumps(each, ensure_ascii=False) for each in _entries(registry, lang))
    return f"const searchIndex = [\n{entries}\n];\n".encode()


def _entries(registry: Registry, lang: Language) -> Iterator[Entry]:
    for table in registry.tables.values():
        page, profile = f"tables/{slug(table)}.html", table.profile.label.render(lang)
        names = (*table.label, *table.profile.label, table.name)
        yield page, table.name, table.label.render(lang), profile, " ".join(names)
        for field in table.fields:
            words = (*field.label, *field.headers, field.concept or "", *field.type.words, field.clause)
            more = " ".join((*words, *table.profile.label, table.name))
            place = f"{profile} · {table.label.render(lang)}"
            yield f"{page}#{field.code}", field.code, field.label.render(lang), place, more
    for name, each in registry.profiles.items():
        by_id: dict[str, list[ListedRule]] = {}
        for rule in profile_rules(registry.of_profile(name)):
            by_id.setdefault(rule.id, []).append(rule)
        for rule_id, rules in by_id.items():
            yield _rule(f"{name}-{rule_id}", rules, f"{each.label.render(lang)} · {say('rules').render(lang)}", lang)
    for rule, _ in common_rules():
        yield _rule(rule.id, [rule], say("common-rules").render(lang), lang)


def _rule(anchor: str, rules: list[ListedRule], place: str, lang: Language) -> Entry:
    first = rules[0]
    words = (word for each in rules for word in (each.text.render(lang), *each.codes, *each.clauses))
    more = " ".join(dict.fromkeys((*words, *(first.title or ()))))
    return f"rules.html#{anchor}", first.id, first.title.render(lang) if first.title else first.id, place, more
