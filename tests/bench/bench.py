"""The benchmark behind docs/performance.md: python tests/bench/bench.py [PART]... [--runs N]

Times are of whole processes. mulu and its peer take turns, and medians are printed as Markdown.
"""

import argparse
import contextlib
import json
import os
import platform
import shutil
import statistics
import subprocess
import sys
import time
from itertools import chain, islice
from pathlib import Path

import psutil
import xlsxwriter
from made_up import FILING_LIST, filing_list, records

import mulu

HERE = Path(__file__).resolve().parent
DATA = HERE.parents[1] / "build" / "bench"
TABLE = next(table for table in mulu.tables() if table.name == "zhejiang/item2")
MULU = [sys.executable, "-m", "mulu"]
PEER = [sys.executable, HERE / "peers.py"]
RECORDS = 100_000


def catalogue(count, container, faulty=False):
    path = DATA / f"{'faulty' if faulty else 'clean'}-{count}.{container}"
    if path.exists():
        return path
    if container != "xlsx":
        mulu.write(records(count, faulty), path, TABLE.name)
        return path
    codes = [field.code for field in TABLE.layout()]
    return workbook(path, codes, ([record.get(code) for code in codes] for record in records(count, faulty)))


def workbook(path, header, rows):
    """With shared strings, as Excel and WPS save one."""
    with xlsxwriter.Workbook(path) as book:
        sheet = book.add_worksheet()
        for number, row in enumerate(chain([header], rows)):
            sheet.write_row(number, 0, [cell or None for cell in row])
    return path


def own_layout(count):
    path = DATA / f"own-{count}.xlsx"
    return path if path.exists() else workbook(path, FILING_LIST, filing_list(count))


def handover(files):
    """A package of 500 records a file."""
    folder = DATA / f"disc-{files}"
    if not folder.exists():
        (parts := DATA / "parts").mkdir(exist_ok=True)
        remaining = records(500 * files)
        paths = [parts / f"{number:04}.dbf" for number in range(files)]
        for path in paths:
            mulu.write(islice(remaining, 500), path, TABLE.name)
        assert mulu.pack(paths, folder, jobs=0).valid
    return folder


def write_peer_schema():
    fields = [
        {"name": field.code, "type": "string", "constraints": {"maxLength": field.length}} for field in TABLE.layout()
    ]
    fields[0]["constraints"]["unique"] = True
    (DATA / "schema.json").write_text(json.dumps({"fields": fields}), "utf-8")


def run(command, status=0, watch=False):
    """Seconds; with `watch`, also the peak megabytes of all its processes together and of the largest."""
    started = time.perf_counter()
    process = psutil.Popen(list(map(str, command)), stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL, cwd=DATA)
    together = largest = 0
    while watch and process.poll() is None:
        with contextlib.suppress(psutil.Error):
            sizes = [each.memory_info().rss / 2**20 for each in (process, *process.children(recursive=True))]
            together, largest = max(together, sum(sizes)), max(largest, *sizes)
        time.sleep(0.05)
    assert process.wait() == status, command
    return (time.perf_counter() - started, together, largest) if watch else time.perf_counter() - started


def medians(runs, *commands):
    return [
        statistics.median(times)
        for times in zip(*([run(*each) for each in commands] for _ in range(runs)), strict=True)
    ]


def convert(path, *more):
    return [*MULU, "convert", path, "--to", "shandong", "-o", DATA / f"out{path.suffix}", *more]


def speed(runs):
    dbf, xlsx, xml = (catalogue(RECORDS, container) for container in ("dbf", "xlsx", "xml"))
    small, text = catalogue(100, "csv"), catalogue(RECORDS, "csv")
    frictionless = [sys.executable, "-m", "frictionless", "validate", small.name, "--schema", "schema.json"]
    jobs = {
        "validate DBF": ([*MULU, "validate", dbf], [*PEER, "validate", dbf]),
        "validate XLSX": ([*MULU, "validate", xlsx], [*PEER, "validate", xlsx]),
        "validate XML": (
            [*MULU, "validate", xml],
            ["xmllint", "--noout", "--stream", "--schema", TABLE.profile.xsd, xml],
        ),
        "convert DBF": (convert(dbf), [*PEER, "copy", dbf, DATA / "copy.dbf"]),
        "CSV to XLSX": ([*MULU, "convert", text, "-o", "out.xlsx"], [*PEER, "workbook", text, "copy.xlsx"]),
        "validate 100 records": ([*MULU, "validate", small], frictionless),
    }
    print("| job | mulu, s | peer, s | mulu's speed |\n|---|---|---|---|")
    for name, commands in jobs.items():
        ours, theirs = medians(runs, *zip(commands, strict=True))
        print(f"| {name} | {ours:.2f} | {theirs:.2f} | {theirs / ours:.2f}× |", flush=True)


def faults(runs):
    print("| job | clean, s | every record faulty, s | ratio |\n|---|---|---|---|")
    for container in ("dbf", "xml", "csv"):
        clean, faulty = catalogue(RECORDS, container), catalogue(RECORDS, container, faulty=True)
        pairs = {f"validate {container.upper()}": ([*MULU, "validate", clean], [*MULU, "validate", faulty])}
        if container == "dbf":
            pairs["convert DBF"] = convert(clean), convert(faulty)
        for name, (good, bad) in pairs.items():
            one, other = medians(runs, (good, 0), (bad, 1))
            print(f"| {name} | {one:.2f} | {other:.2f} | {other / one:.2f} |", flush=True)


def jobs(runs):
    """What a fill table adds to a conversion, and a build against its two steps."""
    dbf, fill, job = catalogue(RECORDS, "dbf"), DATA / "fill.csv", DATA / "job.toml"
    rows = (f"{each['DH']},虚构摘要{number}" for number, each in enumerate(records(RECORDS)))
    fill.write_text("\n".join(["DH,ZY", *rows]), "utf-8")
    job.write_text(f'to = "shandong"\n[[source]]\nfile = "{dbf.name}"\n', "utf-8")
    plain, filled = medians(runs, (convert(dbf),), (convert(dbf, "--fill", fill),))

    def into_new_folder(*command):
        shutil.rmtree(DATA / "package", ignore_errors=True)
        return run([*MULU, *command, "-o", DATA / "package"])

    times = [
        (into_new_folder("build", job), run(convert(dbf)) + into_new_folder("pack", "out.dbf")) for _ in range(runs)
    ]
    built, apart = map(statistics.median, zip(*times, strict=True))
    print("| job | s | against | s | ratio |\n|---|---|---|---|---|")
    print(f"| convert, with `--fill` for each record | {filled:.2f} | without | {plain:.2f} | {filled / plain:.2f} |")
    print(f"| `build` | {built:.2f} | `convert` and then `pack` | {apart:.2f} | {built / apart:.2f} |", flush=True)


def growth(jobs, count):
    """One run of each job, a command and its status, at a size and at ten times that."""
    print(f"| job | {count:,}, s | {10 * count:,}, s | all processes, MB | memory grows | largest process, MB |")
    print("|---|---|---|---|---|---|")
    for name, job in jobs.items():
        small, large = (run(*job(size), watch=True) for size in (count, 10 * count))
        memory = f"{large[1]:.0f} | {large[1] / small[1]:.2f}× | {large[2]:.0f}"
        print(f"| {name} | {small[0]:.1f} | {large[0]:.1f} | {memory} |", flush=True)


def scale(runs):
    keeping = ["--ledger", DATA / "ledger.xml", "--rejects", DATA / "rejects.csv"]
    jobs = {
        f"validate {container.upper()}": lambda count, container=container: [
            *MULU,
            "validate",
            catalogue(count, container),
        ]
        for container in ("dbf", "xml", "csv", "xlsx")
    } | {
        "convert DBF": lambda count: convert(catalogue(count, "dbf")),
        "convert XML": lambda count: convert(catalogue(count, "xml")),
        "convert CSV, with ledger and rejects": lambda count: convert(catalogue(count, "csv"), *keeping),
        "convert faulty CSV, all to rejects": lambda count: convert(catalogue(count, "csv", faulty=True), *keeping),
        "CSV to XLSX": lambda count: [*MULU, "convert", catalogue(count, "csv"), "-o", DATA / "out.xlsx"],
        "own-layout XLSX to Shandong's DBF": lambda count: [
            *MULU,
            "convert",
            own_layout(count),
            "--to",
            "shandong",
            "-o",
            "out.dbf",
        ],
        "plan, the same": lambda count: [*MULU, "plan", own_layout(count), "--to", "shandong", "-o", "plan.toml"],
        "verify, in files of 500 records": lambda count: [*MULU, "verify", handover(count // 500)],
    }
    growth({name: lambda count, name=name: (jobs[name](count), int("faulty" in name)) for name in jobs}, RECORDS // 5)


def million(runs):
    jobs = {
        "validate DBF": lambda count: ([*MULU, "validate", catalogue(count, "dbf")], 0),
        "convert DBF": lambda count: (convert(catalogue(count, "dbf")), 0),
    }
    growth(jobs, RECORDS)


def receiving(runs):
    def later(count):
        """In the opposite order, with every tenth title changed."""
        path = DATA / f"later-{count}.csv"
        if not path.exists():
            changed = (each | {"ZTM": each["ZTM"] + "续" * (n % 10 == 0)} for n, each in enumerate(records(count)))
            mulu.write(list(changed)[::-1], path, TABLE.name)
        return path

    def reviewed(count):
        held, review = DATA / f"held-{count}.dbf", DATA / "review.csv"
        mulu.convert(catalogue(count, "csv"), held, to="shandong", jobs=0)
        rows = (f"{each['DH']},开放" for each in islice(mulu.read(held), 0, None, 2))
        review.write_text("\n".join(["档号,审核结果", *rows]), "utf-8")
        return [*MULU, "convert", held, "--review", review, "--only", "open", "-o", "out.csv"], 0

    jobs = {
        "`compare`": lambda count: ([*MULU, "compare", catalogue(count, "csv"), later(count)], 1),
        "`--update`, replacing every record": lambda count: (
            convert(catalogue(count, "csv"), later(count), "--update"),
            0,
        ),
        "`--review` of half the records, and `--only open`": reviewed,
        "a marked workbook, every record faulty": lambda count: (
            [*MULU, "validate", catalogue(count, "csv", faulty=True), "--report", "marked.xlsx"],
            1,
        ),
    }
    growth(jobs, RECORDS // 5)


def stages(runs):
    print("| stage alone, on one core | s | records/s |\n|---|---|---|")
    for stage, container in (("read", "dbf"), ("read", "xlsx"), ("read", "xml"), ("saxon", "dbf")):
        command = [sys.executable, HERE / "stages.py", stage, catalogue(RECORDS, container)]
        taken = statistics.median(float(subprocess.check_output(command)) for _ in range(runs))
        print(f"| {stage} {container.upper()} | {taken:.2f} | {RECORDS / taken:,.0f} |", flush=True)


def main():
    parts = {part.__name__: part for part in (speed, jobs, million, stages, scale, receiving, faults)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", default=list(parts))
    parser.add_argument("--runs", type=int, default=3)
    arguments = parser.parse_args()
    DATA.mkdir(parents=True, exist_ok=True)
    write_peer_schema()
    print(f"{platform.platform()}, {os.cpu_count()} cores, Python {platform.python_version()}")
    for part in arguments.parts:
        print()
        parts[part](arguments.runs)


if __name__ == "__main__":
    main()
