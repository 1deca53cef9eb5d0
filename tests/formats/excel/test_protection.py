"""A workbook that is merely protected opens, and one with a password of its own does not."""

import hashlib
import io
import struct

import pytest
from msoffcrypto.format.ooxml import OOXMLFile
from msoffcrypto.method.rc4 import DocumentRC4
from msoffcrypto.method.rc4_cryptoapi import DocumentRC4CryptoAPI

import mulu
from formats.excel.workbooks import (
    AS_SHOWN,
    Reading,
    biff,
    cell,
    compound,
    needs_libreoffice,
    record,
    saved_by_libreoffice,
    wide,
)
from full_records import numbered
from helpers import rules, write

DEFAULT = "VelvetSweatshop"
SALT, VERIFIER = bytes(range(16)), bytes(range(16, 32))
TEXTS = [f"第{number}件" for number in range(200)]


def protected_xlsx(path, password=DEFAULT):
    plain = write(path, "zhejiang/item2", numbered(3)).read_bytes()
    with path.open("w+b") as file:
        OOXMLFile(io.BytesIO(plain)).encrypt(password, file)
    return path


def protected_xls(path, password=DEFAULT, crypto_api=False):
    """RC4 is its own inverse."""

    def cipher(data):
        if crypto_api:
            return DocumentRC4CryptoAPI.decrypt(password, SALT, 128, io.BytesIO(data), 1024).read()
        return DocumentRC4.decrypt(password, SALT, io.BytesIO(data), 1024).read()

    proof = cipher(VERIFIER + (hashlib.sha1 if crypto_api else hashlib.md5)(VERIFIER).digest())
    file_pass = struct.pack("<3H", 1, 1, 1) + SALT + proof
    if crypto_api:
        header = struct.pack("<8IH", 4, 0, 0x6801, 0x8004, 128, 1, 0, 0, 0)
        file_pass = struct.pack("<3HII", 1, 4, 2, 4, len(header)) + header
        file_pass += struct.pack("<I16s16sI20s", 16, SALT, proof[:16], 20, proof[16:])
    cells = b"".join(cell(0x204, row, 0, wide(text)) for row, text in enumerate(TEXTS))
    plain = biff(record(0x200, struct.pack("<II3H", 0, len(TEXTS), 0, 1, 0)) + cells, record(0x2F, file_pass))
    stream, at = bytearray(cipher(plain)), 0
    while at < len(plain):
        code, size = struct.unpack_from("<HH", plain, at)
        clear = 4 + {0x809: size, 0x2F: size, 0x85: 4}.get(code, 0)
        stream[at : at + clear] = plain[at : at + clear]
        at += 4 + size
    return compound(path, bytes(stream))


def test_a_protected_xlsx_is_read_with_a_note(tmp_path):
    path = protected_xlsx(tmp_path / "a.xlsx")
    assert mulu.read(path).records == numbered(3)
    assert rules(mulu.validate(path), "note") == {"file.protected"}


@pytest.mark.parametrize("crypto_api", [False, True])
def test_a_protected_xls_is_read(crypto_api, tmp_path):
    assert Reading(protected_xls(tmp_path / "a.xls", crypto_api=crypto_api)).rows == [[text] for text in TEXTS]


@needs_libreoffice
@pytest.mark.parametrize("crypto_api", [False, True])
def test_libreoffice_opens_those_too(crypto_api, tmp_path):
    path = protected_xls(tmp_path / "a.xls", crypto_api=crypto_api)
    assert saved_by_libreoffice(path, AS_SHOWN).read_text("utf-8").split() == TEXTS


@pytest.mark.parametrize("make", [protected_xlsx, protected_xls])
def test_a_password_of_its_own_is_refused(make, tmp_path):
    with pytest.raises(mulu.MuluError) as refused:
        mulu.read(make(tmp_path / "a.xlsx", "口令"))
    assert "must be decrypted" in refused.value.render("en")
