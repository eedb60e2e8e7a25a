"""Joining the pieces of one fault, across weak stretches and the steps that younger faults make in it."""

import math
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.spatial import cKDTree

from seisviz.survey.progress import check_cancelled

from .crests import Crests
from .sheet import mean_normal, strike_frame

Members = NDArray[np.intp]

_OPPOSED = -0.25
_PATCH = 6.0
_GAP = 19.0
_STEP, _OFFSET = 5.0, 12.0
"""How far a piece may lie off its neighbour's plane; the latter with a younger fault between them."""
_ALIGNED = math.cos(math.radians(13))
_PARALLEL = math.cos(math.radians(22))
_ALIKE = math.cos(math.radians(32))
_COPLANAR = math.cos(math.radians(5))
"""Pieces that are thrown opposite ways must be, as the halves of a scissor fault are."""
_MOST_OVERLAP = 0.25
"""Of the smaller piece. Two that overlap more are neighbours, not parts of one fault."""
_SHORTEST_SEAM = 4.0
"""In pairs of patches that lie in one plane."""
_PATCHES_AT_ONCE = 20_000


class Piece(NamedTuple):
    members: Members
    """Its crests."""
    downthrown: NDArray[np.float64]
    """A level vector toward that side; shorter where that is less sure."""


def joined(crests: Crests, pieces: list[Piece]) -> list[Members]:
    """The crests of each fault."""
    if not pieces:
        return []
    faults = {number: piece.members for number, piece in enumerate(pieces)}
    fault_of, parts = list(faults), {number: [number] for number in faults}
    for one, other in _neighbours(crests, list(faults.values())):
        check_cancelled()
        small, large = sorted((fault_of[one], fault_of[other]), key=lambda number: len(faults[number]))
        least = _COPLANAR if pieces[one].downthrown @ pieces[other].downthrown < _OPPOSED else _ALIKE
        if small != large and _side_by_side(
            crests.chosen(faults[large]), crests.chosen(faults[small]), least
        ):
            faults[large] = np.concatenate([faults[large], faults.pop(small)])
            for piece in parts[small]:
                fault_of[piece] = large
            parts[large] += parts.pop(small)
    return list(faults.values())


def _patches(piece: Crests) -> NDArray[Any]:
    """The mean position and normal in each small box."""
    boxes = (piece.positions // _PATCH).astype(np.int64) @ [2**40, 2**20, 1]
    box = np.unique(boxes, return_inverse=True)[1]
    normals = piece.normals * np.sign(piece.normals @ mean_normal(piece.normals))[:, None]
    counts = np.bincount(box)
    means = np.array([np.bincount(box, column) / counts for column in np.c_[piece.positions, normals].T]).T
    return means[counts >= 3].astype(np.float32)


def _neighbours(crests: Crests, pieces: list[Members]) -> list[tuple[int, int]]:
    """Pairs of pieces that carry each other on, those with the longest and smoothest seam first."""
    patches = [_patches(crests.chosen(each)) for each in pieces]
    owner = np.repeat(np.arange(len(pieces)), list(map(len, patches)))
    positions, normals = np.hsplit(np.concatenate(patches), 2)
    if len(owner) < 3:
        return []
    tree, pairs, weights = cKDTree(positions), [np.empty(0, int)], [np.empty(0)]
    for first in range(0, len(owner), _PATCHES_AT_ONCE):
        check_cancelled()
        some = cKDTree(positions[first : first + _PATCHES_AT_ONCE])
        near = some.sparse_distance_matrix(tree, _GAP, output_type="ndarray")
        near = near[owner[near["i"] + first] < owner[near["j"]]]
        one, other = near["i"] + first, near["j"]
        cosine = (normals[one] * normals[other]).sum(axis=1)
        between = (normals[one] + np.sign(cosine)[:, None] * normals[other]) / 2
        step = np.abs(((positions[one] - positions[other]) * between).sum(axis=1))
        good = (np.abs(cosine) > _PARALLEL) & (step < _STEP)
        far = np.flatnonzero((np.abs(cosine) > _ALIGNED) & (step >= _STEP) & (step < _OFFSET))
        distances, third = tree.query((positions[one[far]] + positions[other[far]]) / 2, 3)
        crosses = np.abs((normals[third] * between[far, None]).sum(axis=2)) < _PARALLEL
        offset = far[(crosses & (distances < _PATCH * 0.7)).any(axis=1)]
        good[offset], step[offset] = True, _STEP / 2
        pairs.append((owner[one] * len(pieces) + owner[other])[good])
        weights.append(1 / (1 + (step[good] / 2) ** 2))
    found, which = np.unique(np.concatenate(pairs), return_inverse=True)
    seams = np.bincount(which, np.concatenate(weights))
    order = np.argsort(-seams, kind="stable")
    return [divmod(int(pair), len(pieces)) for pair in found[order][seams[order] >= _SHORTEST_SEAM]]


def _side_by_side(large: Crests, small: Crests, least_cosine: float) -> bool:
    """Whether they face one way, and neither hides the other."""
    normal = mean_normal(large.normals)
    if abs(normal @ mean_normal(small.normals)) < least_cosine:
        return False
    places, depths = [], []
    for each in (large, small):
        along, out, down = (each.positions @ strike_frame(normal).T).T
        place, which = np.unique(along // 4 * 2**20 + down // 4, return_inverse=True)
        places.append(place)
        depths.append(
            np.bincount(which, out + down * normal[2] / math.hypot(*normal[:2])) / np.bincount(which)
        )
    _, one, other = np.intersect1d(places[0], places[1], assume_unique=True, return_indices=True)
    return bool((np.abs(depths[0][one] - depths[1][other]) > 2).sum() < _MOST_OVERLAP * len(places[1]))
