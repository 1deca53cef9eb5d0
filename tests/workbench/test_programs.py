"""The HTTP API. Each answer is held to the OpenAPI description that the server gives of itself."""

import io
import json
import os
import re
import shlex
import shutil
import subprocess
import zipfile
from urllib.parse import urlsplit

import jsonschema
import openapi_spec_validator
import pytest
from dbfread import DBF

import mulu
from helpers import MULU, ROOT, run
from own_profile import OWN, own_file, tutorial
from workbench_client import multipart, serving

EXAMPLES = ROOT / "docs" / "examples"
CLEAN, FAULTY = ((EXAMPLES / name).read_bytes() for name in ("clean.csv", "faulty.csv"))


@pytest.fixture(scope="module")
def description(server):
    return server.ask("GET", "/api/openapi.json", headers=server.bearer).json


@pytest.fixture
def call(server, description):
    def call(path, *parts, headers=server.bearer):
        """A part is (field, file name, content). With none, the request is a GET."""
        body, stated = multipart(*parts) if parts else (None, {})
        method = "POST" if parts else "GET"
        answer = server.ask(method, path, body, stated | headers)
        promised = description["paths"][urlsplit(path).path][method.lower()]["responses"][str(answer.status)]
        schema = promised["content"][answer.headers.get_content_type()]["schema"]
        if schema.get("format") != "binary":
            jsonschema.validate(answer.json, schema | {"components": description["components"]})
        return answer

    return call


def file(name, content=CLEAN):
    return "file", name, content


def test_an_independent_validator_accepts_the_description(call, description):
    openapi_spec_validator.validate(description)
    openapi_spec_validator.validate(call("/api/openapi.json?lang=zh").json)


def test_every_parameter_that_is_described_is_taken(call, description):
    for path in ("/api/validate", "/api/convert"):
        for each in description["paths"][path]["post"]["parameters"]:
            answer = call(f"{path}?{each['name']}=1&{each['name']}=2&unheard=1", file("a.csv"))
            assert '"unheard"' in answer.json["error"], each["name"]


def test_every_file_is_judged_as_the_function_judges_it(call, monkeypatch):
    monkeypatch.chdir(EXAMPLES)
    answer = call("/api/validate", file("clean.csv"), file("faulty.csv", FAULTY))
    assert answer.json == mulu.validate(["clean.csv", "faulty.csv"], lang="en").to_dict()
    assert not answer.json["valid"]


def test_two_files_of_one_name_are_both_read(call):
    files = call("/api/validate", file("a.csv"), file("a.csv", FAULTY)).json["files"]
    assert [(each["path"][-5:], each["severities"]["error"] > 0) for each in files] == [
        ("a.csv", False),
        ("a.csv", True),
    ]


def test_options_count_in_the_address_and_as_fields(call):
    twice = file("a.csv"), file("b.csv")
    assert call("/api/validate?together=false", *twice).json["valid"]
    assert not call("/api/validate?together=true", *twice).json["valid"]
    assert not call("/api/validate", *twice, ("together", None, b"1")).json["valid"]
    for name in ("as", "table"):
        assert call(f"/api/validate?{name}=shaanxi/item2", file("a.csv")).json["files"][0]["table"] == "shaanxi/item2"


@pytest.mark.parametrize(
    ("query", "code"),
    [
        ("validate?strcit=1", "http-unknown"),
        ("validate?to=shandong", "http-unknown"),
        ("validate?jobs=64", "http-unknown"),
        ("validate?strict=perhaps", "bad-choice"),
        ("validate?lang=fr", "bad-choice"),
        ("validate?max-findings=-1", "bad-flag"),
        ("validate?column=no-equals-sign", "bad-flag"),
        ("validate?sheet=a&sheet=b", "http-twice"),
        ("validate?as=nowhere/item9", "unknown-table"),
        ("convert?to=nowhere", "unknown-table"),
        ("convert?to=shandong&container=pdf", "bad-choice"),
        ("convert?to=core&container=dbf", "core-is-xml"),
        ("convert?encoding=morse", "unknown-encoding"),
    ],
)
def test_a_wrong_parameter_is_refused(call, query, code):
    answer = call(f"/api/{query}", file("a.csv"))
    assert (answer.status, answer.json["code"]) == (400, code)
    assert "mulu-workbench" not in answer.json["error"]


@pytest.mark.parametrize("name", "report settings profiles files rules with baseline fill ledger rejects".split())
def test_no_parameter_names_a_path(call, tmp_path, name):
    for path in ("/api/validate", "/api/convert"):
        assert "path on the server" in call(f"{path}?{name}={tmp_path / 'a.json'}", file("a.csv")).json["error"]
    assert list(tmp_path.iterdir()) == []


@pytest.mark.parametrize("part", ["files", "rules", "settings"])
def test_an_unknown_part_is_refused(call, part):
    assert call("/api/validate", file("a.csv"), (part, "b", b"")).json["code"] == "http-unknown-part"


def test_a_request_without_a_file_or_the_token_is_told_so(call):
    assert "a part named file" in call("/api/validate", ("strict", None, b"1")).json["error"]
    assert call("/api/tables", headers={}).status == 401
    assert call("/api/tables?of=all").status == 400


def test_an_upload_that_is_cut_short_is_not_judged(server):
    body, headers = multipart(file("a.csv"))
    assert server.ask("POST", "/api/validate", body[:-200], headers | server.bearer).status == 400


@pytest.mark.parametrize("name", ["目录.csv", "案卷級目錄.csv"])
@pytest.mark.parametrize("encoding", ["gbk", "utf-8"])
def test_a_name_may_be_in_gbk(call, name, encoding):
    assert call("/api/validate", file(name.encode(encoding))).json["files"][0]["path"] == name


def test_a_conversion_is_a_zip_of_the_table_and_its_report(call, server, description, tmp_path):
    earlier = server.stored()
    answer = call("/api/convert?to=shandong&container=dbf", file("目录.csv"))
    zipfile.ZipFile(io.BytesIO(answer.body)).extractall(tmp_path)
    assert sorted(each.name for each in tmp_path.iterdir()) == ["report.json", "目录.dbf"]
    assert [each["DH"] for each in DBF(tmp_path / "目录.dbf", encoding="gbk")][:2] == [
        "J017-1998-Y-BGS-0001",
        "J017-1998-Y-BGS-0002",
    ]
    report = json.loads((tmp_path / "report.json").read_bytes())
    jsonschema.validate(report, {"$ref": "#/components/schemas/report", "components": description["components"]})
    assert (report["files"][0]["output"], report["files"][0]["written"]) == ("目录.dbf", 5)
    assert server.stored() == earlier


@pytest.mark.parametrize(("content", "rule"), [(FAULTY, "date.calendar"), (b"PK\x03\x04 cut", "file.unreadable")])
def test_no_table_is_422_with_the_report(call, content, rule):
    answer = call("/api/convert?to=shandong&lang=zh", file("目录.csv", content))
    (report,) = answer.json["files"]
    assert (answer.status, report["path"]) == (422, "目录.csv")
    assert rule in report["counts"]
    assert re.search("[一-鿿]", report["findings"][0]["message"])
    assert "mulu-workbench" not in answer.body.decode()


def test_the_tables_are_those_of_the_command(call):
    assert call("/api/tables").json == json.loads(run("tables", "--format", "json").stdout)


@pytest.mark.skipif(not shutil.which("curl"), reason="curl is not installed")
def test_the_examples_in_the_manual(server, tmp_path):
    shutil.copytree(EXAMPLES, tmp_path, dirs_exist_ok=True)
    for text in re.findall(r"```console\n(.*?)```", (ROOT / "docs" / "http.md").read_text("utf-8"), re.DOTALL):
        line = text.replace("\\\n", "").replace(":8750", f":{server.port}").replace("$MULU_TOKEN", server.token)
        subprocess.run([*shlex.split(line), "--fail", "--noproxy", "*"], cwd=tmp_path, capture_output=True, check=True)
    assert len(json.loads((tmp_path / "report.json").read_bytes())["files"]) == 2
    assert zipfile.ZipFile(tmp_path / "shandong.zip").namelist() == ["clean.dbf", "report.json"]
    assert zipfile.ZipFile(tmp_path / "volumes.zip").namelist() == ["volumes.xlsx", "report.json"]


@pytest.mark.skipif(not shutil.which("curl"), reason="curl is not installed")
def test_the_conversion_in_the_walk_through(server, tmp_path):
    shutil.copytree(EXAMPLES, tmp_path, dirs_exist_ok=True)
    page = (ROOT / "docs" / "developers.md").read_text("utf-8")
    for text, shown in re.findall(r"```console\n(curl.*?)```\n\n```(?:text|output)\n(.*?)```", page, re.DOTALL):
        line = text.replace("\\\n", "").replace(":8750", f":{server.port}").replace("$MULU_TOKEN", server.token)
        command = [*shlex.split(line), "--noproxy", "*"]
        assert subprocess.run(command, cwd=tmp_path, capture_output=True, encoding="utf-8").stdout == shown
    zipfile.ZipFile(tmp_path / "shandong.zip").extractall(tmp_path)
    assert next(iter(DBF(tmp_path / "clean.dbf", encoding="gb18030")))["DH"] == "J017-1998-Y-BGS-0001"
    assert not json.loads((tmp_path / "refused.json").read_bytes())["valid"]


def few_files():
    import resource

    resource.setrlimit(resource.RLIMIT_NOFILE, (256, 256))


def test_a_service_has_its_own_token_profiles_and_settings_and_needs_few_open_files(tmp_path):
    tutorial(tmp_path)
    (tmp_path / "service.toml").write_text('to = "shandong"\n', "utf-8")
    flags, token = ("--profiles", "mine", "--settings", "service.toml"), "a+token/of=mine"
    limit = few_files if os.name == "posix" else None
    with serving(tmp_path / "temporary", *flags, token=token, cwd=tmp_path, preexec_fn=limit) as server:

        def post(path, *parts):
            body, headers = multipart(*parts)
            return server.ask("POST", path, body, headers | {"Authorization": f"Bearer {token}"})

        assert (
            post("/api/validate", file("a.xml", own_file(tmp_path, {}).read_bytes())).json["files"][0]["table"] == OWN
        )
        assert b"urn:mulu:shandong" in zipfile.ZipFile(io.BytesIO(post("/api/convert", file("a.csv")).body)).read(
            "a.xml"
        )
        many = post("/api/validate", *(file(f"{number}.csv") for number in range(260))).json
        assert (many["valid"], len(many["files"])) == (True, 260)


def test_settings_that_cannot_be_read_stop_the_start(tmp_path):
    result = subprocess.run([*MULU, "serve", "--no-browser", "--settings", tmp_path / "a.toml"], capture_output=True)
    assert (result.returncode, result.stdout) == (2, b"")
    assert b"a.toml" in result.stderr


def test_a_baseline_knows_an_upload_by_the_end_of_its_path(call):
    stored = (ROOT / "tests" / "stored" / "2-baseline" / "baseline.txt").read_bytes()
    faulty = (ROOT / "tests" / "stored" / "2-baseline" / "faulty.csv").read_bytes()
    one = stored.replace(b"faulty.csv", b"data/1998/a.csv")
    two = one + b"data/1999/a.csv\tfield.required\tZTM\t0123456789abcdef\n"
    for name, baseline in [("a.csv", one), ("1998/a.csv", two)]:
        answer = call("/api/validate", ("file", name, faulty), ("baseline", "known.txt", baseline))
        assert [answer.json["baseline"][key] for key in ("known", "mended")] == [14, 0]
    refused = call("/api/validate", ("file", "a.csv", faulty), ("baseline", "known.txt", two))
    assert (refused.status, "data/1999/a.csv" in json.dumps(refused.json)) == (400, True)
