"""Choosing which volumes to export, which part of them, and where to."""

import os
import re
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtGui import QGuiApplication
from PySide6.QtWidgets import (
    QCheckBox,
    QDialog,
    QDialogButtonBox,
    QFileDialog,
    QFormLayout,
    QFrame,
    QGridLayout,
    QGroupBox,
    QHBoxLayout,
    QLabel,
    QLineEdit,
    QMessageBox,
    QPushButton,
    QRadioButton,
    QScrollArea,
    QVBoxLayout,
    QWidget,
)

from seisviz.batch.targets import SUFFIXES, Target, check_targets, output_size, size_in_words
from seisviz.cli.compute import command_line
from seisviz.survey.errors import SeisvizError
from seisviz.survey.files import cache_folder, real_path
from seisviz.survey.region import Region
from seisviz.survey.volume import Cropped, Volume

from ..state.preferences import Preferences
from ..work.tasks import run_task
from .survey_part import SurveyPart

_ROWS_SHOWN = 6
_WIDTH_IN_CHARACTERS = 76


class ExportVolumesDialog(QDialog):
    """Once accepted, `jobs` holds each volume with its path, which the user is willing to replace."""

    def __init__(
        self, volumes: dict[str, Volume], box: Region, parent: QWidget | None, chosen: str | None = None
    ) -> None:
        super().__init__(parent)
        self.setWindowTitle("Export volumes")
        self.jobs: list[tuple[Volume, Path]] = []
        self._volumes = volumes
        chosen = chosen if chosen is not None and chosen in volumes else next(iter(volumes))
        self.ticks: dict[str, QCheckBox] = {}
        self.names: dict[str, QLineEdit] = {}
        self.part = SurveyPart(volumes[chosen].geometry, box)
        self.part.changed.connect(self._refresh)
        self.summary = QLabel(textFormat=Qt.TextFormat.PlainText, wordWrap=True)
        self.summary.setToolTip("The size of the export. Zarr is compressed, so it usually takes less.")
        self.summary.setMinimumHeight(2 * self.fontMetrics().lineSpacing())

        layout = QVBoxLayout(self)
        layout.addWidget(_titled("Volumes and file names", self._volume_list(chosen)), stretch=1)
        layout.addWidget(_titled("Extent", self.part))
        layout.addWidget(_titled("Destination", self._destination(_default_folder(volumes[chosen]))))
        layout.addWidget(self.summary)
        layout.addWidget(self._buttons())
        self.export_button.setDefault(True)  # only now, or the dialog would not hear of it
        self.setMinimumWidth(_WIDTH_IN_CHARACTERS * self.fontMetrics().averageCharWidth())
        self._change_format()

    def _volume_list(self, chosen: str) -> QWidget:
        rows = QWidget()
        grid = QGridLayout(rows)
        grid.setContentsMargins(0, 0, 0, 0)
        for row, (label, name) in enumerate(_default_names(self._volumes).items()):
            short = self.fontMetrics().elidedText(
                label, Qt.TextElideMode.ElideRight, 32 * self.fontMetrics().averageCharWidth()
            )
            tick, edit = QCheckBox(short.replace("&", "&&")), QLineEdit(name)
            tick.setToolTip(
                "Export this volume. Attributes ticked together share their dips, which saves time."
            )
            edit.setToolTip("The name of this volume's file")
            tick.setChecked(label == chosen)
            edit.setEnabled(label == chosen)
            tick.toggled.connect(edit.setEnabled)
            tick.toggled.connect(self._refresh)
            edit.textChanged.connect(self._refresh)
            edit.textEdited.connect(self._follow_suffix)
            grid.addWidget(tick, row, 0)
            grid.addWidget(edit, row, 1)
            self.ticks[label], self.names[label] = tick, edit
        grid.setRowStretch(len(self.ticks), 1)
        if len(self.ticks) <= _ROWS_SHOWN:
            return rows
        area = QScrollArea(widgetResizable=True)
        area.setFrameShape(QFrame.Shape.NoFrame)
        area.setWidget(rows)
        area.setFixedHeight(rows.sizeHint().height() * _ROWS_SHOWN // len(self.ticks))
        return area

    def _destination(self, folder: Path) -> QWidget:
        self.segy, self.zarr = QRadioButton("&SEG-Y"), QRadioButton("&Zarr")
        self.segy.setToolTip("One file that any interpretation package can load")
        self.zarr.setToolTip("A compressed folder, quick to slice in any direction, for Python and clusters")
        self.segy.setChecked(True)
        self.zarr.toggled.connect(self._change_format)
        self.folder = QLineEdit(str(folder))
        self.folder.setToolTip("The folder that the files go to")
        self.folder.textChanged.connect(self._refresh)
        browse = QPushButton("&Browse…", autoDefault=False)
        browse.setToolTip("Choose the folder")
        browse.clicked.connect(self._browse)
        formats, place = QHBoxLayout(), QHBoxLayout()
        formats.addWidget(self.segy)
        formats.addWidget(self.zarr, stretch=1)
        place.addWidget(self.folder)
        place.addWidget(browse)
        destination = QWidget()
        form = QFormLayout(destination)
        form.setContentsMargins(0, 0, 0, 0)
        form.addRow("Format", formats)
        form.addRow("Folder", place)
        return destination

    def _buttons(self) -> QDialogButtonBox:
        buttons, role = QDialogButtonBox(), QDialogButtonBox.ButtonRole
        self.export_button = buttons.addButton("&Export", role.AcceptRole)
        self.export_button.setToolTip("Write the files in the background, with the values you see")
        buttons.addButton(QDialogButtonBox.StandardButton.Cancel).setToolTip("Close without exporting")
        # This role is the one that every platform sets apart from the closing buttons.
        self.copy_button = buttons.addButton("Copy command &line", role.ResetRole)
        self.copy_button.setToolTip("Copy a command that makes the same files in a terminal or on a cluster")
        self.copy_button.clicked.connect(self._copy_commands)
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        return buttons

    def _browse(self) -> None:
        if folder := QFileDialog.getExistingDirectory(self, "Export to", self.folder.text()):
            self.folder.setText(folder)

    def _with_suffix(self, name: str) -> str:
        stem, dot, ending = name.strip().rpartition(".")
        suffix = dot + ending.lower()
        if suffix not in SUFFIXES:
            stem = name.strip()
        elif (suffix == ".zarr") == self.zarr.isChecked():
            return name.strip()
        return stem + (".zarr" if self.zarr.isChecked() else ".sgy")

    def _follow_suffix(self, name: str) -> None:
        if name.lower().endswith(SUFFIXES):
            (self.zarr if name.lower().endswith(".zarr") else self.segy).setChecked(True)

    def _change_format(self) -> None:
        for edit in self.names.values():
            edit.setText(self._with_suffix(edit.text()))
        self._refresh()

    def _planned_jobs(self) -> list[tuple[Volume, Path]]:
        region, folder, jobs = self.part.region, self.folder.text().strip(), []
        if not folder:
            raise SeisvizError("Choose a folder.")
        for label, volume in self._volumes.items():
            if self.ticks[label].isChecked():
                name = self._with_suffix(self.names[label].text())
                if name in SUFFIXES:
                    raise SeisvizError(f"Give {label} a file name.")
                part = volume if region == volume.geometry.region else Cropped(volume, region)
                jobs.append((part, Path(os.path.expanduser(folder), name).absolute()))
        if not jobs:
            raise SeisvizError("Tick at least one volume.")
        return jobs

    def _refresh(self) -> None:
        try:
            jobs = self._planned_jobs()
            self.summary.setText(_size_summary(jobs, self.zarr.isChecked()))
        except SeisvizError as error:
            jobs = []
            self.summary.setText(str(error))
        self.export_button.setEnabled(bool(jobs))
        self.copy_button.setEnabled(bool(jobs))

    def _copy_commands(self) -> None:
        jobs = self._planned_jobs()
        # A horizon is read again, to be sure that its file gives the command the same surface.
        run_task(lambda _: "\n".join(command_line(*job) for job in jobs), self, self._copy, self._explain)

    def _copy(self, commands: str) -> None:
        QGuiApplication.clipboard().setText(commands)
        several = "\n" in commands
        self.summary.setText(f"Copied {'a command for each volume' if several else 'the command'}.")

    def _explain(self, error: Exception) -> None:
        if not isinstance(error, SeisvizError):
            raise error
        self.summary.setText(str(error))

    def accept(self) -> None:
        for limits in self.part.limits:
            for limit in limits:
                limit.interpretText()  # a number may still be half typed
        try:
            jobs = self._planned_jobs()
            check_targets([Target(*job) for job in jobs], overwrite=True)
            existing = [path.name for _, path in jobs if os.path.exists(path)]
        except SeisvizError as error:
            self.summary.setText(str(error))
            return
        if not existing or self._may_replace(existing):
            self.jobs = jobs
            super().accept()

    def _may_replace(self, names: list[str]) -> bool:
        question = QMessageBox(self)
        question.setWindowTitle("Replace?")
        question.setIcon(QMessageBox.Icon.Warning)
        question.setTextFormat(Qt.TextFormat.PlainText)
        question.setText(f"{', '.join(names)} already {'exist' if names[1:] else 'exists'}.")
        question.setInformativeText("An old file is replaced only once its new one is complete.")
        replace = question.addButton("Replace", QMessageBox.ButtonRole.DestructiveRole)
        question.setDefaultButton(question.addButton(QMessageBox.StandardButton.Cancel))
        question.exec()
        question.deleteLater()
        return question.clickedButton() is replace


def _titled(title: str, content: QWidget) -> QGroupBox:
    group = QGroupBox(title)
    QVBoxLayout(group).addWidget(content)
    return group


def _default_folder(volume: Volume) -> Path:
    # The demo survey lives in the cache, where nobody would look for a result.
    if volume.paths and real_path(cache_folder()) not in volume.paths[0].parents:
        return volume.paths[0].parent
    return Path(Preferences().get("folder", "") or Path.home())


def _default_names(volumes: dict[str, Volume]) -> dict[str, str]:
    names: dict[str, str] = {}
    for label, volume in volumes.items():
        words = f"{volume.paths[0].stem} {label.lower()}" if volume.paths else label.lower()
        name = stem = "_".join(re.findall(r"[\w-]+", words)) or volume.name
        copies = 1
        while name in names.values():
            copies += 1
            name = f"{stem}_{copies}"
        names[label] = name
    return names


def _size_summary(jobs: list[tuple[Volume, Path]], zarr: bool) -> str:
    rows, columns, samples = jobs[0][0].shape
    size = size_in_words(sum(output_size(volume.geometry, zarr) for volume, _ in jobs))
    files = f" in {len(jobs)} volumes" if jobs[1:] else ""
    return f"{rows:,} × {columns:,} traces of {samples:,} samples: {'at most ' if zarr else ''}{size}{files}."
