import ast
import re
import shlex
import shutil
import subprocess

import pytest

import mulu
from helpers import ROOT
from workbench_client import multipart

EXAMPLES = ROOT / "docs" / "examples"


def validate(server, name, content, query=""):
    body, headers = multipart("file", {name: content})
    return server.ask("POST", f"/api/validate{query}", body, headers | server.bearer)


@pytest.mark.parametrize("name", ["clean.csv", "faulty.csv"])
def test_it_answers_with_the_report_of_validate(server, monkeypatch, name):
    monkeypatch.chdir(EXAMPLES)
    answer = validate(server, name, (EXAMPLES / name).read_bytes())
    assert answer.status == 200
    assert answer.json == mulu.validate(name, lang="en").to_dict()


def test_an_unreadable_file_is_a_report_too_under_its_own_name(server):
    answer = validate(server, "目录.xlsx", b"PK\x03\x04 and no more")
    (file,) = answer.json["files"]
    assert answer.status == 200
    assert file["path"] == "目录.xlsx"
    assert file["counts"] == {"file.unreadable": 1}
    assert "mulu-workbench" not in answer.body.decode()


def test_a_program_chooses_its_language_without_changing_the_pages(server):
    answer = validate(server, "a.csv", b"", "?lang=zh")
    assert re.search("[一-鿿]", answer.json["files"][0]["findings"][0]["message"])
    assert server.get("/").page.get("lang") == "en"


def test_nothing_is_kept(server):
    validate(server, "a.csv", (EXAMPLES / "clean.csv").read_bytes())
    assert server.stored() == []


def test_a_request_without_a_file_is_told_so(server):
    answer = server.ask("POST", "/api/validate", headers=server.bearer)
    assert answer.status == 400
    assert "a part named file" in answer.json["error"]


@pytest.mark.skipif(not shutil.which("curl"), reason="curl is not installed")
def test_the_example_in_the_manual(server):
    (line,) = re.findall(r"curl .*", (ROOT / "docs" / "workbench.md").read_text("utf-8"))
    words = shlex.split(line.replace("PORT", str(server.port)).replace("TOKEN", server.token))
    result = subprocess.run([*words, "--noproxy", "*"], cwd=EXAMPLES, capture_output=True, check=True)
    assert b'"valid": true' in result.stdout


def test_the_pages_call_the_api_and_no_job():
    allowed = {"api", "workbench", "messages", "errors", "findings", "settings", "options", "hints", "reports"}
    for path in (ROOT / "converters" / "mulu" / "workbench").glob("*.py"):
        for node in ast.walk(ast.parse(path.read_text("utf-8"))):
            if isinstance(node, ast.ImportFrom) and node.module.partition(".")[0] == "mulu":
                assert set(node.module.split(".")[1:2] or [each.name for each in node.names]) <= allowed, path
