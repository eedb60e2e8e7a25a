"""Small surveys with one of each landform, and ways to read colours off pictures of them."""

import colorsys
import functools

import numpy as np
from synthetics import Grid, angle_error

import seisviz

GRID = Grid(shape=(84, 110, 48), bin_size=(25.0, 20.0), azimuth=25.0, mirrored=True)
DOME, BOWL, VALLEY, NORTH_SOUTH_VALLEY = (420, -380), (420, 380), (-520, 0), (0, 0)
"""Metres north and east of the centre."""
HUES = {"red": 0, "yellow": 60, "green": 120, "cyan": 180, "blue": 240}


def _bump(north, east, centre):
    return np.exp(-((north - centre[0]) ** 2 + (east - centre[1]) ** 2) / (2 * 170**2))


@functools.cache
def landforms():
    def surface(north, east):
        valley = np.exp(-((north - VALLEY[0]) ** 2) / (2 * 120**2))
        return 26 * (_bump(north, east, BOWL) - _bump(north, east, DOME)) + 18 * valley

    return GRID.survey(surface)


@functools.cache
def southward_pinch_out():
    return GRID.volume(GRID.layers(lambda north, east, depth: depth * 2500 / (north + 2500)))


@functools.cache
def north_south_valley():
    """It weaves a little, so its strike crosses the wrap from 180 to 0 degrees again and again."""
    return GRID.survey(
        lambda north, east: 18 * np.exp(-((east - 12 * np.sin(north / 150)) ** 2) / (2 * 120**2))
    )


def saved(volume, path):
    seisviz.export(volume, path)
    return path


def indices_of(geometry, place):
    middle = geometry.to_map(*(np.array(geometry.shape[:2]) - 1) / 2)
    return np.array([*geometry.to_index(middle[0] + place[1], middle[1] + place[0]), geometry.shape[2] // 2])


def is_colour(pixel, name, within=22):
    hue, saturation, value = colorsys.rgb_to_hsv(*np.asarray(pixel[:3]) / 255)
    return saturation > 0.45 and value > 0.6 and angle_error(360 * hue, HUES[name]) <= within


def coloured(pixels):
    """The hue of every strongly coloured pixel, and NaN elsewhere."""
    from matplotlib.colors import rgb_to_hsv

    hue, saturation, value = np.moveaxis(rgb_to_hsv(pixels[..., :3] / 255), -1, 0)
    return np.where((saturation > 0.5) & (value > 0.6), 360 * hue, np.nan)
