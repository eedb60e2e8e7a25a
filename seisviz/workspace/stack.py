"""A conditioning chain and the layers over it, resolved to volumes."""

import dataclasses
from collections.abc import Mapping, Sequence
from typing import Any

from msgspec.structs import replace

from seisviz.attributes.catalogue import catalogue, declaration
from seisviz.attributes.declaration import Declaration, Look, Surface
from seisviz.attributes.dip.parameters import clipping_warning
from seisviz.display.blends import GAINS, Blend
from seisviz.display.coat import Coat, Trust
from seisviz.display.layer import (
    AMPLITUDE,
    PAIRS,
    SURFACES,
    Cube,
    Layer,
    Place,
    Scale,
    can_fade_noise,
    declarations,
)
from seisviz.engine.graph import AttributeVolume
from seisviz.survey.errors import SeisvizError, unknown_name
from seisviz.survey.horizon import Horizon
from seisviz.survey.volume import Volume

from .chaining import can_be_read, layer_title, source_place, upstream
from .model import Conditioner, Inspection, unused_name
from .open_survey import OpenSurvey, Removed

AMPLITUDE_LOOK = Look("grey", "symmetric")


def is_seismic(coat: Coat) -> bool:
    """Whether it shows the traces themselves, raw or filtered."""
    volume = coat.volumes[-1]
    while isinstance(volume, AttributeVolume) and volume.declared.family == "conditioning":
        volume = volume.source
    return not isinstance(volume, AttributeVolume) and coat.look.scale == "symmetric"


class Stack:
    """A layer or a step whose settings cannot be used is left out, and `problems` says why."""

    def __init__(
        self,
        survey: OpenSurvey,
        layers: Sequence[Layer],
        chain: Sequence[Conditioner],
        horizons: Mapping[str, Horizon],
        inspection: Inspection | None = None,
        reversed_polarity: bool = False,
    ) -> None:
        self._survey, self._horizons, self._layers = survey, horizons, layers
        self._reversed_polarity = reversed_polarity
        self.problems: list[str] = []
        self.stages: list[Volume] = [survey.volume]
        """The raw cube, then the output of each step."""
        for step in chain:
            self.stages.append(self._conditioned(self.stages[-1], step))
        self.source, self._removed = self.stages[-1], None
        if inspection and inspection.step < len(chain):
            before, after = self.stages[inspection.step : inspection.step + 2]
            self.source = before if inspection.show == "before" else after
            if inspection.show == "removed":
                self._removed = self._plain("Removed", Removed(before, after), inspection.gain)
        self._is_conditioned = self.source is not survey.volume
        self.coats: list[Coat | None] = [None] * len(layers)
        """One for each layer."""
        for place in sorted(range(len(layers)), key=lambda place: len(upstream(layers, layers[place]))):
            coat = self._coat(layers[place])  # after those that it reads
            self.coats[place] = coat and self._polarised(coat)
        self.stand_in = self._plain(self._title(Layer(conditioned=False)), survey.volume)

    def on(self, place: Place) -> list[Coat]:
        """The layers that a kind of face shows, from the bottom up."""
        if self._removed:
            return [self._removed] if place in SURFACES else []
        coats = [coat for coat in self.coats if coat]
        placed = [coat for coat in coats if place in coat.layer.places]
        shown = [coat for coat in placed if coat.layer.visible]
        if place == "roses":
            return [coat for coat in shown if coat.pair and coat.colour_map == "strike"][-1:]
        if placed and not shown and place in SURFACES:
            # Flipping off a face's only layer should uncover the seismic, not a blank.
            return [coat for coat in coats if coat.layer.visible and coat.layer.attribute == AMPLITUDE][:1]
        return shown

    @property
    def cautions(self) -> list[str]:
        """Where the search for dips stops short of the survey's."""
        read: list[tuple[Cube | None, Volume]] = [(None, stage) for stage in self.stages[1:]]
        read += [(coat.layer.cube, coat.volumes[-1]) for coat in self.coats if coat and coat.layer.visible]
        warnings = (
            clipping_warning(self._survey.measures_of(cube), volume.settings)
            for cube, volume in read
            if isinstance(volume, AttributeVolume)
        )
        return list(filter(None, warnings))[:1]

    def exportable(self) -> dict[str, Volume]:
        """Each distinct volume that the layers and the chain make, by a title of its own."""
        titled = {
            self.source.key: (
                "Amplitude" if self.source is self.stages[0] else "Conditioned amplitude",
                self.source,
            )
        }
        for coat in filter(None, self.coats):
            titles = (
                [declaration(each.name).title for each in coat.volumes] if coat.volumes[1:] else [coat.title]
            )
            if coat.blend and len(set(titles)) < 3:
                titles = [f"{a}, {b}" for a, b in zip(titles, coat.blend.primaries.names, strict=True)]
            for title, volume in zip(titles[::-1], coat.volumes[::-1], strict=True):
                titled.setdefault(volume.key, (title, volume))
        offered: dict[str, Volume] = {}
        for title, volume in reversed(titled.values()):
            offered[unused_name(title, offered)] = volume
        return offered

    def _title(self, layer: Layer) -> str:
        """Once a filter is at work, it says which cube the layer reads."""
        held = catalogue().get(self._survey.volume.name)
        is_plain = layer.attribute == AMPLITUDE and not (layer.cube or layer.name or layer.reads is not None)
        if is_plain and held and held.family != "conditioning":  # the cube is itself an attribute
            return held.title if len(held.title) <= 30 else held.name
        if not self._is_conditioned or layer.cube or layer.name or layer.reads is not None:
            return layer_title(layer, self._layers)
        if layer.attribute == AMPLITUDE:
            return "Conditioned amplitude" if layer.conditioned else "Raw amplitude"
        return layer_title(layer) + ("" if layer.conditioned else ", raw")

    def _plain(self, title: str, volume: Volume, gain: float = 1.0) -> Coat:
        return self._polarised(Coat(Layer(), title, AMPLITUDE_LOOK, (volume,), self._survey.volume, gain))

    def _polarised(self, coat: Coat) -> Coat:
        return (
            dataclasses.replace(coat, reversed=True) if self._reversed_polarity and is_seismic(coat) else coat
        )

    def _conditioned(self, source: Volume, step: Conditioner) -> Volume:
        declared = declaration(step.attribute)
        try:
            return self._attribute(source, declared, step.parameters) if step.enabled else source
        except SeisvizError as error:
            self.problems.append(f"{declared.title}: {error}")
            return source

    def _coat(self, layer: Layer) -> Coat | None:
        title = self._title(layer)
        try:
            return self._resolved(layer, title)
        except SeisvizError as error:
            self.problems.append(f"{title}: {error}")
            return None

    def _resolved(self, layer: Layer, title: str) -> Coat:
        """Its automatic range comes from the raw cube, which keeps before and after a filter comparable."""
        declared = declarations(layer.attribute)
        names = [parameter.name for each in declared for parameter in each.parameters]
        source, raw = self._inputs(layer)
        if not declared:
            look = catalogue()[raw.name].look if raw.name in catalogue() else AMPLITUDE_LOOK
            return Coat(layer, title, look, (source,), raw)
        for name in layer.parameters.keys() - names:
            raise unknown_name("parameter", name, dict.fromkeys(names))
        if isinstance(declared[0], Blend):
            return self._blended(layer, title, declared[0])
        volumes = tuple(self._attribute(source, each, _own(each, layer.parameters)) for each in declared)
        ranged = self._attribute(raw, declared[-1], _own(declared[-1], layer.parameters))
        trust = self._trust(source, layer) if layer.fade_noise and can_fade_noise(layer.attribute) else None
        parts = []
        if layer.attribute in PAIRS and not (hue := declared[0]).look.limits:
            parts = [self._resolved(_part(layer, hue.name, _own(hue, layer.parameters)), hue.title)]
        return Coat(layer, title, declared[-1].look, volumes, ranged, trust=trust, parts=tuple(parts))

    def _blended(self, layer: Layer, title: str, blend: Blend) -> Coat:
        # A horizon is still a name here, which each part looks up.
        named = {name: value for name, value in layer.parameters.items() if name == "horizon"}
        settings = blend.settings(layer.parameters | dict.fromkeys(named)) | named
        parts = []
        for part, gain in zip(
            blend.parts(settings, self._survey.measures_of(layer.cube)), GAINS, strict=True
        ):
            own = replace(_part(layer, part.attribute, part.parameters), scale=_telling_side(part.attribute))
            parts.append(dataclasses.replace(self._resolved(own, part.words), weight=settings[gain]))
        volumes = tuple(each.volumes[0] for each in parts)
        return Coat(layer, title, blend.look, volumes, parts[0].ranged, parts=tuple(parts))

    def _inputs(self, layer: Layer) -> tuple[Volume, Volume]:
        """What it reads, and the same without the filters."""
        if layer.reads is None:
            raw = self._survey.cubes[layer.cube] if layer.cube else self._survey.volume
            return self.source if layer.conditioned and not layer.cube else raw, raw
        place = source_place(self._layers, layer)
        if place is None or (read := self.coats[place]) is None or not can_be_read(read.layer):
            raise SeisvizError("The layer that it reads is missing or cannot be read. Choose what it reads.")
        return read.volumes[0], read.ranged

    def _trust(self, source: Volume, layer: Layer) -> Trust:
        confidence, strength = declaration("confidence"), declarations(layer.attribute)[-1]
        settings = strength.settings(_own(strength, layer.parameters) | {"horizon": None})
        by_aperture = settings["dip_method"] == "correlation"
        window = settings["dip_aperture"] if by_aperture else 3 * max(source.geometry.trace_spacings)
        tolerance = max((settings["wavelength"] or 0) / (4 * window), 1) ** 1.5
        return Trust(self._attribute(source, confidence, _own(confidence, layer.parameters)), tolerance)

    def _attribute(self, source: Volume, declared: Declaration, parameters: Mapping[str, Any]) -> Volume:
        settings = dict(parameters)
        for name, value in parameters.items():
            if isinstance(declared.parameter(name), Surface):
                settings[name] = self._horizons.get(str(value))
        return self._survey.attribute(source, declared.name, settings)


def _part(layer: Layer, attribute: str, parameters: dict[str, Any]) -> Layer:
    """It reads what `layer` reads."""
    return replace(
        layer, attribute=attribute, parameters=parameters, colour_map=None, scale=None, limits=None
    )


def _telling_side(attribute: str) -> Scale | None:
    sign = declaration(attribute).look.sign
    return None if not sign else "positive" if sign > 0 else "negative"


def _own(declared: Declaration, parameters: Mapping[str, Any]) -> dict[str, Any]:
    return {each.name: parameters[each.name] for each in declared.parameters if each.name in parameters}
