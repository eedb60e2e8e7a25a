"""Labelled contours of a map."""

import functools
import math
from typing import NamedTuple

import numpy as np

from seisviz.display.faces import HorizonFace, Structure
from seisviz.display.marks import RIM_COLOUR, Line, Mark, Patch, Text, round_step, text_width

from .flat_view import FlatView
from .world import Points

_MOST_LINES = 240
"""Of the survey's, along each side. More would only trace the picks' jitter."""
_USUAL_COUNT, _MOST_COUNT = 24, 150
_BOLD_EVERY = 5
_SHORTEST = 8
"""Vertices."""
_LABEL_SIZE, _LABELS_APART, _SAME_LABELS_APART = 9.0, 46, 260


class Contour(NamedTuple):
    value: float
    bold: bool
    points: Points
    """Rows and columns, with NaN between its pieces."""


@functools.lru_cache(maxsize=4)
def contours_of(face: HorizonFace, values: Structure, interval: float | None) -> tuple[float, list[Contour]]:
    """With their interval, which is widened if it would give too many to draw."""
    from contourpy import LineType, contour_generator

    strides = [math.ceil(count / _MOST_LINES) for count in face.shape]
    z = values.on(face, (slice(None, None, strides[0]), slice(None, None, strides[1])))
    known = z[np.isfinite(z)]
    if min(z.shape) < 2 or not known.size or known.min() == known.max():
        return interval or 0.0, []
    low, high = float(known.min()), float(known.max())
    step = interval or round_step(max(float(np.ptp(np.percentile(known, (1, 99)))), 1e-6) / _USUAL_COUNT)
    if (high - low) / step > _MOST_COUNT:
        step = round_step((high - low) / _MOST_COUNT)
    lines = contour_generator(z=np.ma.masked_invalid(_calmed(z, step)), line_type=LineType.Separate)
    found, gap = [], np.full((1, 2), np.nan)
    for number in range(math.ceil(low / step), math.floor(high / step) + 1):
        pieces = [np.asarray(piece) for piece in lines.lines(number * step) if len(piece) >= _SHORTEST]
        if pieces:
            points = np.concatenate([part for piece in pieces for part in (piece, gap)])[:, ::-1] * strides
            found.append(Contour(number * step, number % _BOLD_EVERY == 0, points))
    return step, found


def _calmed(z: np.ndarray, step: float) -> np.ndarray:
    """Each node averaged with the pairs of opposite neighbours that no fault or hole parts from it."""
    for _ in range(2):
        padded, change = np.pad(z, 1, constant_values=np.nan), np.zeros_like(z)
        for one, other in ((padded[:-2, 1:-1], padded[2:, 1:-1]), (padded[1:-1, :-2], padded[1:-1, 2:])):
            bend = one + other - 2 * z
            change += np.where(np.abs(bend) < step, bend, 0)
        z = z + change / 5
    return z


def contour_marks(view: FlatView, contours: list[Contour]) -> list[Mark]:
    lines: list[Mark] = []
    labels: list[Mark] = []
    taken = np.empty((0, 2))
    for contour in sorted(contours, key=lambda each: not each.bold):
        pixels = view.pixels(*contour.points.T)
        lines.append(Line(pixels, RIM_COLOUR, 1.0 if contour.bold else 0.5))
        places, headings = _straight_stretches(pixels, view.size)
        free = (np.linalg.norm(places[:, None] - taken, axis=2) > _LABELS_APART).all(axis=1)
        while free.any():
            best = int(free.argmax())
            labels += _label(places[best], headings[best], f"{contour.value:.6g}")
            taken = np.vstack([taken, places[best]])
            free &= np.hypot(*(places - places[best]).T) > _SAME_LABELS_APART
    return lines + labels


def _straight_stretches(pixels: Points, size: tuple[float, float]) -> tuple[Points, Points]:
    """Their middles and directions, straightest first, where a label would be in view."""
    steps = np.hypot(*np.diff(pixels, axis=0).T)
    along = np.concatenate([[0], np.cumsum(np.nan_to_num(steps))])
    seen = ((pixels > 20) & (pixels < np.subtract(size, 20))).all(axis=1)
    middles = np.flatnonzero(seen)[:: max(int(seen.sum()) // 200, 1)]
    first, last = (
        np.searchsorted(along, along[middles] + way * 18).clip(0, len(along) - 1) for way in (-1, 1)
    )
    gaps = np.cumsum(np.isnan(pixels[:, 0]))
    chords = pixels[last] - pixels[first]
    straightness = np.hypot(*chords.T) / np.maximum(along[last] - along[first], 36)
    good = np.flatnonzero((gaps[first] == gaps[last]) & (straightness > 0.7))
    good = good[np.argsort(-straightness[good])]
    return pixels[middles[good]], chords[good]


def _label(place: Points, heading: Points, words: str) -> list[Mark]:
    along = heading / np.hypot(*heading) * (1 if heading[0] >= 0 else -1)
    length, height = along * (text_width(words, _LABEL_SIZE) / 2 + 1), np.array([-along[1], along[0]]) * 5
    corners = place + np.array([length + height, length - height, -length - height, height - length])
    angle = math.degrees(math.atan2(along[1], along[0]))
    text = Text(place[0], place[1], words, size=_LABEL_SIZE, angle=angle, colour=RIM_COLOUR)
    return [Patch(corners, "#ffffff", 0.75), text]
