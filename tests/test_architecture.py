import ast
import re

import pytest

from helpers import ROOT
from mulu.messages import catalogue
from prescribed import FIELDS, PROFILES

PACKAGE = ROOT / "converters" / "mulu"
SOURCES = sorted(PACKAGE.rglob("*.py"))
LAYERS = """messages errors findings limits scratch schema formats values options settings hints intake access checks
    links mapping reports running restore validation conversion comparison printing planning publish authoring handover
    building api __init__ workbench cli __main__""".split()


def name_of(path):
    return path.relative_to(PACKAGE).as_posix()


@pytest.mark.parametrize("path", SOURCES, ids=name_of)
def test_imports_point_one_way(path):
    own = LAYERS.index(path.relative_to(PACKAGE).parts[0].removesuffix(".py"))
    for node in ast.walk(ast.parse(path.read_text("utf-8"))):
        if isinstance(node, ast.ImportFrom) and node.module.partition(".")[0] == "mulu":
            for name in node.module.split(".")[1:2] or [alias.name for alias in node.names if alias.name in LAYERS]:
                assert LAYERS.index(name) <= own, node.module


def test_python_holds_no_province_and_no_field_code():
    facts = {*PROFILES, *FIELDS, *(code for fields in FIELDS.values() for code, *_ in fields)}
    for path in SOURCES:
        texts = {node.value for node in ast.walk(ast.parse(path.read_text("utf-8"))) if isinstance(node, ast.Constant)}
        assert texts & facts <= ({"DD"} if path.name == "dates.py" else set()), path  # there, a date's day


def test_every_message_that_the_code_names_exists_and_every_message_is_used():
    code = "".join(
        path.read_text("utf-8") for path in (*SOURCES, *PACKAGE.rglob("*.html"), *(ROOT / "xslt").rglob("*.xsl"))
    )
    assert set(re.findall(r'\b(?:say|refusal|found|t)\(\s*"([\w.-]*\w)"', code)) <= set(catalogue())
    built = ("help-", "plan-holds-", "repair.", "item-", "need-", "type-", "cited-", "change-values-")
    assert [
        key for key in catalogue() if not key.startswith(built) and f'"{key}"' not in code and f"'{key}'" not in code
    ] == []


@pytest.mark.parametrize("path", [each for each in SOURCES if each.parent.name in ("cli", "workbench")], ids=name_of)
def test_the_faces_call_the_api_alone(path):
    allowed = {path.parent.name, "api", "workbench", "errors", "findings", "hints", "messages", "options"}
    for node in ast.walk(ast.parse(path.read_text("utf-8"))):
        if isinstance(node, ast.ImportFrom) and node.module.startswith("mulu."):
            assert node.module.split(".")[1] in {*allowed, "reports", "settings"}


def is_private(name):
    return name.startswith("_") and not name.startswith("__") and name not in ("_asdict", "_replace")


def test_no_module_touches_anothers_private_names():
    nodes = [node for path in SOURCES for node in ast.walk(ast.parse(path.read_text("utf-8")))]
    imported = [each.name for node in nodes if isinstance(node, ast.ImportFrom) for each in node.names]
    assert not list(filter(is_private, imported))
    attributes = [node for node in nodes if isinstance(node, ast.Attribute) and is_private(node.attr)]
    own = {node.attr for node in attributes if ast.unparse(node.value) == "self"}
    assert not [ast.unparse(node) for node in attributes if node.attr in own and ast.unparse(node.value) != "self"]
