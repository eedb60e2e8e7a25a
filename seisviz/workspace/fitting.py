"""Fitting layers and filters to the survey. The settings are explicit, so a picture can be reproduced."""

from dataclasses import replace as with_fields
from typing import Any

import numpy as np
from msgspec.structs import replace

from seisviz.attributes.catalogue import declaration
from seisviz.attributes.measures import Measures
from seisviz.display.layer import Layer, can_fade_noise, declarations
from seisviz.survey.geometry import DEFAULT_VELOCITY

from .model import Conditioner, Point, Workspace
from .open_survey import OpenSurvey
from .plan import Plan
from .presets import BUILT_IN, Preset


def _measures(survey: Measures, parameters: dict[str, Any]) -> Measures:
    """Angles and metres depend on the velocity that the user gave."""
    velocity = parameters.get("velocity")
    velocity = velocity if isinstance(velocity, float | int) and velocity > 0 else DEFAULT_VELOCITY
    # A copy would work out its dips again.
    return survey if velocity == survey.velocity else with_fields(survey, velocity=velocity)


def layer_fit(layer: Layer, survey: OpenSurvey) -> dict[str, Any]:
    measures = _measures(survey.measures_of(layer.cube), layer.parameters)
    return {
        name: value for each in declarations(layer.attribute) for name, value in each.fitted(measures).items()
    }


def _step_fit(step: Conditioner, survey: OpenSurvey) -> dict[str, Any]:
    return declaration(step.attribute).fitted(_measures(survey.measures_of(None), step.parameters))


def _filled_in(layer: Layer, survey: OpenSurvey) -> Layer:
    parameters = layer_fit(layer, survey) | layer.parameters
    return replace(layer, parameters=parameters, fade_noise=can_fade_noise(layer.attribute))


def fitted_layer(layer: Layer, plan: Plan) -> Layer:
    """A new layer. The settings that it already has are kept."""
    return _filled_in(layer, plan.survey)


def fitted_step(step: Conditioner, plan: Plan) -> Conditioner:
    return replace(step, parameters=_step_fit(step, plan.survey) | step.parameters)


def preset_layers(chosen: Preset, survey: OpenSurvey) -> tuple[Layer, ...]:
    """A built-in preset suits itself to the survey; one that the user saved draws as it did."""
    if chosen.name not in BUILT_IN:
        return chosen.layers
    return tuple(_filled_in(layer, survey) for layer in chosen.layers)


def fitted_again(workspace: Workspace, survey: OpenSurvey) -> Workspace:
    """Every layer and filter, whatever it was set to. Layers steered by a horizon stay so."""

    def merged(parameters: dict[str, Any], fit: dict[str, Any]) -> dict[str, Any]:
        return (
            parameters
            | fit
            | ({"dip_method": "horizon"} if parameters.get("dip_method") == "horizon" else {})
        )

    def refitted(layers: tuple[Layer, ...]) -> tuple[Layer, ...]:
        return tuple(
            _filled_in(replace(each, parameters=merged(each.parameters, layer_fit(each, survey))), survey)
            for each in layers
        )

    return replace(
        workspace,
        layers=refitted(workspace.layers),
        set_aside={
            name: refitted(stack) if name in BUILT_IN else stack
            for name, stack in workspace.set_aside.items()
        },
        chain=tuple(
            replace(each, parameters=merged(each.parameters, _step_fit(each, survey)))
            for each in workspace.chain
        ),
    )


def telling_position(survey: Measures) -> Point | None:
    """Slices that show structure, where reflectors are clear and their dips vary; else the middle ones."""
    if len(survey.gates) < 8:
        return None
    geometry, centres = survey.geometry, np.array([gate.centre for gate in survey.gates], float)
    shifts, fits = (
        np.array([gate.shifts for gate in survey.gates]),
        np.array([gate.fit for gate in survey.gates]),
    )
    clarity = 1 / (np.maximum(1 - fits, 0) + 0.03)
    relief = np.hypot(*(shifts - np.median(shifts, axis=0)).T)
    # Dips in noise vary too, so they count only as far as the reflectors are clear.
    interest = clarity * (np.minimum(relief, np.percentile(relief, 90)) + 0.05)
    indices = []
    for axis, count in enumerate(geometry.shape):
        places = np.linspace(0.12, 0.88, 39) * (count - 1)
        nearness = np.exp(-0.5 * ((places[:, None] - centres[:, axis]) / max(0.07 * count, 1)) ** 2)
        scores = nearness @ interest / (nearness.sum(axis=1) + 0.01 * len(interest))
        indices.append(round(places[scores.argmax()]) if scores.max() > 1.2 * scores[19] else count // 2)
    inline, crossline, z = (
        float(axis.value(index)) for axis, index in zip(geometry.axes, indices, strict=True)
    )
    return inline, crossline, z
