"""Lets a user's stylesheets import mulu's as if those lay beside them, and stands in for those that a profile lacks."""

import base64
import os
import re
from pathlib import Path
from urllib.parse import unquote

from lxml import etree

from mulu.formats.text.write import quoted
from mulu.schema.documents import BUILT_IN, parse
from mulu.schema.model import Profile

_XSL = "{http://www.w3.org/1999/XSL/Transform}"
_XML_BASE = "{http://www.w3.org/XML/1998/namespace}base"
_HREF = re.compile(r"""(<(?:\w+:)?(?:import|include)\s[^>]*?\bhref\s*=\s*["'])([^"']*)""")
_ROOT = re.compile(r"<(\w+:)?(stylesheet|transform)(?=\s)")
_DATA = "data:application/xml;base64,"
_OWN = BUILT_IN / "xslt"
TO_CORE, FROM_CORE = "to-core.xsl", "from-core.xsl"
_DEFAULT = """<?xml version="1.0" encoding="UTF-8"?>
<!-- The library maps every field, by its concept and its type in the profile's XSD. -->
<xsl:stylesheet version="3.0" xmlns:xsl="http://www.w3.org/1999/XSL/Transform" xmlns:m="urn:mulu:xslt">
{}</xsl:stylesheet>
"""


def stylesheets(profile: Profile) -> dict[str, bytes]:
    """The files of a profile's folder under xslt/, by their paths in it: its own, and the default for each it lacks."""
    own = (*profile.xslt.rglob("*.xsl"), *profile.xslt.rglob("*.xml"))
    return _defaults(profile) | {file.relative_to(profile.xslt).as_posix(): file.read_bytes() for file in own}


def _defaults(profile: Profile) -> dict[str, bytes]:
    namespace = quoted(f"'{profile.namespace}'")
    bodies = {
        TO_CORE: [f'<xsl:import href="../lib/{TO_CORE}"/>'],
        FROM_CORE: [
            f'<xsl:import href="{TO_CORE}"/>',
            f'<xsl:import href="../lib/{FROM_CORE}"/>',
            f'<xsl:variable name="m:namespace" select={namespace}/>',
        ],
    }
    return {name: _DEFAULT.format("".join(f"  {line}\n" for line in body)).encode() for name, body in bodies.items()}


def module_uri(profile: Profile, name: str) -> str:
    """A stylesheet's own address, or if it needs a module from elsewhere, a data: URI that says where that is."""
    folder = profile.xslt.resolve()
    if folder.is_relative_to(_OWN):
        return (folder / name).as_uri()
    missing = {folder / each: text for each, text in _defaults(profile).items() if not (folder / each).is_file()}
    return _relinked(folder / name, folder.parent, missing, ())


def _relinked(path: Path, folder: Path, missing: dict[Path, bytes], above: tuple[Path, ...]) -> str:
    """`path` is where the module would be if mulu's stylesheets lay in `folder`, under the user's."""
    is_users = path in missing or path.is_file() or not path.is_relative_to(folder)
    file = path if is_users else _OWN / path.relative_to(folder)
    if path in above or not (file in missing or file.is_file()):
        return path.as_uri()
    root, moved = etree.fromstring(missing[file]) if file in missing else parse(file), {}
    for link in root.iterchildren(f"{_XSL}import", f"{_XSL}include"):
        href = link.get("href", "")
        if ":" not in href:
            uri = _relinked(Path(os.path.normpath(path.parent / unquote(href))), folder, missing, (*above, path))
            if uri != Path(os.path.normpath(file.parent / unquote(href))).as_uri():
                moved[href] = uri
    if not moved and file not in missing:
        return file.as_uri()
    # Edited as text, so that the line numbers in messages stay true.
    encoding = root.getroottree().docinfo.encoding or "UTF-8"
    text = (missing.get(file) or file.read_bytes()).decode(encoding)
    text = _HREF.sub(lambda link: link[1] + moved.get(link[2], link[2]), text)
    if _XML_BASE not in root.attrib:
        text = _ROOT.sub(lambda start: f"{start[0]} xml:base={quoted(file.as_uri())}", text, count=1)
    return _DATA + base64.b64encode(text.encode(encoding)).decode()


def importing(uri: str) -> str:
    """A stylesheet that is nothing but the module at `uri`."""
    return f'<stylesheet version="3.0" xmlns="{_XSL.strip("{}")}"><import href={quoted(uri)}/></stylesheet>'


def without_data(message: str) -> str:
    """A processor's message, less the data: URIs that it quotes."""
    return re.sub(r"(data:)?(application/)?xml;base64,\S*|[\w+/]{80,}=*", "…", message)
