"""A Matplotlib figure measured in screen pixels, on which marks are drawn at the final resolution."""

import warnings
from collections.abc import Iterable
from pathlib import Path
from typing import Any

import matplotlib
import numpy as np
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Polygon

from seisviz.display.blending import Rgba
from seisviz.display.marks import (
    NO_DATA_COLOURS,
    RIM_COLOUR,
    Bitmap,
    Dots,
    Line,
    Mark,
    NoData,
    Palette,
    Patch,
    Segments,
    Text,
)
from seisviz.survey.errors import SeisvizError
from seisviz.survey.files import PathLike, replacing

SCREEN_DPI = 96
POINTS = 72 / SCREEN_DPI
"""Per screen pixel."""
Box = tuple[float, float, float, float]
"""Left, top, width and height."""


def check_figure_name(path: PathLike) -> None:
    if Path(path).suffix.lower() not in (".png", ".pdf"):
        raise SeisvizError(f"Cannot write a figure as {Path(path).name}. End the name with .png or .pdf.")


class Page:
    def __init__(self, width: int, height: int, dpi: float, palette: Palette) -> None:
        self.palette, self.ratio = palette, dpi / SCREEN_DPI
        self.width, self.height = width / self.ratio, height / self.ratio
        # The sliver keeps rounding from dropping the last row or column.
        self.figure = Figure(((width + 1e-6) / dpi, (height + 1e-6) / dpi), dpi, facecolor=palette.paper)
        self._canvas = FigureCanvasAgg(self.figure)

    def axes(self, box: Box) -> Any:
        left, top, width, height = box
        bounds = left / self.width, 1 - (top + height) / self.height, width / self.width, height / self.height
        return self.figure.add_axes(bounds, facecolor="none")

    def draw(self, marks: Iterable[Mark], box: Box) -> None:
        """Marks are placed from the corner of `box`, and clipped to it."""
        axes = self.axes(box)
        axes.set_axis_off()
        for order, mark in enumerate(marks):
            self._artist(axes, mark).set(zorder=order, clip_on=True)
        axes.set(xlim=(0, box[2]), ylim=(box[3], 0))

    def _artist(self, axes: Any, mark: Mark) -> Any:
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
            font = {"size": mark.size * POINTS, "weight": "bold" if mark.bold else "normal", "color": colour}
            placing = {
                "ha": mark.align,
                "va": "center_baseline",
                "rotation": -mark.angle,
                "rotation_mode": "anchor",
            }
            return axes.text(mark.x, mark.y, mark.text, parse_math=False, **font, **placing)
        if isinstance(mark, Segments):
            lines = LineCollection(
                list(mark.points), colors=colour, linewidths=mark.width * POINTS, capstyle="round"
            )
            return axes.add_collection(lines)
        if isinstance(mark, Dots):
            areas = (2 * np.asarray(mark.radii) * POINTS) ** 2
            return axes.scatter(
                *mark.points.T, s=areas, color=colour, edgecolors=RIM_COLOUR, linewidths=POINTS
            )
        if isinstance(mark, Line):
            return axes.add_artist(
                Line2D(
                    *np.asarray(mark.points).T,
                    color=colour,
                    linewidth=mark.width * POINTS,
                    linestyle="--" if mark.dashed else "-",
                )
            )
        assert isinstance(mark, Patch)
        return axes.add_artist(Polygon(mark.points, facecolor=colour, alpha=mark.opacity, linewidth=0))

    def pixels(self) -> Rgba:
        self._canvas.draw()
        return np.array(self._canvas.buffer_rgba())

    def save(self, path: PathLike) -> None:
        check_figure_name(path)
        # Type 42 fonts keep a PDF's text selectable and editable.
        with (
            replacing(path) as temporary,
            matplotlib.rc_context({"pdf.fonttype": 42}),
            warnings.catch_warnings(),
        ):
            warnings.filterwarnings("ignore", "Glyph .* missing")
            self.figure.savefig(temporary, format=Path(path).suffix[1:].lower(), dpi=self.figure.dpi)
