"""The scene's own coordinates: east, north and up from the survey's centre, in units of its size.

Map coordinates would lose precision in the graphics card's float32, so they never reach it.
"""

import itertools

import numpy as np
from numpy.typing import ArrayLike, NDArray

from seisviz.survey.geometry import METRES, Geometry
from seisviz.survey.region import Region

Points = NDArray[np.float64]
_PLEASANT_HEIGHT = 0.4


def default_exaggeration(geometry: Geometry) -> float:
    height = geometry.z.count * geometry.sample_metres()
    wanted = float(np.clip(_PLEASANT_HEIGHT * _width(geometry) / height, 0.01, 1000))
    return float(f"{wanted:.{1 if wanted < 10 else 2}g}")


def _width(geometry: Geometry) -> float:
    return max(count * spacing for count, spacing in zip(geometry.shape, geometry.bin_metres, strict=False))


def corners(region: Region) -> Points:
    """The eight outer corners of a region's voxels, in indices; the last axis changes fastest."""
    return np.array(list(itertools.product(*zip(*region, strict=True))), float) - 0.5


class World:
    def __init__(self, geometry: Geometry, exaggeration: float | None) -> None:
        self.geometry, self.exaggeration = geometry, exaggeration or default_exaggeration(geometry)
        self.basis = np.zeros((3, 3))
        """Rows: the displacement per index along each axis."""
        self.basis[:2, :2] = geometry.steps * METRES[geometry.map_unit]
        self.basis[2, 2] = -geometry.sample_metres() * self.exaggeration
        self.basis /= _width(geometry)
        self._middle = (np.array(geometry.shape) - 1) / 2
        self.corners = self.points(corners(geometry.region))

    def points(self, indices: ArrayLike) -> Points:
        return (np.asarray(indices, float) - self._middle) @ self.basis

    def indices(self, points: ArrayLike) -> Points:
        return np.asarray(points, float) @ np.linalg.inv(self.basis) + self._middle
