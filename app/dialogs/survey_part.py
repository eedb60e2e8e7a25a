"""Choosing the whole survey or a box of it, by line numbers and time or depth."""

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QGridLayout, QLabel, QRadioButton, QWidget

from seisviz.survey.geometry import Axis, Geometry
from seisviz.survey.region import Region, triple

from ..widgets.number_box import NumberBox

_MOST_DECIMALS = 6


class AxisBox(NumberBox):
    """A line number, time or depth that is on the survey's grid."""

    def __init__(self, axis: Axis, index: int) -> None:
        super().__init__()
        self._axis = axis
        self.setDecimals(max(_decimals(axis.start), _decimals(axis.step)))
        self.setRange(axis.start, axis.last)
        self.setSingleStep(axis.step)
        self.setValue(axis.value(index))
        self.setAlignment(Qt.AlignmentFlag.AlignRight)
        self.editingFinished.connect(self._snap)

    @property
    def index(self) -> int:
        return self._axis.nearest(self.value())

    def _snap(self) -> None:
        self.setValue(self._axis.value(self.index))


def _decimals(value: float) -> int:
    return len(f"{value:.{_MOST_DECIMALS}f}".rstrip("0").partition(".")[2])


class SurveyPart(QWidget):
    changed = Signal()

    def __init__(self, geometry: Geometry, box: Region) -> None:
        super().__init__()
        self._survey = geometry.region
        box = box.clipped(self._survey)
        box = box if box.size else self._survey
        self.whole = QRadioButton("&Whole survey")
        self.whole.setToolTip("Every trace, from top to bottom")
        self.cropped = QRadioButton("C&ropped to")
        self.cropped.setToolTip("A box of the survey. Values at its edges still use the traces outside it.")
        grid = QGridLayout(self)
        grid.setContentsMargins(0, 0, 0, 0)
        grid.addWidget(self.whole, 0, 0, 1, 5)
        grid.addWidget(self.cropped, 1, 0, 1, 5)
        grid.setColumnMinimumWidth(0, self.fontMetrics().height())
        self.limits: list[tuple[AxisBox, AxisBox]] = []
        for place, (axis, title) in enumerate(zip(geometry.axes, geometry.axis_titles, strict=True)):
            first, last = AxisBox(axis, box.start[place]), AxisBox(axis, box.stop[place] - 1)
            for limit, word in ((first, "First"), (last, "Last")):
                limit.setToolTip(
                    f"{word} {title.lower()} to keep, from {axis.start:.10g} to {axis.last:.10g}"
                )
                limit.valueChanged.connect(self.changed)
            for column, widget in enumerate((QLabel(title), first, QLabel("to"), last), start=1):
                widget.setEnabled(False)
                self.cropped.toggled.connect(widget.setEnabled)
                grid.addWidget(widget, 2 + place, column)
            self.limits.append((first, last))
        for column in (2, 4):
            grid.setColumnStretch(column, 1)
        self.whole.setChecked(True)
        self.cropped.toggled.connect(self.changed)

    @property
    def region(self) -> Region:
        if self.whole.isChecked():
            return self._survey
        spans = [sorted((first.index, last.index)) for first, last in self.limits]
        return Region(triple(low for low, _ in spans), triple(high + 1 for _, high in spans))
