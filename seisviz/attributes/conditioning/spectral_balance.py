"""Flattening the spectrum with one time-varying gain for all traces, so that lateral changes survive."""

import numpy as np

from seisviz.attributes.common.silence import finished, heard
from seisviz.attributes.declaration import Attribute, Look, Number, Settings
from seisviz.attributes.memo import Memo
from seisviz.attributes.step import Input, Step
from seisviz.attributes.trace.filters import down_traces, reach_of, tapered_taps
from seisviz.attributes.trace.parameters import window_parameter, window_samples
from seisviz.survey.progress import check_cancelled
from seisviz.survey.region import Region
from seisviz.survey.volume import Floats, Volume

_PLACES, _PATCHES, _SIDE = 192, 48, 3
"""Places tried, live patches wanted of them, and the traces along a patch's side."""
_STRIDES = np.array([0.7548777, 0.5698403])
"""From one place to the next, as shares of the survey. Any number of them is evenly spread."""
_REACH_METRES = 240.0
"""Or 160 ms."""
_BORROWED = 0.02
"""The weight of the whole record's spectrum in each gate's, which is all that a muted gate has."""

_samples, _designs = Memo(4), Memo(16)


def _sample_traces(volume: Volume) -> np.ndarray:
    """Whole traces, each with an RMS of one, and zeros for nulls."""
    shape = min(_SIDE, volume.shape[0]), min(_SIDE, volume.shape[1]), volume.shape[2]
    room = np.subtract(volume.shape[:2], shape[:2]) + 1
    corners = ((0.5 + np.outer(np.arange(_PLACES), _STRIDES)) % 1 * room).astype(int)
    patches = []
    for row, column in dict.fromkeys(map(tuple, corners.tolist())):
        check_cancelled()
        patch = volume.read(Region.whole(shape).shifted((row, column, 0)))
        traces = np.nan_to_num(patch.reshape(-1, shape[2]).astype(float))
        if (traces := traces[traces.any(axis=1)]).size:
            patches.append(traces / np.sqrt((traces**2).mean(axis=1, keepdims=True)))
        if len(patches) == _PATCHES:
            break
    return np.concatenate(patches) if patches else np.zeros((1, shape[2]))


def _gate_spectra(traces: np.ndarray, height: int, reach: int) -> tuple[np.ndarray, np.ndarray]:
    """The middle of each gate, and its smoothed power."""
    count, size = traces.shape[1], 2 * max(height, 4 * reach)
    tops = np.linspace(0, count - height, 1 + -(-3 * (count - height) // height)).round().astype(int)
    lags = np.minimum(np.arange(size), size - np.arange(size))
    bell, smoothing = np.hanning(height + 2)[1:-1], np.exp(-0.5 * (2.5 * lags / reach) ** 2)
    spectra, filled = [], []
    for top in tops:
        check_cancelled()
        gate = traces[:, top : top + height]
        power = (np.abs(np.fft.rfft(gate * bell, size)) ** 2).sum(axis=0)
        power = np.maximum(np.fft.rfft(np.fft.irfft(power) * smoothing).real, 0)
        spectra.append(power / (power.sum() or 1))
        filled.append(((gate != 0) @ bell).mean() / bell.sum())
    weighted = np.array(spectra) * np.array(filled)[:, None]
    return tops + (height - 1) / 2, weighted + _BORROWED * weighted.mean(axis=0)


def _design(volume: Volume, height: int, prewhitening: float, reach: int) -> Floats:
    """A row for each lag, and a column for each sample of the record."""
    middles, power = _gate_spectra(_samples.get(volume.key, lambda: _sample_traces(volume)), height, reach)
    peaks = power.max(axis=1, keepdims=True)
    shares = np.divide(power, peaks, out=np.ones_like(power), where=peaks > 0)
    taps = tapered_taps(1 / np.sqrt(shares + prewhitening), reach)
    return np.array([np.interp(np.arange(volume.shape[2]), middles, lag) for lag in taps.T], np.float32)


def _build(volume: Volume, settings: Settings) -> Step:
    geometry = volume.geometry
    height = min(max(round(window_samples(geometry, settings)), 16), geometry.z.count)
    recipe = height, settings["prewhitening"], reach_of(geometry, _REACH_METRES, 24, 200)

    def compute(region: Region, block: Floats) -> Floats:
        from seisviz.attributes.trace.runs_kernel import varying_filter

        taps = _designs.get((volume.key, recipe), lambda: _design(volume, *recipe))
        return varying_filter(block, taps[:, region.slices[2]])

    balanced = Step(("balanced", recipe), [Input(heard(volume), (0, 0, recipe[2]))], compute)
    return finished(("spectral_balance",), down_traces(balanced), volume, at_an_end=1)


ATTRIBUTES = [
    Attribute(
        name="spectral_balance",
        title="Spectral balance",
        family="conditioning",
        summary="Lifts the weak frequencies toward the strongest, which sharpens thin beds and evens out the "
        "colours of a spectral blend. Every trace gets the same gain, and no reflector moves.",
        unit=lambda volume, settings: volume.unit,
        unit_text="as the input",
        parameters=(
            Number(
                name="prewhitening",
                label="Prewhitening",
                default=0.04,
                low=0.001,
                high=0.5,
                step=0.005,
                help="Frequencies with less than this share of the peak's power are lifted no further. "
                "Lower gives a wider band, and more noise.",
                fit=lambda survey: round(0.02 + 0.08 * survey.noise, 2),
            ),
            window_parameter(
                500,
                periods=16,
                in_noise=0,
                low=20,
                help="The height over which the spectrum is measured. Shorter follows the loss of high "
                "frequencies more closely, but begins to flatten the tuning of the beds themselves.",
            ),
        ),
        build=_build,
        look=Look("grey", "symmetric"),
    )
]
