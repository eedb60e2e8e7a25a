"""Values brought to the screen's resolution before they are coloured.

Averaged colours would invent classes (a dome beside a bowl is no saddle) and wash out a thin fault.
"""

from collections.abc import Iterable
from typing import Literal

import numpy as np

from seisviz.survey.volume import Floats

from .coat import Coat

Factors = tuple[int, int]
"""Rows and columns of a face to each pixel of its picture."""
Rule = Literal["mean", "pick", "low", "high", "strong"]

WHOLE: Factors = (1, 1)
GRAIN = 24
"""Tiles are multiples of it, and factors divide it, so that no pixel lies across two tiles."""
_FACTORS = tuple(factor for factor in range(1, GRAIN + 1) if GRAIN % factor == 0)
_SOUGHT: dict[str, Rule] = {"high": "low", "low": "high", "middle": "strong"}
"""A layer's features lie at the end of its scale that does not fade."""


def factor_for(samples_per_pixel: float) -> int:
    return max((factor for factor in _FACTORS if factor <= samples_per_pixel + 0.3), default=1)


def rule_for(coat: Coat) -> Rule:
    if len(coat.volumes) > 1 or coat.volumes[0].period or coat.volumes[0].name == "shape_index":
        return "pick"
    return _SOUGHT.get(coat.look.fade if coat.fade == "none" else coat.fade, "mean")


def may_blend(coats: Iterable[Coat], factors: Factors) -> bool:
    """Whether a view may blend neighbouring pixels. Far out, each may be of another class."""
    return max(factors) < 3 or all(rule_for(coat) != "pick" for coat in coats)


def shrunk_shape(shape: tuple[int, ...], factors: Factors) -> tuple[int, ...]:
    return -(-shape[0] // factors[0]), -(-shape[1] // factors[1]), *shape[2:]


def shrunk_window(window: tuple[slice, slice], factors: Factors) -> tuple[slice, slice]:
    rows, columns = (
        slice(span.start // by, -(-span.stop // by)) for span, by in zip(window, factors, strict=True)
    )
    return rows, columns


def shrunk(values: Floats, factors: Factors, rule: Rule) -> Floats:
    """One value for each block. It has no data where the sample in its middle has none."""
    down, across = factors
    short = [(0, -side % factor) for side, factor in zip(values.shape, factors, strict=True)]
    if any(after for _, after in short):
        values = np.pad(values, short, "edge")
    middle = values[down // 2 :: down, across // 2 :: across]
    if rule == "pick":
        return middle.copy()
    blocks = values.reshape(middle.shape[0], down, middle.shape[1], across).transpose(1, 3, 0, 2)
    blocks = blocks.reshape(down * across, *middle.shape)
    with np.errstate(all="ignore"):
        mean = blocks.mean(axis=0)
        if np.isnan(mean).any():
            blocks = np.where(np.isnan(blocks) | np.isnan(middle), middle, blocks)
            mean = blocks.mean(axis=0)
        if rule == "mean":
            return mean
        feature = _feature(blocks, rule)
        # A line one sample wide keeps most of its contrast, however large the block. All of it would let
        # the worst speck of noise stand for each block.
        return mean + (feature - mean) * np.float32(0.6)


def _feature(blocks: Floats, rule: Rule) -> Floats:
    if rule != "strong":
        return blocks.min(axis=0) if rule == "low" else blocks.max(axis=0)
    low, high = blocks.min(axis=0), blocks.max(axis=0)
    return np.where(high >= -low, high, low)


def resampled(values: Floats, rows: Floats, columns: Floats, blend: bool) -> Floats:
    """At these fractional rows and columns: linear if `blend`, else the nearest. Holes keep their size."""
    for axis, places in enumerate((rows, columns)):
        places = places.clip(0, values.shape[axis] - 1)
        nearest = (places + 0.5).astype(np.intp)
        own, off = values.take(nearest, axis), (places - nearest).astype(np.float32)
        if blend and off.any():
            with np.errstate(all="ignore"):
                change = values.take(nearest + np.sign(off).astype(np.intp), axis) - own
                change *= np.expand_dims(np.abs(off), 1 - axis)
                np.add(own, change, out=own, where=~np.isnan(change))
        values = own
    return values
