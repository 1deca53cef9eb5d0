"""The flags that would lift a refusal, spelled so that they paste into any shell."""

import re

from mulu.messages import Phrase
from mulu.settings import BLANK_TO_FILL


class Hint(str):
    """A flag as it is typed. `plan` turns it into a setting, so it keeps what it is made of."""

    option: str
    name: str
    """The field or header that it is for."""
    value: str
    """What --map recodes, or what the option is to be where mulu can tell."""
    evidence: Phrase | None = None
    """Why a template is suggested."""


def quoted(argument: str) -> str:
    if re.fullmatch(rf"[\w:=./{BLANK_TO_FILL}-]+", argument):
        return argument
    # Double quotes are the ones that cmd.exe knows; single ones keep a POSIX shell from running the text.
    return "'" + argument.replace("'", "'\\''") + "'" if re.search(r'["$`\\!]', argument) else f'"{argument}"'


def _hint(option: str, argument: str, name: str = "", value: str = "") -> Hint:
    hint = Hint(f"--{option} {quoted(argument)}")
    hint.option, hint.name, hint.value = option, name, value
    return hint


def set_flag(code: str) -> Hint:
    return _hint("set", f"{code}={BLANK_TO_FILL}", code)


def map_flag(code: str, old: str) -> Hint:
    return _hint("map", f"{code}:{old}={BLANK_TO_FILL}", code, old)


def derive_flag(code: str, template: str, evidence: Phrase | None = None) -> Hint:
    hint = _hint("derive", f"{code}={template}", code, template)
    hint.evidence = evidence
    return hint


def overflow_flag(container: str) -> Hint:
    choice = "widen" if container == "dbf" else "cut"
    return _hint("overflow", choice, value=choice)


def column_flag(header: str, code: str) -> Hint:
    return _hint("column", f"{header}={code}", header, code)


def blank_flag(option: str) -> Hint:
    """For a file or a pattern that only the user can give."""
    return _hint(option, BLANK_TO_FILL)


def clear_flag(text: str) -> Hint:
    return _hint("clear", text, value=text)
