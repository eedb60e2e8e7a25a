"""Dips that hold in noise: correlations summed over a wide aperture, then an average that stops at edges.

The values are both shifts and their correlation, on a lattice with a node every few samples.
"""

from collections.abc import Callable

import numpy as np

from seisviz.attributes.common.reach import Aperture
from seisviz.attributes.step import Input, Step
from seisviz.survey.geometry import Geometry
from seisviz.survey.region import Region, Triple
from seisviz.survey.volume import Floats, Volume

_CELLS = 7
_WIDEST = 24
"""Traces to each side. On very fine grids the aperture stops there."""
_NOISY_FIT = (0.5, 0.65)
"""Over this range of correlation, a dip goes from being replaced to being believed."""
_ENOUGH_TRUST = 0.9
"""A window that a cut leaves less of may fit well by chance."""
_BORROWING = 12
"""How many nodes up and down a replacement is sought."""
_MENDING = 15
"""The height of the window that stands in beside a cut, in samples."""


def aperture_of(geometry: Geometry, limits: tuple[float, float], metres: float, samples: int) -> Aperture:
    baselines, radii = [], []
    for spacing, lines in zip(geometry.bin_metres, geometry.shape, strict=False):
        half = min(max(round(metres / 2 / spacing), 1), _WIDEST)
        # The next trace has moved little, and shares noise that migration smeared: look further off.
        baselines.append(max(min(int(half / 2.4 + 0.8), (lines - 1) // 4), 1))
        radii.append(min(half - baselines[-1], (lines - 1) // 4))
    cell = max(round(samples / _CELLS), 1)
    return Aperture(
        limits,
        (baselines[0], baselines[1]),
        (radii[0], radii[1]),
        cell,
        min(samples, _CELLS),
        min(geometry.shape[:2]) < 3,
    )


def _correlated(block: Floats, aperture: Aperture) -> Floats:
    from .correlation_kernel import correlation_dips

    return correlation_dips(block, aperture)


def _averaged(windows: Floats, radii: tuple[int, int], down: np.ndarray, sharp: bool) -> Floats:
    from .averaging_kernel import weighted_means

    return weighted_means(windows, radii, down, sharp)


def wide_dips(signal: Step | Volume, aperture: Aperture, sharp: bool) -> Step:
    windows = Step(
        ("dip windows", aperture),
        [Input(signal, aperture.halo)],
        lambda region, block: _correlated(block, aperture),
        spacing=(1, 1, aperture.cell),
    )
    windows.quick = True
    # The windows above and below are most of a slice's cost, so a draft does without them.
    radii, above = aperture.halo[:2], 0 if signal.is_draft else aperture.cells // 2

    def compute(region: Region, containing: Floats, taller: Callable[[], Floats]) -> Floats:
        dips = _averaged(containing, radii, np.ones(2 * above + 1), sharp)
        quality = dips[2] * np.minimum(dips[3] * np.float32(1 / _ENOUGH_TRUST), 1)
        doubt = np.clip((np.float32(_NOISY_FIT[1]) - quality) / np.float32(np.ptp(_NOISY_FIT)), 0, 1)
        if not signal.is_draft and (doubt > 0).any():
            # Between reflectors there may be only noise. The dips above and below then stand in.
            further = _averaged(taller(), radii, np.hanning(2 * _BORROWING + 3)[1:-1], sharp)
            dips[:2] += np.where(doubt > 0, doubt * (further[:2] - dips[:2]), 0)
        return dips[:3].copy()

    inputs = [Input(windows, (*radii, above)), Input(windows, (*radii, _BORROWING), on_call=True)]
    step = Step(("dip", "correlation", sharp), inputs, compute)
    step.slab_samples, step.dear = 2, True
    return step


def _any_within(marks: np.ndarray, box: Triple) -> np.ndarray:
    """For each place of the box inside `marks`. Runs double in length, so a long one takes few passes."""
    for axis, length in enumerate(box):
        marks, run = np.moveaxis(marks, axis, 0), 1
        while step := min(run, length - run):
            marks, run = marks[:-step] | marks[step:], run + step
        marks = np.moveaxis(marks, 0, axis)
    return marks


def mended(
    dips: Floats,
    block: Floats,
    margin: int,
    aperture: Aperture,
    sharp: bool,
    surroundings: Callable[[], Floats],
) -> Floats:
    """`dips`, but correlated ones within `margin` samples of a mute or the record's end.

    The other methods take such a cut for a reflector. Around `dips`, `block` has at least two traces and the
    margin, and `surroundings()` has `mending_halo`.
    """
    from scipy import ndimage

    own, around = Region.whole(dips.shape[1:]), (2, 2, margin)
    halo = [(outer - inner) // 2 for outer, inner in zip(block.shape, own.shape, strict=True)]
    missing = np.isnan(block[own.grown(around).within(own.grown(halo))])
    cuts = missing[..., 1:] != missing[..., :-1]
    if not cuts.any():
        return dips
    levels = np.convolve(cuts.any(axis=(0, 1)), np.ones(2 * margin), "valid")
    block, halo = surroundings(), list(mending_halo(aperture))
    for (rows,) in ndimage.find_objects(ndimage.label(levels)[0]):
        near = _any_within(cuts[..., rows.start : rows.stop + 2 * margin - 1], (5, 5, 2 * margin))
        part = block[own.along(2, rows.start, rows.stop).grown(halo).within(own.grown(halo))]
        windows = _correlated(np.ascontiguousarray(part), aperture)
        found = _averaged(windows, aperture.halo[:2], np.ones(_MENDING), sharp)
        better = near & (found[2] > _NOISY_FIT[1])
        np.copyto(dips[..., rows], found[:2], where=better)
    return dips


def mending_aperture(geometry: Geometry, limits: tuple[float, float], radius: int) -> Aperture:
    """As wide as the windows that it stands in for, with a node at every sample."""
    return aperture_of(geometry, limits, 0, 1)._replace(radii=(radius, radius), cells=_MENDING)


def mending_halo(aperture: Aperture) -> Triple:
    rows, columns, samples = aperture.halo
    return 2 * rows, 2 * columns, samples + _MENDING // 2
