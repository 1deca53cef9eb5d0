"""The published stylesheets in Java Saxon: python tests/bench/java.py [EARLIER]... [--records N] [--runs N]

EARLIER is the folder that another version's `mulu publish` wrote. Times are the CPU seconds of whole processes, so they
include starting Java and its compiling, which copying the documents unchanged shows by itself.
"""

import argparse
import resource
import statistics
import subprocess
import tempfile
from pathlib import Path

from lxml import etree
from made_up import DEPARTMENTS, records

import mulu
from mulu.checks.departments import initials
from mulu.schema.documents import BUILT_IN

SAXON = "/usr/share/java/Saxon-HE.jar"
INITIALS = "?initials=map{" + ", ".join(f"'{name}': '{initials(name)}'" for name in DEPARTMENTS) + "}"
COPY = """<stylesheet version="3.0" xmlns="http://www.w3.org/1999/XSL/Transform">
  <mode on-no-match="shallow-copy"/>
</stylesheet>"""


def seconds(steps, java):
    """Each step is a source, a stylesheet, an output, and parameters."""
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    for source, stylesheet, output, *parameters in steps:
        files = f"-s:{source}", f"-xsl:{stylesheet}", f"-o:{output}"
        subprocess.run(["java", *java, "-cp", SAXON, "net.sf.saxon.Transform", *files, *parameters], check=True)
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    return after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime


def result(path):
    """Each record's fields in order, and its findings in any."""
    return [
        ([(each.tag, each.text) for each in record.iter("{*}*")], {each.text for each in record.iter(etree.PI)})
        for record in etree.parse(path).getroot()
    ]


def compare(earlier, count, runs, java, folder):
    source, core, output, copy = (folder / name for name in ("in.xml", "core.xml", "out.xml", "copy.xsl"))
    mulu.write(records(count), source, "zhejiang/item2")
    copy.write_text(COPY, "utf-8")

    def two_steps(xslt):
        return (source, xslt / "zhejiang/to-core.xsl", core), (core, xslt / "shandong/from-core.xsl", output, INITIALS)

    jobs = {f"{site.name}, in two steps": two_steps(site / "downloads/xslt") for site in earlier} | {
        "in two steps": two_steps(BUILT_IN / "xslt"),
        "in one, by convert.xsl": [
            (source, BUILT_IN / "xslt/direct/convert.xsl", output, "to=shandong/item2", INITIALS)
        ],
        "copying both documents": [(source, copy, folder / "a.xml"), (core, copy, folder / "b.xml")],
    }
    print(f"| {count:,} records in Java Saxon | CPU, s | speed |\n|---|---|---|")
    first = expected = None
    for name, steps in jobs.items():
        taken = statistics.median(seconds(steps, java) for _ in range(runs))
        first, expected = first or taken, expected or result(output)
        assert result(output) == expected, f"{name} gives another result"
        print(f"| {name} | {taken:.1f} | {first / taken:.1f}× |", flush=True)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("earlier", nargs="*", type=Path)
    parser.add_argument("--records", type=int, default=10_000)
    parser.add_argument("--runs", type=int, default=3)
    parser.add_argument("--java", action="append", default=[], metavar="OPTION", help="as in --java=-XX:+UseSerialGC")
    given = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        compare(given.earlier, given.records, given.runs, given.java, Path(folder))


if __name__ == "__main__":
    main()
