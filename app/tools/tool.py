"""A way of using the mouse in the views."""

from typing import NamedTuple

from PySide6.QtCore import QPointF, Qt
from PySide6.QtGui import QMouseEvent

from seisviz.display.marks import Mark
from seisviz.scene.flat_view import FlatView
from seisviz.scene.picking import Hit
from seisviz.scene.world import Points


class Touch(NamedTuple):
    hit: Hit
    """Its indices are where the views show it; `plan.unflattened` gives the place in the cube."""
    view: FlatView | None = None
    """None in 3D."""
    pixel: Points | None = None
    modifiers: Qt.KeyboardModifier = Qt.KeyboardModifier.NoModifier


def is_click(pressed: QPointF, release: QMouseEvent) -> bool:
    return (
        release.button() == Qt.MouseButton.LeftButton and (release.position() - pressed).manhattanLength() < 4
    )


def is_adding(event: QMouseEvent) -> bool:
    return bool(event.modifiers() & Qt.KeyboardModifier.ControlModifier)


class Tool:
    """Override what is needed. The views draw `marks` anew after each of these calls."""

    hint = ""
    """For the status bar."""
    active = False

    def reset(self) -> None:
        """The mode has changed: drop any stroke."""

    def grabs(self, touch: Touch) -> bool:
        """Whether this is one of its handles. Those are its own even while browsing."""
        return False

    def press(self, touch: Touch) -> bool:
        """Whether it takes the press, and so the drag and the release."""
        return False

    def drag(self, touch: Touch) -> None:
        pass

    def release(self) -> None:
        pass

    def double_click(self, touch: Touch) -> None:
        pass

    def finish(self) -> None:
        """Enter was pressed."""

    def marks(self, view: FlatView) -> list[Mark]:
        """Strokes and handles, which figures leave out. It is asked whatever the mode."""
        return []
