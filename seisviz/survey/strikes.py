"""Ranges of strike, which wrap around at 180 degrees."""

import numpy as np
from numpy.typing import ArrayLike, NDArray


def span_width(first: float, last: float) -> float:
    """Clockwise from `first` to `last`. Equal ends take in every strike."""
    return (last - first) % 180 or 180.0


def in_span(strikes: ArrayLike, first: float, last: float) -> NDArray[np.bool_]:
    return (np.asarray(strikes, float) - first) % 180 < span_width(first, last)
