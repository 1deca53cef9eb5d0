"""What a reader of the site sees."""

import json
import re

from lxml import html

import mulu


def test_separators_are_named_and_no_fixed_text_is_left_out(site):
    zh, en = (html.fromstring((site / lang / "rules.html").read_bytes()).text_content() for lang in ("zh", "en"))
    assert not re.search("[以用]“[… ]”", zh)
    assert not re.search('separate[^"]* (with|by) "[… ]"', en)
    assert "应以“;”间隔" in zh
    assert "永久 长期 短期" in en
    page = html.fromstring((site / "zh" / "tables" / "shandong-item2.html").read_bytes())
    assert "加号“+”" in page.get_element_by_id("FLH").text_content()


def test_all_that_the_search_finds_is_on_a_page(site):
    script = (site / "zh" / "search-index.js").read_text("utf-8")
    entries = json.loads(script[script.index("[") : script.rindex("]") + 1])
    pages = {name: html.fromstring((site / "zh" / name).read_bytes()) for name in {e[0].split("#")[0] for e in entries}}
    for link, *_ in entries:
        name, _, anchor = link.partition("#")
        assert not anchor or len(pages[name].xpath("//*[@id = $id]", id=anchor)) == 1, link
    found = {(link, name) for link, _, name, *_ in entries}
    assert {("tables/zhejiang-item2.html#HH", "盒号"), ("rules.html#beijing-date.calendar", "日期不存在")} <= found


def test_one_file_is_made_on_demand_just_as_it_is_published(site):
    lazy = mulu.api.site()
    for name in ("en/tables/beijing-item.html", "downloads/templates/beijing-av.xlsx", "conformance/index.json"):
        assert lazy.file(name) == (site / name).read_bytes()
    assert lazy.file("../pyproject.toml") is None
