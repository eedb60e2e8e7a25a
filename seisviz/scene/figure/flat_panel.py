"""A section or a map in a figure, in a numbered frame."""

import math
from collections.abc import Mapping

import numpy as np

from seisviz.display.marks import Line, Mark, Text, rectangle, round_step, shifted
from seisviz.display.painting import Picture, paint
from seisviz.display.shrinking import factor_for, may_blend
from seisviz.workspace.plan import Plan

from ..camera import Size
from ..flat import Flat, Ranges, ToPixels
from ..flat_view import FlatView
from ..overlay import overlay_marks
from ..page import Box, Page
from ..world import Points
from .lettering import Labels, measured_width, outline
from .names import names_on_flat

_BELOW, _RIGHT, _ABOVE = 36, 4, 3
_ARROW_ROOM, _SCALE_BAR_ROOM = 50, 24
_SMALLEST_NUMBERED_MAP = 230
_NUMBER_SIZE = 10.0


class FlatPanel:
    def __init__(self, plan: Plan, slot: str, pictures: Mapping[str, Picture], framed: bool) -> None:
        self._plan, self._pictures, self._picture, self._framed = plan, pictures, pictures[slot], framed
        self._flat = flat = Flat(self._picture.face)
        self._zoom = plan.workspace.map_zoom if flat.is_map else plan.workspace.section_zoom
        self._ranges = flat.zoomed(self._zoom)
        # A map's northings stand on end, since they are long.
        numbers = (
            12 if flat.is_map else max(measured_width(f"{z:.0f}0", _NUMBER_SIZE) for z in self._ranges[1])
        )
        self._left = numbers + 24 if framed else 0

    def _room(self, size: Size) -> Points:
        margins = (self._left + _RIGHT, _ABOVE + _BELOW) if self._framed else (0, 0)
        return np.maximum(np.subtract(size, margins), 20)

    def _is_numbered(self, room: Points) -> bool:
        """Whether it is a map with room for line numbers."""
        spans = np.ptp(self._ranges, axis=1)
        is_large = (spans * (room / spans).min()).max() > _SMALLEST_NUMBERED_MAP and room.min() > 120
        return self._flat.is_map and self._framed and not self._zoom and bool(is_large)

    def _frame(self, size: Size) -> tuple[Box, Ranges]:
        """Within a panel of that size, with the page coordinates at its left, right, top and bottom."""
        room, corner = self._room(size), np.array([self._left, _ABOVE * self._framed])
        if not self._flat.is_map:
            return (corner[0], corner[1], room[0], room[1]), self._ranges
        spans, before, after = np.ptp(self._ranges, axis=1), np.zeros(2), np.zeros(2)
        per_pixel = (spans / room).max()
        for _ in range(2 * self._is_numbered(room)):  # which lines are numbered depends on the scale
            before, after = np.maximum((before, after), self._overhang(per_pixel))
            per_pixel = (spans / (room - before - after)).max()
        if self._framed:  # spare room keeps the north arrow and the scale bar off the data
            spare = room - before - after - spans / per_pixel
            after += min(spare[0], max(_ARROW_ROOM - after[0], 0)), min(spare[1], _SCALE_BAR_ROOM)
            before[1] += np.clip(spare[1] - _SCALE_BAR_ROOM, 0, _ARROW_ROOM + 6)
        width, height = sides = spans / per_pixel + before + after
        (west, _), (_, north) = self._ranges
        x, y = west - before[0] * per_pixel, north + before[1] * per_pixel
        left, top = corner + (room - sides) / 2
        return (left, top, width, height), ((x, x + width * per_pixel), (y, y - height * per_pixel))

    def _overhang(self, per_pixel: float) -> tuple[Points, Points]:
        """How far a map's line numbers reach past its left and top, and past its right and bottom."""
        (west, east), (south, north) = self._ranges
        marks = self._flat.numbered_edges(lambda points: (points - (west, north)) / (per_pixel, -per_pixel))
        whole = np.array([(0, 0), (east - west, north - south)]) / per_pixel
        corners = np.concatenate([whole, *(outline(mark) for mark in marks if isinstance(mark, Text))])
        return 5 - corners.min(axis=0), corners.max(axis=0) - whole[1] + 5

    def worth(self, size: Size) -> float:
        width, height = room = self._room(size)
        # A map is worth its scale; a section, its area, so long as it is wider than it is tall.
        is_map = self._flat.is_map
        return (room / np.ptp(self._ranges, axis=1)).min() if is_map else width * min(height, width / 1.4)

    def extent(self, box: Box) -> Box:
        """The frame's place on the page."""
        (left, top, width, height), _ = self._frame(box[2:])
        return box[0] + left, box[1] + top, width, height

    def view(self, size: Size) -> FlatView:
        """As it is in a panel of that size."""
        frame, ((x0, x1), (y0, y1)) = self._frame(size)

        def to_pixels(points: Points) -> Points:
            return (points - (x0, y0)) / (x1 - x0, y1 - y0) * frame[2:]

        return FlatView(self._plan, self._flat, self._pictures, to_pixels, frame[2:])

    def draw(self, page: Page, box: Box) -> None:
        flat, picture, inner = self._flat, self._picture, self.extent(box)
        view, (frame, ranges) = self.view(box[2:]), self._frame(box[2:])
        to_pixels = view.to_pixels
        if picture.has_gaps:
            page.draw(flat.backdrop(to_pixels), inner)
        self._draw_picture(page, to_pixels, inner)
        labels = Labels(inner[2:])
        bearings = labels.placed(flat.bearings(to_pixels, inner[2:], numbered=False)) if self._framed else []
        if self._is_numbered(self._room(box[2:])):
            bearings = [*labels.placed(flat.numbered_edges(to_pixels)), *bearings]
        overlays = labels.placed(overlay_marks(view), movable=True)
        page.draw([*overlays, *labels.named(names_on_flat(view)), *bearings], inner)
        if self._framed:
            marks = [shifted(mark, *frame[:2]) for mark in self._frame_marks(frame[2:], ranges)]
            page.draw(Labels(box[2:]).placed(marks), box)

    def _draw_picture(self, page: Page, to_pixels: ToPixels, box: Box) -> None:
        first, *others = to_pixels(self._flat.page([0, 1, 0], [0, 0, 1]))
        down, across = (factor_for(1 / page.ratio / math.dist(first, other)) for other in others)
        picture = paint(self._picture.order, self._picture, factors=(down, across))
        rows, columns = np.array([0, down, 0]) + (down - 1) / 2, np.array([0, 0, across]) + (across - 1) / 2
        smooth = may_blend(picture.order.coats, picture.factors)
        page.draw_picture(picture.rgba, to_pixels(self._flat.page(rows, columns)), box, smooth)

    def _frame_marks(self, size: Size, ranges: Ranges) -> list[Mark]:
        (width, height), is_map = size, self._flat.is_map
        marks: list[Mark] = [
            Line(rectangle(0, 0, width, height), "faint"),
            Text(width / 2, height + 28, self._flat.titles[0], bold=True),
            Text(8 - self._left, height / 2, self._flat.titles[1], bold=True, angle=-90),
        ]
        for x, words in _ticks(ranges[0], width, along_the_text=True):
            marks += [
                Line([(x, height), (x, height + 4)], "faint"),
                Text(x, height + 12, words, size=_NUMBER_SIZE),
            ]
        for y, words in _ticks(ranges[1], height, along_the_text=is_map):
            marks.append(Line([(-4, y), (0, y)], "faint"))
            number = Text(-12, y, words, angle=-90) if is_map else Text(-6, y, words, "right")
            marks.append(number._replace(size=_NUMBER_SIZE))
        return marks


def _ticks(ends: tuple[float, float], length: float, along_the_text: bool) -> list[tuple[float, str]]:
    """The place and the words of each."""
    low, high = sorted(ends)
    longest = max(measured_width(f"{end:.0f}", _NUMBER_SIZE) for end in ends)
    spacing = max(longest + 18, 50) if along_the_text else 32
    step = round_step((high - low) / min(max(length / spacing, 1.5), 10))
    values = [step * n for n in range(math.ceil(low / step), math.floor(high / step) + 1)]
    return [((value - ends[0]) / (ends[1] - ends[0]) * length, f"{value:.10g}") for value in values]
