"""A figure's legends, measured and set in rows."""

from collections.abc import Sequence

import numpy as np

from seisviz.display.legends import Key, Legend, legend_marks
from seisviz.display.marks import Bitmap, Mark, Text, shifted

from ..page import Box, Page
from ..world import Points
from .lettering import Labels, outline

_GAP = (24, 9)


def _corners(mark: Mark) -> Points:
    if isinstance(mark, Bitmap):
        return np.array([(mark.x, mark.y), (mark.x + mark.width, mark.y + mark.height)])
    return outline(mark) if isinstance(mark, Text) else np.reshape(mark.points, (-1, 2))


class LegendBlock:
    def __init__(self, keys: Sequence[Key] = (), others: Sequence[Legend] = (), gaps: bool = False) -> None:
        each = [legend_marks([key], 0)[0] for key in keys] + [marks for marks, _ in others]
        each += [legend_marks([], 0, gaps=True)[0]] if gaps and each else []
        self._legends: list[tuple[list[Mark], Points]] = []
        for marks in filter(None, each):
            corners = np.concatenate([_corners(mark) for mark in marks])
            low, size = (
                np.nanmin(corners, axis=0) - 1,
                np.nanmax(corners, axis=0) - np.nanmin(corners, axis=0) + 2,
            )
            self._legends.append((Labels(tuple(size)).placed([shifted(mark, *-low) for mark in marks]), size))
        self.widest = max((size[0] for _, size in self._legends), default=0.0)

    def _rows(self, width: float) -> list[list[tuple[list[Mark], Points]]]:
        rows: list[list[tuple[list[Mark], Points]]] = []
        for marks, size in self._legends:
            if not rows or sum(taken[0] + _GAP[0] for _, taken in rows[-1]) + size[0] > width:
                rows.append([])
            rows[-1].append((marks, size))
        return rows

    def height(self, width: float) -> float:
        return sum(max(size[1] for _, size in row) + _GAP[1] for row in self._rows(width))

    def zoom(self, width: float, height: float) -> float:
        """How far they must shrink to fit."""
        zoom = min(1.0, width / (self.widest or 1))
        while self.height(width / zoom) * zoom > height + 1e-6 and zoom > 0.05:
            zoom *= 0.97
        return zoom

    def draw(self, page: Page, box: Box, as_column: bool = False) -> None:
        if not self._legends:
            return
        zoom = self.zoom(*box[2:])
        width = box[2] / zoom
        y, placed = (box[3] / zoom - self.height(width) + _GAP[1]) / 2, []
        for row in self._rows(width):
            x = 0 if as_column else (width + _GAP[0] - sum(size[0] + _GAP[0] for _, size in row)) / 2
            for marks, size in row:
                placed += [shifted(mark, x, y) for mark in marks]
                x += size[0] + _GAP[0]
            y += max(size[1] for _, size in row) + _GAP[1]
        page.draw(placed, box, zoom)
