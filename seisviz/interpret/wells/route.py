"""An arbitrary line through wells, or along one."""

from collections.abc import Sequence

import numpy as np
from skimage.measure import approximate_polygon

from seisviz.survey.errors import SeisvizError
from seisviz.survey.geometry import Geometry
from seisviz.survey.well import Well
from seisviz.survey.well_path import Doubles

MOST_WELLS = 100
_RUN_OUT = 20
"""Traces past the first and the last well."""
_TOLERANCE = 0.4
"""In traces."""


def route(wells: Sequence[Well], geometry: Geometry) -> Doubles:
    """(inline, crossline) points: a short way that follows each well's path within the cube's z range."""
    if len(wells) > MOST_WELLS:
        raise SeisvizError(f"A line can pass through {MOST_WELLS} wells, not {len(wells)}. Select fewer.")
    tracks = [_track(well, geometry) for well in wells]
    places = np.array([track.mean(axis=0) for track in tracks]) @ geometry.steps
    points = np.concatenate(_turned([tracks[place] for place in _order(places)]))
    points = points[np.r_[True, np.hypot(*np.diff(points, axis=0).T) > 1e-3]]
    if len(points) < 2:
        raise SeisvizError("That gives the line no direction. Select two wells, or one that is deviated.")
    ends = _run_out(points[0], points[1], geometry), _run_out(points[-1], points[-2], geometry)
    points = np.vstack([ends[0], points[1:-1], ends[1]])
    return np.column_stack([geometry.inlines.value(points[:, 0]), geometry.crosslines.value(points[:, 1])])


def _track(well: Well, geometry: Geometry) -> Doubles:
    path = well.indices(geometry, well.stations)
    outside = np.abs(path[:, 2] - path[:, 2].clip(0, geometry.z.count - 1))
    inside = np.flatnonzero(outside == outside.min())
    track = path[max(inside[0] - 1, 0) : inside[-1] + 2, :2]
    if np.hypot(*np.ptp(track, axis=0)) < 2:
        return track.mean(axis=0, keepdims=True)
    return approximate_polygon(track, _TOLERANCE)


def _order(places: Doubles) -> list[int]:
    """From west to east or thereabouts, with crossings undone."""
    centred = places - places.mean(axis=0)
    axis = np.linalg.svd(centred)[2][0]
    order = np.argsort(centred @ (axis if axis[0] >= 0 else -axis)).tolist()
    # An extra place, no distance from any other, frees the two ends.
    apart = np.pad(np.linalg.norm(centred[:, None] - centred, axis=2), (0, 1)).tolist()
    order, improved = [-1, *order, -1], True
    while improved:
        improved = False
        for first in range(1, len(order) - 1):
            for last in range(first + 1, len(order) - 1):
                a, b, c, d = order[first - 1], order[first], order[last], order[last + 1]
                if apart[a][c] + apart[b][d] < apart[a][b] + apart[c][d] - 1e-6:
                    order[first : last + 1], improved = order[last : first - 1 : -1], True
    return order[1:-1]


def _turned(tracks: list[Doubles]) -> list[Doubles]:
    """Each the way round that suits its neighbours."""
    for place, track in enumerate(tracks):
        ahead = tracks[min(place + 1, len(tracks) - 1)].mean(axis=0) - tracks[max(place - 1, 0)].mean(axis=0)
        tracks[place] = track[::-1] if (track[-1] - track[0]) @ ahead < 0 else track
    return tracks


def _run_out(end: Doubles, before: Doubles, geometry: Geometry) -> Doubles:
    """Straight on past `end`, but not off the survey."""
    onward = end + np.arange(_RUN_OUT + 1)[:, None] * (end - before) / np.hypot(*(end - before))
    inside = ((onward >= 0) & (onward <= np.subtract(geometry.shape[:2], 1))).all(axis=1)
    return onward[max(int(np.cumprod(inside).sum()) - 1, 0)]
