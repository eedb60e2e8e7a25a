"""Changing presets. Each keeps the stack that was built on it, so that coming back loses nothing."""

from collections.abc import Sequence
from typing import Any

from msgspec.structs import replace

from seisviz.attributes.dip.parameters import DIP_PARAMETERS
from seisviz.display.layer import AMPLITUDE, SURFACES, Cube, Layer

from .edits import parameters_of
from .fitting import layer_fit, preset_layers, telling_position
from .model import Workspace
from .open_survey import OpenSurvey
from .presets import BUILT_IN, DEFAULT_PRESET, Preset, preset


def new_workspace(cube: Cube, survey: OpenSurvey) -> Workspace:
    layers, position = (
        preset_layers(preset(DEFAULT_PRESET), survey),
        telling_position(survey.measures_of(None)),
    )
    return Workspace(cube, layers, position=position, preset=DEFAULT_PRESET)


def _attributes(layers: Sequence[Layer]) -> list[str]:
    """Without a volume or roses, which are ways of looking."""
    return [
        f"{layer.attribute} of a file" if layer.cube else layer.attribute
        for layer in layers
        if set(layer.places) & set(SURFACES) or not layer.places
    ]


def current_preset(workspace: Workspace) -> str:
    """For a workspace that does not say, the built-in preset that is most like its layers."""
    shown = set(_attributes(workspace.layers))
    return workspace.preset or min(
        BUILT_IN, key=lambda name: len(shown ^ {*_attributes(preset(name).layers)})
    )


def built_by_hand(workspace: Workspace) -> dict[str, tuple[Layer, ...]]:
    """The stacks in which layers were added to a built-in preset, removed or reordered."""
    stacks = workspace.set_aside | {current_preset(workspace): workspace.layers}
    return {
        name: layers
        for name, layers in stacks.items()
        if name in BUILT_IN and _attributes(layers) != _attributes(preset(name).layers)
    }


def with_preset(workspace: Workspace, chosen: Preset, survey: OpenSurvey) -> Workspace:
    """It comes back as it was left; chosen again, it is reset. A horizon on the map takes it too."""
    leaving, aside, layers = (
        current_preset(workspace),
        dict(workspace.set_aside),
        preset_layers(chosen, survey),
    )
    if chosen.name != leaving:
        if leaving not in BUILT_IN or workspace.layers != preset_layers(preset(leaving), survey):
            aside[leaving] = workspace.layers
        layers = aside.pop(chosen.name, layers)
        if chosen.name in BUILT_IN:
            layers = carried_over(workspace.layers, layers, survey)
    horizons = tuple(
        replace(each, colouring="layers") if workspace.map == f"horizon:{each.name}" else each
        for each in workspace.horizons
    )
    return replace(workspace, preset=chosen.name, set_aside=aside, layers=layers, horizons=horizons)


def carried_over(old: Sequence[Layer], new: Sequence[Layer], survey: OpenSurvey) -> tuple[Layer, ...]:
    """`new` with what suits the survey rather than one preset: the amplitude's colours, and the dips.

    A layer that was set to differ from the first of its kind, as a duplicate is, keeps its own.
    """
    layers = list(new)
    seismic = [
        [place for place, each in enumerate(stack) if each.attribute == AMPLITUDE and each.cube is None]
        for stack in (old, new)
    ]
    if all(seismic):
        source, place = old[seismic[0][0]], seismic[1][0]
        layers[place] = replace(layers[place], colour_map=source.colour_map, limits=source.limits)
    given, held = (next(filter(_is_steered, stack), None) for stack in (old, new))
    if given and held:
        # Only what the user set: each attribute has a fit of its own.
        names = {each.name for each in DIP_PARAMETERS}
        fit = layer_fit(given, survey)
        dips = {
            name: value
            for name, value in given.parameters.items()
            if name in names and value != fit.get(name)
        }
        for place, layer in enumerate(layers):
            if _is_steered(layer) and _dips(layer) == _dips(held):
                own = {name: value for name, value in layer.parameters.items() if name not in names}
                fitted = {name: value for name, value in layer_fit(layer, survey).items() if name in names}
                layers[place] = replace(layer, parameters=own | fitted | dips)
    return tuple(layers)


def _is_steered(layer: Layer) -> bool:
    return "dip_method" in parameters_of(layer.attribute)


def _dips(layer: Layer) -> list[Any]:
    return [layer.parameters.get(each.name, each.default) for each in DIP_PARAMETERS]
