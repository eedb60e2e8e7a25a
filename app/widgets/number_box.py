"""The spin box for every number that has limits."""

import math
from typing import Any

from PySide6.QtGui import QValidator
from PySide6.QtWidgets import QDoubleSpinBox

from .builders import configured


class NumberBox(QDoubleSpinBox):
    """A number past a limit goes to that limit. Qt would drop its last digits, and turn 750 into 75."""

    def __init__(self, **properties: Any) -> None:
        super().__init__()
        configured(self, keyboardTracking=False, **properties)

    def _typed(self, text: str) -> float:
        number = text.replace(self.prefix().strip(), "").replace(self.suffix().strip(), "")
        try:
            return float(number.replace(",", "."))
        except ValueError:
            return math.nan

    def validate(self, text: str, position: int) -> Any:
        usable = math.isfinite(self._typed(text))
        return QValidator.State.Acceptable if usable else QValidator.State.Intermediate, text, position

    def valueFromText(self, text: str) -> float:
        typed = self._typed(text)
        return min(max(typed, self.minimum()), self.maximum()) if math.isfinite(typed) else self.value()
