"""Names that keep out of each other's way."""

from collections.abc import Callable

import numpy as np

from seisviz.display.marks import Mark, Patch, Text, rectangle, text_width

from ...camera import Size
from ...world import Points

_CROWD = 60
"""With more than this in view, names would hide the picture. They return on zooming in."""
_SIZE = 10.0


class Labels:
    def __init__(self, size: Size) -> None:
        self._size = size
        self._taken: list[tuple[float, float, float]] = []
        self.marks: list[Mark] = []

    def add(self, pixels: Points, words: Callable[[int], str], side: float = 0.0, bold: bool = True) -> None:
        """`side` is -1 for words that end at their pixel, 0 for centred ones, and 1 for those that start."""
        seen = np.flatnonzero(((pixels >= 0) & (pixels <= self._size)).all(axis=1)).tolist()
        for place in seen if len(seen) <= _CROWD else ():
            text = words(place)
            half = text_width(text, _SIZE) * (0.52 if bold else 0.46) + 3
            x = min(max(pixels[place, 0] + side * half, half), self._size[0] - half)
            y = max(pixels[place, 1], 8)
            if all(abs(x - u) > half + width or abs(y - v) >= 14 for u, v, width in self._taken):
                self._taken.append((x, y, half))
                ground = Patch(rectangle(x - half, y - 7, 2 * half, 14), "paper", 0.75)
                self.marks += [ground, Text(x, y, text, size=_SIZE, bold=bold)]
