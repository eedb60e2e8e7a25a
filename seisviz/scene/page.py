"""A Matplotlib figure measured in screen pixels, on which marks are drawn at the final resolution."""

import threading
import warnings
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import matplotlib
import numpy as np
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Polygon
from matplotlib.transforms import Affine2D
from numpy.typing import NDArray

from seisviz.display.blending import Rgba
from seisviz.display.marks import (
    DARK,
    LIGHT,
    NO_DATA_COLOURS,
    RIM_COLOUR,
    Bitmap,
    Dots,
    Line,
    Mark,
    NoData,
    Patch,
    Segments,
    Text,
)
from seisviz.survey.files import PathLike, replacing

from .figure_style import POINTS_PER_INCH, FigureStyle

Box = tuple[float, float, float, float]
"""Left, top, width and height."""
_one_typesetter = threading.RLock()
"""Those settings are the whole process's."""


@contextmanager
def typesetting() -> Iterator[None]:
    """Unhinted text has the same width at any resolution. Type 42 fonts keep a PDF's text editable."""
    with _one_typesetter, warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")
        with matplotlib.rc_context({"text.hinting": "no_hinting", "pdf.fonttype": 42}):
            yield


class Page:
    def __init__(self, style: FigureStyle, ratio: float | None = None) -> None:
        self.palette, self.ratio, dpi = DARK if style.dark else LIGHT, ratio or style.ratio, style.dpi
        self.width, self.height = style.width / self.ratio, style.height / self.ratio
        # The sliver keeps rounding from dropping the last row or column.
        inches = (style.width + 1e-6) / dpi, (style.height + 1e-6) / dpi
        self.figure = Figure(inches, dpi, facecolor=self.palette.paper)
        self._canvas = FigureCanvasAgg(self.figure)

    def _axes(self, box: Box, zoom: float = 1.0) -> Any:
        left, top, width, height = box
        bounds = left / self.width, 1 - (top + height) / self.height, width / self.width, height / self.height
        axes = self.figure.add_axes(
            bounds, xlim=(0, width / zoom), ylim=(height / zoom, 0), autoscale_on=False
        )
        axes.set_axis_off()
        return axes

    def draw(self, marks: Iterable[Mark], box: Box, zoom: float = 1.0) -> None:
        """Marks are placed from the corner of `box`, enlarged by `zoom`, and clipped to it."""
        axes, points = self._axes(box, zoom), zoom * self.ratio * POINTS_PER_INCH / self.figure.dpi
        for order, mark in enumerate(marks):
            self._artist(axes, mark, points).set(zorder=order, clip_on=True)

    def draw_picture(self, rgba: Rgba, corners: NDArray[np.float64], box: Box, smooth: bool = True) -> None:
        """`corners` are where its pixels (0, 0), (1, 0) and (0, 1) lie."""
        axes, (first, below, beside) = self._axes(box), corners
        placing = Affine2D.from_values(*(beside - first), *(below - first), *first) + axes.transData
        axes.imshow(rgba, transform=placing, aspect="auto", interpolation="bilinear" if smooth else "nearest")

    def _artist(self, axes: Any, mark: Mark, points: float) -> Any:
        """`points` are to a pixel."""
        if isinstance(mark, Bitmap):
            extent = mark.x, mark.x + mark.width, mark.y + mark.height, mark.y
            return axes.imshow(mark.rgba, extent=extent, aspect="auto", interpolation="nearest")
        if isinstance(mark, NoData):
            ground, lines = NO_DATA_COLOURS
            return axes.add_artist(
                Polygon(mark.points, facecolor=ground, edgecolor=lines, hatch="////", linewidth=0)
            )
        colour = getattr(self.palette, mark.colour, mark.colour)
        if isinstance(mark, Text):
            font = {"size": mark.size * points, "weight": "bold" if mark.bold else "normal", "color": colour}
            placing = {
                "ha": mark.align,
                "va": "center_baseline",
                "rotation": -mark.angle,
                "rotation_mode": "anchor",
            }
            return axes.text(mark.x, mark.y, mark.text, parse_math=False, **font, **placing)
        if isinstance(mark, Segments):
            pieces = LineCollection(
                list(mark.points), colors=colour, linewidths=mark.width * points, capstyle="round"
            )
            return axes.add_collection(pieces)
        if isinstance(mark, Dots):
            areas = (2 * np.asarray(mark.radii) * points) ** 2
            return axes.scatter(
                *mark.points.T, s=areas, color=colour, edgecolors=RIM_COLOUR, linewidths=points
            )
        if isinstance(mark, Line):
            return axes.add_artist(
                Line2D(
                    *np.asarray(mark.points).T,
                    color=colour,
                    linewidth=mark.width * points,
                    linestyle="--" if mark.dashed else "-",
                )
            )
        assert isinstance(mark, Patch)
        return axes.add_artist(Polygon(mark.points, facecolor=colour, alpha=mark.opacity, linewidth=0))

    def pixels(self) -> Rgba:
        with typesetting():
            self._canvas.draw()
        return np.array(self._canvas.buffer_rgba())

    def save(self, path: PathLike) -> None:
        with replacing(path) as temporary:
            self.write(temporary, Path(path).suffix[1:].lower())

    def write(self, path: Path, kind: str) -> None:
        with typesetting():
            self.figure.savefig(path, format=kind, dpi=self.figure.dpi)
