"""Reflector dip, which every steered attribute shares.

A dip step's first two channels are the reflector's shift in samples per trace along array axes 0
and 1, positive where it is deeper at the higher index, and NaN where there is no signal.
"""

import math
from collections.abc import Callable

import numpy as np

from seisviz.attributes.common import reach
from seisviz.attributes.common.axis_filters import even_and_odd
from seisviz.attributes.common.lattice import on_survey
from seisviz.attributes.common.operators import operator_table
from seisviz.attributes.common.silence import heard
from seisviz.attributes.declaration import Settings
from seisviz.attributes.measures import STEEPEST_DIP
from seisviz.attributes.step import Input, Step, pointwise
from seisviz.survey.errors import SeisvizError
from seisviz.survey.geometry import Geometry
from seisviz.survey.horizon import Horizon
from seisviz.survey.region import Region, Triple, triple
from seisviz.survey.volume import Floats, Volume

from .correlation import aperture_of, wide_dips
from .mending import mend, stand_in
from .parameters import SEARCHING, TRIMMED_SHARE

LARGEST_SHIFT = 64.0
"""Samples per trace. Past this, neighbouring traces have nothing in common."""

_WIDEST_STEP = 0.15
"""Between candidate dips, in m/m."""
_CENTRED_GAIN, _CENTRED_BONUS = 1.02, 0.1
"""The head start of the centred window's semblance (Marfurt 2006)."""
_CUT_MARGIN = 54.0
"""Metres, or 36 ms: about a period, over which a mute or the record's end disturbs a dip."""


def shift_limits(geometry: Geometry, degrees: float, velocity: float) -> tuple[float, float]:
    """A dip as samples per trace along each axis."""
    per_metre = math.tan(math.radians(degrees)) / geometry.sample_metres(velocity)
    a, b = (float(np.float32(min(per_metre * side, LARGEST_SHIFT))) for side in geometry.bin_metres)
    return a, b


def dip_search(geometry: Geometry, settings: Settings) -> reach.Search:
    """11 x 11 candidates; more for a wide search, where so few would step over the semblance's peak."""
    side = min(max(math.ceil(math.tan(math.radians(settings["dip_max"])) / _WIDEST_STEP), 5), 14)
    return reach.Search(shift_limits(geometry, settings["dip_max"], settings["velocity"]), side)


def steering_limits(geometry: Geometry, settings: Settings) -> tuple[float, float]:
    """The largest shifts that a window following these dips has to allow for."""
    if settings["dip_method"] == "none":
        return 0.0, 0.0
    degrees = settings["dip_max"] if settings["dip_method"] in SEARCHING else STEEPEST_DIP
    return shift_limits(geometry, degrees, settings["velocity"])


def record_in_block(geometry: Geometry, region: Region, halo: Triple) -> range:
    """The survey's samples, counted from the top of the block that holds `region` and its halo."""
    first = halo[2] - region.start[2]
    return range(first, first + geometry.z.count)


def signal_of(volume: Step | Volume, settings: Settings) -> Step:
    """The reflections that steered attributes look at, with NaN where there are none."""
    signal = heard(volume)
    if not settings["remove_trend"]:
        return signal
    table = operator_table("gaussian", 1.0, 1.0, volume.geometry.z.count)
    return Step(
        ("reflectivity",),
        [Input(signal, (0, 0, len(table) - 1))],
        lambda region, block: even_and_odd(block, 2, table, even=False)[1],
        cached=False,
    )


def dip_field(signal: Step, settings: Settings) -> Step:
    """On the lattice that the method gives them on."""
    geometry, method = signal.geometry, settings["dip_method"]
    limits, window, sharp = (
        steering_limits(geometry, settings),
        settings["dip_window_samples"],
        settings["multiwindow"],
    )
    if method == "none":
        return pointwise(("flat dip",), lambda block: np.stack([_nulls(block)] * 2), signal)
    if method == "correlation":
        dips = wide_dips(signal, aperture_of(geometry, limits, settings["dip_aperture"], window), sharp)
    elif method == "scan":
        dips = _scanned(signal, dip_search(geometry, settings), window, sharp)
    elif method == "horizon":
        dips = _of_horizon(signal, settings["horizon"])
    else:
        dips = _from_gradients(signal, method, limits)
    if settings["dip_smoothing"] == "none":
        return dips
    return _smoothed(dips, settings["dip_smoothing"], settings["dip_smoothing_radius"])


def dip_step(signal: Step, settings: Settings) -> Step:
    """The two shifts at every voxel."""
    dips = dip_field(signal, settings)
    if settings["dip_method"] == "correlation":
        return on_survey(pointwise(("shifts",), lambda values: values[:2], dips))
    return dips


def _nulls(block: Floats) -> Floats:
    """Zero, or NaN where `block` is."""
    return block - block


def _local_dips(
    identity: tuple[object, ...],
    signal: Step,
    halo: Triple,
    estimate: Callable[[Floats, range], Floats],
    limits: tuple[float, float],
    sharp: bool,
) -> Step:
    """`estimate(block, record)` of a block with `halo`, and mended where a cut would mislead it."""
    geometry = signal.geometry
    margin = min(max(round(_CUT_MARGIN / geometry.sample_metres()), 8), 24)
    mending = stand_in(signal, limits, 1 if halo[0] > 2 else 0, sharp)
    outer = triple(map(max, halo, (2, 2, margin)))

    def compute(region: Region, block: Floats, fetch: Callable[[Region], Floats]) -> Floats:
        inner = np.ascontiguousarray(block[region.grown(halo).within(region.grown(outer))])
        dips = estimate(inner, record_in_block(geometry, region, halo))
        mend(dips, region, block, margin, fetch)
        return dips

    return Step(identity, [Input(signal, outer), Input(mending, on_call=True)], compute)


def _scanned(signal: Step, search: reach.Search, window: int, multiwindow: bool) -> Step:
    above = search.reach(window)
    halo = (2, 2, above + max(reach.vertical_offsets(window))) if multiwindow else (1, 1, above)

    def estimate(block: Floats, record: range) -> Floats:
        from .multiwindow_kernel import HeadStart, competing_windows, pick_windows
        from .scan_kernel import scan_dips

        windows = scan_dips(block, record, window, search)
        if not multiwindow:
            return windows[:2].copy()
        head_start = HeadStart(1, _CENTRED_GAIN, _CENTRED_BONUS)
        return pick_windows(windows, competing_windows(3, window), head_start)[0]

    identity = ("dip", "scan", search, window, multiwindow)
    step = _local_dips(identity, signal, halo, estimate, search.limits, multiwindow)
    # With the windows above and below, these fill the sixteen lanes that one sample would occupy.
    step.slab_samples, step.dear = 8, True
    return step


def _from_gradients(signal: Step, method: str, limits: tuple[float, float]) -> Step:
    rows, columns, samples = reach.SMOOTHING_REACH
    across, down = (reach.GRADIENT_REACH,) * 2 if method == "tensor" else (1, reach.HILBERT_REACH + 1)

    def estimate(block: Floats, record: range) -> Floats:
        from .phase_kernel import instantaneous_dips
        from .tensor_kernel import tensor_dips

        return tensor_dips(block, limits) if method == "tensor" else instantaneous_dips(block, record, limits)

    halo = (rows + across, columns + across, samples + down)
    return _local_dips(("dip", method, limits), signal, halo, estimate, limits, sharp=False)


def _of_horizon(volume: Step | Volume, horizon: Horizon | None) -> Step:
    geometry = volume.geometry
    if horizon is None:
        raise SeisvizError("dip_method 'horizon' needs a horizon. Give one, or choose another dip_method.")
    if (horizon.geometry.axes[:2], horizon.geometry.z_unit) != (geometry.axes[:2], geometry.z_unit):
        raise SeisvizError(f"The horizon '{horizon.name}' belongs to another survey. Open it on this one.")

    def compute(region: Region, block: Floats) -> Floats:
        around = region.grown((1, 1, 0))
        inside = around.clipped(geometry.region)
        picks = np.full(around.shape[:2], np.nan)
        picks[inside.within(around)[:2]] = horizon.z[inside.slices[:2]]
        shifts = np.stack([_slope(picks[:, 1:-1]), _slope(picks[1:-1].T).T]) / geometry.z.step
        return shifts.astype(np.float32)[..., None] + _nulls(block)

    return Step(("dip", "horizon", horizon.key), [Input(volume)], compute)


def _slope(picks: np.ndarray) -> np.ndarray:
    """Along axis 0: the mean of the differences to whichever neighbours are picked."""
    differences = np.diff(picks, axis=0)
    sides = np.stack([differences[:-1], differences[1:]])
    return np.nansum(sides, axis=0) / np.maximum(np.isfinite(sides).sum(axis=0), 1)


def _smoothed(dips: Step, average: str, radius: int) -> Step:
    def compute(region: Region, shifts: Floats) -> Floats:
        from seisviz.attributes.common.averages_kernel import lateral_average

        return lateral_average(shifts, radius, TRIMMED_SHARE[average])

    return Step(("dip", average, radius), [Input(dips, (radius, radius, 0))], compute)
