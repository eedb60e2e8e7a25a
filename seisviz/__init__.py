"""Geometric seismic attributes, computed on demand. Only the names in `__all__` are public."""

from .api import attribute, export, extract, from_array, open, open_horizon, tune
from .survey.errors import SeisvizError
from .survey.horizon import Horizon
from .survey.volume import Volume

__all__ = [
    "Horizon",
    "SeisvizError",
    "Volume",
    "attribute",
    "export",
    "extract",
    "from_array",
    "open",
    "open_horizon",
    "tune",
]
