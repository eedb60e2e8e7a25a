"""Automatic colour ranges that ignore outliers and gaps."""

import numpy as np

from seisviz.survey.volume import Floats

from .coat import Limits, Measure

_LEAST_MISFIT = 0.015
"""Clean data fit better than this nearly everywhere, and nothing in them should fade."""


def trusted_range(usual_misfit: float, tolerance: float) -> Limits:
    """The confidence at which a layer has faded away, and that from which it is whole."""
    misfit = max(usual_misfit, _LEAST_MISFIT) * tolerance
    return max(1 - 2.4 * misfit, 0.3), max(1 - misfit, 0.6)


def automatic_limits(sample: Floats, scale: Measure) -> Limits:
    values = sample[np.isfinite(sample)]
    if not values.size:
        return 0.0, 1.0
    if scale == "misfit":
        return 0.0, 1 - float(np.median(values[values > 0] if values.any() else values))
    if scale == "coherence":
        # Even a flawless survey keeps some range, or rounding noise would read as faults.
        return round(1 - max(_rounded(1 - float(np.percentile(values, 5))), 0.1), 2), 1.0
    if scale == "drafted coherence":
        # Traces far apart are nowhere quite alike, so white is brought down to keep the picture as light.
        low = automatic_limits(values, "coherence")[0]
        return low, min(low + max((float(np.median(values)) - low) / 0.7, 0.1), 1.0)
    if scale == "spread":
        low, high = map(float, np.percentile(values, [1, 99]))
        return (low, high) if high > low else (low - (abs(low) or 1), high + (abs(high) or 1))
    if scale == "symmetric":
        high = _high(np.abs(values), 98.5)
        return -high, high
    if scale in ("negative", "calm negative"):
        return -_high(-values, 96 if scale == "negative" else 94.5), 0.0
    # A hue cannot be read until it is fairly strong, so two-attribute tables saturate sooner.
    return 0.0, _high(values, {"strength": 92, "calm positive": 94.5, "peaks": 99.3}.get(scale, 96))


def full_range(z: Floats) -> Limits:
    """From a surface's crest to its lowest point. Only lone picks far beyond the rest are left out."""
    picks = z[np.isfinite(z)]
    if not picks.size:
        return 0.0, 1.0
    low, high = float(picks.min()), float(picks.max())
    pairs = [(z[1:], z[:-1]), (z[:, 1:], z[:, :-1])]
    shared_low = min(np.fmin.reduce(np.maximum(*pair), None, initial=np.inf) for pair in pairs)
    shared_high = max(np.fmax.reduce(np.minimum(*pair), None, initial=-np.inf) for pair in pairs)
    if (slack := (shared_high - shared_low) / 2) > 0:
        low = low if low >= shared_low - slack else float(shared_low)
        high = high if high <= shared_high + slack else float(shared_high)
    return (low, high) if high > low else (low - 1, high + 1)


def _high(values: Floats, percentile: float) -> float:
    candidates = float(np.percentile(values, percentile)), float(np.abs(values).max())
    return _rounded(next((value for value in candidates if value > 0), 1.0))


def _rounded(value: float) -> float:
    return float(f"{value:.2g}")
