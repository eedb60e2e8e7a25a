"""A layer as the user sets it: what it shows, where, and in which colours."""

from typing import Annotated, Any, Literal, NamedTuple

from msgspec import Meta, Struct

from seisviz.attributes.catalogue import catalogue
from seisviz.attributes.declaration import Declaration
from seisviz.formats.options import OpenOptions
from seisviz.survey.errors import unknown_name

from .blends import blends

AMPLITUDE = "amplitude"
Fraction = Annotated[float, Meta(ge=0, le=1)]
Place = Literal["inline", "crossline", "z", "line", "horizon", "box", "roses"]
SECTIONS: tuple[Place, ...] = ("inline", "crossline", "line")
SURFACES: tuple[Place, ...] = (*SECTIONS, "z", "horizon")
Scale = Literal["symmetric", "positive", "negative", "strength", "peaks", "coherence", "spread"]
Fade = Literal["none", "low", "high", "middle"]


class Cube(Struct, frozen=True, forbid_unknown_fields=True):
    """A file, and how to read it."""

    path: str
    options: OpenOptions = OpenOptions()


class Layer(Struct, frozen=True, kw_only=True, forbid_unknown_fields=True):
    """Colour settings left as None follow the attribute's declaration."""

    attribute: str = AMPLITUDE
    """An attribute, one of `PAIRS` or `blends()`, or the cube's own values."""
    parameters: dict[str, Any] = {}
    cube: Cube | None = None
    """Another cube of the survey, to read instead of the main one."""
    reads: int | None = None
    """The `id` of another layer of its stack, to read instead of a cube."""
    id: int | None = None
    name: str = ""
    """The user's own, in place of its title."""
    conditioned: bool = True
    visible: bool = True
    places: tuple[Place, ...] = SURFACES
    colour_map: str | None = None
    scale: Scale | None = None
    limits: tuple[float, float] | None = None
    """The values at the ends of the colour bar; for a pair, of the strength. None is automatic."""
    opacity: Fraction = 1.0
    fade: Fade | None = None
    fade_range: tuple[Fraction, Fraction] = (0.0, 1.0)
    """How far from its faded end the colour bar stays clear, and from where it is solid."""
    weak: Literal["white", "black"] = "white"
    fade_noise: bool = False
    """Draw it weaker where the dips fit poorly for its wavelength."""


class Pair(NamedTuple):
    """Two attributes in one layer: one gives the hue, the other the lightness."""

    title: str
    hue: str
    strength: str
    colour_map: Literal["shape", "strike", "azimuth", "frequency"]
    summary: str
    sign: int = 1
    """-1 where the most negative values are the strongest."""


PAIRS = {
    "shape_by_curvedness": Pair(
        "Shape",
        "shape_index",
        "curvedness",
        "shape",
        "Domes red, ridges yellow, saddles green, valleys cyan, bowls blue; stronger where more curved.",
    ),
    "strike_by_k1": Pair(
        "Ridge strike",
        "k1_strike",
        "k1",
        "strike",
        "Ridges coloured by the direction in which they run; stronger where k1 is larger.",
    ),
    "strike_by_k2": Pair(
        "Valley strike",
        "k2_strike",
        "k2",
        "strike",
        "Valleys coloured by the direction in which they run; stronger where k2 is more negative.",
        sign=-1,
    ),
    "azimuth_by_dip": Pair(
        "Dip direction",
        "dip_azimuth",
        "dip_magnitude",
        "azimuth",
        "Reflectors coloured by the direction in which they deepen; stronger where steeper.",
    ),
    "azimuth_by_convergence": Pair(
        "Pinch-out direction",
        "convergence_azimuth",
        "convergence",
        "azimuth",
        "Layers coloured by the direction in which they thin; stronger where they converge faster.",
    ),
    "azimuth_by_aberrancy": Pair(
        "Flexure direction",
        "aberrancy_azimuth",
        "aberrancy",
        "azimuth",
        "Flexures and small faults coloured by the way that they step down; stronger where sharper.",
    ),
    "faults_by_strike": Pair(
        "Faults by strike",
        "fault_strike",
        "thinned_fault_likelihood",
        "strike",
        "Faults as thin lines, coloured by the direction in which they run; stronger where likelier.",
    ),
    "frequency_by_magnitude": Pair(
        "Peak frequency by magnitude",
        "peak_frequency",
        "peak_magnitude",
        "frequency",
        "Thick beds red and thin ones blue, by the frequency at which they are brightest; stronger where "
        "brighter.",
    ),
}


def declarations(attribute: str) -> list[Declaration]:
    """What a layer computes: nothing for amplitude, hue then strength for a pair."""
    if attribute == AMPLITUDE:
        return []
    if attribute in PAIRS:
        return [catalogue()[PAIRS[attribute].hue], catalogue()[PAIRS[attribute].strength]]
    if attribute in blends():
        return [blends()[attribute]]
    if attribute not in catalogue():
        raise unknown_name("layer attribute", attribute, [AMPLITUDE, *PAIRS, *blends(), *catalogue()])
    return [catalogue()[attribute]]


def can_fade_noise(attribute: str) -> bool:
    """Whether it shows a change of dip by a strength, which noise would pass for."""
    strength = declarations(attribute)[-1:]
    return attribute == "edge_blend" or any(
        each.family in ("curvature", "convergence") and not each.look.limits for each in strength
    )


def attribute_title(attribute: str) -> str:
    if attribute in PAIRS:
        return PAIRS[attribute].title
    return "Amplitude" if attribute == AMPLITUDE else declarations(attribute)[0].title
