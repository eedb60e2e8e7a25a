"""The footprint filter's spectrum and notches, for the gate that holds the current slice."""

from collections.abc import Callable, Mapping
from typing import Any

from PySide6.QtCore import Signal
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QComboBox, QGridLayout, QPushButton, QVBoxLayout, QWidget

from seisviz.attributes.footprint.design import DESIGN_SETTINGS, GateDesign, gate_designs
from seisviz.attributes.footprint.filter import kinds_removed
from seisviz.attributes.footprint.notches import (
    MOST_NOTCHES,
    Edits,
    Gates,
    Notch,
    Notches,
    format_edits,
    parse_edits,
)
from seisviz.survey.errors import SeisvizError
from seisviz.survey.volume import Volume

from ..widgets.builders import ignore_passing_wheel, label, silently, tip
from ..widgets.errors import in_words
from ..work.tasks import Task, run_task
from .footprint_plot import SpectrumPlot

_KINDS = {"added": "Added stripes", "gain": "Gain stripes"}
_TALLEST_PLOT = 380
_HOW = "Click a peak to notch it. Drag a ring to move it, or its handle to widen it. Right-click removes it."


class FootprintPanel(QWidget):
    edited = Signal(dict)
    """The settings that changed."""

    def __init__(self, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self._settings: dict[str, Any] = {}
        self._gates: Gates | None = None
        self._gate = 0
        self._wanted: tuple[object, ...] = ()
        self._designs: list[GateDesign] | None = None
        self._failure = ""
        self._task: Task | None = None
        self._in_gate: Notches = ()

        self.heading, self.status, how = label(wrap=True), label(wrap=True), label(_HOW, "remark", wrap=True)
        self.heading.setToolTip(
            tip("Each gate has its own notches. Move the time or depth slice to change gate.")
        )
        self.status.setToolTip(tip("How far apart on the map the notched stripes are."))
        self.kind = QComboBox()
        ignore_passing_wheel(self.kind)
        self.kind.setToolTip(
            tip(
                "Added stripes lie on top of the geology; gain stripes brighten and dim the reflectors "
                "themselves. Each kind has its own spectrum and notches."
            )
        )
        self.plot = SpectrumPlot()
        self.plot.setToolTip(
            tip(
                "Geology gathers about the centre, and regular stripes make pairs of bright spots. "
                "Squares mark the peaks that were found. The wheel zooms."
            )
        )
        self.copy_button = _button(
            "Use in all gates", "Remove the same stripes from top to bottom of the survey.", self._copy
        )
        self.gate_button = _button(
            "Reset gate", "Drop this gate's own notches.", lambda: self._set_gate(None)
        )
        self.automatic_button = _button(
            "Automatic", "Drop every edit, and notch only the peaks that are found.", lambda: self._emit({})
        )

        buttons = QGridLayout()
        buttons.addWidget(self.copy_button, 0, 0, 1, 2)
        buttons.addWidget(self.gate_button, 1, 0)
        buttons.addWidget(self.automatic_button, 1, 1)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        for widget in (self.heading, self.kind, self.plot, self.status, how):
            layout.addWidget(widget)
        layout.addLayout(buttons)
        layout.addStretch()

        self.kind.currentIndexChanged.connect(self._refresh)
        self.plot.clicked.connect(self._add)
        self.plot.changed.connect(self._change)
        self.plot.dragging.connect(lambda notch: self.status.setText(self._describe((notch,))))
        self.setEnabled(False)

    @property
    def busy(self) -> bool:
        return self._task is not None

    def show_step(self, source: Volume, settings: Mapping[str, Any], sample: int) -> None:
        """`source` feeds the step, and `sample` picks the gate. A repeated call does nothing."""
        settings = dict(settings)
        gates = Gates.of(source.geometry, settings["gate_length"])
        gate, wanted = gates.containing(sample), (source.key, *(settings[name] for name in DESIGN_SETTINGS))
        if (settings, gate, wanted) == (self._settings, self._gate, self._wanted):
            return
        if wanted != self._wanted:
            if self._task:
                self._task.cancel()
            self._designs, self._failure = None, ""
            self._task = run_task(lambda _: gate_designs(source, settings), self, self._arrive, self._fail)
        self._settings, self._gates, self._gate, self._wanted = settings, gates, gate, wanted
        self._offer(kinds_removed(settings))
        self.setEnabled(True)
        self._refresh()

    def resizeEvent(self, event: QResizeEvent) -> None:
        self.plot.setFixedHeight(min(self.width() - 8, _TALLEST_PLOT))
        super().resizeEvent(event)

    def _arrive(self, designs: list[GateDesign]) -> None:
        self._designs, self._task = designs, None
        self._refresh()

    def _fail(self, error: Exception) -> None:
        self._failure, self._task = in_words(error), None
        self._refresh()

    def _offer(self, kinds: tuple[str, ...]) -> None:
        if kinds != tuple(map(self.kind.itemData, range(self.kind.count()))):
            with silently(self.kind):
                self.kind.clear()
                for kind in kinds:
                    self.kind.addItem(_KINDS[kind], kind)

    def _edits(self) -> Edits:
        return parse_edits(self._settings["notches"])

    def _of_kind(self, notches: Notches) -> Notches:
        return tuple(notch for notch in notches if notch.kind == self.kind.currentData())

    def _refresh(self) -> None:
        assert self._gates
        gates, edits, problem = self._gates, self._edits(), self._failure
        try:
            own = gates.edited(edits)[self._gate]
        except SeisvizError as error:
            own, problem = None, str(error)
        design = self._designs[self._gate] if self._designs and not problem else None
        if design:
            self._in_gate = design.automatic if own is None else own
            self.plot.show_spectrum(design.pictures[self.kind.currentData()], self._of_kind(design.automatic))
            self.status.setText(self._describe(self._of_kind(self._in_gate)))
        else:
            self._in_gate = ()
            self.plot.show_spectrum(None, ())
            self.status.setText(problem or "Measuring the spectrum…")
        self.plot.show_notches(self._of_kind(self._in_gate))

        samples, z = gates.samples(self._gate), gates.geometry.z
        top, base = z.value(samples[0]), z.value(samples[-1])
        self.heading.setText(
            f"Gate {self._gate + 1} of {gates.count}: {top:.0f} to {base:.0f} "
            f"{gates.geometry.z_unit}, {'automatic' if own is None else 'edited'}"
        )
        self.plot.setEnabled(design is not None)
        self.copy_button.setEnabled(design is not None)
        self.gate_button.setEnabled(gates.with_gate(edits, self._gate, None) != edits)
        self.automatic_button.setEnabled(bool(edits))

    def _describe(self, notches: Notches) -> str:
        assert self._gates
        if not notches:
            return "No stripes of this kind are removed here."
        spacings = sorted({f"{notch.wavelength(self._gates.geometry):.0f}" for notch in notches}, key=float)
        return f"Removes stripes {', '.join(spacings)} m apart."

    def _add(self, across_inlines: float, across_crosslines: float) -> None:
        if len(self._in_gate) >= MOST_NOTCHES:
            self.status.setText(f"A gate holds {MOST_NOTCHES} notches. Remove one, or widen it.")
            return
        notch = Notch(
            self.kind.currentData(), across_inlines, across_crosslines, self._settings["notch_width"]
        )
        self._set_gate((*self._in_gate, notch))

    def _change(self, number: int, notch: Notch | None) -> None:
        place = [n for n, each in enumerate(self._in_gate) if each.kind == self.kind.currentData()][number]
        self._set_gate((*self._in_gate[:place], *([notch] if notch else []), *self._in_gate[place + 1 :]))

    def _set_gate(self, notches: Notches | None) -> None:
        assert self._gates
        self._emit(self._gates.with_gate(self._edits(), self._gate, notches))

    def _copy(self) -> None:
        self._emit({None: self._in_gate})

    def _emit(self, edits: Edits) -> None:
        text = format_edits(edits)
        changed = text != self._settings["notches"]
        self._settings = self._settings | {"notches": text}
        self._refresh()
        if changed:
            self.edited.emit({"notches": text})


def _button(text: str, help: str, action: Callable[[], None]) -> QPushButton:
    button = QPushButton(text)
    button.setToolTip(tip(help))
    button.clicked.connect(lambda: action())
    return button
