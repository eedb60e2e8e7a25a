"""Suppressing the acquisition footprint with notches in kx-ky (Chopra and Marfurt, 2008)."""

import functools

from seisviz.attributes.declaration import Attribute, Choice, Flag, Look, Number, Settings
from seisviz.attributes.step import Input, Step
from seisviz.survey.region import Region
from seisviz.survey.volume import Floats, Volume

from . import design
from .notches import KINDS, NARROWEST, WIDEST, Gates, Notch, NotchText, parse_edits
from .standing import without_standing_stripes
from .streaks import without_streaks
from .stripes import halo, without_stripes


def kinds_removed(settings: Settings) -> tuple[str, ...]:
    return KINDS if settings["stripes"] == "both" else (settings["stripes"],)


def _stage(kind: str, volume: Volume, upstream: Step | Volume, settings: Settings) -> Step:
    gates = Gates.of(volume.geometry, settings["gate_length"])
    edited = [
        None if notches is None else tuple(notch for notch in notches if notch.kind == kind)
        for notches in gates.edited(parse_edits(settings["notches"]))
    ]
    widths = [notch.width for notches in edited for notch in notches or ()]
    automatic = None in edited
    if automatic:
        widths.append(Notch(kind, 0, 0, settings["notch_width"]).tidied().width)
    margin = halo(kind, min(widths)) if widths else (0, 0, 0)

    @functools.cache
    def strengths() -> dict[Notch, Floats]:
        return design.strengths(design.notches_in_force(volume, settings, kind))

    def compute(region: Region, cube: Floats) -> Floats:
        return without_stripes(cube, margin, kind, design.blended(strengths(), gates, region))

    found_by = [settings[name] for name in design.DESIGN_SETTINGS] if automatic else None
    if kind == "added" and settings["spare_dips"] and widths:
        return without_standing_stripes(upstream, gates, min(widths), strengths, (edited, found_by))
    return Step((f"{kind}_stripes", edited, found_by), [Input(upstream, margin)], compute)


def _build(volume: Volume, settings: Settings) -> Step:
    first, *others = kinds_removed(settings)
    step = _stage(first, volume, volume, settings)
    for kind in others:
        step = _stage(kind, volume, step, settings)
    if settings["streaks"]:
        step = without_streaks(step, volume, Gates.of(volume.geometry, settings["gate_length"]))
    return step


ATTRIBUTES = [
    Attribute(
        name="footprint_filter",
        title="Footprint filter",
        family="conditioning",
        summary="Removes the regular stripes that acquisition leaves on time slices, whether they are added "
        "to the reflections or change their strength. Where it finds none, the data pass unchanged.",
        unit=lambda volume, settings: volume.unit,
        unit_text="as the input",
        needs_area=True,
        parameters=(
            Choice(
                name="stripes",
                label="Stripes",
                help="Which stripes to remove: added ones lie on top of the geology, whatever its dip; gain "
                "ones brighten and dim the reflectors themselves.",
                default="both",
                choices=("both", *KINDS),
            ),
            Flag(
                name="spare_dips",
                label="Spare dipping layers",
                help="Also remove added stripes where dipping reflectors cross the slices at the same "
                "spacing, and keep those reflectors. When off, such stripes stay, but slices come sooner.",
                default=False,
                only_if=("stripes", ("both", "added")),
                fit=lambda survey: True,
            ),
            Flag(
                name="streaks",
                label="Remove streaks",
                help="Also remove unevenly spaced stripes along the inlines and crosslines, where the survey "
                "has them. Turn it off if faint, straight geology runs exactly along the lines.",
                default=False,
                fit=lambda survey: True,
            ),
            Number(
                name="peak_threshold",
                label="Threshold",
                help="How far a peak must stand above the spectrum around it. Lower it to catch faint "
                "stripes; raise it if evenly spaced dunes or faults show in what was removed.",
                default=design.DEFAULT_THRESHOLD,
                low=3.0,
                high=30.0,
                step=0.5,
                unit="dB",
            ),
            Number(
                name="longest_period",
                label="Longest period",
                help="Stripes further apart than this are taken for geology and left alone.",
                default=design.DEFAULT_PERIOD,
                low=3.0,
                high=32.0,
                step=1.0,
                unit="traces",
            ),
            Number(
                name="notch_width",
                label="Notch width",
                help="Wide notches follow stripes that wander or fade across the survey, but take more of "
                "the faults and channels that run the same way.",
                default=design.DEFAULT_WIDTH,
                low=NARROWEST,
                high=WIDEST,
                step=0.005,
                unit="cycles/trace",
                remark=lambda width, geometry: f"Follows changes over about {1 / width:.0f} traces",
            ),
            Number(
                name="gate_length",
                label="Gate",
                help="The thickness of the gates that each get their own notches. Short gates follow a "
                "footprint that changes with depth; long ones find fainter stripes.",
                default=100.0,
                low=40.0,
                high=1000.0,
                step=10.0,
                unit="ms",
                remark=lambda length, geometry: (
                    f"{Gates.of(geometry, length).count} x "
                    f"{geometry.z.count * geometry.z.step / Gates.of(geometry, length).count:.0f} "
                    f"{geometry.z_unit}"
                ),
            ),
            Choice(
                name="spectrum",
                label="Find peaks on",
                help="Where added stripes are sought. Coherence picks out those that pass for faults, even "
                "where they are faint in amplitude.",
                default="amplitude",
                choices=("amplitude", "coherence"),
                only_if=("stripes", ("both", "added")),
            ),
            NotchText(
                name="notches",
                label="Notches",
                help="Notches of your own, gate by gate, for stripes that were missed or geology that was "
                "taken. Gates that are not named keep their automatic notches.",
            ),
        ),
        build=_build,
        look=Look("grey", "symmetric"),
    )
]
