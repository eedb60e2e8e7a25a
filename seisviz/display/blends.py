"""Layers of three attributes, one for each primary colour."""

import functools
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

from seisviz.attributes.catalogue import catalogue
from seisviz.attributes.coherence.window import WINDOW_SAMPLES
from seisviz.attributes.curvature.derivatives import DERIVATIVE_PARAMETERS
from seisviz.attributes.declaration import Attribute, Choice, Declaration, Look, Number, Settings
from seisviz.attributes.dip.parameters import DIP_PARAMETERS
from seisviz.attributes.measures import Measures
from seisviz.attributes.trace.parameters import Frequency, blend_frequencies
from seisviz.attributes.trace.spectral import BANDWIDTH

GAINS = ("first_gain", "second_gain", "third_gain")


class Primaries(NamedTuple):
    names: tuple[str, str, str]
    colours: tuple[str, str, str]
    """As they are marked in panels, on a dark ground or a light one."""
    inks: bool
    """They darken white, where lights brighten black."""


RGB = Primaries(("red", "green", "blue"), ("#f0403c", "#22b84a", "#3d7bff"), False)
CMY = Primaries(("cyan", "magenta", "yellow"), ("#00c4d8", "#e838c8", "#e6c800"), True)


class Part(NamedTuple):
    attribute: str
    parameters: dict[str, Any]
    words: str
    """For the legend."""


@dataclass(frozen=True, kw_only=True)
class Blend(Declaration):
    primaries: Primaries
    parts: Callable[[Settings, Measures], list[Part]]


def _gains(primaries: Primaries) -> list[Number]:
    return [
        Number(
            name=name,
            label=colour.capitalize(),
            unit="×",
            default=1.0,
            low=0,
            high=4,
            step=0.05,
            help=f"Higher gives more {colour}. At 1 its range comes from a sample of the whole survey.",
        )
        for name, colour in zip(GAINS, primaries.names, strict=True)
    ]


def _frequency(place: int, default: float, beds: str) -> Frequency:
    colour = RGB.names[place]
    return Frequency(
        name=f"{colour}_frequency",
        label=colour.capitalize(),
        default=default,
        help=f"The frequency that is drawn in {colour}, for {beds}. A bed is brightest where its two-way "
        "thickness is half the period.",
        fit=lambda survey: blend_frequencies(survey)[place],
    )


def _bands(settings: Settings, survey: Measures) -> list[Part]:
    return [
        Part(
            "spectral_magnitude",
            {"frequency": frequency, "bandwidth": settings["bandwidth"]},
            f"{frequency:g} {survey.geometry.frequency_unit}",
        )
        for frequency in (settings[f"{colour}_frequency"] for colour in RGB.names)
    ]


def _shows_edges(declared: Attribute) -> bool:
    return declared.family in ("coherence", "curvature", "faults") and declared.look.fade != "none"


def _edges(settings: Settings, survey: Measures) -> list[Part]:
    """Whatever the blend has no control for is fitted to the survey."""
    parts = []
    for declared in (catalogue()[settings[colour]] for colour in CMY.names):
        shared = {each.name: settings[each.name] for each in declared.parameters if each.name in settings}
        words = declared.name.replace("_", " ")
        parts.append(Part(declared.name, declared.fitted(survey) | shared, words))
    return parts


@functools.cache
def blends() -> dict[str, Blend]:
    edges = tuple(name for name, each in catalogue().items() if _shows_edges(each))
    spectral = Blend(
        name="spectral_blend",
        title="Spectral blend",
        family="spectral",
        summary="Three frequencies as red, green and blue. Thick beds glow red, thin ones blue, and those "
        "that are bright at all three white.",
        parameters=(
            _frequency(0, 15.0, "thick beds"),
            _frequency(1, 25.0, "beds of middling thickness"),
            _frequency(2, 40.0, "thin beds"),
            BANDWIDTH,
            *_gains(RGB),
        ),
        look=Look("grey", fade="low"),
        primaries=RGB,
        parts=_bands,
    )
    choices = [
        Choice(
            name=colour,
            label=colour.capitalize(),
            default=default,
            choices=edges,
            help=f"The attribute whose edges are drawn in {colour}.",
        )
        for colour, default in zip(CMY.names, ("coherence", "aberrancy", "k2"), strict=True)
    ]
    edge = replace(
        spectral,
        name="edge_blend",
        title="Edge blend",
        family="faults",
        summary="Three edge attributes as cyan, magenta and yellow. What all three see is black; what only "
        "one sees has its colour.",
        parameters=(*choices, *DERIVATIVE_PARAMETERS, WINDOW_SAMPLES, *_gains(CMY), *DIP_PARAMETERS),
        primaries=CMY,
        parts=_edges,
    )
    return {each.name: each for each in (spectral, edge)}
