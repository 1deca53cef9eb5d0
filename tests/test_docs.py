"""Runs what the manual shows. A command is expected to exit 0, unless its line ends in "# exits N"."""

import re
import shlex
import shutil
import subprocess
from pathlib import Path

import pytest

from helpers import QUICK_JAVA, ROOT, run
from mulu.settings import Settings

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
BLOCK = re.compile(r"(?:^`(\S+)`:\n\n)?^```(\w+)\n(.*?)^```", re.DOTALL | re.MULTILINE)


def blocks(page):
    return BLOCK.findall(page.read_text("utf-8"))


def run_line(line):
    words = shlex.split(line, comments=True)
    status = int(stated[1]) if (stated := re.search(r"# exits (\d)$", line)) else 0
    if words[0] == "mulu":
        result = run(*words[1:])
        assert result.exit_code == status, (line, result.output)
        return result.output
    if not shutil.which(words[0]) or (words[0] == "java" and not Path(words[2]).exists()):
        pytest.skip(f"{words[0]} is not installed")
    words[1:1] = QUICK_JAVA * (words[0] == "java")
    assert subprocess.run(words, capture_output=True).returncode == status, line
    return ""


def edit(path, diff):
    """Each paragraph of a `diff` block replaces its - lines with its + lines, wherever they stand."""
    text = path.read_text("utf-8")
    for hunk in diff.split("\n\n"):
        old, new = ("\n".join(line[1:] for line in hunk.splitlines() if line[0] == sign) for sign in "-+")
        assert old in text
        text = text.replace(old, new)
    path.write_text(text, "utf-8")


@pytest.mark.parametrize("page", [page for page in PAGES if blocks(page)], ids=lambda page: page.name)
def test_the_examples_of_a_page_run(page, tmp_path, monkeypatch, capsys):
    for folder in ("docs/examples", "xsd", "xslt"):
        shutil.copytree(ROOT / folder, tmp_path / folder)
    monkeypatch.chdir(tmp_path / "docs" / "examples")
    for name, language, text in blocks(page):
        if name and language == "diff":
            edit(Path(name), text)
        elif name:
            Path(name).parent.mkdir(parents=True, exist_ok=True)
            Path(name).write_text(text, "utf-8")
        elif language == "sh":
            printed = "".join(map(run_line, text.replace("\\\n", "").splitlines()))
        elif language == "output":
            assert [line for line in text.splitlines() if line not in printed] == [], printed
        elif language == "python":
            exec(text, {})
            printed = capsys.readouterr().out
        elif language == "toml":
            Path("shown.toml").write_text(text, "utf-8")
            assert Settings().over(Path("shown.toml")) != Settings()


def test_the_readme_quotes_a_real_message():
    (quoted,) = (text for _, language, text in blocks(PAGES[0]) if language == "text")
    assert quoted in run("validate", ROOT / "docs" / "examples" / "faulty.csv").output


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for name, anchor in re.findall(r"\]\(([^)#]*)#?([^)]*)\)", page.read_text("utf-8")):
        target = page.parent / name if name else page
        assert target.exists(), name
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text("utf-8"), re.MULTILINE)
            assert anchor in {re.sub(r"[^\w -]", "", each).lower().replace(" ", "-") for each in headings}
