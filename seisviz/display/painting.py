"""From a face and its layers to a picture, a tile at a time."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from seisviz.engine.tiling import in_parallel
from seisviz.survey.progress import Progress, ignore_progress

from .blending import Rgba, as_pixels, brush_for
from .coat import Coat
from .drafts import Draft
from .faces import BoxFace, Face, Window
from .order import Order
from .roses import RoseGrid, Roses, rose_grid
from .sheets import Sheet, Tile, Tiles
from .shrinking import WHOLE, Factors, shrunk_shape, shrunk_window

Stamps = NDArray[np.int64]

_BLANK, _STAND_IN, _STALE, _RECALLED = 0, 1, 2, 3
_BLANK_GREY = (150, 152, 156, 255)
_OPAQUE = 0xFF000000
_PIXELS_AT_ONCE = 2**17
"""Small enough for the temporaries to stay in the processor's cache."""
_MOST_UNSEEN = 2**20
"""A picture of more pixels is painted only where it is seen."""


@dataclass(frozen=True, eq=False)
class Picture:
    order: Order
    rgba: Rgba
    stamps: Stamps
    """What each tile shows: nothing, the stand-in, or the stamp of an order or a draft."""
    seen: Tiles
    strides: Stamps
    """The lattice of each tile that is a draft of this order; 0 for the others."""
    factors: Factors = WHOLE
    roses: RoseGrid | None = None
    has_gaps: bool = False
    """Whether part of a surface has no data. Those pixels are clear, and the views hatch them."""

    @property
    def face(self) -> Face:
        return self.order.face

    @property
    def current(self) -> Tiles:
        """The tiles that show exactly what was ordered."""
        return self.stamps == self.order.stamp

    @property
    def unfinished(self) -> Tiles:
        return self.seen & ~self.current

    @property
    def whole(self) -> bool:
        """Whether all that is seen shows the order, if only in draft."""
        return bool(self.strides[self.unfinished].all())

    @property
    def sharp(self) -> bool:
        """Whether it is whole, with a computed trace for every pixel."""
        lateral = self.factors if self.face.place in ("z", "horizon") else self.factors[:1]
        return self.whole and bool((self.strides[self.unfinished] <= min(lateral)).all())

    @cached_property
    def outdated(self) -> Picture:
        """The same pixels, with no tile counted as finished."""
        return replace(self, stamps=np.where(self.stamps == _BLANK, _BLANK, _STALE))

    @property
    def blank(self) -> bool:
        return not self.stamps.any()

    def is_behind(
        self, order: Order, seen: Tiles | None = None, factors: Factors = WHOLE, drafts: Sequence[Draft] = ()
    ) -> bool:
        """Whether painting with these now would change anything."""
        own, seen = self.order, self.seen if seen is None else seen
        if (order.key, order.face.title, order.sheets, factors) != (
            own.key,
            own.face.title,
            own.sheets,
            self.factors,
        ):
            return True
        if order.roses:
            return bool(order.ready(order.coats).all() and not self.current.all())
        return bool(
            (seen != self.seen).any() or (_best(order, self, seen, factors, drafts) != self.stamps).any()
        )


def _kept(face: Face, earlier: Picture | None, factors: Factors) -> Stamps:
    if earlier is None:
        return np.full(face.tile_counts, _BLANK, np.int64)
    return earlier.stamps.copy() if factors == earlier.factors else _STALE * (earlier.stamps != _BLANK)


def _best(
    order: Order, earlier: Picture | None, seen: Tiles, factors: Factors, drafts: Sequence[Draft]
) -> Stamps:
    """What each tile can show now. A draft gives way all at once, as patches of it could pass for geology."""
    kept = _kept(order.face, earlier, factors)
    alike = earlier is not None and (earlier.order.key, earlier.factors) == (order.key, factors)
    held = earlier.strides if earlier and alike else np.zeros_like(kept)
    stamps, drafted = kept.copy(), held > 0
    if order.stand_in:
        stamps[order.ready([order.stand_in]) & (stamps == _BLANK)] = _STAND_IN
    exact = order.ready(order.coats)
    if not exact[seen].all():
        for draft in drafts:
            ready, finer = draft.ready(), (held > 0) & (held < draft.stride)
            stamps[ready & ~(finer if ready[seen].all() else drafted)] = draft.stamp
            drafted |= ready
        same_values = earlier is not None and earlier.order.sheets == order.sheets
        exact &= ~drafted | (earlier.current if earlier and same_values else False)
    stamps[exact] = order.stamp
    small = math.prod(shrunk_shape(order.face.shape, factors)[:2]) <= _MOST_UNSEEN
    return stamps if small else np.where(seen, stamps, kept)


def paint(
    order: Order,
    earlier: Picture | None = None,
    seen: Tiles | None = None,
    factors: Factors = WHOLE,
    drafts: Sequence[Draft] = (),
) -> Picture:
    """Paint every tile that is ready. The others keep what `earlier` showed, if that was the same face."""
    face = order.face
    if earlier is not None and earlier.face.key != face.key:
        earlier = None
    if order.roses:
        return _paint_roses(order, order.roses, earlier)
    seen = np.ones(face.tile_counts, bool) if seen is None else seen
    # Taken first: if the limits settle meanwhile, the tiles stay as they were, and are painted next time.
    sources: list[tuple[int, Order | Draft, Sequence[Coat]]] = [(order.stamp, order, order.coats)]
    sources += [(draft.stamp, draft, order.coats) for draft in drafts]
    sources += [(_STAND_IN, order, [order.stand_in])] if order.stand_in else []
    kept, stamps = _kept(face, earlier, factors), _best(order, earlier, seen, factors, drafts)
    fresh = (stamps != kept) & np.isin(stamps, [stamp for stamp, _, _ in sources])
    stamps = np.where(fresh, stamps, kept)
    same_order = earlier is not None and earlier.order.key == order.key
    strides = np.where(fresh, 0, earlier.strides if earlier and same_order else 0)
    for (stamp, _, _), draft in zip(sources[1:], drafts, strict=False):
        strides[stamps == stamp] = draft.stride
    if earlier is not None and earlier.factors == factors and not fresh.any():
        return replace(earlier, order=order, seen=seen, strides=strides)
    rgba = np.empty((*shrunk_shape(face.shape, factors), 4), np.uint8)
    if not fresh.all():
        as_pixels(rgba)[...] = _blank(face) if earlier is None else _resized(earlier, factors)
    for stamp, source, coats in sources:
        _paint_tiles(rgba, face, source, coats, fresh & (stamps == stamp), factors)
    has_gaps = face.place != "box" and as_pixels(rgba).min() < _OPAQUE
    return Picture(order, rgba, stamps, seen, strides, factors, has_gaps=has_gaps)


def recalled(order: Order, rgba: Rgba, factors: Factors, stride: int) -> Picture:
    """From pixels that were painted for this order in an earlier run."""
    stamps, has_gaps = np.full(order.face.tile_counts, _RECALLED, np.int64), as_pixels(rgba).min() < _OPAQUE
    return Picture(order, rgba, stamps, stamps > 0, np.full_like(stamps, stride), factors, has_gaps=has_gaps)


def _blank(face: Face) -> NDArray[np.uint32]:
    return as_pixels(np.array((0, 0, 0, 0) if face.place == "box" else _BLANK_GREY, np.uint8))


def _resized(picture: Picture, factors: Factors) -> NDArray[np.uint32]:
    pixels, shape = as_pixels(picture.rgba), shrunk_shape(picture.face.shape, factors)
    for axis in (1, 0):
        if factors[axis] != picture.factors[axis]:
            pixels = pixels.take(np.arange(shape[axis]) * factors[axis] // picture.factors[axis], axis)
    return pixels


def _paint_tiles(
    rgba: Rgba, face: Face, source: Order | Draft, coats: Sequence[Coat], tiles: Tiles, factors: Factors
) -> None:
    if not tiles.any():
        return
    brushes = [
        brush_for(coat, source.limits, place == 0, see_through=face.place == "box", alone=len(coats) == 1)
        for place, coat in enumerate(coats)
    ]
    for window in _windows(face, tiles, factors):
        if not coats:
            as_pixels(rgba)[window] = _blank(face)
        for brush, coat in zip(brushes, coats, strict=True):
            brush.paint(rgba, window, source.shown_values(coat, window, factors))


def _windows(face: Face, tiles: Tiles, factors: Factors) -> Iterator[Window]:
    for run in face.runs(tiles):
        rows, columns = shrunk_window(run, factors)
        most = max(_PIXELS_AT_ONCE // ((columns.stop - columns.start) * math.prod(face.shape[2:])), 1)
        for row in range(rows.start, rows.stop, most):
            yield slice(row, min(row + most, rows.stop)), columns


def _paint_roses(order: Order, roses: Roses, earlier: Picture | None) -> Picture:
    """Petals are scaled against each other, so the grid appears whole or not at all."""
    face, stamps = order.face, _kept(order.face, earlier, WHOLE)
    nothing = np.empty((0, 0, 4), np.uint8)
    bare = Picture(order, nothing, stamps, np.ones(face.tile_counts, bool), np.zeros_like(stamps))
    if not order.ready(order.coats).all():
        return replace(bare, roses=earlier.roses if earlier else None)
    assert isinstance(face, BoxFace)
    coat = order.coats[0]
    strikes, strengths = order.shown_values(coat, face.whole)
    grid = rose_grid(face, strikes, coat.sign * strengths, order.limits(coat) or (0, 1), roses.cell_metres)
    return replace(bare, stamps=np.full_like(stamps, order.stamp), roses=grid)


def missing_tiles(sheets: Iterable[Sheet]) -> list[tuple[Sheet, Tile]]:
    return [(sheet, (row, column)) for sheet in sheets for row, column in np.argwhere(~sheet.done).tolist()]


def fill_fully(sheets: Iterable[Sheet], progress: Progress = ignore_progress) -> None:
    """Compute whatever is missing, on all cores."""
    work = missing_tiles(dict.fromkeys(sheets))
    for count, _ in enumerate(in_parallel(lambda job: job[0].fill(job[1]), work), 1):
        progress(count / len(work))


def paint_fully(orders: Mapping[str, Order], progress: Progress = ignore_progress) -> dict[str, Picture]:
    fill_fully((sheet for order in orders.values() for sheet in order.every_sheet), progress)
    return {slot: paint(order) for slot, order in orders.items()}
