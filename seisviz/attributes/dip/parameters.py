"""The parameters that every steered attribute takes, and how they are fitted to a survey."""

import math
from dataclasses import replace

from seisviz.attributes.declaration import Choice, Count, Flag, Number, Parameter, Settings, Surface
from seisviz.attributes.measures import STEEPEST_DIP, Measures
from seisviz.survey.geometry import DEFAULT_VELOCITY

SEARCHING = ("scan", "correlation")
TRIMMED_SHARE = {"mean": 0.0, "alpha_trim": 0.25, "median": 0.5}
"""What each kind of average drops from each end of its sorted values."""

_SEARCH = ("dip_method", SEARCHING)
_MANY = 0.05
"""The share of dips at the limit of the search that is worth a warning."""


def _steepest_sought(survey: Measures) -> float:
    """Well past the steepest that was seen, since a small sample misses the flanks of a salt dome."""
    slope = 0.55 + 1.25 * math.tan(math.radians(survey.steepest_dip))
    return min(5 * math.ceil(math.degrees(math.atan(slope)) / 5), STEEPEST_DIP)


def _aperture(survey: Measures) -> float:
    """Noise moves a reflector by a share of its wavelength, so the aperture grows with both."""
    metres = (0.8 + 2.2 * survey.noise) * survey.wavelength
    spacing = max(survey.geometry.trace_spacings)
    return min(max(round(max(metres * bool(survey.noise), (2 + 3 * survey.noise) * spacing)), 1), 1000)


def clipping_warning(survey: Measures, settings: Settings) -> str | None:
    """If many of the survey's dips lie at or past `dip_max`."""
    if settings.get("dip_method") not in SEARCHING:
        return None
    if survey.velocity != settings["velocity"]:
        survey = replace(survey, velocity=settings["velocity"])
    dips, limit = survey.line_dips, settings["dip_max"]
    share = float((dips >= limit).mean()) if dips.size else 0.0
    if share < _MANY or limit >= STEEPEST_DIP:
        return None
    return (
        f"About {share:.0%} of the dips are steeper than dip_max, {limit:g} degrees, and read as that. "
        f"Raise dip_max (Steepest dip) to {max(_steepest_sought(survey), limit):g}, "
        "or fit the settings to the survey."
    )


DIP_PARAMETERS: tuple[Parameter, ...] = (
    Choice(
        name="dip_method",
        label="Dip method",
        default="scan",
        choices=("scan", "correlation", "tensor", "instantaneous", "horizon", "none"),
        fit=lambda survey: "correlation",
        help="How the reflectors are followed. Correlation holds in noise and on steep flanks; the scan "
        "shows the finest detail on clean data. Both keep dip sharp up to faults and unconformities. "
        "Tensor and instantaneous are smoother and bend across faults. Horizon takes the dip of a picked "
        "surface at every depth. None treats the layers as flat, so steep flanks look broken.",
    ),
    Number(
        name="dip_max",
        label="Steepest dip",
        unit="degrees",
        default=25.0,
        low=1,
        high=STEEPEST_DIP,
        step=1,
        only_if=_SEARCH,
        fit=_steepest_sought,
        help="The steepest dip searched along each line direction. Raise it for salt flanks; lower it where "
        "the search follows steep noise or jumps a cycle at faults.",
    ),
    Flag(
        name="multiwindow",
        label="Keep edges sharp",
        default=True,
        only_if=_SEARCH,
        help="Take the dip of the most continuous nearby window, so that each side of a fault or "
        "unconformity keeps its own dip. When off, a fault reads as a narrow, steep flexure.",
    ),
    Count(
        name="dip_window_samples",
        label="Dip window",
        unit="samples",
        default=11,
        low=3,
        high=151,
        step=2,
        only_if=_SEARCH,
        fit=lambda survey: survey.samples(1.7 + 1.3 * survey.noise, 7, 151),
        remark=lambda samples, geometry: f"{samples * geometry.z.step:.0f} {geometry.z_unit}",
        help="The height over which dip is measured. Taller is steadier in noise; shorter separates thin "
        "packages with different dips, such as clinoforms.",
    ),
    Number(
        name="dip_aperture",
        label="Dip aperture",
        unit="m",
        default=100.0,
        low=1,
        high=1000,
        step=5,
        only_if=("dip_method", ("correlation",)),
        fit=_aperture,
        help="The width over which dip is measured. Wider is steadier in noise; narrower keeps small folds.",
    ),
    Surface(
        name="horizon",
        label="Steering horizon",
        only_if=("dip_method", ("horizon",)),
        help="The layers are taken as parallel to this surface, and as flat where it has no picks.",
    ),
    Choice(
        name="dip_smoothing",
        label="Dip smoothing",
        default="none",
        choices=("none", "mean", "median", "alpha_trim"),
        help="Follow the regional dip instead of the local one, so that small faults are not mistaken for "
        "dip. The mean is smoothest, the median keeps the edges of fault blocks; alpha trim lies between.",
    ),
    Count(
        name="dip_smoothing_radius",
        label="Smoothing radius",
        unit="traces",
        default=3,
        low=1,
        high=15,
        only_if=("dip_smoothing", tuple(TRIMMED_SHARE)),
        help="How far to each side dip is smoothed. Folds and sags narrower than this drop out of the dip.",
    ),
    Number(
        name="velocity",
        label="Velocity",
        unit="m/s",
        default=DEFAULT_VELOCITY,
        low=100,
        high=10000,
        step=50,
        help="Turns two-way time into depth: a higher velocity makes the same reflector steeper and more "
        "curved. Depth cubes ignore it.",
    ),
    Flag(
        name="remove_trend",
        label="Remove the trend",
        default=False,
        fit=lambda survey: survey.has_trend,
        help="For impedance, velocity and other cubes that do not swing about zero, whose mean would hide "
        "every fault. Traces are compared by their vertical change instead.",
    ),
)
