"""Importing wells in the background, asking only where the files cannot speak for themselves."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path
from typing import Any

from PySide6.QtCore import QObject
from PySide6.QtWidgets import QWidget

from seisviz.formats.wells.options import WellOptions, WellQuestion
from seisviz.scene.overlays.wells.drawing import course_of
from seisviz.survey.errors import SeisvizError
from seisviz.survey.progress import Progress
from seisviz.workspace.kind import items_of
from seisviz.workspace.kinds.wells import StoredWell, with_wells

from ...state.session import Selection, Session
from ...widgets.builders import message_box
from ...work.tasks import run_task
from .question import QuestionDialog

_PROBLEMS_SHOWN = 6


class Importer(QObject):
    def __init__(self, window: QWidget, session: Session, paths: Sequence[Path], into: str | None) -> None:
        super().__init__(window)
        self._window, self._session, self._paths, self._into = window, session, paths, into
        self._survey, self._options = session.plan.survey, WellOptions()
        self._known = [view.on(self._survey.geometry) for view in items_of(session.workspace, "wells")]
        self._reader: Any = None
        self._skipped: set[tuple[str, str]] = set()

    def read(self) -> None:
        def work(progress: Progress) -> tuple[list[StoredWell], list[SeisvizError]]:
            from seisviz.formats.wells.reading import WellReader

            geometry = self._survey.file.uncropped
            self._reader = self._reader or WellReader(self._paths, geometry, self._known, self._into)
            wells, problems = self._reader.read(self._options, progress)
            stored = [StoredWell(well) for well in wells]
            # Both are kept. Left to the first frame and autosave, hundreds would hold up the window.
            for each in stored if not self._open_questions(problems) else ():
                _ = each.stored, course_of(each.well, self._survey.geometry)
            return stored, problems

        task = run_task(work, self, lambda found: self._review(*found), title="Reading wells")
        task.cancelling.connect(self.deleteLater)

    def _open_questions(self, problems: list[SeisvizError]) -> list[WellQuestion]:
        questions = (each for each in problems if isinstance(each, WellQuestion))
        return [each for each in questions if (each.option, each.subject) not in self._skipped]

    def _review(self, wells: list[StoredWell], problems: list[SeisvizError]) -> None:
        if not (questions := self._open_questions(problems)):
            self._deliver(wells, problems)
            return
        first = questions[0]
        alike = [each for each in questions if (each.option, each.choices) == (first.option, first.choices)]
        dialog = QuestionDialog(self._window, first, len(alike) - 1, self._survey.geometry)

        def answered() -> None:
            asked = alike if dialog.for_all.isChecked() else [first]
            if dialog.answer is None:
                self._skipped |= {(each.option, each.subject) for each in asked}
                self._review(wells, problems)
                return
            # No two wells share a head.
            for each in [first] if first.option == "head" else asked:
                self._options = self._options.answered(each, dialog.answer)
            self.read()

        dialog.accepted.connect(answered)
        dialog.rejected.connect(self.deleteLater)
        dialog.open()

    def _deliver(self, wells: list[StoredWell], problems: list[SeisvizError]) -> None:
        session = self._session
        self.deleteLater()
        if session.plan.survey.file.uncropped != self._survey.file.uncropped:
            session.said.emit("The survey changed while the wells were read. Import them again.")
            return
        # What was left out by choice needs no message, but a file that no answer made readable does.
        faults = [str(each) for each in problems if not isinstance(each, WellQuestion)]
        if wells:
            workspace = with_wells(session.workspace, wells)
            names = [each.name for each in items_of(workspace, "wells")]
            session.edit(workspace, select=Selection("wells", names.index(wells[0].well.name)))
        session.said.emit(_summary(wells, len(problems)))
        if faults:
            more = [f"And {len(faults) - _PROBLEMS_SHOWN:,} more."] * (len(faults) > _PROBLEMS_SHOWN)
            words = [_summary(wells, len(problems)), *faults[:_PROBLEMS_SHOWN], *more]
            box = message_box(self._window, "\n\n".join(words))
            box.setDetailedText("\n".join(faults) if more else "")
            box.open()


def _summary(wells: list[StoredWell], left_out: int) -> str:
    guessed = sum(each.well.time_is_guess for each in wells)
    words = f"Imported {wells[0].well.name if len(wells) == 1 else f'{len(wells):,} wells'}."
    words = words if wells else "No wells were imported."
    words += f" Times are a guess for {guessed:,}: drop check shots to tie them." if guessed else ""
    return words + (f" Files or wells left out: {left_out:,}." if left_out else "")
