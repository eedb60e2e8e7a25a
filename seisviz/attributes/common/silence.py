"""Mutes and traces padded with zeros. They read as zeros, but like dead traces are nobody's neighbours."""

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from seisviz.attributes.step import Input, Step
from seisviz.survey.region import Region
from seisviz.survey.volume import Floats, Volume

from .lattice import on_survey

_RUN = 8
"""So many zeros in a row are silence. Fewer occur by chance in 8-bit data."""
_RUN_AT_AN_END = 3
"""Against the top or base of the record, or a null, so many are enough."""
_HALO = (0, 0, _RUN - 1)


def _in_runs(marks: NDArray[np.bool_], length: int) -> NDArray[np.bool_]:
    """The marks that lie in a run of `length`. Traces are joined end to end: only the halo sees the joins."""
    flat, runs = marks.ravel(), np.zeros(marks.size, bool)
    starts = flat[: max(flat.size - length + 1, 0)].copy()
    for ahead in range(1, length):
        starts &= flat[ahead : ahead + starts.size]
    for ahead in range(length if starts.any() else 0):
        runs[ahead : ahead + starts.size] |= starts
    return runs.reshape(marks.shape)


def _silent(block: Floats, at_an_end: int) -> NDArray[np.bool_] | None:
    """Inside the halo; None if nothing is."""
    zero = block == 0
    if not zero.any():
        return None
    silent = (_in_runs(zero | np.isnan(block), _RUN) & _in_runs(zero, at_an_end))[..., _RUN - 1 : 1 - _RUN]
    return silent if silent.any() else None


def heard(source: Step | Volume) -> Step:
    """`source`, with NaN where it is silent."""

    def compute(region: Region, block: Floats) -> Floats:
        values, silent = block[..., _RUN - 1 : 1 - _RUN].copy(), _silent(block, _RUN_AT_AN_END)
        if silent is not None:
            values[silent] = np.nan
        return values

    return Step(("heard",), [Input(source, _HALO)], compute, cached=False)


def finished(
    identity: tuple[object, ...],
    field: Step,
    source: Step | Volume,
    measure: Callable[[Floats], Floats] = np.copy,
    rest: float = 0.0,
    at_an_end: int = _RUN_AT_AN_END,
) -> Step:
    """`measure(field)` at every voxel: `rest` where `source` is silent, and NaN only where it is null."""

    def compute(region: Region, fields: Floats, block: Floats) -> Floats:
        values, silent = measure(fields), _silent(block, at_an_end)
        unknown = np.isnan(values)
        values[unknown if silent is None else unknown | silent] = rest
        values[np.isnan(block[..., _RUN - 1 : 1 - _RUN])] = np.nan
        return values

    return Step(identity, [Input(on_survey(field)), Input(source, _HALO)], compute, cached=False)
