"""Mutes and traces padded with zeros. They read as zeros, but like dead traces are nobody's neighbours."""

from collections.abc import Callable

import numpy as np

from seisviz.attributes.step import Input, Step
from seisviz.survey.region import Region
from seisviz.survey.volume import Floats, Volume

from .lattice import on_survey

_RUN = 8
"""So many zeros in a row are silence. Fewer occur by chance in 8-bit data."""
_RUN_AT_AN_END = 3
"""Against the top or base of the record, or a null, so many are enough."""
_HALO = (0, 0, _RUN - 1)


def _fill_silence(values: Floats, block: Floats, at_an_end: int, fill: float) -> Floats:
    from .silence_kernel import fill_silence

    values = np.ascontiguousarray(values, np.float32)
    fill_silence(values, block, at_an_end, _RUN, float(fill))
    return values


def heard(source: Step | Volume) -> Step:
    """`source`, with NaN where it is silent."""

    def compute(region: Region, block: Floats) -> Floats:
        return _fill_silence(block[..., _RUN - 1 : 1 - _RUN].copy(), block, _RUN_AT_AN_END, np.nan)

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
        values = _fill_silence(measure(fields), block, at_an_end, rest)
        values[np.isnan(values)] = rest
        values[np.isnan(block[..., _RUN - 1 : 1 - _RUN])] = np.nan
        return values

    return Step(identity, [Input(on_survey(field)), Input(source, _HALO)], compute, cached=False)
