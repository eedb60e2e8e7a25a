"""A slider, a number and a play button for each of the three slices."""

import math

from PySide6.QtCore import Qt, QTimer
from PySide6.QtWidgets import QCheckBox, QSlider, QWidget

from seisviz.display.marks import SLICE_COLOURS

from ..preview.pictures import Preview
from ..state.session import Session
from ..widgets.builders import button, configured, row, silently, tip
from ..widgets.number_box import NumberBox

_FRAME_MS = 70
_KEYS = ("Up and Down", "Left and Right", "Page Up and Page Down")


class SliceControl(QWidget):
    def __init__(self, session: Session, axis: int, bar: "SliceBar") -> None:
        super().__init__()
        self._session, self._axis = session, axis
        self.shown = configured(
            QCheckBox(), toolTip=tip("Show this slice in the 3D view"), focusPolicy=Qt.FocusPolicy.TabFocus
        )
        self.slider = configured(
            QSlider(Qt.Orientation.Horizontal), toolTip=tip(f"Move the slice. {_KEYS[axis]} step it.")
        )
        self.slider.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.number = NumberBox(toolTip=tip("Type where to go, then press Enter"))
        self.number.setButtonSymbols(NumberBox.ButtonSymbols.NoButtons)
        self.play = button("play", "Play through the slices (Space)", lambda: bar.toggle_play(axis))
        self.play.setCheckable(True)
        swatch = QWidget(styleSheet=f"background: {SLICE_COLOURS[axis]}; border-radius: 1px")
        swatch.setFixedSize(3, 18)
        self.setLayout(row(swatch, self.shown, self.slider, self.number, self.play, spacing=4))
        self.shown.clicked.connect(self._set_shown)
        self.slider.valueChanged.connect(lambda index: session.move({axis: index}))
        self.number.valueChanged.connect(self._go_to)

    def _set_shown(self, shown: bool) -> None:
        slices = list(self._session.workspace.slices)
        slices[self._axis] = shown
        self._session.set(slices=tuple(slices))

    def _go_to(self, value: float) -> None:
        self._session.move({self._axis: self._session.plan.geometry.axes[self._axis].nearest(value)})
        self.refresh()

    def set_up(self) -> None:
        geometry = self._session.plan.geometry
        axis = geometry.axes[self._axis]
        self.setEnabled(axis.count > 1)
        exact = (
            n
            for n in range(3)
            if all(math.isclose(v, round(v, n), abs_tol=1e-6) for v in (axis.start, axis.step))
        )
        with silently(self.slider, self.number):
            self.shown.setText(("Inline", "Crossline", geometry.domain.capitalize())[self._axis])
            self.slider.setRange(0, axis.count - 1)
            self.number.setDecimals(next(exact, 3))
            self.number.setRange(axis.start, axis.last)
            self.number.setSingleStep(axis.step)
            self.number.setSuffix(f" {geometry.z_unit}" if self._axis == 2 else "")

    def refresh(self) -> None:
        plan = self._session.plan
        index = plan.indices[self._axis]
        value = round(plan.geometry.axes[self._axis].value(index), self.number.decimals())
        with silently(self.slider, self.number):
            self.slider.setValue(index)
            if value != self.number.value():
                self.number.setValue(value)
        self.shown.setChecked(plan.workspace.slices[self._axis])


class SliceBar(QWidget):
    def __init__(self, session: Session, preview: Preview) -> None:
        super().__init__()
        self._session, self._preview = session, preview
        self.controls = [SliceControl(session, axis, self) for axis in range(3)]
        self.setLayout(row(*self.controls, spacing=12, margin=5))
        self._playing: int | None = None
        self._timer = QTimer(self, interval=_FRAME_MS)
        self._timer.timeout.connect(self._advance)
        session.opened.connect(self._set_up)
        session.changed.connect(self._refresh)

    def _set_up(self) -> None:
        self.stop()
        for control in self.controls:
            control.set_up()

    def _refresh(self) -> None:
        for control in self.controls:
            control.refresh()

    def toggle_play(self, axis: int) -> None:
        was_playing = self._playing == axis
        self.stop()
        if not was_playing:
            self._playing = axis
            self.controls[axis].play.setChecked(True)
            self._timer.start()

    def stop(self) -> None:
        self._playing = None
        self._timer.stop()
        for control in self.controls:
            control.play.setChecked(False)

    def _advance(self) -> None:
        """Back and forth, never faster than sharp pictures arrive."""
        axis, session = self._playing, self._session
        if axis is not None and self._preview.sharp:
            inside = 0 <= session.plan.indices[axis] + session.direction < session.plan.geometry.shape[axis]
            session.step(axis, session.direction if inside else -session.direction)
