"""A well's logs, layers and traces side by side, as marks."""

import itertools
import math
from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from seisviz.survey.well import Well
from seisviz.survey.well_path import Doubles

from .charts import axis_ticks, short_number
from .legends import typeset
from .marks import Line, Mark, Patch, Segments, Text, rectangle, round_step, text_width

LEFT, HEADER = 44.0, 44.0
_WIDEST = 190.0
_TOP_COLOURS = ("#ff6482", "#40c8ff", "#ff9f0a", "#da8fff", "#30d158", "#ffd60a", "#5e8bff", "#c9a27a")


def top_colours(wells: Iterable[Well]) -> dict[str, str]:
    names = dict.fromkeys(name for well in wells for name in well.tops)
    return dict(zip(names, itertools.cycle(_TOP_COLOURS)))


class Track(NamedTuple):
    title: str
    at: Doubles
    """Down the panel, ascending."""
    values: Doubles
    """A curve; or (trace, sample) wiggles, of which the middle one takes the colour."""
    colour: str = "ink"
    unit: str = ""


class Marker(NamedTuple):
    name: str
    at: float
    colour: str


class Tracks(NamedTuple):
    tracks: Sequence[Track]
    tops: Sequence[Marker]
    axis_title: str
    span: tuple[float, float]
    size: tuple[float, float]

    def edges(self) -> Doubles:
        widths = np.array(
            [1.0 if each.values.ndim == 1 else 0.95 + len(each.values) / 12 for each in self.tracks]
        )
        scale = min((self.size[0] - LEFT - 4) / max(widths.sum(), 1), _WIDEST)
        return LEFT + np.r_[0, np.cumsum(widths)] * scale

    @property
    def per_pixel(self) -> float:
        return (self.span[1] - self.span[0]) / max(self.size[1] - HEADER, 1)

    def y(self, at: Doubles | float) -> Doubles:
        return HEADER + (np.asarray(at) - self.span[0]) / self.per_pixel

    def marks(self) -> list[Mark]:
        edges, (width, height) = self.edges(), self.size
        marks: list[Mark] = []
        for value in axis_ticks(*self.span, (height - HEADER) / 40):
            y = float(self.y(value))
            marks += [
                Text(LEFT - 7, y, f"{value:.7g}", "right", 10),
                Line([(LEFT - 4, y), (LEFT, y)], "faint"),
            ]
        headers: list[Mark] = [Patch(rectangle(0, 0, width, HEADER), "paper")]
        headers.append(Text(2, 9, self.axis_title, "left", 10, bold=True))
        for track, (left, right) in zip(self.tracks, itertools.pairwise(edges), strict=True):
            room, middle = max(int((right - left) / text_width("n", 10.5)), 2), (left + right) / 2
            title = track.title if len(track.title) <= room else track.title[: room - 1] + "…"
            headers.append(Text(middle, 9, title, size=10, bold=True, colour=track.colour))
            headers.append(Text(middle, 22, typeset(track.unit)[: room + 1], size=9, colour="faint"))
            headers.append(Line(rectangle(left, HEADER, right - left, height - HEADER - 1), "faint", 0.7))
            if track.values.ndim == 2:
                marks += self._wiggles(track, left, right)
            elif np.isfinite(track.values).any():
                low, high = _fitted(track.values)
                marks.append(self._curve(track, (track.values - low) / (high - low), left + 3, right - 3))
                headers.append(Text(left + 3, 36, short_number(low), "left", 9, colour="faint"))
                headers.append(Text(right - 3, 36, short_number(high), "right", 9, colour="faint"))
        return [*marks, *self._tops(edges[-1]), *headers]

    def _seen(self, track: Track) -> slice:
        first, last = np.searchsorted(track.at, self.span)
        return slice(max(first - 1, 0), last + 1)

    def _curve(self, track: Track, shares: Doubles, left: float, right: float) -> Mark:
        seen = self._seen(track)
        x, y = left + shares[seen].clip(0, 1) * (right - left), self.y(track.at[seen])
        if len(y) > 2 * self.size[1]:
            # The least and the greatest of each row of pixels, so that thin beds neither vanish nor flicker.
            starts = np.flatnonzero(np.diff(np.floor(y), prepend=-np.inf))
            ends = np.column_stack([np.fmin.reduceat(x, starts), np.fmax.reduceat(x, starts)])
            is_falling = np.diff(x[starts], append=x[-1]) < 0
            x = np.where(is_falling[:, None], ends[:, ::-1], ends).ravel()
            y = np.repeat(y[starts], 2)
        points = np.column_stack([x, y])
        return Segments(np.stack([points[:-1], points[1:]], axis=1), track.colour)

    def _wiggles(self, track: Track, left: float, right: float) -> list[Mark]:
        live = np.abs(track.values[np.isfinite(track.values)])
        seen, gap = self._seen(track), (right - left) / (len(track.values) + 2)
        y = self.y(track.at[seen])
        if len(y) < 2 or not live.any():
            return []
        rows = np.arange(max(y[0], HEADER), min(y[-1], self.size[1]))
        scale = 1.4 * gap / (np.percentile(live, 99.5) or live.max())
        marks: list[Mark] = []
        for place, trace in enumerate(track.values if len(rows) > 1 else ()):
            base, swing = left + (place + 1.5) * gap, np.interp(rows, y, trace[seen] * scale)
            swing, colour = swing.clip(-1.5 * gap, 1.5 * gap), track.colour
            colour = colour if place == len(track.values) // 2 else "faint"
            peaks = np.column_stack([base + np.nan_to_num(swing).clip(0), rows])
            marks.append(Patch(np.vstack([(base, rows[0]), peaks, (base, rows[-1])]), colour))
            marks.append(Line(np.column_stack([base + swing, rows]), colour, 0.8))
        return marks

    def _tops(self, right: float) -> list[Mark]:
        marks: list[Mark] = []
        named = -math.inf
        for name, at, colour in self.tops:
            if self.span[0] <= at <= self.span[1]:
                y = float(self.y(at))
                marks.append(Line([(LEFT, y), (right, y)], colour, 1.2))
                if y > named + 13 and y > HEADER + 12:
                    marks.append(
                        Patch(rectangle(LEFT + 1, y - 14, text_width(name, 10) + 4, 13), "paper", 0.8)
                    )
                    marks.append(Text(LEFT + 4, y - 7, name, "left", 10))
                    named = y
        return marks


def _fitted(values: Doubles) -> tuple[float, float]:
    low, high = np.percentile(values[np.isfinite(values)], [0.5, 99.5]).tolist()
    step = round_step((high - low or abs(low) or 1) / 20)
    first = math.floor(low / step)
    return step * first, step * max(math.ceil(high / step), first + 1)
