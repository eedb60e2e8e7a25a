"""A kind that is three new files has everything."""

import importlib
import json
from pathlib import Path

import numpy as np
import pytest
from PySide6.QtCore import QMimeData, QPointF, Qt
from PySide6.QtGui import QDropEvent
from window_driver import LEFT, NONE, pixels

from seisviz.display.marks import Text
from seisviz.scene.figure import draw_figure
from seisviz.scene.figure_style import FigureStyle
from seisviz.survey.errors import SeisvizError
from seisviz.survey.horizon import Horizon
from seisviz.workspace.discovery import declared
from seisviz.workspace.edits import point_at, with_horizon
from seisviz.workspace.kind import items_of, settings_of, with_settings
from seisviz.workspace.kinds.lines import with_line
from seisviz.workspace.storage import load_workspace, save_workspace

CONTROL = Qt.KeyboardModifier.ControlModifier
MIDDLE = np.array([42.0, 30, 24])


@pytest.fixture
def app(monkeypatch, new_window, cube):
    for name in ("seisviz.workspace.kinds", "seisviz.scene.overlays", "seisviz_app.features"):
        package = importlib.import_module(name)
        toys = Path(__file__).parents[2] / "toy_kind" / name.split(".")[-1]
        monkeypatch.setattr(package, "__path__", [*package.__path__, str(toys)])
    declared.cache_clear()
    yield new_window().open(cube)
    declared.cache_clear()


def fly(app, folder, *places):
    middles = [point_at(app.session.plan.geometry, place) for place in places]
    np.savetxt(folder / "flock.txt", middles, header="kites")
    app.open(folder / "flock.txt")


def green(rgba):
    red, green, blue = np.moveaxis(np.asarray(rgba, int)[..., :3], -1, 0)
    return (green > red + 80) & (green > blue + 80)


def names(app):
    return [kite.name for kite in items_of(app.session.workspace, "kites")]


def test_it_is_drawn_everywhere_and_a_click_selects_it(app):
    assert app.contents.tree.branches["kites"].isHidden()
    app.key(Qt.Key.Key_K, CONTROL | Qt.KeyboardModifier.AltModifier)
    app.click(app.section, app.section.position_of(MIDDLE))
    app.key(Qt.Key.Key_Escape)
    assert not app.contents.tree.branches["kites"].isHidden() and app.page.text() == "[0]"
    assert "Kites" in [mark.text for mark in app.area.legends.marks if isinstance(mark, Text)]
    app.session.set(slices=(False, False, False))
    for view, place in ((app.section, MIDDLE + (0, 5, 5)), (app.map, MIDDLE + (9, 0, 0)), (app.view, MIDDLE)):
        app.select("layers", "Amplitude")
        assert green(app.colour(view, place))
        app.click(view, app.in_3d(place) if view is app.view else view.position_of(place))
        assert app.session.selection == ("kites", 0)
    for slot in (None, "inline", "z"):
        assert green(draw_figure(app.session.plan, slot, FigureStyle(600, 400, legends=False)).pixels()).any()
    app.session.edit(with_settings(app.session.workspace, "kites", most=0))
    app.settle()
    assert not any(green(pixels(view)).any() for view in (app.section, app.map, app.view))


def test_it_follows_bent_lines_horizons_and_flattening(app, tmp_path):
    fly(app, tmp_path, MIDDLE)
    geometry = app.session.plan.geometry
    samples = np.where(np.arange(geometry.shape[1]) < 50, 28.0, 20.0) * np.ones((geometry.shape[0], 1))
    bends = [point_at(geometry, (*place, 0))[:2] for place in ((10, 10), (36, 20), (48, 44))]
    app.session.edit(
        with_line(
            with_horizon(app.session.workspace, Horizon(geometry.z.value(samples), geometry, "Step")), bends
        )
    )
    app.settle()
    assert green(app.colour(app.map, (50, 34, 28))) and green(app.colour(app.section, (40, 28, 22)))
    app.session.set(flatten="Step")
    app.settle()
    assert green(app.colour(app.section, (40, 28, 14))) and not green(app.colour(app.section, (40, 28, 22)))


def test_it_is_saved_undone_and_checked(app, tmp_path):
    fly(app, tmp_path, MIDDLE, MIDDLE + 9)
    session, file = app.session, tmp_path / "kites.seisviz"
    assert app.window.isWindowModified() and not session.workspace.horizons
    geometry = session.plan.geometry
    session.edit(with_horizon(session.workspace, Horizon(np.full(geometry.shape[:2], 80), geometry, "Top")))
    session.edit_selected(horizon="Top")
    app.contents.group("horizons").rename(0, "Base")
    session.edit(with_settings(session.workspace, "kites", most=7))
    save_workspace(session.workspace, file)
    again = load_workspace(file)
    kite, original = (items_of(each, "kites")[1] for each in (again, session.workspace))
    assert (kite.name, kite.horizon, settings_of(again, "kites").most) == ("Kite 2", "Base", 7)
    assert np.array_equal(kite.corners.values, original.corners.values)
    text = file.read_text()
    packed = json.loads(text)["objects"]["kites"][0]["corners"]["values"]
    for old, new, words in (
        ('"horizon": "Base"', '"horizon": "Gone"', "Kite 2 names the horizon 'Gone'"),
        ("Kite 2", "Kite", "2 kites are called"),
        (packed, "AAAA", "damaged"),
        ('"most": 7', '"most": "x"', "settings.kites"),
        ('"kites"', '"bikes"', "no objects called 'bikes'"),
    ):
        file.write_text(text.replace(old, new))
        with pytest.raises(SeisvizError, match=words):
            load_workspace(file)
    while session.can_undo:
        session.undo()
    assert not names(app) and not app.window.isWindowModified()


def test_the_tree_selects_ticks_renames_reorders_and_removes(app, tmp_path):
    fly(app, tmp_path, *[MIDDLE] * 4)
    tree = app.contents.tree
    app.window.menus.actions["kites"].trigger()
    app.select("kites", "Kite")
    app.select("kites", "Kite 3", CONTROL)
    assert app.window.desk.docks["kites"].widget().text() == app.page.text() == "[0, 2]"
    app.right_click("kites", "Kite 3", "Hide the others")
    assert [kite.visible for kite in items_of(app.session.workspace, "kites")] == [True, False, True, False]
    below = app.row("kites", "Kite 4") + QPointF(0, 5)
    tree.dropEvent(QDropEvent(below, Qt.DropAction.MoveAction, QMimeData(), LEFT, NONE))
    assert names(app) == ["Kite 2", "Kite 4", "Kite", "Kite 3"] and len(tree.selectedItems()) == 2
    app.right_click("kites", "Kite", "Remove")
    box = tree.visualItemRect(tree.entry("kites", 0))
    app.click(tree.viewport(), QPointF(box.left() + 10, box.center().y()))
    assert [kite.visible for kite in items_of(app.session.workspace, "kites")] == [True, False]
    app.right_click("kites", "Kite 4", "Rename")
    app.type(tree.focusWidget(), "Kite 2")
    assert names(app) == ["Kite 2", "Kite 2 2"]
    app.select("layers", "Amplitude", CONTROL)
    assert [each.text(0) for each in tree.selectedItems()] == ["Amplitude"]


def test_two_thousand_are_one_actor(app, tmp_path):
    actors = len(app.view.scene._actors)
    fly(app, tmp_path, *np.random.default_rng(0).uniform(0, 48, (2000, 3)))
    assert len(app.view.scene._actors) == actors + 1
    assert app.contents.tree.branches["kites"].text(0) == "Kites (2,000)"
