"""The well panel's picture: the wheel zooms it, and dragging moves it or the synthetic."""

from collections.abc import Sequence

from PySide6.QtCore import QPointF, QSize, Qt, Signal
from PySide6.QtGui import QColor, QMouseEvent, QPainter, QPaintEvent, QWheelEvent
from PySide6.QtWidgets import QSizePolicy, QWidget

from seisviz.display.well_tracks import HEADER, Marker, Track, Tracks

from ...widgets.marks import draw_marks
from ...widgets.theme import mark_palette

SYNTHETIC = "Synthetic"
_NARROWEST = 2.0


class TrackView(QWidget):
    dragged = Signal(float, float)
    """The synthetic is being pulled from one place on the axis to another."""
    dropped = Signal()

    def __init__(self) -> None:
        super().__init__(mouseTracking=True)
        self.setMinimumSize(360, 220)
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Expanding)
        self._shown = Tracks([], [], "", (0, 1), (1, 1))
        self._whole = self._shown.span
        self._grabbed: tuple[float, bool] | None = None

    def sizeHint(self) -> QSize:
        return QSize(round(0.36 * self.window().width()), 600)

    @property
    def shown(self) -> Tracks:
        return self._shown._replace(size=(self.width(), self.height()))

    def show_tracks(self, tracks: Sequence[Track], tops: Sequence[Marker], axis_title: str) -> None:
        self._shown = self._shown._replace(tracks=tracks, tops=tops, axis_title=axis_title)
        self.update()

    def frame(self, first: float, last: float) -> None:
        self._whole = first, max(last, first + _NARROWEST)
        self._span(*self._whole)

    def _span(self, first: float, last: float) -> None:
        self._shown = self._shown._replace(span=(first, last))
        self.update()

    def _at(self, point: QPointF) -> float:
        return self.shown.span[0] + (point.y() - HEADER) * self.shown.per_pixel

    def _is_on_synthetic(self, point: QPointF) -> bool:
        place, tracks = int(self.shown.edges().searchsorted(point.x())) - 1, self.shown.tracks
        return 0 <= place < len(tracks) and tracks[place].title == SYNTHETIC

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self._grabbed = self._at(event.position()), self._is_on_synthetic(event.position())

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        at = self._at(event.position())
        if self._grabbed is None:
            is_handle = self._is_on_synthetic(event.position())
            self.setCursor(Qt.CursorShape.SizeVerCursor if is_handle else Qt.CursorShape.OpenHandCursor)
        elif self._grabbed[1]:
            self.dragged.emit(self._grabbed[0], at)
        else:
            self._span(*(end + self._grabbed[0] - at for end in self.shown.span))

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        grabbed, self._grabbed = self._grabbed, None
        if grabbed and grabbed[1]:
            self.dropped.emit()

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        self._span(*self._whole)

    def wheelEvent(self, event: QWheelEvent) -> None:
        at, (first, last) = self._at(event.position()), self.shown.span
        wanted = (last - first) * 0.8 ** (event.angleDelta().y() / 120)
        factor = min(max(wanted, _NARROWEST), 10 * (self._whole[1] - self._whole[0])) / (last - first)
        self._span(at + (first - at) * factor, at + (last - at) * factor)

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), QColor(mark_palette().paper))
            if self.shown.tracks:
                draw_marks(painter, self.shown.marks())
