"""Seeds, mending, maps and geologic time, through the window."""

import contextlib

import numpy as np
import pytest
from landscape import DOME, indices_of, is_colour
from PySide6.QtCore import QPointF, Qt
from PySide6.QtTest import QTest
from seisviz_app.features.horizons.strata_controls import LevelBar
from window_driver import LEFT, pixels

import seisviz
from seisviz.display.marks import Text
from seisviz.interpret.horizons import stored_levels
from seisviz.scene.overlay import overlay_marks

CONTROL = Qt.KeyboardModifier.ControlModifier


def horizon(app, name="Horizon"):
    return app.session.plan.horizons[name]


def at(view, *indices):
    return view.position_of(np.array(indices, float))


def words_on(view):
    return [mark.text for mark in overlay_marks(view.flat_view) if isinstance(mark, Text)]


def cut_a_hole(app):
    app.click(app.page.picks.modes["polygon"])
    for corner in ((20, 60), (20, 100), (60, 100)):
        app.click(app.map, at(app.map, *corner, 0))
    app.double_click(app.map, at(app.map, 60, 60, 0))
    app.key(Qt.Key.Key_Escape)


def test_a_seed_is_dragged_to_another_reflector_and_deleted(tracked):
    app, first = tracked, horizon(tracked)
    app.drag(app.section, at(app.section, 42, 20, 20), at(app.section, 42, 30, 34))
    ((inline, crossline, _),) = app.session.workspace.horizons[0].seeds
    assert (inline, crossline) == (43, 31) and np.nanmedian(horizon(app).samples - first.samples) > 9
    QTest.mouseClick(app.section.viewport(), LEFT, CONTROL, at(app.section, 42, 30, 34).toPoint())
    app.settle()
    assert np.isnan(horizon(app).z).all()
    for _ in range(2):
        app.key(Qt.Key.Key_Z, CONTROL)
    assert horizon(app).key == first.key


def test_a_setting_tracks_again_and_leaves_a_cut_open_until_it_is_filled(tracked, new_window, tmp_path):
    app, whole = tracked, horizon(tracked)
    cut_a_hole(app)
    hole = np.isnan(horizon(app).z)
    assert hole[22:58, 62:98].all() and hole.sum() == pytest.approx(1600, rel=0.1)
    app.click(app.page.picks.tracking.handle)
    app.type(app.page.picks.least.number, 1)
    assert np.isfinite(horizon(app).z).mean() < 0.1
    app.type(app.page.picks.least.number, 0.7)
    np.testing.assert_array_equal(np.isnan(horizon(app).z), hole)

    app.page.contours.click()
    app.page.picks.fill.click()
    app.settle()
    np.testing.assert_array_equal(horizon(app).is_filled, hole)
    np.testing.assert_array_equal(horizon(app).z[~hole], whole.z[~hole])
    outside, inside = (app.colour(app.map, (30, j, 0))[:3].astype(int) for j in (58, 63))
    assert inside.min() > outside.min() + 25
    app.choose(app.page.colouring.choices, "confidence")
    assert is_colour(app.colour(app.map, (10, 30, 0)), "yellow") and app.colour(app.map, (30, 80, 0))[1] < 20

    app.window.file.save_to(tmp_path / "work.seisviz")
    app.settle()
    back = horizon(new_window().open(tmp_path / "work.seisviz"))
    np.testing.assert_array_equal([back.is_filled, back.rubbed_out], [hole, hole])
    np.testing.assert_allclose(back.confidence, horizon(app).confidence, atol=0.003)


def test_drawn_picks_snap_or_stay_and_can_be_snapped_later(tracked):
    app, true = tracked, horizon(tracked).samples[42]
    app.window.menus.actions["draw"].trigger()
    app.drag(app.section, at(app.section, 42, 4, true[4] + 1), at(app.section, 42, 14, true[14] + 1))
    np.testing.assert_allclose(horizon(app, "Horizon 2").samples[42, 5:14], true[5:14], atol=0.05)
    app.page.picks.snapping.click()
    app.click(app.section, at(app.section, 42, 22, true[22] + 1.2))
    drawn = horizon(app, "Horizon 2")
    assert drawn.samples[42, 21] - true[21] > 0.6 and np.isfinite(drawn.z).sum() in (18, 19, 20)
    app.click(app.page.picks.snap)
    np.testing.assert_allclose(horizon(app, "Horizon 2").samples[42, 5:22], true[5:22], atol=0.05)


def test_a_map_has_contours_relief_and_thickness_and_is_exported(tracked, cube, tmp_path):
    app, top = tracked, horizon(tracked)
    app.type(app.page.interval, 5)
    values = [float(words) for words in words_on(app.map)]
    assert len(values) > 2 and all(value % 5 == 0 and top.z.min() < value < top.z.max() for value in values)
    assert words_on(app.section) == ["Horizon"]

    app.page.contours.click()
    app.settle()
    crest = at(app.map, *indices_of(app.session.plan.geometry, DOME))
    plain = pixels(app.map).sum(axis=2)
    app.page.relief.click()
    app.settle()
    kept = pixels(app.map).sum(axis=2) / plain
    north_west, south_east = ((crest + QPointF(step, step)).toPoint() for step in (-12, 12))
    assert kept[north_west.y(), north_west.x()] > kept[south_east.y(), south_east.x()] + 0.1

    app.window.menus.actions["horizon"].trigger()
    app.give_file(tmp_path / "top.charisma")
    np.testing.assert_allclose(
        seisviz.open_horizon(tmp_path / "top.charisma", seisviz.open(cube)), top, atol=1e-3
    )
    seisviz.export(top.changed(top.z + 30 - np.arange(110) / 3, name="Base"), tmp_path / "base.txt")
    app.open(tmp_path / "base.txt")
    app.choose(app.page.colouring.choices, "thickness")
    order = app.preview.pictures["horizon:Base"].order
    np.testing.assert_allclose(
        order.sheets[order.coats[0].volumes[0].key].values[7, :3], [30, 29.667, 29.333], 1e-3
    )
    assert "crossline 110" in app.page.crossing.text()
    app.contents.group("horizons").remove([0])
    assert app.session.workspace.horizons[0].colouring == "structure"


def test_the_map_sweeps_through_geologic_time_which_returns_when_its_copy_is_gone(
    tracked, new_window, tmp_path
):
    app = tracked
    app.preset("amplitude")
    app.window.menus.actions["strata"].trigger()
    app.settle()
    bar, age = app.area.map.findChild(LevelBar), app.session.plan.age
    assert app.area.map.chooser.currentText() == "Strata" and app.session.plan.strata.horizons == ("Horizon",)
    app.type(bar.number, round(float(age.level_at(42, 20, horizon(app).samples[42, 20])), 1))
    first = app.preview.pictures["strata"].rgba[..., 0]
    assert first.std() < app.preview.pictures["z"].rgba[..., 0].std() / 3
    app.click(bar.keep)
    assert np.abs([*app.session.plan.horizons.values()][1].z - horizon(app).z).max() < 0.2

    app.double_click(app.map, at(app.map, *indices_of(app.session.plan.geometry, DOME)))
    bar.slider.setValue(bar.slider.value() + 6)
    app.select("strata", "Geologic time")
    assert (
        app.map.slot == "strata"
        and abs(app.preview.pictures["strata"].rgba[..., 0].mean() - first.mean()) > 20
    )
    folded = app.preview.pictures["inline"].rgba[:, 14:30, 0].std(axis=0).mean()
    app.page.flatten.click()
    app.settle()
    assert app.preview.pictures["inline"].rgba[:, 14:30, 0].std(axis=0).mean() < folded / 5
    assert "flattened on geologic time" in app.area.section.title.text()

    app.window.file.save_to(tmp_path / "work.seisviz")
    app.settle()
    with contextlib.suppress(PermissionError):  # Windows keeps a mapped file
        stored_levels.path_of(age.key).unlink()
    other = new_window().open(tmp_path / "work.seisviz")
    np.testing.assert_array_equal(other.preview.pictures["strata"].rgba, app.preview.pictures["strata"].rgba)
    app.click(app.contents.delete)
    assert app.map.slot == "z" and app.session.plan.flatten is None and not bar.isVisible()
    app.key(Qt.Key.Key_Z, CONTROL)
    assert app.session.plan.flatten is age
