"""The complex trace: its envelope, phase and frequency, and sweetness."""

import numpy as np

from seisviz.attributes.common.silence import finished, heard
from seisviz.attributes.declaration import Attribute, Look, Settings
from seisviz.attributes.step import Input, Step, pointwise
from seisviz.survey.region import Region
from seisviz.survey.volume import Floats, Volume

from .filters import analytic_step
from .parameters import raised_cosine, window_parameter, window_samples

_FLOOR = 1.0
"""Of the frequency that sweetness divides by."""


def magnitude_of(pair: Floats) -> Floats:
    from .complex_kernel import magnitudes

    return magnitudes(pair)


def _phase_of(pair: Floats) -> Floats:
    from .complex_kernel import phases

    return phases(pair)


def _frequency_step(analytic: Step, settings: Settings) -> Step:
    samples = window_samples(analytic.geometry, settings)
    weights = raised_cosine(samples, between=True)

    def compute(region: Region, pair: Floats) -> Floats:
        from .complex_kernel import turning_rates

        return turning_rates(pair, weights, analytic.geometry.nyquist)

    return Step(
        ("turning rate", samples), [Input(analytic, (0, 0, len(weights) // 2))], compute, cached=False
    )


def _envelope(volume: Volume, settings: Settings) -> Step:
    return finished(("envelope",), analytic_step(heard(volume)), volume, magnitude_of)


def _phase(volume: Volume, settings: Settings) -> Step:
    return finished(("instantaneous_phase",), analytic_step(heard(volume)), volume, _phase_of)


def _frequency(volume: Volume, settings: Settings) -> Step:
    return finished(
        ("instantaneous_frequency",), _frequency_step(analytic_step(heard(volume)), settings), volume
    )


def _sweetness(volume: Volume, settings: Settings) -> Step:
    def divided(frequency: Floats, pair: Floats) -> Floats:
        values = magnitude_of(pair)
        values /= np.sqrt(np.maximum(frequency, np.float32(_FLOOR)))
        return values

    analytic = analytic_step(heard(volume))
    ratio = pointwise(("sweet",), divided, _frequency_step(analytic, settings), analytic)
    return finished(("sweetness",), ratio, volume)


def input_unit(volume: Volume, settings: Settings) -> str:
    return volume.unit


def frequency_unit(volume: Volume, settings: Settings) -> str:
    return volume.geometry.frequency_unit


_WINDOW = window_parameter(
    40,
    periods=1.2,
    in_noise=0.8,
    help="The height over which frequency is averaged. Shorter shows the spikes where thin beds interfere; "
    "taller shows the trend.",
)

ATTRIBUTES = [
    Attribute(
        name="envelope",
        title="Envelope",
        family="trace",
        summary="The strength of the reflection, whatever its phase. It is high on bright spots, tuned beds "
        "and strong contrasts.",
        unit=input_unit,
        unit_text="as the input",
        parameters=(),
        build=_envelope,
        look=Look("magma", "positive", fade="low"),
    ),
    Attribute(
        name="instantaneous_phase",
        title="Instantaneous phase",
        family="trace",
        summary="Where the trace is in its cycle: 0 on peaks, ±180 in troughs, and growing downward. Weak "
        "reflectors show as clearly as strong ones, and so do their terminations.",
        unit="degrees",
        parameters=(),
        build=_phase,
        look=Look("twilight", limits=(-180.0, 180.0)),
        period=360.0,
    ),
    Attribute(
        name="instantaneous_frequency",
        title="Instantaneous frequency",
        family="trace",
        summary="How quickly the phase turns, weighted by the envelope over a short window. It rises as beds "
        "thin, and falls below gas and other absorbers.",
        unit=frequency_unit,
        unit_text="Hz, or cycles/km in depth",
        parameters=(_WINDOW,),
        build=_frequency,
        look=Look("cmc.batlow", "spread"),
    ),
    Attribute(
        name="sweetness",
        title="Sweetness",
        family="trace",
        summary="The envelope over the root of the instantaneous frequency. It is high on thick, bright "
        "beds, such as sands in shale.",
        unit=lambda volume, settings: f"{volume.unit or 'amplitude'}/√({volume.geometry.frequency_unit})",
        unit_text="amplitude/√Hz",
        parameters=(_WINDOW,),
        build=_sweetness,
        look=Look("inferno", "positive", fade="low"),
    ),
]
