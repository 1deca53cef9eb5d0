"""Lets a user's stylesheets import mulu's as if those lay beside them, without copying a file."""

import base64
import os
import re
from pathlib import Path
from urllib.parse import unquote

from mulu.formats.text.write import quoted
from mulu.schema.documents import BUILT_IN, parse

_XSL = "{http://www.w3.org/1999/XSL/Transform}"
_XML_BASE = "{http://www.w3.org/XML/1998/namespace}base"
_HREF = re.compile(r"""(<(?:\w+:)?(?:import|include)\s[^>]*?\bhref\s*=\s*["'])([^"']*)""")
_ROOT = re.compile(r"<(\w+:)?(stylesheet|transform)(?=\s)")
_DATA = "data:application/xml;base64,"
_OWN = BUILT_IN / "xslt"


def module_uri(path: Path) -> str:
    """The stylesheet's own address, or if it needs a module from elsewhere, a data: URI that says where that is."""
    path = path.resolve()
    return path.as_uri() if path.is_relative_to(_OWN) else _relinked(path, path.parents[1], ())


def _relinked(path: Path, folder: Path, above: tuple[Path, ...]) -> str:
    """`path` is where the module would be if mulu's stylesheets lay in `folder`, under the user's."""
    file = path if path.is_file() or not path.is_relative_to(folder) else _OWN / path.relative_to(folder)
    if path in above or not file.is_file():
        return path.as_uri()
    root, moved = parse(file), {}
    for link in root.iterchildren(f"{_XSL}import", f"{_XSL}include"):
        href = link.get("href", "")
        if ":" not in href:
            uri = _relinked(Path(os.path.normpath(path.parent / unquote(href))), folder, (*above, path))
            if uri != Path(os.path.normpath(file.parent / unquote(href))).as_uri():
                moved[href] = uri
    if not moved:
        return file.as_uri()
    # Edited as text, so that the line numbers in messages stay true.
    encoding = root.getroottree().docinfo.encoding or "UTF-8"
    text = _HREF.sub(lambda link: link[1] + moved.get(link[2], link[2]), file.read_bytes().decode(encoding))
    if _XML_BASE not in root.attrib:
        text = _ROOT.sub(lambda start: f"{start[0]} xml:base={quoted(file.as_uri())}", text, count=1)
    return _DATA + base64.b64encode(text.encode(encoding)).decode()


def importing(uri: str) -> str:
    """A stylesheet that is nothing but the module at `uri`."""
    return f'<stylesheet version="3.0" xmlns="{_XSL.strip("{}")}"><import href={quoted(uri)}/></stylesheet>'


def without_data(message: str) -> str:
    """A processor's message, less the data: URIs that it quotes."""
    return re.sub(r"(data:)?(application/)?xml;base64,\S*|[\w+/]{80,}=*", "…", message)
