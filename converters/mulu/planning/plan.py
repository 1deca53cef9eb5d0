"""Reads the inputs, infers what it can, and tries the conversion to see what is still wanting."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from mulu.conversion.convert import convert_sources
from mulu.conversion.inputs import named_tables, open_inputs, target_of
from mulu.conversion.task import Destination
from mulu.errors import MuluError, refusal
from mulu.findings import Report
from mulu.intake.source import Source
from mulu.planning import patterns
from mulu.planning.needs import hints_of, needs_of
from mulu.planning.proposals import Need, Pattern, Plan
from mulu.planning.sample import Sample, described, take_sample
from mulu.planning.separators import find_separators
from mulu.planning.settings_file import settings_text
from mulu.running.run import Run
from mulu.schema.common import COMMON, REFERENCE
from mulu.schema.model import Table
from mulu.schema.references import read_reference

_UNDECIDED = ("which-kind", "which-common", "name-the-target")


def plan(run: Run, paths: Sequence[Path], output: Path | None) -> Plan:
    if not run.settings.to:
        raise refusal("plan-needs-target", profiles=list(run.registry.profiles))
    result = _studied(run, paths)
    return replace(result, text=settings_text(result, run.lang, output.parent if output else Path()))


def _with(run: Run, **changes: object) -> Run:
    return replace(run, settings=replace(run.settings, **changes))  # type: ignore[arg-type]


def _opened(run: Run, paths: Sequence[Path]) -> tuple[list[Source], Table | None]:
    """The target is None where nothing shows which of its tables is meant."""
    sources = None
    try:
        sources = open_inputs(run, paths)
        return sources, target_of(run, sources, None, None)
    except MuluError as error:
        if error.reason.key not in _UNDECIDED:
            raise
    return sources or open_inputs(_with(run, table=f"{COMMON}/item1"), paths), None


def _studied(run: Run, paths: Sequence[Path]) -> Plan:
    given = run.settings
    run = _with(run, all_sheets=not given.sheet)
    try:
        sources, target = _opened(run, paths)
    except MuluError as error:
        sheets = (
            [source.sheet or "" for source in open_inputs(run, paths)] if error.reason.key == "mixed-targets" else []
        )
        if not sheets or len(paths) > 1 or given.all_sheets:
            raise
        return Plan(None, given, needs=(Need("sheet", choices=tuple(sheets)),))
    run = _with(run, all_sheets=given.all_sheets or len(sources) > len(paths))
    sample = take_sample(sources)
    pattern = _pattern(given.code_pattern, sample, sources[0].table, target)
    if pattern and pattern.inferred:
        run = _with(run, code_pattern=pattern.text)
        sources, target = _opened(run, paths)
    separators = () if given.separator else tuple(find_separators(sample))
    parted: dict[str, str] = {}
    for each in (each for each in separators if each.likely):
        parted[each.header] = parted.get(each.header, "") + each.characters
    run = _with(run, separator=parted | dict(given.separator))
    inputs = tuple(described(source, rows, target) for source, rows in zip(sources, sample.rows, strict=True))
    found = Plan(None, run.settings, inputs, pattern, separators)
    if target is None:
        alike = [
            each.name
            for each in named_tables(run) or ()
            if sources[0].table.profile.name == COMMON or each in run.registry.alike(sources[0].table.kinds)
        ]
        return replace(found, needs=(Need("to", choices=tuple(alike)),))
    return _tried(_with(run, to=target.name), sources, target, found)


def _pattern(given: str | None, sample: Sample, source: Table, target: Table | None) -> Pattern | None:
    """One is inferred only where it reads more 档号 than the known forms do."""
    if given:
        return patterns.weigh(given, sample, target, inferred=False)
    codes = sample.values(REFERENCE)
    known = sum(bool(read_reference(source, code.upper(), target=target)) for code in codes)
    text = patterns.infer(sample, source.kinds[0] if target else None) if 2 * known <= len(codes) else None
    pattern = patterns.weigh(text, sample, target, inferred=True) if text else None
    return pattern if pattern and pattern.fitting > known else None


def _tried(run: Run, sources: Sequence[Source], target: Table, found: Plan) -> Plan:
    files = convert_sources(run, sources, Destination(None), run.staging)
    templates = {hint.name: hint.value for hint in hints_of(files) if hint.option == "derive"}
    columns = {hint.name: hint.value for hint in hints_of(files) if hint.option == "column" and hint.value}
    if templates or columns:
        run = _with(run, derive=templates | dict(run.settings.derive), columns=columns | dict(run.settings.columns))
        sources = open_inputs(run, list(dict.fromkeys(source.path for source in sources)))
        files = convert_sources(run, sources, Destination(None), run.staging)
    needs = tuple(needs_of(files, target, sources))
    return replace(
        found,
        target=target.name,
        settings=run.settings,
        derived=tuple(templates),
        assigned=tuple(columns),
        needs=needs,
        trial=Report(files, run.lang),
    )
