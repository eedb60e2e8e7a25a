"""From the nodes' likelihood to every voxel, and to its crests."""

import math

import numpy as np

from seisviz.simd.compiler import inlined, kernel
from seisviz.survey.region import Triple
from seisviz.survey.volume import Floats

_FAINT = 0.05
"""Crests below this are not drawn."""


@kernel
def at_voxels(nodes: Floats, margin: int, cell: int, first: int, shape: Triple, thin: bool) -> Floats:
    """`first` is the top voxel's distance below the first node. `nodes` has `margin` traces all round."""
    out = np.zeros(shape, np.float32)
    image = nodes[0]
    for i in range(margin, margin + shape[0]):
        for j in range(margin, margin + shape[1]):
            node, below = 0, first
            for k in range(shape[2]):
                share = np.float32(below / cell)
                value = _between(image, i, j, node, share)
                if thin and value > _FAINT:
                    facing = nodes[1, i, j, node + (2 * below >= cell)]
                    a, b = axis_across(facing)
                    before = _between(image, i - a, j - b, node, share)
                    after = _between(image, i + a, j + b, node, share)
                    if not ((value > before or math.isnan(before)) and not value < after):
                        value = np.float32(0)
                elif thin:
                    value = np.float32(0)
                out[i - margin, j - margin, k] = value
                node, below = (node + 1, 0) if below + 1 == cell else (node, below + 1)
    return out


@inlined
def _between(image: Floats, i: int, j: int, node: int, share: np.float32) -> np.float32:
    upper = image[i, j, node]
    return upper + share * (image[i, j, node + 1] - upper) if share > 0 else upper


@inlined
def axis_across(facing: float) -> tuple[int, int]:
    """The step along the array axis that is nearer to the normal."""
    turns = facing / math.pi + 0.25
    return (1, 0) if turns - math.floor(turns) < 0.5 else (0, 1)
