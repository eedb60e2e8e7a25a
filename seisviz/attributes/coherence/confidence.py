"""How well the dips fit the data: where they do not, curvature is only organised noise."""

import numpy as np

from seisviz.attributes.common.axis_filters import even_and_odd
from seisviz.attributes.common.operators import operator_table
from seisviz.attributes.common.silence import finished
from seisviz.attributes.declaration import Attribute, Look, Settings
from seisviz.attributes.dip.parameters import DIP_PARAMETERS
from seisviz.attributes.dip.steering import dip_field, signal_of
from seisviz.attributes.step import Input, Step
from seisviz.survey.region import Region
from seisviz.survey.volume import Floats, Volume

from .coherence import coherence_step

_BREADTH = 7
"""Traces over which the fit is averaged, so that a fault between two sound blocks leaves it high."""


def _build(volume: Volume, settings: Settings) -> Step:
    signal = signal_of(volume, settings)
    if settings["dip_method"] == "correlation":
        dips = dip_field(signal, {**settings, "dip_smoothing": "none"})
        return finished(("confidence",), dips, volume, lambda values: values[2].clip(0, 1))
    window = {"method": "semblance", "window_traces": 3, "window_samples": settings["dip_window_samples"]}
    table = operator_table("tapered", _BREADTH, 1.0, _BREADTH)

    def compute(region: Region, semblance: Floats) -> Floats:
        mean = even_and_odd(even_and_odd(semblance, 0, table, odd=False)[0], 1, table, odd=False)[0]
        # Semblance counts each trace's match with itself, which a correlation leaves out.
        return np.clip((traces * mean - 1) / max(traces - 1, 1), 0, 1)

    traces = min(volume.shape[0], 3) * min(volume.shape[1], 3)
    inputs = [Input(coherence_step(signal, {**settings, **window}), (len(table) - 1, len(table) - 1, 0))]
    return finished(("confidence",), Step(("dip fit",), inputs, compute), volume)


ATTRIBUTES = [
    Attribute(
        name="confidence",
        title="Dip confidence",
        family="dip",
        summary="How well the dips fit: the correlation of neighbouring traces along them, from 0 in noise "
        "and mutes to 1 on clean reflectors. Where it is low, curvature and convergence mean little.",
        unit="",
        parameters=DIP_PARAMETERS,
        build=_build,
        look=Look("viridis", limits=(0.0, 1.0)),
    )
]
