"""Every text of texts.toml weighs what the table says."""

import tomllib
from pathlib import Path

import opencc
import pytest

from mulu.access import cautions, margins

TEXTS = {
    place: {weight: text.strip().replace("\n", " | ").split(" | ") for weight, text in weights.items()}
    for place, weights in tomllib.loads(Path(__file__).with_name("texts.toml").read_text("utf-8")).items()
}


def cautions_of(place, text):
    if place == "margins":
        return list(filter(None, [margins.caution_in(text.split("\t"))]))
    if place == "columns":
        header, _, value = text.partition("=")
        return [each for _, each in cautions.in_columns([(header, [value])])]
    return [each for _, each in cautions.in_values([text], {"remarks": "note", "titles": "title"}[place], "")]


def weight_of(place, text):
    found = cautions_of(place, text)
    return "harmless" if not found else "doubt" if all(each.doubt for each in found) else "mark"


@pytest.mark.parametrize("script", ["as written", "traditional"])
@pytest.mark.parametrize(("place", "weight"), [(place, weight) for place in TEXTS for weight in TEXTS[place]])
def test_each_text_weighs_what_the_table_says(place, weight, script):
    texts = TEXTS[place][weight]
    if script == "traditional":
        texts = list(map(opencc.OpenCC("s2t").convert, texts))
    assert {text: found for text in texts if (found := weight_of(place, text)) != weight} == {}
