"""The text of a Word document's cells and paragraphs, and what is tied to it: comments, footnotes and text boxes."""

from collections.abc import Iterator

from lxml import etree

from mulu.formats.excel.package import Package
from mulu.formats.excel.shown import Shown
from mulu.formats.excel.struck import mark, without_struck

_CHARACTERS = {"tab": "\t", "br": "\n", "cr": "\n", "noBreakHyphen": "-"}
_SHAPES = frozenset({"drawing", "pict", "object", "AlternateContent", "sym", "checkBox", "ddList"})
_REMOVED = frozenset({"del", "moveFrom"})
_NOTES = {"commentReference": "comments", "footnoteReference": "footnotes", "endnoteReference": "endnotes"}


def name_of(element: etree._Element) -> str:
    """Without its namespace, which differs between the two forms of the standard."""
    return str(element.tag).rpartition("}")[2]


def attribute(element: etree._Element, name: str) -> str:
    return next((value for key, value in element.items() if key.endswith(f"}}{name}")), "")


def stated(element: etree._Element, path: str) -> str | None:
    """The value of a property, such as "tcPr/gridSpan": "" if it has none, and None if the property is absent."""
    found = element.find("/".join(f"{{*}}{step}" for step in path.split("/")))
    return None if found is None else attribute(found, "val")


def children(element: etree._Element, *names: str) -> Iterator[etree._Element]:
    """Also those that stand inside a content control or other wrapper."""
    for child in element:
        if name_of(child) in names:
            yield child
        else:
            yield from children(child, *names)


def all_text(element: etree._Element) -> list[str]:
    """Its paragraphs, and the words of a watermark."""
    texts = ["".join(each.text or "" for each in paragraph.iter("{*}t")) for paragraph in element.iter("{*}p")]
    texts += [each.get("string", "") for each in element.iter("{*}textpath")]
    return list(dict.fromkeys(filter(None, map(str.strip, texts))))


def _own_line(element: etree._Element) -> bool | None:
    """Whether a run or a style is struck out. None if it does not say."""
    values = [value for name in ("strike", "dstrike") if (value := stated(element, f"rPr/{name}")) is not None]
    return any(value not in ("0", "false", "off") for value in values) if values else None


class TextReader:
    def __init__(self, package: Package, main: str) -> None:
        self.page_texts: list[str] = []
        self._notes: dict[tuple[str, str], str] = {}
        self._struck_styles: set[str | None] = set()
        for kind, part in package.relations(main).values():
            if part in package and kind in ("header", "footer", "styles", *_NOTES.values()):
                root = package.document(part).whole()
                if kind == "styles":
                    self._struck_styles = {attribute(each, "styleId") for each in root if _own_line(each)}
                elif kind in ("header", "footer"):
                    self.page_texts += all_text(root)
                else:
                    self._notes |= {(kind, attribute(each, "id")): "\n".join(all_text(each)) for each in root}

    def read(self, element: etree._Element) -> tuple[Shown, list[str]]:
        """The text of a cell or a paragraph, and what is tied to it. A tracked deletion counts as struck out."""
        pieces: list[str] = []
        tied: list[str] = []
        self._gather(element, False, pieces, tied)
        text, fault = without_struck(Shown("".join(pieces)))
        return Shown(text.strip(), fault), list(filter(None, tied))

    def _gather(self, element: etree._Element, struck: bool, pieces: list[str], tied: list[str]) -> None:
        name = name_of(element)
        if name in ("t", "delText"):
            pieces += [mark(struck), element.text or "", mark(False)]
        elif name in _CHARACTERS:
            pieces.append(_CHARACTERS[name])
        elif name in _NOTES:
            tied.append(self._notes.get((_NOTES[name], attribute(element, "id")), ""))
        elif name in _SHAPES:
            tied.append("\n".join(all_text(element)) or f"<{name}>")
        elif not name.endswith("Pr") and name != "rt":  # properties, and the pinyin over a character
            if name in ("p", "r"):
                styled = struck or stated(element, f"{name}Pr/{name}Style") in self._struck_styles
                struck = styled if (own := _own_line(element)) is None else own
            for child in element:
                self._gather(child, struck or name in _REMOVED, pieces, tied)
            pieces += ["\n"] * (name == "p")
