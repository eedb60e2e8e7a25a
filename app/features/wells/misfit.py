"""The table of the tops' misfits to a horizon."""

from typing import Any

import numpy as np
from PySide6.QtWidgets import QWidget

from seisviz.workspace.kinds.wells import wells_of

from ...panels.fields import ChoiceField
from ...shell.desk import Desk
from ...widgets.builders import button, column, label, row
from ...widgets.table import Table
from .tables import export_table, keep_narrow

_NEAREST, _EVERY = ("nearest",), ("every",)


class MisfitPanel(QWidget):
    def __init__(self, desk: Desk) -> None:
        super().__init__()
        self._session = desk.session
        self._horizon: str | None = None
        self._top: Any = _NEAREST
        self._state: object = None
        self._owners: list[int] = []
        self.horizon = ChoiceField("Horizon", "The surface that the tops are set against", [], self._choose)
        self.top = ChoiceField(
            "Top", "At first, the one with the horizon's name or the nearest", [], self._pick
        )
        self.table, self.finding = Table(), label(role="remark")
        self.table.chosen.connect(
            lambda rows: self._session.select_several("wells", (self._owners[n] for n in rows))
        )
        self.export = button("", "As CSV", lambda: export_table(desk, self.table, "Misfits"), "Export…")
        keep_narrow(self.horizon, self.top)
        heading = row(self.horizon, self.top, self.finding, None, self.export, spacing=14)
        self.setLayout(column(heading, self.table, margin=6))

    def _choose(self, horizon: str) -> None:
        self._horizon, self._top = horizon, _NEAREST
        self.refresh()

    def _pick(self, top: Any) -> None:
        self._top = top
        self.refresh()

    def refresh(self) -> None:
        plan = self._session.plan
        if self._horizon not in plan.horizons:
            on_map = plan.map_slot.removeprefix("horizon:")
            self._horizon = on_map if on_map in plan.horizons else next(iter(plan.horizons), None)
        wells = wells_of(plan.workspace, plan.geometry)
        if (state := (wells, plan.horizons, self._horizon, self._top)) != self._state:
            self._state = state
            self._fill(wells)
        selected = self._session.selected_places("wells")
        if {self._owners[n] for n in self.table.selected_rows} != set(selected):
            self.table.show_selected([n for n, owner in enumerate(self._owners) if owner in selected])

    def _fill(self, wells: list[Any]) -> None:
        from seisviz.interpret.wells.surfaces import likeliest_top, misfits

        plan, unit = self._session.plan, self._session.plan.geometry.z_unit
        rows = misfits(wells, plan.horizons[self._horizon]) if self._horizon else []
        names = list(dict.fromkeys(each.top for each in rows))
        top = (
            self._top if self._top in (*names, _EVERY) else likeliest_top(rows, self._horizon or "") or _EVERY
        )
        rows = [each for each in rows if top in (each.top, _EVERY)]
        self.horizon.choices.offer((name, name[:30]) for name in plan.horizons)
        self.horizon.show_value(self._horizon)
        self.top.choices.offer([(_EVERY, "every top"), *((name, name[:30]) for name in names)])
        self.top.show_value(top)
        headings = ["Well", "Top", "MD (m)", *(f"{each} ({unit})" for each in ("Top", "Horizon", "Misfit"))]
        headings += ["Misfit (m)", "Times from"] if unit == "ms" else []
        sources = ["a guess" if well.time_is_guess else well.time_source for well in wells]
        cells = [(wells[each.well].name, *each[1:], sources[each.well])[: len(headings)] for each in rows]
        self._owners = [each.well for each in rows]
        self.table.show_rows(headings, cells, ["", "", *[".1f"] * 3, "+z.1f", "+z.1f"])
        self.export.setEnabled(bool(rows))
        sizes = np.array([each.misfit for each in rows if np.isfinite(each.misfit)])
        if not rows:
            words = "No well has tops." if self._horizon else "There is no horizon. Track or import one."
        elif not sizes.size:
            words = "The horizon has no picks at these tops."
        else:
            words = f"Mean {sizes.mean():+z.1f} {unit}, RMS {np.sqrt(np.mean(sizes**2)):.1f} {unit}. "
            words += "A positive top is below the horizon."
        self.finding.setText(words)
