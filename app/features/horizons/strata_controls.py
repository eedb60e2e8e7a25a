"""The slider through the strata, and the page of geologic time."""

from collections.abc import Callable
from typing import Any

from msgspec.structs import replace
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QSlider, QWidget

from seisviz.workspace.kind import with_changed
from seisviz.workspace.strata import STRATA, level_of, strata_of

from ...panels.fields import FlagField, NumberField
from ...state.session import Session
from ...widgets.builders import button, column, configured, label, row, silently, tip
from ...widgets.number_box import NumberBox

_KEEP_HELP = "Turn this level into a horizon, to edit or export"
_NOTCHES_PER_SAMPLE = 2


class LevelBar(QWidget):
    def __init__(self, session: Session, keep_level: Callable[[], object]) -> None:
        super().__init__()
        self._session = session
        self.slider = configured(
            QSlider(Qt.Orientation.Horizontal), toolTip=tip("Sweep the map through the strata, young to old")
        )
        self.number = NumberBox(
            decimals=1, toolTip=tip("The level, which is about its reflector's mean depth")
        )
        self.number.setButtonSymbols(NumberBox.ButtonSymbols.NoButtons)
        self.keep = button("waves", _KEEP_HELP, keep_level)
        self.setLayout(row(label("Strata"), self.slider, self.number, self.keep, spacing=4, margin=3))
        self.slider.valueChanged.connect(self._slid)
        self.number.valueChanged.connect(self._go_to)
        session.changed.connect(self._refresh)
        self.hide()

    def _slid(self, notch: int) -> None:
        self._go_to(float(self._session.plan.geometry.z.value(notch / _NOTCHES_PER_SAMPLE)))

    def _go_to(self, level: float) -> None:
        moved = with_changed(self._session.workspace, STRATA, [0], level=level)
        self._session.edit(replace(moved, map=STRATA), "level")

    def _refresh(self) -> None:
        plan, strata = self._session.plan, strata_of(self._session.workspace)
        self.setVisible(plan.age is not None)
        if plan.age and strata:
            axis, level = plan.geometry.z, level_of(strata, plan.age)
            first, last, now = (
                round(axis.index(each) * _NOTCHES_PER_SAMPLE) for each in (*plan.age.span, level)
            )
            with silently(self.slider, self.number):
                self.slider.setRange(first, last)
                self.slider.setValue(now)
                self.number.setRange(min(plan.age.span[0], level), max(plan.age.span[1], level))
                self.number.setSingleStep(axis.step)
                self.number.setValue(level)


class StrataPage(QWidget):
    def __init__(
        self, session: Session, compute: Callable[..., object], keep_level: Callable[[], object]
    ) -> None:
        super().__init__()
        self._session, edit = session, session.edit_selected
        self._about = label(role="remark", wrap=True)
        self.contours = NumberField(
            "Contours",
            "How many are drawn on sections",
            (2, 100, 1),
            lambda n: edit("contours", contours=int(n)),
        )
        self.in_3d = FlagField("Level in 3D", "Show the map's level as a surface", lambda on: edit(in_3d=on))
        self.flatten = FlagField(
            "Flatten the cube on it", "Lay every reflector flat, with the faults closed", self._flatten
        )
        self.keep = button("waves", _KEEP_HELP, keep_level, "Keep this level as a horizon")
        self.faults = FlagField(
            "Honour faults", "Step at the faults that are shown", lambda on: compute(honours_faults=on)
        )
        self.again = button(
            "refresh", "With the horizons and faults that are ticked now", lambda: compute(), "Compute again"
        )
        parts = self.contours, self.in_3d, self.flatten, self.keep, self.faults, self.again
        self.setLayout(column(label("Geologic time", "title"), self._about, *parts))

    def _flatten(self, on: bool) -> None:
        changed = with_changed(self._session.workspace, STRATA, [0], flatten=on)
        self._session.edit(replace(changed, flatten=None))

    def refresh(self) -> None:
        strata, ready = strata_of(self._session.workspace), self._session.plan.age is not None
        assert strata
        follows = f"It follows {', '.join(strata.horizons)}." if strata.horizons else "No horizon guides it."
        self._about.setText(follows if ready else "It is not computed yet.")
        values: dict[Any, Any] = {
            self.contours: strata.contours,
            self.in_3d: strata.in_3d,
            self.flatten: strata.flatten,
            self.faults: strata.honours_faults,
        }
        for field, value in values.items():
            field.show_value(value)
        self.keep.setEnabled(ready)
