"""The parameters of the fault attributes, and how they are fitted to a survey."""

from dataclasses import replace
from typing import Any

from seisviz.attributes.declaration import Count, Number, Parameter
from seisviz.attributes.dip.parameters import DIP_PARAMETERS
from seisviz.attributes.measures import Measures


def _aperture(survey: Measures) -> float:
    return min(max(round(12 * max(survey.geometry.trace_spacings)), 1), 1000)


_STEERING: dict[str, dict[str, Any]] = {
    # Dips measured over a few traces would follow the reflector across the fault, and hide it.
    "dip_method": {"default": "correlation"},
    "dip_aperture": {"default": 200.0, "fit": _aperture},
    "dip_window_samples": {"default": 21, "fit": lambda survey: survey.samples(2.7, 7, 151)},
    "dip_max": {"default": 35.0},
}

_PLANES: tuple[Parameter, ...] = (
    Count(
        name="fault_length_traces",
        label="Length",
        unit="traces",
        default=25,
        low=7,
        high=61,
        step=2,
        fit=lambda survey: 21 + 2 * round(4 * survey.noise),
        remark=lambda traces, geometry: f"{traces * max(geometry.trace_spacings):.0f} m",
        help="How far along strike a break must run. Longer is cleaner in noise; shorter keeps short and "
        "curved faults.",
    ),
    Count(
        name="fault_height_samples",
        label="Height",
        unit="samples",
        default=45,
        low=11,
        high=301,
        step=2,
        fit=lambda survey: survey.samples(5.3 + 0.4 * survey.noise, 21, 301),
        remark=lambda samples, geometry: f"{samples * geometry.z.step:.0f} {geometry.z_unit}",
        help="How far down a break must run. Taller leaves out channel edges and noise; shorter keeps faults "
        "that cut only a few reflectors.",
    ),
    Number(
        name="fault_dip_min",
        label="Gentlest fault",
        unit="degrees",
        default=30.0,
        low=10,
        high=90,
        step=1,
        help="The gentlest dip tried. Lower it for thrusts and listric faults; raise it where unconformities "
        "or steep noise show as faults.",
    ),
    Number(
        name="fault_dip_max",
        label="Steepest fault",
        unit="degrees",
        default=90.0,
        low=10,
        high=90,
        step=1,
        help="The steepest dip tried. Lower it to leave out vertical seams and acquisition stripes.",
    ),
    Number(
        name="fault_strike_min",
        label="Strikes from",
        unit="degrees",
        default=0.0,
        low=0,
        high=180,
        step=1,
        help="Only strikes clockwise from this one are tried. From 160 to 20 keeps faults that run north.",
    ),
    Number(
        name="fault_strike_max",
        label="Strikes to",
        unit="degrees",
        default=180.0,
        low=0,
        high=180,
        step=1,
        help="The last strike tried. Narrow the range to show one set of faults.",
    ),
)

PLANE_SETTINGS = (*(each.name for each in _PLANES), "velocity")
FAULT_PARAMETERS = (*_PLANES, *(replace(each, **_STEERING.get(each.name, {})) for each in DIP_PARAMETERS))
