"""Profiles for the cases."""

import shutil

from helpers import ROOT


def one_xsd(folder, monkeypatch):
    shutil.copytree(ROOT / "tests" / "mapping" / "one_xsd", folder / "mine")
