"""Colour maps by name, as 256 rows of red, green and blue from 0 to 1."""

import functools

import numpy as np
from numpy.typing import ArrayLike, NDArray

from seisviz.survey.errors import SeisvizError

Colours = NDArray[np.float64]
LEVELS = 256

_RAMPS = {
    "grey": [(0, 0, 0), (1, 1, 1)],
    "white_black": [(1, 1, 1), (0, 0, 0)],
    "red_white_blue": [(0.03, 0.2, 0.85), (1, 1, 1), (0.88, 0.05, 0.05)],
    "white_red": [(1, 1, 1), (0.9, 0.04, 0.04)],
    "white_blue": [(1, 1, 1), (0.02, 0.22, 0.9)],
    "blue_white": [(0.02, 0.22, 0.9), (1, 1, 1)],
    "structure": [
        (0.8, 0.13, 0.15),
        (0.98, 0.55, 0.2),
        (0.99, 0.91, 0.45),
        (0.45, 0.8, 0.5),
        (0.15, 0.58, 0.8),
        (0.3, 0.22, 0.62),
    ],
}
HUE_SPANS = {"shape": (240, 0), "azimuth": (240, 600), "strike": (240, 600), "frequency": (0, 240)}
"""Degrees of hue at the low and the high end."""

OFFERED = (
    *_RAMPS,
    *HUE_SPANS,
    *("seismic", "RdGy_r", "viridis", "magma", "inferno", "turbo", "Spectral", "twilight"),
    *("YlOrRd", "YlOrBr", "PiYG", "GnBu", "Blues", "Greens", "Reds"),
    *("cmc.batlow", "cmc.vik", "cmc.roma", "cmc.oslo", "cmc.lajolla", "cmc.romaO"),
)


def hues(degrees: ArrayLike) -> Colours:
    """Fully saturated colours at half lightness."""
    sectors = np.asarray(degrees, float)[..., None] / 60 + np.array([0, 4, 2])
    return np.clip(np.abs(sectors % 6 - 3) - 1, 0, 1)


@functools.cache
def colour_map(name: str) -> Colours:
    """One of ours, any of Matplotlib's, or `cmc.NAME` for one of Crameri's."""
    positions = np.linspace(0, 1, LEVELS)
    if name in _RAMPS:
        stops = np.array(_RAMPS[name], float)
        return np.column_stack([np.interp(positions, np.linspace(0, 1, len(stops)), c) for c in stops.T])
    if name in HUE_SPANS:
        return hues(np.linspace(*HUE_SPANS[name], LEVELS))
    import matplotlib

    if name.startswith("cmc."):
        import cmcrameri  # noqa: F401  (it registers its maps)
    if name not in matplotlib.colormaps:
        raise SeisvizError(f"Unknown colour map {name!r}. Use one of Matplotlib's, or {', '.join(_RAMPS)}.")
    return matplotlib.colormaps[name](positions)[:, :3]
