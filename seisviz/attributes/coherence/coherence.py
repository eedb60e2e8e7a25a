"""Coherence: how alike neighbouring traces are along the reflector."""

from __future__ import annotations

import itertools
from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from seisviz.attributes.common import reach
from seisviz.attributes.common.silence import finished
from seisviz.attributes.declaration import Attribute, Choice, Look, Settings
from seisviz.attributes.dip.parameters import DIP_PARAMETERS
from seisviz.attributes.dip.steering import dip_search, record_in_block, shift_limits, signal_of
from seisviz.attributes.step import Input, Step
from seisviz.survey.progress import check_cancelled
from seisviz.survey.region import Region, Triple
from seisviz.survey.volume import Floats, Volume

from .gaps import CALM_GAPS, with_calm_gaps
from .multispectral import MULTISPECTRAL, multispectral_step
from .window import WINDOW_PARAMETERS, WINDOW_SAMPLES, Window, steered_step

if TYPE_CHECKING:
    from seisviz.attributes.common.windows_kernel import Windows


def _build(volume: Volume, settings: Settings) -> Step:
    signal = signal_of(volume, settings)
    in_bands = settings["multispectral"] and MULTISPECTRAL.applies(settings)
    step = multispectral_step(volume, settings) if in_bands else coherence_step(signal, settings)
    if settings["calm_gaps"]:
        step = with_calm_gaps(step, signal, settings["window_samples"])
    return finished(("coherence",), step, volume, rest=1.0)


def coherence_step(volume: Step, settings: Settings) -> Step:
    method, window = settings["method"], Window.of(settings)
    if method in _UNSTEERED:
        return _UNSTEERED[method](volume, window, settings)
    if method == "semblance" and settings["dip_method"] == "none":
        return _flat_semblance(volume, window)

    def measure(windows: Windows, shape: Triple, scale: float) -> Floats:
        from . import coherence_kernel as coherence

        if method == "semblance":
            return coherence.semblance(windows, shape)
        if method == "sobel":
            return coherence.sobel(windows, shape, window.offsets)
        return coherence.eigenvalue_ratio(windows, shape)

    # The quadrature doubles the cost, and in a tall window makes too little difference for a draft.
    analytic = method == "energy_ratio" and not (volume.is_draft and window.samples > WINDOW_SAMPLES.default)
    return steered_step(method, volume, settings, analytic, measure)


def _flat_semblance(volume: Step, window: Window) -> Step:
    def compute(region: Region, block: Floats) -> Floats:
        from .flat_semblance_kernel import flat_semblance

        return flat_semblance(block, window.offsets, window.samples)

    return Step(("flat semblance", window), [Input(volume, window.halo((0, 0), analytic=False))], compute)


def _eigenstructure_search(volume: Step, window: Window, settings: Settings) -> Step:
    limits, side = dip_search(volume.geometry, settings)
    halo = window.halo(limits, analytic=False)
    candidates = [
        np.linspace(-most, most, 2 * side + 1) if lines > 1 else np.zeros(1)
        for most, lines in zip(limits, volume.geometry.shape, strict=False)
    ]
    # The steered value joins the contest, so that a reflector between two candidates loses nothing.
    steered = coherence_step(volume, {**settings, "method": "eigenstructure"})

    def compute(region: Region, block: Floats, best: Floats) -> Floats:
        from seisviz.attributes.common.windows_kernel import Steering, cut_windows

        from .coherence_kernel import eigenvalue_ratio

        dips, record = (
            np.empty((2, *region.shape), np.float32),
            record_in_block(volume.geometry, region, halo),
        )
        steering = Steering(dips, limits)
        windows, shape, _ = cut_windows(block, halo, record, window.offsets, window.samples, False, steering)
        for candidate in itertools.product(*candidates):
            check_cancelled()
            dips[0], dips[1] = candidate
            best = np.maximum(best, eigenvalue_ratio(windows, shape))
        return best

    return Step(
        ("eigenstructure_search", window, limits, side), [Input(volume, halo), Input(steered)], compute
    )


def _crosscorrelation(volume: Step, window: Window, settings: Settings) -> Step:
    limits = shift_limits(volume.geometry, settings["dip_max"], settings["velocity"])
    halo = (1, 1, reach.window_reach(window.samples, max(limits), analytic=False))

    def compute(region: Region, block: Floats) -> Floats:
        from .crosscorrelation_kernel import crosscorrelation

        return crosscorrelation(
            block, halo, record_in_block(volume.geometry, region, halo), window.samples, limits
        )

    return Step(("crosscorrelation", window.samples, limits), [Input(volume, halo)], compute)


def _chaos(volume: Step, window: Window, settings: Settings) -> Step:
    across, down = (side // 2 + reach.GRADIENT_REACH for side in window[:2])
    halo = (across, across, down)

    def compute(region: Region, block: Floats) -> Floats:
        from seisviz.attributes.dip.tensor_kernel import order

        return order(block, window.offsets, window.samples)

    return Step(("chaos", window), [Input(volume, halo)], compute)


_UNSTEERED = {
    "eigenstructure_search": _eigenstructure_search,
    "crosscorrelation": _crosscorrelation,
    "chaos": _chaos,
}

_METHOD = Choice(
    name="method",
    label="Method",
    default="energy_ratio",
    choices=(
        "energy_ratio",
        "eigenstructure",
        "eigenstructure_search",
        "semblance",
        "crosscorrelation",
        "sobel",
        "chaos",
    ),
    help="Energy ratio and eigenstructure draw the sharpest faults and ignore changes of amplitude; energy "
    "ratio is the steadier near zero crossings. Semblance and Sobel also see amplitude edges, such as thin "
    "channels. Chaos marks salt, slumps and gas chimneys. Crosscorrelation is noisy and blind to a pure "
    "offset. Eigenstructure search is slow, and weaker on faults, because it finds the dip that hides them.",
)

ATTRIBUTES = [
    Attribute(
        name="coherence",
        title="Coherence",
        family="coherence",
        summary="How alike neighbouring traces are along the reflector: 1 where it is continuous, lower at "
        "faults, channel edges and chaotic zones.",
        unit="",
        parameters=(
            _METHOD,
            MULTISPECTRAL,
            *WINDOW_PARAMETERS,
            CALM_GAPS,
            # Two of the methods search up to dip_max themselves, whatever the dip method.
            *(replace(each, only_if=None) if each.name == "dip_max" else each for each in DIP_PARAMETERS),
        ),
        build=_build,
        look=Look("grey", "coherence", fade="high"),
    )
]
