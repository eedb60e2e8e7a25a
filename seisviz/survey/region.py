"""Boxes of voxels, in array indices."""

from __future__ import annotations

import itertools
import math
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

Triple = tuple[int, int, int]


def triple(values: Iterable[int]) -> Triple:
    first, second, third = values
    return int(first), int(second), int(third)


class Region(NamedTuple):
    """From `start` up to, not including, `stop`, along (inline, crossline, sample)."""

    start: Triple
    stop: Triple

    @classmethod
    def whole(cls, shape: Sequence[int]) -> Region:
        return cls((0, 0, 0), triple(shape))

    @classmethod
    def around(cls, regions: Sequence[Region]) -> Region:
        starts, stops = zip(*regions, strict=True)
        return cls(triple(map(min, zip(*starts, strict=True))), triple(map(max, zip(*stops, strict=True))))

    @property
    def shape(self) -> Triple:
        (a, b, c), (x, y, z) = self
        return max(x - a, 0), max(y - b, 0), max(z - c, 0)

    @property
    def size(self) -> int:
        return math.prod(self.shape)

    def shape_of_every(self, steps: Sequence[int]) -> Triple:
        """That of every so many of its voxels, from the first."""
        return triple(-(-side // step) for side, step in zip(self.shape, steps, strict=True))

    @property
    def slices(self) -> tuple[slice, slice, slice]:
        (a, b, c), (x, y, z) = self
        return slice(a, x), slice(b, y), slice(c, z)

    def within(self, outer: Region) -> tuple[slice, slice, slice]:
        """The slices that pick this region from an array holding `outer`."""
        ((a, b, c), (x, y, z)), (i, j, k) = self, outer.start
        return slice(a - i, x - i), slice(b - j, y - j), slice(c - k, z - k)

    def shifted(self, by: Sequence[int]) -> Region:
        (a, b, c), (x, y, z) = self
        return Region((a + by[0], b + by[1], c + by[2]), (x + by[0], y + by[1], z + by[2]))

    def grown(self, by: Sequence[int]) -> Region:
        (a, b, c), (x, y, z) = self
        return Region((a - by[0], b - by[1], c - by[2]), (x + by[0], y + by[1], z + by[2]))

    def clipped(self, other: Region) -> Region:
        """The overlap; its size is 0 if there is none."""
        ((a, b, c), (x, y, z)), ((d, e, f), (u, v, w)) = self, other
        return Region((max(a, d), max(b, e), max(c, f)), (min(x, u), min(y, v), min(z, w)))

    def along(self, axis: int, start: int, stop: int) -> Region:
        """This region with one axis replaced."""
        starts, stops = list(self.start), list(self.stop)
        starts[axis], stops[axis] = start, stop
        return Region(triple(starts), triple(stops))

    def without(self, other: Region) -> list[Region]:
        """Up to six disjoint boxes that cover what `other` leaves."""
        (a, b, c), (x, y, z) = self
        (d, e, f), (u, v, w) = self.clipped(other)
        if d >= u or e >= v or f >= w:
            return [self]
        pieces = (
            (a < d, (a, b, c), (d, y, z)),
            (u < x, (u, b, c), (x, y, z)),
            (b < e, (d, b, c), (u, e, z)),
            (v < y, (d, v, c), (u, y, z)),
            (c < f, (d, e, c), (u, v, f)),
            (w < z, (d, e, w), (u, v, z)),
        )
        return [Region(start, stop) for exists, start, stop in pieces if exists]

    def tiles(self, shape: Sequence[int]) -> Iterator[Region]:
        """Cut into boxes of at most `shape`, in array order."""
        for start in itertools.product(*map(range, self.start, self.stop, shape)):
            yield Region.whole(shape).shifted(start).clipped(self)
