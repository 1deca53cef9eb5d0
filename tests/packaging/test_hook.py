"""The recipe in docs/ci.md, run by pre-commit itself."""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
import yaml

import mulu
from full_records import numbered
from helpers import ROOT, write

pytestmark = pytest.mark.skipif(not shutil.which("git"), reason="git is not installed")
ZJ = "zhejiang/item2"
HOOKS = ROOT / ".pre-commit-hooks.yaml"


def git(folder, *arguments):
    settings = ["-c", "user.name=a", "-c", "user.email=a@example.org", "-c", "commit.gpgsign=false"]
    return subprocess.run(["git", *settings, *arguments], cwd=folder, check=True, capture_output=True, text=True).stdout


@pytest.fixture
def submissions(tmp_path, monkeypatch):
    for name in [name for name in os.environ if name.startswith("GIT_")]:
        monkeypatch.delenv(name)
    monkeypatch.setenv("PRE_COMMIT_HOME", str(tmp_path / "cache"))
    monkeypatch.setenv("PATH", str(Path(sys.executable).parent), prepend=os.pathsep)
    hooks, data = tmp_path / "hooks", tmp_path / "data"
    for folder in (hooks, data):
        git(tmp_path, "init", folder.name)
    shutil.copy(HOOKS, hooks)
    git(hooks, "add", ".")
    git(hooks, "commit", "-m", "a")
    recipe = yaml.safe_load(re.search(r"```yaml\n(repos:.*?)```", (ROOT / "docs/ci.md").read_text("utf-8"), re.S)[1])
    recipe["repos"][0] |= {"repo": str(hooks), "rev": git(hooks, "rev-parse", "HEAD").strip()}
    recipe["repos"][0]["hooks"][0]["language"] = "system"  # the installed mulu, so that nothing is fetched
    (data / ".pre-commit-config.yaml").write_text(yaml.safe_dump(recipe), "utf-8")
    (data / "submissions").mkdir()
    return data / "submissions"


def pre_commit(submissions):
    git(submissions.parent, "add", ".")
    command = [sys.executable, "-m", "pre_commit", "run", "--all-files"]
    return subprocess.run(command, cwd=submissions.parent, capture_output=True, encoding="utf-8")


def test_other_files_beside_the_data_pass(submissions):
    write(submissions / "目录.csv", ZJ, numbered(2))
    for name in ("README.md", "~$目录.xlsx", "report.html", "../pom.xml"):
        (submissions / name).write_text("no catalogue", "utf-8")
    result = pre_commit(submissions)
    assert result.returncode == 0
    assert "Passed" in result.stdout


def test_a_faulty_catalogue_fails(submissions):
    write(submissions / "a.csv", ZJ, [numbered(1)[0] | {"ZTM": ""}]).rename(submissions / "目录.TSV")
    result = pre_commit(submissions)
    assert result.returncode == 1
    assert "field.required" in result.stdout


def test_the_hook_takes_the_files_that_a_folder_gives(tmp_path):
    (hook,) = yaml.safe_load(HOOKS.read_text("utf-8"))
    suffixes = {*re.findall(r"\w+", hook["files"]), "md", "txt", "html", "htm", "fpt", "toml", "xlsm", "ods", "zip"}
    names = [f"a.{suffix}" for suffix in suffixes]
    for name in names:
        (tmp_path / name).touch()
    taken = {Path(file.path).name for file in mulu.validate(tmp_path).files}
    assert {name for name in names if re.search(hook["files"], name)} == taken
    assert {name for name in names if not re.search(hook["exclude"], name)} == taken
