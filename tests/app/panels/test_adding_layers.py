import numpy as np
from PySide6.QtCore import QPointF, Qt
from PySide6.QtTest import QTest
from seisviz_app.dialogs.add_layer import AddLayerDialog

from seisviz.workspace.fitting import layer_fit


def titles(app):
    branch = app.contents.tree.branches["layers"]
    return [branch.child(row).text(0) for row in range(branch.childCount())]


def test_a_layer_is_found_by_what_it_shows_and_comes_fitted(app):
    app.preset("amplitude")
    app.key(Qt.Key.Key_A)
    dialog = app.dialog(AddLayerDialog)
    assert (dialog.list.item(0).text(), dialog.offer.title) == ("Faults and fractures", "Coherence")
    app.type(dialog.search, "zebra")
    assert dialog.isVisible() and "Nothing matches" in dialog.summary.text()
    (folds,) = dialog.goals.findItems("Folds", Qt.MatchFlag.MatchStartsWith)
    app.click(dialog.goals.viewport(), QPointF(dialog.goals.visualItemRect(folds).center()))
    assert dialog.offer.title == "Shape"
    QTest.keyClick(dialog.search, Qt.Key.Key_Down)
    assert dialog.offer.title == "Dome" and "reefs" in dialog.summary.text()
    app.type(dialog.search, "sinkholes")
    layer = app.session.workspace.layers[-1]
    assert titles(app) == ["Bowl", "Amplitude"] and layer.parameters == layer_fit(
        layer, app.session.plan.survey
    )


def test_a_layer_reads_another_through_renaming_moving_and_removal(app):
    def shown():
        order = app.preview.pictures["z"].order
        return order.sheets[app.session.selected_coat.volumes[0].key].values.copy()

    app.preset("amplitude")
    app.add_layer("band-pass")
    app.right_click("layers", "Band-pass filter", "Add a layer that reads it…")
    app.type(app.dialog(AddLayerDialog).search, "coherent energy")
    assert titles(app)[0] == app.page.title.text() == "Coherent energy of Band-pass filter"
    filtered = shown()
    app.choose(app.page.reads, "The seismic")
    assert not np.allclose(plain := shown(), filtered)
    app.choose(app.page.reads, "Band-pass filter")
    app.click(app.contents.down)
    app.focus()
    app.right_click("layers", "Band-pass filter", "Rename")
    app.type(app.contents.tree.focusWidget(), "Low <b>band")
    assert "Coherent energy" not in str(app.page.reads.items)  # that would be a circle
    app.select("layers", "Coherent energy of Low <b>band")
    np.testing.assert_array_equal(shown(), filtered)
    app.right_click("layers", "Low <b>band", "Remove")
    app.select("layers", "Coherent energy")
    np.testing.assert_array_equal(shown(), plain)
