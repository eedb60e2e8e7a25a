"""A layer made ready to paint: its volumes, and its colours with the defaults filled in."""

import dataclasses
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import Literal, NamedTuple

from msgspec.structs import replace

from seisviz.attributes.declaration import Look
from seisviz.survey.volume import Volume, digest

from .blends import Blend, blends
from .crossplot import Stencil
from .layer import PAIRS, Fade, Layer, Pair, Scale

Limits = tuple[float, float]
Measure = Scale | Literal["calm positive", "calm negative", "misfit", "drafted coherence"]


class Trust(NamedTuple):
    """What a layer fades by where it is only organised noise."""

    confidence: Volume
    tolerance: float
    """How many times the survey's usual misfit still counts as sound. Long wavelengths average noise out."""


@dataclass(frozen=True, eq=False)
class Coat:
    layer: Layer
    title: str
    look: Look
    volumes: tuple[Volume, ...]
    """One, or hue then strength, or the three of a blend, or the x and y of a stencil."""
    ranged: Volume
    """The volume whose sample sets the automatic limits."""
    gain: float = 1.0
    """It narrows the automatic limits."""
    unsigned: bool = False
    """Its values have lost their sign, as an RMS has."""
    trust: Trust | None = None
    reversed: bool = False
    """Its colours run the other way, for seismic of the other polarity. Its values stay as they are."""
    parts: tuple["Coat", ...] = ()
    """Whatever has a range of its own: the three of a blend, or a hue that is no direction or shape."""
    weight: float = 1.0
    """Of a part in its blend."""
    stencil: Stencil | None = None
    """Only the places whose two values lie in it are painted."""

    @property
    def every_volume(self) -> tuple[Volume, ...]:
        trusts = (each.trust for each in (self, *self.parts))
        return (*self.volumes, *(trust.confidence for trust in trusts if trust))

    @property
    def blend(self) -> Blend | None:
        return blends().get(self.layer.attribute)

    def settled(self, limits: Callable[["Coat"], Limits | None]) -> "Coat":
        """With the ranges of its parts filled in."""
        parts = [
            dataclasses.replace(each, layer=replace(each.layer, limits=limits(each))) for each in self.parts
        ]
        return dataclasses.replace(self, parts=tuple(parts)) if parts else self

    @property
    def pair(self) -> Pair | None:
        return PAIRS.get(self.layer.attribute)

    @property
    def sign(self) -> int:
        return self.pair.sign if self.pair and not self.unsigned else 1

    @property
    def unit(self) -> str:
        return self.volumes[-1].unit

    @property
    def colour_map(self) -> str:
        return self.pair.colour_map if self.pair else self.layer.colour_map or self.look.colour_map

    @property
    def scale(self) -> Scale:
        return self.layer.scale or ("strength" if self.pair else self.look.scale)

    @property
    def measure(self) -> Measure:
        """How its automatic limits are found. The strongest values are often noise that will be faded."""
        if self.scale == "coherence" and self.ranged.is_draft:
            return "drafted coherence"
        quieter: dict[Scale, Measure] = {"positive": "calm positive", "negative": "calm negative"}
        return quieter.get(self.scale, self.scale) if self.trust else self.scale

    @property
    def fade(self) -> Fade:
        return self.layer.fade or ("low" if self.pair else self.look.fade)

    @property
    def fixed_limits(self) -> Limits | None:
        if self.blend:
            return 0.0, 1.0
        return self.layer.limits or (None if self.pair or self.layer.scale else self.look.limits)

    @cached_property
    def key(self) -> str:
        """Equal keys paint equal pictures."""
        layer = self.layer
        colours = (
            self.colour_map,
            self.scale,
            self.fade,
            layer.fade_range,
            layer.opacity,
            layer.weak,
            self.reversed,
            self.stencil,
            self.weight,
            [each.key for each in self.parts],
        )
        sources = [volume.key for volume in (*self.every_volume, self.ranged)]
        return digest(
            sources, colours, self.fixed_limits, self.gain, self.sign, self.trust and self.trust.tolerance
        )


def with_parts(coats: Iterable[Coat]) -> list[Coat]:
    return [each for coat in coats for each in (coat, *coat.parts)]
