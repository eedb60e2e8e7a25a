"""Rose diagrams: how much lineament runs in each direction."""

import csv
from collections.abc import Sequence
from typing import Annotated, NamedTuple

import numpy as np
from msgspec import Meta, Struct
from numpy.typing import NDArray

from seisviz.engine.tiling import in_parallel, work_tiles
from seisviz.survey.files import PathLike, refuse_to_replace, replacing
from seisviz.survey.geometry import METRES, Geometry
from seisviz.survey.progress import Progress, ignore_progress
from seisviz.survey.region import Region
from seisviz.survey.volume import Floats, Volume

from .coat import Coat, Limits
from .faces import BoxFace

BINS = 12
BIN_DEGREES = 180 // BINS
"""Bins are centred on 0, 15, 30 degrees and so on, so that a north-south set falls into one."""
Doubles = NDArray[np.float64]
_MOST_CELLS_A_SIDE = 80


class Roses(Struct, frozen=True, forbid_unknown_fields=True):
    cell_metres: Annotated[float, Meta(ge=10, le=100_000)] = 670.0
    slab: Annotated[float, Meta(ge=0, le=100_000)] = 10.0
    """Its thickness in the survey's vertical unit, centred on the time slice."""


class RoseGrid(NamedTuple):
    centres: Doubles
    """(cell, 2), in trace indices."""
    sums: Doubles
    """(cell, BINS)."""
    cell_metres: float

    def petals(self, geometry: Geometry) -> Doubles:
        """Triangles in trace indices: (cell, 24 petals, 3 corners, 2)."""
        # A few freak cells must not shrink all the others, so those are clipped.
        longest = self.sums.max(axis=1, keepdims=True, initial=0)
        full = np.maximum(longest, np.percentile(longest, 90) if longest.size else 1)
        return self._placed(petal_triangles(self.sums / np.maximum(full, 1e-30)), geometry)

    def _placed(self, triangles: Doubles, geometry: Geometry) -> Doubles:
        radius = 0.46 * self.cell_metres / METRES[geometry.map_unit]
        return self.centres[:, None, None] + radius * triangles @ np.linalg.inv(geometry.steps)


def petal_triangles(lengths: Doubles) -> Doubles:
    """(..., BINS) lengths as (..., 24, 3, 2) east and north offsets."""
    edges = np.radians(BIN_DEGREES * (np.arange(2 * BINS)[:, None] + np.array([0, -0.5, 0.5])))
    unit = np.stack([np.sin(edges), np.cos(edges)], axis=-1) * np.array([0, 1, 1])[:, None]
    return np.concatenate([lengths, lengths], axis=-1)[..., None, None] * unit


def _votes(strikes: Floats, strengths: Floats, limits: Limits) -> tuple[NDArray[np.intp], Floats]:
    weights = np.clip((strengths - limits[0]) / (limits[1] - limits[0] or 1e-30), 0, 1)
    weights[np.isnan(strikes + strengths)] = 0
    return np.rint(np.nan_to_num(strikes) / BIN_DEGREES).astype(np.intp) % BINS, weights


def rose_grid(
    face: BoxFace, strikes: Floats, strengths: Floats, limits: Limits, cell_metres: float
) -> RoseGrid:
    extents = [
        side * spacing for side, spacing in zip(face.region.shape, face.geometry.bin_metres, strict=False)
    ]
    cell_metres = max(cell_metres, max(extents) / _MOST_CELLS_A_SIDE)
    rows, columns = (max(round(extent / cell_metres), 1) for extent in extents)
    row = np.arange(face.shape[0]) * rows // face.shape[0]
    column = np.arange(face.shape[1]) * columns // face.shape[1]
    bins, weights = _votes(strikes, strengths, limits)
    bins += BINS * (row[:, None] * columns + column)[..., None]
    sums = np.bincount(bins.ravel(), weights.ravel(), rows * columns * BINS).reshape(-1, BINS)
    middles = (np.indices((rows, columns)).reshape(2, -1).T + 0.5) / (rows, columns)
    centres = middles * face.region.shape[:2] + face.region.start[:2] - 0.5
    shown = sums.any(axis=1)
    return RoseGrid(centres[shown], sums[shown].astype(float), cell_metres)


def summary_rose(
    volumes: Sequence[Volume], sign: int, limits: Limits, box: Region, progress: Progress = ignore_progress
) -> Doubles:
    """The sums by bin over every voxel of `box`, from volumes of strike and of strength."""

    def count(tile: Region) -> Doubles:
        bins, weights = _votes(volumes[0].read(tile), sign * volumes[1].read(tile), limits)
        return np.bincount(bins.ravel(), weights.ravel(), BINS).astype(float)

    tiles, sums = work_tiles(box), np.zeros(BINS)
    for done, part in enumerate(in_parallel(count, tiles), 1):
        sums += part
        progress(done / len(tiles))
    return sums


def write_rose(sums: Doubles, coat: Coat, path: PathLike) -> None:
    refuse_to_replace(path, coat.volumes[0].paths)
    with replacing(path) as temporary, temporary.open("w", newline="", encoding="utf-8") as file:
        rows = csv.writer(file)
        rows.writerow(["strike_degrees", "weight", "share"])
        for place, weight in enumerate(sums):
            rows.writerow([place * BIN_DEGREES, f"{weight:.6g}", f"{weight / (sums.sum() or 1):.6f}"])
