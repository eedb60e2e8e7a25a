"""Memory, threads, and the disk space for what is kept between runs."""

import psutil
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDialog, QDialogButtonBox, QFormLayout, QWidget

from seisviz.batch.targets import size_in_words
from seisviz.engine.budget import available_cores, budget
from seisviz.engine.cache import cache
from seisviz.survey.disk_cache import cache_usage, clear_cache
from seisviz.survey.files import cache_folder

from ..state.preferences import Preferences
from ..widgets.builders import button, label, row, tip
from ..widgets.number_box import NumberBox
from ..work.tasks import run_task

_GB = 10**9


class PreferencesDialog(QDialog):
    def __init__(self, parent: QWidget, preferences: Preferences) -> None:
        super().__init__(parent)
        self.setWindowTitle("Preferences")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self._preferences = preferences
        self.memory = NumberBox(
            minimum=0.2, maximum=psutil.virtual_memory().total / _GB, decimals=1, suffix=" GB"
        )
        self.memory.setValue(budget.memory / _GB)
        self.memory.setToolTip(
            tip("For attributes and work in flight. With room for a cube's dips, every slice is instant.")
        )
        self.threads = NumberBox(
            decimals=0,
            minimum=1,
            maximum=available_cores(),
            toolTip=tip("Lower it to leave cores to other programs"),
        )
        self.threads.setValue(budget.thread_limit)
        self.disk = NumberBox(
            decimals=0,
            maximum=100_000,
            suffix=" GB",
            toolTip=tip(
                "Keeps dips and fault likelihood for next time, and large cubes for quick time slices"
            ),
        )
        self.disk.setValue(preferences.brick_limit // _GB)
        self.usage = label("…", "remark")
        self.clear = button(
            "", "Delete all that is kept. It is made again when needed.", lambda: self._trim(0), "Clear"
        )
        buttons = self.buttons = QDialogButtonBox(
            QDialogButtonBox.StandardButton.Ok | QDialogButtonBox.StandardButton.Cancel
        )
        buttons.accepted.connect(self._save)
        buttons.rejected.connect(self.reject)
        form = QFormLayout(self)
        form.addRow("Memory budget", self.memory)
        form.addRow("Threads", self.threads)
        form.addRow("Disk cache", self.disk)
        form.addRow("", row(self.usage, None, self.clear))
        form.addRow("", label(f"Kept in {cache_folder()}", "remark", wrap=True))
        form.addRow(buttons)
        self._trim(None)

    def _trim(self, limit: int | None) -> None:
        def work(_: object) -> int:
            if limit is not None:
                clear_cache(limit)
            return cache_usage()

        run_task(work, self, lambda used: self.usage.setText(f"{size_in_words(used)} in use"))

    def _save(self) -> None:
        memory, limit = (round(box.value() * _GB) for box in (self.memory, self.disk))
        threads = round(self.threads.value())
        for name, value in {"memory": memory, "threads": threads, "brick_limit": limit}.items():
            self._preferences.set(name, value)
        self._preferences.apply_budget()
        if cache.nbytes > budget.cache_bytes:
            cache.clear()
        run_task(lambda _: clear_cache(limit), self.parent() or self)
        self.accept()
