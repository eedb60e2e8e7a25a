"""Laying a second cube of a survey over the first, line number by line number."""

import numpy as np

from .errors import SeisvizError
from .geometry import Axis, Geometry
from .region import Region, triple
from .volume import Floats, Volume, digest


def axis_offset(axis: Axis, onto: Axis) -> int | None:
    """The index on `onto` of the first value of `axis`, or None if their values fall between each other."""
    first, last = onto.index(axis.start), onto.index(axis.last)
    in_step = abs(first - round(first)) < 0.25 and abs(last - first - (axis.count - 1)) < 0.25
    return round(first) if in_step else None


class Aligned(Volume):
    """`source` on the grid of `geometry`; NaN where it has nothing."""

    def __init__(self, source: Volume, geometry: Geometry) -> None:
        offsets = [axis_offset(*pair) for pair in zip(source.geometry.axes, geometry.axes, strict=True)]
        self._offset = triple(offset or 0 for offset in offsets)
        self._covered = source.geometry.region.shifted(self._offset)
        if (
            None in offsets
            or source.z_unit != geometry.z_unit
            or not self._covered.clipped(geometry.region).size
        ):
            raise SeisvizError(
                f"That cube has {_extent(source.geometry)}, but this survey has {_extent(geometry)}. "
                "Choose a cube with the same lines and sampling, or open it on its own."
            )
        self.source, self.geometry, self.key = source, geometry, digest(source.key, geometry)
        self.name, self.unit, self.period = source.name, source.unit, source.period
        self.recipe, self.paths = source.recipe, source.paths

    def read(self, region: Region) -> Floats:
        values = np.full(region.shape, np.nan, np.float32)
        shared = region.clipped(self._covered)
        if shared.size:
            values[shared.within(region)] = self.source.read(shared.shifted([-by for by in self._offset]))
        return values


def _extent(geometry: Geometry) -> str:
    inlines, crosslines, z = (f"{axis.start:g} to {axis.last:g} by {axis.step:g}" for axis in geometry.axes)
    return f"inlines {inlines}, crosslines {crosslines} and {z} {geometry.z_unit}"
