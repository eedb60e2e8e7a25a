"""Hundreds of faults and wells, scattered over any survey."""

import numpy as np

from seisviz.survey.fault import Fault, from_indices
from seisviz.survey.well import Well
from seisviz.survey.well_path import WellPath
from seisviz.workspace.kinds.faults import with_faults
from seisviz.workspace.kinds.wells import StoredWell, with_wells

COUNT = 500
_SIDE = 20
"""Points along each side of a fault, which makes 722 triangles."""


def _fault(geometry, random, name):
    along, down = (each.ravel() for each in np.meshgrid(*[np.linspace(-0.5, 0.5, _SIDE)] * 2, indexing="ij"))
    place = np.exp(1j * random.uniform(0, 2 * np.pi)) * (60 * along + 1j * (12 * down + 20 * along**2))
    shape = np.array(geometry.shape)
    indices = random.uniform(0.1, 0.9, 3) * shape + np.c_[place.real, place.imag, down * shape[2] / 4]
    corners = np.arange(_SIDE**2).reshape(_SIDE, _SIDE)[:-1, :-1].reshape(-1, 1)
    triangles = np.concatenate([corners + (0, 1, _SIDE), corners + (1, _SIDE + 1, _SIDE)])
    return Fault(from_indices(indices.clip(0, shape - 1), geometry), triangles, geometry, name)


def _well(geometry, random, name):
    depth = geometry.z.last * geometry.sample_metres() / geometry.z.step
    md, head = np.linspace(0, depth, 40), geometry.to_map(*random.uniform(0, geometry.shape[:2]))
    path = WellPath.from_angles(md, 30 * md / depth, np.full(40, random.uniform(0, 360)))
    logs = {"MD": np.linspace(0, depth, 2000), "GR": random.uniform(20, 120, 2000)}
    tops = {f"Top {number}": depth * (0.6 + 0.07 * number) for number in range(5)}
    return Well(name, (float(head[0]), float(head[1])), 0.0, path, logs=logs, tops=tops).on(geometry)


def with_many_objects(workspace, geometry):
    random = np.random.default_rng(0)
    workspace = with_faults(workspace, [_fault(geometry, random, f"F{number}") for number in range(COUNT)])
    return with_wells(
        workspace, [StoredWell(_well(geometry, random, f"W{number}")) for number in range(COUNT)]
    )
