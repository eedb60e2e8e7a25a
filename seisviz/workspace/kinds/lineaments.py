"""The lineaments traced on one surface, and the sets chosen among them."""

import functools
from collections.abc import Sequence
from typing import Annotated, Literal

import numpy as np
from msgspec import Meta

from seisviz.display.rose_marks import Span
from seisviz.survey.geometry import Geometry
from seisviz.survey.horizon import Horizon
from seisviz.survey.lineament import Lineament
from seisviz.survey.strikes import in_span, span_width

from ..kind import Kind
from ..model import Colour, Data
from ..packed import Packed
from ..picks import Picks

SET_COLOURS = ("#ffd60a", "#ff5fd2", "#a6f03a", "#ff8c1a")
LINEAMENT_COLOUR = "#19d3e6"
Size = Annotated[float, Meta(ge=0, le=1e12)]
Strike = Annotated[float, Meta(ge=0, le=180)]


class StrikeSet(Data, frozen=True):
    """Clockwise from `first` to `last`."""

    first: Strike
    last: Strike
    colour: Colour

    @property
    def title(self) -> str:
        return "All strikes" if self.first == self.last else f"{self.first:g}° to {self.last or 180:g}°"

    def holds(self, strike: float) -> bool:
        return bool(in_span(strike, self.first, self.last))


class LineamentMap(Data, frozen=True):
    name: str
    points: Packed
    """(n, 2): inline and crossline, of one line after another."""
    counts: Packed
    """Of each line's points."""
    strengths: Packed
    surface: Picks
    kind: Literal["ridge", "valley"]
    wavelength: Size
    threshold: Size
    weakest: Size = 0.0
    shortest: Size = 0.0
    sets: Annotated[tuple[StrikeSet, ...], Meta(max_length=len(SET_COLOURS))] = ()
    visible: bool = True
    colour: Colour | None = None

    def __post_init__(self) -> None:
        counts, points = self.counts.values, self.points.values
        is_listed = counts.ndim == 1 and counts.dtype.kind in "iu" and (counts > 1).all()
        fits = points.shape == (counts.sum(), 2) and self.strengths.values.shape == counts.shape
        if not (is_listed and fits and np.isfinite(points).all()):
            raise ValueError("the lineaments' points do not match their counts")

    def every_line(self, geometry: Geometry) -> list[Lineament]:
        return _lines(self.points, self.counts, self.strengths, self.kind, geometry)

    def lines(self, geometry: Geometry) -> list[Lineament]:
        """Those that are strong and long enough."""
        every = self.every_line(geometry)
        return [line for line in every if line.strength >= self.weakest and line.length >= self.shortest]

    def set_of(self, line: Lineament) -> StrikeSet | None:
        return next((each for each in self.sets if each.holds(line.strike)), None)

    @property
    def spans(self) -> list[Span]:
        return [Span(each.first, each.last, each.colour) for each in self.sets]


@functools.lru_cache(maxsize=16)
def _lines(
    points: Packed, counts: Packed, strengths: Packed, kind: str, geometry: Geometry
) -> list[Lineament]:
    inlines, crosslines = points.values.T
    on_map = np.column_stack(
        geometry.to_map(geometry.inlines.index(inlines), geometry.crosslines.index(crosslines))
    )
    parts = zip(np.split(on_map, np.cumsum(counts.values)), strengths.values.tolist(), strict=False)
    return [Lineament(own, kind, strength, geometry.map_unit, epsg=geometry.epsg) for own, strength in parts]


def lineament_map(
    name: str, lines: Sequence[Lineament], surface: Horizon, wavelength: float, threshold: float
) -> LineamentMap:
    geometry = surface.geometry
    i, j = geometry.to_index(*np.concatenate([line.points for line in lines]).T)
    return LineamentMap(
        name,
        Packed(np.column_stack([geometry.inlines.value(i), geometry.crosslines.value(j)])),
        Packed([len(line.points) for line in lines]),
        Packed([line.strength for line in lines]),
        Picks.of(surface),
        "ridge" if lines[0].kind == "ridge" else "valley",
        float(wavelength),
        float(threshold),
    )


def with_swept(sets: Sequence[StrikeSet], first: float, last: float) -> tuple[StrikeSet, ...]:
    """A new set replaces those that it overlaps, and the oldest if there are too many."""
    width = span_width(first, last)
    kept = [each for each in sets if not each.holds(first) and (each.first - first) % 180 >= width]
    kept = kept[1 - len(SET_COLOURS) :]
    colour = next(colour for colour in SET_COLOURS if colour not in [each.colour for each in kept])
    return (*kept, StrikeSet(first, last, colour))


KINDS = [Kind(name="lineaments", noun="lineament map", item=LineamentMap)]
