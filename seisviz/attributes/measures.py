"""What a fixed sample of a survey says of its frequencies, noise and dips: all that settings are fitted to.

It uses NumPy alone, so that a first picture need not wait for the kernels to compile. Large
products go through `einsum`: the threads behind `@` take ten times as long on a busy machine.
"""

from __future__ import annotations

import functools
import itertools
import math
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

import msgspec
import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from seisviz.survey.disk_cache import Folder, allowance
from seisviz.survey.geometry import DEFAULT_VELOCITY, Geometry
from seisviz.survey.progress import check_cancelled
from seisviz.survey.region import Region, Triple, triple
from seisviz.survey.volume import Floats, Volume

from .memo import Memo

STEEPEST_DIP = 70.0
"""Degrees. It bounds the methods that do not search, and so the halo of whatever they steer."""
CLEAN = 20.0
"""The highest signal-to-noise ratio that is told from a perfect one."""

_PATCH = (9, 9, 256)
_PLACES = 12
"""Along each side of the survey; of these, `_PATCHES` are read."""
_PATCHES = 72
_USUAL_PERIOD = 8.0
_TREND_SHARE = 0.2
"""Of the energy. Reflections hold next to none in a parabola through a whole patch."""
_RELIABLE = 0.6
"""A gate that correlates less than this says nothing of dip."""
_SPECTRUM = 256
_BRIDGES = (1.0, 1.5, 2.0, 2.5, 3.0, 3.5, 4.0, 4.5, 5.0, 5.5, 6.0)
_ABOVE_NOISE = 9.0
"""In energy. A window with less looks as broken as one across a small fault."""


class Gate(NamedTuple):
    """A few traces by a few periods."""

    centre: Triple
    shifts: tuple[float, float]
    """Samples per trace along array axes 0 and 1."""
    fit: float
    """The correlation of traces two apart along that dip: noise that migration smeared is gone by then."""
    near_fit: float
    """The same between adjacent traces, which is what coherence sees."""
    energy: float
    """The mean square, as a share of its patch's peak."""


@dataclass(frozen=True)
class Measures:
    geometry: Geometry
    period: float = _USUAL_PERIOD
    """The dominant one, in samples."""
    signal_to_noise: float = CLEAN
    """A ratio of RMS amplitudes."""
    has_trend: bool = False
    """The values ride on a mean or a trend, as impedance and velocity do."""
    bridging: float = 1.0
    """The periods that a window must span to hold more than noise nearly everywhere."""
    gates: tuple[Gate, ...] = ()
    power: NDArray[Any] = field(default_factory=lambda: np.zeros(_SPECTRUM // 2 + 1), compare=False)
    """From zero to the Nyquist frequency."""
    velocity: float = DEFAULT_VELOCITY

    @property
    def frequency(self) -> float:
        """The dominant one, in `geometry.frequency_unit`."""
        return 2 * self.geometry.nyquist / self.period

    @property
    def wavelength(self) -> float:
        """The dominant one down the trace, in metres."""
        return self.period * self.geometry.sample_metres(self.velocity)

    @property
    def noise(self) -> float:
        """0 on clean data, 1 at a signal-to-noise ratio of 2, and at most 1.5."""
        return min(max((1 / self.signal_to_noise - 1 / CLEAN) / (1 / 2 - 1 / CLEAN), 0), 1.5)

    @functools.cached_property
    def line_dips(self) -> NDArray[Any]:
        """Of each reliable gate, along whichever line direction is the steeper, in degrees."""
        shifts = np.array([gate.shifts for gate in self.gates if gate.fit >= _RELIABLE]).reshape(-1, 2)
        slopes = np.abs(shifts) * self.geometry.sample_metres(self.velocity) / self.geometry.bin_metres
        return np.degrees(np.arctan(slopes.max(axis=1)))

    @functools.cached_property
    def steepest_dip(self) -> float:
        return float(np.percentile(self.line_dips, 99.7)) if self.line_dips.size else 0.0

    def samples(self, periods: float, low: int, high: int) -> int:
        """That many dominant periods, as an odd count."""
        return min(max(2 * round((periods * self.period - 1) / 2) + 1, low), high)

    def __str__(self) -> str:
        if not self.gates:
            return "No reflections were found to measure"
        ratio = f"over {CLEAN:.0f}" if self.signal_to_noise >= CLEAN else f"{self.signal_to_noise:.1f}"
        return (
            f"Dominant frequency {self.frequency:.0f} {self.geometry.frequency_unit}, "
            f"signal-to-noise {ratio}, dips up to {self.steepest_dip:.0f} degrees"
            + (", values on a trend like impedance" if self.has_trend else "")
        )


_measured = Memo(16)


def measure(volume: Volume) -> Measures:
    """The first call for a volume reads the sample."""
    return _measured.get(volume.key, lambda: _recalled(volume))


def _recalled(volume: Volume) -> Measures:
    """Measuring takes a second, which every launch would otherwise wait for."""
    if not (allowance.keeps_results and volume.paths):
        return _measure(volume)
    folder = Folder(volume.paths, f"measures-{volume.key}")
    if (stored := folder.read("measures")) is not None:
        found = msgspec.msgpack.decode(stored, type=Measures, dec_hook=lambda _, values: np.array(values))
        return replace(found, geometry=volume.geometry)
    found = _measure(volume)
    folder.write("measures", [msgspec.msgpack.encode(found, enc_hook=lambda values: values.tolist())])
    return found


def _measure(volume: Volume) -> Measures:
    patches = _patches(volume)
    if not patches:
        return Measures(volume.geometry)
    cubes = list(patches.values())
    has_trend = bool(np.median([_trend_share(cube) for cube in cubes]) > _TREND_SHARE)
    if has_trend:
        cubes = [_reflectivity(cube) for cube in cubes]
    power = np.mean([_power(cube) for cube in cubes], axis=0)
    period = _dominant_period(power)
    by_patch = [
        _gates(np.nan_to_num(cube), region, period, volume.geometry)
        for region, cube in zip(patches, cubes, strict=True)
    ]
    gates = tuple(itertools.chain(*by_patch))
    fit = float(np.median([gate.fit for gate in gates])) if gates else 1.0
    ratio = min(math.sqrt(max(fit, 0.01) / max(1 - fit, 1e-9)), CLEAN)
    return Measures(
        volume.geometry, period, ratio, has_trend, _bridging(cubes, by_patch, period), gates, power
    )


def _patches(volume: Volume) -> dict[Region, Floats]:
    """Spread over the survey, each scaled to a peak of one, with NaN for runs of zeros."""
    shape = triple(map(min, _PATCH, volume.shape))
    starts = [
        np.unique(((np.arange(most) + 0.5) / most * (count - side + 1)).astype(int))
        for count, side in zip(volume.shape[:2], shape, strict=False)
        for most in [min(math.ceil(count / side), _PLACES ** (1 + (1 in volume.shape[:2])))]
    ]
    places = sorted(itertools.product(*map(enumerate, starts)), key=lambda at: (at[0][0] + at[1][0]) % 2)
    room, patches = volume.shape[2] - shape[2], {}
    for number, ((_, row), (_, column)) in enumerate(places):
        check_cancelled()
        # Steps of the golden ratio leave no depth unvisited.
        region = Region.whole(shape).shifted(triple((row, column, round(number * 0.618 % 1 * room))))
        cube = np.array(volume.read(region))
        zero = np.pad(cube == 0, [(0, 0), (0, 0), (1, 1)], constant_values=True)
        cube[zero[..., :-2] & zero[..., 1:-1] & zero[..., 2:]] = np.nan
        if np.isfinite(cube).any() and np.nanmax(cube) > np.nanmin(cube):
            patches[region] = cube / np.nanmax(np.abs(cube))
        if len(patches) == _PATCHES:
            break
    return patches


def _trend_share(cube: Floats) -> float:
    """The part of the energy that one parabola down all the traces explains."""
    traces = cube.reshape(-1, cube.shape[2]).astype(float)
    live, place = np.isfinite(traces), np.broadcast_to(np.linspace(-1, 1, cube.shape[2]), traces.shape)
    # In a short record a parabola would fit the reflections themselves.
    basis = np.vander(place[live], 1 + min(cube.shape[2] // 48, 2))
    products, along = np.einsum("na,nb->ab", basis, basis), np.einsum("na,n->a", basis, traces[live])
    return float(np.linalg.lstsq(products, along)[0] @ along / np.square(traces[live]).sum())


def _reflectivity(cube: Floats) -> Floats:
    """The vertical change, smoothed as the attributes smooth it."""
    padded = np.pad(cube, [(0, 0), (0, 0), (2, 2)], constant_values=np.nan)
    return 2 * (padded[..., 3:-1] - padded[..., 1:-3]) + padded[..., 4:] - padded[..., :-4]


def _diagonal(cube: Floats) -> Floats:
    """A few traces across a patch."""
    return cube.reshape(-1, cube.shape[2])[:: cube.shape[1] + 1 if min(cube.shape[:2]) > 1 else 1]


def _power(cube: Floats) -> NDArray[Any]:
    """Summing to one. The traces are levelled first, so that all depths count."""
    from scipy import ndimage

    traces = np.nan_to_num(_diagonal(cube)).astype(float)
    level = ndimage.gaussian_filter1d((traces**2).mean(axis=0), 32)
    levelled = traces / np.sqrt(np.maximum(level, 1e-30)) * np.sqrt(np.hanning(cube.shape[2] + 2)[1:-1])
    power = (np.abs(np.fft.rfft(levelled, _SPECTRUM)) ** 2).sum(axis=0)
    return power / max(power.sum(), 1e-30)


def _dominant_period(power: NDArray[Any]) -> float:
    """From the centre of the spectrum's main lobe: squaring it leaves out a floor of white noise."""
    weights = np.convolve(power, np.hanning(11), "same") ** 2
    cycles = float(np.fft.rfftfreq(_SPECTRUM) @ weights / weights.sum()) if weights.any() else 0.0
    return min(max(1 / cycles, 2.5), 64.0) if cycles else _USUAL_PERIOD


def _bridging(cubes: list[Floats], gates: list[list[Gate]], period: float) -> float:
    """Sparse reflectors leave gaps of pure noise, which a short window would draw as dark bands."""
    from scipy import ndimage

    measured = [
        (_diagonal(cube).astype(float) ** 2, own) for cube, own in zip(cubes, gates, strict=True) if own
    ]
    if not measured:
        return _BRIDGES[0]
    squares = np.concatenate([each for each, _ in measured])
    # The quietest gate has the noise that does not grow with the reflections.
    noise = [min((1 - gate.near_fit) * gate.energy for gate in own) for each, own in measured for _ in each]
    # No window bridges a thick dim zone, so a gap is also far quieter than what lies around it.
    around = ndimage.uniform_filter1d(np.nan_to_num(squares), round(10 * period))
    floor = np.minimum(_ABOVE_NOISE * np.array(noise)[:, None], 0.45 * around)
    for periods in _BRIDGES:
        height = min(round(periods * period), squares.shape[1])
        every = math.ceil(period / 2)
        means = sliding_window_view(squares, height, axis=1)[:, ::every].mean(axis=2)
        if (means < floor[:, height // 2 :: every][:, : means.shape[1]]).sum() <= 0.05 * np.isfinite(
            means
        ).sum():
            break
    return periods


def _gates(cube: Floats, region: Region, period: float, geometry: Geometry) -> list[Gate]:
    check_cancelled()
    samples = cube.shape[2]
    count = max(round(samples / (5 * period)), 1)
    tops = np.arange(count) * samples // count
    steepest = math.tan(math.radians(STEEPEST_DIP)) / geometry.sample_metres()
    shifts, fits, near_fits = np.zeros((2, count)), [], []
    for axis in (0, 1):
        lines = np.moveaxis(cube, axis, 0)
        if len(lines) < 3:
            continue
        longest = min(math.ceil(steepest * geometry.bin_metres[axis]), max(samples // 4, 1), 48)
        shifts[axis], fit = _peaks(_correlations(lines, 1, longest, tops))
        near_fits.append(fit)
        if len(lines) >= 5:
            wide = _correlations(
                lines, 2, min(math.ceil(2 * np.abs(shifts[axis]).max()) + 3, 2 * longest), tops
            )
            lags = np.arange(wide.shape[1]) - wide.shape[1] // 2
            fit = _peaks(wide, np.abs(lags - 2 * shifts[axis, :, None]) <= 1.5)[1]
        fits.append(fit)
    if not fits:
        return []
    squares, counts = (np.add.reduceat(each.sum(axis=(0, 1)), tops) for each in (cube**2, cube != 0))
    energies = squares / np.maximum(counts, 1)
    row, column = (start + side // 2 for start, side in zip(region.start[:2], region.shape, strict=False))
    depths = region.start[2] + tops + samples // count // 2
    values = np.column_stack([*shifts, np.mean(fits, axis=0), np.mean(near_fits, axis=0), energies]).tolist()
    return [
        Gate((row, column, depth), (a, b), *rest)
        for depth, (a, b, *rest) in zip(depths.tolist(), values, strict=True)
        if math.isfinite(sum(rest))
    ]


def _correlations(lines: Floats, apart: int, longest: int, tops: NDArray[Any]) -> NDArray[Any]:
    """By gate and lag, between each line and the two that are `apart` from it. NaN without energy."""
    samples = lines.shape[2]
    padded = np.zeros((*lines.shape[:2], samples + 2 * longest), np.float32)
    padded[..., longest:-longest] = lines
    own = lines[apart:-apart].reshape(-1, samples)
    ahead, behind = (each.reshape(len(own), -1) for each in (padded[2 * apart :], padded[: -2 * apart]))
    # Only samples that have a partner count, so that mutes, holes and the record's ends do not read as noise.
    squares, present = own * own, [(each != 0).astype(np.float32) for each in (ahead, behind)]

    def by_lag(first: Floats, forward: Floats, backward: Floats) -> NDArray[Any]:
        """Summed over the traces and each gate, with one neighbour moved up and the other down."""
        up, down = (
            np.einsum("nt,nlt->lt", first, sliding_window_view(each, samples, axis=1))
            for each in (forward, backward)
        )
        sums = (up + down[::-1]).T
        return np.add.reduceat(sums.astype(float), tops)

    products, energy = by_lag(own, ahead, behind), by_lag(squares, *present)
    enough = energy > 0.5 * energy.max(axis=1, keepdims=True)
    return np.where(energy.any(axis=1, keepdims=True), products / np.where(enough, energy, np.inf), np.nan)


def _peaks(correlations: NDArray[Any], allowed: Any = True) -> tuple[NDArray[Any], NDArray[Any]]:
    """The lag and height of each row's best peak, from a cosine through its top three values."""
    lags = np.arange(correlations.shape[1]) - correlations.shape[1] // 2
    scores = np.where(allowed, np.nan_to_num(correlations) * (1 - 0.25 * np.abs(lags) / lags[-1]), -np.inf)
    best = scores[:, 1:-1].argmax(axis=1) + 1
    before, top, after = (correlations[np.arange(len(best)), best + move] for move in (-1, 0, 1))
    with np.errstate(all="ignore"):
        turn = np.arccos(((before + after) / (2 * top)).clip(-0.99, 0.9999))
        phase = np.arctan((after - before) / (2 * top * np.sin(turn))).clip(-turn, turn)
    phase = np.nan_to_num(phase.clip(-1, 1))
    return lags[best] + np.nan_to_num(phase / turn), np.minimum(top / np.cos(phase), 1)
