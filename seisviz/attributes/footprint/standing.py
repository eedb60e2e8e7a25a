"""Telling added stripes from the dipping reflectors that share their wavenumber.

A notch takes a wave whose complex amplitude changes down the trace. A dipping reflector turns that
amplitude one way only, so it lies on one side of the amplitude's spectrum. Stripes stand still, so their
two sides mirror each other. Where reflectors hide one side, it is rebuilt from the other.

Reflectors give themselves away by spreading to the wavenumbers beside the notch's own. No dip is needed.
"""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from seisviz.attributes.common.axis_filters import muted
from seisviz.attributes.common.silence import heard
from seisviz.attributes.step import Input, Step
from seisviz.survey.progress import check_cancelled
from seisviz.survey.region import Region, Triple
from seisviz.survey.volume import Floats, Volume

from .design import blended
from .nodes import Complex, as_channels, at_nodes, from_channels, node_spacing, on_traces
from .notches import Gates, Notch
from .stripes import halo

_HOPS = 4
"""In a frame: the run of samples that one spectrum is taken from."""
_POOLED = (1, 2)
"""Frames above and below, over which power is averaged, and then the stripes' phase."""
_FAINT = 1e-6
"""Of the loudest frequency's power. Fainter reflectors count as that loud."""
_SPREAD = 2.0
"""The reflectors' power in a notch, for each unit of it found beside the notch."""
_CHANCE = 0.02
"""Of the stripes' power: the error allowed for where there is no sign of a reflector."""
_STEADY = 0.8
"""Frames and nodes that agree less than this on the stripes' phase weaken the mirror image."""


def without_standing_stripes(
    source: Step | Volume,
    gates: Gates,
    narrowest: float,
    strengths: Callable[[], dict[Notch, Floats]],
    design: object,
) -> Step:
    """`strengths()` has each notch's strength in each gate, and `design` is what they depend on."""
    every, hop = node_spacing(narrowest), _hop_of(gates)
    rim, lattice = halo("added", narrowest)[0], (every, every, 1)

    def measure(nodes: Region, cube: Floats) -> Floats:
        return as_channels(at_nodes(cube, nodes, every, tuple(strengths())))

    def separate(nodes: Region, taken: Floats) -> Floats:
        top = nodes.start[2] - _halo(hop)[2]
        return as_channels(np.stack([_standing(each, top, hop) for each in from_channels(taken)]))

    def subtract(region: Region, cube: Floats, stripes: Callable[[Region], Floats]) -> Floats:
        clean, at_samples = cube[..., 1:-1], blended(strengths(), gates, region)
        if not any(strength.any() for strength in at_samples.values()):
            return clean.copy()
        total = np.zeros_like(clean)
        amplitudes = from_channels(stripes(region))
        for (notch, strength), amplitude in zip(at_samples.items(), amplitudes, strict=True):
            total += on_traces(amplitude, region, every, notch.wavenumber) * strength
        return clean - np.where(muted(cube), 0, total)

    taken = Step(("notched", design), [Input(heard(source), (rim, rim, 0))], measure, spacing=lattice)
    stripes = Step(("standing", hop), [Input(taken, _halo(hop))], separate)
    stripes.slab_samples = hop
    # Most gates have no notch and never ask for them, so they are not worth computing ahead.
    taken.quick = stripes.quick = True
    return Step(("standing_stripes",), [Input(source, (0, 0, 1)), Input(stripes, on_call=True)], subtract)


def _hop_of(gates: Gates) -> int:
    """Samples from one frame to the next. A frame is two to three gates tall."""
    return min(max(round(0.64 * len(gates.samples(0))), 10), 24)


def _halo(hop: int) -> Triple:
    """In nodes."""
    return 1, 1, (_HOPS + sum(_POOLED)) * hop


def _standing(amplitudes: Complex, top: int, hop: int) -> Complex:
    """The stripes' own amplitude inside the halo, which starts at the survey's sample `top`.

    `amplitudes` are one notch's three from `at_nodes`, with NaN outside the survey.
    """
    from scipy import fft

    samples = amplitudes.shape[3] - 2 * _halo(hop)[2]
    # Frames start at multiples of the hop, so that they do not depend on where the region was cut.
    skipped = hop - top % hop
    traces = _continued(amplitudes, hop)[..., skipped:]
    taper = np.square(np.sin(np.pi * np.arange(_HOPS * hop) / (_HOPS * hop)))
    frames = sliding_window_view(traces, len(taper), axis=3)[..., ::hop, :]
    own = fft.fft(frames[0] * taper)
    check_cancelled()
    beside = sum(_power(fft.fft(each * taper)) for each in frames[1:])
    cleaned = fft.ifft(_rebuilt(own, _SPREAD * np.asarray(beside))) * (taper / (3 / 8 * _HOPS))
    hops = cleaned.reshape(*cleaned.shape[:3], _HOPS, hop)
    count = hops.shape[2] - _HOPS + 1
    joined = np.asarray(sum(hops[:, :, _HOPS - 1 - part :][:, :, :count, part] for part in range(_HOPS)))
    return joined.reshape(*joined.shape[:2], -1)[..., top % hop : top % hop + samples].astype(np.complex64)


def _power(values: Complex) -> NDArray[Any]:
    return np.square(values.real) + np.square(values.imag)


def _continued(amplitudes: Complex, hop: int) -> Complex:
    """With zeros for NaN, but still turning past the record's ends: a cut reflector lies on both sides."""
    known = np.flatnonzero(np.isfinite(amplitudes).any(axis=(0, 1, 2)))
    traces = np.nan_to_num(amplitudes).astype(complex)
    for seen, last in ((traces, known[-1]), (traces[..., ::-1], traces.shape[3] - 1 - known[0])):
        end = seen[..., max(last - min(hop, len(known) - 1), 0) : last + 1]
        turn = (end[..., 1:] * end[..., :-1].conj()).sum(axis=3)
        turn /= (_power(end[..., 1:]) + _power(end[..., :-1])).sum(axis=3) / 2 + 1e-300
        for sample in range(last + 1, min(last + 2 * hop, seen.shape[3])):
            seen[..., sample] = seen[..., sample - 1] * turn
    return traces


def _pooled(values: NDArray[Any], axis: int, reach: int) -> NDArray[Any]:
    """The mean of the neighbours along an axis, which loses `reach` at both ends."""
    runs = np.moveaxis(sliding_window_view(values, 2 * reach + 1, axis=axis), -1, 0)
    return np.asarray(sum(runs)) / len(runs)


def _rebuilt(own: Complex, beside: NDArray[Any]) -> Complex:
    """By node, frame and frequency: each side of the spectrum and its mirror, weighed by their errors."""
    opposite, (near, far) = -np.arange(own.shape[3]), _POOLED
    power, own = _pooled(_power(own), 2, near), own[:, :, near:-near]
    reflectors = _pooled(beside, 2, near) + _FAINT * power.max(axis=3, keepdims=True) + 1e-100
    mirrored = own[..., opposite]

    # The two sides of stripes multiply to twice their phase, best seen where both are free of reflectors.
    stripes = np.minimum(power, power[..., opposite])
    pairs = own * mirrored * (stripes / np.square(reflectors + reflectors[..., opposite] + _CHANCE * stripes))
    phase, size = (
        _pooled(_pooled(_pooled(each.sum(axis=3, keepdims=True), 0, 1), 1, 1), 2, far)
        for each in (pairs, np.abs(pairs))
    )
    steadiness = np.abs(phase) / (size + 1e-300)
    phase /= np.maximum(np.abs(phase), _STEADY * size) + 1e-300

    inside = np.s_[1:-1, 1:-1, far:-far]
    # Stripes whose phase drifts with depth have no mirror image, and keep their own side.
    mirror_error = (reflectors[inside] + power[inside] * np.square(1 - np.square(steadiness)))[..., opposite]
    kept = mirror_error / (mirror_error + reflectors[inside])
    return kept * own[inside] + (1 - kept) * phase * mirrored[inside].conj()
