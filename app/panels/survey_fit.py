"""What was measured in the survey, and the button that fits the settings to it."""

from PySide6.QtWidgets import QWidget

from seisviz.display.layer import Cube
from seisviz.workspace.fitting import fitted_again

from ..state.session import Session
from ..widgets.builders import button, column, label, row


class SurveyFit(QWidget):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self.button = button(
            "auto-fix",
            "Set the windows, dips and wavelengths of every layer and filter to suit this survey's "
            "frequencies and noise",
            self._fit,
            "Fit to this survey",
        )
        self.measured = label(role="remark", wrap=True)
        self.setLayout(column(row(self.button, None), self.measured, spacing=2))

    def _fit(self) -> None:
        before = self._session.workspace
        self._session.edit(fitted_again(before, self._session.plan.survey))
        changed = self._session.workspace != before
        self._session.said.emit("Fitted. Undo brings your settings back." if changed else "They fit already.")

    def refresh(self, cube: Cube | None = None) -> None:
        self.measured.setText(f"{self._session.plan.survey.measures_of(cube)}.")
