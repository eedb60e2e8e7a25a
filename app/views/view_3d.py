"""The 3D view: drag a slice to move it, drag elsewhere to turn the cube."""

import functools
from collections.abc import Mapping

import numpy as np
from PySide6.QtCore import QPointF, Qt, Signal
from PySide6.QtGui import QColor, QImage, QMouseEvent, QPainter, QPaintEvent, QResizeEvent, QWheelEvent
from PySide6.QtWidgets import QWidget

from seisviz.display.faces import SLICE_PLACES
from seisviz.display.painting import Picture
from seisviz.display.shrinking import Factors
from seisviz.scene.axes import axis_marks
from seisviz.scene.camera import Projector, Size, standard_camera
from seisviz.scene.overlay import item_in_3d, overlay_labels, overlay_state
from seisviz.scene.picking import Hit, dragged_index, pick
from seisviz.scene.visibility import Sight, factors_in_3d, visible_in_3d
from seisviz.scene.world import World
from seisviz.survey.geometry import Geometry
from seisviz.workspace.model import Camera

from ..state.session import Session
from ..tools.modes import Tools
from ..tools.tool import Touch, is_adding, is_click
from ..widgets.builders import single_shot
from ..widgets.marks import MarkLayer, cursor_area, cursor_marks, draw_marks
from ..widgets.theme import mark_palette
from .canvas import Canvas
from .cue import cue_marks, cue_words

_SETTLE_MS = 200


class View3D(QWidget):
    reframed = Signal()

    def __init__(self, session: Session, tools: Tools) -> None:
        super().__init__()
        self._session, self._tools = session, tools
        self.canvas = Canvas()
        self.scene = self.canvas.scene
        self._image: QImage | None = None
        self._stale = False
        self._factors: dict[str, Factors] = {}
        self._cue = ""
        self._axes = MarkLayer()
        self._cursor: QPointF | None = None
        self.setAttribute(Qt.WidgetAttribute.WA_OpaquePaintEvent)
        self._framing: object = None
        self._grab: Hit | None = None
        self._own_hit: Hit | None = None
        self._pressed = self._last = QPointF()
        self._gesture = ""
        self._hurried = single_shot(self, _SETTLE_MS, self.reframed.emit)
        self.setMouseTracking(True)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setMinimumSize(200, 160)
        session.pointed.connect(self._show_cursor)

    @property
    def projector(self) -> Projector:
        workspace = self._session.workspace
        size = self.width(), self.height()
        return _projector(self._session.plan.geometry, workspace.exaggeration, workspace.camera, size)

    def wanted(self) -> dict[str, Sight]:
        plan, projector = self._session.plan, self.projector
        seen = visible_in_3d(plan, projector)
        # While the cube is turned, its pictures are not made again for every angle.
        kept = self._factors if self._hurried.isActive() else {}
        self._factors = {
            slot: kept.get(slot) or factors_in_3d(plan.face(slot), projector, self.devicePixelRatioF())
            for slot in seen
        }
        return {slot: Sight(ranks, self._factors[slot]) for slot, ranks in seen.items()}

    def redraw(self, pictures: Mapping[str, Picture]) -> None:
        projector = self.projector
        changed = self.scene.show(
            self._session.plan,
            projector.world,
            pictures,
            mark_palette(),
            self.devicePixelRatioF(),
            self._session.chosen,
        )
        framing = (
            projector,
            self._hurried.isActive(),
            self._session.workspace.flatten,
            overlay_state(self._session.plan),
        )
        if (cue := cue_words(pictures.values())) != self._cue:
            self._cue = cue
            self.update()
        if changed or framing != self._framing:
            self._framing, self._stale = framing, True
            self.scene.aim(projector, hurried=self._hurried.isActive())
            self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        if self._stale:
            ratio, self._stale = self.devicePixelRatioF(), False
            self._image = self.canvas.render(*(round(side * ratio) for side in self.scene.projector.size))
            self._image.setDevicePixelRatio(ratio)
        with QPainter(self) as painter:
            if self._image is None or self._image.deviceIndependentSize() != self.size():
                painter.fillRect(self.rect(), QColor(mark_palette().paper))
            if self._image is not None:
                projector, plan = self.scene.projector, self._session.plan
                painter.drawImage(0, 0, self._image)
                self._axes.paint(
                    painter,
                    projector.size,
                    (projector, plan.flatten, overlay_state(plan)),
                    lambda: [*overlay_labels(plan, projector), *axis_marks(projector, plan.flatten)],
                )
            draw_marks(painter, cue_marks(self._cue))
            if self._cursor is not None:
                draw_marks(painter, cursor_marks(self._cursor.x(), self._cursor.y()))

    def look_from(self, name: str) -> None:
        projector = self.projector
        self._session.look(camera=standard_camera(name, projector.world, projector.size))

    def hit(self, position: QPointF) -> Hit | None:
        if not self._session.is_open:
            return None
        return pick(self.projector, position.x(), position.y(), self.scene.panels, self.scene.others)

    def _show_cursor(self, hit: Hit | None) -> None:
        point = self.projector.pixels(hit.indices) if hit and hit is not self._own_hit else np.array([np.nan])
        earlier, self._cursor = self._cursor, QPointF(*point) if (np.abs(point) < 1e6).all() else None
        for each in (earlier, self._cursor):
            if each is not None:
                self.update(cursor_area(each))

    def resizeEvent(self, event: QResizeEvent) -> None:
        self.reframed.emit()

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if not self._session.is_open:
            return
        self._pressed = self._last = event.position()
        self._grab = hit = self.hit(event.position())
        left = event.button() == Qt.MouseButton.LeftButton
        if (
            event.button() == Qt.MouseButton.MiddleButton
            or event.modifiers() & Qt.KeyboardModifier.ShiftModifier
        ):
            self._gesture = "pan"
        elif left and hit and self._tools.press(Touch(hit, modifiers=event.modifiers())):
            self._gesture = "tool"
        else:
            self._gesture = "slide" if left and hit and hit.slot in SLICE_PLACES else "turn"

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        step, self._last = event.position() - self._last, event.position()
        if self._gesture == "slide" and self._grab:
            axis, pulled = SLICE_PLACES.index(self._grab.slot), event.position() - self._pressed
            self._session.move(
                {axis: dragged_index(self.projector, self._grab.indices, axis, pulled.x(), pulled.y())}
            )
        elif self._gesture in ("turn", "pan"):
            self._hurried.start()
            move = self.projector.turned if self._gesture == "turn" else self.projector.panned
            self._session.look(camera=move(step.x(), step.y()))
        else:
            hit = self.hit(event.position())
            if self._gesture == "tool" and hit:
                self._tools.drag(Touch(hit, modifiers=event.modifiers()))
            movable = hit is not None and hit.slot in SLICE_PLACES
            self.setCursor(
                self._tools.cursor
                or (Qt.CursorShape.SizeAllCursor if movable else Qt.CursorShape.ArrowCursor)
            )
            self._own_hit = hit
            self._session.pointed.emit(hit)

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        if self._gesture == "tool":
            self._tools.release()
        elif self._gesture and is_click(self._pressed, event):
            x, y = self._pressed.x(), self._pressed.y()
            if item := item_in_3d(self._session.plan, self.projector, x, y, self._grab):
                self._session.click_on(*item, adding=is_adding(event))
        self._gesture = ""

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        if hit := self.hit(event.position()):
            self._tools.double_click(Touch(hit, modifiers=event.modifiers()))

    def wheelEvent(self, event: QWheelEvent) -> None:
        if self._session.is_open:
            self._hurried.start()
            factor = 1.15 ** (event.angleDelta().y() / 120)
            self._session.look(
                camera=self.projector.zoomed(factor, event.position().x(), event.position().y())
            )

    def leaveEvent(self, event: object) -> None:
        self._session.pointed.emit(None)


@functools.lru_cache(maxsize=1)
def _projector(
    geometry: Geometry, exaggeration: float | None, camera: Camera | None, size: Size
) -> Projector:
    return Projector(World(geometry, exaggeration), camera, size)
