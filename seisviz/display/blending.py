"""Values in, RGBA out."""

import functools
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from seisviz.survey.volume import Floats

from .coat import Coat, Limits
from .colour_maps import HUE_SPANS, LEVELS, Colours, colour_map, hues
from .layer import Fade

Rgba = NDArray[np.uint8]
_HUE_LEVELS, _STRENGTH_LEVELS = 121, 64
_LARGEST = 1e38
_NO_DATA = np.array([128, 128, 128, 0], np.uint8).view(np.uint32)[0]
"""Grey, so that smooth scaling leaves no dark or bright fringe around a hole."""


def colour_table(coat: Coat, solid: bool) -> Rgba:
    """Colours by level, or for a pair by level of strength and of hue.

    The lowest layer on a face is `solid`: it fades into its table's own white or black, if it has one.
    """
    layer = coat.layer
    if coat.blend:  # for its swatch
        lights = np.repeat(np.eye(3, 4, dtype=np.uint8) * 255, LEVELS // 3, axis=0)
        return (as_pixels(lights) ^ _flipped(coat) | np.uint32(0xFF000000)).view(np.uint8).reshape(-1, 4)
    if coat.stencil:
        colour = [*bytes.fromhex(coat.stencil.colour[1:]), round(255 * layer.opacity)]
        return np.multiply.outer(coat.stencil.cells, colour).astype(np.uint8)
    weak, opacity = layer.weak if coat.pair else None, None if solid else layer.opacity
    table = _table(coat.colour_map, weak, coat.fade, layer.fade_range, opacity)
    return table[::-1] if coat.reversed else table


def _flipped(coat: Coat) -> np.uint32:
    return np.uint32(0xFFFFFF if coat.blend and coat.blend.primaries.inks else 0)


def strength_range(part: Coat) -> Limits:
    """The values at which a settled part of a blend has no colour, and its full colour."""
    low, high = part.fixed_limits or (0.0, 1.0)
    if part.scale == "symmetric":
        low = 0.0
    elif part.scale in ("coherence", "negative"):
        low, high = high, low
    return low, low + (high - low) / max(part.weight, 1e-9)


@functools.lru_cache(maxsize=64)
def _table(name: str, weak: str | None, fade: Fade, fade_range: Limits, opacity: float | None) -> Rgba:
    colours, (clear, full) = _colours(name, weak), fade_range
    presence = _presence(fade, colours)
    cover = np.clip((presence - clear + 1e-9) / max(full - clear, 1e-9), 0, 1)
    faintest = colours[np.argmin(presence)]
    paper = 1.0 if faintest.min() > 0.92 else 0.0 if faintest.max() < 0.08 else None
    if paper is not None and (opacity is not None or (clear, full) != (0, 1)):
        # Take the paper out, or it would veil the layers below.
        ink = np.clip(paper + (colours - paper) / np.maximum(presence, 1e-3), 0, 1)
        colours = paper + cover * (ink - paper) if opacity is None else ink
    table = np.empty((*colours.shape[:-1], 4), np.uint8)
    table[..., :3] = np.rint(255 * colours)
    table[..., 3:] = 255 if opacity is None else np.rint(255 * opacity * cover)
    table.flags.writeable = False
    return table


@functools.lru_cache(maxsize=64)
def _colours(name: str, weak: str | None) -> Colours:
    if not weak:
        return colour_map(name)
    strength, paper = np.linspace(0, 1, _STRENGTH_LEVELS)[:, None, None], float(weak == "white")
    return paper + strength * (hues(np.linspace(*HUE_SPANS[name], _HUE_LEVELS)) - paper)


def _presence(fade: Fade, table: NDArray[Any]) -> Colours:
    """0 at the table's levels that fade, 1 at those furthest from them."""
    rising = np.linspace(0, 1, len(table)).reshape(-1, *[1] * (table.ndim - 1))
    curves = {
        "none": np.ones_like(rising),
        "low": rising,
        "high": 1 - rising,
        "middle": np.abs(2 * rising - 1),
    }
    return curves[fade]


def _ramp(limits: Limits, count: int) -> tuple[np.float32, np.float32, np.float32]:
    low, high = np.clip(limits, -_LARGEST, _LARGEST)
    return (
        np.float32(low),
        np.float32(np.clip((count - 1) / (high - low or 1e-30), -_LARGEST, _LARGEST)),
        np.float32(count),
    )


def hue_range(pair: Coat) -> Limits:
    """Of a settled pair."""
    period, own = pair.volumes[0].period, pair.parts[0].fixed_limits if pair.parts else None
    return own or ((0.0, period) if period else (-1.0, 1.0))


class Brush:
    """Paints one layer over a picture. The `lowest` replaces what was there."""

    def __init__(
        self, coat: Coat, limits: Limits, lowest: bool, see_through: bool = False, alone: bool = True
    ) -> None:
        self._lowest, self._alone = lowest, alone
        self._ramps = [
            _ramp((coat.sign * limits[0], coat.sign * limits[1]), _STRENGTH_LEVELS if coat.pair else LEVELS)
        ]
        table = colour_table(coat, solid=lowest and not see_through)
        if coat.pair:
            self._ramps.insert(0, _ramp(hue_range(coat), _HUE_LEVELS))
        elif coat.stencil:
            self._ramps = [_ramp(span, len(table)) for span in coat.stencil.spans]
        padded = np.full([side + 1 for side in table.shape[:-1]], _NO_DATA)
        padded[(slice(1, None),) * padded.ndim] = as_pixels(table)
        self._table = padded.ravel()

    def paint(self, rgba: Rgba, window: tuple[slice, slice], values: Sequence[Floats]) -> None:
        """`values` are as large as `rgba`."""
        if self._lowest and self._alone and len(values) == 1:
            self._paint_plainly(as_pixels(rgba)[window], values[0][window])
            return
        from .colouring_kernel import Ramp, lay_on

        fields = [(each, Ramp(*ramp)) for each, ramp in zip(values, self._ramps, strict=True)]
        lay_on(as_pixels(rgba), window, self._table, fields, self._lowest)

    def _paint_plainly(self, pixels: NDArray[np.uint32], values: Floats) -> None:
        """With no kernel, so that amplitude shows at once while the compiler is still loading or at work."""
        low, scale, count = self._ramps[0]
        with np.errstate(over="ignore", invalid="ignore"):
            levels = values - low
            levels *= scale
        levels += 1.5
        np.clip(levels, 1, count, out=levels)
        self._table.take(np.fmax(levels, 0, out=levels).astype(np.intp), out=pixels, mode="clip")


class Mixer:
    """A `Brush` for a blend."""

    def __init__(self, coat: Coat, lowest: bool, see_through: bool) -> None:
        self._coat, self._solid = coat, lowest and not see_through

    def paint(self, rgba: Rgba, window: tuple[slice, slice], values: Sequence[Floats]) -> None:
        from .colouring_kernel import Mixing, Ramp, mix_on

        coat, (clear, full) = self._coat, self._coat.layer.fade_range
        ramps = [
            Ramp(*_ramp(strength_range(part), 2)[:2], np.float32(-1 if part.scale == "symmetric" else 1))
            for part in coat.parts
        ]
        rate = 0 if coat.fade == "none" else 1 / max(full - clear, 1e-6)
        mixing = Mixing(np.float32(clear), np.float32(rate), np.float32(coat.layer.opacity), _flipped(coat))
        mix_on(as_pixels(rgba), window, list(zip(values, ramps, strict=True)), mixing, _NO_DATA, self._solid)


def brush_for(
    coat: Coat, limits: Callable[[Coat], Limits | None], lowest: bool, see_through: bool, alone: bool
) -> Brush | Mixer:
    settled = coat.settled(limits)
    if coat.blend:
        return Mixer(settled, lowest, see_through)
    return Brush(settled, limits(coat) or (0, 1), lowest, see_through, alone)


def as_pixels(rgba: Rgba) -> NDArray[np.uint32]:
    return rgba.view(np.uint32)[..., 0]
