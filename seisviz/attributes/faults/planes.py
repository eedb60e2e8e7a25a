"""The trial planes, laid out on the survey's own grid.

A plane has a `facing`, the angle of its normal in a depth slice from array axis 0 toward axis 1, and a
`lean`, the traces that it moves along that normal for each sample down.
"""

import math
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from seisviz.attributes.common.map_frame import azimuth, map_gradient_matrix
from seisviz.attributes.declaration import Settings
from seisviz.survey.errors import SeisvizError
from seisviz.survey.geometry import Geometry
from seisviz.survey.volume import Floats

FLANK = 4.0
"""Traces from a plane to the rock on either side that it must stand out from."""
_FACINGS = 16
_EVERY = 4
_NODES = 22
"""Down a plane, about."""
_STRAY = 2.8
"""Traces between the ends of neighbouring planes."""
_MOST_LEANS = 15
_FURTHEST = 14
"""Traces. A gentle plane ends where it has moved so far sideways."""
NARROW = 8
"""Lines. A survey with fewer is taken as separate 2D lines."""

Integers = NDArray[np.int64]


class Taps(NamedTuple):
    """Weighted averages, one to a row. An offset is (inline, crossline, node)."""

    offsets: Integers
    weights: NDArray[np.float64]

    @property
    def reach(self) -> Integers:
        return np.abs(self.offsets).reshape(-1, 3).max(axis=0)


class Fan(NamedTuple):
    """The planes of one facing.

    They change slowly along strike, so they are tried only on every few of the lines that they cross.
    """

    facing: float
    axis: int
    """The array axis that is nearer to the strike."""
    every: int
    along: Taps
    flank: Integers
    leans: NDArray[np.float64]
    down: Taps
    """For each lean."""
    between: Taps
    """From the lines that were tried, for each distance past one. The nearest trace comes first."""


class Planes(NamedTuple):
    fans: list[Fan]
    turn: float
    """From one fan's facing to the next."""
    all_round: bool
    """The last fan is next to the first."""

    @property
    def halo(self) -> tuple[int, int, int]:
        reaches = [f.along.reach + np.abs(f.flank) + f.down.reach + f.between.reach for f in self.fans]
        rows, columns, nodes = np.max(reaches, axis=0).tolist()
        return rows, columns, nodes


def cell_of(settings: Settings) -> int:
    """Samples from one node to the next."""
    return max(round(settings["fault_height_samples"] / _NODES), 1)


def wide_axes(geometry: Geometry) -> tuple[int, int]:
    """1 for each of array axes 0 and 1 that has traces enough to look along."""
    rows, columns, _ = geometry.shape
    return int(rows >= NARROW), int(columns >= NARROW)


def trial_planes(geometry: Geometry, settings: Settings) -> Planes:
    if settings["fault_dip_min"] > settings["fault_dip_max"]:
        raise SeisvizError("fault_dip_min is above fault_dip_max, which leaves no dips to try. Swap them.")
    wide, to_map = wide_axes(geometry), map_gradient_matrix(geometry)
    span = strike_span(settings)
    if wide != (1, 1):
        return Planes([_fan(math.pi / 2 * wide[1], geometry, settings)], 0.0, False)
    if span == 180:
        facings = np.arange(_FACINGS) * math.pi / _FACINGS
    else:
        normals = np.radians(settings["fault_strike_min"] + 90 + np.array([0, span]))
        a, b = np.linalg.solve(to_map, [np.cos(normals), np.sin(normals)])
        first, last = np.unwrap(np.arctan2(b, a))
        facings = np.linspace(first, last, math.ceil(abs(last - first) / math.pi * _FACINGS) + 1)
    turn = float(facings[1] - facings[0]) if len(facings) > 1 else 0.0
    return Planes([_fan(float(facing), geometry, settings) for facing in facings], turn, span == 180)


def strike_span(settings: Settings) -> float:
    """Degrees clockwise from the first strike to the last."""
    span = settings["fault_strike_max"] - settings["fault_strike_min"]
    return span if span >= 0 else span + 180


def _fan(facing: float, geometry: Geometry, settings: Settings) -> Fan:
    normal = np.array([math.cos(facing), math.sin(facing), 0])
    axis = int(abs(normal[0]) > abs(normal[1]) - 1e-9)
    strike = np.array([-normal[1], normal[0], 0])
    strike /= strike[axis]
    is_wide = wide_axes(geometry)[axis]
    every, half = (_EVERY, settings["fault_length_traces"] // 2) if is_wide else (1, 0)
    lines = 2 * int(half / np.linalg.norm(strike) / 2)
    steps = np.arange(-lines, lines + 1, 2)[:, None] * strike
    along = Taps(np.rint(steps).astype(np.int64), _taper(np.linalg.norm(steps, axis=1) / (half + 2)))

    cell, above = cell_of(settings), settings["fault_height_samples"] // 2
    traces_per_metre = float(np.linalg.norm(map_gradient_matrix(geometry) @ normal[:2]))
    steepest, gentlest = (
        math.tan(math.radians(90 - settings[name]))
        * geometry.sample_metres(settings["velocity"])
        * traces_per_metre
        for name in ("fault_dip_max", "fault_dip_min")
    )
    leans = _leans(steepest, gentlest, above)
    nodes = np.arange(-(above // cell), above // cell + 1)
    sideways = leans[:, None] * nodes * cell
    heights = np.minimum(above + cell, (_FURTHEST + 1) / np.maximum(np.abs(leans), 1e-9))
    weights = _taper(nodes * cell / heights[:, None])
    down = _on_lines(sideways, normal, axis, every)
    down[..., 2] = nodes
    down[weights == 0] = 0
    flank = _on_lines(np.array(FLANK), normal, axis, 2 * every)
    return Fan(facing, axis, every, along, flank, leans, Taps(down, weights), _between(strike, axis, every))


def _on_lines(distances: NDArray[Any], normal: NDArray[Any], axis: int, every: int) -> Integers:
    """Traces at those distances from a plane, on lines that are tried."""
    offsets = np.zeros((*distances.shape, 3), np.int64)
    offsets[..., axis] = every * np.rint(distances * normal[axis] / every)
    offsets[..., 1 - axis] = np.rint((distances - offsets[..., axis] * normal[axis]) / normal[1 - axis])
    return offsets


def _between(strike: NDArray[Any], axis: int, every: int) -> Taps:
    """Linear along strike, and a little blurred across it so that a fault has one crest."""
    past = np.arange(every)[:, None]
    lines = np.repeat(np.hstack([-past, (every - past) % every]), 3, axis=1)
    lines[every // 2 + 1 :] = lines[every // 2 + 1 :, ::-1]
    across = lines * strike[1 - axis]
    offsets = np.zeros((*lines.shape, 3), np.int64)
    offsets[..., axis], offsets[..., 1 - axis] = lines, np.rint(across) + [0, -1, 1] * 2
    weights = (every - np.abs(lines)) * np.exp(-((offsets[..., 1 - axis] - across) ** 2))
    return Taps(offsets, weights / weights.sum(axis=1, keepdims=True))


def _leans(steepest: float, gentlest: float, above: int) -> NDArray[np.float64]:
    """Both ways. Gentle planes are cut short, so fewer of them are enough."""
    first, last = math.atan(steepest), math.atan(gentlest)
    count = min(math.ceil((last - first) * above / _STRAY), _MOST_LEANS // 2) + 1
    side = np.tan(np.linspace(first, last, count))
    return np.unique(np.concatenate([-side, side]) + 0.0)


def _taper(place: NDArray[Any]) -> NDArray[np.float64]:
    weights = np.maximum(1 - place**2, 0)
    return weights / weights.sum(axis=-1, keepdims=True)


def true_strike(facing: Floats, geometry: Geometry) -> Floats:
    north, east = _map_normal(facing, geometry)
    return azimuth(-east, north, 180.0)


def true_dip(facing: Floats, lean: Floats, geometry: Geometry, velocity: float) -> Floats:
    north, east = _map_normal(facing, geometry)
    return np.degrees(np.arctan2(np.hypot(north, east) * geometry.sample_metres(velocity), np.abs(lean)))


def _map_normal(facing: Floats, geometry: Geometry) -> list[Floats]:
    cosine, sine = np.cos(facing), np.sin(facing)
    return [a * cosine + b * sine for a, b in map_gradient_matrix(geometry).tolist()]
