"""Which tool has the mouse. While none has, a click selects and a double click brings the slices."""

import numpy as np
from PySide6.QtCore import QObject, Qt, Signal

from seisviz.display.marks import Mark
from seisviz.scene.flat_view import FlatView

from ..state.session import Session
from .tool import Tool, Touch

BROWSE = "browse"


class Tools(QObject):
    switched = Signal()
    sketched = Signal()

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self._session, self.mode = session, BROWSE
        self.by_mode: dict[str, Tool] = {BROWSE: Tool()}
        self._held = self.by_mode[BROWSE]
        session.opened.connect(lambda: self.switch(BROWSE))

    @property
    def cursor(self) -> Qt.CursorShape | None:
        return None if self.mode == BROWSE else Qt.CursorShape.CrossCursor

    @property
    def hint(self) -> str:
        return self.by_mode[self.mode].hint

    def switch(self, mode: str) -> None:
        self.mode, self._held = mode, self.by_mode[BROWSE]
        for name, tool in self.by_mode.items():
            tool.active = name == mode
            tool.reset()
        self.switched.emit()
        self.sketched.emit()

    def toggle(self, mode: str) -> None:
        self.switch(BROWSE if self.mode == mode else mode)

    def taking(self, touch: Touch) -> Tool | None:
        if self.mode != BROWSE:
            return self.by_mode[self.mode]
        return next((tool for tool in self.by_mode.values() if tool.grabs(touch)), None)

    def press(self, touch: Touch) -> bool:
        """Whether a tool takes this press."""
        if (tool := self.taking(touch)) and tool.press(touch):
            self._held = tool
            self.sketched.emit()
            return True
        return False

    def drag(self, touch: Touch) -> None:
        self._held.drag(touch)
        self.sketched.emit()

    def release(self) -> None:
        held, self._held = self._held, self.by_mode[BROWSE]
        held.release()
        self.sketched.emit()

    def double_click(self, touch: Touch) -> None:
        if tool := self.taking(touch):
            tool.double_click(touch)
            self.sketched.emit()
        else:
            self._session.move({axis: at for axis, at in enumerate(touch.hit.indices) if np.isfinite(at)})

    def finish(self) -> None:
        self.by_mode[self.mode].finish()
        self.sketched.emit()

    def marks(self, view: FlatView) -> list[Mark]:
        return [mark for tool in self.by_mode.values() for mark in tool.marks(view)]
