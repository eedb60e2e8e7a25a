"""The inspector for lineaments, with the rose on which their sets are chosen."""

import math
from collections.abc import Callable

from PySide6.QtWidgets import QWidget

from seisviz.display.rose_marks import PETAL_DEGREES
from seisviz.survey.strikes import span_width
from seisviz.workspace.kind import items_of
from seisviz.workspace.kinds.lineaments import LineamentMap, with_swept

from ...panels.fields import NumberField
from ...state.session import Session
from ...widgets.builders import button, column, label, segments, tip
from ...widgets.rose import Rose

_HINT = "Drag around the rose to make a set. Click a set to remove it."
_PACE_MS = 100


class LineamentPage(QWidget):
    def __init__(self, session: Session, compare: Callable[[], object], export: Callable[[], object]) -> None:
        super().__init__()
        self._session, edit = session, session.edit_selected
        self.title, self.summary = label(role="title", wrap=True), label(role="remark", wrap=True)
        self.rose, self.sets = Rose(), label(wrap=True)
        self.rose.setToolTip(tip(f"The length of the lines at each strike. {_HINT}"))
        self.rose.swept.connect(self._swept)
        self.shortest = NumberField(
            "Shortest",
            "Leaves out shorter lines",
            (0, 1, 1),
            lambda v: edit("shortest", shortest=v),
            "",
            _PACE_MS,
        )
        self.weakest = NumberField(
            "Weakest",
            "Leaves out lines that are less curved than this share of the strongest",
            (0, 100, 1),
            lambda share: edit("weakest", weakest=share / 100 * self._strongest),
            "%",
            _PACE_MS,
        )
        self.compare = button("", "Distances against production, and fracture roses", compare, "Wells")
        self.export = button("", "The lines shown, as GeoJSON or CSV", export, "Export…")
        buttons = segments(self.compare, self.export)
        self.setLayout(
            column(self.title, self.summary, self.rose, self.sets, self.shortest, self.weakest, buttons)
        )
        self._shown: object = None

    @property
    def _item(self) -> LineamentMap:
        return items_of(self._session.workspace, "lineaments")[self._session.selected("lineaments") or 0]

    @property
    def _strongest(self) -> float:
        return float(self._item.strengths.values.max(initial=0))

    def _swept(self, first: float, last: float) -> None:
        sets = self._item.sets
        others = tuple(each for each in sets if not each.holds(first))
        is_removal = span_width(first, last) == PETAL_DEGREES and others != sets
        self._session.edit_selected(sets=others if is_removal else with_swept(sets, first, last))

    def refresh(self) -> None:
        item, geometry = self._item, self._session.plan.geometry
        if (item, geometry) == self._shown:
            return
        self._shown, lines = (item, geometry), item.lines(geometry)

        def tally(lengths: list[float]) -> str:
            return f"{len(lengths):,} line{'s' * (len(lengths) != 1)}, {sum(lengths) / 1000:,.1f} km"

        self.title.setText(item.name)
        self.summary.setText(
            f"{tally([line.length for line in lines])}. Traced at a wavelength of {item.wavelength:.0f} m, "
            f"from {item.threshold:.3g} /km."
        )
        self.rose.show_strikes([line.strike for line in lines], [line.length for line in lines], item.spans)
        tallies = [
            f"{s.title}: {tally([line.length for line in lines if s.holds(line.strike)])}" for s in item.sets
        ]
        self.sets.setText("\n".join(tallies) or _HINT)
        longest = max((line.length for line in item.every_line(geometry)), default=0)
        self.shortest.set_span((0, max(math.floor(longest / 10) * 10, 10), 10), "m")
        self.shortest.show_value(item.shortest)
        self.weakest.show_value(round(100 * item.weakest / (self._strongest or 1)))
        self.export.setEnabled(bool(lines))
