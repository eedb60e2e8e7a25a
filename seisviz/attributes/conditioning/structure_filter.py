"""Smoothing along the reflectors that stops at their edges (Marfurt 2006)."""

import math
from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np

from seisviz.attributes.coherence.coherence import coherence_step
from seisviz.attributes.coherence.window import WINDOW_SAMPLES, WINDOW_TRACES, Window
from seisviz.attributes.common import reach
from seisviz.attributes.common.silence import finished, heard
from seisviz.attributes.declaration import Attribute, Choice, Count, Look, Number, Settings
from seisviz.attributes.dip.parameters import DIP_PARAMETERS, TRIMMED_SHARE
from seisviz.attributes.dip.steering import dip_step, record_in_block, signal_of, steering_limits
from seisviz.attributes.measures import Measures
from seisviz.attributes.step import Input, Step
from seisviz.survey.region import Region
from seisviz.survey.volume import Floats, Volume

_RAMP = 0.05
"""Of coherence above the edge threshold, over which smoothing comes in, so that it leaves no seam."""
_ASIDE, _MARGIN = 0.8, 0.02
"""A window to one side wins with under this share of the incoherence of the best one around the trace.

The dip scan's fixed bonus of 0.1 is more than a small fault costs, and would smooth across it.
Without the margin, gentle flexures in clean data would be sharpened into faults.
"""


_APERTURE = 2
"""In dominant wavelengths."""
_DIP_FITS: dict[str, Callable[[Measures], Any]] = {
    # In noise a small fault passes for a flexure, which would be smoothed into one. A median leaves it out.
    "dip_aperture": lambda survey: min(max(round(_APERTURE * survey.wavelength), 1), 1000),
    "dip_smoothing": lambda survey: "median" if survey.noise > 0.1 else "none",
    "dip_smoothing_radius": lambda survey: 7 if survey.noise > 0.35 else 4,
}


def _build(volume: Volume, settings: Settings) -> Step:
    step = _one_pass(volume, settings)
    for _ in range(settings["passes"] - 1):
        step = _one_pass(step, settings)
    return step


def _one_pass(source: Step | Volume, settings: Settings) -> Step:
    smoothed = (_adaptive if settings["method"] == "adaptive" else _smoothed)(source, settings)
    threshold = settings["edge_threshold"]

    def blend(region: Region, before: Floats, after: Floats, coherence: Floats) -> Floats:
        return before + (after - before) * np.clip((coherence - threshold) / _RAMP, 0, 1)

    if threshold:
        edges = coherence_step(signal_of(source, settings), {**settings, "method": "energy_ratio"})
        smoothed = Step(
            ("structure_filter", threshold), [Input(source), Input(smoothed), Input(edges)], blend
        )
    # Even a mute of one sample stays silent.
    return finished(("filtered",), smoothed, source, at_an_end=1)


def _adaptive(source: Step | Volume, settings: Settings) -> Step:
    window, limits = Window.of(settings), steering_limits(source.geometry, settings)
    radius, windows = window.traces // 2, (window.samples // 2, window.samples // 8 + 1)
    halo = (radius, radius, sum(windows) + math.ceil(radius * sum(limits)) + reach.SINC_REACH + 1)

    def compute(region: Region, block: Floats, dips: Floats) -> Floats:
        from .adaptive_mean_kernel import adaptive_mean

        return adaptive_mean(block, dips, limits, windows)

    dips = dip_step(signal_of(source, settings), settings)
    inputs = [Input(heard(source), halo), Input(dips, (0, 0, sum(windows)))]
    step = Step(("structure_filter", "adaptive", window, limits), inputs, compute)
    step.slab_samples = 8
    return step


def _smoothed(source: Step | Volume, settings: Settings) -> Step:
    method, window = settings["method"], Window.of(settings)
    limits, radius = steering_limits(source.geometry, settings), window.traces // 2
    projecting = method == "principal_component"
    height, farthest = window.samples if projecting else 1, max(reach.vertical_offsets(window.samples))
    halo = (
        2 * radius,
        2 * radius,
        farthest + reach.window_reach(height, 2 * radius * sum(limits), projecting),
    )

    def compute(region: Region, block: Floats, dips: Floats, semblance: Floats) -> Floats:
        from seisviz.attributes.coherence.component_kernel import averaged_amplitude, projected_amplitude
        from seisviz.attributes.common.windows_kernel import Steering, cut_windows
        from seisviz.attributes.dip.multiwindow_kernel import (
            HeadStart,
            competing_windows,
            describe_windows,
            pick_windows,
        )

        moves = competing_windows(window.traces, window.samples)
        aside = moves[:, :2].any(axis=1)
        moves = np.concatenate([moves[~aside], moves[aside]])
        head_start = HeadStart(int((~aside).sum()), _ASIDE, 1 - _ASIDE + _MARGIN)
        rows = slice(halo[2] - farthest, block.shape[2] - halo[2] + farthest)
        dips, winners = pick_windows(describe_windows(dips, semblance, block[..., rows]), moves, head_start)
        # An average takes one sample from each trace, so only the lateral part of the choice matters.
        choice = winners, moves * (1, 1, projecting)
        record = record_in_block(source.geometry, region, halo)
        cut = cut_windows(
            block, halo, record, window.offsets, height, projecting, Steering(dips, limits), choice
        )
        return projected_amplitude(*cut) if projecting else averaged_amplitude(*cut, TRIMMED_SHARE[method])

    centres, signal = (radius, radius, farthest), signal_of(source, settings)
    inputs = [
        Input(heard(source), halo),
        Input(dip_step(signal, settings), centres),
        Input(coherence_step(signal, {**settings, "method": "semblance"}), centres),
    ]
    return Step(("structure_filter", method, window, limits), inputs, compute)


ATTRIBUTES = [
    Attribute(
        name="structure_filter",
        title="Structure-oriented filter",
        family="conditioning",
        summary="Removes random noise by smoothing along the reflectors, in the most coherent window that "
        "contains each point, so that faults stay sharp.",
        unit=lambda volume, settings: volume.unit,
        unit_text="that of the input",
        parameters=(
            Choice(
                name="method",
                label="Method",
                default="principal_component",
                choices=("principal_component", "adaptive", "mean", "median", "alpha_trim"),
                fit=lambda survey: "adaptive",
                help="Adaptive removes the most noise while it keeps faults and channels. The principal "
                "component keeps even one-trace features such as fractures, and footprint with them. The "
                "mean blurs channels. The median removes spikes, and alpha trim lies between those two.",
            ),
            replace(
                WINDOW_TRACES, fit=lambda survey: 3 + 2 * (survey.noise > 0.1) + 2 * (survey.noise > 0.35)
            ),
            replace(
                WINDOW_SAMPLES, fit=lambda survey: survey.samples(2 + min(4.5 * survey.noise, 3.5), 7, 101)
            ),
            Count(
                name="passes",
                label="Passes",
                default=1,
                low=1,
                high=5,
                fit=lambda survey: 1 + (survey.noise > 0.25),
                help="Each further pass measures dip afresh and smooths again: cleaner reflectors, crisper "
                "faults, but less stratigraphic detail.",
            ),
            Number(
                name="edge_threshold",
                label="Protect edges below",
                default=0.0,
                low=0,
                high=1,
                step=0.01,
                help="Where coherence is below this, the data are left alone, which keeps the texture of "
                "fault zones, karst and slumps. At 0 everything is smoothed.",
            ),
            *(replace(each, fit=_DIP_FITS.get(each.name, each.fit)) for each in DIP_PARAMETERS),
        ),
        build=_build,
        look=Look("grey", "symmetric"),
    )
]
