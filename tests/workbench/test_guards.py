"""Each guard, refusing. Foreign names are only ever headers, sent to the test's own server."""

import os
import signal
import socket
import stat
import subprocess
import sys
from urllib.parse import urlsplit

import pytest

from helpers import MULU, write_rows
from mulu.workbench.guards import MOST_BYTES, MOST_FILES
from mulu.workbench.uploads import safe_name
from workbench_client import multipart, own_rows, own_workbook, serving

posix = pytest.mark.skipif(os.name != "posix", reason="needs signals and file modes")
STEPS = ["columns", "codes", "missing", "access", "result", "records"]
PAGES = ["/", "/receive", "/tools/compare", "/templates"]
FOREIGN = "archives.example"


def headers_only(server, path, headers):
    """Announces a body and sends none, so an answer proves that the server did not wait for it."""
    stated = {"Host": f"127.0.0.1:{server.port}", "Content-Length": "5000000"} | headers
    lines = [f"POST {path} HTTP/1.1", *(f"{name}: {value}" for name, value in stated.items()), "", ""]
    with socket.create_connection(("127.0.0.1", server.port), timeout=120) as connection:
        connection.sendall("\r\n".join(lines).encode())
        return int(connection.makefile("rb").readline().split()[1])


def test_the_address_is_on_loopback_and_has_a_long_token(server):
    assert server.address == f"http://127.0.0.1:{server.port}/?token={server.token}"
    assert len(server.token) >= 32


@pytest.mark.skipif(sys.platform != "linux", reason="reads /proc")
def test_it_listens_on_loopback_alone(server):
    sockets = []
    for name in ("/proc/net/tcp", "/proc/net/tcp6"):
        if os.access(name, os.R_OK):
            with open(name, encoding="ascii") as table:  # noqa: PTH123
                sockets += [line.split() for line in table]
    listening = [each[1] for each in sockets if each[3] == "0A" and each[1].endswith(f":{server.port:04X}")]
    assert listening == [f"0100007F:{server.port:04X}"]


@pytest.mark.parametrize("path", [*PAGES, "/workbench.js", "/job/0/", "/report/0/", "/site/en/index.html", "/nothing"])
def test_every_page_needs_the_token(server, path):
    assert server.ask("GET", path).status == 401


@pytest.mark.parametrize("token", ["", "wrong", "令牌"])
def test_a_wrong_token_gets_no_cookie(server, token):
    answer = server.ask("GET", f"/?token={token}")
    assert answer.status == 401
    assert "Set-Cookie" not in answer.headers


def test_the_cookie_is_kept_from_scripts_and_other_sites_and_is_not_the_token(server):
    cookie = server.ask("GET", f"/?token={server.token}").headers["Set-Cookie"]
    assert "HttpOnly" in cookie
    assert "SameSite=Strict" in cookie
    assert server.token not in cookie


def test_the_api_takes_neither_the_cookie_nor_a_token_in_the_address(server):
    assert headers_only(server, "/api/validate", server.cookie | {"Origin": server.origin}) == 401
    assert headers_only(server, f"/api/validate?token={server.token}", {}) == 401


@pytest.mark.parametrize("path", ["/api/validate", "/receive"])
@pytest.mark.parametrize(
    ("headers", "status"),
    [
        ({"Authorization": ""}, 401),
        ({"Authorization": "Bearer wrong"}, 401),
        ({"Authorization": "Bearer wrong", "Expect": "100-continue"}, 401),
        ({"Host": FOREIGN}, 403),
        ({"Host": "127.0.0.1"}, 403),
        ({"Origin": f"http://{FOREIGN}"}, 403),
        ({"Origin": "http://127.0.0.1:1"}, 403),
        ({"Origin": "null"}, 403),
        ({"Content-Length": str(MOST_BYTES + 1)}, 413),
    ],
    ids=str,
)
def test_a_request_is_refused_before_its_body(server, path, headers, status):
    assert headers_only(server, path, server.bearer | headers) == status


def test_a_foreign_name_on_the_right_port_is_refused(server):
    assert server.ask("GET", "/", headers=server.cookie | {"Host": f"{FOREIGN}:{server.port}"}).status == 403


def test_a_client_that_sends_its_whole_body_still_hears_the_refusal(server):
    earlier = server.stored()
    assert server.ask("POST", "/api/validate", *multipart(("file", "a.csv", bytes(20_000_000)))).status == 401
    assert server.stored() == earlier


def test_the_cookie_alone_changes_nothing(server):
    assert server.ask("POST", "/clear", headers=server.cookie).status == 403
    assert server.ask("GET", "/receive", headers=server.cookie | {"Sec-Fetch-Site": "same-site"}).status == 403


def test_too_many_files_are_refused_in_the_page(server):
    answer = server.job().upload("files", {f"{number}.csv": b"a,b" for number in range(MOST_FILES + 2)})
    assert "files at most" in answer.notices[0]


@pytest.fixture(scope="module")
def job(server, tmp_path_factory):
    return server.job(own_workbook(tmp_path_factory.mktemp("job") / "a.xlsx"))


@pytest.mark.parametrize("path", [*PAGES, *STEPS, "/nothing"])
def test_a_page_may_load_only_its_own_style_and_script(job, path):
    answer = job.confirmed(path)
    policy = answer.headers["Content-Security-Policy"]
    assert "default-src 'none'" in policy
    assert "frame-ancestors 'none'" in policy
    assert "unsafe" not in policy
    assert answer.headers["Cache-Control"] == "no-store"
    assert [link for _, _, link, _ in answer.page.iterlinks() if urlsplit(link).netloc] == []


@pytest.mark.parametrize(
    ("given", "safe"),
    [
        ("目录 (1).xlsx", "目录 (1).xlsx"),
        ("../../a.csv", "a.csv"),
        ("C:\\Users\\a.csv", "a.csv"),
        ("a.csv:stream", "a.csv_stream"),
        ("NUL.csv", "_NUL.csv"),
        ("a\u202evsc.exe", "a_vsc.exe"),
        ("a.csv. ", "a.csv"),
        ("..", "_"),
        ("目" * 200 + ".xlsx", "目" * 65 + ".xlsx"),
    ],
)
def test_names_are_made_safe(given, safe):
    assert safe_name(given) == safe


def test_a_folder_keeps_its_shape_but_cannot_lead_upwards():
    assert safe_name("/盘/../../数据/a.dbf", folders=True) == "盘/数据/a.dbf"


def test_an_upload_stays_in_the_private_folder(server, tmp_path):
    answer = server.job().upload("files", {"../../../../escaped.xlsx": own_workbook(tmp_path / "a.xlsx").read_bytes()})
    assert answer.page.xpath("//button[@name='name']/@value") == ["escaped.xlsx"]
    assert [each.name.startswith("mulu-workbench-") for each in server.temporary.iterdir()] == [True]


def test_a_path_is_never_taken_for_a_file(server, tmp_path):
    kept = own_workbook(tmp_path / "a.xlsx")
    job = server.job()
    assert "No file arrived" in job.post("files", {"files": kept}).notices[0]
    assert job.post("files/remove", {"name": kept}).status == 400
    assert job.answer([], "fill", value=kept).status == 400
    assert job.answer([], "with", str(kept), value="true").status == 400
    assert kept.exists()


def test_the_paths_in_uploaded_settings_are_not_followed(server, tmp_path):
    fill = write_rows(tmp_path / "fill.csv", [["档号", "FZ"], [own_rows()[2][1], "不应读到的附注"]])
    settings = f"to = 'shandong'\nfill = '{fill}'\nwith = ['{fill}']\nfiles = '{tmp_path}'\n"
    job = server.job(own_workbook(tmp_path / "a.xlsx"))
    assert "(fill, with, files)" in job.upload("settings", {"a.toml": settings.encode()}).notices[1]
    job.post("settings/others", {"take": 1})
    assert "fill.csv" not in job.get("settings").body.decode()
    assert "不应读到的附注" not in job.confirmed("records").text


def test_users_text_stays_text(server, tmp_path):
    markup, rows = "<img src=x id='planted'>", own_rows(3, period=lambda _: "<img src=x id='planted'>")
    rows[1] = [*rows[1][:-1], markup]
    rows[2][2] = rows[3][-1] = f'">{markup}'
    rows[4][2] = markup
    job = server.job(own_workbook(tmp_path / "a&amp;'.xlsx", rows))
    for path in STEPS:
        answer = job.get(path)
        assert answer.page.xpath("//img") == [], path
        assert markup in answer.text, path
    assert "a&amp;'.xlsx" in job.get().text


def test_the_button_deletes_everything(server, tmp_path):
    server.job(own_workbook(tmp_path / "a.xlsx")).get("codes")
    server.upload("/receive", [tmp_path / "a.xlsx"])
    assert server.stored()
    assert "a.xlsx" not in server.post("/clear").text
    assert server.stored() == []


@posix
@pytest.mark.parametrize("stop", [signal.SIGINT, signal.SIGTERM])
def test_stopping_in_the_midst_of_a_job_leaves_nothing_and_has_logged_nothing(tmp_path, stop):
    # A test that runs in the background inherits SIGINT as ignored.
    inherited = signal.signal(signal.SIGINT, signal.default_int_handler)
    with serving(tmp_path / "temporary") as server:
        signal.signal(signal.SIGINT, inherited)
        job = server.job()
        job.upload("files", {"损坏.xlsx": b"PK\x03\x04"})
        with job.reading(write_rows(tmp_path / "机要.csv", own_rows(20_000))):
            (private,) = server.temporary.iterdir()
            assert stat.S_IMODE(private.stat().st_mode) == 0o700
            server.process.send_signal(stop)
            assert server.process.wait() == 0
        assert server.process.stdout.read() == ""
    assert list(server.temporary.iterdir()) == []
    (logged,) = (tmp_path / "temporary.log").read_text("utf-8").splitlines()
    assert logged.startswith("The workbench is at this address.")


def test_the_next_start_removes_what_a_killed_workbench_left_but_not_a_running_ones(server):
    (running,) = server.temporary.iterdir()
    with serving(server.temporary) as killed:
        (left,) = set(server.temporary.iterdir()) - {running}
        killed.process.kill()
    assert left.exists()
    with serving(server.temporary):
        assert not left.exists()
        assert running.exists()


def test_a_port_that_is_taken_is_one_line(server):
    result = subprocess.run(
        [*MULU, "serve", "--no-browser", "--lang", "en", "--port", str(server.port)], capture_output=True
    )
    assert result.returncode == 2
    assert result.stderr.decode().startswith(f"mulu: cannot listen on port {server.port}")


def test_no_other_command_loads_the_web_server():
    check = "import sys, mulu.cli; sys.exit(bool({'flask', 'waitress'} & set(sys.modules)))"
    assert subprocess.run([sys.executable, "-c", check]).returncode == 0
