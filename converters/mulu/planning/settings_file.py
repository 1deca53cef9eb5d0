"""A plan as a settings file, with the evidence in comments."""

import json
import os
import re
from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path

from mulu.intake.columns import is_serial
from mulu.messages import Language, Phrase, Text, say
from mulu.options import Kind, options_of
from mulu.planning.proposals import Input, Need, Pattern, Plan
from mulu.reports.groups import groups
from mulu.reports.text import aligned
from mulu.reports.wording import printable, shortened
from mulu.settings import BLANK_TO_FILL, Settings

Line = str | Phrase
"""TOML, or a comment."""

_MOST_INPUTS = 10


def _quoted(text: str) -> str:
    return json.dumps(text, ensure_ascii=False).replace("\x7f", "\\u007f")


def _pair(key: str, value: str) -> str:
    return f"{key if re.fullmatch('[A-Za-z_-]+', key) else _quoted(key)} = {_quoted(value)}"


def _relative(path: Path, folder: Path) -> str:
    try:
        return Path(os.path.relpath(path, folder)).as_posix()
    except ValueError:  # on another drive
        return path.resolve().as_posix()


def _share(part: float) -> str:
    """Never rounded up to all."""
    return f"{int(100 * part + 1e-9)}%"


def _named(need: Need) -> Phrase:
    return say("plan-field", label=need.label or Text(need.name, need.name), code=need.name)


def _columns(inputs: Iterable[Input], lang: Language) -> Iterator[Line]:
    shown: set[object] = set()
    for each in inputs:
        if each.columns not in shown and len(shown) < _MOST_INPUTS:
            shown.add(each.columns)
            yield say("plan-columns", name=each.name, table=each.table)
            rows = [
                [column.header, "→", (column.label or say("plan-not-read")).render(lang), column.field or ""]
                for column in each.columns
            ]
            if rows:
                yield from (f"#   {line}" for line in aligned(rows))
    yield say("plan-other-column")


def _evidence(pattern: Pattern) -> Iterator[Line]:
    share = _share(pattern.fitting / max(1, pattern.looked_at))
    yield say(
        "plan-inferred" if pattern.inferred else "plan-given",
        fitting=pattern.fitting,
        total=pattern.looked_at,
        share=share,
    )
    for example in pattern.examples:
        parts = [
            say("plan-part", label=part.label, text=text)
            for part, text in zip(pattern.parts, example.texts, strict=True)
        ]
        yield say("plan-example", code=example.code, parts=parts)
    for part in pattern.parts:
        if part.witness:
            yield say("plan-agrees", label=part.label, column=part.witness, share=_share(part.agreeing))
    if unproven := [part.label for part in pattern.parts if not part.witness]:
        yield say("plan-by-place", labels=unproven)
    repeats = pattern.fitting - pattern.distinct
    yield say("plan-repeats", count=repeats) if repeats else say("plan-distinct")
    if pattern.misfits:
        yield say("plan-misfits", codes=list(pattern.misfits))


def _plain_keys(plan: Plan, folder: Path) -> Iterator[Line]:
    for declared in options_of(Settings):
        key, value = declared.key, getattr(plan.settings, declared.name)
        needs = [need for need in plan.needs if need.option == key]
        if declared.kind in (Kind.PAIRS, Kind.RECODINGS) or not (value or needs):
            continue
        yield ""
        if key == "code-pattern" and plan.pattern:
            yield from _evidence(plan.pattern)
        if needs:
            yield say(
                f"plan-need-{key}",
                fields=list(map(_named, needs)),
                codes=[each.name for each in needs],
                choices=list(needs[0].choices),
                count=needs[0].records,
            )
        if needs and (not value or key == "to"):
            yield _pair(key, BLANK_TO_FILL)
        elif declared.kind is Kind.SWITCH:
            yield f"{key} = true"
        elif declared.kind in (Kind.PATHS, Kind.TEXTS):
            texts = (_relative(each, folder) if isinstance(each, Path) else each for each in value)
            yield f"{key} = [{', '.join(map(_quoted, texts))}]"
        else:
            yield _pair(key, _relative(value, folder) if isinstance(value, Path) else value)


def _table(name: str, values: Mapping[str, str], more: Iterable[Line] = ()) -> list[Line]:
    lines = [*more, *(_pair(key, value) for key, value in values.items())]
    return ["", f"[{name}]", *lines] if lines else []


def _separators(plan: Plan) -> Iterator[Line]:
    for each in plan.separators:
        key = "plan-separator" if each.likely else "plan-separator-doubtful"
        yield say(
            key, column=each.header, characters=each.characters, count=each.values, example=shortened(each.example)
        )
        if not each.likely:
            yield f"# {printable(_pair(each.header, each.characters))}"


def _to_set(plan: Plan) -> Iterator[Line]:
    for need in (need for need in plan.needs if need.option == "set" and need.name not in plan.settings.set):
        yield say("plan-need-set", field=_named(need), count=need.records)
        if need.choices:
            yield say("choose-from", words=list(need.choices))
        if need.clue:
            yield say("plan-clue", text=need.clue)
        yield _pair(need.name, BLANK_TO_FILL)


def _maps(plan: Plan, lang: Language) -> Iterator[Line]:
    needs = [need for need in plan.needs if need.option == "map"]
    for code in dict.fromkeys([*plan.settings.map, *(need.name for need in needs)]):
        own = [need for need in needs if need.name == code]
        lines: list[Line] = [say("plan-need-map", field=_named(own[0]))] if own else []
        lines += [say("choose-from", words=list(own[0].choices))] if own and own[0].choices else []
        for need in own:
            lines.append(
                f"{_pair(need.value, BLANK_TO_FILL)}  # {say('plan-records', count=need.records).render(lang)}"
            )
        given = {
            old: new for old, new in plan.settings.map.get(code, {}).items() if old not in [each.value for each in own]
        }
        yield from _table(f"map.{code if code.isascii() and code.isalnum() else _quoted(code)}", given, lines)


def _outlook(plan: Plan) -> Iterator[Line]:
    """What the trial found that no setting lifts."""
    if not plan.trial:
        return
    yield say("plan-trial", records=sum(file.records for file in plan.trial.files), target=plan.target)
    for group in groups(*plan.trial.files):
        listed = [each for each in group.listed if not each.hint or each.hint.startswith(("--column", "--rejects"))]
        if listed and group.severity != "note":
            yield say(
                "plan-finding",
                severity=say(group.severity),
                title=group.title,
                count=group.count,
                message=listed[0].message,
            )


def settings_text(plan: Plan, lang: Language, folder: Path) -> str:
    """Paths are written relative to `folder`, where the file is to lie."""
    settings = plan.settings
    assigned = [
        say("plan-assigned" if is_serial(name) else "plan-likely-column", header=name, code=settings.columns[name])
        for name in plan.assigned
    ]
    templates = [say("plan-derived", name=name) for name in plan.derived]
    lines: list[Line] = [
        say("plan-heading", blank=BLANK_TO_FILL) if plan.inputs else say("settings-heading"),
        "version = 1",
        *(["", *_columns(plan.inputs, lang)] if plan.inputs else []),
        *_plain_keys(plan, folder),
        *_table("column", settings.columns, assigned),
        *_table("separator", settings.separator, _separators(plan)),
        *_table("derive", settings.derive, templates),
        *_table("set", settings.set, _to_set(plan)),
        *_maps(plan, lang),
        "",
        *_outlook(plan),
    ]
    text = "\n".join(line if isinstance(line, str) else f"# {printable(line.render(lang))}" for line in lines)
    return text.rstrip() + "\n"
