"""Decides a file's encoding from its text. A label only breaks ties, since labels are so often wrong."""

import codecs
import io
import re
import unicodedata
from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import suppress
from pathlib import Path
from typing import BinaryIO

from mulu.errors import MuluError, refusal
from mulu.findings import Remark, found

GB = "gb18030"
BIG5 = "cp950"
ERRORS = "mulu"
"""The error handler: U+FFFD for what cannot be decoded, which the text checks then report."""

_BOMS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_SHORT_MARKS = (codecs.BOM_UTF8, codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)
_WIDE = ("utf-16", "utf-32")
_SUPERSETS = {"gb2312": GB, "gbk": GB, "big5": BIG5, "euc_kr": "cp949", "shift_jis": "cp932"}
# No byte of a multi-byte character is below 0x30, so these runs hold whole characters.
_RUN = re.compile(rb"[A-Za-z]?[\x80-\xff][^\x00-\x2f]*")
_SAMPLE_BYTES = 2**15
_WINDOWS = 64


def _replace(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeDecodeError)
    if error.encoding == BIG5:
        # Hong Kong's characters stand in the gaps of Big5.
        with suppress(UnicodeDecodeError):
            return bytes(error.object[error.start : error.start + 2]).decode("big5hkscs"), error.start + 2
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
        # UTF-16 has a zero byte beside each comma and line end.
        if head.startswith(mark) and (name != "utf-16" or b"\0" in head or not re.search(b"[\n<]", head)):
            return name
    if b"\0" in head and b"\0\0\0" not in head:
        for name in ("utf-16-le", "utf-16-be"):
            text = head[: len(head) // 2 * 2].decode(name, "replace")
            marks, swapped = sum(map(text.count, "\n,;\t<")), sum(map(text.count, "\u0a00\u2c00\u3b00\u0900\u3c00"))
            # A stray zero byte beside one comma of many proves nothing.
            if 2 * marks > 3 * swapped + 1 and 5 * marks > sum(map(head.count, b"\n,;\t<")):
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
                found_so_far += _first_runs(data, share)
        if len(found_so_far) > _SAMPLE_BYTES // 4:
            break
    return found_so_far


def _first_runs(data: bytes, size: int) -> bytes:
    runs = bytearray()
    for run in _RUN.finditer(data):
        runs += run[0] + b"\n"
        if len(runs) > size:
            break
    return bytes(runs)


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


def _big5(character: str) -> float:
    """The rarer characters of Big5 and of Hong Kong count for something, since names are full of them."""
    return _chinese(character) or 0.6 * ("\u3400" <= character <= "\u9fff")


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
    share = _score(text, lambda character: "\u0800" <= character < "\ufffd" or character > "\uffff")
    if label == "utf-8" or share > 0.3:
        return True
    return "\ufffd" not in text and (share > 0 or not _is_gbk_after_all(data, text, label))


def _is_gbk_after_all(data: bytes, as_utf8: str, label: str | None) -> bool:
    """A few Chinese words in GBK happen to be valid UTF-8. Read so, they are neither words nor signs in common use."""
    if re.search("[A-Za-z][À-ž]|[À-ž][A-Za-z]|[Ѐ-џ]{3}|[Α-ω]{3}|[!-~]·[!-~]", as_utf8):
        return False
    runs = re.findall("[^\0-\x7f]+", as_utf8)
    signs = [run for run in runs if re.fullmatch("[\xa0-\xffΑ-ω]|[\xa0·×°]+", run)]
    return (label == GB or 2 * len(signs) < len(runs)) and _score(data.decode(GB, ERRORS), _chinese) >= 0.9


def judge(data: bytes, label: str | None) -> str:
    """The encoding of a sample. `label` is what the file claims, as a codec name."""
    if not data:
        return label if label and label != "ascii" and not label.startswith(_WIDE) else "utf-8"
    if _is_utf8(data, label):
        return "utf-8"
    as_gb = data.decode(GB, ERRORS)
    gb, big5 = _score(as_gb, _chinese), _score(data.decode(BIG5, ERRORS), _big5)
    if big5 > 0.85 and big5 > gb + (0 if label == BIG5 else 0.1) and (label != GB or len(data) > 40):
        return BIG5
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
    if label not in (None, "ascii", encoding.removesuffix("-sig")) and not encoding.startswith(_WIDE):
        return [found("file.encoding", label=label, encoding=encoding)]
    return []


def is_true_label(path: Path, label: str, encoding: str) -> bool:
    """Whether a file that reads as `encoding` is within its label too: GB2312 lacks many characters of GB 18030."""
    try:
        name = codecs.lookup(label).name
        if name in ("mbcs", "oem"):  # Python knows these on Windows alone, and XML tools nowhere.
            return False
        if name != encoding.removesuffix("-sig") and not encoding.startswith(_WIDE):
            with path.open(encoding=label) as file:
                while file.read(2**20):
                    pass
    except (LookupError, UnicodeError):
        return False
    return True


def mark_findings(path: Path, encoding: str) -> list[Remark]:
    with path.open("rb") as file:
        head = file.read(4)
    marked = next((name.removesuffix("-sig") for mark, name in _BOMS if head.startswith(mark)), None)
    return label_findings(marked, encoding)


def text_encoding(path: Path, stated: str | None, label: str | None = None) -> str:
    """The encoding of a file that is all text."""
    with path.open("rb") as file:
        return _file_encoding(file, stated, label)


def data_encoding(data: bytes, stated: str | None, label: str | None = None) -> str:
    return _file_encoding(io.BytesIO(data), stated, label)


def _file_encoding(file: BinaryIO, stated: str | None, label: str | None) -> str:
    window = 2**16
    marked = marked_encoding(file.read(4096))
    if marked and marked != "utf-8-sig":
        return marked
    if stated:
        name = stated_encoding(stated)
        return "utf-8-sig" if name == "utf-8" else name

    def piece(index: int) -> bytes:
        file.seek(index * window)
        data = file.read(window) if index else _unmarked(file.read(window))
        if data.isascii():
            return b""
        start = re.search(rb"[\x00-\x2f]|$", data) if index else None
        data = data[start.start() :] if start else data
        rest = re.match(rb"[^\x00-\x2f]*", file.read(1024))
        return data + (rest[0] if rest else b"")

    text = sample(-(-file.seek(0, io.SEEK_END) // window), piece)
    if not marked:
        return judge(text, label)
    # A program may put UTF-8's mark before whatever it writes.
    with suppress(MuluError):
        if (judged := judge(text, "utf-8")) != "utf-8":
            return judged
    return marked


def open_text(path: Path, encoding: str) -> io.TextIOWrapper:
    file = path.open("rb")
    if not encoding.startswith(_WIDE):
        head = file.read(3)
        file.seek(len(head) - len(_unmarked(head)))
    return io.TextIOWrapper(file, encoding, ERRORS, newline="")


def decoded(data: bytes, encoding: str, errors: str = ERRORS) -> str:
    """A whole file, without a byte-order mark, be it right or wrong."""
    return (data if encoding.startswith(_WIDE) else _unmarked(data)).decode(encoding, errors)


def read_text(path: Path) -> str:
    """A small file that a person has typed. Raises UnicodeDecodeError."""
    data = path.read_bytes()
    try:
        encoding = data_encoding(data, None)
    except MuluError:
        encoding = GB
    return decoded(data, encoding, "strict")


def _unmarked(data: bytes) -> bytes:
    return data[len(next((mark for mark in _SHORT_MARKS if data.startswith(mark)), b"")) :]


def utf8_pieces(path: Path, encoding: str, size: int = 2**18) -> Iterator[bytes]:
    with open_text(path, encoding) as file:
        while text := file.read(size):
            yield text.encode("utf-8", "replace")
