"""The output that the pages for developers show is what their examples print."""

import shlex
import shutil
from pathlib import Path

import pytest

from helpers import ROOT, run
from test_docs import blocks


@pytest.mark.parametrize("name", ["developers.md", "python.md", "reading.md", "archivists.md", "access.md"])
def test_the_output_shown_is_real(name, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(shutil.copytree(ROOT / "docs" / "examples", tmp_path / "examples"))
    printed, compared = None, 0
    for file, language, text in blocks(ROOT / "docs" / name):
        if file:
            Path(file).write_text(text, "utf-8")
        elif language == "sh":
            printed = [run(*shlex.split(line, comments=True)[1:]).stdout for line in text.splitlines()][-1]
        elif language == "python":
            exec(text, {})
            printed = capsys.readouterr().out
        elif language == "text" and printed is not None:
            assert text in printed
            compared += 1
        else:
            printed = None
    assert compared
