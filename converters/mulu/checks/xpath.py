"""Compiles the XPath 1.0 that record rules use into Python expressions.

The subset is every operator and the string, number and boolean functions, over the fields of one record.
Anything else raises Unsupported, and the rules then run in the ISO implementation, which is much slower.
"""

import math
import re
from collections.abc import Callable, Mapping
from functools import lru_cache, partial
from typing import NamedTuple

_TOKEN = re.compile(
    r"""\s*('[^']*'|"[^"]*"|[0-9]+\.?[0-9]*|\.[0-9]+|\.\.|!=|<=|>=|\$?[^\W\d][\w.-]*(?::[\w.-]+)?|\S)"""
)
_NUMBER = re.compile(r"[ \t\r\n]*-?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][+-]?[0-9]+)?[ \t\r\n]*")
_LEVELS = (("or",), ("and",), ("=", "!="), ("<", "<=", ">", ">="), ("+", "-"), ("*", "div", "mod"))


class Unsupported(Exception):
    pass


class Value(NamedTuple):
    """A Python expression of an XPath type. For a node-set, one expression a field, each "" if the field is absent.

    The record and the table are of type "element": only their names can be used.
    """

    type: str
    code: str = ""
    nodes: tuple[str, ...] = ()
    constant: str | float | None = None
    name: str = ""
    deletes: tuple[str, str] | None = None
    """For a translate() that only deletes: its text, and a function that finds the characters."""


def constant(value: str | float) -> Value:
    return (
        Value("string", repr(value), constant=value)
        if isinstance(value, str)
        else Value("number", f"{value:.17g}", constant=value)
    )


def as_string(value: Value) -> str:
    if value.type == "element":
        raise Unsupported(value.name)
    if value.type == "nodes":
        return f"({' or '.join(value.nodes)})" if value.nodes else "''"
    return {"string": "{}", "number": "spelled({})", "boolean": "('true' if {} else 'false')"}[value.type].format(
        value.code
    )


def as_number(value: Value) -> str:
    return value.code if value.type in ("number", "boolean") else f"number({as_string(value)})"


def as_boolean(value: Value) -> str:
    if value.type in ("number", "boolean"):
        return f"(abs({value.code}) > 0)" if value.type == "number" else value.code
    return f"({as_string(value)} != '')"


def _compare(operator: str, left: Value, right: Value) -> str:
    types = {left.type, right.type}
    if "nodes" in types and "boolean" not in types:
        nodes = left if left.type == "nodes" else right
        tests = []
        for node in nodes.nodes:
            text = Value("string", node)
            tests.append(
                f"({node} != '' and {_compare(operator, *((text, right) if nodes is left else (left, text)))})"
            )
        return f"({' or '.join(tests) or False})"
    equality = operator in ("=", "!=")
    if equality and left.deletes and left.deletes[0] == f"({right.code})":
        return f"({left.deletes[1]}({right.code}) {'is' if operator == '=' else 'is not'} None)"
    if "boolean" in types and (equality or "nodes" in types):
        cast = as_boolean
    else:
        cast = as_string if equality and "number" not in types else as_number
    return f"({cast(left)} {'==' if operator == '=' else operator} {cast(right)})"


def _binary(operator: str, left: Value, right: Value) -> Value:
    if operator in ("or", "and"):
        return Value("boolean", f"({as_boolean(left)} {operator} {as_boolean(right)})")
    if operator in ("div", "mod"):
        return Value("number", f"{operator}({as_number(left)}, {as_number(right)})")
    if operator in "+-*":
        return Value("number", f"({as_number(left)} {operator} {as_number(right)})")
    return Value("boolean", _compare(operator, left, right))


class Compiler:
    """`resolve` turns the steps of a path into a node-set. `names` gathers what the expressions need to run."""

    def __init__(self, resolve: Callable[[list[str]], Value], names: dict[str, object]) -> None:
        self._resolve = resolve
        self._names = names
        self._tokens: list[str] = []
        self._variables: Mapping[str, Value] = {}

    def compile(self, expression: str, variables: Mapping[str, Value]) -> Value:
        self._tokens = ["", *reversed(_TOKEN.findall(expression))]
        self._variables = variables
        value = self._level(0)
        self._expect("")
        return value

    def _take(self, *wanted: str) -> str | None:
        return self._tokens.pop() if self._tokens and self._tokens[-1] in wanted else None

    def _expect(self, token: str) -> None:
        if self._take(token) is None:
            raise Unsupported(token)

    def _level(self, level: int) -> Value:
        if level == len(_LEVELS):
            return Value("number", f"(-{as_number(self._level(level))})") if self._take("-") else self._union()
        value = self._level(level + 1)
        while operator := self._take(*_LEVELS[level]):
            value = _binary(operator, value, self._level(level + 1))
        return value

    def _union(self) -> Value:
        value = self._primary()
        while self._take("|"):
            other = self._primary()
            if not value.type == other.type == "nodes":
                raise Unsupported("|")
            value = Value("nodes", nodes=tuple(sorted({*value.nodes, *other.nodes})))
        return value

    def _primary(self) -> Value:
        token = self._tokens.pop() if self._tokens[-1:] != [""] else "?"
        if token == "(":
            value = self._level(0)
            self._expect(")")
            return value
        if token[0] in "'\"" and len(token) > 1:
            return constant(token[1:-1])
        if _NUMBER.fullmatch(token):
            return constant(float(token))
        if token[0] == "$" and token[1:] in self._variables:
            return self._variables[token[1:]]
        if self._take("("):
            arguments: list[Value] = []
            while not self._take(")"):
                if arguments:
                    self._expect(",")
                arguments.append(self._level(0))
            return self._call(token, arguments)
        steps = [token]
        while self._take("/"):
            steps.append(self._tokens.pop())
        return self._resolve(steps)

    def _call(self, name: str, arguments: list[Value]) -> Value:
        if not arguments and name in ("string", "number", "string-length", "normalize-space", "local-name"):
            arguments = [self._resolve(["."])]
        shape = name, len(arguments)
        if shape == ("local-name", 1) and arguments[0].name:
            return constant(arguments[0].name)
        texts = list(map(as_string, arguments))
        if shape == ("substring-after", 2) and arguments[1].constant:
            return Value("string", f"{texts[0]}.partition({texts[1]})[2]")
        if shape == ("substring-after", 2) and isinstance(table := arguments[0].constant, str):
            # A constant is a table to look something up in.
            self._names[function := f"after{len(self._names)}"] = lru_cache(1024)(partial(_after, table))
            return Value("string", f"{function}({texts[1]})")
        if shape == ("substring-before", 2) and arguments[1].constant:
            return Value("string", f"(cut[0] if (cut := {texts[0]}.partition({texts[1]}))[1] else '')")
        if shape in _STRING_FUNCTIONS:
            kind, template = _STRING_FUNCTIONS[shape]
            return Value(kind, template.format(*texts))
        if shape in (("not", 1), ("boolean", 1)):
            return Value("boolean", f"({'not ' * (name == 'not')}{as_boolean(arguments[0])})")
        if shape == ("number", 1):
            return Value("number", as_number(arguments[0]))
        if shape == ("count", 1) and arguments[0].type == "nodes":
            return Value("number", f"({' + '.join(['0', *(f'bool({node})' for node in arguments[0].nodes)])})")
        if name == "concat" and len(arguments) > 1:
            return Value("string", f"({' + '.join(texts)})")
        if name == "substring" and len(arguments) in (2, 3):
            return Value("string", _substring(texts[0], arguments[1:]))
        if shape == ("translate", 3):
            old, new = arguments[1].constant, arguments[2].constant
            if not (isinstance(old, str) and isinstance(new, str)):
                return Value("string", f"translator({texts[1]}, {texts[2]})({texts[0]})")
            self._names[function := f"translate{len(self._names)}"] = _translator(old, new)
            self._names[f"find_{function}"] = _finder(old)
            return Value("string", f"{function}({texts[0]})", deletes=None if new else (texts[0], f"find_{function}"))
        raise Unsupported(name)


def _substring(text: str, bounds: list[Value]) -> str:
    fixed = [int(each.constant) for each in bounds if isinstance(each.constant, float) and each.constant.is_integer()]
    if len(fixed) == len(bounds) and fixed[0] >= 1:
        return f"{text}[{fixed[0] - 1}:{fixed[0] - 1 + fixed[1] if len(fixed) > 1 else ''}]"
    return f"substring({text}, {', '.join(map(as_number, bounds))})"


_STRING_FUNCTIONS = {
    ("true", 0): ("boolean", "True"),
    ("false", 0): ("boolean", "False"),
    ("string", 1): ("string", "{}"),
    ("string-length", 1): ("number", "len({})"),
    ("normalize-space", 1): ("string", "normalized({})"),
    ("contains", 2): ("boolean", "({1} in {0})"),
    ("starts-with", 2): ("boolean", "{}.startswith({})"),
    ("substring-before", 2): ("string", "before({}, {})"),
    ("substring-after", 2): ("string", "after({}, {})"),
}


def _finder(characters: str) -> Callable[[str], object]:
    return re.compile(f"[{re.escape(characters)}]" if characters else "(?!)").search


def _translator(old: str, new: str) -> Callable[[str], str]:
    table = {ord(old[index]): new[index : index + 1] or None for index in reversed(range(len(old)))}
    # Most values hold none of the characters, and searching is far quicker than translating.
    search = _finder(old)
    return lambda text: text.translate(table) if search(text) else text


def _number(text: str) -> float:
    return float(text) if (text.isascii() and text.isdigit()) or _NUMBER.fullmatch(text) else math.nan


def _after(text: str, mark: str) -> str:
    return text.partition(mark)[2] if mark else text


def _spelled(number: float) -> str:
    if math.isfinite(number):
        return f"{number + 0:.15g}"
    return "NaN" if math.isnan(number) else "Infinity" if number > 0 else "-Infinity"


def _rounded(number: float) -> float:
    return math.floor(number + 0.5) if math.isfinite(number) else number


def _slice(text: str, start: float, length: float | None = None) -> str:
    if type(start) is int and start >= 1 and length is None:
        return text[start - 1 :]
    first = _rounded(start)
    end = math.inf if length is None else first + _rounded(length)
    if not (end > first and end > 1 and first <= len(text)):
        return ""
    return text[int(max(first, 1)) - 1 : int(min(end - 1, len(text)))]


RUNTIME: dict[str, object] = {
    "number": lru_cache(maxsize=4096)(_number),
    "spelled": _spelled,
    "substring": _slice,
    "translator": _translator,
    "normalized": lambda text: re.sub("[ \t\r\n]+", " ", text).strip(" "),
    "before": lambda text, mark: text[: max(0, text.find(mark))],
    "after": _after,
    "mod": lambda left, right: math.fmod(left, right) if right and math.isfinite(left) else math.nan,
    "div": lambda left, right: left / right if right else left * math.copysign(math.inf, right),
}
