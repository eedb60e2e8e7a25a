"""Drafts: the same attributes of every few traces, which cost that much less and look much the same.

No attribute needs code for this. Drafts are only ever looked at: nothing is read out or written from them.
"""

import functools

from seisviz.attributes.drafting import draft_settings
from seisviz.attributes.step import Input, Step
from seisviz.survey.errors import SeisvizError
from seisviz.survey.geometry import Geometry
from seisviz.survey.region import Region, Triple, triple
from seisviz.survey.thinning import Thinned
from seisviz.survey.volume import Volume

from .budget import budget
from .cache import cache
from .graph import AttributeVolume, HeldVolume, StepVolume

_FEWEST_TRACES = 30_000
"""A smaller survey is finished as soon as it could be drafted."""
_FEWEST_LINES = 16
_TALLEST_READ = 512
_TRACES_AT_STRIDE = {2: 20_000, 3: 20_000} | dict.fromkeys((4, 6, 8, 12, 16, 24), 100_000)
"""The most that a first draft may have."""


class _KeptThinned(HeldVolume, Thinned):
    """Reaching a scattered trace costs more than reading all of it, so whole ones are read, once."""

    def __init__(self, whole: Volume, every: Triple) -> None:
        Thinned.__init__(self, whole, every)
        self.step = Step(("thinned",), [Input(Thinned(whole, every))], lambda region, block: block)
        fits = 4 * self.geometry.region.size <= budget.cache_bytes // 3
        self.step.slab_samples = min(whole.shape[2], _TALLEST_READ if fits else 1)


def first_stride(traces: float) -> int:
    return next((stride for stride, most in _TRACES_AT_STRIDE.items() if traces <= most * stride**2), 32)


def draft_strides(geometry: Geometry) -> list[int]:
    """The lattices that a survey is drafted on, the coarsest first. Each has half the spacing of the last."""
    traces = geometry.shape[0] * geometry.shape[1]
    strides = [first_stride(traces)] if traces >= _FEWEST_TRACES else []
    while strides and strides[-1] >= 6:
        strides.append(strides[-1] // 2)
    return strides


def lattice(geometry: Geometry, stride: int) -> Triple:
    """A narrow survey keeps enough lines to have neighbours."""
    return triple((*(max(min(stride, lines // _FEWEST_LINES), 1) for lines in geometry.shape[:2]), 1))


def mixes_traces(volume: Volume) -> bool:
    """Whether it is a filter across the traces. What that removes, a lattice cannot see."""
    return (
        isinstance(volume, AttributeVolume)
        and volume.declared.family == "conditioning"
        and _reaches_sideways(volume.step)
    )


def _reaches_sideways(step: Step) -> bool:
    return any(
        any(each.halo[:2]) or (isinstance(each.source, Step) and _reaches_sideways(each.source))
        for each in step.inputs
    )


@functools.lru_cache(maxsize=128)
def draft_of(volume: Volume, every: Triple) -> Volume | None:
    """None if it has none."""
    if not isinstance(volume, AttributeVolume):
        return None if isinstance(volume, StepVolume) else _KeptThinned(volume, every)
    source = draft_of(volume.source, every)
    if source is None or mixes_traces(volume):
        return source
    try:
        settings = draft_settings(volume.declared, volume.settings, volume.geometry, every)
        return AttributeVolume(source, volume.name, settings)
    except SeisvizError:
        return None


def is_at_hand(source: Step | Volume, region: Region) -> bool:
    """Whether the memory holds all that is slow to compute behind this part of `source`."""
    step = source.step if isinstance(source, HeldVolume) else source
    if not isinstance(step, Step):
        return True
    if cache.fills(step.key, region):
        return True
    return (step.quick or not step.cached) and all(
        is_at_hand(each.source, needed.clipped(each.source.geometry.region))
        for each, needed in zip(step.inputs, step.needs(region), strict=True)
    )
