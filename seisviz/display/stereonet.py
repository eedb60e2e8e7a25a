"""A lower-hemisphere, equal-area net of radius 1, with x east and y south as on the page."""

import numpy as np
from numpy.typing import ArrayLike, NDArray


def on_net(directions: ArrayLike) -> NDArray[np.float64]:
    """Of unit vectors (..., 3) east, north and down. One that points up is shown by its other end."""
    east, north, down = np.moveaxis(np.asarray(directions, float), -1, 0)
    scale = np.where(down < 0, -1, 1) / np.sqrt(1 + np.abs(down))
    return np.stack([east * scale, -north * scale], axis=-1)


def great_circle(dip_azimuth: float, dip: float) -> NDArray[np.float64]:
    """The points of a plane, from one end of its strike to the other."""
    azimuth, slope = np.radians([dip_azimuth, dip])
    strike = [np.cos(azimuth), -np.sin(azimuth), 0]
    down_dip = [np.sin(azimuth) * np.cos(slope), np.cos(azimuth) * np.cos(slope), np.sin(slope)]
    turns = np.linspace(0, np.pi, 41)
    return on_net(np.outer(np.cos(turns), strike) + np.outer(np.sin(turns), down_dip))
