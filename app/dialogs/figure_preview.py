"""The figure as it will be, drawn in the background after each change."""

from dataclasses import replace

import numpy as np
from PySide6.QtCore import QRectF, QSizeF, Qt
from PySide6.QtGui import QImage, QPainter, QPaintEvent, QResizeEvent
from PySide6.QtWidgets import QSizePolicy, QWidget

from seisviz.report.job import Job
from seisviz.report.sweeps import STRATA

from ..widgets.builders import single_shot
from ..work.gui_thread import GuiThread
from ..work.tasks import Task, run_task

_PAUSE_MS = 150


def as_qimage(pixels: np.ndarray) -> QImage:
    return QImage(pixels.data, pixels.shape[1], pixels.shape[0], QImage.Format.Format_RGBA8888).copy()


class FigurePreview(QWidget):
    def __init__(self, gui_thread: GuiThread) -> None:
        super().__init__()
        self.setMinimumSize(560, 440)
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Expanding)
        self.setAccessibleName("Preview of the figure")
        self.image, self.is_current = QImage(), False
        self._gui_thread, self._words = gui_thread, ""
        self._job: Job | None = None
        self._task: Task | None = None
        self._pause = single_shot(self, _PAUSE_MS, self._draw)

    def show_job(self, job: Job) -> None:
        """Of a sweep, its first frame; but strata take long to find, so they wait for the export."""
        self._job = replace(job, sweep=None) if job.sweep and job.sweep.through == STRATA else job
        self._await("Drawing…")
        self._pause.start()

    def show_refusal(self, words: str) -> None:
        self._job = None
        self._await(words)

    def stop(self) -> None:
        self._pause.stop()
        if self._task:
            self._task.cancel()

    def _await(self, words: str) -> None:
        self.stop()
        self._words, self.is_current = words, False
        self.update()

    def _draw(self) -> None:
        if self._job is None:
            return
        room, call = self.size() * self.devicePixelRatioF(), self._gui_thread.call
        job = replace(self._job, style=self._job.style.reduced(2 * room.width(), 2 * room.height()))
        self._task = run_task(
            lambda progress: next(job.pages(progress, call)).pixels(),
            self,
            self._drawn,
            lambda error: self._await(str(error)),
        )

    def _drawn(self, pixels: np.ndarray) -> None:
        self.image, self._words, self.is_current = as_qimage(pixels), "", True
        self.update()

    def resizeEvent(self, event: QResizeEvent) -> None:
        if self._job and self.is_current:
            self.show_job(self._job)

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            if not self.image.isNull():
                ratio, keep = self.devicePixelRatioF(), Qt.AspectRatioMode.KeepAspectRatio
                shown = self.image.scaled(
                    self.size() * ratio, keep, Qt.TransformationMode.SmoothTransformation
                )
                sheet = QRectF(0, 0, 0, 0)
                sheet.setSize(QSizeF(shown.size()) / ratio)
                sheet.moveCenter(QRectF(self.rect()).center())
                painter.setOpacity(1 if self.is_current else 0.25)
                painter.drawImage(sheet.toRect(), shown)
                painter.setOpacity(1)
            flags = Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextWordWrap
            painter.drawText(self.rect().adjusted(60, 0, -60, 0), flags, self._words)
