"""Check and convert Chinese archive catalogue data. Only the names below are public."""

from mulu.api import convert, read, tables, validate, write
from mulu.errors import MuluError
from mulu.findings import FileReport, Finding, Report
from mulu.intake.catalogue import Catalogue
from mulu.schema.model import Field, Table

__version__ = "0.1.0"
__all__ = [
    "Catalogue",
    "Field",
    "FileReport",
    "Finding",
    "MuluError",
    "Report",
    "Table",
    "convert",
    "read",
    "tables",
    "validate",
    "write",
]
