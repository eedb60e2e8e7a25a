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

    def keep_clear(self, pixels: Points) -> None:
        self._taken += [(x, y, 3.0) for x, y in pixels.tolist()] if len(pixels) <= _CROWD else []

    def add(
        self,
        pixels: Points,
        words: Callable[[int], str],
        lifts: Points | float = 0.0,
        ends_there: bool = False,
        margin: float = 0.0,
    ) -> None:
        """Each is tried above its pixel by its lift, then as far below; if neither is free it is left out."""
        seen = np.flatnonzero(((pixels >= 0) & (pixels <= self._size)).all(axis=1)).tolist()
        for place in seen if len(seen) <= _CROWD else ():
            text, lift = words(place), np.broadcast_to(lifts, len(pixels))[place]
            half = text_width(text, _SIZE) * (0.46 if ends_there else 0.52) + 3
            x = min(max(pixels[place, 0] - ends_there * half, half + margin), self._size[0] - half - margin)
            for y in max(pixels[place, 1] - lift, 8), pixels[place, 1] + lift:
                if all(abs(x - u) > half + width or abs(y - v) >= 12 for u, v, width in self._taken):
                    self._taken.append((x, y, half))
                    ground = Patch(rectangle(x - half, y - 7, 2 * half, 14), "paper", 0.75)
                    self.marks += [ground, Text(x, y, text, size=_SIZE, bold=not ends_there)]
                    break
