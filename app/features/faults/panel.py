"""The table, the rose and the stereonet of the faults that are shown. Each of them selects."""

from PySide6.QtWidgets import QWidget

from seisviz.display.rose_marks import Span
from seisviz.scene.overlays.faults import FaultColours
from seisviz.survey.fault import Fault
from seisviz.survey.strikes import in_span
from seisviz.workspace.kind import items_of, settings_of
from seisviz.workspace.kinds.faults import FAULTS, shown_faults

from ...widgets.builders import row, tip
from ...widgets.rose import Rose
from ...widgets.table import Cell, Table
from .editor import FaultEditor
from .stereonet import Pole, Stereonet

_FORMATS = ("", ".0f", ".0f", ".0f", ",.0f", ".3f", ".1f", ".1f", ".2f")


class FaultPanel(QWidget):
    def __init__(self, editor: FaultEditor) -> None:
        super().__init__()
        self._session = editor.session
        self.table, self.rose, self.net = Table(), Rose(), Stereonet()
        self.table.setToolTip(tip("Click a heading to sort. Double-click a fault to bring the slices to it."))
        self.rose.setToolTip(tip("Strikes, weighted by length. Click or sweep over petals to select faults."))
        self._state: object = None
        self._shown: dict[int, Fault] = {}
        self._poles: list[Pole] = []
        self._swept: tuple[list[int], list[Span]] = [], []
        layout = row(self.table, self.rose, self.net, margin=4)
        for place, share in enumerate((4, 1, 1)):
            layout.setStretch(place, share)
        self.setLayout(layout)
        self.table.chosen.connect(lambda rows: self._select([self._poles[each].place for each in rows]))
        self.table.opened.connect(lambda each: editor.go_to(self._poles[each].place))
        self.rose.swept.connect(self._sweep)
        self.net.chosen.connect(self._select)

    def _select(self, places: list[int]) -> None:
        self._session.select_several(FAULTS, places)

    def _sweep(self, first: float, last: float) -> None:
        places = [place for place, fault in self._shown.items() if in_span(fault.strike, first, last)]
        self._swept = places, [Span(first, last, "ink")]
        self._select(places)

    def refresh(self) -> None:
        plan, selected = self._session.plan, self._session.selected_places(FAULTS)
        items = items_of(plan.workspace, FAULTS)
        if (state := (items, settings_of(plan.workspace, FAULTS), plan.geometry)) != self._state:
            self._state, self._shown = state, shown_faults(plan.workspace, plan.geometry)
            colours = FaultColours(plan)
            self._poles = [
                Pole(place, fault, colours.of_fault(fault, items[place].colour))
                for place, fault in self._shown.items()
            ]
            self._fill_table(plan.geometry.z_unit)
        lit = set(selected)
        self.table.show_selected([n for n, place in enumerate(self._shown) if place in lit])
        self.net.show_poles(self._poles, selected)
        surfaces = [fault for fault in self._shown.values() if fault.area > 0]
        spans = self._swept[1] if self._swept[0] == selected else []
        self.rose.show_strikes([each.strike for each in surfaces], [each.length for each in surfaces], spans)

    def _fill_table(self, unit: str) -> None:
        headings = ["Name", "Strike", "Dip", "Toward", "Length (m)", "Area (km²)"]
        headings += [f"Throw ({unit})", f"Largest ({unit})", "Likelihood"]
        rows: list[list[Cell]] = [
            [f.name, f.strike, f.dip, f.dip_azimuth, f.length, f.area / 1e6, *f.throws, f.mean_likelihood]
            for f in self._shown.values()
        ]
        self.table.show_rows(headings, rows, _FORMATS)
