"""Exporting a panel's table."""

from ...dialogs.files import choose_name
from ...shell.desk import Desk
from ...widgets.table import Table


def export_table(desk: Desk, table: Table, name: str) -> None:
    from seisviz.formats.text.writing import write_csv

    headings, rows = table.headings, table.rows

    def save(path: str) -> None:
        desk.exports.write(path, lambda _: write_csv(path, headings, rows))

    choose_name(desk.window, "Export the table", name, (("CSV", (".csv",)),), save)
