"""Which steps are worth computing over the whole cube while the user only looks."""

from collections.abc import Iterable
from typing import NamedTuple

from seisviz.attributes.step import Step
from seisviz.engine.budget import budget
from seisviz.engine.cache import cache
from seisviz.engine.graph import StepVolume, steps_behind
from seisviz.survey.disk_cache import allowance
from seisviz.survey.volume import Volume

_SHARE_OF_CACHE = 0.7
_MOST_STORED = 2 * 10**9
"""Bytes of dips that are prepared though only the disk has room for them."""


class Kept(NamedTuple):
    runs: list[list[Step]]
    """In order. The steps of a run share their inputs, so they are best made tile by tile together."""
    in_memory: list[Step]


def worth_keeping(volumes: Iterable[Volume], drafts: Iterable[Volume], large: bool) -> Kept:
    """The dips, then the slower steps, then the layers' own values, as far as they fit the cache.

    A large survey is browsed in draft, so its drafts come before all else.
    """
    volumes, drafts = list(volumes), list(drafts)
    shown = {each.step.key: each.step for each in volumes + drafts * large if isinstance(each, StepVolume)}
    steps = {step.key: step for each in volumes + drafts for step in steps_behind(each) if _is_slow(step)}
    # A layer that only puts the last touch to a slow step is kept in its place.
    touching = {key: slow for key, step in shown.items() if (slow := _touched_by(step))}
    for slow in touching.values():
        steps.pop(slow.key, None)

    def rank(step: Step) -> tuple[object, ...]:
        light = step.key in shown and not (_is_slow(step) or step.key in touching)
        return (
            large and not step.is_draft,
            step.name != "dip",
            light,
            _size(step, step.key in shown),
            step.key,
        )

    runs: dict[object, list[Step]] = {}
    in_memory, room = [], _SHARE_OF_CACHE * budget.cache_bytes
    for step in sorted((steps | shown).values(), key=rank):
        size = _size(step, step.key in shown)
        if size <= room:
            in_memory.append(step)
            room -= size
        elif not (step.name == "dip" and step.dear and allowance.limit >= _MOST_STORED >= size):
            continue
        runs.setdefault(rank(step)[:-1] if step.key in shown else step.key, []).append(step)
    return Kept(list(runs.values()), in_memory)


def _is_slow(step: Step) -> bool:
    return step.cached and not step.quick


def _touched_by(step: Step) -> Step | None:
    source = step.inputs[0].source
    if step.cached or not isinstance(source, Step) or source.dear:
        return None
    return source if _is_slow(source) else None


def _size(step: Step, is_layer: bool) -> int:
    return step.geometry.region.size * (4 if is_layer else cache.bytes_per_voxel(step.key) or 8)
