"""A section or a map that can be zoomed and panned."""

from collections.abc import Mapping

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QPointF, QRectF, Qt, Signal
from PySide6.QtGui import QFont, QKeyEvent, QMouseEvent, QPainter, QTransform
from PySide6.QtWidgets import QGraphicsItem, QGraphicsRectItem

from seisviz.display.faces import SliceFace
from seisviz.display.marks import Line, Mark, plate
from seisviz.display.painting import Picture
from seisviz.display.shrinking import Factors, factor_for
from seisviz.scene.flat import Flat
from seisviz.scene.flat_view import FlatView
from seisviz.scene.overlay import item_on_flat, overlay_marks, overlay_state
from seisviz.scene.picking import Hit
from seisviz.scene.visibility import Sight, everywhere, rank_tiles
from seisviz.scene.world import Points
from seisviz.workspace.model import Zoom
from seisviz.workspace.plan import PINNED

from ..state.session import Session
from ..tools.modes import Tools
from ..tools.tool import Touch, is_adding, is_click
from ..widgets.marks import MarkLayer, cursor_area, cursor_marks, draw_marks
from ..widgets.plot import Plot
from ..widgets.theme import mark_palette
from .cue import cue_marks, cue_words, stipple
from .face_image import FaceImage

_GRIP = 5
"""Pixels within which a line can be grabbed."""
_MAP_MARGINS = (54, 54, 18, 44), (54, 10, 46, 44)
"""Left, top, right, bottom: room for the line numbers, and for the north arrow above the map or beside it."""


class PlaneView(Plot):
    reframed = Signal()

    def __init__(self, session: Session, tools: Tools, is_map: bool) -> None:
        super().__init__()
        self._session, self._tools, self._is_map = session, tools, is_map
        self.slot, self.caption, self.swiping = "", "", False
        self.flat: Flat | None = None
        self._pictures: Mapping[str, Picture] = {}
        self._drawn: object = None
        self._marks: list[Mark] | None = None
        self._pointed: Hit | None = None
        self._own_hit: Hit | None = None
        self._divider, self._gesture = 0.5, ""
        self.zoom_field = "map_zoom" if is_map else "section_zoom"
        self._zoom: Zoom | None = None
        self._bearings, self._overlays = MarkLayer(), MarkLayer()
        self._revision, self._pressed = 0, QPointF()
        self._beneath: object = None
        self._box = self.getViewBox()
        self._box.disableAutoRange()
        self._box.invertY(not is_map)
        self._box.setAspectLocked(is_map)
        self._curtain = QGraphicsRectItem()
        self._curtain.setPen(pg.mkPen(None))
        self._curtain.setFlag(QGraphicsItem.GraphicsItemFlag.ItemClipsChildrenToShape)
        self._images = FaceImage(), FaceImage()
        self._images[1].setParentItem(self._curtain)
        self.addItem(self._images[0])
        self.addItem(self._curtain)
        self.plotItem.setContentsMargins(*((0, 0, 0, 0) if is_map else (2, 7, 8, 0)))
        self.plotItem.showAxes((not is_map, False, False, not is_map))
        self.setRenderHint(QPainter.RenderHint.SmoothPixmapTransform)
        self.setCacheMode(self.CacheModeFlag.CacheNone)  # the backdrop follows the picture
        self.setMinimumSize(160, 70)
        self.setFrameShape(self.Shape.NoFrame)
        self.apply_theme()
        self._box.sigTransformChanged.connect(self._reframe)
        self._box.sigRangeChangedManually.connect(self._store_zoom)
        self._box.sigResized.connect(self._apply_zoom)
        session.pointed.connect(self._show_cursor)
        tools.sketched.connect(self._sketch_anew)

    def apply_theme(self) -> None:
        palette, font = mark_palette(), QFont(self.font())
        font.setPixelSize(10)
        self.setBackground(palette.paper)
        for side in ("left", "bottom"):
            axis = self.getAxis(side)
            axis.setPen(palette.faint)
            axis.setTextPen(palette.ink)
            axis.setStyle(tickFont=font, maxTickLevel=1, maxTextLevel=0, tickLength=3)
            axis.enableAutoSIPrefix(False)
        self.getAxis("left").setWidth(0 if self._is_map else 50)
        self.getAxis("bottom").setHeight(0 if self._is_map else 31)
        self._title_axes()

    def _title_axes(self) -> None:
        if self.flat and not self._is_map:
            for side, title in zip(("bottom", "left"), self.flat.titles, strict=True):
                self.setLabel(side, title, **{"font-size": "11px", "color": mark_palette().ink})

    def _apply_zoom(self) -> None:
        if self.flat:
            (x0, x1), (y0, y1) = self.flat.zoomed(self._zoom)
            if self._is_map and self._zoom is None:
                unit, (left, top, right, bottom) = min(
                    (self._units_per_pixel(x1 - x0, y1 - y0, margins), margins) for margins in _MAP_MARGINS
                )
                x0, x1, y0, y1 = x0 - left * unit, x1 + right * unit, y0 - bottom * unit, y1 + top * unit
            self._box.setRange(xRange=(x0, x1), yRange=(y0, y1), padding=0)

    def _units_per_pixel(self, width: float, height: float, margins: tuple[int, int, int, int]) -> float:
        left, top, right, bottom = margins
        room = max(self._box.width() - left - right, 20), max(self._box.height() - top - bottom, 20)
        return max(width / room[0], height / room[1])

    def _store_zoom(self) -> None:
        if self.flat:
            self._zoom = self.flat.zoom_for(self._box.viewRange())
            self._session.look(**{self.zoom_field: self._zoom})

    def _reframe(self) -> None:
        self._invalidate()
        self.reframed.emit()

    def _invalidate(self) -> None:
        self._revision += 1
        self._sketch_anew()

    def _sketch_anew(self) -> None:
        self._marks = None
        self._place_curtain()
        self.viewport().update()

    @property
    def _area(self) -> QRectF:
        return self._box.sceneBoundingRect()

    def to_pixels(self, page: Points) -> Points:
        """From the corner of the plotting area."""
        (x0, x1), (y0, y1) = self._box.viewRange()
        y0, y1 = (y1, y0) if self._is_map else (y0, y1)
        return (page - (x0, y0)) / (x1 - x0, y1 - y0) * (self._area.width(), self._area.height())

    def position_of(self, indices: Points) -> QPointF:
        assert self.flat
        return self._area.topLeft() + QPointF(*self.to_pixels(self.flat.page(*self.flat.locate(indices))))

    def wanted(self) -> dict[str, Sight]:
        flat = Flat(self._session.plan.face(self.slot.removeprefix(PINNED)))
        if self._zoom is None or not self.flat or flat.ranges != self.flat.ranges:
            ranks = everywhere(flat.face)
        else:
            size = self._area.width(), self._area.height()
            ranks = rank_tiles(flat.face, lambda *grid: self.to_pixels(flat.page(*grid)), size)
        sight = Sight(ranks, self._factors(flat))
        return dict.fromkeys([self.slot, *[PINNED + self.slot] * self.swiping], sight)

    def _factors(self, flat: Flat) -> Factors:
        """From the zoom, since the view is framed only once it has a picture."""
        (x0, x1), (y0, y1) = flat.zoomed(self._zoom)
        width, height = max(self._area.width(), 1), max(self._area.height(), 1)
        units = np.array([(x1 - x0) / width, (y1 - y0) / height])
        if self._is_map:
            fitted = min(self._units_per_pixel(x1 - x0, y1 - y0, margins) for margins in _MAP_MARGINS)
            units[:] = fitted if self._zoom is None else units.max()
        rows, columns = 1 / np.hypot(*(flat.basis / units).T) / self.devicePixelRatioF()
        return factor_for(rows), factor_for(columns)

    def redraw(self, pictures: Mapping[str, Picture]) -> None:
        picture, plan = pictures.get(self.slot), self._session.plan
        shown = [picture, pictures.get(PINNED + self.slot) if self.swiping else None]
        workspace, roses = plan.workspace, pictures.get("roses")
        drawn = (
            plan.indices,
            shown,
            roses,
            overlay_state(plan),
            self._session.chosen,
            workspace.box,
            bool(plan.stack.on("box")),
            workspace.flatten,
        )
        if (zoom := getattr(workspace, self.zoom_field)) != self._zoom:
            self._zoom = zoom
            self._apply_zoom()
        if drawn == self._drawn:
            return
        self._drawn, self._pictures = drawn, dict(pictures)
        earlier, self.flat = self.flat, Flat(picture.face) if picture else None
        for image, each in zip(self._images, shown, strict=True):
            image.setVisible(bool(each and self.flat and each.face.key == self.flat.face.key))
            if each and self.flat and each.rgba is not image.rgba:
                image.show_picture(each)
                corner = self.flat.page(-0.5, -0.5)
                image.setTransform(QTransform(*self.flat.basis[1], *self.flat.basis[0], *corner))
        if self.flat and (
            not earlier or (earlier.ranges, earlier.titles) != (self.flat.ranges, self.flat.titles)
        ):
            self._title_axes()
            self._apply_zoom()
        # Hundreds of wells or faults are slow to draw, and another slice's step leaves them as they are.
        beneath, self._beneath = self._beneath, drawn[1:]
        self._sketch_anew() if beneath == self._beneath else self._invalidate()

    def _place_curtain(self) -> None:
        view = self._box.viewRect()
        self._curtain.setRect(view.x(), view.y(), view.width() * self._divider, view.height())

    @property
    def flat_view(self) -> FlatView:
        assert self.flat
        size = self._area.width(), self._area.height()
        return FlatView(self._session.plan, self.flat, self._pictures, self.to_pixels, size)

    def _current_marks(self, view: FlatView) -> list[Mark]:
        if self._marks is None:
            guides = view.flat.guides(view.plan, self.to_pixels)
            self._marks = [*guides, *self._tools.marks(view), *self._comparison_marks(*view.size)]
        return self._marks

    def _comparison_marks(self, width: float, height: float) -> list[Mark]:
        x = width * self._divider
        captions = [(x - 32, "Pinned"), (x + 26, "Live")] if self.swiping else [(width / 2, self.caption)]
        marks: list[Mark] = [
            Line([(x, 0), (x, height)], c, w) for c, w in (("paper", 4), ("ink", 2)) if self.swiping
        ]
        return marks + [mark for middle, words in captions if words for mark in plate(middle, 12, words)]

    def drawBackground(self, painter: QPainter, exposed: QRectF) -> None:
        super().drawBackground(painter, exposed)
        shown = map(self._pictures.get, (self.slot, PINNED + self.slot))
        if self.flat and any(picture and picture.has_gaps for picture in shown):
            painter.save()
            painter.setClipRect(self._area)
            painter.translate(self._area.topLeft())
            draw_marks(painter, self.flat.backdrop(self.to_pixels))
            painter.restore()

    def drawForeground(self, painter: QPainter, exposed: QRectF) -> None:
        if self.flat:
            painter.save()
            painter.setClipRect(self._area)
            painter.translate(self._area.topLeft())
            view = self.flat_view
            flat, size = view.flat, view.size
            shown = [
                self._pictures[slot] for slot in (self.slot, PINNED + self.slot) if slot in self._pictures
            ]
            for picture in shown[: 1 + self.swiping]:
                stipple(painter, picture, view.pixels)
            self._overlays.paint(
                painter, size, self._revision, lambda: overlay_marks(view, self._session.chosen)
            )
            draw_marks(painter, self._current_marks(view))
            framing = (
                flat.face.geometry,
                flat.titles,
                flat.ranges,
                str(self._box.viewRange()),
                flat.is_map or self.slot,
            )
            self._bearings.paint(painter, size, framing, lambda: flat.bearings(self.to_pixels, size))
            draw_marks(painter, cue_marks(cue_words(shown[: 1 + self.swiping])))
            if self._pointed:
                point = self.position_of(self._pointed.indices) - self._area.topLeft()
                draw_marks(painter, cursor_marks(point.x(), point.y()))
            painter.restore()

    def _show_cursor(self, hit: Hit | None) -> None:
        earlier, self._pointed = self._pointed, None if hit is self._own_hit else hit
        for each in (earlier, self._pointed):
            if each and self.flat and np.isfinite(each.indices).all():
                self.viewport().update(cursor_area(self.position_of(each.indices)))

    def hit(self, position: QPointF, clamp: bool = False) -> Hit | None:
        if not self.flat or not (clamp or self._area.contains(position)):
            return None
        page = self._box.mapSceneToView(position)
        wanted = self.flat.on_face(page.x(), page.y())
        row, column = np.clip(wanted, -0.49, np.array(self.flat.face.shape) - 0.51)
        if not clamp and (row, column) != wanted:
            return None
        pinned = self.swiping and position.x() < self._area.left() + self._divider * self._area.width()
        return Hit(
            PINNED * pinned + self.slot, row, column, np.array(self.flat.face.indices(row, column), float)
        )

    def _pixel(self, position: QPointF) -> Points:
        return np.array((position - self._area.topLeft()).toTuple())

    def _touch(self, hit: Hit, event: QMouseEvent) -> Touch:
        return Touch(hit, self.flat_view, self._pixel(event.position()), event.modifiers())

    def _grabbable(self, event: QMouseEvent) -> str:
        position = event.position()
        if (
            self.swiping
            and abs(position.x() - self._area.left() - self._divider * self._area.width()) <= _GRIP
        ):
            return "divider"
        if (hit := self.hit(position)) and self.flat and not self._tools.cursor:
            if self._tools.taking(self._touch(hit, event)):
                return "handle"
            face = self.flat.face
            for axis in face.axes if isinstance(face, SliceFace) else [0, 1] if self._is_map else [2]:
                on_guide = np.where(np.arange(3) == axis, self._session.plan.indices[axis], hit.indices)
                if (self.position_of(on_guide) - position).manhattanLength() <= _GRIP:
                    return str(axis)
        return ""

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if event.button() == Qt.MouseButton.LeftButton:
            hit, self._gesture, self._pressed = (
                self.hit(event.position()),
                self._grabbable(event),
                event.position(),
            )
            if self._gesture in ("", "handle"):
                self._gesture = "tool" if hit and self._tools.press(self._touch(hit, event)) else ""
        if not self._gesture:
            super().mousePressEvent(event)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        hit = self.hit(event.position(), clamp=bool(self._gesture))
        if self._gesture == "divider":
            self._divider = float(
                np.clip((event.position().x() - self._area.left()) / self._area.width(), 0.02, 0.98)
            )
            self._invalidate()
        elif self._gesture == "tool" and hit:
            self._tools.drag(self._touch(hit, event))
        elif self._gesture and hit:
            self._session.move({int(self._gesture): hit.indices[int(self._gesture)]})
        else:
            super().mouseMoveEvent(event)
            grip = Qt.CursorShape.SizeAllCursor if self._grabbable(event) else None
            self.viewport().setCursor(grip or self._tools.cursor or Qt.CursorShape.ArrowCursor)
        self._own_hit = hit
        self._session.pointed.emit(hit)

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        if self._gesture == "tool":
            self._tools.release()
        elif not self._gesture:
            super().mouseReleaseEvent(event)
        clicked = self._gesture != "tool" and is_click(self._pressed, event)
        if clicked and self.flat and (item := item_on_flat(self.flat_view, self._pixel(event.position()))):
            self._session.click_on(*item, adding=is_adding(event))
        self._gesture = ""

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        if hit := self.hit(event.position()):
            self._tools.double_click(self._touch(hit, event))

    def leaveEvent(self, event: object) -> None:
        self._session.pointed.emit(None)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        event.ignore()  # the arrows move slices
