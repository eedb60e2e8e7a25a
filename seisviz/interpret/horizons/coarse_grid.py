"""One pass over a survey, which keeps what geologic time is solved from: a coarse grid of traces and dips."""

import math
from typing import NamedTuple

import numpy as np
from scipy import ndimage

from seisviz.attributes.catalogue import declaration
from seisviz.attributes.dip.steering import dip_field, signal_of
from seisviz.attributes.measures import measure
from seisviz.attributes.step import Step
from seisviz.engine.budget import budget
from seisviz.engine.graph import pull
from seisviz.engine.tiling import TILE_VOXELS, in_parallel
from seisviz.survey.errors import SeisvizError
from seisviz.survey.horizon_cuts import Cuts
from seisviz.survey.progress import Progress
from seisviz.survey.region import Region
from seisviz.survey.volume import Floats, Volume

from .stack_kernel import follow_dips

_LEVELS_PER_PERIOD = 2.5
_CLOSEST = 3
_MOST_NODES = 600_000
_BYTES_PER_NODE = 500
"""With its ties, the solver's vectors, and the levels added above and below the record."""
_GAIN_PERIODS = 4


class Grid(NamedTuple):
    signal: Step
    dips: Step
    period: float
    """The dominant one, in samples."""
    cell: int
    """Samples from one level to the next."""
    spacing: int
    """Traces from one node to the next."""

    @property
    def shape(self) -> tuple[int, int, int]:
        rows, columns, levels = self.signal.geometry.thinned((self.spacing, self.spacing, self.cell)).shape
        return rows, columns, max(levels, 2)

    def lines(self, axis: int) -> np.ndarray:
        """The index of each node's line. The last may stand for one just past the survey."""
        return np.minimum(np.arange(self.shape[axis]) * self.spacing, self.signal.geometry.shape[axis] - 1)


class Evidence(NamedTuple):
    traces: Floats
    """(row, column, sample), averaged with their neighbours along dip."""
    dips: Floats
    """(axis, shift and fit, row, column, level): how far reflectors sink on the way to the next node."""


def grid_for(volume: Volume) -> Grid:
    """As fine as the memory budget allows, up to a size that is solved in about a minute."""
    measures, declared = measure(volume), declaration("dip_magnitude")
    if not measures.gates:
        raise SeisvizError("There are no reflections to follow in this volume. Give a cube of amplitudes.")
    settings = declared.settings(
        declared.fitted(measures) | {"dip_method": "correlation", "dip_smoothing": "none"}
    )
    signal, cell = signal_of(volume, settings), max(round(measures.period / _LEVELS_PER_PERIOD), 1)
    grid = Grid(signal, dip_field(signal, settings), measures.period, cell, _CLOSEST)
    most = min(_MOST_NODES, budget.memory // 4 // _BYTES_PER_NODE)
    while math.prod(grid.shape) > most and max(grid.shape[:2]) > 2:
        grid = grid._replace(spacing=grid.spacing + 1)
    return grid


def levelled(traces: Floats, period: float) -> Floats:
    """Scaled to unit RMS over a few periods, so that weak beds count as much as bright ones."""
    live, values = np.isfinite(traces), np.nan_to_num(traces)
    values /= np.maximum(np.abs(values).max(axis=-1, keepdims=True), np.float32(1e-37))
    height = 2 * round(_GAIN_PERIODS * period / 2) + 1
    power, share = (ndimage.uniform_filter1d(each, height) for each in (values**2, live.astype(np.float32)))
    with np.errstate(invalid="ignore", divide="ignore"):
        return np.where(live & (power > 1e-14), values * np.sqrt(share / power), np.float32(np.nan))


def gather(grid: Grid, cuts: Cuts, progress: Progress) -> Evidence:
    rows, columns, levels = grid.shape
    samples = grid.signal.geometry.z.count
    evidence = Evidence(
        np.empty((rows, columns, samples), np.float32), np.zeros((2, 2, *grid.shape), np.float32)
    )
    side = max(math.isqrt(2 * TILE_VOXELS // samples) // grid.spacing, 1)
    tiles = list(Region.whole(grid.shape).tiles((side, side, levels)))
    for done, _ in enumerate(in_parallel(lambda tile: _gather_tile(grid, cuts, tile, evidence), tiles), 1):
        progress(done / len(tiles))
    return evidence


def _gather_tile(grid: Grid, cuts: Cuts, tile: Region, evidence: Evidence) -> None:
    survey, lattice = grid.signal.geometry.region, grid.dips.spacing[2]
    lines = [grid.lines(axis)[tile.slices[axis]] for axis in (0, 1)]
    box = Region(
        (int(lines[0][0]) - 1, int(lines[1][0]) - 1, 0),
        (int(lines[0][-1]) + grid.spacing + 1, int(lines[1][-1]) + grid.spacing + 1, survey.stop[2]),
    ).clipped(survey)
    dips = pull(grid.dips, box.along(2, 0, grid.dips.geometry.z.count))
    rows, columns = lines[0] - box.start[0], lines[1] - box.start[1]
    traces = _along_dip(pull(grid.signal, box), dips, lattice, rows, columns)
    evidence.traces[tile.slices[:2]] = levelled(traces, grid.period)
    for axis in (0, 1):
        jumps = np.full(box.shape, np.nan, np.float32)
        voxels, throws = cuts.inside(axis, box)
        jumps[voxels] = throws
        for row, column in np.ndindex(len(rows), len(columns)):
            path: list[int | slice] = [rows[row], columns[column]]
            start = (rows[row], columns[column])[axis]
            path[axis] = slice(start, start + grid.spacing + 1)
            steps = np.stack([dips[channel][tuple(path)] for channel in (axis, 2)])
            evidence.dips[axis, :, tile.start[0] + row, tile.start[1] + column] = follow_dips(
                steps, np.ascontiguousarray(jumps[tuple(path)]), lattice, grid.cell, tile.shape[2]
            )


def _along_dip(block: Floats, dips: Floats, lattice: int, rows: np.ndarray, columns: np.ndarray) -> Floats:
    """The mean of each chosen trace and the four beside it."""
    samples = np.arange(block.shape[2])
    nodes = np.minimum(np.rint(samples / lattice).astype(int), dips.shape[3] - 1)
    shifts = np.nan_to_num(dips[:2, rows[:, None], columns][..., nodes])
    total, count = np.zeros(shifts.shape[1:]), np.zeros(shifts.shape[1:])
    for down, across in ((0, 0), (1, 0), (-1, 0), (0, 1), (0, -1)):
        i, j = rows[:, None, None] + down, columns[:, None] + across
        places = samples + down * shifts[0] + across * shifts[1]
        above = np.floor(places).astype(int)
        inside = (i >= 0) & (i < block.shape[0]) & (j >= 0) & (j < block.shape[1])
        inside = inside & (places >= 0) & (places <= samples[-1])
        upper, lower = (
            block[i.clip(0, len(block) - 1), j.clip(0, block.shape[1] - 1), k.clip(0, samples[-1])]
            for k in (above, above + 1)
        )
        values = upper + (places - above) * (lower - upper)
        inside &= np.isfinite(values)
        total, count = total + np.where(inside, values, 0), count + inside
    return np.where(count > 0, total / np.maximum(count, 1), np.nan).astype(np.float32)
