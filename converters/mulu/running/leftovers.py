"""Working folders that outlive no run. If a run is killed, the next one removes its folders.

A run holds a lock on the file `NAME.lock` for as long as it uses the folder `NAME-…` beside it. The system releases a
lock when its process ends, however that comes about, so a lock that can be taken marks what a dead run left.
"""

import os
import re
import shutil
import stat
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from mulu.errors import in_temporary_folder

_LOCK_NAME = re.compile(r"\.?mulu-[0-9a-f]{16}\.lock")
_WORKING_NAME = re.compile(r"\.?mulu-[0-9a-f]{16}(\.lock|-[0-9a-f]{8})")
_PLAINLY = getattr(os, "O_NOFOLLOW", 0) | getattr(os, "O_NONBLOCK", 0)
_TRIES = 5
_SWEEP_SECONDS = 0.2
"""How long another run may hold a lock that it is only trying."""
_held: set[Path] = set()
"""On a network drive a lock may not keep out the other threads of its own process."""

if sys.platform == "win32":
    import msvcrt

    def _lock(handle: int) -> None:
        try:
            msvcrt.locking(handle, msvcrt.LK_NBLCK, 1)
        except OSError as error:
            # Wine gives no error number for a lock that another holds.
            raise error if error.errno else BlockingIOError() from None

else:
    import fcntl

    def _lock(handle: int) -> None:
        fcntl.flock(handle, fcntl.LOCK_EX | fcntl.LOCK_NB)


def is_working_name(name: str) -> bool:
    """Whether a file or folder is one that some run keeps for itself, such as `.mulu-0123456789abcdef.lock`."""
    return bool(_WORKING_NAME.fullmatch(name))


def remove_folder(folder: Path) -> None:
    """To the end, even if Ctrl-C comes meanwhile."""
    try:
        shutil.rmtree(folder, ignore_errors=True)
    except KeyboardInterrupt:
        shutil.rmtree(folder, ignore_errors=True)
        raise


class Lease:
    """One run's right to a name in a folder, with a working folder that the caller makes if it needs one."""

    def __init__(self, within: Path, name: str) -> None:
        """Touches nothing yet, so that Ctrl-C cannot come between making a file and planning its removal."""
        self.folder = within / f"{name}-{os.urandom(4).hex()}"
        self._file = within / f"{name}.lock"
        self._handle: int | None = None
        self._is_locked = False
        self._is_others = False

    def take(self, patiently: bool = False) -> bool:
        """False if a live run has the name. What a dead run left under it is removed."""
        taken = self._open_and_lock()
        if patiently and not taken:
            time.sleep(_SWEEP_SECONDS)
            taken = self._open_and_lock()
        self._is_others = not taken
        if self._is_locked:
            self._remove_earlier_folders()
        return not self._is_others

    def _open_and_lock(self) -> bool:
        if self._file in _held:
            return False
        for _ in range(_TRIES):
            self._handle = self._open()
            try:
                _lock(self._handle)
            except (BlockingIOError, PermissionError):
                self._close()
                return False
            except OSError:
                return True  # this drive has no locks, so nothing here can be known to be dead
            # The last holder may have removed the file between the opening and the locking.
            with suppress(FileNotFoundError):
                if os.path.samestat(os.fstat(self._handle), self._file.stat()):
                    _held.add(self._file)
                    self._is_locked = True
                    return True
            self._close()
        return False

    def _open(self) -> int:
        try:
            return os.open(self._file, os.O_RDWR | os.O_CREAT | _PLAINLY, 0o666)
        except PermissionError:
            if not self._file.exists():
                raise
            return os.open(self._file, os.O_RDONLY | _PLAINLY)  # a colleague's, in a shared folder

    def _remove_earlier_folders(self) -> None:
        for name in _names_in(self._file.parent):
            if name.startswith(f"{self._file.stem}-") and is_working_name(name):
                remove_folder(self._file.parent / name)

    def _close(self) -> None:
        handle, self._handle = self._handle, None
        if handle is not None:
            os.close(handle)

    def remove_if_dead(self) -> None:
        """For a lock file that was found lying about."""
        try:
            self.take()
        finally:
            if self._is_locked:
                self.release()
            self._close()

    def release(self) -> None:
        """Removes the folder, and then the lock. It may be called again."""
        if self._is_others:
            return
        remove_folder(self.folder)
        if self._handle is None and not self._is_locked and self._file.exists():
            with suppress(OSError):  # Ctrl-C came while it was being taken
                self._open_and_lock()
        if self._handle is None:
            return
        if sys.platform == "win32":
            self._close()  # an open file cannot be removed there, which also spares one that the next run has opened
        # A folder that is still in use keeps its lock file, by which a later run finds it.
        if not self.folder.exists():
            with suppress(OSError):
                self._file.unlink()
        _held.discard(self._file)
        self._is_others = True
        self._close()


def _names_in(folder: Path) -> list[str]:
    with suppress(OSError):
        return [name for name in os.listdir(folder) if "mulu-" in name]  # noqa: PTH208
    return []


def sweep(folder: Path) -> None:
    """Removes what this user's dead runs left in the folder."""
    for name in filter(_LOCK_NAME.fullmatch, _names_in(folder)):
        with suppress(OSError):
            status = (folder / name).lstat()
            if stat.S_ISREG(status.st_mode) and (sys.platform == "win32" or status.st_uid == os.geteuid()):
                Lease(folder, name.removesuffix(".lock")).remove_if_dead()


@contextmanager
def temporary_folder() -> Iterator[Path]:
    """A new folder in the system's temporary one, for its owner alone."""
    leases: list[Lease] = []
    try:
        with in_temporary_folder():
            within = Path(tempfile.gettempdir()).absolute()
            sweep(within)
            # Another run's sweep may get at a new lock file first.
            while not leases or not leases[-1].take():
                leases.append(Lease(within, f"mulu-{os.urandom(8).hex()}"))
            leases[-1].folder.mkdir(mode=0o700)
        yield leases[-1].folder
    finally:
        for lease in leases:
            lease.release()
