"""Choosing a figure's view, size and dress, and what it sweeps through, beside a preview."""

from typing import Any

from PySide6.QtWidgets import QCheckBox, QDialog, QDialogButtonBox, QFormLayout, QLineEdit, QWidget

from seisviz.display.faces import SLICE_PLACES
from seisviz.report.job import Job
from seisviz.report.saving import DEFAULT_FPS
from seisviz.report.sweeps import DEFAULT_FRAMES, MOST_FRAMES, STRATA, Sweep, sweepable
from seisviz.scene.figure_style import PAPERS, RESOLUTIONS, TEXT_POINTS, FigureStyle, Paper
from seisviz.survey.errors import SeisvizError
from seisviz.workspace.plan import Plan
from seisviz.workspace.single_line import line_slot

from ..widgets.builders import Choices, column, configured, holding, label, row, rule_out, silently, tip
from ..widgets.number_box import NumberBox
from ..work.gui_thread import GuiThread
from .figure_preview import FigurePreview

_VIEWS = {"3d": "3D view", "section": "Section", "map": "Map", "rose": "Summary rose of the box"}
_FORM_WIDTH = 340


def _number(help: str, suffix: str, limits: tuple[float, float], decimals: int = 0) -> NumberBox:
    box = NumberBox(decimals=decimals, minimum=limits[0], maximum=limits[1], suffix=suffix, toolTip=tip(help))
    box.setAccessibleName(help)
    return box


class FigureDialog(QDialog):
    """Once accepted, `job` is what to draw."""

    def __init__(
        self, parent: QWidget, plan: Plan, view: str, paper: Paper, dress: FigureStyle, gui_thread: GuiThread
    ) -> None:
        super().__init__(parent)
        self.setWindowTitle("Export a figure or a sweep")
        self.to_clipboard, self._plan, self._sweeps = False, plan, sweepable(plan)
        self.job: Job | None = None
        self.preview, self._form = FigurePreview(gui_thread), QFormLayout()
        self._add_subject(view, dress)
        self._add_size()
        self._add_dress(dress)
        self._add_sweep()
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Cancel)
        self.save = buttons.addButton("Save…", QDialogButtonBox.ButtonRole.AcceptRole)
        self.copy = buttons.addButton("Copy to clipboard", QDialogButtonBox.ButtonRole.ActionRole)
        self.save.setDefault(True)
        self.copy.clicked.connect(self._copy)
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        self.finished.connect(self.preview.stop)
        form = configured(holding(column(self._form, None)), fixedWidth=_FORM_WIDTH)
        self.setLayout(column(row(form, self.preview, spacing=14), buttons, spacing=10, margin=12))
        self.resize(min(1120, parent.width() - 60), min(640, parent.height() - 60))
        for box in self.findChildren(NumberBox):
            box.valueChanged.connect(self._refresh)
        for check in self.findChildren(QCheckBox):
            check.toggled.connect(self._refresh)
        self.title.textChanged.connect(self._refresh)
        self._show_paper(paper)

    def _add_subject(self, view: str, dress: FigureStyle) -> None:
        views = [each for each in _VIEWS.items() if each[0] != "rose" or not line_slot(self._plan.geometry)]
        self.view = Choices("Sections and maps keep their zoom", self._refresh, views)
        self.view.show_value(view)
        is_pinned = self._plan.workspace.pinned is not None
        help = tip("Draws the view twice: with the pinned settings, and with the present ones")
        self.compare = configured(QCheckBox("Beside the pinned settings"), checked=is_pinned, toolTip=help)
        self.title = configured(
            QLineEdit(dress.title), placeholderText="None", toolTip=tip("A heading over the figure")
        )
        self._form.addRow("View", self.view)
        self._form.addRow("", self.compare)
        self._form.addRow("Title", self.title)

    def _add_size(self) -> None:
        papers = [*((each, each.title) for each in PAPERS.values()), (None, "Custom")]
        self.papers = Choices("Sets the size, the resolution and the text", self._show_paper, papers)
        self.sides = [_number(side, " cm", (2, 200), 2) for side in ("Width in print", "Height in print")]
        self.dpi = _number("Sharpens the figure, and leaves its layout alone", " dpi", RESOLUTIONS)
        self.points = _number("The printed size of the labels", " pt", TEXT_POINTS, 1)
        self.remark = label(role="remark", wrap=True)
        self._form.addRow("Size", self.papers)
        self._form.addRow("", row(self.sides[0], label("×"), self.sides[1], None))
        self._form.addRow("Text", row(self.points, label("at"), self.dpi, None))
        self._form.addRow("", self.remark)

    def _add_dress(self, dress: FigureStyle) -> None:
        self.ground = Choices(
            "White for reports, dark for slides", self._refresh, [(False, "White"), (True, "Dark")]
        )
        self.ground.show_value(dress.dark)
        self.legends, self.axes, self.caption = (
            configured(QCheckBox(text), checked=checked, toolTip=tip(help))
            for text, checked, help in [
                ("Legends", dress.legends, "Colour bars for the layers"),
                ("Axes", dress.axes, "Which slices these are, line numbers, scale and north"),
                ("Recipe", dress.caption, "A caption with the file, the filters and every setting"),
            ]
        )
        self._form.addRow("Ground", self.ground)
        self._form.addRow("With", row(self.legends, self.axes, self.caption, None))

    def _add_sweep(self) -> None:
        offered = [(None, "None"), *((name, each.title) for name, each in self._sweeps.items())]
        help = (
            "Makes an animation, or numbered pictures. Strata follow the reflectors, through geologic time."
        )
        self.sweep = Choices(help, self.choose_sweep, offered)
        self.ends = [_number(end, "", (0, 1)) for end in ("Where the sweep starts", "Where the sweep ends")]
        self.frames = _number("How many pictures", " frames", (2, MOST_FRAMES))
        self.fps = _number("How quickly an animation runs", " a second", (0.5, 50), 1)
        self.frames.setValue(DEFAULT_FRAMES)
        self.fps.setValue(DEFAULT_FPS)
        self._sweep_rows = (
            row(self.ends[0], label("to"), self.ends[1], None),
            row(self.frames, self.fps, None),
        )
        self._form.addRow("Sweep", self.sweep)
        for each in self._sweep_rows:
            self._form.addRow("", each)

    def choose_sweep(self, through: str | None) -> None:
        self.sweep.show_value(through)
        if through:
            offered = self._sweeps[through]
            with silently(*self.ends):
                for box, value in zip(self.ends, offered.usual, strict=True):
                    is_whole = offered.limits[1] > 30 and not any(
                        each % 1 for each in (*offered.limits, *offered.usual)
                    )
                    configured(box, decimals=0 if is_whole else 3, suffix=f" {offered.unit}".rstrip())
                    box.setRange(*offered.limits)
                    box.setValue(value)
            if self.view.value != "3d" and through in (*SLICE_PLACES, STRATA):
                self.view.show_value("map" if through in ("z", STRATA) else "section")
        self._refresh()

    def _show_paper(self, paper: Paper | None) -> None:
        if paper:
            boxes = (*self.sides, self.dpi, self.points)
            with silently(*boxes):
                for box, value in zip(
                    boxes, (paper.width, paper.height, paper.dpi, paper.points), strict=True
                ):
                    box.setValue(value)
        self._refresh()

    @property
    def paper(self) -> Paper:
        width, height = (side.value() for side in self.sides)
        return Paper("", width, height, self.dpi.value(), self.points.value())

    def _chosen(self) -> Job:
        style = FigureStyle.printed(
            self.paper,
            dark=self.ground.value,
            title=self.title.text().strip(),
            legends=self.legends.isChecked(),
            axes=self.axes.isChecked(),
            caption=self.caption.isChecked(),
        )
        view, through, sweep = self.view.value, self.sweep.value, None
        if through and view != "rose":
            sweep = Sweep(through, (self.ends[0].value(), self.ends[1].value()), round(self.frames.value()))
            view = through if view == "section" and through in SLICE_PLACES[:2] else view
        return Job(self._plan, view, style, self.compare.isChecked() and view != "rose", sweep)

    def _refresh(self, *_: Any) -> None:
        sides, is_rose = (self.paper.width, self.paper.height), self.view.value == "rose"
        self.papers.show_value(
            next((each for each in PAPERS.values() if (each.width, each.height) == sides), None)
        )
        self._form.setRowVisible(self.compare, self._plan.workspace.pinned is not None and not is_rose)
        rule_out(self.sweep, "A rose cannot be swept." if is_rose else "")
        for each in self._sweep_rows:
            self._form.setRowVisible(each, bool(self.sweep.value) and not is_rose)
        try:
            self.job = job = self._chosen()
        except SeisvizError as error:
            self.job = None
            self.remark.clear()
            self.preview.show_refusal(str(error))
        else:
            style = job.style
            shrunk = style.printed_points < style.points - 0.05
            words = f" The text shrinks to {style.printed_points:.1f} pt to fit." if shrunk else ""
            self.remark.setText(f"{style.width:,} × {style.height:,} pixels.{words}")
            self.preview.show_job(job)
        self.save.setEnabled(self.job is not None)
        self.copy.setEnabled(self.job is not None and not self.job.sweep)

    def _copy(self) -> None:
        self.to_clipboard = True
        self.accept()
