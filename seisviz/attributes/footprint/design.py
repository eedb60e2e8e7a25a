"""The automatic notches of a survey: designed on first use, once, and the same on every machine."""

import itertools
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from seisviz.attributes.declaration import Settings
from seisviz.attributes.memo import Memo
from seisviz.survey.region import Region
from seisviz.survey.volume import Floats, Volume

from .notches import KINDS, Gates, Notch, Notches, parse_edits, separation
from .peaks import MOST_PEAKS, Peak, find_peaks, peak_at, streak_heights
from .spectra import Spectra, gate_spectra
from .stripes import balanced, halo, local_level, without_stripes

DEFAULT_THRESHOLD = 6.0
DEFAULT_PERIOD = 16.0
DEFAULT_WIDTH = 0.04
DESIGN_SETTINGS = ("gate_length", "spectrum", "peak_threshold", "longest_period", "notch_width", "spare_dips")
_STREAK_DECIBELS = (2.0, 3.5)
"""Over this range of their height in the spectrum, streaks go from being left to being removed."""


_spectra, _designs = Memo(9), Memo(256)


def spectra(source: Volume, gates: Gates, of: str) -> Spectra:
    """The spectra of `amplitude`, `coherence` or `energy`. The first call reads a sample of the survey."""

    def make() -> Spectra:
        if of == "energy":
            return gate_spectra(source, gates, _level_without_added_stripes(source, gates))
        return gate_spectra(source, gates, _incoherence if of == "coherence" else lambda cube, _: cube)

    return _spectra.get((source.key, gates.count, of), make)


def _spectrum_name(kind: str, settings: Settings) -> str:
    """The spectrum on which stripes of this kind are sought."""
    return "energy" if kind == "gain" else settings["spectrum"]


def _incoherence(cube: Floats, _: Region) -> Floats:
    """One less the semblance of 3 x 3 traces by 5 samples. Dip adds no peaks, so it is not steered."""
    from scipy import ndimage

    def total(values: Any, *sizes: int) -> Any:
        for axis, size in enumerate(sizes):
            values = ndimage.correlate1d(values, np.ones(size), axis, mode="constant") if size > 1 else values
        return values

    values = np.nan_to_num(cube).astype(np.float64)
    energy = total(total(values**2, 3, 3) * total(np.isfinite(cube).astype(np.float32), 3, 3), 1, 1, 5)
    stacked = total(total(values, 3, 3) ** 2, 1, 1, 5)
    return (1 - np.divide(stacked, energy, out=np.ones_like(energy), where=energy > 0)).astype(np.float32)


def _level_without_added_stripes(source: Volume, gates: Gates) -> Callable[[Floats, Region], Floats]:
    # Added stripes have stripes of their own in the energy, which must not be taken for gain.
    peaks = find_peaks(spectra(source, gates, "amplitude"), "added", DEFAULT_THRESHOLD, DEFAULT_PERIOD)
    by_gate = strengths(_notches(peaks, "added", DEFAULT_WIDTH, gates))
    margin, above = halo("added", DEFAULT_WIDTH), halo("gain", DEFAULT_WIDTH)[2]

    def measure(cube: Floats, region: Region) -> Floats:
        if by_gate:
            padded = np.pad(cube, [(each, each) for each in margin], constant_values=np.nan)
            cube = without_stripes(padded, margin, "added", blended(by_gate, gates, region))
        # Sample by sample, the wiggles that a fault or a fold offsets would bury the stripes' peaks.
        return local_level(np.pad(cube, [(0, 0), (0, 0), (above, above)]))

    return measure


def _notches(peaks: list[Peak], kind: str, width: float, gates: Gates) -> list[Notches]:
    return [
        tuple(Notch(kind, *peak.wavenumber, width).tidied() for peak in peaks if peak.gates[gate])
        for gate in range(gates.count)
    ]


def _stripes_behind(
    peaks: list[Peak], amplitude: Spectra, kind: str, threshold: float, period: float
) -> list[Peak]:
    """The stripes that peaks in coherence stand for; a faint trace of them in amplitude is proof enough.

    Coherence drops on both flanks of a stripe, so it shows half their spacing as well as the whole.
    """
    aliases = np.array(list(itertools.product((0, 0.5), repeat=2)))
    stripes: list[Peak] = []
    for peak in peaks:
        halves = (np.divide(peak.wavenumber, 2) + aliases + 0.5) % 1 - 0.5
        for first, second in [*halves.tolist(), peak.wavenumber]:
            known = any(separation((first, second), other.wavenumber) < 0.01 for other in stripes)
            stripe = peak_at(amplitude, (first, second), kind, threshold)
            if any(stripe.gates) and not known and np.hypot(first, second) >= 0.97 / period:
                stripes.append(stripe)
    return stripes[:MOST_PEAKS]


def automatic_notches(source: Volume, settings: Settings, kind: str) -> list[Notches]:
    """For each gate. It may read and compute, so keep it off the GUI thread."""

    def make() -> list[Notches]:
        gates, name = Gates.of(source.geometry, settings["gate_length"]), _spectrum_name(kind, settings)
        limits = settings["peak_threshold"], settings["longest_period"]
        sought = "standing" if kind == "added" and settings["spare_dips"] else kind
        peaks = find_peaks(spectra(source, gates, name), None if name == "coherence" else sought, *limits)
        if name == "coherence":
            peaks = _stripes_behind(peaks, spectra(source, gates, "amplitude"), sought, *limits)
        return _notches(peaks, kind, settings["notch_width"], gates)

    return _designs.get((source.key, kind, *(settings[name] for name in DESIGN_SETTINGS)), make)


def notches_in_force(source: Volume, settings: Settings, kind: str) -> list[Notches]:
    """For each gate, its edited notches of this kind, or else its automatic ones."""
    edited = Gates.of(source.geometry, settings["gate_length"]).edited(parse_edits(settings["notches"]))
    return [
        automatic_notches(source, settings, kind)[gate]
        if notches is None
        else tuple(notch for notch in notches if notch.kind == kind)
        for gate, notches in enumerate(edited)
    ]


def strengths(by_gate: list[Notches]) -> dict[Notch, Floats]:
    """Each distinct notch's strength in each gate."""
    in_gates = {notches: balanced(notches) for notches in set(by_gate)}
    return {
        notch: np.array([in_gates[notches].get(notch, 0) for notches in by_gate], np.float32)
        for notch in sorted(set(itertools.chain(*by_gate)))
    }


def blended(by_gate: dict[Notch, Floats], gates: Gates, region: Region) -> dict[Notch, Floats]:
    return {notch: gates.blend(each, region.start[2], region.stop[2]) for notch, each in by_gate.items()}


def streak_strengths(source: Volume, gates: Gates, axis: int) -> Floats:
    """For each gate, from 0 to 1."""
    heights = streak_heights(spectra(source, gates, "amplitude"), axis)
    return np.interp(heights, _STREAK_DECIBELS, (0, 1)).astype(np.float32)


class GateDesign(NamedTuple):
    """What there is to show of one gate."""

    pictures: dict[str, Floats]
    """For each kind of stripe its spectrum, from 0 to 1, with both axes running from -0.5 to 0.5."""
    automatic: Notches


def gate_designs(source: Volume, settings: Settings) -> list[GateDesign]:
    gates = Gates.of(source.geometry, settings["gate_length"])
    power = {kind: spectra(source, gates, _spectrum_name(kind, settings)).total for kind in KINDS}
    added, gain = (automatic_notches(source, settings, kind) for kind in KINDS)
    return [
        GateDesign({kind: _picture(power[kind][gate]) for kind in KINDS}, added[gate] + gain[gate])
        for gate in range(gates.count)
    ]


def _picture(power: Floats) -> Floats:
    decibels = 10 * np.log10(np.pad(np.fft.fftshift(power), (0, 1), "wrap") + np.float32(1e-12))
    # The few cells about the origin would otherwise take up the whole scale.
    low, high = np.percentile(decibels, [5, 99.7])
    return np.clip((decibels - low) / max(high - low, 15), 0, 1).astype(np.float32)
