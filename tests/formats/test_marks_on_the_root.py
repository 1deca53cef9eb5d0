"""A mark on the root of profile XML or core is about records that may each say open."""

import pytest

import mulu
from full_records import full
from helpers import write

TABLE = "shaanxi/item2"


@pytest.mark.parametrize("to", [None, "core"])
def test_a_level_on_the_root_stops_a_conversion(to, tmp_path):
    path = tmp_path / "a.xml"
    mulu.convert(write(tmp_path / "a.csv", TABLE, [full(TABLE, MJ="", KZBS="开放")]), path, to=to)
    path.write_text(path.read_text("utf-8").replace(" xmlns=", ' level="机密" xmlns=', 1), "utf-8")
    with pytest.raises(mulu.MuluError, match='says "机密"'):
        mulu.convert(path, tmp_path / "b.csv", to="shandong", lang="en")
