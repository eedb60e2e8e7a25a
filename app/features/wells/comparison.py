"""Wells beside lineaments: a column against the distance to each set, and fractures beside the seismic."""

from typing import Any

import numpy as np
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QSplitter, QWidget

from seisviz.interpret.wells.nearness import Legs, fracture_strikes
from seisviz.workspace.kind import items_of
from seisviz.workspace.kinds.lineaments import StrikeSet
from seisviz.workspace.kinds.wells import number_columns, wells_of

from ...panels.fields import ChoiceField, LogarithmicField
from ...shell.desk import Desk
from ...widgets.builders import button, column, holding, label, row
from ...widgets.rose import Rose
from ...widgets.table import Table
from .crossplots import Crossplots, Series
from .tables import export_table, keep_narrow

_EVERY_STRIKE = StrikeSet(0, 0, "#35c8f5")


class ComparisonPanel(QWidget):
    def __init__(self, desk: Desk) -> None:
        super().__init__()
        self._session = session = desk.session
        self._name, self._column, self._chosen = "", "", list[int]()
        self._state: object = None
        self._rose_state: object = None
        self._pierced: tuple[Any, ...] = ()
        self._spots, self._legs, self._series = np.empty((0, 2)), Legs([]), list[Series]()
        self.lineaments = ChoiceField("Lineaments", "Their sets are chosen on their rose", [], self._select)
        self.column = ChoiceField("Plot", "A column of the wells' table, such as production", [], self._plot)
        self.radius = LogarithmicField(
            "Seismic rose within", "Of the selected wells", (100, 20_000, 1), lambda _: self.refresh(), "m"
        )
        self.radius.show_value(1000)
        self.radius.slider.hide()
        self.export = button(
            "", "The table, as CSV", lambda: export_table(desk, self.table, "Distances"), "Export…"
        )
        self.finding, self.table, self.plots = label(role="remark"), Table(), Crossplots()
        self.table.chosen.connect(lambda rows: session.select_several("wells", rows))
        self.plots.clicked.connect(lambda place: session.select_several("wells", [place]))
        self.fractures, self.seismic = Rose(False, "#35c8f5", 150), Rose(False, side=150)
        self.captions = label(), label()
        for caption in self.captions:
            caption.setAlignment(Qt.AlignmentFlag.AlignCenter)
        roses = [column(*pair) for pair in zip(self.captions, (self.fractures, self.seismic), strict=True)]
        for each in roses:
            each.setStretch(1, 1)
        parts = QSplitter()
        for part in self.table, self.plots, holding(row(*roses)):
            parts.addWidget(part)
        parts.setSizes([400, 600, 400])
        keep_narrow(self.lineaments, self.column, self.radius)
        heading = row(self.lineaments, self.column, self.finding, None, self.radius, self.export, spacing=14)
        self.setLayout(layout := column(heading, parts, margin=6))
        layout.setStretch(1, 1)

    def _select(self, place: int) -> None:
        self._session.select_several("lineaments", [place])

    def _plot(self, name: str) -> None:
        self._column = name
        self.refresh()

    def refresh(self) -> None:
        session, plan = self._session, self._session.plan
        maps, wells = items_of(plan.workspace, "lineaments"), wells_of(plan.workspace, plan.geometry)
        names, selected = [each.name for each in maps], session.selected("lineaments")
        last = names.index(self._name) if self._name in names else len(names) - 1
        place = last if selected is None else selected
        item = maps[place] if maps else None
        self._name = item.name if item else ""
        self.lineaments.choices.offer((n, name[:30]) for n, name in enumerate(names))
        self.lineaments.show_value(place)
        if (state := (item, wells, plan.geometry, self._column)) != self._state:
            self._state = state
            self._measure(item, wells)
        self._chosen = session.selected_places("wells") or [n for n in self._chosen if n < len(wells)]
        if (rose_state := (state, self._chosen, self.radius.number.value())) != self._rose_state:
            self._rose_state = rose_state
            self.table.show_selected(self._chosen)
            self.plots.show_series(self._series, self._chosen)
            self._show_roses(item, wells)

    def _measure(self, item: Any, wells: list[Any]) -> None:
        from seisviz.interpret.wells.surfaces import piercing

        geometry, columns = self._session.plan.geometry, number_columns(wells)
        plotted = self._column if self._column in columns else next(iter(columns), "")
        self.column.choices.offer((name, name[:30]) for name in columns)
        self.column.show_value(plotted)
        self.export.setEnabled(bool(item and wells))
        if not item or not wells:
            self._spots, self._legs, self._series = np.empty((0, 2)), Legs([]), []
            self.table.show_rows([], [])
            self.finding.setText(
                "There are no wells." if item else "Trace ridges or valleys first, under Interpret."
            )
            return
        lines, surface = item.lines(geometry), item.surface.on(geometry, item.name)
        if self._pierced[:2] != (wells, surface):
            self._pierced = wells, surface, [piercing(well, surface) for well in wells]
        spots, cuts = zip(*self._pierced[2], strict=True)
        self._spots, self._legs, self._series = np.array(spots), Legs(lines), []
        amounts = np.array([well.number(plotted) for well in wells])
        for each in item.sets or [_EVERY_STRIKE]:
            legs = Legs([line for line in lines if each.holds(line.strike)])
            metres = np.array([legs.distance(spot) for spot in spots])
            self._series.append(Series(each.title, each.colour, metres, plotted, amounts))
        headings = ["Well", *(f"{each.title} (m)" for each in self._series), *columns, "Cuts the surface"]
        rows = [
            [well.name, *(each.metres[n] for each in self._series), *map(well.number, columns)]
            + ["yes" if cuts[n] else "no"]
            for n, well in enumerate(wells)
        ]
        self.table.show_rows(headings, rows, ["", *[".0f"] * len(self._series)])
        self.finding.setText("" if columns else "The wells have no column of numbers to plot.")

    def _show_roses(self, item: Any, wells: list[Any]) -> None:
        places = self._chosen or range(len(wells))
        strikes = np.concatenate([[], *(fracture_strikes(wells[n].fractures) for n in places)])
        whose = wells[places[0]].name[:20] if len(places) == 1 else f"{len(places):,} wells"
        self.fractures.show_strikes(strikes)
        self.captions[0].setText(f"{len(strikes):,} fractures\nin {whose}")
        lengths, radius = np.zeros(len(self._legs.lengths)), self.radius.number.value()
        for place in places if len(self._spots) else ():
            lengths = np.maximum(lengths, self._legs.lengths_within(self._spots[place], radius))
        self.seismic.show_strikes(self._legs.strikes, lengths, item.spans if item else ())
        kind = f"{item.kind}s" if item else "lineaments"
        self.captions[1].setText(f"{lengths.sum() / 1000:.1f} km of {kind}\nwithin {radius:.0f} m")
