"""One stage of the work alone, on one core: python limits.py read|saxon FILE. Prints its seconds."""

import sys
import tempfile
import time
from pathlib import Path

from mulu.intake.markup import as_markup
from mulu.intake.source import Request, open_sources
from mulu.mapping import saxon
from mulu.schema.registry import load_registry


def seconds(stage, path):
    registry = load_registry()
    with tempfile.TemporaryDirectory() as scratch:
        started = time.perf_counter()
        source = open_sources(path, Request(registry, Path(scratch)))[0]
        batches = map(source.reader.batch, source.chunks())
        if stage == "read":
            sum(map(len, batches))
            return time.perf_counter() - started
        profiles = source.table.profile, registry.profiles["shandong"]
        saxon.prepare(profiles)
        spent = 0
        for batch in batches:
            markup = as_markup(source.table, batch.columns)
            initials = dict.fromkeys(batch.columns["ZZJG"], "ABC")
            started = time.perf_counter()
            saxon.to_rows(*profiles, markup, {}, {"initials": initials, "claims": True})
            spent += time.perf_counter() - started
        return spent


if __name__ == "__main__":
    print(seconds(sys.argv[1], Path(sys.argv[2])))
