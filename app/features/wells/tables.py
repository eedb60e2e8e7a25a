"""Exporting a panel's table."""

from seisviz.survey.files import refuse_to_replace
from seisviz.workspace.kind import source_files

from ...dialogs.files import choose_name
from ...shell.desk import Desk
from ...widgets.table import Table


def export_table(desk: Desk, table: Table, name: str) -> None:
    from seisviz.formats.text.writing import write_csv

    headings, rows, sources = table.headings, table.rows, source_files(desk.session.workspace)

    def write(path: str) -> None:
        refuse_to_replace(path, sources)
        write_csv(path, headings, rows)

    def save(path: str) -> None:
        desk.exports.write(path, lambda _: write(path))

    choose_name(desk.window, "Export the table", name, (("CSV", (".csv",)),), save)
