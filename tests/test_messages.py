import re
import tomllib
from collections import Counter

from helpers import ROOT
from mulu.messages import catalogue


def test_no_key_stands_in_two_files():
    files = (ROOT / "converters" / "mulu" / "messages").glob("*/*.toml")
    keys = Counter(key for file in files for key in tomllib.loads(file.read_text("utf-8")))
    assert [key for key, count in keys.items() if count > 1] == []


def test_every_message_has_both_languages_with_the_same_arguments():
    for key, texts in catalogue().items():
        assert set(re.findall(r"\{\w+\}", texts["zh"])) == set(re.findall(r"\{\w+\}", texts["en"])), key
        assert texts["zh"] != texts["en"], key
        texts["zh"].encode("gbk")
