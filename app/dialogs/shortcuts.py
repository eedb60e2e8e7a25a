"""The list of keys and mouse gestures."""

from collections.abc import Iterable

from PySide6.QtCore import Qt
from PySide6.QtGui import QAction, QKeySequence
from PySide6.QtWidgets import QDialog, QDialogButtonBox, QFormLayout, QWidget

from ..widgets.builders import column, label, row

_BEYOND_THE_MENUS = {
    "1 to 9, and 0": "The presets",
    "Up, Down": "Step the inline",
    "Left, Right": "Step the crossline",
    "Page Up, Page Down": "Step the time or depth slice",
    "Shift + those": "Step by ten",
    "Esc": "Leave a tool; stop playing",
    "Drag a slice": "Move it; in 2D, drag its coloured line",
    "Right-drag": "Turn the cube; in 2D, stretch",
    "Shift-drag": "Pan the cube; in 2D, just drag",
    "Wheel": "Zoom toward the pointer",
    "Click": "Select an object; with Ctrl, several",
    "F2, Delete": "Rename or remove, in the contents",
    "Double click": "Bring all three slices there",
}


class ShortcutsDialog(QDialog):
    def __init__(self, parent: QWidget, actions: Iterable[QAction]) -> None:
        super().__init__(parent)
        self.setWindowTitle("Keys and mouse")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        entries = list(_BEYOND_THE_MENUS.items())
        for action in actions:
            if keys := action.shortcut().toString(QKeySequence.SequenceFormat.NativeText):
                entries.append((keys, action.text().replace("&", "").rstrip("…")))
        forms = QFormLayout(), QFormLayout()
        for place, (keys, words) in enumerate(entries):
            forms[2 * place >= len(entries)].addRow(label(keys, "remark"), label(words))
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Close)
        buttons.rejected.connect(self.reject)
        for form in forms:
            form.setVerticalSpacing(5)
            form.setHorizontalSpacing(14)
        self.setLayout(column(row(*forms, spacing=30), buttons, margin=14))
