"""One fixed sample of a survey. Colour ranges come from it, so they hold still as slices move."""

import math
from functools import cached_property

import numpy as np

from seisviz.survey.region import Region, Triple, triple
from seisviz.survey.thinning import Thinned
from seisviz.survey.volume import Floats, Volume

from .faces import Face, HorizonFace, Window

_PATCHES = 24
_PATCH = (5, 5, 48)
_DRAFT_PATCHES, _DRAFT_VOXELS = 2, 12_000
"""Long strips, since each patch has a fixed cost that a draft would feel."""
_TRIES = 24
_SPREAD = np.array([0.8191725134, 0.6710436067, 0.5497004779])
"""Multiples of these fill the unit cube more evenly than random points do."""


class SampleFace(Face):
    """Small patches scattered over the live part of a survey, a row each."""

    key = "sample"

    def __init__(self, amplitudes: Volume, count: int = _PATCHES, patch: Triple = _PATCH) -> None:
        self._amplitudes, self.geometry = amplitudes, amplitudes.geometry
        self._sides = np.minimum(patch, amplitudes.shape)
        self.largest_tile = 3, math.prod(patch)
        self.shape = (count, int(self._sides.prod()))
        self._patches: dict[int, Region] = {}

    def read(self, volume: Volume, window: Window) -> Floats:
        return np.stack([volume.read(self._patch(row)).ravel() for row in range(self.shape[0])[window[0]]])

    def thinned(self, every: Triple) -> tuple[Face, tuple[float, float]]:
        rows, columns, samples = self.geometry.shape
        traces = max(_DRAFT_VOXELS // samples, 8)
        along = (1, traces, samples) if columns >= rows else (traces, 1, samples)
        return SampleFace(Thinned(self._amplitudes, every), _DRAFT_PATCHES, along), (1, 1)

    def _patch(self, row: int) -> Region:
        if row not in self._patches:
            room = np.array(self.geometry.shape) - self._sides + 1
            for attempt in range(_TRIES):
                start = triple((0.5 + (row + attempt * _PATCHES) * _SPREAD) % 1 * room)
                patch = Region.whole(self._sides.tolist()).shifted(start)
                if np.nan_to_num(self._amplitudes.read(patch)).any():
                    break
            self._patches[row] = patch
        return self._patches[row]


class SurfaceSample(Face):
    """Small patches scattered over a horizon's picks, a row each, for values that only its map has."""

    largest_tile = (_PATCHES, _PATCH[0] * _PATCH[1])

    def __init__(self, surface: HorizonFace, count: int = 4 * _PATCHES) -> None:
        self._surface, self.geometry, self.key = surface, surface.geometry, f"sample of {surface.key}"
        self._sides = np.minimum(_PATCH[:2], surface.shape)
        self.shape = (count, int(self._sides.prod()))

    def thinned(self, every: Triple) -> tuple[Face, tuple[float, float]]:
        surface = self._surface.thinned(every)[0]
        assert isinstance(surface, HorizonFace)
        return SurfaceSample(surface, _PATCHES), (1, 1)

    @cached_property
    def _corners(self) -> list[list[int]]:
        picked = np.flatnonzero(np.isfinite(self._surface.samples(...)))
        places = (0.5 + np.arange(self.shape[0]) * _SPREAD[0]) % 1
        traces = picked[(places * picked.size).astype(int)] if picked.size else np.zeros(len(places), int)
        corners = np.column_stack(np.unravel_index(traces, self._surface.shape))
        return np.minimum(corners, self._surface.shape - self._sides).tolist()

    def read(self, volume: Volume, window: Window) -> Floats:
        rows, columns = self._sides.tolist()
        patches = [(slice(i, i + rows), slice(j, j + columns)) for i, j in self._corners[window[0]]]
        return np.stack([self._surface.read(volume, patch).ravel() for patch in patches])
