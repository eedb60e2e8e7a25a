"""What the panels with tables share."""

from PySide6.QtWidgets import QSizePolicy, QWidget

from ...dialogs.files import choose_name
from ...shell.desk import Desk
from ...widgets.table import Table


def keep_narrow(*fields: QWidget) -> None:
    """In a wide row, a field would part its name from its control."""
    for field in fields:
        field.setSizePolicy(QSizePolicy.Policy.Maximum, QSizePolicy.Policy.Preferred)


def export_table(desk: Desk, table: Table, name: str) -> None:
    from seisviz.formats.text.writing import write_csv

    headings, rows = table.headings, table.rows

    def save(path: str) -> None:
        desk.exports.write(path, lambda _: write_csv(path, headings, rows))

    choose_name(desk.window, "Export the table", name, (("CSV", (".csv",)),), save)
