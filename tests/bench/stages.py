"""One stage of the work alone, on one core: python stages.py read|saxon FILE. Prints its seconds."""

import sys
import tempfile
import time
from pathlib import Path

from mulu.intake.opening import open_sources
from mulu.intake.source import Request
from mulu.mapping import saxon
from mulu.mapping.mapper import Mapper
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
        mapper = Mapper(source.table, registry.table("shandong/item2"))
        inside, spent = saxon.to_rows, []

        def timed(*arguments):
            started = time.perf_counter()
            result = inside(*arguments)
            spent.append(time.perf_counter() - started)
            return result

        saxon.to_rows = timed
        for batch in batches:
            mapper.run(batch, {})
        return sum(spent)


if __name__ == "__main__":
    print(seconds(sys.argv[1], Path(sys.argv[2])))
