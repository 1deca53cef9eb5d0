"""The OpenAPI 3.1 description of the HTTP API. Its parameters and its report schema are those that the code uses."""

import json
from pathlib import Path
from typing import Any

from mulu import __version__
from mulu.messages import Language, catalogue, say
from mulu.options import Kind, Option
from mulu.workbench.parameters import CONVERT, LISTING, REPEATED, VALIDATE, Operation

Schema = dict[str, Any]
_REPORT = Path(__file__).parents[1] / "reports" / "report.schema.json"
_TEXT, _SWITCH = {"type": "string"}, {"type": "boolean"}
_BYTES = {"type": "string", "format": "binary"}


def _ref(name: str) -> Schema:
    return {"$ref": f"#/components/schemas/{name}"}


def _list(item: Schema) -> Schema:
    return {"type": "array", "items": item}


def _object(**properties: Schema) -> Schema:
    return {"type": "object", "required": list(properties), "properties": properties}


def _schemas() -> dict[str, Schema]:
    report = json.loads(_REPORT.read_text("utf-8").replace("#/$defs/", "#/components/schemas/"))
    label = _object(zh=_TEXT, en=_TEXT)
    field = _object(
        code=_TEXT,
        label=label,
        type=_TEXT,
        length={"type": ["integer", "null"]},
        required=_SWITCH,
        column_required=_SWITCH,
        values=_list(_TEXT),
        alternatives=_list(_TEXT),
        clause=_TEXT,
    )
    return {
        "report": {key: value for key, value in report.items() if not key.startswith("$")},
        **report["$defs"],
        "table": _object(name=_TEXT, label=label, namespace=_TEXT, clause=_TEXT, fields=_list(field)),
        "refusal": _object(error=_TEXT, code=_TEXT),
    }


def _help(operation: Operation, declared: Option, lang: Language) -> str:
    keys = (f"help-http-{declared.key}", f"help-{operation.name}-{declared.key}", f"help-{declared.key}")
    text = say(next(key for key in keys if key in catalogue())).render(lang)
    return f"{declared.metavar}: {text}" if declared.metavar and declared.kind in REPEATED else text


def _parameter(operation: Operation, declared: Option, lang: Language) -> Schema:
    schema: Schema = _list(_TEXT) if declared.kind in REPEATED else dict(_TEXT)
    if declared.kind is Kind.SWITCH:
        schema = {"type": "boolean", "default": False}
    elif declared.kind is Kind.NUMBER:
        schema = {"type": "integer", "minimum": 0, "default": declared.default}
    elif declared.choices:
        schema |= {"enum": list(declared.choices)} | ({"default": declared.default} if declared.default else {})
    return {"name": declared.key, "in": "query", "description": _help(operation, declared, lang), "schema": schema}


def _body(operation: Operation, lang: Language) -> Schema:
    parts = {"file": _list(_BYTES) | {"description": say("http-files").render(lang)}}
    for each in operation.uploads:
        parts[each.key] = (_list(_BYTES) if each.kind is Kind.PATHS else _BYTES) | {
            "description": _help(operation, each, lang)
        }
    schema = {"type": "object", "required": ["file"], "properties": parts}
    return {"required": True, "content": {"multipart/form-data": {"schema": schema}}}


def document(address: str, lang: Language) -> Schema:
    """`address` is the server's own, such as http://127.0.0.1:8750."""

    def answer(meaning: str, schema: Schema, kind: str = "application/json") -> Schema:
        return {"description": say(meaning).render(lang), "content": {kind: {"schema": schema}}}

    def described(name: str, summary: str, operation: Operation, answers: dict[str, Schema]) -> Schema:
        refusals = {"400": "http-bad-request", "401": "bench-needs-token", "403": "bench-foreign"}
        body = {}
        if operation is not LISTING:
            refusals["413"], body = "http-too-large", {"requestBody": _body(operation, lang)}
        return {
            "operationId": name,
            "summary": say(summary).render(lang),
            "parameters": [_parameter(operation, each, lang) for each in operation.values],
            **body,
            "responses": answers | {status: answer(key, _ref("refusal")) for status, key in refusals.items()},
        }

    judged = {"200": answer("http-judged", _ref("report"))}
    converted = {
        "200": answer("http-converted", _BYTES, "application/zip"),
        "422": answer("http-not-converted", _ref("report")),
    }
    tables = {"200": answer("http-tables", _list(_ref("table")))}
    itself = {"200": answer("http-description", {"type": "object"})}
    return {
        "openapi": "3.1.0",
        "info": {"title": "mulu", "version": __version__, "description": say("http-about").render(lang)},
        "servers": [{"url": address}],
        "security": [{"token": []}],
        "paths": {
            "/api/validate": {"post": described("validate", "http-validate", VALIDATE, judged)},
            "/api/convert": {"post": described("convert", "http-convert", CONVERT, converted)},
            "/api/tables": {"get": described("tables", "http-tables", LISTING, tables)},
            "/api/openapi.json": {"get": described("openapi", "http-description", LISTING, itself)},
        },
        "components": {"securitySchemes": {"token": {"type": "http", "scheme": "bearer"}}, "schemas": _schemas()},
    }
