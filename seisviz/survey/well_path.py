"""The course of a borehole: stations joined by circular arcs, in metres east, north and down."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

Doubles = NDArray[np.float64]
_DOWN = np.array([0.0, 0.0, 1.0])
_SHARPEST_ARC = np.radians(25)
"""Points that turn more than this are the corners of a sketch, not samples of a curve."""
_ROUNDING = 0.02


class WellPath(NamedTuple):
    md: Doubles
    """Ascending from zero."""
    offsets: Doubles
    """(station, 3), from the head at the datum."""
    bends: Doubles
    """(leg, 3): the way each leg turns, as long as its dogleg in radians."""

    @classmethod
    def vertical(cls, depth: float) -> WellPath:
        return cls.from_angles([0, depth], [0, 0], [0, 0])

    @classmethod
    def from_angles(cls, md: ArrayLike, inclination: ArrayLike, azimuth: ArrayLike) -> WellPath:
        """Minimum curvature. A survey that starts below the head is tied to a vertical station there."""
        md, directions = np.asarray(md, float), _directions(inclination, azimuth)
        if md[0] > 0:
            md, directions = np.r_[0, md], np.vstack([_DOWN, directions])
        bends = _bends(directions)
        chords = np.diff(md) * np.sinc(_norm(bends) / (2 * np.pi))
        legs = chords[:, None] * _unit(directions[:-1] + directions[1:])
        return cls(md, np.vstack([np.zeros(3), np.cumsum(legs, axis=0)]), bends)

    @classmethod
    def from_points(
        cls, offsets: ArrayLike, md: ArrayLike | None = None, angles: tuple[Doubles, Doubles] | None = None
    ) -> WellPath:
        """Through every point, bent as the `angles` say, or else as the neighbouring points do."""
        offsets = np.asarray(offsets, float)
        legs = np.diff(offsets, axis=0)
        bends = _bends(_directions(*angles)) if angles else _likely_bends(legs)
        chords, doglegs = _norm(legs), _norm(bends)
        if md is None:
            md = _norm(offsets[0]) + np.r_[0, np.cumsum(chords / np.sinc(doglegs / (2 * np.pi)))]
        elif not angles:
            # An arc is longer than its chord, so a leg with no length to spare is straight.
            spare = np.maximum(np.diff(md) - chords + _ROUNDING, 0) / np.maximum(chords, 1e-9)
            bends = _unit(bends) * np.minimum(doglegs, np.sqrt(24 * spare))[:, None]
        md = np.asarray(md, float)
        if md[0] > 0:
            return cls(np.r_[0, md], np.vstack([np.zeros(3), offsets]), np.vstack([np.zeros(3), bends]))
        return cls(md, offsets, bends)

    def at(self, md: ArrayLike) -> Doubles:
        """(n, 3) offsets. Past either end the path runs straight on."""
        md = np.asarray(md, float).ravel()
        within = np.clip(md, self.md[0], self.md[-1])
        leg = np.clip(np.searchsorted(self.md, within) - 1, 0, len(self.md) - 2)
        start, end = self.offsets[leg], self.offsets[leg + 1]
        from_middle = ((within - self.md[leg]) / (self.md[leg + 1] - self.md[leg]) - 0.5)[:, None]
        dogleg, inward = np.maximum(_norm(self.bends[leg]), 1e-6)[:, None], _unit(self.bends[leg])
        angle, ahead = from_middle * dogleg, _unit(end - start)
        radius = _norm(end - start)[:, None] / (2 * np.sin(dogleg / 2))
        bulge = 2 * np.sin(dogleg / 4 + angle / 2) * np.sin(dogleg / 4 - angle / 2)
        on_arc = (start + end) / 2 + radius * (np.sin(angle) * ahead - bulge * inward)
        return on_arc + (md - within)[:, None] * (np.cos(angle) * ahead + np.sin(angle) * inward)

    def stations(self, last: float, step: float, tolerance: float = 0.05) -> Doubles:
        """Depths down to `last`, at most `step` apart, whose chords stay within `tolerance` of the arcs."""
        md = np.r_[self.md, last] if last > self.md[-1] else self.md
        lengths = np.diff(md)
        doglegs = np.r_[_norm(self.bends), 0][: len(lengths)]
        counts = np.ceil(np.maximum(lengths / step, np.sqrt(lengths * doglegs / (8 * tolerance))))
        places = np.r_[0, np.cumsum(counts)]
        return np.interp(np.arange(places[-1] + 1), places, md)


def descending(depths: Doubles) -> NDArray[np.bool_]:
    """Which points are deeper than all before them."""
    return depths > np.r_[-np.inf, np.maximum.accumulate(depths)[:-1]] + 1e-6


def _norm(vectors: Doubles) -> Doubles:
    return np.linalg.norm(vectors, axis=-1)


def _unit(vectors: Doubles) -> Doubles:
    return vectors / np.maximum(_norm(vectors), 1e-300)[..., None]


def _directions(inclination: ArrayLike, azimuth: ArrayLike) -> Doubles:
    tilt, turn = np.radians(inclination), np.radians(azimuth)
    return np.column_stack([np.sin(tilt) * np.sin(turn), np.sin(tilt) * np.cos(turn), np.cos(tilt)])


def _bends(directions: Doubles) -> Doubles:
    change = np.diff(directions, axis=0)
    return _unit(change) * 2 * np.arcsin(np.minimum(_norm(change) / 2, 1))[:, None]


def _likely_bends(legs: Doubles) -> Doubles:
    """Points from a minimum-curvature survey give back its arcs, since each chord halves its arc's turn.

    Through any other points such a chain of arcs would snake, and gentler curves are taken instead.
    """
    gentle, ahead = _gentle_bends(legs), _unit(legs)
    if len(legs) < 3:
        return gentle
    chains = []
    for first in _DOWN, ahead[0], _unit(ahead[0] - gentle[0] / 2):
        directions = [first]
        for chord in ahead:
            directions.append(2 * (directions[-1] @ chord) * chord - directions[-1])
        chains.append(_bends(np.array(directions)))
    chain = min(chains, key=lambda bends: _norm(bends).sum())
    needed = _norm(_bends(ahead)).sum() + _norm(gentle[[0, -1]]).sum() / 2
    return chain if _norm(chain).sum() <= 1.1 * needed and _norm(chain).max() < _SHARPEST_ARC else gentle


def _gentle_bends(legs: Doubles) -> Doubles:
    """Each leg takes the gentler of the curves at its two ends, so straight stretches stay straight."""
    if len(legs) < 3:
        return np.zeros_like(legs)
    lengths, ahead = _norm(legs), _unit(legs)
    turns = _bends(ahead)
    turns[_norm(turns) > _SHARPEST_ARC] = 0
    curves = turns / np.maximum((lengths[:-1] + lengths[1:]) / 2, 1e-9)[:, None]
    before, after = np.vstack([curves[1], curves]), np.vstack([curves, curves[-2]])
    gentler = np.minimum(_norm(before), _norm(after)) * ((before * after).sum(axis=1) > 0)
    for end, beside in (0, 1), (-1, -2):
        gentler[end] *= lengths[end] < 1.5 * lengths[beside]
    inward = before + after
    inward -= ahead * (inward * ahead).sum(axis=1, keepdims=True)
    return _unit(inward) * (gentler * lengths)[:, None]
