"""The light and the dark look."""

from importlib import resources
from string import Template

from PySide6.QtGui import QColor, QPalette
from PySide6.QtWidgets import QApplication

from seisviz.display.marks import DARK, LIGHT, Palette

_COLOURS = {
    True: {
        "panel": "#20242b",
        "field": "#2b313a",
        "rule": "#363d48",
        "hover": "#39414d",
        "accent": "#2f81d8",
        "chosen": "#29609c",
        "grip": "#4b5564",
    },
    False: {
        "panel": "#f1f3f6",
        "field": "#ffffff",
        "rule": "#d0d6de",
        "hover": "#e0e5ec",
        "accent": "#1f74d0",
        "chosen": "#c5ddf7",
        "grip": "#b9c1cc",
    },
}


def resource(name: str) -> str:
    return str(resources.files("seisviz_resources") / name)


def apply_theme(dark: bool) -> None:
    marks = DARK if dark else LIGHT
    colours = _COLOURS[dark] | marks._asdict()
    Role = QPalette.ColorRole
    palette = QPalette(QColor(colours["field"]), QColor(colours["panel"]))
    roles = {
        "ink": (Role.WindowText, Role.Text, Role.ButtonText, Role.ToolTipText),
        "field": (Role.Base, Role.ToolTipBase),
        "accent": (Role.Highlight, Role.Accent, Role.Link),
        "faint": (Role.PlaceholderText,),
        "panel": (Role.AlternateBase,),
    }
    for name, taking in roles.items():
        for role in taking:
            palette.setColor(role, QColor(colours[name]))
    palette.setColor(Role.HighlightedText, QColor("white"))
    for role in roles["ink"]:
        palette.setColor(QPalette.ColorGroup.Disabled, role, QColor(marks.faint))
    application = QApplication.instance()
    assert isinstance(application, QApplication)
    with open(resource("style.qss"), encoding="utf-8") as file:
        sheet = Template(file.read()).substitute(colours)
    if sheet != application.styleSheet():
        application.setStyle("Fusion")
        application.setPalette(palette)
        application.setStyleSheet(sheet)


def mark_palette() -> Palette:
    return DARK if QApplication.palette().window().color().lightness() < 128 else LIGHT
