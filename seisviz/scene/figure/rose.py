"""A figure of one rose of strikes."""

from seisviz.display.marks import Mark, shifted
from seisviz.display.rose_marks import summary_rose_marks
from seisviz.workspace.summary_rose import SummaryRose

from ..figure_style import FigureStyle
from ..page import Page
from . import words
from .layout import caption_paragraph, draw_words, lay_out, title_paragraph
from .legend_block import LegendBlock
from .lettering import Paragraph

_ROOM_FOR_LETTERS = 26


def draw_rose(rose: SummaryRose, style: FigureStyle) -> Page:
    page = Page(style)
    caption = words.recipe(rose.plan, [rose.coat]) if style.caption else ""
    layout = lay_out(page, style.title, caption, LegendBlock(), 1, min)
    left, top, width, height = layout.panels[0]
    heading, finding = (
        Paragraph(rose.coat.title, 12, True, "center"),
        Paragraph(rose.finding, 11, align="center"),
    )
    above, below = (min(each.height(width), height / 5) for each in (heading, finding))
    side = min(width, height - above - below)
    top += (height - above - below - side) / 2
    petals = summary_rose_marks(rose.sums, side / 2 - _ROOM_FOR_LETTERS)
    marks: list[Mark] = [shifted(mark, width / 2, side / 2) for mark in petals]
    draw_words(page, title_paragraph(style.title), layout.title)
    draw_words(page, heading, (left, top, width, above))
    page.draw(marks, (left, top + above, width, side))
    draw_words(page, finding, (left, top + above + side, width, below))
    draw_words(page, caption_paragraph(caption), layout.caption)
    return page
