"""Colouring one layer and blending it over the picture so far, in a single pass."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from seisviz.simd.compiler import inlined, kernel
from seisviz.simd.memory import Pointer, pointer
from seisviz.survey.volume import Floats


class Ramp(NamedTuple):
    """Level `(value - low) * scale + 1.5`, kept from 1 to `top`. NaN is level 0."""

    low: np.float32
    scale: np.float32
    top: np.float32


def lay_on(
    pixels: NDArray[np.uint32],
    window: tuple[slice, slice],
    table: NDArray[np.uint32],
    fields: list[tuple[Floats, Ramp]],
    solid: bool,
) -> None:
    """`fields` are as large as `pixels`: the values, or hues then strengths. Pixels are RGBA in memory."""
    rows, columns = window
    depth = pixels[0, 0].size
    (hues, hue_ramp), (values, ramp) = fields[0], fields[-1]
    span = rows.start, rows.stop, columns.start * depth, columns.stop * depth
    hue_levels = int(hue_ramp.top) + 1 if len(fields) == 2 else 0
    picture = pixels.reshape(len(pixels), -1)
    _lay_on(picture, span, table, pointer(values), ramp, pointer(hues), hue_ramp, hue_levels, solid)


class Mixing(NamedTuple):
    """Of three strengths, the greatest says how much of the picture is covered."""

    clear: np.float32
    """The strength up to which nothing is."""
    rate: np.float32
    """How quickly cover grows from there; 0 if nothing fades."""
    opacity: np.float32
    inverted: np.uint32
    """The bits of a colour to flip, which turns light into ink."""


def mix_on(
    pixels: NDArray[np.uint32],
    window: tuple[slice, slice],
    fields: list[tuple[Floats, Ramp]],
    mixing: Mixing,
    gap: np.uint32,
    solid: bool,
) -> None:
    """As `lay_on`, for three fields. Their ramps run from 0 to 1; a negative `top` asks for magnitudes."""
    rows, columns = window
    depth = pixels[0, 0].size
    span = rows.start, rows.stop, columns.start * depth, columns.stop * depth
    values, ramps = tuple(pointer(each) for each, _ in fields), tuple(ramp for _, ramp in fields)
    _mix_on(pixels.reshape(len(pixels), -1), span, values, ramps, mixing, gap, solid)


@inlined
def _level(value: np.float32, ramp: Ramp) -> np.uint32:
    level = (value - ramp.low) * ramp.scale + np.float32(1.5)
    level = ramp.top if level > ramp.top else level
    level = np.float32(1) if level < 1 else level
    return np.uint32(np.int32(level if value == value else np.float32(0)))


@inlined
def _over(top: np.uint32, below: np.uint32) -> np.uint32:
    alpha, share = np.float32(np.int32(top >> 24)), np.float32(np.int32(below >> 24))
    total = alpha + share * (np.float32(1) - alpha * np.float32(1 / 255))
    share = alpha / (total + np.float32(1e-9))
    blended = np.int32(total + np.float32(0.5)) << 24
    for shift in (0, 8, 16):
        old, new = np.float32(np.int32(below >> shift & 255)), np.float32(np.int32(top >> shift & 255))
        blended |= np.int32(old + share * (new - old) + np.float32(0.5)) << shift
    return np.uint32(blended)


@kernel
def _lay_on(
    picture: NDArray[np.uint32],
    span: tuple[int, int, int, int],
    table: NDArray[np.uint32],
    values: Pointer,
    ramp: Ramp,
    hues: Pointer,
    hue_ramp: Ramp,
    hue_levels: int,
    solid: bool,
) -> None:
    top, bottom, left, right = span
    # One short loop for each stage, so that all but the table's look-up are vectorised.
    colours = np.empty(right - left, np.uint32)
    for row in range(top, bottom):
        first, pixels = row * picture.shape[1] + left, picture[row, left:right]
        for n in range(len(colours)):
            colours[n] = _level(values[first + n], ramp)
        for n in range(len(colours) if hue_levels else 0):
            colours[n] = colours[n] * np.uint32(hue_levels) + _level(hues[first + n], hue_ramp)
        for n in range(len(colours)):
            colours[n] = table[colours[n]]
        for n in range(len(colours)):
            pixels[n] = colours[n] if solid else _over(colours[n], pixels[n])


@inlined
def _clipped(share: np.float32) -> np.float32:
    return min(max(share, np.float32(0)), np.float32(1))


@inlined
def _strength(value: np.float32, ramp: Ramp, most: np.float32) -> np.float32:
    return min(max(((abs(value) if ramp.top < 0 else value) - ramp.low) * ramp.scale, np.float32(0)), most)


@inlined
def _byte(share: np.float32) -> np.int32:
    return np.int32(share * np.float32(255) + np.float32(0.5))


@kernel
def _mix_on(
    picture: NDArray[np.uint32],
    span: tuple[int, int, int, int],
    values: tuple[Pointer, ...],
    ramps: tuple[Ramp, ...],
    mixing: Mixing,
    gap: np.uint32,
    solid: bool,
) -> None:
    top, bottom, left, right = span
    # Lights past their range are dimmed together, so that bright beds keep their hue and do not turn white.
    one, most = np.float32(1), np.float32(1 if mixing.inverted else 1e6)
    for row in range(top, bottom):
        first, pixels = row * picture.shape[1] + left, picture[row, left:right]
        for n in range(len(pixels)):
            a, b, c = values[0][first + n], values[1][first + n], values[2][first + n]
            known = (a == a) & (b == b) & (c == c)
            a, b, c = _strength(a, ramps[0], most), _strength(b, ramps[1], most), _strength(c, ramps[2], most)
            strongest = max(max(a, b), max(c, np.float32(1e-6)))
            cover = _clipped((strongest - mixing.clear) * mixing.rate) if mixing.rate else one
            # Over other layers the colour is pure, or its black or white would veil them.
            gain = (cover if solid else one) / (strongest if mixing.rate else max(strongest, one))
            colour = _byte(a * gain) | _byte(b * gain) << 8 | _byte(c * gain) << 16
            alpha = _byte(one if solid else cover * mixing.opacity)
            mixed = np.uint32((colour | alpha << 24) ^ mixing.inverted) if known else gap
            pixels[n] = mixed if solid else _over(mixed, pixels[n])
