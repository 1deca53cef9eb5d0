"""direct/convert.xsl gives the records and findings that the two stylesheets give in turn."""

import json
import random

import pytest
from lxml import etree

from generated import neighbours, options_for
from helpers import ROOT, write
from mulu.schema.saxon_thread import on_saxon_thread

PAIRS = [
    ("zhejiang/item2", "shandong/item2"),
    ("shandong/item2", "zhejiang/item2"),
    ("shaanxi/item2", "beijing/item"),
    ("shandong/item1", "shaanxi/item1"),
    ("zhejiang/item1", "zhejiang/item1"),
]


def both_ways(path, source, target, given):
    from saxonche import PySaxonProcessor

    processor = PySaxonProcessor(license=False)

    def transformed(document, name, **parameters):
        stylesheet = processor.new_xslt30_processor().compile_stylesheet(
            stylesheet_file=(ROOT / "xslt" / name).as_uri()
        )
        for key, value in parameters.items():
            stylesheet.set_parameter(key, processor.parse_json(json_text=json.dumps(value)))
        node = processor.parse_xml(xml_text=document, encoding="UTF-8")
        return stylesheet.transform_to_string(xdm_node=node)

    document, (profile, table) = path.read_text("utf-8"), target.split("/")
    core = transformed(document, f"{source.partition('/')[0]}/to-core.xsl", target=target)
    in_turn = transformed(core, f"{profile}/from-core.xsl", table=table, **given)
    return in_turn, transformed(document, "direct/convert.xsl", to=target, **given)


def records(markup):
    return [
        ([(each.tag, each.text) for each in record.iter("{*}*")], {each.text for each in record.iter(etree.PI)})
        for record in etree.fromstring(markup.encode())
    ]


@pytest.mark.parametrize(("source", "target"), PAIRS)
def test_one_go_is_as_good_as_two(source, target, tmp_path):
    path = write(tmp_path / "in.xml", source, neighbours(source, random.Random(source + target)))
    given = options_for(target) | {"initials": {"办公室": "BGS", "人事处": "RSC"}}
    in_turn, direct = map(records, on_saxon_thread(lambda: both_ways(path, source, target, given)))
    assert len(direct) == 48
    assert direct == in_turn
