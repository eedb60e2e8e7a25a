"""A figure of one view, or of the same view under two settings."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace

from seisviz.display.coat import Coat
from seisviz.display.legends import Legend, legend_keys, legend_look
from seisviz.display.painting import Order, Picture, paint_fully
from seisviz.survey.progress import Progress, ignore_progress
from seisviz.workspace.plan import Plan

from ..figure_style import SCREEN_DPI, SIDES, FigureStyle
from ..overlay import legends_in_3d, legends_on_flat
from ..page import Page
from ..visibility import visible_in_3d
from . import words
from .flat_panel import FlatPanel
from .layout import Layout, caption_paragraph, draw_words, lay_out, title_paragraph
from .legend_block import LegendBlock
from .lettering import LEADING, Paragraph
from .scene_panel import ScenePanel, WithOpenGl, on_this_thread, projector_for

_HEADING_SIZE = 12
_LEGEND_PAGE_WIDTH = 700


@dataclass
class ViewFigure:
    """Draws one figure or many. Those after the first keep its layout, so that an animation holds still."""

    style: FigureStyle
    with_opengl: WithOpenGl = on_this_thread
    moving: bool = False
    """It is one of many, so its legends must not come and go."""
    _layout: Layout | None = None
    _heading_height: float = 0.0

    def draw(
        self, plans: Sequence[Plan], slot: str | None, progress: Progress = ignore_progress, note: str = ""
    ) -> Page:
        """`slot` is the face for a section or map; None is the 3D view. Two plans make a comparison."""
        style, page = self.style, Page(self.style)
        painted = [
            self._pictures(plan, slot, lambda part, n=n: progress((n + part) / len(plans)))  # type: ignore[misc]
            for n, plan in enumerate(plans)
        ]
        coats = [[coat for picture in each.values() for coat in picture.order.coats] for each in painted]
        panels = [
            FlatPanel(plan, slot, each, style.axes)
            if slot
            else ScenePanel(plan, each, style.axes, self.with_opengl)
            for plan, each in zip(plans, painted, strict=True)
        ]
        headings = [
            Paragraph(text, _HEADING_SIZE, bold=True) for text in self._headings(plans, slot, coats, note)
        ]
        legends = (
            _legends(painted, self._overlay_legends(plans[-1], panels[-1]))
            if style.legends
            else LegendBlock()
        )
        caption = _caption(plans, coats) if style.caption else ""
        if self._layout is None:
            line = _HEADING_SIZE * LEADING * any(heading.text for heading in headings)
            self._layout = lay_out(
                page,
                style.title,
                caption,
                legends,
                len(plans),
                lambda size: panels[0].worth((size[0], size[1] - line)),
            )
            width = panels[0].extent(self._layout.panels[0])[2]
            self._heading_height = min(max(heading.height(width) for heading in headings), 2 * line)
        layout, above = self._layout, self._heading_height
        draw_words(page, title_paragraph(style.title), layout.title)
        draw_words(page, caption_paragraph(caption), layout.caption)
        legends.draw(page, layout.legends, layout.legends_beside)
        for panel, heading, (left, top, width, height) in zip(panels, headings, layout.panels, strict=True):
            box = left, top + above, width, max(height - above, 20)
            panel.draw(page, box)
            x, y = panel.extent(box)[:2]
            draw_words(page, heading, (x, max(y - above - 3, top), left + width - x, above))
        return page

    def _overlay_legends(self, plan: Plan, panel: FlatPanel | ScenePanel) -> list[Legend]:
        if isinstance(panel, ScenePanel):
            return legends_in_3d(plan)
        return legends_on_flat(panel.view((self.style.width, self.style.height)), self.moving)

    def _pictures(self, plan: Plan, slot: str | None, progress: Progress) -> dict[str, Picture]:
        if slot is None:
            slots = list(visible_in_3d(plan, projector_for(plan, (self.style.width, self.style.height))))
        else:
            slots = [slot, *(["roses"] if slot == "z" and plan.stack.on("roses") else [])]
        return paint_fully({each: plan.order(each) for each in slots}, progress)

    def _headings(
        self, plans: Sequence[Plan], slot: str | None, coats: list[list[Coat]], note: str
    ) -> list[str]:
        shown = " · ".join(filter(None, [words.shown_in(plans[-1], slot) if self.style.axes else "", note]))
        if len(plans) == 1:
            return [shown]
        own = words.difference(coats[0], coats[1]), words.difference(coats[1], coats[0])
        return [
            f"({letter}) " + " · ".join(filter(None, [each, shown]))
            for letter, each in zip("ab", own, strict=True)
        ]


def _legends(painted: list[dict[str, Picture]], overlays: list[Legend]) -> LegendBlock:
    """In a comparison, one that serves only one side bears its letter."""
    sides = [
        {legend_look(*key): key for key in legend_keys(picture.order for picture in each.values())}
        for each in painted
    ]
    keys = {
        look: (
            coat
            if all(look in other for other in sides)
            else replace(coat, title=f"({letter}) {coat.title}"),
            limits,
        )
        for letter, side in zip("ab", sides, strict=False)
        for look, (coat, limits) in side.items()
    }
    gaps = any(picture.has_gaps for each in painted for picture in each.values())
    return LegendBlock(list(keys.values()), overlays, gaps)


def _caption(plans: Sequence[Plan], coats: list[list[Coat]]) -> str:
    recipes = [words.recipe(*pair) for pair in zip(plans, coats, strict=True)]
    return recipes[0] if len(set(recipes)) == 1 else "(a) {}\n(b) {}".format(*recipes)


def draw_figure(
    plan: Plan, slot: str | None, style: FigureStyle, progress: Progress = ignore_progress
) -> Page:
    return ViewFigure(style).draw([plan], slot, progress)


def legend_page(orders: Iterable[Order]) -> Page:
    legends = LegendBlock(legend_keys(orders))
    height = max(round(2 * legends.height(_LEGEND_PAGE_WIDTH)) + 16, SIDES[0])
    page = Page(FigureStyle(2 * _LEGEND_PAGE_WIDTH, height, 2 * SCREEN_DPI), ratio=2)
    legends.draw(page, (0, 0, page.width, page.height))
    return page
