"""Beside a mute or the record's end, most methods take the cut for a reflector. Correlated dips stand in."""

from collections.abc import Callable

import numpy as np

from seisviz.attributes.common.lattice import on_survey
from seisviz.attributes.step import Input, Step
from seisviz.survey.region import Region, Triple
from seisviz.survey.volume import Floats

from .correlation import NOISY_FIT, aperture_of, averaged, windows_step

_CELL, _CELLS = 3, 5
"""The window that stands in has so many cells of so many samples."""
_NEARBY = 3
"""Windows above and below that are averaged with it. Those further from the cut count most."""


def stand_in(signal: Step, limits: tuple[float, float], radius: int, sharp: bool) -> Step:
    """Both shifts and their correlation at every voxel, as wide as the windows that they stand in for."""
    aperture = aperture_of(signal.geometry, limits, 0, 1)._replace(
        radii=(radius, radius), cell=_CELL, cells=_CELLS
    )
    radii = aperture.halo[:2]

    def compute(region: Region, windows: Floats) -> Floats:
        return averaged(windows, radii, np.ones(2 * _NEARBY + 1), sharp)[:3]

    windows = Input(windows_step(signal, aperture, cached=False), (*radii, _NEARBY))
    return on_survey(Step(("mending", sharp), [windows], compute, cached=False))


def mend(dips: Floats, region: Region, block: Floats, margin: int, fetch: Callable[[Region], Floats]) -> None:
    """Put the stand-in, which `fetch` gives, within `margin` samples of a cut.

    Around `dips`, `block` has at least two traces and the margin.
    """
    halo = [(outer - inner) // 2 for outer, inner in zip(block.shape, region.shape, strict=True)]
    missing = np.isnan(block[region.grown((2, 2, margin)).within(region.grown(halo))])
    cuts = missing[..., 1:] != missing[..., :-1]
    levels = np.convolve(cuts.any(axis=(0, 1)), np.ones(2 * margin), "valid") > 0
    for top, bottom in np.flatnonzero(np.diff(levels, prepend=False, append=False)).reshape(-1, 2).tolist():
        near = _any_within(cuts[..., top : bottom + 2 * margin - 1], (5, 5, 2 * margin))
        found = fetch(region.along(2, region.start[2] + top, region.start[2] + bottom))
        np.copyto(
            dips[..., top:bottom],
            found[:2],
            where=near & (found[2] > NOISY_FIT[1]) & ~np.isnan(dips[0, ..., top:bottom]),
        )


def _any_within(marks: np.ndarray, box: Triple) -> np.ndarray:
    """For each place of the box inside `marks`. Runs double in length, so a long one takes few passes."""
    for axis, length in enumerate(box):
        marks, run = np.moveaxis(marks, axis, 0), 1
        while step := min(run, length - run):
            marks, run = marks[:-step] | marks[step:], run + step
        marks = np.moveaxis(marks, 0, axis)
    return marks
