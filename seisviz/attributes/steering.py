"""Reflector dip, which every steered attribute shares.

A dip step's values are `(2, *shape)`: the reflector's shift in samples per trace along array axes 0
and 1, positive where it is deeper at the higher index, and NaN where the amplitude is.
"""

import math

import numpy as np

from seisviz.kernels import reach
from seisviz.survey.errors import SeisvizError
from seisviz.survey.geometry import DEFAULT_VELOCITY, Geometry
from seisviz.survey.horizon import Horizon
from seisviz.survey.region import Region, Triple
from seisviz.survey.volume import Floats, Volume

from .declaration import Choice, Count, Flag, Number, Parameter, Settings, Surface
from .step import Input, Step, pointwise

STEEPEST_DIP = 70.0
"""Degrees. It bounds the methods that do not search, and so the halo of whatever they steer."""
LARGEST_SHIFT = 64.0
"""Samples per trace. Past this, neighbouring traces have nothing in common."""
TRIMMED_SHARE = {"mean": 0.0, "alpha_trim": 0.25, "median": 0.5}
"""What each kind of average drops from each end of its sorted values."""

_WIDEST_STEP = 0.15
"""Between candidate dips, in m/m."""
_CENTRED_GAIN, _CENTRED_BONUS = 1.02, 0.1
"""The head start of the centred window's semblance (Marfurt 2006)."""
_SCANNING = ("dip_method", ("scan",))

DIP_PARAMETERS: tuple[Parameter, ...] = (
    Choice(
        name="dip_method",
        label="Dip method",
        default="scan",
        choices=("scan", "tensor", "instantaneous", "horizon", "none"),
        help="How the reflectors are followed. The scan keeps dip sharp up to faults and unconformities. "
        "Tensor and instantaneous are smoother and bend across faults. Horizon takes the dip of a picked "
        "surface at every depth. None treats the layers as flat, so steep flanks look broken.",
    ),
    Number(
        name="dip_max",
        label="Steepest dip",
        unit="degrees",
        default=25.0,
        low=1,
        high=STEEPEST_DIP,
        step=1,
        only_if=_SCANNING,
        help="The steepest dip searched along each line direction. Raise it for salt flanks; lower it where "
        "the search follows steep noise or jumps a cycle at faults.",
    ),
    Flag(
        name="multiwindow",
        label="Keep edges sharp",
        default=True,
        only_if=_SCANNING,
        help="Take the dip of the most continuous nearby window, so that each side of a fault or "
        "unconformity keeps its own dip. When off, a fault reads as a narrow, steep flexure.",
    ),
    Count(
        name="dip_window_samples",
        label="Dip window",
        unit="samples",
        default=11,
        low=3,
        high=51,
        step=2,
        only_if=_SCANNING,
        help="The height over which dip is measured. Taller is steadier in noise; shorter separates thin "
        "packages with different dips, such as clinoforms.",
    ),
    Surface(
        name="horizon",
        label="Steering horizon",
        only_if=("dip_method", ("horizon",)),
        help="The layers are taken as parallel to this surface, and as flat where it has no picks.",
    ),
    Choice(
        name="dip_smoothing",
        label="Dip smoothing",
        default="none",
        choices=("none", "mean", "median", "alpha_trim"),
        help="Follow the regional dip instead of the local one, so that small faults are not mistaken for "
        "dip. The mean is smoothest, the median keeps the edges of fault blocks; alpha trim lies between.",
    ),
    Count(
        name="dip_smoothing_radius",
        label="Smoothing radius",
        unit="traces",
        default=3,
        low=1,
        high=15,
        only_if=("dip_smoothing", tuple(TRIMMED_SHARE)),
        help="How far to each side dip is smoothed. Folds and sags narrower than this drop out of the dip.",
    ),
    Number(
        name="velocity",
        label="Velocity",
        unit="m/s",
        default=DEFAULT_VELOCITY,
        low=100,
        high=10000,
        step=50,
        help="Turns two-way time into depth: a higher velocity makes the same reflector steeper and more "
        "curved. Depth cubes ignore it.",
    ),
)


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
    degrees = settings["dip_max"] if settings["dip_method"] == "scan" else STEEPEST_DIP
    return shift_limits(geometry, degrees, settings["velocity"])


def record_in_block(geometry: Geometry, region: Region, halo: Triple) -> range:
    """The survey's samples, counted from the top of the block that holds `region` and its halo."""
    first = halo[2] - region.start[2]
    return range(first, first + geometry.z.count)


def dip_step(volume: Step | Volume, settings: Settings) -> Step:
    method, limits = settings["dip_method"], steering_limits(volume.geometry, settings)
    if method == "none":
        return pointwise(("flat dip",), lambda block: np.stack([_nulls(block)] * 2), volume)
    if method == "scan":
        search = dip_search(volume.geometry, settings)
        dips = _scanned(volume, search, settings["dip_window_samples"], settings["multiwindow"])
    elif method == "horizon":
        dips = _of_horizon(volume, settings["horizon"])
    else:
        dips = _from_gradients(volume, method, limits)
    if settings["dip_smoothing"] == "none":
        return dips
    return _smoothed(dips, settings["dip_smoothing"], settings["dip_smoothing_radius"])


def _nulls(block: Floats) -> Floats:
    """Zero, or NaN where `block` is."""
    return block - block


class _ScanStep(Step):
    slab_samples = 8
    """With the windows above and below, these fill the sixteen lanes that one sample would occupy."""


def _scanned(volume: Step | Volume, search: reach.Search, window: int, multiwindow: bool) -> Step:
    above = search.reach(window)
    halo = (2, 2, above + max(reach.vertical_offsets(window))) if multiwindow else (1, 1, above)

    def compute(region: Region, block: Floats) -> Floats:
        from seisviz.kernels.multiwindow import HeadStart, competing_windows, pick_windows
        from seisviz.kernels.scan import scan_dips

        windows = scan_dips(block, record_in_block(volume.geometry, region, halo), window, search)
        if not multiwindow:
            return windows[:2].copy()
        head_start = HeadStart(1, _CENTRED_GAIN, _CENTRED_BONUS)
        return pick_windows(windows, competing_windows(3, window), head_start)[0]

    return _ScanStep(("dip", "scan", search, window, multiwindow), [Input(volume, halo)], compute)


def _from_gradients(volume: Step | Volume, method: str, limits: tuple[float, float]) -> Step:
    rows, columns, samples = reach.SMOOTHING_REACH
    across, down = (reach.GRADIENT_REACH,) * 2 if method == "tensor" else (1, reach.HILBERT_REACH + 1)
    halo = (rows + across, columns + across, samples + down)

    def compute(region: Region, block: Floats) -> Floats:
        from seisviz.kernels.phase import instantaneous_dips
        from seisviz.kernels.tensor import tensor_dips

        if method == "tensor":
            return tensor_dips(block, limits)
        return instantaneous_dips(block, record_in_block(volume.geometry, region, halo), limits)

    return Step(("dip", method, limits), [Input(volume, halo)], compute)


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
        from seisviz.kernels.averages import lateral_average

        return lateral_average(shifts, radius, TRIMMED_SHARE[average])

    return Step(("dip", average, radius), [Input(dips, (radius, radius, 0))], compute)
