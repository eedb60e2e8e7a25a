"""The right-hand panel: the settings of whatever is selected on the left."""

from collections.abc import Callable
from typing import Any

from PySide6.QtCore import QEvent, QObject, Qt
from PySide6.QtWidgets import QScrollArea, QWidget

from ..preview.pictures import Preview
from ..state.session import Session
from ..widgets.builders import column, holding, label
from .group import Group

_NO_LAYERS = "There are no layers. Press a preset, or Add."


class Inspector(QScrollArea):
    def __init__(self, session: Session, preview: Preview, group: Callable[[str], Group]) -> None:
        super().__init__(widgetResizable=True)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self._session = session
        self._group = group
        self.pages: dict[str, Any] = {}
        self.problems = label(role="problem", wrap=True)
        self._layout = column(self.problems, None, margin=10)
        self.setWidget(holding(self._layout))
        self.setMinimumWidth(round(self.fontMetrics().averageCharWidth() * 36 + 44))
        session.changed.connect(self.refresh)
        preview.updated.connect(self._follow_limits)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() == QEvent.Type.LayoutRequest and isinstance(watched, QWidget):
            # Nothing scrolls sideways, so a wide page or font has to widen the panel.
            needed = watched.minimumSizeHint().width() + self.verticalScrollBar().sizeHint().width()
            self.setMinimumWidth(max(self.minimumWidth(), needed))
        return super().eventFilter(watched, event)

    def refresh(self) -> None:
        if not self._session.is_open:
            return
        field = self._session.selection.field if self._session.selection else None
        if field and field not in self.pages:
            self.pages[field] = self._group(field).page()
            self._layout.insertWidget(1, self.pages[field])
        for name, page in self.pages.items():
            page.setVisible(name == field)
        if field:
            self.pages[field].refresh()
        bare = [] if self._session.workspace.layers else [_NO_LAYERS]
        self.problems.setText("\n".join([*bare, *self._session.plan.problems, *self._session.plan.cautions]))
        self.problems.setVisible(bool(self.problems.text()))

    def _follow_limits(self) -> None:
        if "layers" in self.pages:
            self.pages["layers"].colours.refresh_soon()
