"""Reads the files in cases/, and builds and runs a case. cases/README.md describes them."""

import re
import shlex
import tomllib
from dataclasses import dataclass
from importlib import import_module

from full_records import FULL
from helpers import ROOT, dbf_bytes, dbf_columns, rows_of, run, run_json, write, write_rows, write_workbook
from prescribed import codes

# Those of the provinces' own rules ship with mulu, for the conformance suite.
SHIPPED = {path.stem: path for path in (ROOT / "cases").glob("*.*.toml")}
FILES = SHIPPED | {path.stem: path for path in (ROOT / "tests" / "cases").glob("*.toml")}
EXPECTATIONS = {"severity", "field", "clause"}
_CONTENT = {"table", "records", "columns", "dbf_columns", "rows", "sheets", "text", "hex", "replace", "delete"}
_STEPS = {"also", "file", "command", "files", "before", "then", "builder", "arguments"}


@dataclass(frozen=True)
class Case:
    rule: str
    fails: bool
    number: int
    keys: dict

    def __str__(self):
        return f"{self.rule}-{'failing' if self.fails else 'passing'}-{self.number}"

    @property
    def table(self):
        return self.keys.get("table")

    @property
    def file(self):
        return self.keys.get("file", "in.csv")

    @property
    def command(self):
        default = ["validate", self.file, *(["--as", self.table] if self.table else [])]
        return shlex.split(self.keys["command"]) if "command" in self.keys else default

    @property
    def records(self):
        return _records(self.keys)

    @property
    def is_plain(self):
        """Whether it only validates records of a table."""
        return all(key.isupper() or key in {"table", "records", "also", *EXPECTATIONS} for key in self.keys)

    def build(self, folder, monkeypatch):
        monkeypatch.chdir(folder)
        _make(folder / self.file, {key: value for key, value in self.keys.items() if key not in _STEPS | EXPECTATIONS})
        for name, content in self.keys.get("files", {}).items():
            _make(folder / name, {"table": self.table} | content)
        for command in self.keys.get("before", ()):
            result = run(*shlex.split(command))
            assert result.exit_code == 0, result.output
        for name, content in self.keys.get("then", {}).items():
            _make(folder / name, {"table": self.table} | content)
        if "builder" in self.keys:
            module, _, function = self.keys["builder"].rpartition(".")
            getattr(import_module(module), function)(folder, monkeypatch, **self.keys.get("arguments", {}))

    def findings(self, *flags):
        """Of all rules, as in the JSON report. The case must have been built."""
        _, report = run_json(*self.command, "--max-findings", 0, *flags)
        return [finding for file in report["files"] for finding in file["findings"]]


def cases_of(rule):
    groups = tomllib.loads(FILES[rule].read_text("utf-8"))["cases"]
    cases = []
    for outcome in ("failing", "passing"):
        stated = [
            {key: value for key, value in group.items() if key not in ("failing", "passing")} | own
            for group in groups
            for own in group.get(outcome, ())
        ]
        cases += [Case(rule, outcome == "failing", number, keys) for number, keys in enumerate(stated, 1)]
    return cases


def all_cases():
    return [case for rule in sorted(FILES) for case in cases_of(rule)]


def _records(content):
    *earlier, last = content.get("records", [{}])
    last = last | {key: value for key, value in content.items() if key.isupper()}
    return [FULL[content["table"]] | changes for changes in (*earlier, last)]


def _make(path, content):
    unknown = [key for key in content if not key.isupper() and key not in _CONTENT]
    assert not unknown, f"cases/README.md has no key {unknown}"
    path.parent.mkdir(parents=True, exist_ok=True)
    if content.get("delete"):
        path.unlink()
    elif "text" in content or "hex" in content:
        path.write_bytes(bytes.fromhex(content["hex"]) if "hex" in content else content["text"].encode())
    elif "rows" in content or "sheets" in content:
        _write_sheets(path, content)
    elif content.get("table") and not (path.exists() and "replace" in content):
        _write_records(path, content)
    edits = content.get("replace", [])
    for edit in edits if isinstance(edits, list) else [edits]:
        encoding = "gb18030" if path.suffix.lower() == ".dbf" else "utf-8"
        old, new = (
            edit[key].encode(encoding) if key in edit else bytes.fromhex(edit[f"{key}_hex"]) for key in ("old", "new")
        )
        assert old in path.read_bytes()
        path.write_bytes(path.read_bytes().replace(old, new, 1))


def _columns(content):
    given = [code for record in content.get("records", ()) for code in record] + list(filter(str.isupper, content))
    return content.get("columns") or list(dict.fromkeys([*codes(content["table"]), *given]))


def _write_records(path, content):
    table, records = content["table"], _records(content)
    if other := content.get("dbf_columns"):
        layout = [(code, *other.get(code, usual)) for code, *usual in dbf_columns(table)]
        logical = {"是": "T", "否": "F"}
        rows = [
            [logical.get(each.get(code), " ") if kind == "L" else each.get(code, "") for code, kind, _ in layout]
            for each in records
        ]
        path.write_bytes(dbf_bytes(layout, rows))
    else:
        write(path, table, records, _columns(content))


def _write_sheets(path, content):
    def cells(cell):
        if not (match := re.fullmatch(r"\{(header|record)(?: (\d+))?\}", str(cell))):
            return [cell]
        rows = rows_of(content["table"], _records(content), _columns(content))
        return rows[0 if match[1] == "header" else int(match[2] or 1)]

    sheets = {
        name: [[each for cell in row for each in cells(cell)] for row in rows]
        for name, rows in (content.get("sheets") or {"data": content["rows"]}).items()
    }
    if path.suffix == ".xlsx":
        write_workbook(path, **sheets)
    else:
        write_rows(path, *sheets.values())
