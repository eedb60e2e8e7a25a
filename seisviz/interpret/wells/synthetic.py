"""Synthetic seismograms, and how well they match the traces at a well.

All is done along the survey's vertical axis, in samples. A rise in impedance gives a peak.
"""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from seisviz.survey.geometry import Axis
from seisviz.survey.point_values import values_at
from seisviz.survey.volume import Floats, Volume
from seisviz.survey.well import Well
from seisviz.survey.well_path import Doubles, descending
from seisviz.survey.well_times import density_name, sonic_name

BESIDE = 3
"""Traces shown on each side of the well's."""
_FINE = 8
"""Steps to a sample, for reflections and wavelets."""
_FEWEST_SAMPLES = 12
_PERIODS_SEARCHED = 5


class Reflections(NamedTuple):
    samples: Doubles
    """Fractional indices, `1 / _FINE` apart."""
    coefficients: Doubles


def reflections(well: Well, axis: Axis) -> Reflections | None:
    """None unless sonic and density logs overlap. Gaps in them are bridged."""
    sonic, density = sonic_name(well.log_names), density_name(well.log_names)
    if sonic is None or density is None:
        return None
    live = (well.logs[sonic] > 0) & (well.logs[density] > 0)
    samples = axis.index(well.at(well.logs["MD"][live])[:, 2])
    first_pass = descending(samples) if live.any() else live[:0]
    samples, level = (
        samples[first_pass],
        np.log(well.logs[density][live] / well.logs[sonic][live])[first_pass],
    )
    if len(samples) < 2:
        return None
    low, high = max(samples[0], -axis.count), min(samples[-1], 2 * axis.count)
    edges = np.arange(math.ceil(low * _FINE), math.floor(high * _FINE) + 1) / _FINE
    if len(edges) < 3:
        return None
    # Each step takes the mean of the log over it, or thin beds would alias.
    area = np.r_[0, np.cumsum(np.diff(samples) * (level[:-1] + level[1:]) / 2)]
    means = np.diff(np.interp(edges, samples, area)) * _FINE
    # Rounded, or the arithmetic's own noise in a constant log would be correlated with the seismic.
    return Reflections(edges[1:-1], np.tanh(np.diff(means) / 2).round(8))


def ricker(period: float) -> Doubles:
    """On the fine steps. `period` is that of its peak frequency, in samples."""
    reach = math.ceil(1.5 * period * _FINE)
    squares = (np.pi * np.arange(-reach, reach + 1) / _FINE / period) ** 2
    return (1 - 2 * squares) * np.exp(-squares)


def wavelet_from(traces: Floats, period: float) -> Doubles:
    """The zero-phase wavelet that has the traces' smoothed spectrum."""
    reach, live = math.ceil(2.5 * period), np.isfinite(traces)
    if not live.any() or not np.ptp(traces[live]):
        return ricker(period)
    centred = np.nan_to_num(traces.astype(float) - traces[live].mean(dtype=float))
    size = 2 * (traces.shape[1] + reach)
    lags = np.fft.irfft((np.abs(np.fft.rfft(centred, size)) ** 2).sum(axis=0))
    distance = np.minimum(np.arange(size), size - np.arange(size))
    power = np.fft.rfft(lags * np.cos(np.pi / 2 * np.minimum(distance / (reach + 1), 1)) ** 2).real
    pulse = np.roll(np.fft.irfft(np.sqrt(power.clip(0)), size * _FINE), reach * _FINE)[
        : 2 * reach * _FINE + 1
    ]
    taper = np.sin(np.pi / 2 * np.minimum((1 - np.abs(np.linspace(-1, 1, len(pulse)))) / 0.6, 1)) ** 2
    return (pulse - (pulse @ taper) / taper.sum()) * taper / pulse.max()


def traces_along(well: Well, volume: Volume) -> Floats:
    """(2 * BESIDE + 1, samples). The middle one follows the path; the others lie along the inline."""
    geometry = volume.geometry
    path = well.indices(geometry, well.path.stations(well.total_depth, step=5.0))
    path, samples = path[descending(path[:, 2])], np.arange(geometry.z.count)
    middle = np.column_stack([*(np.interp(samples, path[:, 2], path[:, axis]) for axis in (0, 1)), samples])
    along = np.eye(3)[1 if geometry.shape[1] > 1 else 0]
    places = middle + np.arange(-BESIDE, BESIDE + 1)[:, None, None] * along
    return values_at(volume, places.reshape(-1, 3)).reshape(places.shape[:2])


@dataclass(frozen=True)
class Tie:
    samples: Doubles
    synthetic: Doubles
    """At `samples`."""
    trace: Floats
    """The real one, at every sample of the survey."""

    @classmethod
    def of(cls, series: Reflections, wavelet: Doubles, trace: Floats) -> "Tie":
        whole = np.convolve(series.coefficients, wavelet)
        return cls(series.samples, whole[len(wavelet) // 2 :][: len(series.samples)], trace)

    def _pairs(self, shift: float) -> tuple[Doubles, Doubles]:
        moved = np.interp(np.arange(len(self.trace)) - shift, self.samples, self.synthetic, np.nan, np.nan)
        both = np.isfinite(moved + self.trace)
        return moved[both], self.trace[both].astype(float)

    def correlation(self, shift: float = 0.0) -> float:
        """With the synthetic moved down by `shift` samples; NaN if they hardly overlap."""
        made, real = self._pairs(shift)
        if len(made) < _FEWEST_SAMPLES or not np.ptp(made) or not np.ptp(real):
            return math.nan
        return float(np.corrcoef(made, real)[0, 1])

    def best_shift(self, period: float) -> float:
        """In samples, within a few periods; NaN if there is none. A short overlap has to match better."""
        reach = math.ceil(_PERIODS_SEARCHED * period * _FINE)
        shifts = np.arange(-reach, reach + 1) / _FINE
        counts = np.array([len(self._pairs(shift)[0]) for shift in shifts])
        scores = np.array([self.correlation(shift) for shift in shifts])
        scores *= np.sqrt(np.minimum(counts / max(0.8 * counts.max(), 1), 1))
        return float(shifts[np.nanargmax(scores)]) if np.isfinite(scores).any() else math.nan
