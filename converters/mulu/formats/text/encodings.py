"""Decides a file's encoding from its text. A label only breaks ties, since labels are so often wrong."""

import codecs
import io
import re
import unicodedata
from collections import Counter
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import BinaryIO

from mulu.errors import refusal
from mulu.findings import Remark, found

GB = "gb18030"
ERRORS = "mulu"
"""The error handler: U+FFFD for what cannot be decoded, which the text checks then report."""

_BOMS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_SUPERSETS = {"gb2312": GB, "gbk": GB, "big5": "cp950", "euc_kr": "cp949", "shift_jis": "cp932"}
# No byte of a multi-byte character is below 0x30, so these runs hold whole characters.
_RUN = re.compile(rb"[A-Za-z]?[\x80-\xff][^\x00-\x2f]*")
_SAMPLE_BYTES = 2**17
_WINDOWS = 64


def _replace(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeDecodeError)
    if error.encoding != GB:
        return "\ufffd", error.end
    # Code page 936 has the euro sign at 0x80. One byte at a time, so that a delimiter is never swallowed.
    return "€" if error.object[error.start] == 0x80 else "\ufffd", error.start + 1


codecs.register_error(ERRORS, _replace)


def codec_name(label: str) -> str | None:
    """Python's name for an encoding's label, widened to the superset that such files really use."""
    label = re.sub(r"^(ansi|oem)\s*", "", label.strip().lower())
    try:
        name = codecs.lookup({"65001": "utf-8"}.get(label, label)).name
        b"a".decode(name, "ignore")
    except (LookupError, ValueError):
        return None
    return _SUPERSETS.get(name, name)


def stated_encoding(label: str) -> str:
    name = codec_name(label)
    if name is None:
        raise refusal("unknown-encoding", name=label)
    return name


def marked_encoding(head: bytes) -> str | None:
    """What a byte-order mark says, or the zero bytes of UTF-16 without one."""
    for mark, name in _BOMS:
        if head.startswith(mark):
            return name
    if b"\0" in head and b"\0\0\0" not in head:
        for name in ("utf-16-le", "utf-16-be"):
            text = head[: len(head) // 2 * 2].decode(name, "replace")
            if sum(map(text.count, "\n,;\t<")) * 2 > sum(map(text.count, "\u0a00\u2c00\u3b00\u0900\u3c00")) * 3 + 1:
                return name
    return None


def sample(pieces: int, read: Callable[[int], bytes]) -> bytes:
    """Text beyond ASCII from all over a file of so many pieces. Every piece is read if that is what it takes."""
    stride = max(1, pieces // _WINDOWS)
    share = _SAMPLE_BYTES // min(max(pieces, 1), _WINDOWS)
    found_so_far = b""
    for start in range(stride):
        for index in range(start, pieces, stride):
            if not (data := read(index)).isascii():
                runs = b"\n".join(_RUN.findall(data)) + b"\n"
                found_so_far += runs[: runs.find(b"\n", min(share, len(runs) - 1)) + 1]
        if len(found_so_far) > _SAMPLE_BYTES // 16:
            break
    return found_so_far


def _lead(character: str, codec: str) -> int:
    encoded = character.encode(codec, "ignore")
    return encoded[0] if encoded else 0


def _chinese(character: str) -> float:
    """How much a character looks like everyday Chinese."""
    simplified, traditional = _lead(character, "gb2312"), _lead(character, "big5")
    if 0xB0 <= simplified <= 0xD7 or simplified in (0xA1, 0xA2, 0xA3) or character in "—·€":
        return 1
    if 0xA4 <= traditional <= 0xC5:
        return 0.9
    return 0.5 if simplified >= 0xD8 or "\U00020000" <= character <= "\U0003ffff" else 0


def _score(text: str, weight: Callable[[str], float]) -> float:
    counts = {character: count for character, count in Counter(text).items() if character > "\x7f"}
    return sum(weight(character) * count for character, count in counts.items()) / max(1, sum(counts.values()))


def _sound(character: str) -> float:
    return character != "\ufffd" and unicodedata.category(character) not in ("Co", "Cc", "Cn")


def _is_utf8(data: bytes, label: str | None) -> bool:
    # A U+FFFD that is written out in the file is sound UTF-8, unlike one that decoding makes.
    text = data.replace("\ufffd".encode(), "□".encode()).decode("utf-8", "replace")
    if _score(text, lambda character: character != "\ufffd") < 0.7:
        return False
    if (
        label == "utf-8"
        or _score(text, lambda character: "\u0800" <= character < "\ufffd" or character > "\uffff") > 0.3
    ):
        return True
    # A few Chinese words in GBK happen to be valid UTF-8, but not words of any language.
    words = re.search("[A-Za-z][À-ž]|[À-ž][A-Za-z]|[Ѐ-џ]{3}|[Α-ω]{3}", text)
    return "\ufffd" not in text and bool(words or _score(data.decode(GB, ERRORS), _chinese) < 0.9)


def judge(data: bytes, label: str | None) -> str:
    """The encoding of a sample. `label` is what the file claims, as a codec name."""
    if not data:
        return label if label and label != "ascii" and not label.startswith(("utf-16", "utf-32")) else "utf-8"
    if _is_utf8(data, label):
        return "utf-8"
    as_gb = data.decode(GB, ERRORS)
    gb, big5 = _score(as_gb, _chinese), _score(data.decode("cp950", "replace"), _chinese)
    if big5 > 0.85 and big5 > gb + (0 if label == "cp950" else 0.1) and (label != GB or len(data) > 40):
        return "cp950"
    hangul = _score(data.decode("cp949", "replace"), lambda c: "가" <= c <= "힣" and _lead(c, "euc_kr") >= 0xB0)
    korean = hangul > 0.97 and (label == "cp949" or (label != GB and len(set(as_gb)) > 15))
    # Western letters sit inside ASCII words, and so swallow the next letter when read as GBK.
    western = len(re.findall(rb"[A-Za-z][\x80-\xff]{1,2}(?![\x80-\xff])|(?<![\x80-\xff])[\x80-\xff][A-Za-z]", data))
    western_text = western >= 0.8 * data.count(b"\n") and not re.search(rb"[\x80-\xff]{4}", data)
    foreign = label not in (None, GB, "utf-8", "ascii") and not str(label).startswith("utf")
    if not korean and not (western_text and label != GB) and gb >= (0.8 if foreign else 0.7):
        return GB
    if label and foreign and _score(data.decode(label, "replace"), _sound) == 1 and (western_text or label != "cp1252"):
        return label
    if label == GB and not korean and _score(as_gb, _sound) > 0.9:
        return GB
    raise refusal("which-encoding")


def label_findings(label: str | None, encoding: str) -> list[Remark]:
    """A note where the encoding is not what the file said."""
    if label not in (None, "ascii", encoding.removesuffix("-sig")) and not encoding.startswith(("utf-16", "utf-32")):
        return [found("file.encoding", label=label, encoding=encoding)]
    return []


def text_encoding(path: Path, stated: str | None, label: str | None = None) -> str:
    """The encoding of a file that is all text."""
    with path.open("rb") as file:
        return _file_encoding(file, stated, label)


def data_encoding(data: bytes, stated: str | None, label: str | None = None) -> str:
    return _file_encoding(io.BytesIO(data), stated, label)


def _file_encoding(file: BinaryIO, stated: str | None, label: str | None) -> str:
    window = 2**16
    marked = marked_encoding(file.read(4096))
    if marked and (marked != "utf-8-sig" or not stated):
        return marked
    if stated:
        name = stated_encoding(stated)
        return "utf-8-sig" if name == "utf-8" else name

    def piece(index: int) -> bytes:
        file.seek(index * window)
        data = file.read(window)
        if data.isascii():
            return b""
        start = re.search(rb"[\x00-\x2f]|$", data) if index else None
        data = data[start.start() :] if start else data
        rest = re.match(rb"[^\x00-\x2f]*", file.read(1024))
        return data + (rest[0] if rest else b"")

    return judge(sample(-(-file.seek(0, io.SEEK_END) // window), piece), label)


def open_text(path: Path, encoding: str) -> io.TextIOWrapper:
    return path.open(encoding=encoding, errors=ERRORS, newline="")


def utf8_pieces(path: Path, encoding: str, size: int = 2**18) -> Iterator[bytes]:
    with open_text(path, encoding) as file:
        while text := file.read(size):
            yield text.encode("utf-8", "replace")
