"""The settings with which an attribute of every few traces looks most like that of them all."""

import math
from typing import Any

from seisviz.survey.geometry import Geometry
from seisviz.survey.horizon import Horizon
from seisviz.survey.region import Triple
from seisviz.survey.thinning import thinned_horizon

from .declaration import Attribute, Count, Settings, Wavelength

_UNMEASURED = ("none", "horizon")


def draft_settings(
    declared: Attribute, settings: Settings, survey: Geometry, every: Triple
) -> dict[str, Any]:
    stride, draft = max(every), dict(settings)
    for parameter in declared.parameters:
        name, value = parameter.name, settings[parameter.name]
        if isinstance(parameter, Wavelength):
            metres = max(value or parameter.stand_in(settings, survey), stride * parameter.shortest(survey))
            draft[name] = min(metres, parameter.high)
        elif isinstance(parameter, Count) and parameter.unit == "traces":
            steps = max(round((value / stride - parameter.low) / parameter.step), 0)
            draft[name] = int(parameter.low + steps * parameter.step)
        elif isinstance(value, Horizon):
            draft[name] = thinned_horizon(value, every)
    if "dip_method" in settings and settings["dip_method"] not in _UNMEASURED:
        # Only correlation can follow a reflector so far. The cost of a trace grows with the lags that are
        # tried, so the steepest flanks wait for the exact picture.
        slope = math.tan(math.radians(settings["dip_max"])) / min(stride, max(4, 0.75 * stride))
        draft |= {"dip_method": "correlation", "dip_max": max(math.degrees(math.atan(slope)), 1)}
    return draft
