"""Surfaces with valleys or ridges along known lines, and how well traced lines match them."""

import numpy as np
from scipy.spatial import KDTree


def straight(strike, offset, length=1e4):
    """As north + 1j * east, `offset` metres to the right of the grid's centre."""
    return (np.arange(-length / 2, length / 2, 5.0) + 1j * offset) * np.exp(1j * np.radians(strike))


def _pairs(points):
    return np.column_stack([np.ravel(points.real), np.ravel(points.imag)])


def valleys(lines, width=60.0, depth=8.0):
    def surface(north, east):
        places = _pairs(north + 1j * east)
        distances = [KDTree(_pairs(line)).query(places)[0].reshape(north.shape) for line in lines]
        return depth * np.exp(-0.5 * (np.array(distances) / width) ** 2).sum(axis=0)

    return surface


def scores(found, lines, volume, tolerance=40.0):
    """The share of the length found that is true, and of the true length that is found."""
    x, y = volume.coordinates()
    centre, traced = y.mean() + 1j * x.mean(), []
    for line in found:
        corners = line.points @ (1j, 1) - centre
        along = np.r_[0, np.cumsum(np.abs(np.diff(corners)))]
        traced.append(np.interp(np.arange(0, along[-1], 5.0), along, corners))
    traced, true = _pairs(np.concatenate(traced)), _pairs(np.concatenate(lines))
    i, j = volume.geometry.to_index(true[:, 1] + centre.imag, true[:, 0] + centre.real)
    true = true[(i >= 0) & (i <= volume.shape[0] - 1) & (j >= 0) & (j <= volume.shape[1] - 1)]
    return (KDTree(true).query(traced)[0] < tolerance).mean(), (
        KDTree(traced).query(true)[0] < tolerance
    ).mean()
