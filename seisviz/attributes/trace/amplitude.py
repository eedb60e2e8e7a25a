"""RMS amplitude, and the band-limited integral of the trace."""

import numpy as np

from seisviz.attributes.common.silence import finished, heard
from seisviz.attributes.declaration import Attribute, Flag, Look, Settings
from seisviz.attributes.step import Input, Step
from seisviz.survey.region import Region
from seisviz.survey.volume import Floats, Volume

from .complex_trace import input_unit
from .filters import down_traces, filter_step, integral_taps
from .parameters import (
    Frequency,
    band_quantiles,
    raised_cosine,
    usable_frequency,
    window_parameter,
    window_samples,
)


def rms_step(signal: Step, samples: float, taper: bool = True) -> Step:
    weights = raised_cosine(samples) if taper else np.ones(2 * int(samples / 2 + 1e-6) + 1)

    def compute(region: Region, block: Floats) -> Floats:
        from .complex_kernel import root_mean_squares

        return root_mean_squares(block, weights)

    return down_traces(Step(("rms", samples, taper), [Input(signal, (0, 0, len(weights) // 2))], compute))


def _rms(volume: Volume, settings: Settings) -> Step:
    step = rms_step(heard(volume), window_samples(volume.geometry, settings), settings["taper"])
    return finished(("rms_amplitude",), step, volume)


def _impedance(volume: Volume, settings: Settings) -> Step:
    lowest, interval = _LOWEST.cycles(volume.geometry, settings), np.float32(volume.geometry.z.step)
    sums = filter_step(("running sum", lowest), heard(volume), integral_taps(lowest))
    return finished(("relative_impedance",), sums, volume, lambda pair: pair[1] * interval)


_LOWEST = Frequency(
    name="lowest_frequency",
    label="Lowest frequency",
    default=6.0,
    help="Everything from here up is integrated whole, and little is left at half of it. Lower shows thicker "
    "beds, until noise draws stripes down the traces.",
    fit=lambda survey: usable_frequency(
        survey, max(band_quantiles(survey, (0.05,))[0], survey.frequency / 5)
    ),
)

ATTRIBUTES = [
    Attribute(
        name="rms_amplitude",
        title="RMS amplitude",
        family="trace",
        summary="The root of the mean square in a window down the trace: how bright an interval is.",
        unit=input_unit,
        unit_text="as the input",
        parameters=(
            window_parameter(
                120,
                periods=2,
                in_noise=0.5,
                help="The full height of the window. Under one period, single peaks and troughs show.",
            ),
            Flag(
                name="taper",
                label="Taper",
                default=True,
                help="Weights the window by a raised cosine. Without it every sample counts alike, and a "
                "bright reflector draws a band with hard edges.",
            ),
        ),
        build=_rms,
        look=Look("magma", "positive", fade="low"),
    ),
    Attribute(
        name="relative_impedance",
        title="Relative impedance",
        family="trace",
        summary="The band-limited integral down the trace, which shows layers in place of their boundaries. "
        "Where a peak is a rise in impedance, hard layers are positive.",
        unit=lambda volume, settings: f"{volume.unit or 'amplitude'}·{volume.z_unit}",
        unit_text="amplitude times the vertical unit",
        parameters=(_LOWEST,),
        build=_impedance,
        look=Look("cmc.vik", "symmetric"),
    ),
]
