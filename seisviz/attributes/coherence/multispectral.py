"""Coherence from the summed covariances of several bands, so that the strongest does not drown the rest."""

import numpy as np

from seisviz.attributes.declaration import Flag, Settings
from seisviz.attributes.dip.steering import dip_step, record_in_block, signal_of, steering_limits
from seisviz.attributes.measures import Measures, measure
from seisviz.attributes.step import Input, Step
from seisviz.attributes.trace.filters import morlet_taps, reach_of
from seisviz.attributes.trace.parameters import blend_frequencies
from seisviz.survey.region import Region
from seisviz.survey.volume import Floats, Volume

from .window import Window

_BANDWIDTH = 0.3
_REACH_METRES = 180.0
"""Or 120 ms. It cannot follow the bands, which are not known until the survey's sample has been read."""


def band_taps(survey: Measures, reach: int) -> list[Floats]:
    """A low, a middle and a high band, each scaled to pass the same share of the survey's power."""
    bank = []
    for frequency in blend_frequencies(survey):
        taps = morlet_taps(frequency / survey.geometry.nyquist / 2, _BANDWIDTH, most=reach)
        turns = np.outer(np.linspace(0, np.pi, len(survey.power)), np.arange(len(taps)))
        response = 2 * np.cos(turns) @ taps[:, 0] - taps[0, 0]
        # A band that holds next to nothing is not lifted to the level of the rest.
        gain = 1 / np.sqrt(max(float(response**2 @ survey.power), 0.02))
        bank.append(np.pad(taps * np.float32(gain), [(0, reach + 1 - len(taps)), (0, 0)]))
    return bank


def _bands_step(volume: Volume, signal: Step) -> Step:
    reach = reach_of(volume.geometry, _REACH_METRES, 24, 160)

    def compute(region: Region, block: Floats) -> Floats:
        from seisviz.attributes.trace.runs_kernel import even_and_odd_runs

        return np.stack([even_and_odd_runs(block, taps)[0] for taps in band_taps(measure(volume), reach)])

    return Step(("balanced bands",), [Input(signal, (0, 0, reach))], compute, cached=False)


def multispectral_step(volume: Volume, settings: Settings) -> Step:
    signal, window = signal_of(volume, settings), Window.of(settings)
    limits = steering_limits(volume.geometry, settings)
    halo = window.halo(limits, analytic=True)

    def compute(region: Region, bands: Floats, dips: Floats | None = None) -> Floats:
        from seisviz.attributes.common.windows_kernel import Steering, cut_windows

        from .coherence_kernel import summed_eigenvalue_ratio

        record = record_in_block(volume.geometry, region, halo)
        steering = None if dips is None else Steering(dips, limits)
        return summed_eigenvalue_ratio(
            [
                cut_windows(band, halo, record, window.offsets, window.samples, True, steering)
                for band in bands
            ]
        )

    dips = [Input(dip_step(signal, settings))] if any(limits) else []
    return Step(("multispectral", window, limits), [Input(_bands_step(volume, signal), halo), *dips], compute)


def _noise_is_broad(survey: Measures) -> bool:
    """The bands gain on noise that spreads far beyond the signal. Within it, or below it, they lose."""
    floor = float(np.median(survey.power[-len(survey.power) // 3 :])) * len(survey.power)
    return floor > 0.04 and 0.5 < floor * (1 + survey.signal_to_noise**2) < 2


MULTISPECTRAL = Flag(
    name="multispectral",
    label="Multispectral",
    default=False,
    only_if=("method", ("energy_ratio",)),
    help="Compares the traces in a low, a middle and a high band of equal weight, so that an edge which "
    "shows at one frequency is not drowned by the others. It helps most in white noise, and is slower.",
    fit=_noise_is_broad,
)
