"""The fields that the stylesheets map without looking at the rest of the record. Each value is mapped once."""

from collections.abc import Iterable, Sequence
from functools import lru_cache

from mulu.mapping import stand_ins
from mulu.mapping.notes import Mapped
from mulu.mapping.rows import Result

_REMEMBERED = 12_000
_NOTHING: Result = {}, ()


@lru_cache(maxsize=128)
def _remembered(*key: object) -> dict[str, Result]:
    return {}


class LoneField:
    """One column of a batch. `key` is all that decides what its values become, and `copies` is as in core.xsd."""

    def __init__(self, values: Sequence[str], copies: str, *key: object) -> None:
        self._values, self._remembered = values, _remembered(*key)
        self._is_whole = copies == "text" and stand_ins.is_copied_whole(values)
        self._shapes: dict[str, tuple[str, Sequence[str]]] = {}
        if self._is_whole:
            shapes: Iterable[str] = [stand_ins.WHOLE]
        elif copies:
            self._shapes = {value: stand_ins.shaped(value, copies) for value in set(values)}
            shapes = sorted({shape for shape, _ in self._shapes.values()})
        else:
            shapes = dict.fromkeys(values)
        self._results = {shape: self._remembered.get(shape, _NOTHING) for shape in shapes}

    @property
    def unknown(self) -> list[str]:
        """What has yet to be mapped."""
        return [shape for shape, result in self._results.items() if shape and result is _NOTHING]

    def learn(self, shape: str, result: Result) -> None:
        self._results[shape] = result
        if len(self._remembered) < _REMEMBERED:
            self._remembered[shape] = result

    @property
    def codes(self) -> set[str]:
        """The target's fields that its values go into."""
        return {code for fields, _ in self._results.values() for code in fields}

    def add_to(self, mapped: Mapped, target: str) -> None:
        values, known = self._values, self._results
        if self._is_whole:
            result = fields, notes = known[stand_ins.WHOLE]
            if not notes and set(fields.values()) == {stand_ins.WHOLE}:
                mapped.columns |= dict.fromkeys(fields, values)
                return
            known = {value: stand_ins.restored(result, [value]) if value else _NOTHING for value in set(values)}
        elif self._shapes:
            known = {value: stand_ins.restored(known[shape], taken) for value, (shape, taken) in self._shapes.items()}
        for code in self.codes:
            texts = {value: fields.get(code, "") for value, (fields, _) in known.items()}
            mapped.columns[code] = list(map(texts.__getitem__, values))
        if noted := {value: notes for value, (_, notes) in known.items() if notes}:
            for index, value in enumerate(values):
                if value in noted:
                    mapped.take(index, noted[value], target)
