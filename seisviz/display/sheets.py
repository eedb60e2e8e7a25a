"""The values on faces, kept so that a new colour, or a return to a slice, computes nothing."""

import threading
from collections import OrderedDict
from weakref import WeakValueDictionary

import numpy as np
from numpy.typing import NDArray

from seisviz.engine.budget import budget
from seisviz.engine.graph import HeldVolume, InSlabs
from seisviz.survey.volume import Floats, Volume

from .coat import Limits, Measure
from .faces import Face, SliceFace, Window
from .ranges import automatic_limits
from .shrinking import WHOLE, Factors, Rule, shrunk, shrunk_shape, shrunk_window

Tile = tuple[int, int]
Tiles = NDArray[np.bool_]
_MOST_SHRUNK = 3
_MOST_SHEETS = 2000


class Sheet:
    """One volume on one face, filled tile by tile."""

    def __init__(self, face: Face, volume: Volume) -> None:
        self.face, self.volume = face, volume
        self.values: Floats = np.empty(face.shape, np.float32)
        self.done = np.zeros(face.tile_counts, bool)
        self._limits: dict[tuple[object, ...], Limits] = {}
        self._filling = threading.Lock()
        self._shrunk: dict[tuple[Factors, Rule], tuple[Floats, Tiles]] = {}
        self.nbytes = self.values.nbytes * (3 if face.is_surface else 2) // 2
        """With room for its shrunk copies."""

    def fill(self, tile: Tile) -> None:
        if not self.done[tile]:
            window = self.face.window(tile)
            self.values[window] = self.face.read(self.volume, window)
            self.done[tile] = True

    def fill_at_once(self) -> None:
        with self._filling:  # each view has a painter of its own
            if not self.done.all():
                plain = not isinstance(self.volume, HeldVolume)
                level = isinstance(self.face, SliceFace) and self.face.axis == 2
                volume = InSlabs(self.volume) if plain and level else self.volume
                self.values[...] = self.face.read(volume, self.face.whole)
                self.done[...] = True

    @property
    def is_being_filled(self) -> bool:
        return self._filling.locked()

    def shrunk(self, window: Window, factors: Factors, rule: Rule) -> Floats:
        """At the screen's resolution, and kept so. Only `window` of that is good; its tiles must be done."""
        if factors == WHOLE:
            return self.values
        known = self._shrunk.get((factors, rule))
        if known is None:
            known = np.empty(shrunk_shape(self.face.shape, factors), np.float32), np.zeros_like(self.done)
            self._shrunk = dict([*self._shrunk.items(), ((factors, rule), known)][-_MOST_SHRUNK:])
        (values, made), wanted = known, np.zeros_like(self.done)
        rows, columns = (
            slice(span.start * factor // side, (span.stop - 1) * factor // side + 1)
            for span, factor, side in zip(window, factors, self.face.tile_shape, strict=True)
        )
        wanted[rows, columns] = ~made[rows, columns]
        for run in self.face.runs(wanted) if wanted.any() else ():
            values[shrunk_window(run, factors)] = shrunk(self.values[run], factors, rule)
        made[wanted] = True
        return values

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
                self.nbytes += sheet.nbytes
            self._by_age.move_to_end(sheet)
            while self.nbytes > sheet_budget() or len(self._by_age) > _MOST_SHEETS:
                self.nbytes -= self._by_age.popitem(last=False)[0].nbytes
            return sheet
