"""Where a figure's title, caption, legends and panels go."""

from collections.abc import Callable
from typing import NamedTuple

from ..camera import Size
from ..page import Box, Page
from .legend_block import LegendBlock
from .lettering import Paragraph

MARGIN = 8
_GUTTER = 12
_MOST_FOR_TITLE, _MOST_FOR_CAPTION, _MOST_FOR_LEGENDS = 0.15, 0.22, 0.36
"""Shares of the page. What needs more is set smaller."""
_LEAST_BESIDE = 0.8
"""Of their size under the picture, to which legends may shrink to stand beside it."""


class Layout(NamedTuple):
    title: Box
    caption: Box
    legends: Box
    legends_beside: bool
    panels: list[Box]


def title_paragraph(text: str) -> Paragraph:
    return Paragraph(text, 16, bold=True, align="center")


def caption_paragraph(text: str) -> Paragraph:
    return Paragraph(text, 9)


def lay_out(
    page: Page, title: str, caption: str, legends: LegendBlock, count: int, worth: Callable[[Size], float]
) -> Layout:
    """Of the ways to set the legends and `count` panels, the one whose panels' size has the most `worth`."""
    width, height = page.width - 2 * MARGIN, page.height - 2 * MARGIN
    above = min(title_paragraph(title).height(width), _MOST_FOR_TITLE * height)
    below = min(caption_paragraph(caption).height(width), _MOST_FOR_CAPTION * height)
    heading, foot = (MARGIN, MARGIN, width, above), (MARGIN, MARGIN + height - below, width, below)
    top = MARGIN + above + (4 if title else 0)
    height -= top - MARGIN + below + (4 if caption else 0)

    zoom = legends.zoom(width, _MOST_FOR_LEGENDS * height)
    under = legends.height(width / zoom) * zoom
    ways: list[tuple[Box, bool, Size]] = [
        ((MARGIN, top + height - under, width, under), False, (width, height - under))
    ]
    column = min(legends.widest, _MOST_FOR_LEGENDS * width)
    if column and legends.zoom(column, height) >= _LEAST_BESIDE * zoom:
        beside = MARGIN + width - column, top, column, height
        ways.append((beside, True, (width - column - _GUTTER, height)))
    layouts = [
        Layout(heading, foot, box, is_beside, _shared((MARGIN, top, *room), count, axis))
        for box, is_beside, room in ways
        for axis in (0, 1)
    ]
    # Legends go beside the picture only for a clear gain.
    return max(
        layouts, key=lambda layout: worth(layout.panels[0][2:]) * (0.9 if layout.legends_beside else 1)
    )


def _shared(box: Box, count: int, axis: int) -> list[Box]:
    left, top, width, height = box
    side = (box[2 + axis] - (count - 1) * _GUTTER) / count
    starts = [n * (side + _GUTTER) for n in range(count)]
    return [
        (left, top + start, width, side) if axis else (left + start, top, side, height) for start in starts
    ]


def draw_words(page: Page, paragraph: Paragraph, box: Box) -> None:
    if paragraph.text and box[3] > 0:
        page.draw(paragraph.marks(*box[2:]), box)
