"""Damaged files give findings or a clean refusal, never a crash. MULU_FUZZ_ROUNDS makes the run longer."""

import io
import os
import quopri
import random
import re
import time
import tracemalloc
import zipfile
from contextlib import suppress

import pytest

import mulu
from full_records import full, numbered
from helpers import rows_of, write, write_as_excel_does
from mulu.reports.formats import render

ROUNDS = int(os.environ.get("MULU_FUZZ_ROUNDS", "40"))
MOST_BYTES = 2**28
RUNAWAY_SECONDS = 60  # Of processor time, for a file that takes milliseconds: it catches a runaway, not slowness.
ZJ = "zhejiang/item2"
TOKENS = [
    b"\0",
    b"\xff" * 4,
    b"<",
    b"&",
    b'"',
    b"\n",
    b"-1",
    b"9" * 12,
    b"1e999",
    b"</record>",
    b"<a>",
    b"\x1a",
    b"*",
    b"\x81",
    b"]]>",
    b"ZZZZ",
    b"'",
    b"\x1f",
    b"<table>",
    b"</table>",
    b"<!--",
    b"<td rowspan=9999999 colspan=9999999>",
    b"=?",
]


def mutated(data, chance):
    data = bytearray(data)
    for _ in range(chance.choice((1, 1, 2, 6))):
        at = chance.randrange(min(len(data), chance.choice((64, 900, len(data)))) or 1) if data else 0
        kind = chance.randrange(6)
        if kind == 0:
            del data[at:]
        elif kind == 1:
            del data[at : at + chance.randint(1, 40)]
        elif kind == 2:
            data[at:at] = chance.choice(TOKENS)
        elif kind == 3 and (values := list(re.finditer(rb'(?<=")[^"<>=]+(?=")|(?<=>)[^<>]+(?=<)', bytes(data)))):
            data[slice(*chance.choice(values).span())] = chance.choice(TOKENS)
        else:
            data[at : at + 1] = chance.randbytes(1)
    return bytes(data)


def mutated_inside(data, chance):
    """A sound ZIP with one damaged part."""
    result = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(data)) as old, zipfile.ZipFile(result, "w") as new:
        victim = chance.choice([name for name in old.namelist() if not name.startswith(("docProps", "xl/theme"))])
        for name in old.namelist():
            new.writestr(name, mutated(old.read(name), chance) if name == victim else old.read(name))
    return result.getvalue()


def untidy_page():
    header, *body = rows_of(ZJ, numbered(3))
    forms = [
        "<td title='注'>{}",
        '<td><input value="{}"><input type="checkbox" checked>',
        "<td><table><tr><td>{}</table>",
        '<td rowspan="1"><select><option selected>{}</select><img src="a.gif">',
    ]
    rows = ("<tr>" + "".join(forms[at % 4].format(cell) for at, cell in enumerate(row)) for row in body)
    return f"<title>目录</title><table><tr><th>{'<th>'.join(header)}</table><table>{''.join(rows)}</table>"


def archived_page():
    head = 'MIME-Version: 1.0\nContent-Type: multipart/related; boundary="b"\n\n--b\nContent-Location: a.htm\n'
    part = 'Content-Type: text/html; charset="utf-8"\nContent-Transfer-Encoding: quoted-printable\n\n'
    return f"{head}{part}{quopri.encodestring(untidy_page().encode()).decode()}\n--b--\n"


def grouped_xml():
    rows = ["".join(f'<{code} a="1">{value}</{code}>' for code, value in each.items()) for each in numbered(3)]
    return f'<r><a 密级="秘密"><e>{rows[0]}</e><e>{rows[1]}</e></a><控制><e>{rows[2]}</e><密级>内部</密级></控制></r>'


def xml_spreadsheet():
    namespace = "urn:schemas-microsoft-com:office:spreadsheet"
    style = '<Styles><Style ss:ID="a"><NumberFormat ss:Format="0000"/></Style></Styles>'
    cell = '<Cell ss:StyleID="a" ss:MergeAcross="0" ss:MergeDown="0"><Data ss:Type="Number">{}</Data></Cell>'
    rows = "".join(f"<Row>{''.join(map(cell.format, row))}</Row>" for row in rows_of(ZJ, numbered(3)))
    sheet = f'<Worksheet ss:Name="a"><Table>{rows}</Table></Worksheet>'
    return f'<Workbook xmlns="{namespace}" xmlns:ss="{namespace}">{style}{sheet}</Workbook>'


def loose_csv():
    forms = ['"{}"', ' "{}" ', '="{}"', "\x1f{}", '"{}"甲"乙"']
    header, *body = rows_of(ZJ, numbered(3))
    lines = [header, *([forms[at % 5].format(cell) for at, cell in enumerate(row)] for row in body)]
    return "\ufeff" + "\n".join(map(",".join, lines))


TEXTS = {
    "untidy.htm": untidy_page,
    "page.mht": archived_page,
    "frames.xls": lambda: '<html><frameset><frame src="frames.htm"></frameset></html>',
    "groups.xml": grouped_xml,
    "spreadsheet.xls": xml_spreadsheet,
    "loose.csv": loose_csv,
}
WRITTEN = "b.dbf memo.dbf padded.dbf b.csv b.xml flat.xml core.xml b.xlsx shared.xlsx b.xls html.xls".split()


def fixture(kind, folder):
    if kind in TEXTS:
        (folder / "frames.htm").write_text(untidy_page(), "utf-8")
        (folder / kind).write_text(TEXTS[kind](), "utf-8")
        return folder / kind
    source = write(folder / "a.csv", ZJ, numbered(3))
    if kind == "shared.xlsx":
        return write_as_excel_does(folder / kind, [*rows_of(ZJ, numbered(3)), [1, 2.5, True]])
    if kind == "flat.xml":
        write(folder / kind, ZJ, numbered(3))
        (folder / kind).write_bytes((folder / kind).read_bytes().replace(b"urn:mulu", b"urn:other"))
    elif kind == "html.xls":
        rows = "".join(
            f"<tr>{''.join(f'<td colspan=1>{cell}</td>' for cell in row)}</tr>" for row in rows_of(ZJ, numbered(3))
        )
        (folder / kind).write_text(f"<html><table>{rows}</table></html>", "utf-8")
    elif kind == "padded.dbf":
        data = bytearray(write(folder / kind, ZJ, numbered(3)).read_bytes())
        data[0] = 0x02
        data[data.index(b"QWBS") + 16] -= 1
        (folder / kind).write_bytes(data)
    elif kind == "memo.dbf":
        mulu.write([full("shaanxi/item2", TM="长" * 200)], folder / kind, "shaanxi/item2")
    else:
        mulu.convert(source, folder / kind, to="core" if kind == "core.xml" else None)
    return folder / kind


@pytest.mark.parametrize("kind", [*WRITTEN, *TEXTS])
def test_a_damaged_file_gives_findings_or_a_refusal(kind, tmp_path):
    path = fixture(kind, tmp_path)
    assert mulu.validate(path).files[0].records
    sound = {
        file: file.read_bytes() for file in (path, path.with_suffix(".fpt"), path.with_suffix(".htm")) if file.exists()
    }
    for seed in range(ROUNDS):
        chance = random.Random(f"{kind} {seed}")
        victim = chance.choice(list(sound))
        for file, data in sound.items():
            damage = mutated_inside if kind.endswith("xlsx") and seed % 4 else mutated
            file.write_bytes(damage(data, chance) if file == victim else data)
        print(f"seed {seed}")
        started = time.process_time()
        tracemalloc.start()
        try:
            report = mulu.validate(path)
            assert tracemalloc.get_traced_memory()[1] < MOST_BYTES
        finally:
            tracemalloc.stop()
        assert time.process_time() - started < RUNAWAY_SECONDS
        render(report, chance.choice(("junit", "text", "sarif"))).encode()
        output = tmp_path / chance.choice(("out.xml", "out.dbf", "out.xlsx"))
        with suppress(mulu.MuluError):
            converted = mulu.convert(path, output, to=chance.choice((None, "shandong")), force=True)
            # A core record that its schema rejects is forced out as a blank row, which no reader counts.
            if (written := converted.files[0].written) and (converted.valid or kind != "core.xml"):
                assert mulu.validate(output).files[0].records == written
        assert not list(tmp_path.glob(".mulu-*"))
