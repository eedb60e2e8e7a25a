"""The visible wells as a few long arrays of cube indices, which every view draws from."""

import functools
from collections.abc import Hashable, Sequence
from functools import cached_property
from typing import Any, NamedTuple
from weakref import WeakKeyDictionary

import numpy as np
from numpy.typing import NDArray
from PIL import ImageColor

from seisviz.display.well_tracks import top_colours
from seisviz.survey.geometry import Geometry
from seisviz.survey.well import Well
from seisviz.workspace.kinds.wells import WELL_COLOUR, WellDisplay, WellView

from ...shapes import Numbers
from ...world import Points

_RISE = 0.07
"""How far a well stands above the cube, as a share of its height."""
_MOST_LOG_POINTS = 1200
_kept: WeakKeyDictionary[Well, dict[Hashable, Any]] = WeakKeyDictionary()


def _kept_with_the_well(work: Any) -> Any:
    """An edit of one well then costs the others nothing."""

    @functools.wraps(work)
    def kept(well: Well, *arguments: Hashable) -> Any:
        own = _kept.setdefault(well, {})
        if work not in own or own[work][0] != arguments:
            own[work] = arguments, work(well, *arguments)
        return own[work][1]

    return kept


class Course(NamedTuple):
    """The part of a well that is drawn."""

    md: Points
    points: Points
    is_corner: NDArray[np.bool_]
    """These points are enough to draw its shape."""
    top_names: list[str]
    tops: Points


@_kept_with_the_well
def course_of(well: Well, geometry: Geometry) -> Course:
    md, limits = well.stations, np.array([-_RISE * geometry.z.count - 0.5, geometry.z.count - 0.5])
    points = well.indices(geometry, md)
    deepest = np.maximum.accumulate(points[:, 2]) + 1e-9 * md
    if deepest[-1] <= limits[0] or deepest[0] >= limits[1]:
        # It ends above the cube, so a stub on top marks its place.
        stub = np.column_stack([points[[-1, -1], :2], [limits[0], limits[0] / 2]])
        return Course(np.full(2, np.nan), stub, np.ones(2, bool), [], np.empty((0, 3)))
    first, last = np.interp(limits, deepest, md)
    md = np.r_[first, md[(md > first) & (md < last)], last]
    points = well.indices(geometry, md)
    turning = np.cumsum(np.abs(np.diff(points[:, :2], axis=0)).sum(axis=1)) // 3
    is_corner = np.r_[True, np.diff(turning) > 0, True]
    is_corner |= np.roll(is_corner, -1) & (np.arange(len(md)) <= np.argmax(is_corner[1:]))
    tops = {name: depth for name, depth in well.tops.items() if first <= depth <= last}
    return Course(md, points, is_corner, list(tops), well.indices(geometry, list(tops.values())))


class Curve(NamedTuple):
    """A log along a course, averaged over even steps."""

    points: Points
    values: Points


@_kept_with_the_well
def _curve(well: Well, geometry: Geometry, log: str) -> Curve | None:
    course, live = course_of(well, geometry), np.isfinite(well.logs[log])
    md, values = well.logs["MD"][live], well.logs[log][live]
    if not live.any() or not max(md[0], course.md[0]) < min(md[-1], course.md[-1]) or np.isnan(course.md[0]):
        return None
    first, last = max(md[0], course.md[0]), min(md[-1], course.md[-1])
    step = max((last - first) / _MOST_LOG_POINTS, geometry.sample_metres() / 3, 1.5 * np.median(np.diff(md)))
    edges = np.linspace(first, last, max(int((last - first) / step), 2) + 1)
    sums, counts = (np.histogram(md, edges, weights=weights)[0] for weights in (values, None))
    middles = (edges[:-1] + edges[1:]) / 2
    return Curve(well.indices(geometry, middles), sums / np.where(counts > 0, counts, np.nan))


class Drawing:
    """Wells are numbered among the visible ones; `places` gives each one's place in the workspace."""

    def __init__(self, views: Sequence[WellView], display: WellDisplay, geometry: Geometry) -> None:
        self.display, self.geometry = display, geometry
        self.places = np.flatnonzero([each.visible for each in views])
        self.wells = [each.on(geometry) for each in views if each.visible]
        self.colours = [each.colour or WELL_COLOUR for each in views if each.visible]
        self.rgb = np.array([ImageColor.getrgb(each) for each in self.colours], np.uint8).reshape(-1, 3)
        self.courses: list[Course] = [course_of(well, geometry) for well in self.wells]
        self.points = np.concatenate([np.empty((0, 3)), *(each.points for each in self.courses)])
        self.numbers = self._numbered([len(each.points) for each in self.courses])
        self.legs = self._legs(np.arange(len(self.points)))
        self.outline = self._legs(np.flatnonzero(np.concatenate([[], *(c.is_corner for c in self.courses)])))
        self.firsts = np.flatnonzero(np.diff(self.numbers, prepend=-1))
        topped = self.courses if display.tops else []
        self.tops = np.concatenate([np.empty((0, 3)), *(each.tops for each in topped)])
        self.top_numbers = self._numbered([len(each.tops) for each in topped])
        self.top_names = [name for each in topped for name in each.top_names]
        self.top_colours = top_colours(each.data.well for each in views)
        colours = {name: ImageColor.getrgb(colour) for name, colour in self.top_colours.items()}
        self.top_rgb = np.array([colours[name] for name in self.top_names], np.uint8).reshape(-1, 3)
        self.near: dict[Hashable, Numbers] = {}
        """The legs beside the last few sections."""

    @staticmethod
    def _numbered(counts: list[int]) -> Numbers:
        return np.repeat(np.arange(len(counts)), counts)

    def _legs(self, points: Numbers) -> Numbers:
        legs = np.column_stack([points[:-1], points[1:]])
        return legs[self.numbers[legs[:, 0]] == self.numbers[legs[:, 1]]]

    @cached_property
    def curves(self) -> dict[int, Curve]:
        log = self.display.log
        found = {n: _curve(well, self.geometry, log) for n, well in enumerate(self.wells) if log in well.logs}
        return {n: curve for n, curve in found.items() if curve and np.isfinite(curve.values).any()}

    def unit(self, number: int) -> str:
        return self.wells[number].units.get(self.display.log or "", "").lower()

    @cached_property
    def limits(self) -> dict[str, tuple[float, float]]:
        """Of the log, for each unit that it comes in. Wells share them, so that they can be compared."""
        values: dict[str, list[Points]] = {}
        for number, curve in self.curves.items():
            values.setdefault(self.unit(number), []).append(curve.values)
        ends = {unit: np.nanpercentile(np.concatenate(own), [1, 99]).tolist() for unit, own in values.items()}
        return {unit: (low, high if high > low else low + 1) for unit, (low, high) in ends.items()}

    def shares(self, number: int) -> Points:
        """Its curve from 0 to 1."""
        low, high = self.limits[self.unit(number)]
        return ((self.curves[number].values - low) / (high - low)).clip(0, 1)

    @cached_property
    def amounts(self) -> Points:
        """Of the column that sizes the bubbles."""
        return np.array([well.number(self.display.bubbles) for well in self.wells], float)

    @cached_property
    def largest(self) -> float:
        return float(np.abs(self.amounts[np.isfinite(self.amounts)]).max(initial=0))

    def title(self, number: int) -> str:
        well = self.wells[number]
        name = well.name if len(well.name) <= 24 else well.name[:23] + "…"
        return f"{name} (time guessed)" if well.time_is_guess else name


drawing = functools.lru_cache(maxsize=2)(Drawing)
