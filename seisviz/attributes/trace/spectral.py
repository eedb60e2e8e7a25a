"""Spectral decomposition by Morlet wavelets of constant relative bandwidth."""

import math
from collections.abc import Callable

import numpy as np

from seisviz.attributes.common.silence import finished, heard
from seisviz.attributes.declaration import Attribute, Count, Look, Number, Settings
from seisviz.attributes.measures import Measures
from seisviz.attributes.step import Input, Step
from seisviz.survey.region import Region
from seisviz.survey.volume import Floats, Volume

from .complex_trace import frequency_unit, input_unit, magnitude_of
from .filters import ROLL_OFF, calibrated_morlet, down_traces, filter_step, morlet_taps
from .parameters import Frequency, band_quantiles, usable_frequency

_WIDEST_RATIO = 2 ** (1 / 3)
"""Between neighbours in the bank."""


def _magnitude(volume: Volume, settings: Settings) -> Step:
    band = FREQUENCY.cycles(volume.geometry, settings), settings["bandwidth"]
    pair = filter_step(("morlet", band), heard(volume), calibrated_morlet(*band))
    return finished(("spectral_magnitude",), pair, volume, magnitude_of)


def bank_centres(lowest: float, octaves: int, bandwidth: float) -> np.ndarray:
    """In cycles per sample: at least three, no further apart than a band is wide."""
    highest = max(min(lowest * 2**octaves, ROLL_OFF), min(lowest * _WIDEST_RATIO, 0.5))
    steps = math.log(highest / lowest) / math.log(min(_WIDEST_RATIO, 1 + 1.1 * bandwidth))
    return np.geomspace(lowest, highest, max(math.ceil(steps - 1e-6), 2) + 1)


def _peaks_step(volume: Volume, settings: Settings) -> Step:
    """The frequency of the strongest band, and its magnitude."""
    shape = _LOWEST.cycles(volume.geometry, settings), settings["octaves"], settings["bandwidth"]
    centres = bank_centres(*shape)
    bank = [morlet_taps(centre, settings["bandwidth"]) for centre in centres.tolist()]
    frequencies = (2 * volume.geometry.nyquist * centres).astype(np.float32)

    def compute(region: Region, block: Floats) -> Floats:
        from .runs_kernel import strongest_bands

        return _refined(strongest_bands(block, bank), frequencies, float(centres[1] / centres[0]))

    reach = max(map(len, bank)) - 1
    step = down_traces(Step(("spectral peak", shape), [Input(heard(volume), (0, 0, reach))], compute))
    step.quick = False
    return step


def _refined(found: Floats, frequencies: Floats, ratio: float) -> Floats:
    """By a parabola through log magnitude against period, which is exact on a tone."""
    number, below, middle, above = found
    # Periods count from the middle band's, as shares of it.
    longer, shorter = ratio - 1, 1 / ratio - 1
    slope_below = np.log(np.clip(below / middle, 1e-6, 1e6)) / longer
    slope_above = np.log(np.clip(above / middle, 1e-6, 1e6)) / shorter
    bend = (slope_below - slope_above) / (longer - shorter)
    slope = slope_below - bend * longer
    outer = np.where(below > above, np.float32(longer), np.float32(shorter))
    top = np.where(bend < 0, np.clip(slope / (-2 * bend), shorter, longer), outer)
    frequency = frequencies[np.fmax(number, 0).astype(np.intp)] / (1 + top)
    return np.stack([np.where(middle > 0, frequency, middle), middle * np.exp((slope + bend * top) * top)])


def _peak(name: str, channel: int) -> Callable[[Volume, Settings], Step]:
    return lambda volume, settings: finished(
        (name,), _peaks_step(volume, settings), volume, lambda peaks: peaks[channel].copy()
    )


def _lowest_sought(survey: Measures) -> float:
    return usable_frequency(survey, max(band_quantiles(survey, (0.03,))[0], survey.frequency / 5))


def _octaves_sought(survey: Measures) -> int:
    octaves = math.log2(max(1.2 * band_quantiles(survey, (0.98,))[0] / _lowest_sought(survey), 4))
    return min(math.ceil(octaves), 8)


FREQUENCY = Frequency(
    name="frequency",
    label="Frequency",
    default=20.0,
    help="Beds light up where their two-way thickness is half its period: thick ones at low frequencies, "
    "thin ones at high.",
    fit=lambda survey: usable_frequency(survey, survey.frequency),
)
BANDWIDTH = Number(
    name="bandwidth",
    label="Bandwidth",
    default=0.25,
    low=0.1,
    high=0.35,
    step=0.01,
    help="The standard deviation of a band, as a share of its frequency. Narrower tells frequencies apart, "
    "but mixes the beds above and below.",
)
_LOWEST = Frequency(
    name="lowest_frequency",
    label="Lowest frequency",
    default=5.0,
    help="Where the search for the peak begins. Raising it is quicker, and leaves out swell noise.",
    fit=_lowest_sought,
)
_OCTAVES = Count(
    name="octaves",
    label="Range",
    unit="octaves",
    default=7,
    low=1,
    high=8,
    help="How far up the search goes, though never past 84% of the Nyquist frequency. Fewer keep it from "
    "finding the noise above the signal's band.",
    fit=_octaves_sought,
)

ATTRIBUTES = [
    Attribute(
        name="spectral_magnitude",
        title="Spectral magnitude",
        family="spectral",
        summary="The strength of the reflection at one frequency. A channel or a thin bed is brightest at "
        "the frequency that its thickness tunes to.",
        unit=input_unit,
        unit_text="as the input",
        parameters=(FREQUENCY, BANDWIDTH),
        build=_magnitude,
        look=Look("magma", "positive", fade="low"),
    ),
    Attribute(
        name="peak_frequency",
        title="Peak frequency",
        family="spectral",
        summary="The frequency at which the spectral magnitude is greatest. It rises as a bed thins.",
        unit=frequency_unit,
        unit_text="Hz, or cycles/km in depth",
        parameters=(_LOWEST, _OCTAVES, BANDWIDTH),
        build=_peak("peak_frequency", 0),
        look=Look("cmc.batlow", "spread"),
    ),
    Attribute(
        name="peak_magnitude",
        title="Peak magnitude",
        family="spectral",
        summary="The spectral magnitude at the peak frequency. Where it is low, that frequency means little.",
        unit=input_unit,
        unit_text="as the input",
        parameters=(_LOWEST, _OCTAVES, BANDWIDTH),
        build=_peak("peak_magnitude", 1),
        look=Look("magma", "positive", fade="low"),
    ),
]
