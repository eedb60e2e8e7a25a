"""Geometric seismic attributes, computed on demand. Only the names in `__all__` are public."""

from seisviz.api.figures import render
from seisviz.api.volumes import attribute, export, extract, from_array, open, open_horizon, tune

from .api import faults as _faults
from .api import horizons as _horizons
from .api import wells as _wells
from .api.faults import *  # noqa: F403
from .api.horizons import *  # noqa: F403
from .api.wells import *  # noqa: F403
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
    "render",
    "tune",
]
__all__ += [*_faults.__all__, *_horizons.__all__, *_wells.__all__]
