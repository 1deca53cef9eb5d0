"""Files that an earlier run leaves behind."""

import mulu


def corrected_rejects(folder, monkeypatch):
    rejects = folder / "rejects.csv"
    mulu.convert(folder / "in.csv", folder / "first.csv", to="shandong", rejects=rejects)
    rejects.write_bytes(rejects.read_bytes().replace(",不详,".encode(), b",20030824,"))
