"""The 3D view: drag a slice to move it, drag elsewhere to turn the cube."""

from collections.abc import Mapping

import numpy as np
from PySide6.QtCore import QPointF, Qt, Signal
from PySide6.QtGui import QMouseEvent, QPainter, QPaintEvent, QResizeEvent, QWheelEvent
from PySide6.QtWidgets import QWidget
from pyvistaqt import QtInteractor

from seisviz.display.faces import SLICE_PLACES
from seisviz.display.marks import Mark
from seisviz.display.painting import Picture
from seisviz.scene.axes import axis_marks
from seisviz.scene.camera import Projector, standard_camera
from seisviz.scene.picking import Hit, dragged_index, pick
from seisviz.scene.scene import Scene
from seisviz.scene.visibility import Ranks, visible_in_3d
from seisviz.scene.world import World

from ..session import Session
from ..theme import mark_palette
from ..tools import Tools
from ..widgets import single_shot
from .marks import cursor_marks, draw_marks

_SETTLE_MS = 200


class View3D(QWidget):
    """It takes all input from the VTK widget inside it, so none of VTK's own keys or drops apply."""

    reframed = Signal()

    def __init__(self, session: Session, tools: Tools) -> None:
        super().__init__()
        self._session, self._tools = session, tools
        self.plotter = QtInteractor(self, auto_update=False, multi_samples=0)
        self.plotter.setAcceptDrops(False)
        self.plotter.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.plotter.setAttribute(Qt.WidgetAttribute.WA_TransparentForMouseEvents)
        self.plotter.set_background(mark_palette().paper)
        self.scene = Scene(self.plotter.renderer)
        self._overlay = _Overlay(self)
        self._framing: object = None
        self._grab: Hit | None = None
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
        world = World(self._session.plan.geometry, workspace.exaggeration)
        return Projector(world, workspace.camera, (self.width(), self.height()))

    def wanted(self) -> dict[str, Ranks]:
        return visible_in_3d(self._session.plan, self.projector)

    def redraw(self, pictures: Mapping[str, Picture]) -> None:
        projector = self.projector
        changed = self.scene.show(
            self._session.plan, projector.world, pictures, mark_palette(), self.devicePixelRatioF()
        )
        hurried = self._hurried.isActive()
        framing = (
            projector.camera,
            projector.size,
            projector.world.exaggeration,
            projector.world.geometry,
            hurried,
        )
        if framing != self._framing:
            self._framing, changed = framing, True
            self.scene.aim(projector, hurried)
            self._overlay.show_axes(axis_marks(projector))
        if changed:
            self.plotter.update()

    def look_from(self, name: str) -> None:
        projector = self.projector
        self._session.look(standard_camera(name, projector.world, projector.size))

    def hit(self, position: QPointF) -> Hit | None:
        if not self._session.is_open:
            return None
        return pick(self.projector, position.x(), position.y(), self.scene.panels, self.scene.others)

    def _show_cursor(self, hit: Hit | None) -> None:
        elsewhere = hit is not None and not self.underMouse()
        self._overlay.show_cursor(self.projector.pixels(hit.indices) if hit and elsewhere else None)

    def resizeEvent(self, event: QResizeEvent) -> None:
        self.plotter.setGeometry(self.rect())
        self._overlay.setGeometry(self.rect())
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
        elif left and hit and self._tools.press(hit):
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
            self._session.look(move(step.x(), step.y()))
        else:
            hit = self.hit(event.position())
            if self._gesture == "tool" and hit:
                self._tools.drag(hit)
            movable = hit is not None and hit.slot in SLICE_PLACES
            self.setCursor(
                self._tools.cursor
                or (Qt.CursorShape.SizeAllCursor if movable else Qt.CursorShape.ArrowCursor)
            )
            self._session.pointed.emit(hit)

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        if self._gesture == "tool":
            self._tools.release()
        self._gesture = ""

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        if hit := self.hit(event.position()):
            self._tools.double_click(hit)

    def wheelEvent(self, event: QWheelEvent) -> None:
        if self._session.is_open:
            self._hurried.start()
            factor = 1.15 ** (event.angleDelta().y() / 120)
            self._session.look(self.projector.zoomed(factor, event.position().x(), event.position().y()))

    def leaveEvent(self, event: object) -> None:
        self._session.pointed.emit(None)


class _Overlay(QWidget):
    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.setAttribute(Qt.WidgetAttribute.WA_TransparentForMouseEvents)
        self._axes: list[Mark] = []
        self._cursor: list[Mark] = []

    def show_axes(self, marks: list[Mark]) -> None:
        self._axes = marks
        self.update()

    def show_cursor(self, point: np.ndarray | None) -> None:
        marks = [] if point is None else cursor_marks(*point)
        if marks or self._cursor:
            self._cursor = marks
            self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            draw_marks(painter, [*self._axes, *self._cursor])
