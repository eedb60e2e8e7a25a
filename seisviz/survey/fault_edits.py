"""Merging and splitting faults."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .errors import SeisvizError
from .fault import Fault, Points
from .fault_sticks import from_sticks


def merged(faults: Sequence[Fault]) -> Fault:
    """Under the name of the largest. Sticks make one surface; other surfaces keep their own triangles."""
    largest = max(faults, key=lambda fault: fault.area)
    paths = tuple(dict.fromkeys(path for fault in faults for path in fault.paths))
    if all(fault.sticks for fault in faults):
        return _of_sticks(largest.changed(paths=paths), [stick for fault in faults for stick in fault.sticks])
    firsts = np.cumsum([0, *(len(fault.points) for fault in faults)])
    return largest.changed(
        triangles=np.concatenate(
            [fault.triangles + first for fault, first in zip(faults, firsts, strict=False)]
        ),
        sticks=(),
        paths=paths,
        **{
            name: np.concatenate([getattr(fault, name) for fault in faults])
            for name in ("points", "throw", "likelihood")
        },
    )


def split_at(fault: Fault, axis: int, value: float) -> list[Fault]:
    """The parts on either side of an inline, a crossline or a time, the larger first."""
    beyond = [stick[:, axis].mean() > value for stick in fault.sticks]
    if axis < 2 and len(set(beyond)) == 2:
        sides = [[s for s, side in zip(fault.sticks, beyond, strict=True) if side == each] for each in (0, 1)]
        parts = [_of_sticks(fault, sticks) for sticks in sides]
    else:
        rows, triangles = _cut(_rows(fault), fault.triangles, fault.points[:, axis] - value)
        past = rows[triangles, axis].mean(axis=1) > value
        if past.all() or not past.any():
            raise SeisvizError(
                f"The slice does not cross {fault.name}. Move it to where the fault should end."
            )
        parts = [_part(fault, rows, triangles[side]) for side in (~past, past)]
    return sorted(parts, key=lambda part: -part.area)


def separate_parts(fault: Fault) -> list[Fault]:
    """Those that share no point, the largest first."""
    from scipy.sparse import coo_matrix
    from scipy.sparse.csgraph import connected_components

    sides = fault.triangles[:, [0, 1, 1, 2]].reshape(-1, 2).T
    links = coo_matrix((np.ones(sides.shape[1], bool), tuple(sides)), (len(fault.points),) * 2)
    part_of = connected_components(links, directed=False)[1][fault.triangles[:, 0]]
    if len(numbers := np.unique(part_of)) < 2:
        raise SeisvizError(f"{fault.name} is all of one piece. Split it at a slice instead.")
    parts = [_part(fault, _rows(fault), fault.triangles[part_of == number]) for number in numbers]
    return sorted(parts, key=lambda part: -part.area)


def _of_sticks(fault: Fault, sticks: list[Points]) -> Fault:
    return from_sticks(sticks, fault.geometry, fault.name, velocity=fault.velocity, paths=fault.paths)


def _rows(fault: Fault) -> Points:
    return np.c_[fault.points, fault.throw, fault.likelihood]


def _part(fault: Fault, rows: Points, triangles: NDArray[Any]) -> Fault:
    used, corners = np.unique(triangles, return_inverse=True)
    points, throw, likelihood = rows[used, :3], rows[used, 3], rows[used, 4]
    return fault.changed(
        points=points, triangles=corners.reshape(-1, 3), throw=throw, likelihood=likelihood, sticks=()
    )


def _cut(rows: Points, triangles: NDArray[Any], off: Points) -> tuple[Points, NDArray[Any]]:
    """With each triangle in which `off` changes sign cut into three along its zero."""
    crossed = (off[triangles].min(axis=1) < 0) & (off[triangles].max(axis=1) > 0)
    past = off[triangles[crossed]] > 0
    lone = (past != (past.sum(axis=1, keepdims=True) == 2)).argmax(axis=1)
    a, b, c = np.take_along_axis(triangles[crossed], (lone[:, None] + np.arange(3)) % 3, axis=1).T
    sides, which = np.unique(np.sort(np.c_[np.r_[a, a], np.r_[b, c]], axis=1), axis=0, return_inverse=True)
    one, other = sides.T
    new = rows[one] + (off[one] / (off[one] - off[other]))[:, None] * (rows[other] - rows[one])
    ab, ac = which.reshape(2, -1) + len(rows)
    pieces = [triangles[~crossed], np.c_[a, ab, ac], np.c_[ab, b, c], np.c_[ab, c, ac]]
    return np.concatenate([rows, new]), np.concatenate(pieces)
