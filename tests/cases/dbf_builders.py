import struct

from mulu.formats.dbf import write


def memo_file(folder, monkeypatch):
    """An empty one, beside in.dbf."""
    (folder / "in.fpt").write_bytes(struct.pack(">I2xH", 8, 64).ljust(512, b"\0"))


def size_limit(folder, monkeypatch, size):
    monkeypatch.setattr(write, "_FOXPRO_LIMIT", size)
