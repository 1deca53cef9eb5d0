"""The made-up profile of docs/profiles.md, and records of it."""

from helpers import ROOT
from test_docs import blocks

OWN = "lakeside/item2"
RECORD = {"DH": "J017-1998-Y-0007", "BT": "示例标题", "RQ": "19980612", "MJ": "公开", "KF": "开放"}


def tutorial(folder, name="", old="", new=""):
    for path, _, text in blocks(ROOT / "docs" / "profiles.md"):
        if path:
            assert not path.endswith(name) or old in text
            (folder / path).parent.mkdir(parents=True, exist_ok=True)
            (folder / path).write_text(text.replace(old, new) if path.endswith(name) else text, "utf-8")
    return folder / "mine"


def own_file(folder, *changes):
    path = folder / "own.xml"
    records = "".join(
        f"<record>{''.join(f'<{k}>{v}</{k}>' for k, v in (RECORD | each).items())}</record>" for each in changes
    )
    path.write_text(f'<item2 xmlns="urn:mulu:lakeside:1">{records}</item2>', "utf-8")
    return path
