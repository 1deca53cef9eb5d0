"""Every rule, as a reference page lists it."""

import re
from dataclasses import dataclass, field, replace

from mulu.checks.flat_rules import LITERAL
from mulu.checks.rules import Assertion, Template, Variable, rule_book, rule_titles
from mulu.checks.schematron import contexts
from mulu.checks.xpath import Unsupported
from mulu.checks.xsd import assertion_text
from mulu.findings import OWN_RULE
from mulu.messages import Phrase, Text, say, section
from mulu.schema.documents import XS, whole_xsd
from mulu.schema.model import Table

_SEPARATORS = {" ": "separator-space", ";": "separator-semicolon", "+": "separator-plus", "、": "separator-pause"}


@dataclass
class ListedRule:
    id: str
    severity: str
    text: Text
    title: Text | None
    clauses: list[str] = field(default_factory=list)
    codes: list[str] = field(default_factory=list)


def _shown(template: Template, variables: tuple[Variable, ...]) -> str:
    """A message with the texts that its rule fixes, such as a separator, and … for what comes from a record."""
    constants = {name: value[1:-1] for name, value in variables if LITERAL.fullmatch(value)}

    def filled(expression: str) -> str:
        name = re.fullmatch(r"\$([\w.-]+)|normalize-space\(\$([\w.-]+)\)", expression.strip())
        return "…" if not name else constants.get(name[1], "…") if name[1] else constants.get(name[2], "…").strip()

    return "".join(filled(part) if position % 2 else part for position, part in enumerate(template))


def _message(assertion: Assertion, variables: tuple[Variable, ...]) -> Text:
    """A space between quotes would look like nothing, so it is called by its name."""
    space = separator_name(" ")
    zh, en = _shown(assertion.zh, variables), _shown(assertion.en, variables)
    return Text(zh.replace("“ ”", space.render("zh")), en.replace('with " "', f"with {space.render('en')}"))


def separator_name(separator: str) -> Phrase:
    """Such as `a semicolon (;)`."""
    return say(_SEPARATORS.get(separator, "separator-other"), separator=separator)


def _common(rule: str) -> ListedRule:
    stated = section("rules")[rule]
    zh, en = (re.sub(r"\{\w+\}", "…", stated[lang]) for lang in ("zh", "en"))
    return ListedRule(rule, stated["severity"], Text(zh, en), Text(**stated["title"]) if "title" in stated else None)


def common_rules() -> list[tuple[ListedRule, str]]:
    """Each with whose clause it cites."""
    return [(_common(rule), stated["clause"]) for rule, stated in section("rules").items()]


def _assertions(table: Table) -> list[Text]:
    """Those of XSD 1.1, in the table's declaration and the types that it uses."""
    schema = whole_xsd(table.profile.xsd)
    reached = schema.findall(f"{XS}element[@name='{table.root}']")
    for part in reached:
        names = {
            each.get(key, "").rpartition(":")[2] for each in part.iter(f"{XS}*") for key in ("type", "base", "ref")
        }
        reached += [
            each for each in schema.iterfind(f"{XS}*[@name]") if each.get("name") in names and each not in reached
        ]
    stated = (each for part in reached for each in part.iter(f"{XS}assert", f"{XS}assertion"))
    return [assertion_text(each, table.profile.xsd.name) for each in stated]


def profile_rules(tables: list[Table]) -> list[ListedRule]:
    """The Schematron rules and declared checks that apply to some tables of one profile."""
    listed: dict[tuple[str, str, Text], ListedRule] = {}

    def add(rule: ListedRule, clause: str, codes: list[str]) -> None:
        entry = listed.setdefault((rule.id, rule.severity, rule.text), rule)
        entry.clauses = sorted({*entry.clauses, clause}, key=lambda each: [part.zfill(3) for part in each.split(".")])
        entry.codes = list(dict.fromkeys(entry.codes + codes))

    for table in tables:
        book = rule_book(table.profile)
        for rule in book.rules:
            try:
                places = list(contexts(table, book, rule))
            except Unsupported:
                places = [None]
            for assertion in rule.assertions:
                text = _message(assertion, book.variables + rule.variables)
                for code in places:
                    subject = (assertion.subject or code or "").rpartition(":")[2]
                    own = table.by_code.get(subject)
                    clause = assertion.clause or (own.clause if own else table.clause)
                    add(
                        ListedRule(
                            assertion.id, assertion.severity, text, rule_titles(table.profile).get(assertion.id)
                        ),
                        clause,
                        [own.code] if own and len(places) < len(table.fields) else [],
                    )
        for text in _assertions(table):
            add(replace(_common("record.schema"), text=text), table.clause, [])
        for key in table.keys:
            add(_common("record.duplicate"), key.clause, list(key.codes))
        for sequence in table.sequences:
            add(_common("sequence.gap"), sequence.get("clause", OWN_RULE), table.codes_of(sequence["number"]))
        if table.file_name:
            add(_common("file.name"), table.file_name["clause"], [])
        for name, check in table.checks.items():
            if not name.startswith("link.") or {"volume", "item1"} & set(table.kinds):
                add(_common(name), check["clause"], [])
    return sorted(listed.values(), key=lambda rule: rule.id)
