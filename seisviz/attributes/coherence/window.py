"""The analysis window that coherence, coherent energy and the structure filter share."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from seisviz.attributes.common.reach import window_reach
from seisviz.attributes.declaration import Choice, Count, Settings
from seisviz.attributes.dip.steering import dip_step, record_in_block, steering_limits
from seisviz.attributes.step import Input, Step
from seisviz.survey.region import Region, Triple
from seisviz.survey.volume import Floats

if TYPE_CHECKING:
    from seisviz.attributes.common.windows_kernel import Windows

WINDOW_TRACES = Count(
    name="window_traces",
    label="Window width",
    unit="traces",
    default=3,
    low=3,
    high=7,
    step=2,
    help="Traces along each side of the window. Wider is calmer in noise, but draws faults and channel "
    "edges thicker.",
    fit=lambda survey: 3,
)
WINDOW_SAMPLES = Count(
    name="window_samples",
    label="Window height",
    unit="samples",
    default=11,
    low=3,
    high=101,
    step=2,
    remark=lambda samples, geometry: f"±{samples // 2 * geometry.z.step:g} {geometry.z_unit}",
    help="About one wavelet shows channels and other thin features. Taller joins up steep faults, but mixes "
    "the stratigraphy above and below.",
    fit=lambda survey: survey.samples(max(1.2 + 0.9 * survey.noise, min(survey.bridging, 3.5)), 5, 101),
)
WINDOW_SHAPE = Choice(
    name="window_shape",
    label="Window shape",
    default="rectangular",
    choices=("rectangular", "elliptical"),
    help="An ellipse drops the corner traces, so that faults of every strike are drawn equally thin.",
)
WINDOW_PARAMETERS = (WINDOW_TRACES, WINDOW_SAMPLES, WINDOW_SHAPE)


class Window(NamedTuple):
    traces: int
    samples: int
    elliptical: bool

    @classmethod
    def of(cls, settings: Settings) -> Window:
        return cls(
            settings["window_traces"],
            settings["window_samples"],
            settings.get("window_shape") == "elliptical",
        )

    @property
    def offsets(self) -> np.ndarray:
        """A row for each trace: its place relative to the centre, along both axes."""
        radius = self.traces // 2
        square = np.indices((self.traces, self.traces)).reshape(2, -1).T - radius
        return square[(square**2).sum(axis=1) <= radius**2] if self.elliptical else square

    def halo(self, limits: tuple[float, float], analytic: bool) -> Triple:
        radius = self.traces // 2
        return radius, radius, window_reach(self.samples, radius * sum(limits), analytic)


def steered_step(
    name: str,
    volume: Step,
    settings: Settings,
    analytic: bool,
    measure: Callable[[Windows, Triple, float], Floats],
) -> Step:
    """The step whose values are `measure(windows, shape, scale)` of the centred windows along dip."""
    window, limits = Window.of(settings), steering_limits(volume.geometry, settings)
    halo = window.halo(limits, analytic)
    inputs = [Input(volume, halo), *([Input(dip_step(volume, settings))] if any(limits) else [])]

    def compute(region: Region, block: Floats, dips: Any = None) -> Floats:
        from seisviz.attributes.common.windows_kernel import Steering, cut_windows

        record = record_in_block(volume.geometry, region, halo)
        steering = None if dips is None else Steering(dips, limits)
        return measure(*cut_windows(block, halo, record, window.offsets, window.samples, analytic, steering))

    return Step((name, window, analytic, limits), inputs, compute)
