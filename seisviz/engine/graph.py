"""Pulling regions through the attribute graph: the one computation path."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from functools import partial
from typing import Any

import numpy as np

from seisviz.attributes.catalogue import declaration
from seisviz.attributes.declaration import Settings
from seisviz.attributes.step import Input, Step
from seisviz.survey.horizon import Horizon
from seisviz.survey.progress import check_cancelled
from seisviz.survey.region import Region
from seisviz.survey.volume import Floats, Volume

from .cache import cache
from .stored import store_of
from .tiling import for_each, work_tiles

_LARGEST_PULL = 3_000_000
"""Voxels. Halos grow along a chain; past this a region is computed in pieces to bound its temporaries."""
_LARGEST_READ = 2_000_000
_LARGEST_SHARED, _MOST_SHARED = 400_000, 16
_shared: ContextVar[dict[tuple[str, Region], Floats] | None] = ContextVar("shared", default=None)

voxels_computed: Counter[str] = Counter()
"""By step name, for benchmarks and for tests of reuse."""


def pull(source: Step | Volume, region: Region) -> Floats:
    """The values of `source` over a region inside the survey, on the calling thread."""
    check_cancelled()
    if isinstance(source, Volume):
        return source.read(region)
    return _assemble(region, _parts(source, region))


def pull_ahead(step: Step, region: Region) -> None:
    """Leave `region` in the cache as one box, even of a step that is not cached otherwise.

    The scraps between earlier slices would slow every read.
    """
    parts = _parts(step, region)
    if len(parts) > 1 or not (step.cached or cache.holding(step.key, region)):
        values = _assemble(region, parts)
        cache.keep(step.key, region, values)
        if store := store_of(step):
            store.keep(region, values)


@contextmanager
def sharing_inputs() -> Iterator[None]:
    """Within it, small inputs are fetched once. The layers on a tile read much the same."""
    token = _shared.set({})
    try:
        yield
    finally:
        _shared.reset(token)


def _input(source: Step | Volume, region: Region) -> Floats:
    shared = _shared.get()
    if shared is None:
        return _pull_with_halo(source, region)
    if (values := shared.get((source.key, region))) is None:
        values = _pull_with_halo(source, region)
        if values.size <= _LARGEST_SHARED:
            shared[source.key, region] = values
            if len(shared) > _MOST_SHARED:
                del shared[next(iter(shared))]
    return values


def _pull_with_halo(source: Step | Volume, region: Region) -> Floats:
    inside = region.clipped(source.geometry.region)
    if inside == region:
        return np.ascontiguousarray(pull(source, region))
    check_cancelled()
    parts = [(inside, source.read(inside))] if isinstance(source, Volume) else _parts(source, inside)
    values = _assemble(region, parts)
    for outside in region.without(inside):
        values[(..., *outside.within(region))] = np.nan
    return values


def _assemble(region: Region, parts: list[tuple[Region, Floats]]) -> Floats:
    place, values = parts[0]
    if place == region:
        return values
    whole = np.empty((*values.shape[:-3], *region.shape), np.float32)
    for place, values in parts:
        shared = place.clipped(region)
        if shared.size:  # a box may meet only the slab that the region was rounded out to
            whole[(..., *shared.within(region))] = values[(..., *shared.within(place))]
    return whole


def _parts(step: Step, region: Region) -> list[tuple[Region, Floats]]:
    """Boxes of values that together cover `region`."""
    if not step.cached:
        return cache.holding(step.key, region) or [(region, _compute(step, region))]
    region = _rounded_out(step, region)
    found, claimed = cache.claim(step.key, region)
    parts = []
    # Own claims come before any waiting, so threads never wait for each other in a circle.
    try:
        for box in claimed:
            values = _recall_or_compute(step, box.region)
            cache.settle(box, values)
            parts.append((box.region, values))
    finally:
        for box in claimed:
            if not box.settled.is_set():
                cache.settle(box, None)
    for box in found:
        while not box.settled.wait(0.02):
            check_cancelled()
        parts += (
            _parts(step, box.region.clipped(region)) if box.values is None else [(box.region, box.values)]
        )
    return parts


def _recall_or_compute(step: Step, region: Region) -> Floats:
    if (store := store_of(step)) is None:
        return _compute(step, region)
    parts, missing = store.recall(region)
    for gap in missing:
        parts.append((gap, _compute(step, gap)))
        store.keep(*parts[-1])
    return _assemble(region, parts)


def _rounded_out(step: Step, region: Region) -> Region:
    """A step with a `slab_samples` makes that many depth slices for the price of one: keep them all."""
    slab = step.slab_samples
    top = region.start[2] - region.start[2] % slab
    if region.stop[2] > top + slab:
        return region
    return region.along(2, top, min(top + slab, step.geometry.z.count))


def _compute(step: Step, region: Region) -> Floats:
    if region.size > _LARGEST_PULL:
        return _assemble(region, [(tile, _compute(step, tile)) for tile in work_tiles(region)])
    if halves := _halves_if_mostly_halo(step, region):
        return _assemble(region, [(half, _compute(step, half)) for half in halves])
    arrays = [
        partial(_fetch, step, place) if each.on_call else _input(each.source, needed)
        for place, (each, needed) in enumerate(zip(step.inputs, step.needs(region), strict=True))
    ]
    check_cancelled()
    voxels_computed[step.name] += region.size
    with np.errstate(invalid="ignore", divide="ignore", over="ignore", under="ignore"):
        return np.asarray(step.compute(region, *arrays), np.float32)


def _fetch(step: Step, place: int, region: Region) -> Floats:
    return _pull_with_halo(step.inputs[place].source, step.needs(region)[place])


def _halves_if_mostly_halo(step: Step, region: Region) -> list[Region]:
    """A depth slice reads dozens of samples for each that it gives: bound what is read, too."""
    axis = int(region.shape[1] > region.shape[0])
    side, start = region.shape[axis], region.start[axis]
    read = max(step.needs(region), key=lambda needed: needed.size)
    if read.size <= _LARGEST_READ or side < 2:
        return []
    # Cutting repeats the lateral halo, which only a far larger read is worth much of.
    halos = 18 if read.size <= 4 * _LARGEST_READ else 6
    if read.shape[axis] < halos * max(1, *(each.halo[axis] for each in step.inputs)):
        return []
    return [region.along(axis, start, start + side // 2), region.along(axis, start + side // 2, start + side)]


def steps_behind(source: Step | Volume) -> Iterator[Step]:
    """Every step that `source` depends on, inputs first. Shared steps repeat."""
    if isinstance(source, HeldVolume):
        yield from steps_behind(source.step)
    elif isinstance(source, Step):
        for each in source.inputs:
            yield from steps_behind(each.source)
        yield source


class HeldVolume(Volume):
    """One that is read through a step, and so through the cache."""

    step: Step

    def read(self, region: Region) -> Floats:
        return pull(self.step, region)


class InSlabs(HeldVolume):
    """Reaching a trace costs more than reading a few of its samples, so nearby depth slices are kept too."""

    def __init__(self, source: Volume) -> None:
        self.step = Step(("slabs",), [Input(source)], lambda region, block: block)
        self.geometry, self.key, self.step.slab_samples = source.geometry, source.key, 4


class StepVolume(HeldVolume):
    """A single-channel step, seen as a volume."""

    def __init__(self, step: Step) -> None:
        self.step, self.geometry, self.key = step, step.geometry, step.key
        self.is_draft = step.is_draft

    def read_parallel(self, region: Region) -> Floats:
        values = np.empty(region.shape, np.float32)
        # The caller keeps a bulk result, so a second copy would only push dips out of the cache.
        evaluate = _compute if region.size > _LARGEST_PULL else pull

        def fill(tile: Region) -> None:
            values[tile.within(region)] = evaluate(self.step, tile)

        for_each(fill, work_tiles(region))
        return values


class AttributeVolume(StepVolume):
    """A declared attribute of a volume, with checked settings."""

    def __init__(self, source: Volume, name: str, given: Settings) -> None:
        self.source, self.declared = source, declaration(name)
        self.settings = self.declared.settings(given)
        super().__init__(self.declared.build(source, self.settings))
        unit = self.declared.unit
        self.name, self.period = name, self.declared.period
        self.unit = unit if isinstance(unit, str) else unit(source, self.settings)
        used = {
            each.name: self.settings[each.name]
            for each in self.declared.parameters
            if each.applies(self.settings)
        }
        words = [f"{key}={_in_words(value)}" for key, value in used.items() if value is not None]
        self.recipe = (*source.recipe, " ".join([name, *words]))
        horizons = [value for value in used.values() if isinstance(value, Horizon)]
        self.paths = (*source.paths, *(path for horizon in horizons for path in horizon.paths))

    def __reduce__(self) -> tuple[Any, ...]:
        # Steps hold closures; a cluster's workers rebuild them from the recipe.
        return AttributeVolume, (self.source, self.name, self.settings)


def _in_words(value: Any) -> str:
    if isinstance(value, Horizon):
        return value.name
    if isinstance(value, float) and math.isfinite(value):
        return f"{value:.10g}"
    return str(value).lower() if isinstance(value, bool) else str(value)
