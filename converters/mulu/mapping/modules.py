"""Lets a user's stylesheets import mulu's as if those lay beside them, without copying a file."""

import base64
import os
import re
from pathlib import Path
from urllib.parse import unquote
from xml.sax.saxutils import quoteattr

from lxml import etree

from mulu.schema.documents import BUILT_IN, parse

_XSL = "{http://www.w3.org/1999/XSL/Transform}"
_XML_BASE = "{http://www.w3.org/XML/1998/namespace}base"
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
    root, moved = parse(file), False
    for link in root.iterchildren(f"{_XSL}import", f"{_XSL}include"):
        href = unquote(link.get("href", ""))
        if ":" not in href:
            uri = _relinked(Path(os.path.normpath(path.parent / href)), folder, (*above, path))
            moved |= uri != Path(os.path.normpath(file.parent / href)).as_uri()
            link.set("href", uri)
    if not moved:
        return file.as_uri()
    root.set(_XML_BASE, root.get(_XML_BASE, file.as_uri()))
    return _DATA + base64.b64encode(etree.tostring(root, encoding="UTF-8")).decode()


def importing(uri: str) -> str:
    """A stylesheet that is nothing but the module at `uri`."""
    return f'<stylesheet version="3.0" xmlns="{_XSL.strip("{}")}"><import href={quoteattr(uri)}/></stylesheet>'


def without_data(message: str) -> str:
    """A processor's message, less the data: URIs that it quotes."""
    return re.sub(r"(data:)?(application/)?xml;base64,\S*|[\w+/]{80,}=*", "…", message)
