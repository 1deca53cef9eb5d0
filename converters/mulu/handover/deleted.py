"""A DBF keeps the text of the records that are flagged as deleted, and anyone who receives the file can read it."""

import shutil
import struct
import tempfile
from dataclasses import replace
from functools import partial
from pathlib import Path

from mulu.errors import MuluError
from mulu.findings import Remark, found
from mulu.formats.dbf.header import read_header
from mulu.formats.dbf.read import count_deleted
from mulu.intake.opening import open_sources
from mulu.messages import say
from mulu.running.run import Run
from mulu.schema.marks import standing
from mulu.schema.model import Table

_COUNT_AT = 4


def deleted_faults(run: Run, path: Path, table: Table) -> list[Remark]:
    """A warning if the DBF has deleted records; an error if one of them is secret, or they cannot be judged."""
    if not (count := count_deleted(path)):
        return []
    finding = found("verify.deleted", count=count)
    try:
        secret = _count_secret(run, path, table)
    except MuluError as error:
        return [replace(finding, severity="error", reason=say("deleted-unread", count=count, cause=error.reason))]
    return [replace(finding, severity="error", reason=say("deleted-secret", count=secret)) if secret else finding]


def _count_secret(run: Run, path: Path, table: Table) -> int:
    """The deleted records are put into a DBF of their own, where they are read and judged like any others."""
    request = replace(run.request, table=table.name)
    live = open_sources(path, request)[0]
    copy = Path(tempfile.mkdtemp(dir=run.scratch), "deleted.dbf")
    _copy_deleted(path, copy)
    for memo in live.companions:
        shutil.copyfile(memo, copy.with_suffix(memo.suffix))
    source = open_sources(copy, request)[0]
    batches = map(source.reader.batch, source.chunks())
    return sum(standing(table, batch.record(index)).secret for batch in batches for index in range(len(batch)))


def _copy_deleted(path: Path, copy: Path) -> None:
    with path.open("rb") as file, copy.open("wb") as out:
        header = read_header(file)
        file.seek(0)
        out.write(file.read(header.size))
        count = 0
        for record in iter(partial(file.read, header.record_size), b""):
            if record.startswith(b"*"):
                out.write(b" " + record[1:].ljust(header.record_size - 1))
                count += 1
        out.write(b"\x1a")
        out.seek(_COUNT_AT)
        out.write(struct.pack("<I", count))
