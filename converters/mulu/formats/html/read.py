"""Opens a web page: a single file, an MHTML archive, or a frameset with its pages beside it."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from html import unescape
from pathlib import Path, PurePosixPath
from urllib.parse import unquote

from mulu import limits
from mulu.errors import refusal
from mulu.formats.html.tables import data_tables
from mulu.formats.sheet import ReadOptions, Sheet, read_whole
from mulu.formats.text import encodings

_FRAME = re.compile(r"""<frame\s[^<>]*?\bsrc\s*=\s*(?:"([^"]*)"|'([^']*)'|([^\s>]+))""", re.IGNORECASE)
_WORKSHEET = re.compile(r'<x:Name>([^<]*)</x:Name>\s*<x:WorksheetSource\s+HRef="([^"]*)"', re.IGNORECASE)
_SHEET_LINK = re.compile(r'<link\s+id="?shLink"?\s+href="([^"]*)"', re.IGNORECASE)
_EXCEL_TABS = "tabstrip.htm"


@dataclass(frozen=True)
class _Page:
    text: str
    encoding: str
    name: str | None = None


def _page(data: bytes, options: ReadOptions, label: str | None = None, name: str | None = None) -> _Page:
    if declared := re.search(rb"charset\s*=\s*[\"']?([\w-]+)", data[:4096]):
        label = declared[1].decode()
    encoding = encodings.data_encoding(data, options.encoding, encodings.codec_name(label) if label else None)
    return _Page(encodings.decoded(data, encoding), encoding, name)


def _framed(page: _Page) -> dict[PurePosixPath, str | None]:
    """The pages that a frameset shows, each with its name if Excel saved it as a sheet."""
    links: dict[str, str | None] = {link: unescape(name) for name, link in _WORKSHEET.findall(page.text)}
    for link in _SHEET_LINK.findall(page.text) or map("".join, _FRAME.findall(page.text)):
        links.setdefault(link, None)
    paths = {PurePosixPath(unquote(unescape(link)).replace("\\", "/")): name for link, name in links.items()}
    return {path: name for path, name in paths.items() if path.name not in (_EXCEL_TABS, "about:blank", "")}


def _beside(path: Path, link: PurePosixPath) -> Path:
    """A frameset may only show web pages from its own folder, or below it."""
    is_local = not link.is_absolute() and ".." not in link.parts and not re.search("[:\0]", str(link))
    if is_local and link.suffix.lower() in (".htm", ".html"):
        file = path.parent / link
        if file.is_file() and file.resolve().is_relative_to(path.parent.resolve()):
            return file
    raise refusal("html-frame", name=str(link))


def open_html(path: Path, options: ReadOptions) -> list[Sheet]:
    main = _page(read_whole(path), options)
    files = {_beside(path, link): name for link, name in _framed(main).items()}
    if sum(each.stat().st_size for each in (path, *files)) > limits.IN_MEMORY_BYTES:
        raise refusal("too-large", limit=limits.IN_MEMORY_BYTES >> 20)
    pages = [_page(file.read_bytes(), options, name=name) for file, name in files.items()]
    if inner := [link for page in pages for link in _framed(page)]:
        raise refusal("html-frame", name=str(inner[0]))
    sheets = _sheets([main, *pages], "html", options)
    for sheet in sheets:
        sheet.companions = list(files)
    return sheets


def open_mhtml(path: Path, options: ReadOptions) -> list[Sheet]:
    pages: list[_Page] = []
    awaited: dict[str, str | None] = {}
    for location, data, label in _archived_pages(read_whole(path)):
        if location != _EXCEL_TABS:
            pages.append(_page(data, options, label, awaited.pop(location, None)))
            awaited |= {link.name: name for link, name in _framed(pages[-1]).items()}
    if missing := [link for link in awaited if not link.startswith("cid:")]:
        raise refusal("html-frame", name=missing[0])
    return _sheets(pages, "mhtml", options)


def _archived_pages(data: bytes) -> Iterator[tuple[str, bytes, str | None]]:
    """Each page's file name, content and stated encoding."""
    import email
    from email.errors import CloseBoundaryNotFoundDefect, HeaderParseError

    try:
        parts = list(email.message_from_bytes(data.lstrip(b"\xef\xbb\xbf \t\r\n")).walk())
    except (RecursionError, HeaderParseError, ValueError) as error:
        raise refusal("mhtml-damaged") from error
    if any(isinstance(defect, CloseBoundaryNotFoundDefect) for defect in parts[0].defects):
        raise refusal("mhtml-damaged")
    for part in parts:
        if part.get_content_type() == "text/html" and isinstance(content := part.get_payload(decode=True), bytes):
            location = unquote(str(part.get("Content-Location", ""))).replace("\\", "/")
            yield location.rpartition("/")[2].strip(), content, part.get_content_charset()


def _sheets(pages: list[_Page], container: str, options: ReadOptions) -> list[Sheet]:
    sheets: list[Sheet] = []
    for page in pages:
        tables = data_tables(page.text, options.is_known)
        before = len(sheets)
        for table in tables:
            name = page.name if page.name and len(tables) == 1 else str(before + table.number)
            sheets.append(Sheet(container, page.encoding, table.chunks, name, findings=table.captions()))
    if not sheets:
        raise refusal("html-no-table")
    if len(sheets) == 1 and not any(page.name for page in pages):
        sheets[0].name = None
    return sheets
