"""All that the commands and the workbench can do. Only what `mulu` itself exports is public."""

from mulu.api.catalogues import convert, inspect
from mulu.api.handover import pack, verify
from mulu.api.jobs import build, plan
from mulu.api.receiving import compare, print_catalogue
from mulu.api.records import read, write
from mulu.api.standards import check_profile, crosswalk, diff, look_up, new_profile, publish, site, tables, template
from mulu.api.validating import validate
from mulu.errors import MuluError
from mulu.findings import FileReport, Finding, Report
from mulu.intake.catalogue import Catalogue
from mulu.planning.proposals import Plan
from mulu.schema.model import Field, Table
from mulu.validation.inspection import Inspection

__all__ = [
    "Catalogue",
    "Field",
    "FileReport",
    "Finding",
    "Inspection",
    "MuluError",
    "Plan",
    "Report",
    "Table",
    "build",
    "check_profile",
    "compare",
    "convert",
    "crosswalk",
    "diff",
    "inspect",
    "look_up",
    "new_profile",
    "pack",
    "plan",
    "print_catalogue",
    "publish",
    "read",
    "site",
    "tables",
    "template",
    "validate",
    "verify",
    "write",
]
