"""Seismic attributes, faults, horizons and wells, computed on demand. Only `__all__` is public."""

from seisviz.api.faults import find_faults, open_faults
from seisviz.api.figures import render
from seisviz.api.horizons import geologic_time, track
from seisviz.api.volumes import attribute, export, extract, from_array, open, open_horizon, tune
from seisviz.api.wells import find_lineaments, open_well
from seisviz.survey.errors import SeisvizError
from seisviz.survey.fault import Fault
from seisviz.survey.horizon import Horizon
from seisviz.survey.lineament import Lineament
from seisviz.survey.volume import Volume
from seisviz.survey.well import Well

__all__ = [
    "Fault",
    "Horizon",
    "Lineament",
    "SeisvizError",
    "Volume",
    "Well",
    "attribute",
    "export",
    "extract",
    "find_faults",
    "find_lineaments",
    "from_array",
    "geologic_time",
    "open",
    "open_faults",
    "open_horizon",
    "open_well",
    "render",
    "track",
    "tune",
]
