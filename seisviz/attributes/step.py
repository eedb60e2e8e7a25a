"""The nodes of the attribute graph, as plain descriptions. The engine runs them."""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

from seisviz.survey.geometry import Geometry
from seisviz.survey.region import Triple
from seisviz.survey.volume import Floats, Volume, digest


class Input(NamedTuple):
    source: Step | Volume
    halo: Triple = (0, 0, 0)


class Step:
    """A pure function from its inputs over a region plus their halos to values over the region.

    `compute(region, *arrays)` gets one C-contiguous float32 array per input, NaN outside the
    survey, and must not write to them. Values have the shape of the region, or `(channels, *shape)`.
    They must not depend on where the region was cut. `identity` holds the step's name and every
    setting that changes its values; cheap steps set `cached=False`.
    """

    quick = False
    """It costs so little beyond its inputs that computing the whole cube ahead would only waste memory."""
    slab_samples = 1
    """How many depth slices it makes for the price of one."""

    def __init__(
        self,
        identity: tuple[object, ...],
        inputs: list[Input],
        compute: Callable[..., Floats],
        cached: bool = True,
    ) -> None:
        self.name = str(identity[0])
        self.inputs, self.compute, self.cached = inputs, compute, cached
        self.geometry: Geometry = inputs[0].source.geometry
        self.key: str = digest(identity, [(source.key, halo) for source, halo in inputs])


def pointwise(identity: tuple[object, ...], function: Callable[..., Floats], *sources: Step | Volume) -> Step:
    """A step that is quicker to repeat than to keep: `function(*arrays)`, voxel by voxel."""
    inputs = [Input(source) for source in sources]
    return Step(identity, inputs, lambda region, *arrays: function(*arrays), cached=False)
