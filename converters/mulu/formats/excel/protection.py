"""Opens a workbook that is merely protected. Excel encrypts those with a password that every reader knows."""

import io
import struct
from pathlib import Path

from msoffcrypto.format.ooxml import OOXMLFile
from msoffcrypto.method.rc4 import DocumentRC4
from msoffcrypto.method.rc4_cryptoapi import DocumentRC4CryptoAPI

from mulu.errors import refusal
from mulu.formats.excel.biff import Code, records

_PASSWORD = "VelvetSweatshop"
_NEVER_ENCRYPTED = frozenset({Code.BOF, Code.FILE_PASS, 0x00E1, 0x0138, 0x0194, 0x0195, 0x0196})
"""[MS-XLS] §2.2.10."""
_BLOCK_BYTES = 1024


def unlock_package(data: bytes, target: Path) -> None:
    plain = io.BytesIO()
    try:
        package = OOXMLFile(io.BytesIO(data))
        package.load_key(password=_PASSWORD, verify_password=True)
        package.decrypt(plain)
    except Exception as error:  # another password or method, or damage: none can be told from the others
        raise refusal("encrypted") from error
    target.write_bytes(plain.getbuffer())


def unlocked_stream(stream: bytes, file_pass: bytes) -> bytes:
    """The library's own way with a whole XLS goes through a file in the system's temporary folder."""
    try:
        plain = bytearray(_deciphered(stream, file_pass))
    except (ValueError, struct.error) as error:
        raise refusal("encrypted") from error
    for start, code, data in records(stream):
        clear = 4 + (len(data) if code in _NEVER_ENCRYPTED else 4 if code == Code.BOUND_SHEET else 0)
        plain[start : start + clear] = stream[start : start + clear]
    return bytes(plain)


def _deciphered(stream: bytes, file_pass: bytes) -> bytes:
    """Every byte, also those that never were encrypted. [MS-OFFCRYPTO] §2.3.5.1 and §2.3.6.1."""
    method, _, minor = struct.unpack_from("<HHH", file_pass)
    if (method, minor) == (1, 1):
        salt, verifier, digest = struct.unpack_from("16s16s16s", file_pass, 6)
        if DocumentRC4.verifypw(_PASSWORD, salt, verifier, digest):
            return bytes(DocumentRC4.decrypt(_PASSWORD, salt, io.BytesIO(stream), _BLOCK_BYTES).read())
    elif (method, minor) == (1, 2):
        header_bytes, key_bits = struct.unpack_from("<I16xI", file_pass, 10)
        salt, verifier, digest = struct.unpack_from("4x16s16s4x20s", file_pass, 14 + header_bytes)
        key = _PASSWORD, salt, key_bits or 40
        if DocumentRC4CryptoAPI.verifypw(*key, verifier, digest):
            return bytes(DocumentRC4CryptoAPI.decrypt(*key, io.BytesIO(stream), _BLOCK_BYTES).read())
    raise ValueError
