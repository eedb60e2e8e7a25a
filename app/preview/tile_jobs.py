"""Which work the pictures need, and in what order."""

import functools
import math
from collections.abc import Iterable
from weakref import WeakKeyDictionary

import numpy as np

from seisviz.display.faces import Face, SliceFace
from seisviz.display.painting import missing_tiles
from seisviz.display.sampling import SampleFace
from seisviz.display.sheets import Sheet, Tile
from seisviz.engine.budget import budget
from seisviz.engine.cache import cache
from seisviz.engine.graph import HeldVolume, StepVolume, sharing_inputs
from seisviz.scene.visibility import Ranks

from ..work.pool import Job

_QUICK_SAMPLES = 4_000_000
_QUICK_TRACES = 400_000
_kept: WeakKeyDictionary[Sheet, bool] = WeakKeyDictionary()


def is_quick(sheet: Sheet) -> bool:
    """Whether reading all of it costs so little that the painter may as well do it."""
    face = sheet.face
    if isinstance(sheet.volume, HeldVolume):
        # Asked once: were the answer to change, neither the painter nor the pool might fill it.
        if sheet not in _kept:
            _kept[sheet] = _is_kept(face, sheet.volume)
        return _kept[sheet]
    if not isinstance(face, SliceFace) or face.flatten is not None:
        return isinstance(face, SampleFace)
    if face.axis == 2:
        return sheet.values.size <= _QUICK_TRACES and 4 * face.geometry.region.size <= budget.memory // 2
    return sheet.values.size <= _QUICK_SAMPLES


def _is_kept(face: Face, volume: HeldVolume) -> bool:
    if not isinstance(face, SliceFace) or face.flatten is not None:
        return False
    small = math.prod(face.shape) <= (_QUICK_TRACES if face.axis == 2 else _QUICK_SAMPLES)
    return small and bool(cache.holding(volume.step.key, face.region))


def _fill(sheets: Iterable[Sheet], tile: Tile) -> None:
    with sharing_inputs():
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


def tile_jobs(wanted: Iterable[tuple[Iterable[Sheet], Ranks]]) -> list[tuple[Job, list[Sheet]]]:
    """For the visible tiles that are missing: plain amplitudes first, then from the centre outward."""
    found = []
    for every, ranks in wanted:
        slow = [sheet for sheet in every if not is_quick(sheet)]
        for computed in (False, True):
            sheets = [sheet for sheet in slow if isinstance(sheet.volume, StepVolume) == computed]
            missing = np.isfinite(ranks) & ~np.all([sheet.done for sheet in sheets], axis=0)
            for (row, column), rank in zip(
                np.argwhere(missing).tolist(), ranks[missing].tolist(), strict=True
            ):
                found.append((computed, rank, _job(sheets, (row, column)), sheets))
    return [(job, sheets) for _, _, job, sheets in sorted(found, key=lambda entry: entry[:2])]
