"""All that the workbench holds. It has one user, whose browser tabs share it."""

import threading
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import NamedTuple

from mulu.errors import MuluError
from mulu.messages import Language, Phrase
from mulu.workbench.jobs import Caller, Lane, new_folder
from mulu.workbench.preparation import Preparation
from mulu.workbench.private import remove
from mulu.workbench.wording import explained


class Notice(NamedTuple):
    """Said once, on the next page. `tone` is a class of the style sheet."""

    tone: str
    text: Phrase


class Setup(NamedTuple):
    """What `mulu serve` was started with. These are the only paths of the server that any request uses."""

    lang: Language
    profiles: tuple[Path, ...] = ()
    settings: Path | None = None


class Bench:
    def __init__(self, private: Path, setup: Setup) -> None:
        self.lang, self.setup = setup.lang, setup
        self.lock = threading.RLock()
        """Held while a page reads or changes the work. Progress, cancelling and the API do without it."""
        self.notices: list[Notice] = []
        self.folder = private / "work"
        self.lanes = {name: Lane(name, self.folder) for name in ("preparing", "receiving", "publishing")}
        self.previews, self.programs = Caller(self.folder), Caller(self.folder)
        self._begin()

    def _begin(self) -> None:
        self.preparation = Preparation(new_folder(self.folder), self.lanes["preparing"], self.previews)
        self.received: Path | None = None
        """The folder to be verified. It is alone in its parent."""

    def tell(self, tone: str, text: Phrase | MuluError) -> None:
        self.notices.append(Notice(tone, explained(text) if isinstance(text, MuluError) else text))

    @contextmanager
    def scratch(self) -> Iterator[Path]:
        folder = new_folder(self.folder)
        try:
            yield folder
        finally:
            remove(folder)

    def close(self) -> None:
        """The workers go too, with whatever they have in memory."""
        self.previews.close()
        self.programs.close()
        for lane in self.lanes.values():
            lane.close()

    def clear(self) -> None:
        self.close()
        with self.lock:
            self.close()
            remove(self.folder)
            self.notices.clear()
            self._begin()
