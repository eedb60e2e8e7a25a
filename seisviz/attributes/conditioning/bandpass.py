"""A zero-phase trapezoid filter down each trace."""

import math

import numpy as np

from seisviz.attributes.common.axis_filters import filtered, muted
from seisviz.attributes.declaration import Attribute, Look, Number, Settings
from seisviz.attributes.step import Input, Step
from seisviz.survey.errors import SeisvizError
from seisviz.survey.geometry import Geometry
from seisviz.survey.region import Region
from seisviz.survey.volume import Floats, Volume

_CORNERS = ("low_cut", "low_pass", "high_pass", "high_cut")
_CYCLES = 3
"""The filter's reach, in periods of its narrowest ramp's width. It keeps the corners within 5%."""
_LONGEST_REACH = 400


def _taps(corners: list[float], longest: int) -> Floats:
    """`corners` are in cycles per sample."""
    ramps = [high - low for low, high in (corners[:2], corners[2:]) if high > 0 and low < 0.5]
    reach = min(math.ceil(_CYCLES / max(min(ramps, default=math.inf), 1e-9)), longest)
    frequencies = np.fft.rfftfreq(2**14)
    low_cut, low_pass, high_pass, high_cut = corners
    rising = np.clip(1 + (frequencies - low_pass) / max(low_pass - low_cut, 1e-9), 0, 1)
    falling = np.clip(1 + (high_pass - frequencies) / max(high_cut - high_pass, 1e-9), 0, 1)
    response = rising * falling
    offsets = np.arange(-reach, reach + 1)
    taper = np.cos(np.pi * np.maximum(np.abs(offsets) / (reach + 1) - 0.5, 0)) ** 2
    taps = np.fft.irfft(response)[offsets] * taper
    # A bias in the data must go entirely, or stay entirely.
    return (taps + (response[0] - taps.sum()) * taper / taper.sum()).astype(np.float32)


def _build(volume: Volume, settings: Settings) -> Step:
    geometry, corners = volume.geometry, [settings[name] for name in _CORNERS]
    nyquist = geometry.nyquist
    if corners != sorted(corners) or corners[0] == corners[-1]:
        given = ", ".join(f"{name}={corner:g}" for name, corner in zip(_CORNERS, corners, strict=True))
        raise SeisvizError(f"The corners are out of order: {given}. Make them rise from first to last.")
    if corners[0] >= nyquist:
        raise SeisvizError(
            f"This survey holds nothing above {nyquist:.4g} {geometry.frequency_unit}. "
            "Set low_cut below that."
        )
    count = geometry.z.count
    taps = _taps([corner / nyquist / 2 for corner in corners], min(_LONGEST_REACH, count - 1))
    reach = max(len(taps) // 2, 1)
    taps = np.pad(taps, reach - len(taps) // 2)

    def compute(region: Region, block: Floats) -> Floats:
        centre = block[..., reach:-reach]
        traces = np.where(np.isnan(block), np.float32(0), block)
        # Mirrored at the ends of the record, since a step down to zero would ring.
        above, below = reach - region.start[2], reach - (count - region.stop[2])
        if above > 0:
            traces[..., :above] = traces[..., 2 * above - 1 : above - 1 : -1]
        if below > 0:
            traces[..., -below:] = traces[..., -2 * below : -below][..., ::-1]
        silent = muted(block[..., reach - 1 : block.shape[2] - reach + 1]) | np.isnan(centre)
        return np.where(silent, centre, filtered(traces, 2, taps))

    return Step(("bandpass", corners), [Input(volume, (0, 0, reach))], compute)


def _remark(frequency: float, geometry: Geometry) -> str:
    beyond = f"Above this survey's limit of {geometry.nyquist:.4g} {geometry.frequency_unit}"
    return beyond if frequency > geometry.nyquist else "" if geometry.domain == "time" else "In cycles/km"


def _corner(name: str, default: float, help: str) -> Number:
    label = name.replace("_", " ").capitalize()
    return Number(
        name=name, label=label, help=help, default=default, low=0, high=500, step=1, unit="Hz", remark=_remark
    )


ATTRIBUTES = [
    Attribute(
        name="bandpass",
        title="Band-pass filter",
        family="conditioning",
        summary="Keeps a band of frequencies without moving any reflector. In depth, the corners are in "
        "cycles/km.",
        unit=lambda volume, settings: volume.unit,
        unit_text="as the input",
        parameters=(
            _corner(
                "low_cut",
                4.0,
                "Nothing below this is kept. Raise it to remove swell, ground roll and the broad smiles "
                "of migration.",
            ),
            _corner(
                "low_pass",
                10.0,
                "Everything from here up is kept whole. Raising it thins thick beds; close to the low cut, "
                "reflectors ring.",
            ),
            _corner(
                "high_pass",
                60.0,
                "Everything up to here is kept whole. Lowering it merges thin beds and hides small faults.",
            ),
            _corner(
                "high_cut",
                80.0,
                "Nothing above this is kept. Lower it to remove the speckle that clouds coherence; close "
                "to the high pass, reflectors ring.",
            ),
        ),
        build=_build,
        look=Look("grey", "symmetric"),
    )
]
