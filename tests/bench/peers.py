"""What people use today, for comparison: python peers.py validate|copy|workbook FILE [OUT]."""

import csv
import json
import sys
from pathlib import Path

COPIED = {
    "DH": "DH C(46)",
    "QZH": "QZH C(4)",
    "ND": "ND C(4)",
    "BGQX": "BGQX C(4)",
    "ZZJG": "JGWT C(10)",
    "SBJH": "JH C(5)",
    "ZTM": "TM C(254)",
    "WJBH": "WJBH C(100)",
    "ZRZ": "ZRZ C(200)",
    "XCSJ": "SJ C(10)",
    "WJYS": "YS C(4)",
    "MJ": "MJ C(4)",
    "GJC": "GJC C(100)",
}


def validate(path):
    """Lengths and uniqueness only, with the table schema that lies beside the file."""
    import frictionless

    schema = frictionless.Schema.from_descriptor(json.loads((path.parent / "schema.json").read_text("utf-8")))
    if path.suffix == ".dbf":
        from dbfread import DBF

        def rows():
            table = DBF(path, encoding="gb18030", recfactory=None)
            yield table.field_names
            for record in table:
                yield ["" if value is None else str(value) for _, value in record]

        resource = frictionless.Resource(data=rows, schema=schema)
    else:
        resource = frictionless.Resource(path=path.name, basepath=str(path.parent), schema=schema)
    report = resource.validate()
    assert report.valid, report.flatten(["type", "note"])[:3]


def copy(path, output):
    """Thirteen columns, with no check and no mapping."""
    import dbf
    from dbfread import DBF

    table = dbf.Table(str(output), "; ".join(COPIED.values()), dbf_type="fp", codepage=0x7A)
    table.open(dbf.READ_WRITE)
    for record in DBF(path, encoding="gb18030"):
        table.append(tuple(str(record[code]) for code in COPIED))
    table.close()


def workbook(path, output):
    """Every cell as text, with no check."""
    import xlsxwriter

    with (
        path.open(encoding="utf-8-sig", newline="") as file,
        xlsxwriter.Workbook(output, {"constant_memory": True}) as book,
    ):
        sheet = book.add_worksheet()
        for number, row in enumerate(csv.reader(file)):
            for column, cell in enumerate(row):
                if cell:
                    sheet.write_string(number, column, cell)


if __name__ == "__main__":
    {"validate": validate, "copy": copy, "workbook": workbook}[sys.argv[1]](*map(Path, sys.argv[2:]))
