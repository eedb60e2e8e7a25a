"""Relative geologic time: solved on a coarse grid, refined on every trace, and kept on disk."""

import itertools
import math
from collections.abc import Iterable, Iterator

import numpy as np
from scipy import ndimage

from seisviz.engine.graph import pull
from seisviz.engine.tiling import TILE_VOXELS, in_parallel
from seisviz.survey.errors import SeisvizError
from seisviz.survey.fault import Fault
from seisviz.survey.horizon import Horizon
from seisviz.survey.horizon_cuts import checked_faults, cuts_of
from seisviz.survey.horizon_edits import refuse_crossing
from seisviz.survey.progress import Progress, check_cancelled, ignore_progress
from seisviz.survey.volume import Floats, Volume, digest

from ..extraction import on_survey
from . import stored_levels
from .ages import GeologicTime
from .coarse_grid import Evidence, Grid, gather, grid_for, levelled
from .matching_kernel import flatten, refine_row
from .solving import SEARCH_PERIODS, Solution, in_order, pinned, solve

_VERSION = 2
"""Names the copies on disk. Raise it with any change to the values."""
_PIN_REACH = 4
"""Levels above and below a horizon that move with it."""


def geologic_time(
    volume: Volume,
    faults: Iterable[Fault] | None = None,
    horizons: Iterable[Horizon] | None = None,
    progress: Progress = ignore_progress,
) -> GeologicTime:
    """From the copy on disk if there is a sound one; otherwise computed, which can be cancelled."""
    faults, given = checked_faults(faults, volume.geometry), _checked_horizons(horizons, volume)
    grid = grid_for(volume)
    key = digest(
        ("geologic time", _VERSION, volume.key, grid.dips.key, grid.spacing),
        [fault.key for fault in faults],
        [horizon.key for horizon in given],
    )
    stored = stored_levels.load(key)
    if stored is None:
        stored_levels.make_room(key, 8 * grid.shape[2] * math.prod(volume.shape[:2]))
        _compute(key, volume, grid, faults, [horizon.samples for horizon in given], progress)
        stored = stored_levels.load(key)
    if stored is None:
        raise SeisvizError(
            f"Cannot read back {stored_levels.path_of(key)}. Set SEISVIZ_CACHE to another folder."
        )
    age = GeologicTime(*stored, volume.geometry, key)
    age.recipe = (*volume.recipe, f"geologic_time faults={len(faults)} horizons={len(given)}")
    age.paths = (*volume.paths, *(path for horizon in given for path in horizon.paths))
    progress(1.0)
    return age


def _checked_horizons(horizons: Horizon | Iterable[Horizon] | None, volume: Volume) -> list[Horizon]:
    listed = [] if horizons is None else list(horizons) if isinstance(horizons, Iterable) else [horizons]
    given, axis = [on_survey(horizon, volume) for horizon in listed], volume.geometry.z
    for horizon in given:
        if not ((horizon.z >= axis.start) & (horizon.z <= axis.last)).any():
            raise SeisvizError(
                f"The horizon {horizon.name!r} has no picks from {axis.start:g} to {axis.last:g} "
                f"{volume.z_unit}, where the survey is. Leave it out."
            )
    for one, other in itertools.combinations(given, 2):
        refuse_crossing(one, other)
    return given


def _compute(
    key: str,
    volume: Volume,
    grid: Grid,
    faults: tuple[Fault, ...],
    horizons: list[Floats],
    progress: Progress,
) -> None:
    evidence = gather(grid, cuts_of(faults, volume.geometry), lambda done: progress(0.35 * done))
    coarse = [_on_grid(samples, grid) for samples in horizons]
    solution = solve(grid, evidence, coarse, lambda done: progress(0.35 + 0.4 * done))
    strips = _refined(volume, grid, evidence, solution, horizons, lambda done: progress(0.75 + 0.24 * done))
    stored_levels.save(key, strips, (solution.stack.shape[2], *volume.shape[:2]), grid.cell, solution.top)


def _on_grid(samples: Floats, grid: Grid) -> Floats:
    """The nearest pick to each node, so that a horizon picked only on some lines counts too."""
    nodes = np.ix_(grid.lines(0), grid.lines(1))
    distances, (i, j) = ndimage.distance_transform_edt(np.isnan(samples), return_indices=True)
    return np.where(distances[nodes] <= 0.71 * grid.spacing, samples[i[nodes], j[nodes]], np.nan)


def _refined(
    volume: Volume,
    grid: Grid,
    evidence: Evidence,
    solution: Solution,
    horizons: list[Floats],
    progress: Progress,
) -> Iterator[Floats]:
    """The levels of every trace, some inlines at a time."""
    stack, (rows, columns, samples) = solution.stack, volume.shape
    flat, pins = flatten(evidence.traces, stack, grid.cell), pinned(solution.levels, horizons)
    farthest, height = math.ceil(SEARCH_PERIODS * grid.period), max(TILE_VOXELS // (columns * samples), 1)

    def refine(first: int) -> Floats:
        strip = volume.geometry.region.along(0, first, min(first + height, rows))
        lines = []
        for i, traces in enumerate(pull(grid.signal, strip), first):
            check_cancelled()
            row, beyond = divmod(i, grid.spacing)
            around = [row, min(row + 1, len(stack) - 1)]
            down, traces = beyond / grid.spacing, levelled(traces, grid.period)
            lines.append(
                refine_row(flat[around], stack[around], down, grid.spacing, traces, grid.period, farthest)
            )
        levels, own = np.stack(lines), {level: each[strip.slices[0]] for level, each in pins.items()}
        for level, wanted in own.items():
            share = np.maximum(
                1 - np.abs(np.arange(levels.shape[2], dtype=np.float32) - level) / _PIN_REACH, 0
            )
            levels += np.nan_to_num(wanted - levels[..., level])[..., None] * share
        levels = in_order(levels, grid.cell, own)
        levels[np.isnan(volume.read(strip)).all(axis=2)] = np.nan
        return levels

    for first, levels in zip(
        range(0, rows, height), in_parallel(refine, range(0, rows, height)), strict=True
    ):
        progress(first / rows)
        yield levels
