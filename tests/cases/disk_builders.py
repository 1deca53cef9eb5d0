from mulu.handover import writing


def faulty_disk(folder, monkeypatch, old, new):
    """Each catalogue that pack writes has one text changed for another before it is read back."""
    write_soundly = writing.Shelf.write

    def write_badly(*arguments):
        report, path = write_soundly(*arguments)
        path.write_bytes(path.read_bytes().replace(old.encode("gbk"), new.encode("gbk"), 1))
        return report, path

    monkeypatch.setattr(writing.Shelf, "write", write_badly)
