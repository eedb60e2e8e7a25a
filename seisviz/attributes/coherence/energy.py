"""The energy of the coherent part of the data, and how that part's amplitude changes laterally."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING

from seisviz.attributes.common.silence import finished
from seisviz.attributes.declaration import Attribute, Look, Settings
from seisviz.attributes.dip.parameters import DIP_PARAMETERS
from seisviz.attributes.dip.steering import signal_of
from seisviz.attributes.step import Step
from seisviz.survey.region import Triple
from seisviz.survey.volume import Floats, Volume

from .window import WINDOW_PARAMETERS, steered_step

if TYPE_CHECKING:
    from seisviz.attributes.common.windows_kernel import Windows


def _measure(windows: Windows, shape: Triple, scale: float) -> Floats:
    from .component_kernel import energy_and_gradients

    return energy_and_gradients(windows, shape, scale)


def _channel(name: str, channel: int) -> Callable[[Volume, Settings], Step]:
    def build(volume: Volume, settings: Settings) -> Step:
        spacing = (1.0, *volume.geometry.bin_metres)[channel]
        component = steered_step("principal component", signal_of(volume, settings), settings, True, _measure)
        return finished((name,), component, volume, lambda values: values[channel] / spacing)

    return build


ATTRIBUTES = [
    Attribute(
        name="coherent_energy",
        title="Coherent energy",
        family="coherence",
        summary="The energy of the waveform that the window's traces share. Bright, continuous reflectors "
        "are high; dim or chaotic zones are low.",
        unit="amplitude²",
        parameters=(*WINDOW_PARAMETERS, *DIP_PARAMETERS),
        build=_channel("coherent_energy", 0),
        look=Look("magma", "positive", fade="low"),
    ),
    *(
        Attribute(
            name=f"{line}_gradient",
            title=f"{line.capitalize()} amplitude gradient",
            family="coherence",
            summary=f"The energy-weighted change of coherent amplitude along the {line}, positive where it "
            f"grows toward higher {other} numbers. It shows channels too thin to change the waveform.",
            unit="amplitude²/m",
            parameters=(*WINDOW_PARAMETERS, *DIP_PARAMETERS),
            build=_channel(f"{line}_gradient", channel),
            along=line,
            look=Look("grey", "symmetric"),
        )
        for line, other, channel in [("inline", "crossline", 2), ("crossline", "inline", 1)]
    ),
]
