"""Computed boxes of any shape, kept within the memory budget.

Boxes rather than fixed bricks, because a slice should cost a thin slab in whichever direction it
lies. A request takes what is there, waits for what another thread is making, and claims the rest.
"""

import threading
from collections import OrderedDict
from collections.abc import Callable, Set

import numpy as np
from numpy.typing import NDArray

from seisviz.survey.region import Region
from seisviz.survey.volume import Floats

from .budget import budget, give_back_freed_memory
from .tiling import box_cost

_FEW, _MOST_FRAGMENTS = 6, 24
_BOX_OVERHEAD_BYTES = 1024


class Box:
    def __init__(self, key: str, region: Region) -> None:
        self.key, self.region = key, region
        self.values: Floats | None = None
        self.settled = threading.Event()
        """Set once `values` is filled, or its maker has given up."""

    @property
    def nbytes(self) -> int:
        return 0 if self.values is None else self.values.nbytes + _BOX_OVERHEAD_BYTES


class Shelf:
    """The boxes of one step, with their corners in an array for quick searches."""

    def __init__(self) -> None:
        self.boxes: list[Box] = []
        self.corners = np.empty((0, 2, 3), np.int64)

    def add(self, box: Box) -> None:
        self.boxes.append(box)
        self.corners = np.concatenate([self.corners, [box.region]])

    def remove(self, box: Box) -> None:
        place = self.boxes.index(box)
        del self.boxes[place]
        self.corners = np.delete(self.corners, place, axis=0)

    def inside(self, region: Region) -> list[Box]:
        within = ((self.corners[:, 0] >= region.start) & (self.corners[:, 1] <= region.stop)).all(axis=1)
        return [self.boxes[place] for place in np.flatnonzero(within)]

    def cover(self, region: Region) -> tuple[list[Box], list[Region]]:
        """The boxes to take `region` from, and what they leave of it."""
        boxes, covered = self._useful(region)
        return (boxes, []) if covered else _cut_around(region, boxes)

    def fills(self, region: Region) -> bool:
        """Unlike `cover`, it does not give up on many overlapping boxes."""
        shared = np.clip(self.corners, region.start, region.stop)
        sizes = (shared[:, 1] - shared[:, 0]).prod(axis=1)
        if sizes.sum() < region.size:
            return False
        # The boxes' sides cut the region into cells, each wholly in or out of any box.
        sides = np.concatenate([shared[sizes > 0], [region]])
        cuts = [np.unique(sides[..., axis]) for axis in range(3)]
        spans = [np.searchsorted(each, sides[:-1, :, axis]).tolist() for axis, each in enumerate(cuts)]
        filled = np.zeros([len(each) - 1 for each in cuts], bool)
        for rows, columns, samples in zip(*spans, strict=True):
            filled[slice(*rows), slice(*columns), slice(*samples)] = True
        return bool(filled.all())

    def _useful(self, region: Region) -> tuple[list[Box], bool]:
        """Boxes that overlap `region`, the largest overlap first; and whether they are known to cover it."""
        shared = np.clip(self.corners, region.start, region.stop)
        overlaps = (shared[:, 1] - shared[:, 0]).prod(axis=1)
        places = np.flatnonzero(overlaps)
        if len(places) > _FEW and overlaps.sum() < region.size // 4:
            return [], False  # slivers of other slices, not worth cutting around
        # Most reads fall on the whole cube's tiles, which are the largest boxes and fit side by side.
        sizes = np.diff(self.corners[places], axis=1).prod(axis=2)[:, 0]
        largest = places[np.lexsort((-sizes, overlaps[places] < region.size))]
        first = largest[: np.searchsorted(np.cumsum(overlaps[largest]), region.size) + 1]
        covered = overlaps[first].sum() == region.size and _apart(shared[first])
        chosen = first if covered else places[np.argsort(-overlaps[places])]
        return [self.boxes[place] for place in chosen], bool(covered)


def _apart(corners: NDArray[np.int64]) -> bool:
    begins_before = (corners[:, None, 0] < corners[None, :, 1]).all(axis=2)
    return np.count_nonzero(begins_before & begins_before.T) == len(corners)


def _cut_around(region: Region, boxes: list[Box]) -> tuple[list[Box], list[Region]]:
    """Those of the boxes that add something, and what they leave of `region`."""
    found, missing = [], [region]
    for box in boxes:
        left = [piece for gap in missing for piece in gap.without(box.region)]
        if left != missing:
            found.append(box)
        missing = left
        if not 0 < len(missing) <= _MOST_FRAGMENTS:
            break
    if len(missing) > 1 and sum(map(box_cost, missing)) > box_cost(Region.around(missing)):
        missing = [Region.around(missing)]
        found = [box for box in found if box.region.clipped(region).without(missing[0])]
    return found, missing


class Cache:
    def __init__(self, limit: Callable[[], int]) -> None:
        self._limit = limit
        self._lock = threading.Lock()
        self._shelves: dict[str, Shelf] = {}
        self._by_age: OrderedDict[Box, None] = OrderedDict()
        self.nbytes = self._evicted = 0
        self.favoured: Set[str] = frozenset()
        """The keys of the steps whose boxes are the last to go."""

    def claim(self, key: str, region: Region) -> tuple[list[Box], list[Box]]:
        """Boxes that cover `region`: those made or being made, and those the caller must `settle`."""
        with self._lock:
            shelf = self._shelves.setdefault(key, Shelf())
            found, missing = shelf.cover(region)
            self._freshen(found)
            claimed = [Box(key, gap) for gap in missing]
            for box in claimed:
                shelf.add(box)
            return found, claimed

    def fills(self, key: str, region: Region) -> bool:
        """Whether all of `region` is here or being made, in however many pieces."""
        with self._lock:
            return key in self._shelves and self._shelves[key].fills(region)

    def holding(self, key: str, region: Region) -> list[tuple[Region, Floats]]:
        """Finished boxes that cover `region`; none unless they cover it all."""
        with self._lock:
            found, missing = self._shelves[key].cover(region) if key in self._shelves else ([], [region])
            self._freshen(found)
            parts = [(box.region, box.values) for box in found if box.values is not None]
            return [] if missing or len(parts) < len(found) else parts

    def keep(self, key: str, region: Region, values: Floats) -> None:
        """Hold `values` as one box, in place of the boxes inside it."""
        box = Box(key, region)
        with self._lock:
            self._shelves.setdefault(key, Shelf()).add(box)
        self.settle(box, values)

    def settle(self, box: Box, values: Floats | None) -> None:
        """Fill a claimed box, or give it up with None."""
        with self._lock:
            if values is None:
                self._drop(box)
            else:
                values.flags.writeable = False
                box.values = values
                for other in self._shelves[box.key].inside(box.region):
                    if other in self._by_age:
                        self._drop(other)
                self._by_age[box] = None
                self.nbytes += box.nbytes
                self._shrink(self._limit())
        box.settled.set()
        if self._evicted > self._limit() // 8:
            self._evicted = 0
            give_back_freed_memory()

    def bytes_per_voxel(self, key: str) -> int | None:
        """None if nothing of that step is here."""
        with self._lock:
            for box in self._shelves[key].boxes if key in self._shelves else ():
                if box.values is not None:
                    return box.values.nbytes // box.region.size
            return None

    def clear(self) -> None:
        with self._lock:
            self.favoured = frozenset()
            self._shrink(0)

    def _freshen(self, boxes: list[Box]) -> None:
        for box in boxes:
            if box in self._by_age:
                self._by_age.move_to_end(box)

    def _shrink(self, limit: int) -> None:
        reprieves = len(self._by_age)
        while self.nbytes > limit:
            oldest = next(iter(self._by_age))
            if oldest.key in self.favoured and reprieves:
                self._by_age.move_to_end(oldest)
                reprieves -= 1
            else:
                self._evicted += oldest.nbytes
                self._drop(oldest)

    def _drop(self, box: Box) -> None:
        self._by_age.pop(box, None)
        self.nbytes -= box.nbytes
        shelf = self._shelves[box.key]
        shelf.remove(box)
        if not shelf.boxes:
            del self._shelves[box.key]


cache = Cache(lambda: budget.cache_bytes)
