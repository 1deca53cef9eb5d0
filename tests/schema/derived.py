"""Rewrites the generated parts of the built-in XSDs and rules, and nothing else: python tests/schema/derived.py"""

import re
from pathlib import Path
from xml.sax.saxutils import escape

from mulu.schema.derived_rules import refresh_rules
from mulu.schema.documents import BUILT_IN, NOTE, SCH, XS, parse
from mulu.schema.loader import load_tables, refresh_patterns

XSDS = sorted(path for path in BUILT_IN.glob("xsd/*/*.xsd") if path.stem == path.parent.name)
SHARED = BUILT_IN / "xsd" / "shared" / "rules.sch"
TAG = re.compile(r'<!--.*?-->|<(?:rule|let|assert)\s(?:[^">]|"[^"]*")*>', re.DOTALL)
FROM_FORMS = re.compile(r'(<pattern [^>]*m:from="forms"[^>]*>\n).*(?=  </pattern>)', re.DOTALL)


def attribute(value):
    return '"' + escape(value, {'"': "&quot;", "\u3000": "&#x3000;"}).replace("&gt;", ">") + '"'


def current_schema(path):
    schema = parse(path)
    refresh_patterns(path, schema)
    restrictions = iter(schema.findall(f".//{XS}restriction[@{NOTE}from]"))

    def patterns(match):
        lines = [f"      <xs:pattern value={attribute(each.get('value'))}/>\n" for each in next(restrictions)]
        return match[1] + "".join(lines)

    return re.sub(r'(m:from="forms">\n)(?: *<xs:pattern .*\n)*', patterns, path.read_text("utf-8"))


def handwritten(schema):
    written = schema.xpath("//*[not(ancestor::*[@m:from])]", namespaces={"m": NOTE.strip("{}")})
    return [each for each in written if each.tag in (f"{SCH}rule", f"{SCH}let", f"{SCH}assert")]


def current_rules(path, xsd):
    schema = parse(path)
    elements, originals = iter(handwritten(schema)), iter(handwritten(parse(path)))
    if path == SHARED:
        schema.insert(0, parse(xsd.with_name("rules.sch")).find(f"{SCH}ns"))
    refresh_rules(schema, load_tables(xsd))

    def refreshed(match):
        if match[0].startswith("<!--"):
            return match[0]
        element, stated = next(elements), next(originals)

        def current(pair):
            value = element.get(pair[1])
            return pair[0] if value == stated.get(pair[1]) else f"{pair[1]}={attribute(value)}"

        return re.sub(r'(?<=\s)(context|value|subject)="[^"]*"', current, match[0])

    head, *generated = FROM_FORMS.split(path.read_text("utf-8"))
    rules = [spelled(rule) for rule in schema.iterfind(f"*[@{NOTE}from]/{SCH}rule")]
    return TAG.sub(refreshed, head) + "".join([*generated[:1], *rules, *generated[1:]])


def spelled(rule):
    def attributes(element, joint=" "):
        return joint.join(f"{name.replace(NOTE, 'm:')}={attribute(value)}" for name, value in element.items())

    lines = [f"    <rule {attributes(rule)}>"]
    for child in rule:
        if child.tag == f"{SCH}let":
            lines.append(f"      <let {attributes(child)}/>")
            continue
        start = re.sub(" (?=test=|m:zh=)", "\n" + " " * 14, attributes(child))
        inline = [f"{each.tag.removeprefix(SCH)} {attributes(each)}".strip() for each in child]
        text = "".join(f"<{tag}/>{escape(each.tail)}" for tag, each in zip(inline, child, strict=True))
        lines += [f"      <assert {start}>", f"        {text}", "      </assert>"]
    return "\n".join([*lines, "    </rule>\n"])


def current_files() -> dict[Path, str]:
    rules = {xsd.with_name("rules.sch"): xsd for xsd in XSDS} | {SHARED: XSDS[0]}
    return {xsd: current_schema(xsd) for xsd in XSDS} | {path: current_rules(path, xsd) for path, xsd in rules.items()}


if __name__ == "__main__":
    for file, content in current_files().items():
        file.write_text(content, "utf-8", newline="\n")
