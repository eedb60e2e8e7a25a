"""The demo survey's earth: a stack of surfaces, with a rock's impedance between each two.

Beds are laid down, eroded, folded and then faulted. A bed that thins to nothing cancels its own two
reflections, which gives pinch-outs, onlap and truncation their natural tuning. Heights are in samples.
"""

import math

import numpy as np

from seisviz.survey.volume import Floats

from . import maps
from .layout import FAULTS, Fault
from .maps import bell, ramp, smooth_field

_WEDGE_BASE, _CHANNEL_TOP, _CARBONATE_TOP, _FAN_TOP = 80.0, 98.0, 122.0, 146.0
_BED = 1.5
_FAULT_REACH = 34.0
"""Traces from a fault at which the beds no longer feel it."""
_FAULT_LEAN = 0.11
"""Traces of sideways shift per sample: a plane that dips at 65 degrees."""

_COVER = np.arange(-14, 62, _BED, dtype=np.float32)
_SHORELINES = np.arange(400, -50, -3.2, dtype=np.float32)
_OLDER = np.arange(_WEDGE_BASE, 290, _BED, dtype=np.float32)
_UNCONFORMITY = len(_COVER)
_FIRST_OLDER = _UNCONFORMITY + 1 + len(_SHORELINES)
_COUNT = _FIRST_OLDER + len(_OLDER)


def _surface_at(level: float) -> int:
    return _FIRST_OLDER + round((level - _WEDGE_BASE) / _BED)


_CHANNEL, _CARBONATE = _surface_at(_CHANNEL_TOP), _surface_at(_CARBONATE_TOP)
_ABOVE_CHANNEL, _RESERVOIR = _surface_at(_CHANNEL_TOP - 9), _surface_at(_CARBONATE_TOP + 15)
HORIZONS = {
    "Unconformity": _UNCONFORMITY,
    "Above channel": _ABOVE_CHANNEL,
    "Below channel": _surface_at(_CHANNEL_TOP + 12),
    "Top carbonate": _CARBONATE,
}
"""Each is the index of a surface, and a peak."""


def _impedance_log() -> Floats:
    """Log impedance of the bed under each surface, in units of a typical contrast."""
    random = np.random.RandomState(11)
    log = random.laplace(0, 0.55, _COUNT).clip(-1.5, 1.5)
    log[:_UNCONFORMITY] *= 1.35
    log[_CARBONATE:] *= np.linspace(1.2, 3.0, _COUNT - _CARBONATE)
    log[_CHANNEL - 3 : _CHANNEL + 6] *= 0.55
    # Quiet beds around each marker keep its peak on its surface.
    for surface in HORIZONS.values():
        log[surface - 3 : surface + 3] *= 0.3
    for surface, contrast in zip(HORIZONS.values(), (2.6, 2.4, 2.4, 3.4), strict=True):
        log[surface:] += contrast
    # Strong beds enliven the middle slice. In like pairs about a marker, they leave its peak in place.
    for marker, beds, contrast in ((_ABOVE_CHANNEL, 3, 1.5), (_CARBONATE, 4, -1.4)):
        log[marker - beds :] += contrast
        log[marker + beds :] += contrast
    log[_FIRST_OLDER:] -= 1.3
    log[_CHANNEL - 2 : _CHANNEL + 6] += (0.0, 0.2, 0.0, 0.2, -0.1, -0.2, 0.2, 0.0)
    return log.astype(np.float32)


class Earth:
    """Its methods take a slice of inlines and return arrays of (inline, crossline, surface)."""

    def __init__(self) -> None:
        river = maps.river_distance() / (1 + 0.1 * smooth_field(6, 9))
        self._sand = 5.0 * np.sqrt(np.clip(1 - (river / 4.6) ** 2, 0, 1))
        self._sand = np.maximum(self._sand, 0.5 * bell(river / 7) + 1.1 * maps.scroll_bars())
        self._drape = bell(river / 3.6)
        self._dome, self._bowls, self._slump = maps.dome(), maps.bowls(), maps.slump()
        self._basinward = maps.basinward()
        self._unconformity = 30 + 0.075 * self._basinward + 1.3 * smooth_field(7, 16)
        self._tilt = 0.04 * (maps.ROW - 60) + 0.012 * (maps.COLUMN - 140) + 0.55 * smooth_field(8, 20)
        self._tilt += 0.11 * smooth_field(9, 5)
        self._polygons = maps.polygons()
        self._fan = 2.0 - 0.0026 * maps.ROW - 0.0030 * maps.COLUMN
        self._rubble = np.stack([smooth_field(20 + n, 1.5) for n in range(6)], axis=-1)
        self._facies = np.stack([smooth_field(30 + n, 1.6 * 1.19**n) for n in range(16)], axis=-1)
        random = np.random.RandomState(12)
        self._facies_mix = (0.06 * random.standard_normal((16, _COUNT))).astype(np.float32)
        self._rubble_mix = (0.5 * random.standard_normal((6, len(_COVER)))).astype(np.float32)
        self._log = _impedance_log()

    def surfaces(self, rows: slice) -> Floats:
        level = self._deposited(rows)
        z = level + self._folding(rows, level)
        for fault in FAULTS:
            _slip(fault, rows, level, z)
        return z

    def reflectivity(self, rows: slice) -> Floats:
        impedance = self._log + self._facies[rows] @ self._facies_mix
        impedance[..., _CHANNEL] -= 2.8
        gas = ramp(self._dome[rows, :, None], 0.62, 0.72)
        impedance[..., _RESERVOIR : _RESERVOIR + 2] -= 3.0 * gas
        return np.diff(impedance, axis=-1, prepend=impedance[..., :1])

    def _deposited(self, rows: slice) -> Floats:
        unconformity = self._unconformity[rows, :, None]
        rubble = np.matmul(self._rubble[rows], self._rubble_mix)
        chaos = self._slump[rows, :, None] * bell((_COVER - 22) / 4.5) * rubble
        cells = self._polygons[rows, :, None] * bell((_COVER - 16) / 8)
        cover = np.minimum(
            _COVER + 0.012 * self._basinward[rows, :, None] + 1.8 * chaos + cells, unconformity
        )

        height = 29 * (1 + np.tanh((_SHORELINES - self._basinward[rows, :, None]) / 36))
        wedge = np.maximum(_WEDGE_BASE - height, unconformity)

        older = _OLDER + np.maximum(_OLDER - _FAN_TOP, 0) * (self._fan[rows, :, None] - 1)
        cut = slice(_CHANNEL - _FIRST_OLDER + 1, None)
        older[..., cut] = np.maximum(older[..., cut], _CHANNEL_TOP + self._sand[rows, :, None])
        # Sand compacts less than the shale beside it, so the beds above arch over the channel.
        arch = np.where(_OLDER <= _CHANNEL_TOP, 1.2 * ramp(_OLDER, _WEDGE_BASE, _CHANNEL_TOP), 0)
        older -= arch * self._drape[rows, :, None]
        return np.concatenate([cover, unconformity, wedge, older], axis=-1)

    def _folding(self, rows: slice, level: Floats) -> Floats:
        """Each structure grew over a span of time, so it fades upward through the beds of that span."""
        uplift = self._dome[rows, :, None] * (2 + 30 * ramp(level, 10, 190))
        collapse = ramp(level, 66, 112) * ramp(level, 185, 130)
        return self._tilt[rows, :, None] - uplift + self._bowls[rows, :, None] * collapse


def _slip(fault: Fault, rows: slice, level: Floats, z: Floats) -> None:
    """Move the surfaces `z` by one fault. Its throw tapers to the tips, and the beds drag against it."""
    length = math.dist(fault.start, fault.end)
    down, right = ((end - start) / length for start, end in zip(fault.start, fault.end, strict=True))
    row, column = maps.ROW[rows] - fault.start[0], maps.COLUMN[rows] - fault.start[1]
    along = 2 * (row * down + column * right) / length - 1
    across = column * down - row * right - fault.bend * (1 - along**2)
    across += 0.7 * np.sin(along * length / 17 + fault.throw)
    lean = 0.0 if fault.scissor else _FAULT_LEAN
    near = (np.abs(along) < 1) & (np.abs(across) < _FAULT_REACH + 130 * lean)

    along, level = along[near, None], level[near]
    throw = fault.throw * (np.sin(np.pi * along) if fault.scissor else 1 - along**2)
    growth = ramp(level, fault.top, fault.top + 40) * (0.7 + level / 330)
    offset = across[near, None] - lean * (level - 100)
    distance = np.abs(offset)
    drag = 1 - 0.3 / (1 + (distance / 2.5) ** 2)
    flexure = np.maximum(1 - distance / _FAULT_REACH, 0) ** 2
    z[near] += 0.72 * throw * growth * drag * np.copysign(flexure, offset)
