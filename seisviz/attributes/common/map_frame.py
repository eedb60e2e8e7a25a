"""From array axes to the map: x is north, y is east, z is down, all in metres."""

import numpy as np
from numpy.typing import NDArray

from seisviz.survey.geometry import METRES, Geometry
from seisviz.survey.volume import Floats


def map_gradient_matrix(geometry: Geometry) -> NDArray[np.float64]:
    """Turns changes per trace along array axes 0 and 1 into changes per metre north and east."""
    north_east_steps = geometry.steps[:, ::-1] * METRES[geometry.map_unit]
    return np.linalg.inv(north_east_steps).astype(np.float64)


def depth_dip_matrix(geometry: Geometry, velocity: float) -> NDArray[np.float64]:
    """Turns shifts in samples per trace into the depth dips p (north) and q (east), in m/m."""
    return map_gradient_matrix(geometry) * geometry.sample_metres(velocity)


def depth_dips(shifts: Floats, geometry: Geometry, velocity: float) -> tuple[Floats, Floats]:
    """p and q, positive where reflectors deepen to the north and east, from a dip step's values."""
    p, q = (a * shifts[0] + b * shifts[1] for a, b in depth_dip_matrix(geometry, velocity).tolist())
    return p, q


def azimuth(north: Floats, east: Floats, period: float = 360.0) -> Floats:
    """Degrees clockwise from north, from 0 up to but not including `period`; 0 for a zero vector."""
    # Adding zero turns -0 into 0, which arctan2 would read as south.
    degrees = np.degrees(np.arctan2(east + 0.0, north + 0.0))
    degrees += np.float32(period) * (degrees < 0)  # several times quicker than %
    return np.where(degrees >= period, np.float32(0), degrees)
