"""Python and the stylesheets read each kind of value alike: the cases of grammars.toml, and generated spellings."""

import random
import tomllib
from functools import partial
from pathlib import Path

import pytest
from lxml import etree

from mulu.intake.markup import as_markup, as_records
from mulu.mapping import saxon
from mulu.schema.common import common_table
from mulu.schema.core import vocabulary
from mulu.schema.forms import part_names
from mulu.schema.marks import access_of, level_of
from mulu.schema.references import read_reference
from mulu.values.dates import parse_date, span
from mulu.values.lists import entries

CASES = tomllib.loads(Path(__file__).with_name("grammars.toml").read_text("utf-8"))
CASES |= {f"reference {kind}": cases for kind, cases in CASES.pop("reference").items()}
ITEMS = common_table("item2")


def in_core(concept, texts, table=ITEMS, **parameters):
    """The element that to-core.xsl makes of each text."""
    core = saxon.to_core(table.profile, as_markup(table, as_records({concept: texts})), parameters)
    return [record.find(f"{{*}}{concept}") for record in etree.fromstring(core.encode())]


def number(text):
    return text.lstrip("0") or "0" if text.isascii() and text.isdigit() else text


def python_date(text):
    return list(parse_date(text[1:-1] if text.startswith("[") and text.endswith("]") else text) or ())


def xslt_date(date):
    return [] if date.get("unread") else [int(date.get(part, 0)) for part in ("year", "month", "day")]


def comparable(parts):
    """Whether a last number is the page or the item is settled later, by the record's columns."""
    kept = {concept: text for concept, text in parts.items() if concept in vocabulary().concepts}
    unpadded = {concept: text.lstrip("0") or "0" for concept, text in kept.items() if concept != "fonds"}
    return {"last" if concept in ("page", "item") else concept: text for concept, text in (kept | unpadded).items()}


def python_parts(table, text, pattern=None):
    reading = read_reference(table, text, pattern=pattern)
    return comparable(reading.parts) if reading else {}


def xslt_parts(reference):
    parts = {etree.QName(part).localname: part.get("written", part.text) for part in reference}
    return comparable({name: text for name, text in parts.items() if name != "volume-part" or "(" not in text})


def each(read):
    return lambda texts: list(map(read, texts))


def by_xslt(concept, read, table=ITEMS):
    return lambda texts: list(map(read, in_core(concept, texts, table)))


def text_of(element):
    return element.text


MARKS = {"open": "open", "declassified": "unknown", "closed": "closed", "unread": "closed"}
READERS = {
    "date": {"python": each(python_date), "xslt": by_xslt("date", xslt_date)},
    "list": {
        "python": each(lambda text: entries(text, ";")),
        "xslt": by_xslt("creators", lambda creators: [entry.text for entry in creators]),
    },
    # Python leaves a number's meaning to the stylesheets.
    "number": {"xslt": by_xslt("item", text_of)},
    "retention": {
        "python": each(lambda text: ITEMS.by_code["retention"].meaning(text) or "unread"),
        "xslt": by_xslt("retention", text_of),
    },
    "level": {
        "python": each(lambda text: level.name if (level := level_of(text)) else "unread"),
        "xslt": by_xslt("security", text_of),
    },
    "mark": {
        "python": each(partial(access_of, ITEMS.by_code["access"])),
        "xslt": by_xslt("access", lambda mark: MARKS[mark.text]),
    },
    **{
        f"reference {kind}": {
            "python": each(partial(python_parts, common_table(kind))),
            "xslt": by_xslt("reference", xslt_parts, common_table(kind)),
        }
        for kind in ("volume", "item1", "item2", "photo")
    },
}


@pytest.mark.parametrize(("kind", "reader"), [(kind, reader) for kind in CASES for reader in READERS[kind]])
def test_each_reader_gives_the_stated_meanings(kind, reader):
    assert dict(zip(CASES[kind], READERS[kind][reader](list(CASES[kind])), strict=True)) == CASES[kind]


NOISE = [" ", "\u3000", "\u00a0", "\n", "\u200b", "★", "(", ")", "【", "】", "级", "不", "a"]
PIECES = {
    "date": ["1998", "2015", "15", "06", "6", "1", "12", "13", "31", "00", "0", *"年月日号度份-./ []"],
    "list": [*'甲乙;;;；,、 \u3000\t\n()（）[]《》“”"', "1,000"],
    "number": [*"000123A１,.-"],
    "retention": [*vocabulary().meanings["retention"], "定期", "年", "3", " "],
    "level": [*vocabulary().meanings["security"], *vocabulary().placeholders, *"绝机秘密絕機公开內", *NOISE],
    "mark": [*vocabulary().meanings["access"], *"开開放控已未解密", "同意", "通过", "Y", "y", *NOISE],
    "reference": [
        *("J042", "0123", "B12", "WS", "ZY", "ZS", "ZP", "2018", "1973", "Y", "D30", "永久", "3", "02", "015"),
        *("15(2)", "BGS", "办公室", "0007", "123456", "x"),
    ],
}


def spellings(kind, count=600):
    """Half are made of pieces, and half are a stated case with one piece put in, taken out or changed."""
    chance, pieces = random.Random(kind), sorted(PIECES[kind.split()[0]])
    for _ in range(count // 2):
        case, joint = chance.choice(list(CASES[kind])), "-" if kind.startswith("reference") else ""
        made = chance.choices(pieces, k=chance.randint(3, 6) if joint or kind in ("date", "list") else 2)
        yield made[0] + "".join((joint and chance.choice("-----·.")) + piece for piece in made[1:])
        parts = case.split(joint) if joint else list(case)
        at = chance.randrange(len(parts))
        parts[at : at + chance.randint(0, 1)] = chance.choices(pieces, k=chance.choice((0, 1, 1)))
        yield joint.join(parts)


@pytest.mark.parametrize("kind", CASES)
def test_the_readers_agree_on_generated_spellings(kind):
    texts = list(filter(None, dict.fromkeys(map(str.strip, spellings(kind)))))
    python, xslt = READERS[kind].get("python", each(number))(texts), READERS[kind]["xslt"](texts)
    assert [trio for trio in zip(texts, python, xslt, strict=True) if trio[1] != trio[2]] == []
    assert len(set(map(repr, xslt))) > 2


def test_both_know_each_name_of_a_part_in_a_pattern():
    for name, concept in part_names().items():
        pattern = f"x/{{{name}}}"
        (reference,) = in_core("reference", ["x/12"], **{"code-pattern": pattern})
        assert xslt_parts(reference) == python_parts(ITEMS, "x/12", pattern) == comparable({concept: "12"}), name


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("[19500000]", ("19500000", "19599999")),
        ("19500000", ("19500000", "19509999")),
        ("[19510000]", ("19510000", "19519999")),
        ("195006", ("19500600", "19500699")),
        ("150612", None),
    ],
)
def test_the_days_that_a_date_may_mean(text, expected):
    assert span(text) == expected
