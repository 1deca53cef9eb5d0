"""A volume is handed over whole. If it or one of its items is set aside, so is the rest of it."""

import json
from collections.abc import Collection
from contextlib import closing
from dataclasses import dataclass, field

from mulu.conversion.supplies import Related
from mulu.findings import Remark, found
from mulu.scratch import connect


@dataclass
class WholeVolumes:
    """A first conversion finds the `broken` volumes. Once that `is_settled`, a second one holds them back."""

    broken: set[str] = field(default_factory=set)
    is_settled: bool = False

    def held_back(self, related: Related, refused: Collection[int]) -> list[Remark]:
        """For one batch: an error for each sound record that must wait for the others of its volume."""
        if not (refused or self.is_settled):
            return []
        with closing(connect(related.database)) as database:
            row = database.execute("SELECT keys FROM placed WHERE input = ? AND chunk = ?", related[1:]).fetchone()
        keys: list[tuple[int, str]] = json.loads(row[0]) if row else []
        if not self.is_settled:
            self.broken.update(key for index, key in keys if index in refused)
            return []
        waiting = {index: key for index, key in keys if key in self.broken and index not in refused}
        return [found("link.set-aside", record=index, volume=key) for index, key in waiting.items()]
