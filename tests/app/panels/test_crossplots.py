"""Crossplots in the window: drawing on one, and what that lights up."""

import numpy as np
import pytest
from landscape import BOWL, DOME, indices_of
from PySide6.QtCore import QPointF, Qt
from PySide6.QtTest import QTest
from window_driver import LEFT, NONE, pixels

from seisviz.workspace.kind import items_of, with_changed, with_renamed
from seisviz.workspace.kinds.crossplots import missing_axes
from seisviz.workspace.model import Conditioner
from seisviz.workspace.storage import load_workspace, save_workspace

K1, K2 = "Most positive principal curvature (k1)", "Most negative principal curvature (k2)"
DOMES = [(0.3, 0.3), (0.88, 0.3), (0.88, 0.88), (0.3, 0.88)]
"""As k2 and k1, in 1/km."""


def item(app):
    return items_of(app.session.workspace, "crossplots")[-1]


def counted(app):
    app.until(lambda: app.page.is_current)
    app.settle()
    return app.page.caption.text()


def choose(app, choices, text):
    app.choose(choices, text)
    return counted(app)


def at(app, x, y):
    plot = app.page.plot
    x, y = x / plot.getAxis("bottom").scale, y / plot.getAxis("left").scale
    return QPointF(plot.mapFromScene(plot.sheet.mapViewToScene(QPointF(x, y))))


def click_corners(app, corners):
    for corner in (*corners, corners[0]):
        app.click(app.page.plot, at(app, *corner))


def is_lit(app, view, place):
    red, green, blue = map(int, app.colour(view, indices_of(app.session.plan.geometry, place))[:3])
    return green > red + 80 and green > blue + 30


@pytest.fixture
def plotted(app):
    app.preset("curvature")
    app.key(Qt.Key.Key_X, Qt.KeyboardModifier.ShiftModifier)
    assert item(app).y == K1
    choose(app, app.page.across, K2)
    return app


def test_a_polygon_lights_up_the_dome_in_every_view(plotted):
    app, geometry = plotted, plotted.session.plan.geometry
    assert counted(app).startswith("9,240 points") and not is_lit(app, app.map, DOME)
    click_corners(app, DOMES)
    np.testing.assert_allclose(item(app).polygon, DOMES, atol=0.02)
    x, y = (volume[:, :, 24] for volume in app.session.plan.order("z").coats[-1].volumes)
    share = float(counted(app).split(". ")[1].split("%")[0])
    assert share == pytest.approx(100 * ((x > 0.3) & (y > 0.3)).mean(), rel=0.15)
    assert is_lit(app, app.map, DOME) and not is_lit(app, app.map, BOWL)
    app.session.move({0: indices_of(geometry, DOME)[0] + 2, 2: 30})
    app.session.set(slices=(False, False, True))
    app.settle()
    assert is_lit(app, app.section, DOME)
    app.session.move({0: 0, 2: 24})
    app.settle()
    assert is_lit(app, app.view, DOME)

    app.preset("amplitude")
    assert not is_lit(app, app.map, DOME)
    app.select("crossplots", "Crossplot")
    assert counted(app).startswith(f"No layer shows {K1} now")
    app.preset("curvature")
    assert is_lit(app, app.map, DOME)


def test_a_loop_is_drawn_edited_turned_over_and_undone(plotted, tmp_path):
    app, plot = plotted, plotted.page.plot
    window = app.window.windowHandle()
    path = [plot.viewport().mapTo(app.window, at(app, *corner).toPoint()) for corner in DOMES]
    QTest.mousePress(window, LEFT, NONE, path[0])
    for point in (*path[1:], path[0]):
        QTest.mouseMove(window, point, 15)
    QTest.mouseRelease(window, LEFT, NONE, path[0])
    app.settle()
    np.testing.assert_allclose(item(app).polygon, DOMES, atol=0.02)
    app.hover(plot, at(app, *item(app).polygon[0]))
    app.drag(plot, at(app, *item(app).polygon[0]), at(app, 0.1, 0.15))
    np.testing.assert_allclose(item(app).polygon, [(0.1, 0.15), *DOMES[1:]], atol=0.03)

    drawn = item(app)
    choose(app, app.page.across, K1)
    assert (item(app).y, item(app).polygon[0]) == (K2, drawn.polygon[0][::-1]) and is_lit(app, app.map, DOME)
    save_workspace(app.session.workspace, tmp_path / "kept.seisviz")
    assert items_of(load_workspace(tmp_path / "kept.seisviz"), "crossplots") == (item(app),)
    app.click(app.page.clear)
    assert not is_lit(app, app.map, DOME)
    app.key(Qt.Key.Key_Z, Qt.KeyboardModifier.ControlModifier)
    assert is_lit(app, app.map, DOME)


def test_it_counts_the_box_a_section_or_a_horizon(tracked):
    app, (horizon,) = tracked, tracked.session.plan.horizons.values()
    app.key(Qt.Key.Key_X, Qt.KeyboardModifier.ShiftModifier)
    assert (item(app).y, item(app).x, item(app).over) == ("Coherence", "Amplitude", f"horizon:{horizon.name}")
    assert counted(app).startswith(f"{np.isfinite(horizon.z).sum():,} points")
    app.session.edit(with_renamed(app.session.workspace, "horizons", {horizon.name: "Top"}))
    assert app.page.over.currentText() == "Top"
    assert choose(app, app.page.over, "The box").startswith(f"{app.session.plan.box.size:,} points")
    choose(app, app.page.up, "Time")
    assert choose(app, app.page.over, app.session.plan.face("inline").title).startswith("5,280 points")


def test_it_lights_the_volume_and_follows_new_titles(plotted):
    app, session = plotted, plotted.session
    session.edit(with_changed(session.workspace, "crossplots", [0], polygon=tuple(DOMES)))
    layers = app.contents.group("layers")
    layers.rename([layer.attribute for layer in layers.items].index("k1"), "Crests")
    app.settle()
    assert (item(app).x, item(app).y) == (K2, "Crests") and is_lit(app, app.map, DOME)
    session.undo()
    assert item(app).y == K1

    def green():
        app.settle()
        red, green, blue = pixels(app.view)[..., :3].astype(int).transpose(2, 0, 1)
        return ((green > red + 80) & (green > blue + 30)).sum()

    session.edit(with_changed(session.workspace, "layers", range(len(layers.items)), places=("box",)))
    session.set(slices=(False, False, False))
    lit = green()
    session.edit(with_changed(session.workspace, "crossplots", [0], visible=False, x="Amplitude"))
    assert lit > green() + 200
    session.set(chain=(Conditioner(attribute="bandpass"),))
    assert item(app).x == "Conditioned amplitude" and not missing_axes(session.plan, item(app))
