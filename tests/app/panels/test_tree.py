import numpy as np
from PySide6.QtCore import QPointF
from PySide6.QtGui import QColor
from PySide6.QtWidgets import QColorDialog

from seisviz.survey.horizon import Horizon
from seisviz.workspace.edits import with_horizon


def test_horizons_keep_their_colours_when_moved_and_a_swatch_changes_one(app):
    def colours():
        return [app.session.plan.horizon_colour(f"horizon:{name}") for name in ("Top", "Base")]

    geometry, tree = app.session.plan.geometry, app.contents.tree
    for name, z in (("Top", 40), ("Base", 120)):
        app.session.edit(
            with_horizon(app.session.workspace, Horizon(np.full(geometry.shape[:2], z), geometry, name))
        )
    before = colours()
    app.select("horizons", "Base")
    app.click(app.contents.up)
    assert [each.name for each in app.session.workspace.horizons] == ["Base", "Top"] and colours() == before
    row = tree.visualItemRect(tree.entry("horizons", 0))
    app.double_click(tree.viewport(), QPointF(row.left() + 30, row.center().y()))
    dialog = app.dialog(QColorDialog)
    dialog.setCurrentColor(QColor("#123456"))
    dialog.accept()
    assert colours() == [before[0], "#123456"]
    assert tree.entry("horizons", 0).icon(0).pixmap(14).toImage().pixelColor(7, 7).name() == "#123456"


def test_a_filter_takes_a_name_and_gives_it_up(app):
    app.add_filter("Band-pass filter")
    for old, typed, new in (
        ("Band-pass filter", "No swell", "No swell"),
        ("No swell", " ", "Band-pass filter"),
    ):
        app.right_click("chain", old, "Rename")
        app.type(app.contents.tree.focusWidget(), typed)
        assert app.page.title.text() == app.contents.tree.entry("chain", 0).text(0) == new
