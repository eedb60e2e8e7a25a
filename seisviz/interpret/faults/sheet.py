"""A fault as a smooth sheet: its distance from a vertical plane, on a grid along strike and down."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import ndimage

from .crests import NODE, Crests

Grid = NDArray[np.float64]
Mask = NDArray[np.bool_]

SPACING = 3.0
"""Between nodes, in the crests' space."""
_MARGIN = 3
_SCALES = (6.0, 3.0, 1.5, 1.3)
"""In nodes. Each pass fits what the last left over, and trusts the crests that it missed less."""


def mean_normal(normals: NDArray[Any]) -> Grid:
    """Of normals that point either way. It points up, into the hanging wall."""
    normal = np.linalg.eigh((normals.T @ normals).astype(float))[1][:, 2]
    return -normal if normal[2] > 0 else normal


def strike_frame(normal: Grid) -> Grid:
    """Rows: along strike, level toward the normal's side, and down."""
    a, b = normal[:2] / math.hypot(*normal[:2])
    return np.array([[-b, a, 0], [a, b, 0], [0, 0, 1]])


@dataclass
class Sheet:
    frame: Grid
    corner: Grid
    """The first node, along strike and down."""
    out: Grid
    """(along, down): toward the hanging wall."""
    likelihood: Grid
    on: Mask
    """The nodes that have crests around them."""
    node_of: NDArray[np.intp]
    """For each crest, the flat index of its node."""
    cell: int
    """Samples from one node of the likelihood to the next."""

    def samples(self, down: NDArray[Any]) -> Grid:
        return (self.corner[1] + down * SPACING) * self.cell / NODE

    def nodes(self, samples: NDArray[Any]) -> Grid:
        return (samples * NODE / self.cell - self.corner[1]) / SPACING

    def indices(self, along: NDArray[Any], down: NDArray[Any]) -> Grid:
        """Array indices (..., 3) in the survey, at fractional nodes."""
        out = ndimage.map_coordinates(self.out, [along, down], order=1, mode="nearest")
        return np.stack([self.corner[0] + along * SPACING, out, self.samples(down)], axis=-1) @ self.frame


def fitted_sheet(crests: Crests, cell: int) -> Sheet:
    frame = strike_frame(mean_normal(crests.normals))
    along, out, down = (crests.positions @ frame.T).T
    corner = np.array([along.min(), down.min()]) - _MARGIN * SPACING
    places = (np.array([along, down]) - corner[:, None]) / SPACING
    shape = tuple(np.ceil(places.max(axis=1)).astype(int) + _MARGIN + 1)
    node = np.ravel_multi_index(tuple(np.rint(places).astype(int)), shape)

    def spread(values: NDArray[Any], scale: float) -> Grid:
        sums = np.bincount(node, values, math.prod(shape)).reshape(shape)
        return ndimage.gaussian_filter(sums, scale, mode="constant", truncate=3)

    level, per_along, per_down = np.linalg.lstsq(np.c_[np.ones(len(out)), places.T], out, rcond=None)[0]
    field = level + per_along * np.arange(shape[0])[:, None] + per_down * np.arange(shape[1])
    for scale in _SCALES:
        miss = out - ndimage.map_coordinates(field, places, order=1)
        weights = crests.likelihood**2 / (1 + (miss / scale) ** 2) ** 2
        field += spread(weights * miss, scale) / (spread(weights, scale) + 0.02)
    near = (np.abs(out - ndimage.map_coordinates(field, places, order=1)) < 1.5).astype(float)
    density = spread(near, 1.0)
    likelihood = spread(near * crests.likelihood, 1.0) / np.maximum(density, 1e-9)
    # Crests are two lines and one node apart, so a whole sheet has over two for each of its nodes.
    return Sheet(frame, corner, field, likelihood, density > 0.35 * SPACING**2 / (2 * NODE), node, cell)


def tidied(on: Mask, fewest: int) -> Mask:
    """With narrow gaps and holes filled, and without whiskers and islands of fewer nodes than `fewest`."""
    if on.sum() < fewest / 2:
        return np.zeros_like(on)
    square = np.ones((3, 3), bool)
    on = ndimage.binary_opening(on, np.ones((2, 2), bool))
    closed = ndimage.binary_closing(np.pad(on, 2), square, iterations=2)[2:-2, 2:-2]
    labels, _ = ndimage.label(ndimage.binary_opening(ndimage.binary_fill_holes(closed), square))
    sizes = np.bincount(labels.ravel())
    sizes[0] = 0
    return (sizes >= fewest)[labels]


def meshed(on: Mask) -> tuple[NDArray[np.intp], Grid, NDArray[np.intp]]:
    """The nodes used, their places (2, n) with the outline's steps smoothed away, and triangles of them."""
    node = np.arange(on.size).reshape(on.shape)
    corners = np.stack([node[:-1, :-1], node[1:, :-1], node[1:, 1:], node[:-1, 1:]], axis=-1).reshape(-1, 4)
    present = on.ravel()[corners]
    whole, cut = present.all(axis=1), present.sum(axis=1) == 3
    triangles = np.concatenate(
        [corners[whole][:, :3], corners[whole][:, [0, 2, 3]], corners[cut][present[cut]].reshape(-1, 3)]
    )
    used, triangles = np.unique(triangles, return_inverse=True)
    triangles, places = triangles.reshape(-1, 3), np.array(np.unravel_index(used, on.shape), float)
    sides = np.sort(triangles[:, [0, 1, 1, 2, 2, 0]].reshape(-1, 2), axis=1)
    keys, counts = np.unique(sides @ [len(used), 1], return_counts=True)
    one, other = np.divmod(keys[counts == 1], len(used))
    one, other = np.r_[one, other], np.r_[other, one]
    for _ in range(3):
        pull = [np.bincount(one, axis[other] - axis[one], len(used)) for axis in places]
        places += 0.2 * np.array(pull)
    return used, places, triangles
