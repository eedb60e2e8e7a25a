"""The import dialog's overrides: a control for each option, empty where the file decides."""

import re
from typing import Any

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QCheckBox, QComboBox, QGridLayout, QLabel, QLineEdit, QWidget

from seisviz.formats.opening import SEGY_OPTIONS
from seisviz.formats.options import DECLARATIONS, NO_OPTIONS, OpenOptions
from seisviz.survey.errors import SeisvizError

GROUPS: dict[str, dict[str, tuple[str, ...]]] = {
    "Vertical axis": {
        "Domain, unit": ("domain", "z_unit"),
        "Sample interval": ("sample_interval",),
        "First sample": ("first_sample",),
    },
    "Map": {
        "Bin size (m)": ("bin_size",),
        "Azimuth, turn": ("azimuth", "mirrored"),
        "First trace X, Y": ("origin",),
        "Map unit": ("map_unit",),
        "EPSG code": ("epsg",),
    },
    "Trace headers": {
        "Inline byte": ("inline_byte", "inline_type"),
        "Crossline byte": ("crossline_byte", "crossline_type"),
        "X, Y bytes": ("x_byte", "y_byte"),
        "X, Y scalar, type": ("coordinate_scalar", "coordinate_type"),
    },
    "Samples": {
        "Format, byte order": ("sample_format", "byte_order"),
        "Trace weights": ("trace_weights",),
        "": ("accept_truncated",),
    },
    "Crop": {
        "Inlines": ("inline_range",),
        "Crosslines": ("crossline_range",),
        "Time or depth": ("z_range",),
    },
}
WORDS = {
    "accept_truncated": "Open a file that is cut short",
    "epsg": "EPSG code",
    "x_byte": "X byte",
    "y_byte": "Y byte",
    "z_unit": "Unit",
    "origin": "First trace X, Y",
    "coordinate_scalar": "X, Y scalar",
    "coordinate_type": "X, Y type",
    "inline_range": "Crop inlines",
    "crossline_range": "Crop crosslines",
    "z_range": "Crop time or depth",
}
CHOICE_WORDS: dict[str, dict[object, str]] = {
    "mirrored": {True: "anticlockwise", False: "clockwise"},
    "trace_weights": {True: "applied", False: "ignored"},
}


def _choice_word(name: str, choice: object) -> str:
    return CHOICE_WORDS.get(name, {"ibm": "IBM float"}).get(choice, str(choice))


def _label(name: str) -> str:
    return WORDS.get(name) or name.replace("_", " ").capitalize()


def in_form_words(message: str) -> str:
    """Messages name options as keywords and flags; here they are controls."""

    def labels(match: re.Match[str]) -> str:
        return " and ".join(f"“{_label(name)}”" for name in match[1].split(" and "))

    name = "|".join(DECLARATIONS)
    return re.sub(rf"\b((?:{name})(?: and (?:{name}))*) \(--[a-z, -]+\)", labels, message)


class ImportForm(QWidget):
    edited = Signal()

    def __init__(self, options: OpenOptions, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self.controls: dict[str, list[Any]] = {}
        self._segy_only: list[QWidget] = []
        grid = QGridLayout(self)
        grid.setContentsMargins(0, 0, 8, 0)
        grid.setVerticalSpacing(3)
        for title, rows in GROUPS.items():
            heading = QLabel(f"<b>{title}</b>")
            heading.setContentsMargins(0, 6 if self.controls else 0, 0, 0)
            grid.addWidget(heading, grid.rowCount(), 0, 1, 3)
            widgets: list[QWidget] = [heading]
            for label, names in rows.items():
                row, controls = grid.rowCount(), [each for name in names for each in self._controls(name)]
                widgets += controls
                if not label:
                    grid.addWidget(controls[0], row, 0, 1, 3)
                    continue
                widgets.append(QLabel(label))
                grid.addWidget(widgets[-1], row, 0)
                for column, control in enumerate(controls, 1):
                    grid.addWidget(control, row, column)
            if all(name in SEGY_OPTIONS for names in rows.values() for name in names):
                self._segy_only += widgets
        grid.setRowStretch(grid.rowCount(), 1)
        for column in (1, 2):
            grid.setColumnStretch(column, 1)
        self.set_options(options)

    def _controls(self, name: str) -> list[Any]:
        declared = DECLARATIONS[name]
        controls: list[Any]
        if name == "accept_truncated":
            controls = [QCheckBox(_label(name))]
            controls[0].toggled.connect(self.edited)
        elif declared.placeholders:
            controls = [QLineEdit() for _ in declared.placeholders]
            for control in controls:
                control.textChanged.connect(self.edited)
        else:
            controls = [box := QComboBox()]
            box.addItem("Auto", None)
            for choice in declared.choices or (False, True):
                box.addItem(_choice_word(name, choice), choice)
            box.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
            box.currentIndexChanged.connect(self.edited)
        for control in controls:
            control.setToolTip(declared.help)
            control.setAccessibleName(_label(name))
        self.controls[name] = controls
        return controls

    def set_options(self, options: OpenOptions) -> None:
        for name, controls in self.controls.items():
            value = getattr(options, name)
            for control, part in zip(controls, _parts(value), strict=False):
                if isinstance(control, QCheckBox):
                    control.setChecked(bool(part))
                elif isinstance(control, QComboBox):
                    control.setCurrentIndex(max(control.findData(part), 0))
                else:
                    control.setText("" if part is None else f"{part:.15g}")

    def show_found(self, found: OpenOptions, is_segy: bool, options: OpenOptions = NO_OPTIONS) -> None:
        """Show, in each control left to the file, what the file gave."""
        for widget in self._segy_only:
            widget.setVisible(is_segy or any(name in SEGY_OPTIONS for name in options.given()))
        for name, controls in self.controls.items():
            value = getattr(found, name)
            for control, part in zip(controls, _parts(value), strict=False):
                if isinstance(control, QComboBox):
                    known = part is not None and not control.currentIndex()
                    control.setItemText(0, f"Auto: {_choice_word(name, part)}" if known else "Auto")
                elif isinstance(control, QLineEdit):
                    digits = 4 if name == "bin_size" else 10
                    control.setPlaceholderText("Auto" if part is None else f"{part:.{digits}g}")

    def options(self) -> OpenOptions:
        """Raises SeisvizError if what is typed will not do."""
        values: dict[str, Any] = {}
        for name, controls in self.controls.items():
            if isinstance(controls[0], QCheckBox):
                values[name] = controls[0].isChecked() or None
            elif isinstance(controls[0], QComboBox):
                values[name] = controls[0].currentData()
            elif typed := [control for control in controls if control.text().strip()]:
                # One bin size serves for both; the other half of any other pair stays as it is shown.
                numbers = [_number(name, control) for control in (typed if name == "bin_size" else controls)]
                values[name] = numbers if len(controls) > 1 else numbers[0]
        return OpenOptions(**values)


def _parts(value: Any) -> tuple[Any, ...]:
    return value if isinstance(value, tuple) else (value, value)


def _number(name: str, control: QLineEdit) -> float | str:
    text = control.text().strip() or control.placeholderText()
    if name == "epsg":  # which may be pasted with its prefix
        return text
    try:
        return float(text.replace(control.locale().decimalPoint(), "."))
    except ValueError:
        raise SeisvizError(f"“{_label(name)}” needs {DECLARATIONS[name].expects}, not “{text}”.") from None
