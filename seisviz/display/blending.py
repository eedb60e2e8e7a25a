"""Values in, RGBA out."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray
from PIL import Image

from seisviz.survey.volume import Floats

from .coat import Coat, Limits
from .colour_maps import HUE_SPANS, LEVELS, Colours, colour_map, hues

Rgba = NDArray[np.uint8]
_HUE_LEVELS, _STRENGTH_LEVELS = 121, 64
_NO_DATA = (128, 128, 128, 0)
"""Grey, so that smooth scaling leaves no dark or bright fringe around a hole."""


def colour_table(coat: Coat, solid: bool) -> Rgba:
    """Colours by level, or for a pair by level of strength and of hue.

    The lowest layer on a face is `solid`: there is nothing to see through it.
    """
    if coat.pair:
        strength = np.linspace(0, 1, _STRENGTH_LEVELS)[:, None, None]
        paper = float(coat.layer.weak == "white")
        colours = paper + strength * (hues(np.linspace(*HUE_SPANS[coat.colour_map], _HUE_LEVELS)) - paper)
    else:
        colours = colour_map(coat.colour_map)
    alpha = np.ones((*colours.shape[:-1], 1))
    if not solid:
        presence = _presence(coat, len(colours)).reshape(-1, *[1] * (colours.ndim - 1))
        clear, full = coat.layer.fade_range
        alpha *= coat.layer.opacity * np.clip((presence - clear + 1e-9) / max(full - clear, 1e-9), 0, 1)
        colours = _as_ink(colours, presence)
    return np.rint(255 * np.concatenate([colours, alpha], axis=-1)).astype(np.uint8)


def _presence(coat: Coat, levels: int) -> Colours:
    """0 at the levels that fade, 1 at those furthest from them."""
    rising = np.linspace(0, 1, levels)
    curves = {"none": np.ones(levels), "low": rising, "high": 1 - rising, "middle": np.abs(2 * rising - 1)}
    return curves[coat.fade]


def _as_ink(colours: Colours, presence: Colours) -> Colours:
    """Where a table fades into white or black, take that paper out, or it would veil the layers below."""
    faintest = colours[np.argmin(presence)]
    paper = 1.0 if faintest.min() > 0.92 else 0.0 if faintest.max() < 0.08 else None
    if paper is None:
        return colours
    return np.clip(paper + (colours - paper) / np.maximum(presence, 1e-3), 0, 1)


def _levels(values: Floats, limits: Limits, count: int) -> NDArray[np.intp]:
    """1 to `count` between the limits, and 0 for NaN."""
    low, high = limits
    with np.errstate(over="ignore", invalid="ignore"):
        scaled = values - np.float32(low)
        scaled *= np.float32((count - 1) / (high - low or 1e-30))
    scaled += 1.5
    np.clip(scaled, 1, count, out=scaled)
    return np.fmax(scaled, 0, out=scaled).astype(np.intp)


class Brush:
    """Colours the values of one layer."""

    def __init__(self, coat: Coat, limits: Limits, solid: bool) -> None:
        self._limits = (coat.sign * limits[0], coat.sign * limits[1])
        period = coat.volumes[0].period
        self._hue_limits = (0.0, period) if period else (-1.0, 1.0)
        table = colour_table(coat, solid)
        padded = np.full([side + 1 for side in table.shape[:-1]] + [4], _NO_DATA, np.uint8)
        padded[(slice(1, None),) * (table.ndim - 1)] = table
        self._pixels = padded.view(np.uint32).ravel()

    def __call__(self, values: Sequence[Floats]) -> Rgba:
        if len(values) == 1:
            index = _levels(values[0], self._limits, LEVELS)
        else:
            index = _levels(values[1], self._limits, _STRENGTH_LEVELS)
            index *= _HUE_LEVELS + 1
            index += _levels(values[0], self._hue_limits, _HUE_LEVELS)
        return self._pixels.take(index, mode="clip").view(np.uint8).reshape(*index.shape, 4)


def blend(pictures: Sequence[Rgba]) -> Rgba:
    """Each picture over those before it."""
    if len(pictures) == 1:
        return pictures[0]
    below, *above = (Image.fromarray(picture.reshape(len(picture), -1, 4)) for picture in pictures)
    for image in above:
        below = Image.alpha_composite(below, image)
    return np.asarray(below).reshape(pictures[0].shape)
