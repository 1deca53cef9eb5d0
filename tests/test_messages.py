import re

from mulu.messages import catalogue, section


def test_every_message_has_both_languages_with_the_same_arguments():
    assert len(catalogue()) == sum(len(section(name)) for name in ("rules", "errors", "words"))
    for key, texts in catalogue().items():
        assert set(re.findall(r"\{\w+\}", texts["zh"])) == set(re.findall(r"\{\w+\}", texts["en"])), key
        assert texts["zh"] != texts["en"], key
        texts["zh"].encode("gbk")
