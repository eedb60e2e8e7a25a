"""Annotation as plain data, in pixels with y down, so that the window and figures draw the same thing."""

import math
from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from seisviz.survey.geometry import Axis

from .blending import Rgba

TEXT_SIZE = 11.0


class Palette(NamedTuple):
    paper: str
    ink: str
    faint: str


LIGHT = Palette("#ffffff", "#1d232b", "#7b8592")
DARK = Palette("#15181d", "#e4e8ee", "#8590a0")
SLICE_COLOURS = ("#f2a516", "#19b5a5", "#b07cf0")
BOX_COLOUR = "#ff5fa2"
LINE_COLOUR = "#ff7a2f"
ROSE_COLOUR = "#e0183c"
NO_DATA_COLOURS = "#a8957f", "#7a6854"
"""The ground and the hatching of no data: no colour map's, and the same in both themes."""
HATCH_PIXELS = 8
RIM_COLOUR = "#15181d"


class Text(NamedTuple):
    x: float
    y: float
    text: str
    align: Literal["left", "center", "right"] = "center"
    size: float = TEXT_SIZE
    bold: bool = False
    angle: float = 0.0
    """Degrees clockwise."""
    colour: str = "ink"
    """A field of `Palette`, or a hex colour."""


class Line(NamedTuple):
    points: ArrayLike
    """(n, 2); a NaN leaves a gap."""
    colour: str = "ink"
    width: float = 1.0
    dashed: bool = False
    owners: int = -1
    """The place of the item that a click on it selects."""


class Segments(NamedTuple):
    """Many separate pieces of line, drawn in one go."""

    points: NDArray[np.float64]
    """(n, 2, 2)."""
    colour: str = "ink"
    width: float = 1.0
    owners: ArrayLike = -1
    """For all of them, or for each."""


class Dots(NamedTuple):
    """Discs with a dark rim."""

    points: NDArray[np.float64]
    colour: str = "ink"
    radii: float | NDArray[np.float64] = 3.0
    owners: ArrayLike = -1


class Patch(NamedTuple):
    points: ArrayLike
    colour: str = "ink"
    opacity: float = 1.0


class NoData(NamedTuple):
    """A hatched polygon. The hatching is fixed to the page, so it cannot pass for dipping beds."""

    points: ArrayLike


class Bitmap(NamedTuple):
    x: float
    y: float
    width: float
    height: float
    rgba: Rgba


Mark = Text | Line | Segments | Dots | Patch | NoData | Bitmap


def text_width(text: str, size: float = TEXT_SIZE) -> float:
    """A generous estimate that needs no font."""
    return 0.6 * size * len(text)


def rectangle(x: float, y: float, width: float, height: float) -> list[tuple[float, float]]:
    return [(x, y), (x + width, y), (x + width, y + height), (x, y + height), (x, y)]


def coloured_segments(
    points: NDArray[np.float64], colours: NDArray[np.uint8], width: float, owners: ArrayLike = -1
) -> list[Mark]:
    """A mark for each distinct colour among (n, 3)."""
    codes, owners = colours.astype(np.int64) @ (2**16, 2**8, 1), np.broadcast_to(owners, len(points))
    order = np.argsort(codes, kind="stable")
    runs = np.split(order, np.flatnonzero(np.diff(codes[order])) + 1)
    return [Segments(points[run], f"#{codes[run[0]]:06x}", width, owners[run]) for run in runs if len(run)]


def plate(x: float, y: float, words: str) -> list[Mark]:
    """Words that stay legible over data."""
    half = text_width(words) / 2 + 5
    return [Patch(rectangle(x - half, y - 9, 2 * half, 17), "paper", 0.85), Text(x, y, words, bold=True)]


def is_plate_of(mark: Mark, text: Text) -> bool:
    """Whether the mark before a text is its ground, which must come and go with it."""
    if not isinstance(mark, Patch) or len(points := np.asarray(mark.points)) > 5:
        return False
    low, high = points.min(axis=0), points.max(axis=0)
    return bool((high - low).min() < 5 * text.size and ((low <= text[:2]) & (text[:2] <= high)).all())


def shifted(mark: Mark, x: float, y: float) -> Mark:
    if isinstance(mark, Text | Bitmap):
        return mark._replace(x=mark.x + x, y=mark.y + y)
    return mark._replace(points=np.asarray(mark.points) + (x, y))


def round_step(least: float) -> float:
    """The smallest of 1, 2 or 5 times a power of ten that is at least `least`."""
    power = 10.0 ** math.floor(math.log10(least))
    return next(factor * power for factor in (1, 2, 5, 10) if factor * power >= least * (1 - 1e-9))


def ticks(axis: Axis, most: float) -> list[float]:
    step = round_step(max((axis.last - axis.start) / max(most, 1), axis.step))
    return [step * n for n in range(math.ceil(axis.start / step), math.floor(axis.last / step) + 1)]
