"""What a job and a report have in common: an address, a folder, their calls, and what is to be said about them."""

import threading
import time
from pathlib import Path
from typing import NamedTuple

from mulu.errors import MuluError
from mulu.messages import Language, Phrase
from mulu.workbench.private import remove
from mulu.workbench.tasks import Pool, Tasks
from mulu.workbench.wording import explained


class Setup(NamedTuple):
    """What `mulu serve` was started with. These are the only paths of the server that any request uses."""

    lang: Language
    profiles: tuple[Path, ...] = ()
    settings: Path | None = None


class Notice(NamedTuple):
    """`tone` is a class of the style sheet."""

    tone: str
    text: Phrase


class Notices:
    """Each is said once, on the next page."""

    def __init__(self) -> None:
        self._waiting: list[Notice] = []

    def tell(self, tone: str, text: Phrase | MuluError) -> None:
        self._waiting.append(Notice(tone, explained(text) if isinstance(text, MuluError) else text))

    def take(self) -> list[Notice]:
        taken, self._waiting = self._waiting, []
        return taken


class Work(Notices):
    """Two tabs with two works share nothing but the pool."""

    part = "work"
    """The first part of its address."""

    def __init__(self, folder: Path, pool: Pool, setup: Setup) -> None:
        super().__init__()
        self.id, self.folder, self.setup = folder.name, folder, setup
        self.inputs = folder / "in"
        """The uploads. Calls run here, so that they name files as their owner does, and no message shows a path."""
        self.inputs.mkdir()
        self.begun = time.strftime("%H:%M")
        self.tasks = Tasks(folder, self.inputs, pool)
        self.lock = threading.RLock()
        """Held while a page reads or changes it. Progress and cancelling do without."""

    @property
    def address(self) -> str:
        return f"/{self.part}/{self.id}/"

    def delete(self) -> None:
        """Its calls stop first, so that a request that waits for one lets go."""
        self.tasks.close()
        with self.lock:
            remove(self.folder)
