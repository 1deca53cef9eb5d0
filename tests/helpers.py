"""Builds files and reads them back without mulu's own readers and writers. All data here is made up."""

import csv
import json
import shutil
import struct
import subprocess
import sys
from functools import cache
from pathlib import Path

import openpyxl
import pytest
import typer.testing
import xlsxwriter
from dbfread import DBF
from lxml import etree
from typer.testing import CliRunner

import mulu
from mulu.cli.application import app
from prescribed import FIELDS, codes

ROOT = Path(__file__).resolve().parents[1]
MULU = [sys.executable, "-m", "mulu"]
QUICK_JAVA = ["-XX:TieredStopAtLevel=1", "-XX:+UseSerialGC", "-Xshare:auto"]
"""A short run ends before Java's best compiler would pay off."""
needs_xmllint = pytest.mark.skipif(not shutil.which("xmllint"), reason="xmllint is not installed")


def filled(values):
    return {code: value for code, value in values.items() if value}


def rows_of(table, records, columns=None):
    columns = columns or codes(table)
    return [columns, *([each.get(code, "") for code in columns] for each in records)]


def write_rows(path, rows, encoding="utf-8", **dialect):
    with path.open("w", encoding=encoding, newline="") as file:
        csv.writer(file, **dialect).writerows(rows)
    return path


def write_workbook(path, **sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append([None if cell == "" else cell for cell in row])
    book.save(path)
    return path


def write_as_excel_does(path, rows, name=None):
    """With shared strings."""
    with xlsxwriter.Workbook(path, {"in_memory": True}) as book:
        sheet = book.add_worksheet(name)
        for number, row in enumerate(rows):
            sheet.write_row(number, 0, row)
    return path


def dbf_bytes(columns, rows, version=0x03, mark=0x7A, count=None, encoding="gb18030", deleted=(), end=b"\x1a"):
    """`columns` are (name, type, width) with optional flags; a cell may be ready-made bytes."""
    sizes = 33 + 32 * len(columns), 1 + sum(column[2] for column in columns)
    data = struct.pack("<4BIHH17xB2x", version, 120, 1, 1, len(rows) if count is None else count, *sizes, mark)
    for name, kind, width, *flags in columns:
        data += struct.pack("<11sc4xHB13x", name.encode(encoding), kind.encode(), width, sum(flags))
    data = bytearray(data + b"\r")
    for index, row in enumerate(rows):
        data += b"*" if index in deleted else b" "
        for (_, kind, width, *_), cell in zip(columns, row, strict=True):
            raw = cell if isinstance(cell, bytes) else cell.encode(encoding)
            assert len(raw) <= width, cell
            data += raw.rjust(width) if kind == "N" else raw.ljust(width)
    return bytes(data + end)


def dbf_columns(table):
    """As the standard prescribes them, fitted to what a DBF can hold."""
    wider = {("beijing/av", "ZTLX"): 6}
    return [
        (code, kind, 1 if kind == "L" else wider.get((table, code), min(size, 254)))
        for code, kind, size, _ in FIELDS[table]
    ]


def write(path, table, records, columns=None):
    """A catalogue in the container that the suffix names."""
    rows = rows_of(table, records, columns)
    if path.suffix == ".csv":
        return write_rows(path, rows)
    if path.suffix == ".xlsx":
        return write_workbook(path, data=rows)
    if path.suffix == ".xml":
        profile, name = table.split("/")
        namespace = f"urn:mulu:{profile}:1"
        root = etree.Element(f"{{{namespace}}}{name}", nsmap={None: namespace})
        for row in rows[1:]:
            element = etree.SubElement(root, f"{{{namespace}}}record")
            for code, value in filled(dict(zip(rows[0], row, strict=True))).items():
                etree.SubElement(element, f"{{{namespace}}}{code}").text = value
        path.write_bytes(etree.tostring(root, encoding="UTF-8", pretty_print=True))
        return path
    layout = [column for column in dbf_columns(table) if column[0] in rows[0]]
    logical = {"是": "T", "否": "F"}
    cells = [
        [logical.get(each.get(code), " ") if kind == "L" else each.get(code, "") for code, kind, _ in layout]
        for each in records
    ]
    path.write_bytes(dbf_bytes(layout, cells))
    return path


def read(path):
    """Its records, without their empty fields."""
    suffix = path.suffix.lower()
    if suffix == ".xml":
        return [
            {etree.QName(field).localname: field.text for field in each.iterchildren("{*}*")}
            for each in etree.parse(path).getroot()
        ]
    if suffix == ".dbf":
        spelled = {True: "是", False: "否", None: ""}
        return [
            filled(
                {
                    code: spelled[value] if value is None or isinstance(value, bool) else str(value)
                    for code, value in each.items()
                }
            )
            for each in DBF(path, encoding="gb18030")
        ]
    if suffix == ".xlsx":
        header, *rows = openpyxl.load_workbook(path).worksheets[0].iter_rows(values_only=True)
    else:
        with path.open(encoding="utf-8-sig", newline="") as file:
            header, *rows = csv.reader(file)
    return [filled(dict(zip(header, row, strict=True))) for row in rows]


def check(folder, table, *records, suffix=".csv", **options):
    return mulu.validate(write(folder / f"in{suffix}", table, records), table, lang="en", **options)


def convert(folder, table, *records, to=None, out="out.csv", columns=None, **options):
    """The report, and the records written or None."""
    output = folder / out
    output.unlink(missing_ok=True)
    source = write(folder / "in.csv", table, records, columns)
    report = mulu.convert(source, output, table, to=to, lang="en", max_findings=0, **options)
    return report, read(output) if output.exists() else None


def rules(report, *severities):
    return {each.rule for each in report.findings if not severities or each.severity in severities}


def fields(report, rule):
    return {each.field for each in report.findings if each.rule == rule}


# Building the commands anew for each call would take longer than most of them do.
typer.testing._get_command = cache(typer.testing._get_command)


def run(*arguments):
    """A command, in this process."""
    return CliRunner().invoke(
        app, list(map(str, arguments)), env={"LC_ALL": "C", "MULU_DEBUG": "1"}, catch_exceptions=False
    )


def run_json(*arguments):
    result = run(*arguments, "--format", "json")
    return result.exit_code, json.loads(result.stdout)


def xsd_of(table):
    profile = table.partition("/")[0]
    return ROOT / "xsd" / profile / f"{profile}.xsd"


def xmllint_accepts(schema, *documents):
    return subprocess.run(["xmllint", "--noout", "--schema", schema, *documents], capture_output=True).returncode == 0
