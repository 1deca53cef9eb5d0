"""A made-up profile with stylesheets and rules, as the manual of release 0.2 had it, and records of it."""

from helpers import ROOT

SOURCE = ROOT / "tests" / "stored" / "2" / "profiles"
OWN = "lakeside/item2"
RECORD = {"DH": "J017-1998-Y-0007", "BT": "示例标题", "RQ": "19980612", "MJ": "公开", "KF": "开放"}


def tutorial(folder, name="", old="", new=""):
    """Writes it under `folder`, with `old` replaced by `new` in the files whose names end in `name`."""
    for source in SOURCE.glob("*/lakeside/*"):
        text, path = source.read_text("utf-8"), folder / "mine" / source.relative_to(SOURCE)
        assert not path.name.endswith(name) or old in text
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(text.replace(old, new) if path.name.endswith(name) else text, "utf-8")
    return folder / "mine"


def own_file(folder, *changes):
    path = folder / "own.xml"
    records = "".join(
        f"<record>{''.join(f'<{k}>{v}</{k}>' for k, v in (RECORD | each).items())}</record>" for each in changes
    )
    path.write_text(f'<item2 xmlns="urn:mulu:lakeside:1">{records}</item2>', "utf-8")
    return path
