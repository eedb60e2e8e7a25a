"""From a face and its layers to a picture, a tile at a time."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from seisviz.engine.tiling import in_parallel
from seisviz.survey.progress import Progress, ignore_progress
from seisviz.survey.volume import Floats

from .blending import Brush, Rgba, as_pixels
from .coat import Coat, Limits
from .faces import BoxFace, Face, Window
from .ranges import trusted_range
from .roses import RoseGrid, Roses, rose_grid
from .sheets import Sheet, Sheets, Tile

_BLANK, _STAND_IN = 0, 1
_BLANK_GREY = (150, 152, 156, 255)
_OPAQUE = 0xFF000000
_PIXELS_AT_ONCE = 2**17
"""Small enough for the temporaries to stay in the processor's cache."""


class Order:
    """What one face should show, and the sheets that must be filled for it."""

    def __init__(
        self,
        face: Face,
        coats: Sequence[Coat],
        sheets: Sheets,
        sample: Face,
        stand_in: Coat | None = None,
        roses: Roses | None = None,
    ) -> None:
        """`stand_in` is shown where the layers are not ready and there is no earlier picture."""
        self.face, self.coats, self.stand_in, self.roses = face, tuple(coats), stand_in, roses
        every = [*([stand_in] if stand_in else []), *coats]
        self.sheets = {volume.key: sheets.get(face, volume) for coat in every for volume in coat.every_volume}
        sampled = [coat.ranged for coat in every if not coat.fixed_limits]
        sampled += [coat.trust.confidence for coat in every if coat.trust]
        self.samples = {volume.key: sheets.get(sample, volume) for volume in sampled}
        self.every_sheet = [*self.samples.values(), *self.sheets.values()]
        self.key = (face.key, roses, *(coat.key for coat in coats))

    def limits(self, coat: Coat) -> Limits | None:
        limits = coat.fixed_limits or self.sampled_limits(coat)
        return limits and (limits[0] / coat.gain, limits[1] / coat.gain)

    def sampled_limits(self, coat: Coat) -> Limits | None:
        """Noise that has faded away has no say, or it would leave the geology pale."""
        trusted = self.trusted(coat)
        above = (self.samples[coat.trust.confidence.key], trusted[0]) if coat.trust and trusted else None
        return trusted and self.samples[coat.ranged.key].limits(coat.measure, coat.sign, above)

    def trusted(self, coat: Coat) -> Limits | None:
        """The range of confidence over which it fades in; None until that is known."""
        if coat.trust is None:
            return 0.0, 0.0
        misfit = self.samples[coat.trust.confidence.key].limits("misfit", 1)
        return misfit and trusted_range(misfit[1], coat.trust.tolerance)

    def shown_values(self, coat: Coat, window: Window) -> list[Floats]:
        """Those of its volumes, with the strength faded in noise. Only `window` of them is good."""
        values = [self.sheets[volume.key].values for volume in coat.volumes]
        if coat.trust:
            low, high = self.trusted(coat) or (0, 1)
            confidence = self.sheets[coat.trust.confidence.key].values[window]
            strength, values[-1] = values[-1][window], np.empty_like(values[-1])
            np.multiply(strength, np.clip((confidence - low) / (high - low), 0, 1), out=values[-1][window])
        return values

    @property
    def stamp(self) -> int:
        """It changes when provisional limits give way to final ones."""
        return hash((self.key, *map(self.limits, self.coats), *map(self.trusted, self.coats)))

    def ready(self, coats: Sequence[Coat]) -> NDArray[np.bool_]:
        """The tiles on which these layers can be painted."""
        ready = np.full(
            self.face.tile_counts, all(self.limits(coat) and self.trusted(coat) for coat in coats)
        )
        for coat in coats:
            for volume in coat.every_volume:
                ready &= self.sheets[volume.key].done
        return ready


@dataclass(frozen=True, eq=False)
class Picture:
    order: Order
    rgba: Rgba
    stamps: NDArray[np.int64]
    """What each tile shows: nothing, the stand-in, or an order's stamp."""
    roses: RoseGrid | None = None
    has_gaps: bool = False
    """Whether part of a surface has no data. Those pixels are clear, and the views hatch them."""

    @property
    def face(self) -> Face:
        return self.order.face

    @property
    def current(self) -> NDArray[np.bool_]:
        """The tiles that show what was ordered."""
        return self.stamps == self.order.stamp

    @property
    def blank(self) -> bool:
        return not self.stamps.any()

    def is_behind(self, order: Order) -> bool:
        """Whether painting `order` now would change anything."""
        if (
            order.key != self.order.key
            or order.face.title != self.face.title
            or order.sheets != self.order.sheets
        ):
            return True
        ready = order.ready(order.coats)
        if order.roses:
            return bool(ready.all() and not self.current.all())
        stand_in = order.ready([order.stand_in]) if order.stand_in else False
        return bool((ready & ~self.current | stand_in & (self.stamps == _BLANK)).any())


def paint(order: Order, earlier: Picture | None = None) -> Picture:
    """Paint every tile that is ready. The others keep what `earlier` showed, if that was the same face."""
    face, stamp = order.face, order.stamp
    if earlier is not None and earlier.face.key != face.key:
        earlier = None
    stamps = np.full(face.tile_counts, _BLANK, np.int64) if earlier is None else earlier.stamps.copy()
    fresh = order.ready(order.coats) & (stamps != stamp)
    if order.roses:
        return _paint_roses(order, order.roses, earlier)
    waiting = np.zeros_like(fresh)
    if order.stand_in:
        waiting = order.ready([order.stand_in]) & (stamps == _BLANK) & ~fresh
    if earlier is not None and not (fresh | waiting).any():
        return Picture(order, earlier.rgba, stamps, has_gaps=earlier.has_gaps)
    rgba = np.empty((*face.shape, 4), np.uint8)
    if not (fresh | waiting).all():
        as_pixels(rgba)[...] = _blank(face) if earlier is None else as_pixels(earlier.rgba)
    _paint_tiles(rgba, order, order.coats, fresh)
    if order.stand_in:
        _paint_tiles(rgba, order, [order.stand_in], waiting)
    stamps[fresh], stamps[waiting] = stamp, _STAND_IN
    return Picture(order, rgba, stamps, has_gaps=face.place != "box" and as_pixels(rgba).min() < _OPAQUE)


def _blank(face: Face) -> NDArray[np.uint32]:
    return as_pixels(np.array((0, 0, 0, 0) if face.place == "box" else _BLANK_GREY, np.uint8))


def _paint_tiles(rgba: Rgba, order: Order, coats: Sequence[Coat], tiles: NDArray[np.bool_]) -> None:
    if not tiles.any():
        return
    brushes = [
        Brush(coat, order.limits(coat) or (0, 1), place == 0, see_through=order.face.place == "box")
        for place, coat in enumerate(coats)
    ]
    for window in _windows(order.face, tiles):
        if not coats:
            as_pixels(rgba)[window] = _blank(order.face)
        for brush, coat in zip(brushes, coats, strict=True):
            brush.paint(rgba, window, order.shown_values(coat, window))


def _windows(face: Face, tiles: NDArray[np.bool_]) -> Iterator[Window]:
    if not tiles.all():
        yield from (face.window((row, column)) for row, column in np.argwhere(tiles).tolist())
        return
    rows = max(_PIXELS_AT_ONCE // math.prod(face.shape[1:]), 1)
    for row in range(0, face.shape[0], rows):
        yield slice(row, min(row + rows, face.shape[0])), face.whole[1]


def _paint_roses(order: Order, roses: Roses, earlier: Picture | None) -> Picture:
    """Petals are scaled against each other, so the grid appears whole or not at all."""
    face, nothing = order.face, np.empty((0, 0, 4), np.uint8)
    if not order.ready(order.coats).all():
        if earlier is None:
            return Picture(order, nothing, np.full(face.tile_counts, _BLANK, np.int64))
        return Picture(order, nothing, earlier.stamps, earlier.roses)
    assert isinstance(face, BoxFace)
    coat = order.coats[0]
    strikes, strengths = order.shown_values(coat, face.whole)
    grid = rose_grid(face, strikes, coat.sign * strengths, order.limits(coat) or (0, 1), roses.cell_metres)
    return Picture(order, nothing, np.full(face.tile_counts, order.stamp, np.int64), grid)


def missing_tiles(sheets: Iterable[Sheet]) -> list[tuple[Sheet, Tile]]:
    return [(sheet, (row, column)) for sheet in sheets for row, column in np.argwhere(~sheet.done).tolist()]


def fill_fully(sheets: Iterable[Sheet], progress: Progress = ignore_progress) -> None:
    """Compute whatever is missing, on all cores."""
    work = missing_tiles(dict.fromkeys(sheets))
    for count, _ in enumerate(in_parallel(lambda job: job[0].fill(job[1]), work), 1):
        progress(count / len(work))


def paint_fully(orders: dict[str, Order], progress: Progress = ignore_progress) -> dict[str, Picture]:
    fill_fully((sheet for order in orders.values() for sheet in order.every_sheet), progress)
    return {slot: paint(order) for slot, order in orders.items()}
