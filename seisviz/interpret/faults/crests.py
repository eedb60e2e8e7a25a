"""Points on the crests of the fault likelihood, gathered tile by tile.

They live in a space where a trace is 1 wide and a node of the likelihood `NODE` tall. Nodes follow the
dominant period, so distances and angles there mean the same at any sampling.
"""

import math
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from seisviz.attributes.step import Step
from seisviz.engine.graph import pull
from seisviz.engine.tiling import even_tiles, in_parallel
from seisviz.survey.progress import Progress
from seisviz.survey.region import Region
from seisviz.survey.volume import Floats

NODE = 2.0
_TILE = (72, 72, 96)
"""Nodes. A narrower tile is mostly halo, and a wider one outgrows a thread's share of the memory."""


class Crests(NamedTuple):
    positions: Floats
    normals: Floats
    """Of unit length, pointing either way."""
    likelihood: Floats

    def chosen(self, which: NDArray[Any]) -> "Crests":
        return Crests(*(each[which] for each in self))


def find_crests(planes: Step, region: Region, faintest: float, progress: Progress) -> Crests:
    """On every other line that a fault crosses, in array order whatever the tiles."""
    cell = planes.spacing[2]
    nodes = region.along(2, math.ceil(region.start[2] / cell), (region.stop[2] - 1) // cell + 1)
    tiles, found = even_tiles(nodes, _TILE) if nodes.size else [], [np.empty((0, 7), np.float32)]
    for done, rows in enumerate(in_parallel(lambda tile: _in_tile(planes, tile, faintest), tiles), 1):
        found.append(rows)
        progress(done / len(tiles))
    table = np.concatenate(found)
    del found
    order = np.lexsort(np.rint(table[:, 2::-1]).T)
    return Crests(table[order, :3], table[order, 3:6], table[order, 6])


def _in_tile(planes: Step, tile: Region, faintest: float) -> Floats:
    # The survey's outermost traces have nothing beyond them to be a crest against.
    around = tile.grown((1, 1, 0)).clipped(planes.geometry.region)
    likelihood, facing, lean = pull(planes, around)
    at = np.argwhere(likelihood[1:-1, 1:-1] > faintest) + np.array([1, 1, 0])
    angle = facing[tuple(at.T)]
    across = np.eye(3, dtype=int)[(np.abs(np.sin(angle)) > np.abs(np.cos(angle))).astype(int)]
    before, peak, after = (likelihood[tuple((at + side * across).T)] for side in (-1, 0, 1))
    line = ((at + around.start)[:, :2] * across[:, 1::-1]).sum(axis=1)
    on = (peak > before) & (peak >= after) & (line % 2 == 0)
    at, angle, across, before, peak, after = (each[on] for each in (at, angle, across, before, peak, after))
    offset = ((after - before) / (4 * peak - 2 * (before + after))).clip(-0.49, 0.49)
    normals = np.c_[np.cos(angle), np.sin(angle), -lean[tuple(at.T)] * planes.spacing[2] / NODE]
    normals /= np.linalg.norm(normals, axis=1, keepdims=True)
    positions = (at + around.start + offset[:, None] * across) * (1, 1, NODE)
    return np.c_[positions, normals, peak].astype(np.float32)
