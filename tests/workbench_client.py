"""Starts `mulu serve` on loopback, and talks to it. All data here is made up."""

import http.client
import io
import json
import os
import select
import subprocess
import zipfile
from contextlib import closing, contextmanager
from dataclasses import dataclass
from pathlib import Path
from urllib.parse import parse_qs, quote, urlencode, urlsplit

from dbfread import DBF
from lxml import html

from helpers import MULU, write_as_excel_does, write_workbook

HEADERS = ["序号", "档号", "题名", "责任者", "文号", "成文日期", "页数", "保管期限", "开放状态", "经手情况"]
SUBJECTS = ["春季植树", "防汛值班", "水库除险加固", "灌区渠道清淤", "农村饮水安全", "河道采砂管理"]


def own_rows(count=12, period=lambda number: "甲类" if number % 3 == 0 else "永久"):
    """An archive's own layout: a 档号 in no standard's form, lists parted by 、, and a period that no standard has."""
    records = [
        [
            str(number + 1),
            f"J042-1998-{number + 1:04}",
            f"关于做好{SUBJECTS[number % len(SUBJECTS)]}工作的通知",
            "青溪县水利局、青溪县财政局" if number % 4 == 1 else "青溪县水利局",
            f"青水〔1998〕{number + 1}号",
            f"1998.{number % 12 + 1}.{number % 27 + 1}",
            str(number % 5 + 2),
            period(number),
            "控制" if number % 4 == 2 else "开放",
            "已核对" if number % 2 else "",
        ]
        for number in range(count)
    ]
    return [["青溪县水利局文件目录"], HEADERS, *records]


def tidy_rows(count=12):
    return own_rows(count, period=lambda _: "永久")


def volumes_and_items(path):
    """Two volumes. The second holds a secret item."""
    volumes = [
        ["案卷档号", "案卷题名", "年度", "保管期限", "开放状态"],
        ["J042-003-007", "青溪县水利局关于防汛工作的通知、总结", "1986", "永久", "开放"],
        ["J042-003-008", "青溪县水利局关于水库工程的请示、批复", "1986", "永久", "开放"],
    ]
    items = [
        ["档号", "题名", "责任者", "日期", "页数", "密级", "开放状态"],
        ["J042-003-007-001", "关于防汛值班安排的通知", "青溪县水利局", "19860501", "4", "", "开放"],
        ["J042-003-007-005", "一九八六年汛期工作总结", "青溪县水利局", "19861020", "6", "", "开放"],
        ["J042-003-008-001", "关于青溪水库加固的请示", "青溪县水利局", "19860312", "3", "机密", ""],
    ]
    return write_workbook(path, 案卷目录=volumes, 卷内目录=items)


def own_workbook(path, rows=None):
    return write_as_excel_does(path, rows or own_rows(), "目录")


@dataclass
class Answer:
    status: int
    headers: http.client.HTTPMessage
    body: bytes
    path: str

    @property
    def page(self):
        return html.fromstring(self.body.decode())

    @property
    def text(self):
        return " ".join(self.page.text_content().split())

    @property
    def json(self):
        return json.loads(self.body)

    @property
    def notices(self):
        return self.texts("//p[contains(@class, 'notice')][not(parent::noscript)]")

    def texts(self, path):
        return [" ".join(each.text_content().split()) for each in self.page.xpath(path)]


def multipart(*parts):
    """A part is (field, file name, content). The name may be bytes, or None for a plain field."""
    boundary, body = os.urandom(12).hex(), b""
    for field, name, content in parts:
        named = b"" if name is None else b'; filename="%s"' % (name if isinstance(name, bytes) else name.encode())
        body += f'--{boundary}\r\nContent-Disposition: form-data; name="{field}"'.encode() + named
        body += b"\r\n\r\n" + content + b"\r\n"
    return body + f"--{boundary}--\r\n".encode(), {"Content-Type": f"multipart/form-data; boundary={boundary}"}


class Server:
    def __init__(self, process, temporary):
        self.process, self.temporary = process, temporary
        self.address = process.stdout.readline().rstrip("\n")
        parts = urlsplit(self.address)
        self.port, self.token = parts.port, parse_qs(parts.query)["token"][0]
        self.origin = f"http://127.0.0.1:{self.port}"
        self.bearer = {"Authorization": f"Bearer {self.token}"}
        self.cookie = {"Cookie": self.ask("GET", f"/?{parts.query}").headers["Set-Cookie"].partition(";")[0]}

    def ask(self, method, path, body=None, headers=None):
        with closing(http.client.HTTPConnection("127.0.0.1", self.port, timeout=600)) as connection:
            connection.request(method, quote(path, safe="/?=&%+"), body, headers or {})
            response = connection.getresponse()
            return Answer(response.status, response.headers, response.read(), path)

    def get(self, path, wait=True):
        """As the pages do: it follows redirects, and waits for jobs."""
        answer = self.ask("GET", path, headers=self.cookie)
        if answer.status == 303:
            return self.get(answer.headers["Location"], wait)
        if wait and b"data-progress=" in answer.body:
            return self.get(path)
        return answer

    def _send(self, path, body, headers, wait, follow=True):
        answer = self.ask("POST", path, body, headers | self.cookie | {"Origin": self.origin})
        return self.get(answer.headers["Location"], wait) if follow and answer.status == 303 else answer

    def post(self, path, form=(), wait=True):
        return self._send(path, urlencode(form), {"Content-Type": "application/x-www-form-urlencoded"}, wait)

    def upload(self, path, files, wait=True, follow=True):
        """`files` are paths, or contents by name."""
        files = files if isinstance(files, dict) else {each.name: each.read_bytes() for each in files}
        return self._send(path, *multipart(*(("files", *each) for each in files.items())), wait, follow)

    def job(self, *paths, to="shandong"):
        job = JobPages(self, self.get("/?lang=en").page.body.get("data-address"))
        job.answer([], "to", value=to)
        if paths:
            job.upload("files", paths)
        return job

    def stored(self):
        """The files that it holds, but for its lock."""
        return [path for path in self.temporary.rglob("*") if path.is_file() and not path.name.startswith("lock")]


@dataclass
class JobPages:
    """The pages of one job, driven as its script drives them."""

    server: Server
    address: str

    def get(self, page="", **options):
        return self.server.get(page if page.startswith("/") else self.address + page, **options)

    def post(self, page, form=(), **options):
        return self.server.post(self.address + page, form, **options)

    def upload(self, page, files, **options):
        return self.server.upload(self.address + page, files, **options)

    @contextmanager
    def reading(self, path):
        """Within it, a long file is being read. The page that waits for that has been asked for, and is not awaited."""
        self.upload("files", [path], follow=False)
        with closing(http.client.HTTPConnection("127.0.0.1", self.server.port, timeout=600)) as connection:
            connection.request("GET", self.address, headers=self.server.cookie)
            while not self.server.get(f"/tasks/{self.address.split('/')[2]}/planning").json["running"]:
                assert not select.select([connection.sock], [], [], 0.01)[0], "the work was over too soon"
            yield

    def answer(self, sources, *slot, value):
        return self.post("answers", {"slot": json.dumps([sources, *slot]), "value": value})

    def confirmed(self, page):
        """A later page, once the inferences have been seen."""
        self.get("codes")
        return self.get(page)

    def package(self):
        return zipfile.ZipFile(io.BytesIO(self.confirmed("handover/zip").body))

    def table(self, folder, name="item2.dbf"):
        """As an independent reader finds it in the package."""
        return list(DBF(self.package().extract(name, folder), encoding="gbk"))


@contextmanager
def serving(temporary: Path, *flags, token="", **process_options):
    """`temporary` is its folder for temporary files. What it logs goes to a file beside that."""
    temporary.mkdir(exist_ok=True)
    places = dict.fromkeys(("TMPDIR", "TEMP", "TMP"), str(temporary))
    with (
        temporary.with_suffix(".log").open("ab") as log,
        subprocess.Popen(
            [*MULU, "serve", "--no-browser", "--lang", "en", *flags],
            stdout=subprocess.PIPE,
            stderr=log,
            env=os.environ | places | {"MULU_TOKEN": token},
            encoding="utf-8",
            **process_options,
        ) as process,
    ):
        try:
            yield Server(process, temporary)
        finally:
            process.terminate()
