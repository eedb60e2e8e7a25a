"""Which crests are faults. Noise, channel edges and chaotic beds have crests too, but no shift of one wall
against the other mends them."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy import ndimage
from scipy.spatial import cKDTree

from seisviz.attributes.step import Step
from seisviz.survey.fault import Fault, from_indices
from seisviz.survey.progress import check_cancelled
from seisviz.survey.region import Region

from .crests import NODE, Crests
from .joining import Members, Piece
from .sheet import SPACING, Grid, Mask, Sheet, fitted_sheet, meshed, tidied
from .throw import Match, matched_walls, smoothed

_RIM, _BODY = 0.66, 0.82
"""The evidence where a fault ends, and the least that it has on average."""
_CHANCE = 1.2
"""Divided by the root of its nodes, this is what a surface may gain in evidence by chance."""
_SMALLEST_PIECE, _SMALLEST_FAULT, _LARGE_FAULT = 20, 50, 400
"""Nodes."""
_FADED = 0.5
"""Of a surface's highest likelihood. The trial planes carry a fault's likelihood on past its tips."""
_USUAL_THROW = 0.15
"""As a share of a fault's width, at most."""
_SHARPEST_SMALL = 0.56
_FAINT = 0.6
"""Of the likelihood of a survey's clearest faults. Only a large fault is believed below it."""
_ECHO, _MOST_ECHO = 5.5, 0.65
"""A surface with more than that share of it so near larger ones is a plane that only grazed their breaks."""
_UNMATCHED = 0.15
"""Walls that correlate less say nothing of throw, so that of the nearest match stands in."""


class _Weighed(NamedTuple):
    sheet: Sheet
    match: Match
    mending: Grid
    """How much better the walls correlate for the throw."""
    evidence: Grid
    """That and the likelihood together, so that a sharp break counts even if its walls cannot be matched."""

    def convinces(self, on: Mask, doubt: float = 0.0) -> bool:
        return bool(on.any() and self.evidence[on].mean() > _BODY + _CHANCE / np.sqrt(on.sum()) + doubt)

    def doubt(self, on: Mask) -> float:
        """Of a small surface. With a large throw it has more likely matched the wrong reflectors; with only
        a sharp break to show, it is more likely a tangent to something round, such as a sinkhole."""
        throw = np.abs(self.match.throw[on]).mean() * NODE / self.sheet.cell
        too_far = throw / (SPACING * np.sqrt(on.sum())) - _USUAL_THROW
        too_sharp = self.sheet.likelihood[on].mean() - _SHARPEST_SMALL - on.sum() / _LARGE_FAULT / 10
        return float(1.5 * max(too_far, 0) + max(too_sharp, 0))


@dataclass
class Judge:
    crests: Crests
    cell: int
    signal: Step
    region: Region

    def _weighed(self, members: Members) -> _Weighed | None:
        check_cancelled()
        crests = self.crests.chosen(members)
        sheet = fitted_sheet(crests, self.cell)
        sheet.on &= sheet.likelihood > _FADED * np.percentile(crests.likelihood, 90)
        if sheet.on.sum() < _SMALLEST_PIECE:
            return None
        sheet.on = tidied(sheet.on, _SMALLEST_PIECE)
        match = matched_walls(sheet, self.signal)
        mending = smoothed(match.fit - match.unbroken, sheet.on, 1.5)
        return _Weighed(sheet, match, mending, sheet.likelihood + mending)

    def pieces(self, members: Members) -> list[Piece]:
        """The convincing parts of a grown piece. Parts that are thrown opposite ways are two faults."""
        if not (weighed := self._weighed(members)):
            return []
        sheet, pieces = weighed.sheet, list[Piece]()
        if (weighed.evidence[sheet.on] > _BODY).sum() < _SMALLEST_PIECE:
            return pieces
        sense = smoothed(np.sign(weighed.match.throw) * weighed.mending.clip(0), sheet.on, 2.0)
        usual = 1 if sense[sheet.on].sum() > 0 else -1
        opposed = tidied(sense * usual < -0.2, _SMALLEST_FAULT)
        for side in ~opposed, opposed:
            parts, count = ndimage.label(tidied(sheet.on & side & (weighed.evidence > _RIM), _SMALLEST_PIECE))
            for on in (parts == part + 1 for part in range(count)):
                if weighed.convinces(on):
                    own = ndimage.binary_dilation(on).ravel()[sheet.node_of]
                    pieces.append(Piece(members[own], sheet.frame[1] * np.tanh(4 * sense[on].mean())))
        return pieces

    def surface(self, members: Members) -> Fault | None:
        if not (weighed := self._weighed(members)):
            return None
        sheet, match, geometry = weighed.sheet, weighed.match, self.signal.geometry
        first, last = np.array(self.region.start), np.array(self.region.stop) - 1
        nodes = sheet.indices(*np.indices(sheet.on.shape))
        on = sheet.on & ((nodes > first - 2) & (nodes < last + 2)).all(axis=-1) & match.live
        if on.sum() < _SMALLEST_FAULT or not weighed.convinces(on, weighed.doubt(on)):
            return None
        used, places, triangles = meshed(on)
        if not len(triangles):
            return None
        matched = on & (smoothed(match.fit, on, 1.5) > _UNMATCHED)
        nearest = ndimage.distance_transform_edt(~matched, return_distances=False, return_indices=True)
        throw = match.throw[tuple(nearest)] if matched.any() else np.full(on.shape, np.nan)
        return Fault(
            from_indices(sheet.indices(*places).clip(first, last), geometry),
            triangles,
            geometry,
            throw=throw.ravel()[used] * geometry.z.step,
            likelihood=sheet.likelihood.ravel()[used],
        )


def without_litter(faults: list[Fault], cell: int) -> list[Fault]:
    """Without echoes and faint scraps. `faults` come largest first."""
    if not faults:
        return []
    faint = _FAINT * np.percentile(np.concatenate([fault.likelihood for fault in faults]), 90)
    faults = [each for each in faults if each.mean_likelihood > faint or len(each.points) > _LARGE_FAULT]
    places = [fault.indices * (1, 1, NODE / cell) for fault in faults]
    owners = np.repeat(np.arange(len(faults)), list(map(len, places)))
    tree, kept = cKDTree(np.concatenate([np.empty((0, 3)), *places])), np.zeros(len(faults) + 1, bool)
    owners = np.append(owners, len(faults))  # where the tree finds nothing
    for number, points in enumerate(places):
        check_cancelled()
        near = owners[tree.query(points[::3], 30, distance_upper_bound=_ECHO)[1]]
        kept[number] = kept[near].any(axis=1).mean() <= _MOST_ECHO
    return [fault for fault, is_kept in zip(faults, kept, strict=False) if is_kept]
