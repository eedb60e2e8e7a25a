"""Importing a horizon file in the background, asking only where the file cannot speak for itself."""

from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

from PySide6.QtCore import QObject
from PySide6.QtWidgets import QWidget

from seisviz.formats.horizons.reading import AmbiguousHorizon, HorizonImport, HorizonOptions, read_horizon
from seisviz.survey.files import PathLike
from seisviz.survey.geometry import Geometry
from seisviz.survey.horizon import Horizon

from ..widgets.builders import message_box
from ..widgets.errors import in_words
from ..work.tasks import run_task
from .horizon_import_questions import ColumnsQuestion, NamesQuestion, Question, VerticalQuestion

Imported = Callable[[Horizon, HorizonOptions, str], object]


def import_horizons(path: PathLike, geometry: Geometry, parent: QWidget, on_done: Imported) -> None:
    """Calls `on_done(horizon, options, message)` for each horizon taken from the file. Errors are shown.

    With `options`, the file reads the same way again without a question.
    """
    _Importer(Path(path), geometry, parent, on_done).read(HorizonOptions())


class _Importer(QObject):
    def __init__(self, path: Path, geometry: Geometry, window: QWidget, on_done: Imported) -> None:
        super().__init__(window)
        self._path, self._geometry, self._window, self._on_done = path, geometry, window, on_done
        self._names_left: list[str] = []

    def read(self, options: HorizonOptions) -> None:
        self._options = options
        path, geometry = self._path, self._geometry
        task = run_task(
            lambda _: read_horizon(path, geometry, options),
            self,
            self._deliver,
            self._fail,
            title=f"Reading {path.name}",
        )
        task.cancelling.connect(self.deleteLater)

    def _read_next(self) -> None:
        if self._names_left:
            self.read(replace(self._options, name=self._names_left.pop(0)))
        else:
            self.deleteLater()

    def _deliver(self, found: HorizonImport) -> None:
        self._read_next()
        self._on_done(found.horizon, found.options, " ".join([found.summary, *found.notes]))

    def _fail(self, error: Exception) -> None:
        if isinstance(error, AmbiguousHorizon):
            self._ask(error)
            return
        box = message_box(self._window, in_words(error))
        box.finished.connect(self._read_next)
        box.open()

    def _ask(self, doubt: AmbiguousHorizon) -> None:
        kinds = {"columns": ColumnsQuestion, "name": NamesQuestion, "z": VerticalQuestion}
        question = kinds[doubt.about](doubt, self._geometry, self._window)
        question.accepted.connect(lambda: self._answered(question))
        question.rejected.connect(self.deleteLater)
        question.open()

    def _answered(self, question: Question) -> None:
        if isinstance(question, NamesQuestion):
            self._names_left = question.chosen()[1:]
        self.read(question.answer())
