"""The nodes of the attribute graph, as plain descriptions. The engine runs them."""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

from seisviz.survey.geometry import Geometry
from seisviz.survey.region import Region, Triple, triple
from seisviz.survey.volume import Floats, Volume, digest

EVERY_VOXEL: Triple = (1, 1, 1)


class Input(NamedTuple):
    source: Step | Volume
    halo: Triple = (0, 0, 0)
    """In the source's own nodes."""
    on_call: bool = False
    """It is seldom needed, so `compute` gets a function that fetches it, for the region or a part of that."""


class Step:
    """A pure function from its inputs over a region plus their halos to values over the region.

    `compute(region, *arrays)` gets one C-contiguous float32 array per input, NaN outside the
    survey, and must not write to them. Values have the shape of the region, or `(channels, *shape)`.
    They must not depend on where the region was cut. `identity` holds the step's name and every
    setting that changes its values; cheap steps set `cached=False`.

    A smooth field may live on a lattice: a node at every `spacing` voxels, counted from the survey's
    first, so that the nodes do not depend on tiling either. Its regions then count nodes. By default
    a step has the lattice of its first input.
    """

    quick = False
    """It costs so little beyond its inputs that computing the whole cube ahead would only waste memory."""
    dear = False
    """It costs far more to compute than to read back, so the app keeps it on disk too."""
    slab_samples = 1
    """How many depth slices it makes for the price of one."""

    def __init__(
        self,
        identity: tuple[object, ...],
        inputs: list[Input],
        compute: Callable[..., Floats],
        cached: bool = True,
        spacing: Triple | None = None,
    ) -> None:
        self.name = str(identity[0])
        self.inputs, self.compute, self.cached = inputs, compute, cached
        first = inputs[0].source
        self.survey: Geometry = first.survey if isinstance(first, Step) else first.geometry
        self.is_draft: bool = first.is_draft
        self.spacing: Triple = spacing or spacing_of(first)
        self.geometry: Geometry = self.survey.thinned(self.spacing)
        self.key: str = digest(identity, self.spacing, [(each.source.key, each.halo) for each in inputs])

    def needs(self, region: Region) -> list[Region]:
        """What it reads of each input: the nodes that span `region`, and their halo."""
        return [
            spanning(region, self.spacing, spacing_of(each.source)).grown(each.halo) for each in self.inputs
        ]


def spacing_of(source: Step | Volume) -> Triple:
    return source.spacing if isinstance(source, Step) else EVERY_VOXEL


def spanning(region: Region, spacing: Triple, other: Triple) -> Region:
    """The nodes of the `other` lattice that reach from the first node of `region` to its last."""
    if spacing == other:
        return region
    axes = list(zip(*region, spacing, other, strict=True))
    return Region(
        triple(start * mine // theirs for start, _, mine, theirs in axes),
        triple(1 - (1 - stop) * mine // theirs for _, stop, mine, theirs in axes),
    )


def pointwise(identity: tuple[object, ...], function: Callable[..., Floats], *sources: Step | Volume) -> Step:
    """A step that is quicker to repeat than to keep: `function(*arrays)`, voxel by voxel."""
    inputs = [Input(source) for source in sources]
    return Step(identity, inputs, lambda region, *arrays: function(*arrays), cached=False)
