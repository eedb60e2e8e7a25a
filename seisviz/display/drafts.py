"""What a surface shows until its own values are in: the same layers, computed on every few traces."""

import dataclasses
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from seisviz.engine.drafts import draft_of, lattice
from seisviz.engine.graph import StepVolume
from seisviz.survey.region import Triple
from seisviz.survey.volume import Floats

from .coat import Coat, Limits, with_parts
from .faces import Face, Window
from .order import Order
from .sheets import Sheets, Tiles
from .shrinking import Factors, resampled, rule_for, shrunk, shrunk_shape


class Draft:
    """The layers of `order` that have a stand-in in `coats` are drafted. The others are its own."""

    def __init__(self, order: Order, stride: int, coats: dict[Coat, Coat], sheets: Sheets) -> None:
        self.order, self.stride = order, stride
        self._coats = dict(zip(with_parts(coats), with_parts(coats.values()), strict=True))
        every = lattice(order.face.geometry, stride)
        face, self._scales = order.face.thinned(every)
        self.own = Order(face, list(coats.values()), sheets, order.sample.thinned(every)[0])
        self._exact = [coat for coat in order.coats if coat not in coats]
        self.exact_sheets = [order.sheets[each.key] for coat in self._exact for each in coat.every_volume]
        self._under = [_tiles_under(order.face, face, axis, self._scales[axis]) for axis in (0, 1)]

    def needs(self, tiles: Tiles) -> Tiles:
        """Its own tiles under these of the exact face."""
        return self._under[0].T @ tiles @ self._under[1]

    def ready(self) -> Tiles:
        """The tiles of the exact face on which it can be painted."""
        lacking = self._under[0] @ ~self.own.ready(self.own.coats) @ self._under[1].T
        return self.order.ready(self._exact) & ~lacking

    @property
    def stamp(self) -> int:
        return hash((self.order.key, *map(self.limits, with_parts(self.order.coats)), self.own.stamp))

    def limits(self, coat: Coat) -> Limits | None:
        """Its own: traces further apart are less alike, and their folds gentler."""
        if coat not in self._coats:
            return self.order.limits(coat)
        plain = None if isinstance(coat.ranged, StepVolume) else self.order.limits(coat)
        return plain or self.own.limits(self._coats[coat])

    def shown_values(self, coat: Coat, window: Window, factors: Factors) -> list[Floats]:
        """As an order's."""
        if coat not in self._coats:
            return self.order.shown_values(coat, window, factors)
        # Where each pixel's middle falls on the draft, in blocks of its nodes where those are finer.
        blocks = [max(int(factor / scale), 1) for factor, scale in zip(factors, self._scales, strict=True)]
        places, spans = [], []
        for span, factor, scale, block, side in zip(
            window, factors, self._scales, blocks, self.own.face.shape, strict=True
        ):
            nodes = ((np.arange(span.start, span.stop) * factor + (factor - 1) / 2) / scale).clip(0, side - 1)
            first = max(int(nodes[0]) // block - (block > 1), 0) * block
            spans.append(slice(first, min(int(nodes[-1]) + 2 * block, side)))
            places.append((nodes - first - (block - 1) / 2) / block)
        part, shown = (spans[0], spans[1]), []
        with np.errstate(all="ignore"):
            found = self.own.shown_values(self._coats[coat], part)
        # Between a dome and a bowl there is no saddle, unless the draft is enlarged enough to resolve one.
        enlarged = min(scale / factor for scale, factor in zip(self._scales, factors, strict=True)) >= 2
        for values, volume in zip(found, coat.volumes, strict=True):
            values = values[part]
            if max(blocks) > 1:
                values = shrunk(values, (blocks[0], blocks[1]), rule_for(coat))
            blend = not volume.period and (enlarged or volume.name != "shape_index")
            shown.append(np.empty(shrunk_shape(self.order.face.shape, factors), np.float32))
            shown[-1][window] = resampled(values, places[0], places[1], blend)
        return shown


def _tiles_under(face: Face, draft: Face, axis: int, scale: float) -> NDArray[np.bool_]:
    """For each tile of `face` along this axis, the tiles of `draft` that its pixels are taken from."""
    edges = np.arange(face.tile_counts[axis] + 1) * face.tile_shape[axis] / scale
    own = np.arange(draft.tile_counts[axis] + 1) * draft.tile_shape[axis]
    margin = 0 if scale == 1 else 2 + 48 / scale
    return (own[1:] > edges[:-1, None] - margin) & (own[:-1] < edges[1:, None] + margin)


def drafted_coat(coat: Coat, every: Triple) -> Coat | None:
    drafts = [draft_of(volume, every) for volume in (coat.ranged, *coat.every_volume)]
    parts = tuple(filter(None, (drafted_coat(each, every) for each in coat.parts)))
    if None in drafts or len(parts) < len(coat.parts):
        return None
    ranged, *volumes = (each for each in drafts if each is not None)
    trust = coat.trust and coat.trust._replace(confidence=volumes[-1])
    return dataclasses.replace(
        coat, volumes=tuple(volumes[: len(coat.volumes)]), ranged=ranged, trust=trust, parts=parts
    )


def draft(order: Order, stride: int, late: Sequence[Coat], sheets: Sheets) -> Draft | None:
    """With the `late` layers drafted; None if one of them cannot be."""
    every = lattice(order.face.geometry, stride)
    coats = {coat: each for coat in late if (each := drafted_coat(coat, every))}
    return Draft(order, stride, coats, sheets) if len(coats) == len(late) else None
