"""One question about well files."""

from typing import Any

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QCheckBox, QDialog, QDialogButtonBox, QLineEdit, QRadioButton, QWidget

from seisviz.formats.text.numbers import to_number
from seisviz.formats.wells.options import WellOptions, WellQuestion
from seisviz.survey.errors import SeisvizError
from seisviz.survey.geometry import Geometry

from ...widgets.builders import column, label, row

_WORDS = {
    "m": "Metres",
    "ft": "Feet",
    "md": "Measured along the hole",
    "tvd": "Vertical, from the well's datum",
    "tvdss": "Vertical, from sea level",
    "twt": "Two-way",
    "owt": "One-way",
    "us/ft": "Microseconds per foot",
    "us/m": "Microseconds per metre",
    ".": "The point",
    ",": "The comma",
}


def _in_words(choice: Any) -> str:
    if isinstance(choice, tuple):
        return f"x {choice[0]:.1f}, y {choice[1]:.1f}"
    if isinstance(choice, float):
        return f"{choice:.2f} m above sea level"
    return "Keep it all the same" if choice is True else _WORDS[choice]


class QuestionDialog(QDialog):
    """Once accepted, `answer` is the option's value, or None to leave the file or well out."""

    def __init__(self, parent: QWidget, question: WellQuestion, others: int, geometry: Geometry) -> None:
        super().__init__(parent)
        self.setWindowTitle("Import wells")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.setMinimumWidth(460)
        self._question = question
        self.answer: Any = None
        self.choices = [QRadioButton(_in_words(each)) for each in question.choices]
        prompts = {
            "head": [f"X ({geometry.map_unit})", f"Y ({geometry.map_unit})"],
            "datum": ["Metres above sea level"],
            "columns": ["Headings, such as MD, inclination, azimuth"],
        }
        prompted = [] if self.choices else prompts[question.option]
        self.fields = [QLineEdit() for _ in prompted]
        verb = "If it is left out, so are" if question.option == "head" else "The same for"
        self.for_all = QCheckBox(f"{verb} the others like it ({others:,})")
        self.problem = label(role="problem", wrap=True)
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Cancel)
        self.go = buttons.addButton("Continue", QDialogButtonBox.ButtonRole.AcceptRole)
        self.skip = buttons.addButton("Leave it out", QDialogButtonBox.ButtonRole.ActionRole)
        self.go.setDefault(True)
        self.skip.clicked.connect(self.accept)
        buttons.accepted.connect(self._take_answer)
        buttons.rejected.connect(self.reject)
        typed = [row(label(prompt), field) for prompt, field in zip(prompted, self.fields, strict=True)]
        self.words = label(question.question, wrap=True)
        self.setLayout(
            column(self.words, *self.choices, *typed, self.for_all, self.problem, buttons, margin=12)
        )
        self.for_all.setVisible(others > 0)
        self.problem.hide()
        for first in self.choices[:1]:
            first.setChecked(True)

    def _given(self) -> Any:
        if self.choices:
            return self._question.choices[[each.isChecked() for each in self.choices].index(True)]
        texts = [field.text().strip() for field in self.fields]
        if self._question.option == "columns":
            return [each.strip() for each in texts[0].split(",")] if "," in texts[0] else texts[0]
        numbers = [text if (number := to_number(text)) is None or not text else number for text in texts]
        return tuple(numbers) if len(numbers) > 1 else numbers[0]

    def _take_answer(self) -> None:
        try:
            WellOptions().answered(self._question, self._given())
        except SeisvizError as error:
            self.problem.setText(str(error))
            self.problem.show()
            return
        self.answer = self._given()
        self.accept()
