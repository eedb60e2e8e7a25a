"""Automatic colour ranges that ignore outliers and gaps."""

import numpy as np

from seisviz.survey.volume import Floats

from .coat import Limits
from .layer import Scale


def automatic_limits(sample: Floats, scale: Scale) -> Limits:
    values = sample[np.isfinite(sample)]
    if not values.size:
        return 0.0, 1.0
    if scale == "coherence":
        # Even a flawless survey keeps some range, or rounding noise would read as faults.
        return round(1 - max(_rounded(1 - float(np.percentile(values, 5))), 0.1), 2), 1.0
    if scale == "spread":
        low, high = map(float, np.percentile(values, [1, 99]))
        return (low, high) if high > low else (low - (abs(low) or 1), high + (abs(high) or 1))
    if scale == "symmetric":
        high = _high(np.abs(values), 98.5)
        return -high, high
    if scale == "negative":
        return -_high(-values, 96), 0.0
    # A hue cannot be read until it is fairly strong, so two-attribute tables saturate sooner.
    return 0.0, _high(values, {"strength": 92, "peaks": 99.3}.get(scale, 96))


def _high(values: Floats, percentile: float) -> float:
    candidates = float(np.percentile(values, percentile)), float(np.abs(values).max())
    return _rounded(next((value for value in candidates if value > 0), 1.0))


def _rounded(value: float) -> float:
    return float(f"{value:.2g}")
