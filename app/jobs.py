"""Which work the pictures need, and in what order."""

import functools
from collections.abc import Iterable, Mapping

import numpy as np

from seisviz.attributes.step import Step
from seisviz.display.faces import SliceFace
from seisviz.display.painting import Order, missing_tiles
from seisviz.display.sampling import SampleFace
from seisviz.display.sheets import Sheet, Tile
from seisviz.engine.budget import budget
from seisviz.engine.graph import StepVolume, pull, steps_behind
from seisviz.engine.tiling import even_tiles
from seisviz.scene.visibility import Ranks
from seisviz.survey.region import Region
from seisviz.survey.volume import Volume
from seisviz.workspace.plan import Plan

from .pool import Job

_QUICK_SAMPLES = 4_000_000
_QUICK_TRACES = 400_000
_DIP_TILE = (32, 32, 256)
"""Small, so that one in hand hardly delays what the user asks for next."""


def is_quick(sheet: Sheet) -> bool:
    """Whether reading all of it costs so little that the painter may as well do it."""
    face = sheet.face
    if isinstance(sheet.volume, StepVolume):
        return False
    if not isinstance(face, SliceFace) or face.flatten is not None:
        return isinstance(face, SampleFace)
    if face.axis == 2:
        return sheet.values.size <= _QUICK_TRACES and 4 * face.geometry.region.size <= budget.memory // 2
    return sheet.values.size <= _QUICK_SAMPLES


def _fill(sheets: Iterable[Sheet], tile: Tile) -> None:
    for sheet in sheets:
        sheet.fill(tile)


def _job(sheets: list[Sheet], tile: Tile) -> Job:
    return Job((tile, *map(id, sheets)), functools.partial(_fill, sheets, tile))


def sample_jobs(samples: Iterable[Sheet]) -> list[tuple[Job, list[Sheet]]]:
    # Siblings share their patches' dips, so they go in one job rather than wait for each other.
    by_tile: dict[Tile, list[Sheet]] = {}
    for sheet, tile in missing_tiles(dict.fromkeys(samples)):
        by_tile.setdefault(tile, []).append(sheet)
    return [(_job(sheets, tile), sheets) for tile, sheets in by_tile.items()]


def tile_jobs(orders: Mapping[str, Order], ranks: Mapping[str, Ranks]) -> list[tuple[Job, list[Sheet]]]:
    """For the visible tiles that are missing: plain amplitudes first, then from the centre outward."""
    found = []
    for slot, order in orders.items():
        slow = [sheet for sheet in order.sheets.values() if not is_quick(sheet)]
        for computed in (False, True):
            sheets = [sheet for sheet in slow if isinstance(sheet.volume, StepVolume) == computed]
            missing = np.isfinite(ranks[slot]) & ~np.all([sheet.done for sheet in sheets], axis=0)
            for row, column in np.argwhere(missing).tolist():
                found.append((computed, ranks[slot][row, column], _job(sheets, (row, column)), sheets))
    return [(job, sheets) for _, _, job, sheets in sorted(found, key=lambda entry: entry[:2])]


def neighbour_jobs(plan: Plan, axis: int, direction: int, ranks: Ranks) -> list[tuple[Job, list[Sheet]]]:
    """For the slices that the user is likely to step to."""
    jobs = []
    for step in (direction, 2 * direction, -direction):
        if order := plan.neighbour(axis, step):
            jobs += tile_jobs({"": order}, {"": ranks})
    return jobs


def dip_jobs(volumes: Iterable[Volume]) -> list[Job]:
    """For the whole cube's dips behind these volumes, as far as they fit the cache with all they need."""
    dips = {
        step.key: step
        for volume in volumes
        for step in steps_behind(volume)
        if step.name == "dip" and step.cached
    }
    kept: set[str] = set()
    jobs = []
    for step in dips.values():
        kept |= {each.key for each in steps_behind(step) if each.cached}
        if 8 * step.geometry.region.size * len(kept) > 0.7 * budget.cache_bytes:
            break
        tiles = even_tiles(step.geometry.region, _DIP_TILE)
        jobs += [Job((step.key, tile), functools.partial(_cache, step, tile)) for tile in tiles]
    return jobs


def _cache(step: Step, tile: Region) -> None:
    pull(step, tile)
