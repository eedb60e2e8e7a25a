"""How an export cuts a survey into columns of whole traces, and the order in which it takes them."""

import math
from collections.abc import Sequence

from seisviz.engine.budget import budget
from seisviz.engine.graph import StepVolume, steps_behind
from seisviz.engine.tiling import TILE_VOXELS
from seisviz.survey.description import CHUNK_SIDE
from seisviz.survey.region import Region
from seisviz.survey.volume import Cropped, Volume

from .resume import CELL_SIDE
from .targets import Target

_BUFFER_BYTES = 40 * 10**6
"""What one thread may hold while it gathers whole traces for SEG-Y."""
_BYTES_PER_STEP = 12
"""What a cached step is taken to keep per voxel: two channels, and half as much again in halos."""


def column_side(targets: Sequence[Target]) -> int:
    """Traces. Zarr needs whole chunks; SEG-Y alone takes narrower columns if they are long or few."""
    if any(target.is_zarr for target in targets):
        return CHUNK_SIDE
    rows, columns, samples = targets[0].volume.shape
    side = CHUNK_SIDE
    while side > CELL_SIDE and (
        4 * side**2 * samples * len(targets) > _BUFFER_BYTES
        or math.ceil(rows / side) * math.ceil(columns / side) < 2 * budget.threads
    ):
        side //= 2
    return side


def ordered_columns(targets: Sequence[Target], region: Region, side: int) -> list[Region]:
    """Row by row within strips so narrow that the last row's halos are still cached for the next."""
    rows, width, samples = region.shape
    if steps := set().union(*(_cached_steps(target.volume) for target in targets)):
        fitting = budget.cache_bytes // (side**2 * samples * len(steps) * _BYTES_PER_STEP)
        width = side * max(fitting - budget.threads, 1)
    strips = region.tiles((rows, width, samples))
    return [column for strip in strips for column in strip.tiles((side, side, samples))]


def slabs(column: Region) -> list[Region]:
    """A column cut into tiles of whole chunks, top down, as equal as can be."""
    rows, columns, samples = column.shape
    height = math.ceil(samples / math.ceil(column.size / TILE_VOXELS) / CHUNK_SIDE) * CHUNK_SIDE
    return list(column.tiles((rows, columns, height)))


def _cached_steps(volume: Volume) -> set[str]:
    if isinstance(volume, Cropped):
        return _cached_steps(volume.whole)
    if isinstance(volume, StepVolume):
        return {step.key for step in steps_behind(volume) if step.cached}
    return set()
