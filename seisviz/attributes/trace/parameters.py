"""Frequencies and window lengths as parameters, and where a survey's spectrum puts them."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from seisviz.attributes.declaration import Number, Settings
from seisviz.attributes.measures import Measures
from seisviz.survey.errors import SeisvizError
from seisviz.survey.geometry import Geometry

_LONGEST_WINDOW = 1001
_LEAST_RATIO = 1.4
"""Between the frequencies of a blend. Closer bands overlap so much that it turns grey."""


@dataclass(frozen=True, kw_only=True)
class Frequency(Number):
    """In Hz, or cycles/km in depth. `high` ends only the slider: the survey sets the limit."""

    unit: str = "Hz"
    low: float = 1
    high: float = 500
    step: float = 1

    @property
    def allowed(self) -> str:
        return f"a number under the survey's Nyquist frequency, and at least {self.low:g}"

    def convert(self, value: Any) -> float:
        if isinstance(value, bool) or not self.low <= float(value) < math.inf:
            raise ValueError
        return float(value)

    def highest(self, geometry: Geometry) -> float:
        """The last whole frequency that the survey can show, where a slider should end."""
        return max(math.ceil(geometry.nyquist) - 1, self.low)

    def cycles(self, geometry: Geometry, settings: Settings) -> float:
        """Its value in cycles per sample, if the survey's samples are close enough for it."""
        value, unit = settings[self.name], geometry.frequency_unit
        if value >= geometry.nyquist:
            raise SeisvizError(
                f"{self.name} cannot be {value:g} {unit}: samples {geometry.z.step:g} {geometry.z_unit} "
                f"apart hold nothing at or above their Nyquist frequency, {geometry.nyquist:.4g} {unit}. "
                "Give a lower one."
            )
        return float(value / geometry.nyquist / 2)


def _sample_length(geometry: Geometry) -> float:
    """In ms, or in metres."""
    return 500 / geometry.nyquist


def window_parameter(default: float, periods: float, in_noise: float, help: str, low: float = 1) -> Number:
    """Fitted, it spans `periods`, and `in_noise` more at a signal-to-noise ratio of 2."""
    high = 20 * default

    def fit(survey: Measures) -> float:
        length = (periods + in_noise * survey.noise) * 1000 / survey.frequency
        return min(max(float(f"{length:.2g}"), low), high)

    return Number(
        name="window",
        label="Window",
        unit="ms",
        default=default,
        low=low,
        high=high,
        step=1,
        help=f"{help} In depth it is in metres.",
        fit=fit,
        remark=lambda length, geometry: "" if geometry.domain == "time" else "In metres",
    )


def window_samples(geometry: Geometry, settings: Settings) -> float:
    return float(min(settings["window"] / _sample_length(geometry), _LONGEST_WINDOW))


def raised_cosine(samples: float, between: bool = False) -> np.ndarray:
    """A bell that is `samples` wide at its foot, at each sample or halfway `between` them."""
    half = max(samples / 2, 1.5)
    side = np.arange(0.5 if between else 0, half - 1e-6)
    return np.cos(np.pi / 2 * np.concatenate([-side[::-1], side[not between :]]) / half) ** 2


def band_quantiles(survey: Measures, shares: tuple[float, ...]) -> list[float]:
    """The frequencies below which those shares of the signal's amplitude spectrum lie."""
    power = np.convolve(survey.power, np.hanning(5), "same")
    # The top of the spectrum holds only noise, if anything.
    floor = min(2 * float(np.median(power[-len(power) // 3 :])), 0.5 * power.max())
    amplitudes = np.sqrt(np.maximum(power - max(floor, 0.02 * power.max()), 0))
    if not amplitudes.any():
        return [survey.frequency * (0.25 + 1.5 * share) for share in shares]
    below = (np.cumsum(amplitudes) - amplitudes / 2) / amplitudes.sum()
    return np.interp(shares, below, np.linspace(0, survey.geometry.nyquist, len(power))).tolist()


def usable_frequency(survey: Measures, frequency: float) -> float:
    """Rounded, and within what the survey and a `Frequency` allow."""
    highest = math.floor(0.8 * survey.geometry.nyquist)
    return float(max(min(round(float(f"{frequency:.2g}")), highest), 1))


def blend_frequencies(survey: Measures) -> tuple[float, float, float]:
    """For red, green and blue: the middles of the low, middle and high thirds of the survey's band."""
    low, middle, high = band_quantiles(survey, (1 / 6, 1 / 2, 5 / 6))
    middle = min(max(middle, 2.0), 0.8 * survey.geometry.nyquist / _LEAST_RATIO)
    chosen = min(low, middle / _LEAST_RATIO), middle, max(high, middle * _LEAST_RATIO)
    red, green, blue = (usable_frequency(survey, each) for each in chosen)
    return red, green, blue
