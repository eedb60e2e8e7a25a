"""Marks that say which way and how far: north arrows, scale bars and numbered edges."""

import math

import numpy as np
from numpy.typing import NDArray

from seisviz.survey.geometry import METRES, Axis, Geometry

from .marks import TEXT_SIZE, Line, Mark, Patch, Text, rectangle, round_step, shifted, text_width, ticks

Point = NDArray[np.float64]
_WINDS = ("N", "NE", "E", "SE", "S", "SW", "W", "NW")
_SLIDES = sorted(range(-48, 49, 6), key=abs)


def compass_word(east: float, north: float) -> str:
    return _WINDS[round(math.degrees(math.atan2(east, north)) / 45) % 8]


def north_arrow(
    x: float,
    y: float,
    geometry: Geometry,
    north: tuple[float, float] = (0, -1),
    east: tuple[float, float] = (1, 0),
) -> list[Mark]:
    """`north` and `east` are those directions on the screen, shorter than 1 where foreshortened."""
    centre, up, right = np.array([x, y]), 15 * np.array(north), 15 * np.array(east)
    turn = np.linspace(0, 2 * np.pi, 41)[:, None]
    label = centre + up + 9 * up / (np.hypot(*up) or 1)
    word = "N" if geometry.georeferenced else "N?"
    tip, tail = centre + up, centre - 0.45 * up
    return [
        Patch(centre + 1.15 * (np.cos(turn) * up + np.sin(turn) * right), "paper", 0.8),
        Line(centre + 1.15 * (np.cos(turn) * up + np.sin(turn) * right), "faint"),
        Patch([tip, centre - 0.8 * up - 0.45 * right, tail], "#e5484d"),
        Patch([tip, centre - 0.8 * up + 0.45 * right, tail], "#a82a30"),
        Patch(rectangle(label[0] - 6 * len(word), label[1] - 6, 12 * len(word), 12), "paper", 0.8),
        Text(label[0], label[1], word, bold=True),
    ]


def scale_bar(x: float, y: float, room: float, metres_per_pixel: float, geometry: Geometry) -> list[Mark]:
    """A bar whose left end is at (x, y), on a plate that keeps it legible over data.

    It shrinks to fit a view that is `room` pixels wide.
    """
    if not 0 < metres_per_pixel < math.inf:
        return []
    unit = geometry.map_unit
    per_pixel = metres_per_pixel / METRES[unit]
    length = round_step(min(40, max(room, 40) / 6) * per_pixel)
    words = f"{length / 1000:g} km" if unit == "m" and length >= 1000 else f"{length:g} {unit}"
    end = x + length / per_pixel
    return [
        Patch(rectangle(x - 5, y - 9, end - x + text_width(words) + 13, 18), "paper", 0.8),
        Line([(x, y - 3), (x, y + 2), (end, y + 2), (end, y - 3)], width=1.4),
        Text(end + 5, y, words, "left"),
    ]


def numbered_edge(axis: Axis, title: str, start: Point, end: Point, inside: Point) -> list[Mark]:
    """Ticks and a title along an edge that spans `axis` with half a step to spare, away from `inside`."""
    length = float(np.hypot(*(end - start)))
    if not 45 < length < 1e5:
        return []
    along = (end - start) / length
    out = np.array([along[1], -along[0]])
    out *= 1 if out @ (start - inside) > 0 else -1
    label = np.array([text_width(f"{round(axis.last):d}"), TEXT_SIZE])
    spacing = float(np.min((label + (16, 14)) / np.maximum(np.abs(along), 1e-6)))
    depth = float(np.abs(out) @ label)
    marks: list[Mark] = []
    for value in ticks(axis, min(length / spacing, 8)):
        at = start + (end - start) * (axis.index(value) + 0.5) / axis.count
        if out[1] > 0.3 and abs(along[1]) > 0.5 and at[1] > max(start[1], end[1]) - 8:
            continue  # the neighbouring edge has a label at this corner
        x, y = at + (7 + depth / 2) * out
        marks += [Line([at, at + 4 * out], "faint"), Text(x, y, f"{value:.10g}", size=10.0)]
    angle = (math.degrees(math.atan2(along[1], along[0])) + 105) % 180 - 105
    x, y = (start + end) / 2 + (depth + 18) * out
    return [*marks, Text(x, y, title, bold=True, angle=angle)]


def clear_of(marks: list[Mark], corners: Point) -> list[Mark]:
    """The marks of numbered edges, kept out of a rectangle: a title slides along, and a number is dropped."""
    low, high = corners.min(axis=0), corners.max(axis=0)

    def cleared(text: Text) -> list[Mark]:
        along = np.array([math.cos(math.radians(text.angle)), math.sin(math.radians(text.angle))])
        middle_line = text[:2] + np.linspace(-0.5, 0.5, 9)[:, None] * text_width(text.text) * along
        for slide in _SLIDES if text.bold else _SLIDES[:1]:
            points = middle_line + slide * along
            if not ((points > low - text.size / 2) & (points < high + text.size / 2)).all(axis=1).any():
                return [shifted(text, *(slide * along))]
        return []

    return [each for mark in marks for each in (cleared(mark) if isinstance(mark, Text) else [mark])]
