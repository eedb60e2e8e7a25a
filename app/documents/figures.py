"""Figures, sweeps and the summary rose, from the window."""

from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np
from PySide6.QtCore import QObject
from PySide6.QtGui import QGuiApplication
from PySide6.QtWidgets import QWidget

from seisviz.display.roses import write_rose
from seisviz.scene.figure_style import PAPERS, FigureStyle
from seisviz.survey.progress import Progress
from seisviz.workspace.summary_rose import SummaryRose, count_rose

from ..dialogs.files import choose_name
from ..state.session import Session
from ..widgets.builders import ask
from ..work.gui_thread import GuiThread
from ..work.tasks import run_task

if TYPE_CHECKING:
    from seisviz.report.job import Job

_FIGURES = (("PNG picture", (".png",)), ("PDF with editable text", (".pdf",)))
_SWEEPS = (
    ("GIF animation", (".gif",)),
    ("WebP animation, in full colour", (".webp",)),
    ("Numbered PNG pictures", (".png",)),
    ("Numbered PDFs", (".pdf",)),
)
Write = Callable[[str, Callable[[Progress], object]], None]


class Figures(QObject):
    def __init__(self, window: QWidget, session: Session, main_view: Callable[[], str], write: Write) -> None:
        super().__init__(window)
        self._window, self._session, self._main_view, self._write = window, session, main_view, write
        self._gui_thread = GuiThread(self)
        self._paper = PAPERS["half-page"]
        self._style = FigureStyle.printed(self._paper)

    def choose_figure(self) -> None:
        self._choose(self._main_view())

    def choose_sweep(self) -> None:
        view, section = self._main_view(), self._session.plan.section_slot
        self._choose(view, (section if section == "crossline" else "inline") if view == "section" else "z")

    def _choose(self, view: str, through: str | None = None, rose: SummaryRose | None = None) -> None:
        from seisviz.report.sweeps import sweepable

        from ..dialogs.figure import FigureDialog

        plan = rose.plan if rose else self._session.plan
        dialog = FigureDialog(self._window, plan, view, self._paper, self._style, self._gui_thread)
        if through in sweepable(plan):
            dialog.choose_sweep(through)

        def chosen() -> None:
            if (job := dialog.job) is None:
                return
            self._paper, self._style, fps = dialog.paper, job.style, dialog.fps.value()
            if dialog.to_clipboard:
                self._copy(job)
                return
            noun, kinds = ("sweep", _SWEEPS) if job.sweep else ("figure", _FIGURES)
            name = f"{Path(plan.workspace.cube.path).stem}-{job.sweep.through if job.sweep else job.view}"
            choose_name(
                self._window, f"Save the {noun}", name, kinds, lambda path: self._save(job, path, fps)
            )

        dialog.accepted.connect(chosen)
        dialog.finished.connect(dialog.deleteLater)
        dialog.open()

    def _save(self, job: "Job", path: str, fps: float) -> None:
        from seisviz.report.request import sources_of
        from seisviz.report.saving import in_words, names_for, save

        def start() -> None:
            run_task(
                lambda progress: save(
                    job, job.pages(progress, self._gui_thread.call), path, sources_of(job.plan), fps
                ),
                self,
                lambda names: self._session.said.emit(f"Wrote {in_words(names)}"),
                title=f"Drawing {Path(path).name}",
            )

        # The file dialog has asked only about the name that was typed.
        if taken := [name for name in names_for(job, path) if name != Path(path) and name.exists()]:
            ask(self._window, f"{in_words(taken)} already exist.", {"Replace them": start, "Cancel": None})
        else:
            start()

    def copy_view(self) -> None:
        from seisviz.report.job import Job

        self._copy(Job(self._session.plan, self._main_view(), self._style))

    def _copy(self, job: "Job") -> None:
        from ..dialogs.figure_preview import as_qimage

        def to_clipboard(pixels: np.ndarray) -> None:
            image, per_metre = as_qimage(pixels), round(job.style.dpi / 0.0254)
            image.setDotsPerMeterX(per_metre)
            image.setDotsPerMeterY(per_metre)
            QGuiApplication.clipboard().setImage(image)
            self._session.said.emit("The figure is on the clipboard.")

        run_task(
            lambda progress: next(job.pages(progress, self._gui_thread.call)).pixels(),
            self,
            to_clipboard,
            title="Drawing the figure",
        )

    def summary_rose(self) -> None:
        plan, selected = self._session.plan, self._session.selected("layers")
        run_task(
            lambda progress: count_rose(plan, selected, progress),
            self,
            self._show_rose,
            title="Counting lineaments",
        )

    def _show_rose(self, rose: SummaryRose) -> None:
        from ..dialogs.rose import RoseDialog

        def save(path: str) -> None:
            self._write(path, lambda _: write_rose(rose.sums, rose.coat, path))

        def chosen() -> None:
            if dialog.as_figure:
                self._choose("rose", rose=rose)
            else:
                choose_name(self._window, "Export the rose", "rose", (("CSV", (".csv",)),), save)

        dialog = RoseDialog(self._window, rose)
        dialog.accepted.connect(chosen)
        dialog.finished.connect(dialog.deleteLater)
        dialog.open()
