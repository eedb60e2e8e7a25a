"""Wells on sections and maps."""

import numpy as np

from seisviz.display.marks import RIM_COLOUR, Dots, Line, Mark, Segments, coloured_segments

from ...flat_view import FlatView
from ...shapes import Numbers
from ...world import Points
from .drawing import Drawing
from .labels import Labels

CURVE_COLOUR, BUBBLE_COLOURS, MISSED_COLOUR = "#ffe14d", ("#35c8f5", "#ff7a6b"), "#8590a0"
LARGEST_BUBBLE = 14.0
_CURVE_WIDTH = 34.0
_NAME_ROOM = 100
_SECTIONS_KEPT = 4
_SMALLEST_NAMED_MAP = 200
"""In pixels."""


def _near_legs(drawing: Drawing, view: FlatView) -> Numbers:
    if view.face.key not in drawing.near:
        if len(drawing.near) >= _SECTIONS_KEPT:
            drawing.near.clear()
        off = np.abs(view.project(drawing.points)[1])[drawing.legs]
        drawing.near[view.face.key] = drawing.legs[off.min(axis=1) <= drawing.display.reach]
    return drawing.near[view.face.key]


def on_section(drawing: Drawing, view: FlatView) -> list[Mark]:
    legs, reach, labels = _near_legs(drawing, view), drawing.display.reach, Labels(view.size)
    pixels, off = view.project(drawing.points[legs.ravel()])
    ends, off, numbers = pixels.reshape(-1, 2, 2), np.abs(off).reshape(-1, 2), drawing.numbers[legs[:, 0]]
    shown = np.unique(numbers).tolist()
    marks: list[Mark] = []
    in_view = np.unique(
        numbers[((ends.max(axis=1) >= 0) & (ends.min(axis=1) <= view.size)).all(axis=1)]
    ).tolist()
    logged = [number for number in in_view if number in drawing.curves]
    # Curves that have no room would hide the seismic. They return on zooming in.
    for number in logged if len(logged) * _CURVE_WIDTH <= view.size[0] else ():
        marks += _curve(drawing, number, view)
    marks.append(Segments(ends, RIM_COLOUR, 4.0))
    marks += coloured_segments(ends, drawing.rgb[numbers], 2.0, drawing.places[numbers])
    if drawing.display.names:
        heads = np.array([_head(ends[numbers == number, 0]) for number in shown]).reshape(-1, 2)

        def title(place: int) -> str:
            apart = off[numbers == shown[place]].min()
            is_off = apart > max(drawing.geometry.bin_metres) / 2
            return drawing.title(shown[place]) + f", {apart:.0f} m off" * int(is_off)

        labels.add(heads, title, lifts=19, margin=30)
    tops = np.flatnonzero(np.isin(drawing.top_numbers, shown))
    pixels, top_off = view.project(drawing.tops[tops])
    tops, pixels = tops[np.abs(top_off) <= reach], pixels[np.abs(top_off) <= reach]
    ticks = pixels[:, None] + np.array([(-7, 0), (7, 0)])
    marks.append(Segments(ticks, RIM_COLOUR, 5.0))
    marks += coloured_segments(ticks, drawing.top_rgb[tops], 3.0, drawing.places[drawing.top_numbers[tops]])
    # Each top is named once, at the first well with room; its colour tells it at the others.
    seen = np.flatnonzero(((pixels >= 0) & (pixels <= view.size)).all(axis=1))
    named = {
        drawing.top_names[tops[n]]: n
        for n in seen[np.argsort(-((pixels[seen, 0] - _NAME_ROOM) % view.size[0]))]
    }
    labels.add(pixels[list(named.values())] - (11, 0), list(named).__getitem__, ends_there=True)
    return [*marks, *labels.marks]


def _head(pixels: Points) -> Points:
    """Where its name goes: at its highest point in view. At the edge, that is clear of the bends' labels."""
    x, y = pixels[np.argmax(pixels[:, 1] >= 0)]
    return np.array([x, max(y, 31)])


def _curve(drawing: Drawing, number: int, view: FlatView) -> list[Mark]:
    """To the right of a vertical well, and above a horizontal one."""
    pixels, off = view.project(drawing.curves[number].points)
    every = max(int(len(pixels) / max(np.nansum(np.hypot(*np.diff(pixels, axis=0).T)), 2)), 1)
    shares = drawing.shares(number)[: len(pixels) // every * every].reshape(-1, every).mean(axis=1)
    pixels, off = (each[every // 2 :: every][: len(shares)] for each in (pixels, off))
    places, span = np.arange(len(pixels)), max(len(pixels) // 40, 1)
    ahead = pixels[np.minimum(places + span, places[-1])] - pixels[np.maximum(places - span, 0)]
    aside = ahead[:, ::-1] * (1, -1) / np.maximum(np.hypot(*ahead.T), 1e-9)[:, None]
    line = pixels + aside * (4 + _CURVE_WIDTH * shares)[:, None]
    line[~(np.abs(off) <= drawing.display.reach)] = np.nan
    ends = np.stack([line[:-1], line[1:]], axis=1)
    ends = ends[np.isfinite(ends).all(axis=(1, 2))]
    return [Segments(ends, RIM_COLOUR, 2.6), Line(line, CURVE_COLOUR, 1.0)]


def bubble_radii(amounts: Points, largest: float) -> Points:
    """Their areas go as the amounts."""
    return LARGEST_BUBBLE * np.sqrt(np.abs(amounts) / (largest or 1))


def on_map(drawing: Drawing, view: FlatView) -> list[Mark]:
    pixels, below = view.project(drawing.points)
    spots, is_cut = _spots(drawing, pixels, below)
    tracks = pixels[drawing.outline]
    is_long = np.abs(np.diff(tracks, axis=1)).sum(axis=(1, 2)) > 0.01
    tracks, numbers = tracks[is_long], drawing.numbers[drawing.outline[is_long, 0]]
    is_crowd = len(drawing.wells) > 100
    marks: list[Mark] = [] if is_crowd else [Segments(tracks, RIM_COLOUR, 2.6)]
    marks += coloured_segments(tracks, drawing.rgb[numbers], 1.0, drawing.places[numbers])
    radii = np.nan_to_num(bubble_radii(drawing.amounts, drawing.largest), posinf=0) * is_cut
    order = np.argsort(-radii)
    for sign, colour in zip((1, -1), BUBBLE_COLOURS, strict=True):
        own = order[(radii[order] > 0) & (np.sign(drawing.amounts[order]) == sign)]
        marks.append(Dots(spots[own], colour, radii[own], drawing.places[own]))
    marks.append(Dots(spots[~is_cut], MISSED_COLOUR, 2.0, drawing.places[~is_cut]))
    for colour in dict.fromkeys(drawing.colours):
        own = np.flatnonzero(is_cut & (np.array(drawing.colours) == colour))
        sizes = np.where(is_crowd | (radii[own] > 0), 2.0, 4.0)
        marks.append(Dots(spots[own], colour, sizes, drawing.places[own]))
    labels = Labels(view.size)
    extent = np.ptp(view.to_pixels(view.flat.outline), axis=0).max()
    if drawing.display.names and extent > min(_SMALLEST_NAMED_MAP, 20 * len(spots)):
        labels.keep_clear(spots)
        labels.add(spots, drawing.title, np.maximum(radii, 4) + 9)
    return [*marks, *labels.marks]


def _spots(drawing: Drawing, pixels: Points, below: Points) -> tuple[Points, np.ndarray]:
    """Where each well first cuts the map, or else comes nearest to it; and which wells do cut it."""
    distances = np.nan_to_num(np.abs(below), nan=np.inf)
    is_nearest = distances == np.minimum.reduceat(distances, drawing.firsts)[drawing.numbers]
    spots, is_cut = np.empty((len(drawing.wells), 2)), np.zeros(len(drawing.wells), bool)
    spots[drawing.numbers[is_nearest]] = pixels[is_nearest]
    first, second = below[drawing.legs].T
    cuts = np.flatnonzero((first * second <= 0) & (first != second))
    numbers, earliest = np.unique(drawing.numbers[drawing.legs[cuts, 0]], return_index=True)
    cuts = cuts[earliest]
    starts, ends = pixels[drawing.legs[cuts].T]
    spots[numbers] = starts + (first[cuts] / (first[cuts] - second[cuts]))[:, None] * (ends - starts)
    is_cut[numbers] = True
    return spots, is_cut
