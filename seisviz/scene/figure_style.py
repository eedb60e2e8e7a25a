"""The size and dress of a figure."""

from dataclasses import dataclass, replace
from typing import Any

from seisviz.display.marks import TEXT_SIZE
from seisviz.survey.errors import SeisvizError

SIDES = (200, 8192)
"""The fewest and the most pixels on each side."""
RESOLUTIONS = (30, 1200)
TEXT_POINTS = (4, 36)
CM_PER_INCH, POINTS_PER_INCH, SCREEN_DPI = 2.54, 72, 96
_SMALLEST_PAGE = (290, 240)
"""In marks' pixels. Below this, text shrinks so that the picture keeps its room."""


@dataclass(frozen=True)
class Paper:
    """A printed size, in centimetres, with the resolution and the text that suit it."""

    title: str
    width: float
    height: float
    dpi: float = 300
    points: float = 8


PAPERS = {
    "column": Paper("Journal column", 8.5, 10, points=7),
    "half-page": Paper("Half a page", 17, 11),
    "page": Paper("Page", 17, 22),
    "landscape": Paper("Page, landscape", 25.7, 17, points=9),
    "slide": Paper("Slide, 16:9", 33.87, 19.05, 144, 14),
    "slide-4:3": Paper("Slide, 4:3", 25.4, 19.05, 144, 14),
    "half-slide": Paper("Half a slide", 16, 16, 144, 12),
}


@dataclass(frozen=True)
class FigureStyle:
    width: int = 1600
    height: int = 1000
    dpi: float = 120
    dark: bool = False
    title: str = ""
    legends: bool = True
    axes: bool = True
    caption: bool = False
    """The recipe, under the figure."""
    points: float = TEXT_SIZE * POINTS_PER_INCH / SCREEN_DPI
    """The printed size of labels. Other text, and lines, keep in proportion."""

    def __post_init__(self) -> None:
        _require_within("resolution", self.dpi, RESOLUTIONS, "dpi")
        _require_within("text size", self.points, TEXT_POINTS, "points")
        if not SIDES[0] <= min(self.width, self.height) <= max(self.width, self.height) <= SIDES[1]:
            raise SeisvizError(
                f"A figure cannot be {self.width} x {self.height} pixels. "
                f"Give a size and resolution that make sides from {SIDES[0]} to {SIDES[1]}."
            )

    @classmethod
    def printed(cls, paper: Paper, **dress: Any) -> "FigureStyle":
        _require_within("resolution", paper.dpi, RESOLUTIONS, "dpi")
        width, height = (round(side / CM_PER_INCH * paper.dpi) for side in (paper.width, paper.height))
        return cls(width, height, paper.dpi, points=paper.points, **dress)

    @property
    def ratio(self) -> float:
        """The figure's pixels to each of the marks'."""
        wanted = self.points / POINTS_PER_INCH * self.dpi / TEXT_SIZE
        return min(wanted, self.width / _SMALLEST_PAGE[0], self.height / _SMALLEST_PAGE[1])

    @property
    def printed_points(self) -> float:
        """Less than `points` on a page too small for them."""
        return self.ratio * TEXT_SIZE * POINTS_PER_INCH / self.dpi

    def reduced(self, width: int, height: int) -> "FigureStyle":
        """The same figure in about as few pixels as these, for a preview."""
        share = min(width / self.width, height / self.height)
        share = max(share, SIDES[0] / min(self.width, self.height), RESOLUTIONS[0] / self.dpi * 1.001)
        share = min(share, 1)
        sides = round(self.width * share), round(self.height * share)
        return replace(self, width=sides[0], height=sides[1], dpi=self.dpi * share)


def _require_within(what: str, value: Any, limits: tuple[int, int], unit: str) -> None:
    if not isinstance(value, int | float) or not limits[0] <= value <= limits[1]:
        raise SeisvizError(f"The {what} cannot be {value!r}. Give {limits[0]} to {limits[1]} {unit}.")
