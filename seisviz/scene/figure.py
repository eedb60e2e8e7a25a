"""Figures for reports: one view with its axes, legends and title."""

from collections.abc import Iterable, Mapping

import numpy as np
from matplotlib.transforms import Affine2D

from seisviz.display.blending import Rgba
from seisviz.display.legends import legend_keys, legend_marks
from seisviz.display.marks import DARK, LIGHT, Bitmap, Text
from seisviz.display.painting import Order, Picture, paint_fully
from seisviz.survey.progress import Progress, ignore_progress
from seisviz.workspace.plan import Plan

from .axes import axis_marks
from .camera import Projector
from .figure_style import FigureStyle
from .flat import Flat
from .flat_view import FlatView
from .offscreen import render_scene
from .overlay import overlay_labels, overlay_legends, overlay_marks
from .page import POINTS, SCREEN_DPI, Box, Page
from .visibility import visible_in_3d
from .world import Points, World

_TITLE_HEIGHT = 36
_LEGEND_PAGE_WIDTH = 700
_SMALLEST_PAGE = (480, 360)
"""In screen pixels. Below this, text shrinks so that the picture keeps its room."""


class ViewFigure:
    """`compute`, `render_3d`, then `page`. Only the second needs the thread that may use OpenGL."""

    def __init__(self, plan: Plan, slot: str | None, style: FigureStyle) -> None:
        """`slot` is the face for a section or map; None is the 3D view."""
        self._plan, self._slot, self._style = plan, slot, style
        self._palette = DARK if style.dark else LIGHT
        self._world = World(plan.geometry, plan.workspace.exaggeration)
        self._pictures: Mapping[str, Picture] = {}
        self._scene: Rgba | None = None

    def compute(self, progress: Progress = ignore_progress) -> None:
        plan, style = self._plan, self._style
        if self._slot is None:
            slots = list(
                visible_in_3d(
                    plan, Projector(self._world, plan.workspace.camera, (style.width, style.height))
                )
            )
        else:
            with_roses = self._slot == "z" and plan.stack.on("roses")
            slots = [self._slot, *(["roses"] if with_roses else [])]
        self._pictures = paint_fully({slot: plan.order(slot) for slot in slots}, progress)
        largest_dpi = SCREEN_DPI * min(style.width / _SMALLEST_PAGE[0], style.height / _SMALLEST_PAGE[1])
        page = self._page = Page(style.width, style.height, min(style.dpi, largest_dpi), self._palette)
        keys = legend_keys(picture.order for picture in self._pictures.values()) if style.legends else []
        gaps = any(picture.has_gaps for picture in self._pictures.values())
        others = overlay_legends(plan) if style.legends else []
        legends, below = legend_marks(keys, page.width - 20, gaps, others) if keys or others else ([], 0)
        below, above = min(below, page.height / 2), _TITLE_HEIGHT if style.title else 0
        if legends:
            page.draw(legends, (10, page.height - below - 4, page.width - 20, below))
        if style.title:
            page.draw(
                [Text(page.width / 2, above / 2 + 2, style.title, size=17, bold=True)],
                (0, 0, page.width, above),
            )
        self._box: Box = (0, above, page.width, page.height - above - below - 4)
        self._projector = Projector(self._world, plan.workspace.camera, self._box[2:])

    def render_3d(self) -> None:
        if self._slot is None:
            self._scene = render_scene(
                self._plan, self._projector, self._pictures, self._palette, self._page.ratio
            )

    def page(self) -> Page:
        if self._slot is not None:
            self._draw_flat(self._pictures[self._slot])
        elif self._scene is not None:
            axes = axis_marks(self._projector, self._plan.flatten) if self._style.axes else []
            self._page.draw(
                [
                    Bitmap(0, 0, *self._box[2:], self._scene),
                    *overlay_labels(self._plan, self._projector),
                    *axes,
                ],
                self._box,
            )
        return self._page

    def _draw_flat(self, picture: Picture) -> None:
        flat, page, palette = Flat(picture.face), self._page, self._palette
        left, top, width, height = self._box
        margins = (82, 30, 24, 48) if self._style.axes else (0, 0, 0, 0)
        box = (
            left + margins[0],
            top + margins[1],
            width - margins[0] - margins[2],
            height - margins[1] - margins[3],
        )
        box = (*box[:2], max(box[2], 20), max(box[3], 20))
        zoom = self._plan.workspace.map_zoom if flat.is_map else self._plan.workspace.section_zoom
        (x0, x1), (y0, y1) = flat.zoomed(zoom)
        if flat.is_map:
            room = 92 if self._style.axes and not zoom else 0
            per_pixel = max((x1 - x0) / max(box[2] - room, 10), (y1 - y0) / max(box[3] - room, 10))
            snug = min((x1 - x0) / per_pixel + room, box[2])
            box = box[0] + (box[2] - snug) / 2, box[1], snug, box[3]
            x0, x1 = (x0 + x1) / 2 + np.array([-0.5, 0.5]) * box[2] * per_pixel
            y0, y1 = (y0 + y1) / 2 + np.array([0.5, -0.5]) * box[3] * per_pixel

        def to_pixels(points: Points) -> Points:
            return (points - (x0, y0)) / (x1 - x0, y1 - y0) * box[2:]

        if picture.has_gaps:
            page.draw(flat.backdrop(to_pixels), box)
        axes = page.axes(box)
        placing = Affine2D.from_values(*flat.basis[1], *flat.basis[0], *flat.origin) + axes.transData
        axes.imshow(picture.rgba, transform=placing, aspect="auto", interpolation="bilinear")
        axes.set(xlim=(x0, x1), ylim=(y1, y0))
        marks = overlay_marks(FlatView(self._plan, flat, self._pictures, to_pixels, box[2:]))
        if self._style.axes:
            marks += flat.bearings(to_pixels, box[2:])
            font = {"color": palette.ink, "size": 11 * POINTS, "weight": "bold", "parse_math": False}
            axes.set_xlabel(flat.titles[0], **font)
            axes.set_ylabel(flat.titles[1], **font)
            axes.set_title(picture.face.title, loc="left", **font | {"size": 12 * POINTS})
            axes.tick_params(color=palette.faint, labelcolor=palette.ink, labelsize=10 * POINTS)
            axes.ticklabel_format(style="plain", useOffset=False)
            axes.locator_params(axis="x", nbins=max(int(box[2] / 90), 2), steps=[1, 2, 5, 10])
            axes.spines[:].set_color(palette.faint)
        else:
            axes.set_axis_off()
        page.draw(marks, box)


def draw_figure(
    plan: Plan, slot: str | None, style: FigureStyle, progress: Progress = ignore_progress
) -> Page:
    figure = ViewFigure(plan, slot, style)
    figure.compute(progress)
    figure.render_3d()
    return figure.page()


def legend_page(orders: Iterable[Order]) -> Page:
    marks, height = legend_marks(legend_keys(orders), _LEGEND_PAGE_WIDTH)
    page = Page(2 * _LEGEND_PAGE_WIDTH, round(2 * height), 2 * SCREEN_DPI, LIGHT)
    page.draw(marks, (0, 0, page.width, page.height))
    return page
