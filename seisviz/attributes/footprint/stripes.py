"""Notches as finite spatial filters: measuring periodic stripes on slices, and taking them out."""

import math
from collections.abc import Mapping
from typing import Any

import numpy as np

from seisviz.attributes.common.axis_filters import even_and_odd, filtered, muted, table_of
from seisviz.survey.region import Region, Triple
from seisviz.survey.volume import Floats

from .notches import Notch, Notches

Strengths = Mapping[Notch, Floats]
"""For each notch, how much of it applies at each sample."""

_LOCAL_WIDTH = 1 / 8
"""Of the low-pass that gives the local mean. Geology is strongest below it, and footprint above."""
_LEVEL_WIDTH = 1 / 13
"""Cycles per sample, of the window over which the level of a trace is taken."""
_GAIN_LIMITS = (0.25, 4.0)
VOXELS_AT_ONCE = 2**20


def _reach(width: float) -> int:
    return math.ceil(1 / width - 1e-9) - 1


def window(width: float) -> Floats:
    """Raised-cosine taps that sum to one, whose response is a half at `width` / 2."""
    taps = np.cos(np.pi * width / 2 * np.arange(-_reach(width), _reach(width) + 1)) ** 2
    return (taps / taps.sum()).astype(np.float32)


def _response(width: float, wavenumber: Any) -> float:
    taps = window(width)
    offsets = np.arange(len(taps)) - len(taps) // 2
    return math.prod(float(taps @ np.cos(2 * np.pi * k * offsets)) for k in wavenumber)


def halo(kind: str, narrowest: float) -> Triple:
    lateral = _reach(narrowest) + _reach(_LOCAL_WIDTH)
    return lateral, lateral, _reach(_LEVEL_WIDTH) if kind == "gain" else 1


def balanced(notches: Notches) -> dict[Notch, float]:
    """The strength at which notches that overlap each other, or their own mirrors, remove a peak once."""

    def overlap(notch: Notch) -> float:
        return sum(
            _response(other.width, np.add(notch.wavenumber, np.multiply(sign, other.wavenumber)))
            for other in set(notches)
            if other.kind == notch.kind
            for sign in (1, -1)
        )

    # The local mean is set aside first and takes part of a long stripe with it; that is made good here.
    return {
        notch: 1 / max(round(overlap(notch), 6), 1) / max(1 - _response(_LOCAL_WIDTH, notch.wavenumber), 0.25)
        for notch in notches
    }


def _smoothed(cube: Floats, taps: Floats) -> Floats:
    return filtered(filtered(cube, 0, taps), 1, taps)


def _inner(cube: Floats, rim: int) -> Floats:
    return cube[rim : cube.shape[0] - rim, rim : cube.shape[1] - rim]


def local_detail(field: Floats, relative: bool) -> tuple[Floats, Floats]:
    """The weighted departure of `field` from its local mean, and the weight.

    The weight fades toward edges and holes: cut off sharply, geology would leak into every notch.
    """
    taps, gaps = window(_LOCAL_WIDTH), np.isnan(field)
    field = np.where(gaps, np.float32(0), field)
    # Gaps are nearly always whole traces, and then one slice of weights serves for all.
    live = (~(gaps[..., :1] if (gaps == gaps[..., :1]).all() else gaps)).astype(np.float32)
    cover = _smoothed(live, taps)
    mean = _smoothed(field, taps)
    mean /= np.maximum(cover, np.float32(1e-6))
    weight = _inner(live, len(taps) // 2) * np.square(np.square(cover))
    detail = _inner(field, len(taps) // 2) - mean
    if relative:
        detail /= np.maximum(mean, np.finfo(np.float32).tiny)
    detail *= weight
    return detail, weight


def _wave(detail: Floats, notch: Notch) -> Floats:
    """`detail` filtered by the window times a cosine at the notch's wavenumber, one axis at a time."""
    taps = window(notch.width)
    first, second = (
        table_of(taps * np.exp(2j * np.pi * k * (np.arange(len(taps)) - len(taps) // 2)))
        for k in notch.wavenumber
    )
    oblique = all(k % 0.5 for k in notch.wavenumber)
    cosine, sine = even_and_odd(detail, 0, 2 * first, odd=oblique)
    wave, _ = even_and_odd(cosine, 1, second, odd=False)
    if oblique:
        wave -= even_and_odd(sine, 1, second, even=False)[1]
    return wave


def _stripes(field: Floats, rim: int, strengths: Strengths, relative: bool) -> Floats:
    """The stripes of `field`, inside a rim of that many traces."""
    detail, weight = local_detail(field, relative)
    total = np.zeros_like(_inner(field, rim))
    for notch, strength in strengths.items():
        spare = rim - halo(notch.kind, notch.width)[0]
        cover = _smoothed(_inner(weight, spare), window(notch.width))
        total += _wave(_inner(detail, spare), notch) * (strength / np.maximum(cover, np.float32(1e-12)))
    return total


def local_level(cube: Floats) -> Floats:
    """The mean magnitude down each trace. Unlike energy it cannot overflow. Mutes count as gaps."""
    magnitude = np.abs(cube)
    magnitude[np.isnan(magnitude)] = 0
    level = filtered(magnitude, 2, window(_LEVEL_WIDTH))
    level[level == 0] = np.nan
    return level


def without_stripes(cube: Floats, margin: Triple, kind: str, strengths: Strengths) -> Floats:
    """The inside of `cube`, with stripes of one kind removed. `margin` is at least every notch's `halo`."""
    rim, _, above = margin
    clean = np.array(cube[Region.whole(cube.shape).grown([-each for each in margin]).slices], order="C")
    # Slices are independent, and a few at a time keep the temporaries small.
    step = max(VOXELS_AT_ONCE // (cube.shape[0] * cube.shape[1]), 1 + 2 * above)
    for start in range(0, clean.shape[2], step):
        run = slice(start, start + step)
        active = {notch: strength[run] for notch, strength in strengths.items() if strength[run].any()}
        if not active:
            continue
        part, out = cube[..., start : start + step + 2 * above], clean[..., run]
        if kind == "gain":
            out /= np.clip(1 + _stripes(local_level(part), rim, active, relative=True), *_GAIN_LIMITS)
        else:
            stripes = _stripes(part[..., 1:-1], rim, active, relative=False)
            out -= np.where(muted(_inner(part, rim)), 0, stripes)
    return clean
