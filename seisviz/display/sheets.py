"""The values on faces, kept so that a new colour, or a return to a slice, computes nothing."""

import threading
from collections import OrderedDict
from weakref import WeakValueDictionary

import numpy as np

from seisviz.engine.budget import budget
from seisviz.survey.volume import Floats, Volume

from .coat import Limits, Measure
from .faces import Face
from .ranges import automatic_limits

Tile = tuple[int, int]
_MOST_SHEETS = 2000


class Sheet:
    """One volume on one face, filled tile by tile."""

    def __init__(self, face: Face, volume: Volume) -> None:
        self.face, self.volume = face, volume
        self.values: Floats = np.empty(face.shape, np.float32)
        self.done = np.zeros(face.tile_counts, bool)
        self._limits: dict[tuple[object, ...], Limits] = {}

    def fill(self, tile: Tile) -> None:
        if not self.done[tile]:
            window = self.face.window(tile)
            self.values[window] = self.face.read(self.volume, window)
            self.done[tile] = True

    def fill_at_once(self) -> None:
        if not self.done.all():
            self.values[...] = self.face.read(self.volume, self.face.whole)
            self.done[...] = True

    def value(self, row: int, column: int) -> float | None:
        """None until it has been computed."""
        rows, columns = self.face.tile_shape
        return float(self.values[row, column]) if self.done[row // rows, column // columns] else None

    def limits(self, scale: Measure, sign: int, above: "tuple[Sheet, float] | None" = None) -> Limits | None:
        """From all its values; until then, from its first tile, so that a picture need not wait.

        With `above`, only from where that other sheet is over that level.
        """
        done = self.done & above[0].done if above else self.done
        if not done[0, 0]:
            return None
        key = scale, sign, bool(done.all()), above and (above[0].volume.key, above[1])
        if key not in self._limits:
            window = self.face.whole if key[2] else self.face.window((0, 0))
            values = self.values[window]
            if above and (counted := above[0].values[window] > above[1]).any():
                values = values[counted]
            self._limits[key] = automatic_limits(sign * values, scale)
        return self._limits[key]


def sheet_budget() -> int:
    return budget.memory // 8


class Sheets:
    """The most recently used sheets within their budget, and any others that a picture still holds."""

    def __init__(self) -> None:
        self._alive: WeakValueDictionary[tuple[str, str], Sheet] = WeakValueDictionary()
        self._by_age: OrderedDict[Sheet, None] = OrderedDict()
        self._lock = threading.Lock()
        self.nbytes = 0

    def clear(self) -> None:
        with self._lock:
            self._by_age.clear()
            self.nbytes = 0

    def get(self, face: Face, volume: Volume) -> Sheet:
        key = face.key, volume.key
        with self._lock:
            sheet = self._alive[key] = self._alive.get(key) or Sheet(face, volume)
            if sheet not in self._by_age:
                self._by_age[sheet] = None
                self.nbytes += sheet.values.nbytes
            self._by_age.move_to_end(sheet)
            while self.nbytes > sheet_budget() or len(self._by_age) > _MOST_SHEETS:
                self.nbytes -= self._by_age.popitem(last=False)[0].values.nbytes
            return sheet
