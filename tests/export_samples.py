"""Small volumes for the tests of exports. Child processes import this module too."""

import os

import numpy as np
import psutil

from seisviz.attributes.step import Input, Step
from seisviz.engine.graph import StepVolume
from seisviz.survey.geometry import Axis, Geometry, grid_steps
from seisviz.survey.volume import ArrayVolume, Volume


def numbered_cube(shape=(70, 135, 21), key="numbered"):
    """Each value gives its own position, on a rotated, mirrored grid with unequal bins."""
    rows, columns, samples = shape
    geometry = Geometry(
        Axis(0, 2, rows),
        Axis(300, 1, columns),
        Axis(100.0, 4.0, samples),
        "ms",
        (605000.0, 6073000.0),
        *grid_steps((25.0, 12.5), azimuth=33, mirrored=True),
    )
    values = np.arange(np.prod(shape), dtype=np.float32).reshape(shape)
    return ArrayVolume(values, geometry, f"{key}{shape}")


def difference(source, reach=3):
    """A step with a lateral halo, standing in for an attribute."""

    def compute(region, values):
        return np.nan_to_num(values[2 * reach :, 2 * reach :] - 0.5 * values[: -2 * reach, : -2 * reach])

    return Step((f"difference{reach}",), [Input(source, (reach, reach, 0))], compute)


def differenced(source, reach=3):
    volume = StepVolume(difference(source, reach))
    volume.paths = source.paths
    return volume


class Watched(Volume):
    """Calls `on_read(region)` before each read of `source`, and counts the voxels read."""

    def __init__(self, source, on_read=None):
        self.source, self.on_read, self.voxels = source, on_read, []
        self.geometry, self.key, self.paths = source.geometry, source.key, source.paths

    def read(self, region):
        if self.on_read:
            self.on_read(region)
        self.voxels.append(region.size)
        return self.source.read(region)


def die_once(marker, region):
    """Kill this process as it reaches the second row of columns, unless one has died already."""
    if region.start[0] >= 60:
        try:
            os.close(os.open(marker, os.O_CREAT | os.O_EXCL))
        except FileExistsError:
            return
        psutil.Process().kill()
