"""The flags that would lift a refusal, spelled so that they paste into any shell."""

import re

from mulu.settings import BLANK_TO_FILL


def _argument(text: str) -> str:
    if re.fullmatch(rf"[\w:=./{BLANK_TO_FILL}-]+", text):
        return text
    # Double quotes are the ones that cmd.exe knows; single ones keep a POSIX shell from running the text.
    return "'" + text.replace("'", "'\\''") + "'" if re.search(r'["$`\\!]', text) else f'"{text}"'


def set_flag(code: str) -> str:
    return f"--set {_argument(f'{code}={BLANK_TO_FILL}')}"


def map_flag(code: str, old: str) -> str:
    return f"--map {_argument(f'{code}:{old}={BLANK_TO_FILL}')}"


def overflow_flag(container: str) -> str:
    return "--overflow widen" if container == "dbf" else "--overflow cut"


def column_flag(header: str, code: str) -> str:
    return f"--column {_argument(f'{header}={code}')}"
