import threading

import numpy as np
import pytest
from landscape import BOWL, DOME, indices_of
from PySide6.QtCore import QPointF, Qt
from scipy.ndimage import map_coordinates, maximum_filter, minimum_filter
from window_driver import pixels

import seisviz
from seisviz.display.sheets import Sheet
from seisviz.engine.graph import voxels_computed


def grey(values, limits):
    return 255 * np.clip((values - limits[0]) / (limits[1] - limits[0]), 0, 1)


@pytest.fixture
def gate(monkeypatch):
    """Holds back every attribute tile until it is set."""
    opened, fill = threading.Event(), Sheet.fill

    def held(sheet, tile):
        if sheet.volume.name != "amplitude":
            opened.wait(60)
        fill(sheet, tile)

    monkeypatch.setattr(Sheet, "fill", held)
    yield opened
    opened.set()


def test_drag_then_change_a_parameter_in_mid_computation(app, cube, gate):
    start = np.array([30.0, 30.0, app.session.plan.indices[2]])
    app.session.set(slices=(False, False, True))
    app.settle()
    app.drag(app.view, app.in_3d(start), app.in_3d(start + (0, 0, 9)), settle=False)
    assert app.session.plan.indices[2] == 33
    app.type(app.page.form.fields["window_traces"].number, 7, settle=False)
    app.choose(app.page.form.fields["dip_method"].choices, "none", settle=False)
    assert not app.preview.settled
    gate.set()
    app.settle()

    settings = seisviz.tune(seisviz.open(cube), "coherence") | {"window_traces": 7, "dip_method": "none"}
    expected = seisviz.attribute(seisviz.open(cube), "coherence", **settings)[:, :, 33]
    order = app.preview.pictures["z"].order
    wanted = grey(expected, order.limits(order.coats[0]))
    assert np.ptp(wanted) > 200
    assert np.abs(app.preview.pictures["z"].rgba[..., 0] - wanted).max() <= 1
    level = maximum_filter(wanted, 3) - minimum_filter(wanted, 3) < 12
    level[:4] = level[-4:] = level[:, :4] = level[:, -4:] = level[40:45] = level[:, 53:58] = False
    for extreme in (np.argmin(np.where(level, wanted, 999)), np.argmax(np.where(level, wanted, -1))):
        i, j = np.unravel_index(extreme, wanted.shape)
        for view in (app.view, app.map):
            assert abs(int(app.colour(view, (i, j, 33))[0]) - wanted[i, j]) < 16


def test_an_old_picture_is_never_shown_at_the_new_position(app, cube, gate):
    old = app.preview.pictures["inline"]
    app.type(app.area.slices.controls[0].number, 10, settle=False)
    app.until(lambda: app.preview.pictures["inline"].face.index == 9)
    waiting = app.preview.pictures["inline"]
    amplitude = grey(seisviz.open(cube)[9], waiting.order.limits(waiting.order.stand_in))
    assert not waiting.current.any()
    assert np.abs(waiting.rgba[..., 0] - amplitude).max() <= 1
    assert np.abs(waiting.rgba.astype(int) - old.rgba).max() > 100
    assert app.area.section.title.text() == "10"
    assert [panel.level for panel in app.view.scene.panels if panel.slot == "inline"] == [9]


def test_the_last_picture_stays_while_a_new_parameter_computes(app, gate):
    before = app.preview.pictures["z"]
    app.type(app.page.form.fields["window_samples"].number, 21, settle=False)
    app.until(lambda: app.preview.pictures["z"].order is not before.order)
    assert np.array_equal(app.preview.pictures["z"].rgba, before.rgba)
    app.until(lambda: app.window.status.work.text() == "Computing")


def test_slices_move_by_key_slider_number_guide_and_double_click(app):
    assert app.session.plan.indices == (42, 55, 24)
    app.key(Qt.Key.Key_Up)
    app.key(Qt.Key.Key_Left, Qt.KeyboardModifier.ShiftModifier)
    app.key(Qt.Key.Key_PageDown)
    assert app.session.plan.indices == (43, 45, 25)
    app.type(app.area.slices.controls[2].number, 41)
    assert app.area.map.title.text() == "40 ms"
    slider = app.area.slices.controls[1].slider
    handle = QPointF(8 + (slider.width() - 16) * 45 / 109, slider.height() / 2)
    app.drag(slider, handle, QPointF(slider.width(), handle.y()))
    assert app.preview.pictures["crossline"].face.index == 109
    app.double_click(app.map, app.map.position_of(np.array([20.0, 30, 0])))
    assert np.abs(np.subtract(app.session.plan.indices, (20, 30, 10))).max() <= 1
    app.drag(app.section, *(app.section.position_of(np.array([20.0, 80, z])) for z in (10, 30)))
    assert app.session.plan.indices[2] == 30


def test_turning_and_standard_views(app):
    before, azimuth = pixels(app.view), app.view.projector.camera.azimuth
    app.drag(app.view, QPointF(200, 200), QPointF(300, 200), Qt.MouseButton.RightButton)
    assert (app.view.projector.camera.azimuth - azimuth) % 360 == pytest.approx(35)
    assert app.session.plan.indices == (42, 55, 24)
    assert not app.session.can_undo
    app.key(Qt.Key.Key_T)
    geometry = app.session.plan.geometry
    west, east = (app.in_3d(indices_of(geometry, place)) for place in (DOME, BOWL))
    assert west.x() < east.x() and west.y() == pytest.approx(east.y()) and west.y() < app.view.height() / 2
    app.key(Qt.Key.Key_Home)
    app.until(lambda: np.array_equal(pixels(app.view), before))


def test_every_exposed_face_of_the_chair_is_textured(app, cube):
    app.preset("amplitude")
    app.key(Qt.Key.Key_C)
    values, projector = np.asarray(seisviz.open(cube)), app.view.projector
    limits = app.preview.pictures["z"].order.limits(app.session.plan.stack.stand_in)
    image, seen = pixels(app.view), {}
    for y in range(0, app.view.height(), 5):
        for x in range(0, app.view.width(), 5):
            if hit := app.view.hit(QPointF(x + 0.5, y + 0.5)):
                true = map_coordinates(values, hit.indices[:, None], order=1, mode="nearest")[0]
                seen.setdefault(hit.slot, []).append(abs(image[y, x, 0] - grey(true, limits)))
    assert len(seen) == 6 and {"inline", "crossline", "z", "wall:2:0"} <= seen.keys()
    assert all(np.median(errors) < 6 for errors in seen.values())

    grabbed = next(panel for panel in app.view.scene.panels if panel.slot == "z").corners.mean(axis=0)
    app.drag(app.view, app.in_3d(grabbed), QPointF(*projector.pixels(grabbed + (0, 0, 12))))
    assert app.preview.pictures["z"].face.index == 36


def test_the_cursor_is_linked_and_read_out(app, cube):
    app.preset("shape")
    place = indices_of(app.session.plan.geometry, DOME)
    before = pixels(app.section)
    app.hover(app.map, app.map.position_of(place))
    text = app.window.status.line.text()
    inline, crossline = (int(word) for word in text.split()[1:4:2])
    assert np.abs(np.array([inline, crossline]) - 1 - place[:2]).max() < 1.5
    volume = seisviz.open(cube)
    x, y = (each[inline - 1, crossline - 1] for each in volume.coordinates())
    curvedness = seisviz.attribute(volume, "curvedness", **app.session.workspace.layers[1].parameters)
    for part in (
        f"X {x:.0f}  Y {y:.0f}",
        "96 ms",
        f"curvedness {curvedness[inline - 1, crossline - 1, 24]:.3g} /km",
        "Coherence",
        "Amplitude",
    ):
        assert part in text
    assert not np.array_equal(pixels(app.section), before)


def test_playing_steps_through_whole_pictures(app):
    app.key(Qt.Key.Key_Space, settle=False)
    app.until(lambda: app.session.plan.indices[0] >= 45)
    app.key(Qt.Key.Key_Escape)
    stopped = app.session.plan.indices
    app.until(lambda: app.preview.idle)
    assert app.session.plan.indices == stopped


def test_idle_workers_fetch_the_next_slice_and_all_dips(app):
    app.key(Qt.Key.Key_Up)
    app.until(lambda: app.preview.idle)
    ahead = app.session.plan.neighbour(0, 1)
    assert ahead.ready(ahead.coats[1:]).all()
    scanned = voxels_computed["dip"]
    app.preset("shape")
    app.type(app.page.form.fields["alpha"].number, 0.8)
    assert voxels_computed["dip"] == scanned


def test_only_what_a_zoomed_view_shows_is_computed(new_window, tmp_path):
    path = tmp_path / "wide.sgy"
    seisviz.export(seisviz.from_array(np.random.default_rng(0).normal(size=(420, 520, 8))), path)
    app = new_window().open(path)
    app.key(Qt.Key.Key_3, Qt.KeyboardModifier.ControlModifier)
    app.wheel(app.map, app.map.position_of(np.array([30.0, 30, 0])), 9)
    app.key(Qt.Key.Key_PageDown)
    current = app.preview.pictures["z"].current
    assert list(app.preview.pictures) == ["z"]
    assert current[0, 0] and current.mean() < 0.3


def test_one_failed_read_spoils_one_slice_only(app, monkeypatch):
    fill = Sheet.fill_at_once

    def fail_once(sheet):
        monkeypatch.setattr(Sheet, "fill_at_once", fill)
        raise seisviz.SeisvizError("The network hiccuped.")

    app.until(lambda: app.preview.idle)
    monkeypatch.setattr(Sheet, "fill_at_once", fail_once)
    app.type(app.area.slices.controls[0].number, 10)
    assert "hiccuped" in app.answer("OK")
    app.type(app.area.slices.controls[0].number, 20)
    assert app.preview.pictures["inline"].face.index == 19 and app.preview.pictures["inline"].current.all()


@pytest.mark.parametrize("shape, slot", [((1, 40, 30), "inline"), ((40, 1, 30), "crossline")])
def test_a_2d_line_fills_the_section(new_window, tmp_path, shape, slot):
    seisviz.export(seisviz.from_array(np.random.default_rng(0).normal(size=shape)), tmp_path / "line.sgy")
    app = new_window().open(tmp_path / "line.sgy")
    assert (app.section.slot, app.section.flat.face.shape) == (slot, (40, 30))


def test_the_first_run_shows_amplitude_while_it_compiles(new_window, cube, tmp_path, monkeypatch):
    monkeypatch.setenv("SEISVIZ_CACHE", str(tmp_path))
    app = new_window()
    app.drop(cube)
    app.until(lambda: len(app.preview.pictures) == 3)
    app.key(Qt.Key.Key_Up, settle=False)
    app.until(lambda: app.preview.pictures["inline"].face.index == 43)
    assert "compiling" in app.window.status.work.text()
    assert pixels(app.section)[40:150, 80:250, 0].std() > 30
