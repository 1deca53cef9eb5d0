"""Which options each function takes, and their types for a program. mulu.settings declares them."""

from collections.abc import Callable, Iterable, Mapping
from concurrent.futures import Executor
from functools import wraps
from inspect import Parameter, signature
from os import PathLike
from typing import ParamSpec, TypedDict, TypeVar

from mulu.findings import Severity
from mulu.messages import Language
from mulu.settings import OPTIONS, Engine, Only, Overflow, Progress

StrPath = str | PathLike[str]
Paths = StrPath | Iterable[StrPath]

_P = ParamSpec("_P")
_T = TypeVar("_T")


class Basics(TypedDict, total=False):
    lang: Language | None
    profiles: Paths | None


class Reading(Basics, total=False):
    encoding: str | None
    sheet: str | None
    columns: Mapping[str, str] | None


class _Listing(TypedDict, total=False):
    max_findings: int


class _Working(TypedDict, total=False):
    settings: StrPath | None
    code_pattern: str | None
    jobs: int
    executor: Executor | None
    progress: Progress | None


class Reporting(_Listing, _Working, total=False):
    report: Paths


class Inspecting(Reading, _Listing, total=False):
    rows: int


class _Judging(Basics, Reporting, total=False):
    rules: Paths
    files: StrPath | None
    engine: Engine | None
    strict: bool
    ignore: Iterable[str]
    severity: Mapping[str, Severity] | None


class Verifying(_Judging, total=False):
    holdings: Paths


class Validating(Reading, _Judging, total=False):
    baseline: StrPath | None
    update_baseline: bool
    with_: Paths
    together: bool


class _Supplying(TypedDict, total=False):
    fill_down: Iterable[str]
    date_form: Mapping[str, str] | None
    clear: Iterable[str]
    separator: Mapping[str, str] | None
    set: Mapping[str, str] | None
    map: Mapping[str, Mapping[str, str]] | None
    derive: Mapping[str, str] | None
    fill: StrPath | None
    with_: Paths
    overflow: Overflow | None


class Planning(Reading, _Working, _Supplying, total=False):
    to: str | None
    all_sheets: bool


class Fetching(Planning, _Listing, total=False):
    update: bool
    review: Paths
    only: Only | None


class Converting(Fetching, Reporting, total=False):
    rejects: StrPath | None
    force: bool
    repair: bool
    ledger: StrPath | None
    restore: StrPath | None


class Building(Basics, Reporting, _Supplying, total=False):
    columns: Mapping[str, str] | None
    rejects: StrPath | None
    ledger: StrPath | None
    rules: Paths
    files: StrPath | None


class Printing(Reading, Reporting, total=False):
    fill_down: Iterable[str]
    date_form: Mapping[str, str] | None
    separator: Mapping[str, str] | None


class Comparing(Printing, total=False):
    map: Mapping[str, Mapping[str, str]] | None


class Packing(Reading, Reporting, total=False):
    rules: Paths
    set: Mapping[str, str] | None
    overflow: Overflow | None
    files: StrPath | None


class Writing(Basics, _Listing, total=False):
    overflow: Overflow | None
    force: bool


def takes(keywords: type) -> Callable[[Callable[_P, _T]], Callable[_P, _T]]:
    """Makes a function's `**options` real parameters: help() shows them, and a misspelt one is a TypeError."""

    def decorate(function: Callable[_P, _T]) -> Callable[_P, _T]:
        stated = signature(function)
        parameters = [each for each in stated.parameters.values() if each.kind is not Parameter.VAR_KEYWORD]
        parameters += [
            Parameter(name, Parameter.KEYWORD_ONLY, default=declared.default, annotation=keywords.__annotations__[name])
            for name, declared in OPTIONS.items()
            if name in keywords.__annotations__
        ]
        whole = stated.replace(parameters=parameters)

        @wraps(function)
        def checked(*arguments: _P.args, **options: _P.kwargs) -> _T:
            whole.bind(*arguments, **options)
            return function(*arguments, **options)

        checked.__dict__["__signature__"] = whole
        return checked

    return decorate
