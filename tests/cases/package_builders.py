import mulu
from full_records import FULL
from helpers import write
from mulu.handover import manifest, writing
from mulu.handover.pack import pack_converted, working_suffix
from mulu.running.run import sha256, start
from mulu.settings import Job, Options

TABLE = "zhejiang/item2"


def made_by_other_means(folder, monkeypatch, name, records):
    """Leaves in disc/ one file with one record, and a manifest that gives it so many."""
    disc = folder / "disc"
    for file in disc.iterdir():
        file.unlink()
    write(disc / name, TABLE, [FULL[TABLE]])
    manifest.write_manifest(disc, "zhejiang", [manifest.Entry(name, 0, sha256(disc / name), TABLE, records, 0)], {})


def faulty_disk(folder, monkeypatch, old, new):
    """Each catalogue that pack writes has one text changed for another before it is read back."""
    write_soundly = writing.Shelf.write

    def write_badly(*arguments):
        report, path = write_soundly(*arguments)
        path.write_bytes(path.read_bytes().replace(old.encode("gbk"), new.encode("gbk"), 1))
        return report, path

    monkeypatch.setattr(writing.Shelf, "write", write_badly)


def pack_fresh(source, table, disc, set_aside):
    """Converts a file and packs the result, as `build` does."""
    with start(Job(), Options()) as run:
        converted = run.scratch / (source.stem + working_suffix(run.registry.table(table).profile))
        assert mulu.convert(source, converted, table).valid
        reports = pack_converted(run, [converted], disc, {}, set_aside)
        run.staging.commit()
    return reports


def with_records_set_aside(folder, monkeypatch, count):
    pack_fresh(folder / "in.csv", TABLE, folder / "disc", count)
