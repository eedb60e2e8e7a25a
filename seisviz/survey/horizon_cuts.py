"""Where faults pass between neighbouring voxels, and how far a reflector steps there."""

import functools
from collections.abc import Iterable, Iterator
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .errors import SeisvizError
from .fault import Fault, metres_per_index, to_indices
from .geometry import Geometry
from .progress import check_cancelled
from .region import Region

Array = NDArray[Any]

_LEAST_THROW = 0.5
"""Samples. Nearer to its tip than this, a fault is no obstacle."""
_NUDGE = np.array([1.414e-4, 1.732e-4, 2.236e-4])
"""Keeps grid lines off the triangles' edges, so that each passes through exactly one."""
_AT_ONCE = 200_000


class Crossings(NamedTuple):
    """Of the grid lines along one axis, in array order."""

    voxels: Array
    """The flat index of the voxel just before the fault."""
    throws: Array
    """In samples, normal positive; 0 where it is not known."""
    normals: Array
    """(n, 3) in array indices, pointing into the hanging wall."""


class Cuts:
    def __init__(self, faults: tuple[Fault, ...], geometry: Geometry) -> None:
        self.shape = geometry.shape
        meshes = [_mesh(fault, geometry) for fault in faults]
        self.along = [_crossings(meshes, axis, self.shape) for axis in range(3)]
        self._sums = []
        for axis, each in enumerate(self.along):
            entering = np.sign(each.normals[:, axis]).astype(float)
            self._sums.append(np.pad([entering, entering * each.throws], [(0, 0), (1, 0)]).cumsum(axis=1))

    def __bool__(self) -> bool:
        return any(len(each.voxels) for each in self.along)

    def between(self, axis: int, i: Array, j: Array, here: Array, there: Array) -> tuple[Array, Array]:
        """From sample `here` of trace (i, j) to sample `there` of the next trace along `axis`.

        Gives whether a fault is crossed, and how many samples deeper it puts a reflector.
        """
        _, columns, samples = self.shape
        start, end = (np.rint(np.clip(z, 0, samples - 1)).astype(np.int64) for z in (here, there))
        trace = (np.asarray(i, np.int64) * columns + j) * samples
        neighbour = trace + (samples if axis else columns * samples)
        entered, jump = self._summed(axis, trace + start, trace + start + 1) + self._summed(
            2, neighbour + start, neighbour + end
        )
        return entered != 0, np.where(entered != 0, jump, 0)

    def _summed(self, axis: int, first: Array, last: Array) -> Array:
        voxels, sums = self.along[axis].voxels, self._sums[axis]
        return sums[:, np.searchsorted(voxels, last)] - sums[:, np.searchsorted(voxels, first)]

    def inside(self, axis: int, box: Region) -> tuple[tuple[Array, ...], Array]:
        """The voxels of `box`, from its corner, that a fault follows along `axis`; and the jumps."""
        each, line = self.along[axis], self.shape[1] * self.shape[2]
        rows = slice(*np.searchsorted(each.voxels, [box.start[0] * line, box.stop[0] * line]))
        places = np.column_stack(np.unravel_index(each.voxels[rows], self.shape)) - box.start
        kept = ((places >= 0) & (places < box.shape)).all(axis=1)
        return tuple(places[kept].T), (each.throws[rows] * np.sign(each.normals[rows, axis]))[kept]


def checked_faults(faults: Fault | Iterable[Fault] | None, geometry: Geometry) -> tuple[Fault, ...]:
    given = () if faults is None else tuple(faults) if isinstance(faults, Iterable) else (faults,)
    for fault in given:
        if not isinstance(fault, Fault):
            raise SeisvizError(
                f"Expected faults, not {type(fault).__name__}. Use seisviz.find_faults or open_faults."
            )
        if fault.geometry.z_unit != geometry.z_unit:
            raise SeisvizError(
                f"The fault {fault.name!r} is in {fault.geometry.z_unit}, but this survey is in "
                f"{geometry.z_unit}. Open the fault on this survey."
            )
    return given


@functools.lru_cache(maxsize=1)
def cuts_of(faults: tuple[Fault, ...], geometry: Geometry) -> Cuts:
    """The last is kept, since tracking again and filling ask for the same."""
    return Cuts(faults, geometry)


def _mesh(fault: Fault, geometry: Geometry) -> tuple[Array, Array, Array]:
    """Each triangle's corners in array indices, their throws in samples, and its normal."""
    corners = (to_indices(fault.points, geometry) + _NUDGE)[fault.triangles]
    normals = np.cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0])
    # A steep fault overhangs here and there, yet its hanging wall stays on one side.
    hanging = fault.normal @ np.linalg.inv(metres_per_index(fault.geometry, fault.velocity))
    upward = np.where(normals @ hanging[:, None] < 0, -normals, normals)
    upward /= np.maximum(np.linalg.norm(upward, axis=1, keepdims=True), 1e-30)
    return corners, (fault.throw / geometry.z.step)[fault.triangles], upward


def _crossings(meshes: list[tuple[Array, Array, Array]], axis: int, shape: tuple[int, ...]) -> Crossings:
    parts = [(np.empty(0, np.int64), np.empty(0, np.float32), np.empty((0, 3), np.float32))]
    for corners, throws, normals in meshes:
        for triangles, shares in _pierced(corners, axis, shape):
            places = np.einsum("nc,ncd->nd", shares, corners[triangles])
            places[:, axis] = np.floor(places[:, axis])
            throw = (shares * throws[triangles]).sum(axis=1)
            kept = (places[:, axis] >= 0) & (places[:, axis] < shape[axis] - 1)
            kept &= ~(np.abs(throw) < _LEAST_THROW)
            voxels = np.ravel_multi_index(tuple(np.rint(places[kept]).astype(np.int64).T), shape)
            parts.append(
                (voxels, np.nan_to_num(throw[kept]).astype("f4"), normals[triangles[kept]].astype("f4"))
            )
    columns = [np.concatenate(column) for column in zip(*parts, strict=True)]
    order = np.argsort(columns[0], kind="stable")
    return Crossings(*(column[order] for column in columns))


def _pierced(corners: Array, axis: int, shape: tuple[int, ...]) -> Iterator[tuple[Array, Array]]:
    """The triangles that grid lines along `axis` pass through, and where, as shares of their corners."""
    flat, limits = np.delete(corners, axis, axis=2), np.delete(shape, axis)
    low, high = (np.ceil(np.clip(end, 0, limits)).astype(np.int64) for end in (flat.min(1), flat.max(1)))
    sides = high - low
    counts = sides.prod(axis=1)
    ends = counts.cumsum()
    for first in range(0, counts.sum(), _AT_ONCE):
        check_cancelled()
        numbers = np.arange(first, min(first + _AT_ONCE, ends[-1]))
        triangles = np.searchsorted(ends, numbers, "right")
        within = np.divmod(numbers - (ends - counts)[triangles], sides[triangles, 1])
        spokes = flat[triangles] - (low[triangles] + np.column_stack(within))[:, None]
        one, other = np.roll(spokes, -1, axis=1), np.roll(spokes, -2, axis=1)
        areas = one[..., 0] * other[..., 1] - one[..., 1] * other[..., 0]
        hit = (areas > 0).all(axis=1) | (areas < 0).all(axis=1)
        yield triangles[hit], areas[hit] / areas[hit].sum(axis=1, keepdims=True)
