"""Tables, fields and crosswalks as rows of text, for the terminal and the site alike."""

from typing import Any

from mulu.messages import Language, Phrase, Text, say
from mulu.schema.model import Field, Table


def obligation(field: Field) -> Phrase:
    if field.required:
        return say("required")
    return say("expected" if field.warn_if_empty else "column-required" if field.column_required else "optional")


def allowed_values(field: Field) -> Text:
    return (
        Text("、".join(field.type.words), ", ".join(field.type.words))
        if field.type.words
        else field.type.form or Text("", "")
    )


def both_names(label: Text, lang: Language) -> str:
    return label.zh if lang == "zh" or label.zh == label.en else f"{label.zh}  {label.en}"


def table_rows(tables: list[Table], lang: Language) -> list[list[str]]:
    head = [say(key).render(lang) for key in ("table", "fields", "name")]
    return [head, *([table.name, str(len(table.layout())), both_names(table.label, lang)] for table in tables)]


def field_rows(table: Table, lang: Language) -> list[list[str]]:
    head = [say(key).render(lang) for key in ("code", "name", "type", "length", "obligation", "clause", "values")]
    return [
        head,
        *(
            [
                field.code,
                both_names(field.label, lang),
                field.column_type,
                str(field.length or ""),
                obligation(field).render(lang),
                field.clause,
                allowed_values(field).render(lang),
            ]
            for field in table.fields
        ),
    ]


def table_as_dict(table: Table) -> dict[str, Any]:
    return {
        "name": table.name,
        "label": table.label._asdict(),
        "namespace": table.profile.namespace,
        "clause": table.clause,
        "fields": [
            {
                "code": field.code,
                "label": field.label._asdict(),
                "type": field.column_type,
                "length": field.length,
                "required": field.required,
                "column_required": field.column_required,
                "values": list(field.type.words),
                "alternatives": [code for code in field.choice if code != field.code],
                "clause": field.clause,
            }
            for field in table.layout()
        ],
    }
