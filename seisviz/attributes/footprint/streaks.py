"""Unevenly spaced stripes along the inlines or the crosslines, which have no peak to notch.

Smoothing along dip, across the lines, removes streaks and noise and keeps the reflectors. Of what it
removes, only the streaks carry on along a line, so a long mean that way measures them.
"""

import functools
import math
from collections.abc import Callable

import numpy as np

from seisviz.attributes.common import reach
from seisviz.attributes.common.axis_filters import filtered
from seisviz.attributes.common.lattice import on_survey
from seisviz.attributes.common.silence import heard
from seisviz.attributes.dip.correlation import aperture_of, wide_dips
from seisviz.attributes.dip.steering import shift_limits
from seisviz.attributes.step import Input, Step, pointwise
from seisviz.survey.geometry import DEFAULT_VELOCITY
from seisviz.survey.region import Region, Triple
from seisviz.survey.volume import Floats, Volume

from .design import streak_strengths
from .notches import Gates
from .stripes import window

_STEEPEST, _DIP_RADIUS, _DIP_WINDOW = 45.0, 4, 150.0
"""In degrees, traces and metres. The dips must be too broad to follow the streaks themselves."""
_ACROSS, _ALONG = window(1 / 6), window(1 / 24)
_NEAR, _AROUND = window(1 / 4), window(1 / 12)
"""Over which a line's loudness is taken, and the usual loudness that it is compared with."""
_EXCEPTIONAL = 2.5
"""A line that departs this many times more than those around it holds a fault or a channel's edge."""


def _reach(taps: Floats) -> int:
    return len(taps) // 2


def _on_axes(axis: int, across: int, along: int, down: int) -> Triple:
    return (along, across, down) if axis else (across, along, down)


def _departures(source: Step | Volume, dips_from: Volume, axis: int) -> Step:
    geometry = source.geometry
    limits = shift_limits(geometry, _STEEPEST, DEFAULT_VELOCITY)
    samples = min(max(round(_DIP_WINDOW / geometry.sample_metres()), 11), 75)
    aperture = aperture_of(geometry, limits, 0, samples)._replace(radii=(_DIP_RADIUS, _DIP_RADIUS))
    fitted = wide_dips(heard(dips_from), aperture, True)
    dips = pointwise(("shifts",), lambda values: values[:2], fitted)

    def compute(region: Region, block: Floats, shifts: Floats) -> Floats:
        from .streaks_kernel import departures

        return departures(block, shifts, limits, axis, _ACROSS)

    lines = _reach(_ACROSS)
    halo = _on_axes(axis, lines, 0, math.ceil(lines * limits[axis]) + reach.SINC_REACH + 1)
    step = Step(("departures", axis), [Input(heard(source), halo), Input(on_survey(dips))], compute)
    # Most gates have no streaks and never ask for them, so they are not worth computing ahead.
    step.quick = fitted.quick = True
    return step


def _mean(values: Floats, live: Floats, taps: dict[int, Floats]) -> Floats:
    """Of the live values, under the taps given for each axis; 0 where there are none."""
    sums = np.stack([values * live, live])
    for axis, each in taps.items():
        sums = filtered(sums, axis + 1, each)
    return sums[0] / np.maximum(sums[1], np.float32(1e-6))


def _middle(values: Floats, shape: tuple[int, ...]) -> Floats:
    return values[Region.whole(shape).shifted((np.subtract(values.shape, shape) // 2).tolist()).slices]


def _streaks(departures: Floats, axis: int) -> Floats:
    live, departures = np.isfinite(departures).astype(np.float32), np.nan_to_num(departures)
    loudness = _mean(np.abs(departures), live, {2: _NEAR, 1 - axis: _NEAR})
    # A mean of roots is hardly raised by the one loud line that it is to tell from the rest.
    usual = np.square(_mean(np.sqrt(loudness), _middle(live, loudness.shape), {axis: _AROUND}))
    usual = np.maximum(usual, np.finfo(np.float32).tiny)
    departures, loudness, live = (_middle(each, usual.shape) for each in (departures, loudness, live))
    ordinary = 1 / (1 + np.square(np.square(np.square(loudness / (np.float32(_EXCEPTIONAL) * usual)))))
    # In units of the usual loudness, or a bright spot would be drawn out along its lines.
    streaks = _mean(np.where(ordinary > 0, departures / usual * ordinary, 0), live, {1 - axis: _ALONG})
    return streaks * _middle(usual * live * ordinary, streaks.shape)


def without_streaks(source: Step | Volume, volume: Volume, gates: Gates) -> Step:
    """`source` less its streaks, in the gates and directions in which `volume` shows them."""

    @functools.cache
    def by_gate(axis: int) -> Floats:
        return streak_strengths(volume, gates, axis)

    def compute(region: Region, cube: Floats, *departures: Callable[[Region], Floats]) -> Floats:
        for axis in (0, 1):
            strength = gates.blend(by_gate(axis), region.start[2], region.stop[2])
            if strength.any():
                cube = cube - _streaks(departures[axis](region), axis) * strength
        return cube

    halo = _reach(_AROUND), _reach(_NEAR) + _reach(_ALONG), _reach(_NEAR)
    inputs = [
        Input(_departures(source, volume, axis), _on_axes(axis, *halo), on_call=True) for axis in (0, 1)
    ]
    return Step(("streaks", gates.count), [Input(source), *inputs], compute)
