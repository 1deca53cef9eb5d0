"""Runs a profile's examples and cases, as the commands would."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path

from mulu.checks.rule_names import Mistake
from mulu.conversion.in_memory import read_converted
from mulu.errors import MuluError
from mulu.findings import Finding
from mulu.messages import Phrase, say
from mulu.publish.cases import OUTCOMES, Case, Conversion, Record
from mulu.publish.conformance import Document
from mulu.publish.downloads import made_up_document
from mulu.running.run import Run
from mulu.schema.model import Table
from mulu.validation.validate import validate

_OF_FILES = ("file.name",)


def _written(run: Run, table: Table, records: list[Record]) -> Path:
    folder = run.scratch / "cases"
    folder.mkdir(exist_ok=True)
    path = folder / f"{sum(1 for _ in folder.iterdir())}.xml"
    path.write_bytes(made_up_document(table, records))
    return path


def findings_of(run: Run, documents: Sequence[Document]) -> list[list[Finding]]:
    """For each document, what `validate` finds."""
    paths = [_written(run, each.table, each.records) for each in documents]
    by_path = {file.path: file.findings for file in validate(run, paths).files} if paths else {}
    return [[each for each in by_path[str(path)] if each.rule not in _OF_FILES] for path in paths]


def errors_in(findings: Sequence[Finding]) -> list[Finding]:
    return [each for each in findings if each.severity == "error"]


def is_confirmed(document: Document, findings: Sequence[Finding]) -> bool:
    rules = {each.rule for each in findings}
    return rules >= set(document.rules) and document.valid != bool(errors_in(findings))


def case_mistakes(case: Case, findings: Sequence[Finding]) -> Iterator[Mistake]:
    for reason in _departures(case, findings):
        yield Mistake(case.path, case.line, case.rule, reason)


def _departures(case: Case, findings: Sequence[Finding]) -> Iterator[Phrase]:
    own = [each for each in findings if each.rule == case.rule]
    if case.fails and not own:
        yield say("case-not-reported", rule=case.rule, number=case.number)
    elif own and not case.fails:
        yield say("case-reported", rule=case.rule, number=case.number, message=own[0].message)
    for key, expected in case.expected.items() if case.fails and own else ():
        if (actual := [str(getattr(each, key)) for each in own]) and expected not in actual:
            yield say("case-differs", key=key, expected=expected, actual=actual[0])
    for rule in sorted(set(case.also) - {each.rule for each in findings}):
        yield say("case-differs", key="also", expected=rule, actual="")
    for other in [each for each in errors_in(findings) if each.rule not in (case.rule, *case.also)][:1]:
        yield say("case-other-error", rule=other.rule, message=other.message)


def conversion_mistakes(run: Run, conversion: Conversion) -> Iterator[Mistake]:
    pair = f"{conversion.source.name} → {conversion.target.name}"
    for word, reason in _conversion_departures(run, conversion):
        yield Mistake(conversion.path, conversion.line, word, say("in-conversion", pair=pair, cause=reason))


def _conversion_departures(run: Run, conversion: Conversion) -> Iterator[tuple[str, object]]:
    settings = replace(run.settings, to=conversion.target.name, set=conversion.set, map=conversion.map)
    path = _written(run, conversion.source, [conversion.given])
    (scratch := path.with_suffix("")).mkdir()
    try:
        result = read_converted(replace(run, settings=settings, scratch=scratch), [path])
    except MuluError as error:
        yield "", error.reason
        return
    if errors := errors_in(result.findings):
        yield errors[0].field or "", " ".join(filter(None, (errors[0].message, errors[0].hint)))
        return
    (record,) = result
    for code in conversion.target.by_code:
        if (actual := record.get(code, "")) != (expected := conversion.record.get(code, "")):
            yield code, say("case-differs", key=code, expected=expected, actual=actual)
    for key, rule in OUTCOMES.items():
        named = sorted({each.field or "" for each in result.findings if each.rule == rule})
        if named != (stated := sorted(conversion.outcomes[key])):
            yield key, say("case-differs", key=key, expected=stated, actual=named)
