"""Tries an unpacked bundle as its user would. Run it with the bundle's own Python: check_bundle.py FOLDER"""

import io
import json
import os
import re
import shlex
import shutil
import subprocess
import sys
import tempfile
import time
import zipfile
from pathlib import Path
from urllib.parse import parse_qs, urljoin, urlsplit
from urllib.request import HTTPCookieProcessor, ProxyHandler, Request, build_opener

ROOT = Path(__file__).resolve().parents[1]
BUNDLE = Path(sys.argv[1]).resolve()
WINDOWS = os.name == "nt"
MULU, START = (BUNDLE / name for name in (("mulu.bat", "start.bat") if WINDOWS else ("mulu", "start.sh")))


def another_python(folder: Path) -> dict[str, str]:
    """The variables of an installed Python whose every module would end the run."""
    folder.mkdir()
    for name in ("sitecustomize", "usercustomize", "encodings", "lxml", "mulu"):
        (folder / f"{name}.py").write_text("raise SystemExit('another Python was used')", "utf-8")
    names = "PYTHONHOME", "PYTHONPATH", "PYTHONUSERBASE", "VIRTUAL_ENV", "CONDA_PREFIX"
    return dict.fromkeys(names, str(folder)) | {"PYTHONIOENCODING": "ascii"}


def mulu(*arguments: str, status: int = 0) -> bytes:
    result = subprocess.run([MULU, *arguments], capture_output=True, stdin=subprocess.DEVNULL)
    assert result.returncode == status, (arguments, result.returncode, result.stdout, result.stderr)
    return result.stdout


def the_example_in_the_readme() -> None:
    example = re.search(r"```sh\n(.*?)```", (ROOT / "README.md").read_text("utf-8"), re.DOTALL)
    for line in example[1].replace("\\\n", "").splitlines():
        mulu(*shlex.split(line, comments=True)[1:])
    mulu("verify", "disc")


def chinese_names_and_exit_statuses() -> None:
    shutil.copy("faulty.csv", "有误 目录.csv")
    mulu("validate", "有误 目录.csv", "--report", "报告.json", status=1)
    assert json.loads(Path("报告.json").read_text("utf-8"))["files"][0]["path"] == "有误 目录.csv"
    mulu("validate", "没有.csv", status=2)


def a_conversion_with_workers() -> None:
    mulu("convert", "clean.csv", "--to", "shandong", "-o", "山东.xlsx", "--jobs", "2")
    mulu("validate", "山东.xlsx")


def the_workbench() -> None:
    server = subprocess.Popen([START, "--no-browser"], stdout=subprocess.PIPE, stdin=subprocess.DEVNULL)
    try:
        address = re.search(rb"http://\S+", server.stdout.readline())[0].decode()
        browser = build_opener(ProxyHandler({}), HTTPCookieProcessor())
        page = browser.open(address, timeout=120).read().decode()
        assets = re.findall(r'(?:href|src)="([^"]+\.(?:css|js))[?"]', page)
        assert assets, page
        for asset in assets:
            assert browser.open(urljoin(address, asset), timeout=120).read()
        (token,) = parse_qs(urlsplit(address).query)["token"]
        start = '--part\r\nContent-Disposition: form-data; name="file"; filename="目录.csv"\r\n\r\n'
        body = start.encode() + Path("clean.csv").read_bytes() + b"\r\n--part--\r\n"
        headers = {"Authorization": f"Bearer {token}", "Content-Type": "multipart/form-data; boundary=part"}
        request = Request(urljoin(address, "/api/convert?to=shandong&container=dbf"), body, headers)
        names = zipfile.ZipFile(io.BytesIO(browser.open(request, timeout=300).read())).namelist()
        assert any(name.lower().endswith(".dbf") for name in names), names
    finally:
        if WINDOWS:
            subprocess.run(["taskkill", "/F", "/T", "/PID", str(server.pid)], capture_output=True)
        server.terminate()
        server.wait()


def contents() -> dict[Path, float]:
    return {file: file.stat().st_mtime for file in BUNDLE.rglob("*")}


def main() -> None:
    before = contents()
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as scratch:
        os.environ.update(another_python(Path(scratch, "another")))
        os.chdir(shutil.copytree(BUNDLE / "examples", Path(scratch, "我的 文档")))
        for check in (
            the_example_in_the_readme,
            chinese_names_and_exit_statuses,
            a_conversion_with_workers,
            the_workbench,
        ):
            started = time.monotonic()
            check()
            print(f"passed in {time.monotonic() - started:.0f} s: {check.__name__.replace('_', ' ')}", flush=True)
        os.chdir(ROOT)
    assert contents() == before, "the bundle wrote into its own folder"


if __name__ == "__main__":
    main()
