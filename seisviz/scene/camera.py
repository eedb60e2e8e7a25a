"""A turntable camera, worked out here so that picking and labels need no graphics card."""

import math

import numpy as np
from msgspec.structs import replace
from numpy.typing import ArrayLike

from seisviz.workspace.model import Camera

from .world import Points, World, corners

VIEW_ANGLE = 22.0
_MARGINS = (62, 40)
"""Pixels left free for the axes' labels."""
Size = tuple[float, float]


def _bearing(vector: Points) -> float:
    return math.degrees(math.atan2(vector[0], vector[1]))


def _from_the_south(bearing: float) -> float:
    """That direction or its opposite, whichever looks northward."""
    return (bearing + 90) % 180 - 90


def default_camera(world: World) -> Camera:
    rows, columns, _ = world.geometry.shape
    across_the_long_side = world.basis[0 if columns >= rows else 1]
    # Perspective enlarges the near, low corner, so aiming a little low centres the picture.
    return Camera(_from_the_south(_bearing(across_the_long_side)) - 32, 30, focus=(0.0, 0.0, -0.055))


def standard_camera(name: str, world: World, size: Size) -> Camera:
    if name == "oblique":
        return default_camera(world)
    if name == "top":
        camera = Camera(0, 90)
    else:
        along = world.basis[1 if name == "inline" else 0]
        camera = Camera(_bearing(along) - 90, 0)
    zoom = _fitting_distance(world, default_camera(world), size) / _fitting_distance(world, camera, size)
    return replace(camera, zoom=float(np.clip(zoom, 0.01, 1000)))


def facing_corner(world: World, camera: Camera) -> tuple[bool, bool]:
    toward = -_frame(replace(camera, elevation=0))[2] @ np.linalg.inv(world.basis)
    return bool(toward[0] > 0), bool(toward[1] > 0)


def _frame(camera: Camera) -> Points:
    """Rows: right, up and forward."""
    turn, tilt = math.radians(camera.azimuth), math.radians(camera.elevation)
    right = np.array([math.cos(turn), -math.sin(turn), 0])
    forward = np.array([math.sin(turn) * math.cos(tilt), math.cos(turn) * math.cos(tilt), -math.sin(tilt)])
    up = np.array([math.sin(turn) * math.sin(tilt), math.cos(turn) * math.sin(tilt), math.cos(tilt)])
    return np.array([right, up, forward])


def _focal_length(size: Size) -> float:
    return size[1] / 2 / math.tan(math.radians(VIEW_ANGLE / 2))


def _fitting_distance(world: World, camera: Camera, size: Size) -> float:
    seen = (world.corners - camera.focus) @ _frame(camera).T
    room = np.maximum(np.divide(size, 2) - _MARGINS, np.divide(size, 4))
    return float((np.abs(seen[:, :2]) * _focal_length(size) / room - seen[:, 2:]).max())


class Projector:
    """Between cube indices and the pixels of a view of `size`, with y down."""

    def __init__(self, world: World, camera: Camera | None, size: Size) -> None:
        self.world, self.size = world, (max(size[0], 1), max(size[1], 1))
        self.camera = camera or default_camera(world)
        self.frame, self.focus = _frame(self.camera), np.array(self.camera.focus)
        # Fitted for one fixed direction, or the cube would breathe as it turns.
        self.distance = _fitting_distance(world, default_camera(world), self.size) / self.camera.zoom
        self.eye = self.focus - self.distance * self.frame[2]
        self._focal = _focal_length(self.size)
        outline = self.pixels(corners(world.geometry.region))
        self.shows_everything = bool(((outline >= 0) & (outline <= self.size)).all())

    def pixels(self, indices: ArrayLike) -> Points:
        """NaN behind the camera."""
        seen = (self.world.points(indices) - self.eye) @ self.frame.T
        depth = np.where(seen[..., 2:] > 1e-6, seen[..., 2:], np.nan)
        return seen[..., :2] * (self._focal, -self._focal) / depth + np.divide(self.size, 2)

    def depths(self, indices: ArrayLike) -> Points:
        """How far ahead of the camera."""
        return (self.world.points(indices) - self.eye) @ self.frame[2]

    def ray(self, x: float, y: float) -> tuple[Points, Points]:
        """Its origin and direction, in indices."""
        direction = np.array([x - self.size[0] / 2, self.size[1] / 2 - y, self._focal]) @ self.frame
        origin = self.world.indices(self.eye)
        return origin, self.world.indices(self.eye + direction / self._focal) - origin

    def turned(self, dx: float, dy: float) -> Camera:
        elevation = float(np.clip(self.camera.elevation + 0.35 * dy, -90, 90))
        return replace(self.camera, azimuth=(self.camera.azimuth + 0.35 * dx) % 360, elevation=elevation)

    def panned(self, dx: float, dy: float) -> Camera:
        x, y, z = self.focus + (dy * self.frame[1] - dx * self.frame[0]) * self.distance / self._focal
        return replace(self.camera, focus=(float(x), float(y), float(z)))

    def zoomed(self, factor: float, x: float, y: float) -> Camera:
        """Toward the pixel (x, y), which stays put."""
        zoom = float(np.clip(self.camera.zoom * factor, 0.2, 200))
        share = 1 - self.camera.zoom / zoom
        return replace(self.panned(share * (self.size[0] / 2 - x), share * (self.size[1] / 2 - y)), zoom=zoom)
