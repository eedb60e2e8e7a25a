"""The page of the selected faults, with the colours and filters of them all."""

import math
from collections.abc import Callable
from functools import partial
from typing import Any

from PySide6.QtWidgets import QMenu, QWidget

from seisviz.survey.fault import Fault
from seisviz.workspace.kind import items_of, settings_of, with_settings
from seisviz.workspace.kinds.faults import FAULTS, shown_faults

from ...panels.fields import ChoiceField, FlagField, NumberField
from ...widgets.builders import button, column, label, segments
from .editor import FaultEditor, counted
from .sticks import StickTool

SPLITS = {0: "At the inline", 1: "At the crossline", 2: "At the map's slice", None: "Into its separate parts"}
_COLOURINGS = [(name, name.capitalize()) for name in ("name", "strike", "dip", "throw")]
_FILTERS = {
    "shortest": ("Shortest", "Hide faults that are shorter along strike", (0, 5000, 25), "m"),
    "least_likelihood": ("Least likelihood", "Hide faults whose break is fainter", (0, 1, 0.01), ""),
    "strike_from": ("Strikes from", "Show only strikes clockwise from this one", (0, 180, 1), "degrees"),
    "strike_to": ("Strikes to", "From 160 to 20 keeps faults that run north", (0, 180, 1), "degrees"),
    "dip_from": ("Gentlest", "Hide faults that dip less", (0, 90, 1), "degrees"),
    "dip_to": ("Steepest", "Hide faults that dip more, such as vertical seams", (0, 90, 1), "degrees"),
}


def _facts(fault: Fault) -> str:
    if not fault.area:
        return "Pick a stick on another section to make a surface."
    lines = [
        f"Strike {fault.strike:.0f}°, dip {fault.dip:.0f}° toward {fault.dip_azimuth:.0f}°",
        f"{fault.length:,.0f} m long, {fault.area / 1e6:.2g} km²",
    ]
    median, largest = fault.throws
    if not math.isnan(median):
        sense, unit = "Normal" if median >= 0 else "Reverse", fault.geometry.z_unit
        lines.append(f"{sense} throw {abs(median):.1f} {unit}, up to {abs(largest):.1f} {unit}")
    return "\n".join(lines + [f"Sticks: {len(fault.sticks)}"] * bool(fault.sticks))


class FaultPage(QWidget):
    def __init__(self, editor: FaultEditor, sticks: StickTool, show_table: Callable[[], object]) -> None:
        super().__init__()
        self._editor, self._session = editor, editor.session
        self.title, self.facts = label(role="title", wrap=True), label(wrap=True)
        self.count = label(role="remark", wrap=True)
        splits = QMenu(self)
        for axis, words in SPLITS.items():
            splits.addAction(words, partial(editor.split, axis))
        self.merge = button(
            "", "Make one fault of those selected. Ctrl-click adds one.", editor.merge, "Merge"
        )
        self.split = button("", "Cut it in two where a slice crosses it", splits, "Split")
        self.sticks = button(
            "", "Move, add and remove the points of its sticks", sticks.edit_selected, "Sticks"
        )
        self.table = button("table", "The table, rose and stereonet of the faults", show_table, "Table")
        self.export = button("export", "Write the faults that are shown", editor.export, "Export…")
        self.fields: dict[str, Any] = {
            "colouring": ChoiceField(
                "Colour by", "What the colours of faults mean", _COLOURINGS, self._setter("colouring")
            ),
            "in_3d": FlagField(
                "Show in 3D", "Off, faults are only lines on the section and the map", self._setter("in_3d")
            ),
        }
        for name, (words, help, span, unit) in _FILTERS.items():
            self.fields[name] = NumberField(words, help, span, self._setter(name), unit, pace_ms=40)
        self.setLayout(
            column(
                self.title,
                self.facts,
                segments(self.merge, self.split, self.sticks),
                label("All faults", "heading"),
                *self.fields.values(),
                self.count,
                segments(self.table, self.export),
            )
        )
        self._counted: object = None

    def _setter(self, name: str) -> Callable[[Any], None]:
        session, gesture = self._session, (FAULTS, name) if name in _FILTERS else None
        return lambda value: session.edit(with_settings(session.workspace, FAULTS, **{name: value}), gesture)

    def refresh(self) -> None:
        plan, faults = self._session.plan, self._editor.faults(self._editor.selected)
        is_one = len(faults) == 1
        self.title.setText(faults[0].name if is_one else counted(len(faults)))
        self.facts.setText(
            _facts(faults[0]) if is_one else f"{sum(f.area for f in faults) / 1e6:.3g} km² in all"
        )
        for control, usable in ((self.merge, not is_one), (self.split, is_one), (self.sticks, is_one)):
            control.setEnabled(usable)
        items, settings = items_of(plan.workspace, FAULTS), settings_of(plan.workspace, FAULTS)
        for name, field in self.fields.items():
            field.show_value(getattr(settings, name))
        if (items, settings) != self._counted:
            self._counted = items, settings
            self.count.setText(
                f"Showing {len(shown_faults(plan.workspace, plan.geometry)):,} of {len(items):,}"
            )
