"""The one exception that mulu raises when it cannot run."""

import difflib
import errno
import os
import sys
import tempfile
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path

from mulu.messages import LANGUAGES, Language, Phrase, default_language, say

_SHARING_VIOLATIONS = (32, 33)
NO_ROOM = (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)


class MuluError(Exception):
    """A file cannot be read or written, or a request makes no sense. Faults in data are findings instead.

    `code` names the cause for a program, such as "not-found". `path` is the file that it is about, or None.
    """

    def __init__(self, reason: Phrase, path: Path | None = None) -> None:
        super().__init__(reason, path)
        self.reason = reason
        self.path = path
        self.lang: Language | None = None

    @property
    def code(self) -> str:
        return self.reason.key

    def render(self, lang: Language) -> str:
        return f"{self.path}: {self.reason.render(lang)}" if self.path else self.reason.render(lang)

    def __str__(self) -> str:
        return self.render(self.lang or default_language())


def refusal(key: str, /, **args: object) -> MuluError:
    return MuluError(say(key, **args))


@contextmanager
def in_language(lang: Language | None) -> Iterator[None]:
    try:
        yield
    except MuluError as error:
        error.lang = lang if lang in LANGUAGES else None
        raise


def is_lock_file(path: Path) -> bool:
    """Excel, WPS and LibreOffice keep one beside each file that they have open."""
    return path.name.startswith(("~$", ".~lock."))


def _is_held_open(path: Path, error: PermissionError) -> bool:
    """open() does not pass on why Windows refused, so a lock file is the other sign."""
    locks = (path.parent / name for name in (f"~${path.name}", f".~lock.{path.name}#"))
    return getattr(error, "winerror", None) in _SHARING_VIOLATIONS or any(map(os.path.exists, locks))


@contextmanager
def about(path: Path) -> Iterator[None]:
    """Name the file in any refusal or system error that does not name one yet."""
    try:
        yield
    except MuluError as error:
        error.path = error.path or path
        raise
    except OSError as error:
        if isinstance(error, PermissionError) and _is_held_open(path, error):
            raise MuluError(say("held-open"), path) from error
        if error.errno in NO_ROOM:
            raise MuluError(say("no-room", cause=error.strerror), path) from error
        known = {FileNotFoundError: "not-found", PermissionError: "no-permission", IsADirectoryError: "is-folder"}
        raise MuluError(say(known.get(type(error), "system"), cause=error.strerror or error), path) from error


def temporary_full(cause: object) -> MuluError:
    return MuluError(say("temporary-full", cause=cause), Path(tempfile.gettempdir()))


def address_space_limit() -> int | None:
    """In bytes, if this process has one, as `ulimit -v` sets it."""
    if sys.platform == "win32":
        return None
    import resource

    limit = resource.getrlimit(resource.RLIMIT_AS)[0]
    return None if limit == resource.RLIM_INFINITY else limit


def out_of_memory() -> MuluError:
    limit = address_space_limit()
    return refusal("address-space-used-up", limit=limit >> 20) if limit else refusal("out-of-memory")


@contextmanager
def in_temporary_folder() -> Iterator[None]:
    """For a block that writes nowhere else. Its errors name that folder."""
    try:
        yield
    except OSError as error:
        if error.errno in NO_ROOM:
            raise temporary_full(error.strerror) from error
        raise refusal("no-temporary-folder", cause=error) from error


def suggestion(word: str, known: Iterable[str]) -> Phrase:
    """The nearest known word, or else all of them."""
    by_fold = {name.casefold(): name for name in known}
    near = difflib.get_close_matches(word.casefold(), by_fold, n=1, cutoff=0.5)
    return say("did-you-mean", word=by_fold[near[0]]) if near else say("choose-from", words=list(by_fold.values()))
