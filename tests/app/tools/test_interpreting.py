import numpy as np
import pytest
import tifffile
from landscape import BOWL, DOME, indices_of, is_colour
from PySide6.QtCore import Qt
from window_driver import pixels

import seisviz


def horizon(app):
    return next(iter(app.session.plan.horizons.values()))


def test_a_click_tracks_a_horizon_that_takes_the_layers(tracked):
    app, z = tracked, np.asarray(horizon(tracked))
    dome, bowl = (np.rint(indices_of(app.session.plan.geometry, place)).astype(int) for place in (DOME, BOWL))
    assert np.isfinite(z).all()
    assert z[*bowl[:2]] - z[*dome[:2]] == pytest.approx(52 / 1.5, abs=1.5)
    assert is_colour(app.colour(app.map, dome), "red")
    assert is_colour(app.colour(app.section, (42, 80, horizon(app).samples[42, 80])), "yellow")

    app.choose(app.page.colouring.choices, "the layers")
    app.session.set(slices=(False, False, False))
    app.key(Qt.Key.Key_T)
    app.preset("shape")
    for place, colour in ((dome, "red"), (bowl, "blue")):
        on_surface = (*place[:2], horizon(app).samples[*place[:2]])
        assert is_colour(app.colour(app.map, on_surface), colour) and is_colour(
            app.colour(app.view, on_surface), colour
        )


def test_erase_smooth_reseed_and_undo(tracked):
    app, whole = tracked, horizon(tracked)
    app.click(app.page.picks.modes["erase"])
    app.drag(app.map, *(app.map.position_of(np.array([42.0, j, 0])) for j in (70, 100)))
    rubbed = np.isnan(np.asarray(horizon(app)))
    assert rubbed[42, 70:100].all() and not rubbed[:25].any()
    app.click(app.page.picks.smooth)
    assert np.array_equal(np.isnan(np.asarray(horizon(app))), rubbed)
    app.click(app.page.picks.modes["track"])
    app.click(app.section, app.section.position_of(np.array([42.0, 85, whole.samples[42, 85]])))
    assert np.abs(np.asarray(horizon(app)) - np.asarray(whole)).max() < 1
    for _ in range(3):
        app.key(Qt.Key.Key_Z, Qt.KeyboardModifier.ControlModifier)
    assert horizon(app).key == whole.key


def test_phantoms_statistics_and_their_exports(tracked, cube, tmp_path):
    app, volume = tracked, seisviz.open(cube)
    app.choose(app.page.colouring.choices, "the layers")
    app.type(app.page.offset.number, 12)
    app.choose(app.page.statistic.choices, "RMS")
    app.select("layers", "Amplitude")
    for command, name in (("horizon", "top.txt"), ("map", "map.xyz"), ("map", "map.tif")):
        app.window.menus.actions[command].trigger()
        app.give_file(tmp_path / name)
    assert np.array_equal(seisviz.open_horizon(tmp_path / "top.txt", volume), horizon(app).z + 12)
    assert "rms_amplitude" in (tmp_path / "map.xyz").read_text()[:400]
    expected = seisviz.extract(volume, horizon(app), 12, statistic="rms", window=24)
    assert np.allclose(np.loadtxt(tmp_path / "map.xyz")[:, 2], expected.ravel(), atol=1e-6)
    assert sorted(tifffile.imread(tmp_path / "map.tif").shape) == [4, 84, 110]

    app.open(tmp_path / "top.txt")
    assert list(app.session.plan.horizons) == ["Horizon", "Horizon +12 ms"]
    assert "9,240 of 9,240" in app.window.status.line.text()


def test_flattening_makes_the_layers_level(tracked):
    app = tracked
    app.double_click(app.map, app.map.position_of(indices_of(app.session.plan.geometry, DOME)))

    def unevenness():
        return app.preview.pictures["inline"].rgba[:, 14:30, 0].std(axis=0).mean()

    folded = unevenness()
    app.page.flatten.click()
    app.settle()
    assert unevenness() < folded / 8
    assert "flattened on Horizon" in app.area.section.title.text()


def test_a_horizon_steers_coherence_through_a_rename_and_is_saved(tracked, new_window, tmp_path):
    app = tracked
    app.select("layers", "Coherence")
    app.choose(app.page.form.fields["dip_method"].choices, "horizon")
    app.contents.tree.entry("horizons", 0).setText(0, "Top <salt>")
    app.settle()
    assert app.session.workspace.layers[1].parameters["horizon"] == "Top <salt>"
    assert not app.session.plan.stack.problems
    app.window.file.save_to(tmp_path / "work.seisviz")
    app.settle()
    assert np.array_equal(pixels(new_window().open(tmp_path / "work.seisviz").map), pixels(app.map))
    app.select("horizons", "Top <salt>")
    app.click(app.contents.delete)
    assert not app.session.plan.stack.problems and app.session.plan.map_slot == "z"


def test_an_arbitrary_line_is_drawn_on_the_map(app, cube):
    app.preset("shape")
    app.session.set(slices=(False, False, False))
    dome, bowl = (indices_of(app.session.plan.geometry, place) for place in (DOME, BOWL))
    app.key(Qt.Key.Key_L)
    for point in (dome - (12, 0, 0), dome, bowl, bowl + (8, 0, 0)):
        app.click(app.map, app.map.position_of(point))
    app.double_click(app.map, app.map.position_of(bowl + (8, 0, 0)))
    picture = app.preview.pictures["line:Line"]
    assert app.section.flat.face is picture.face and len(app.session.workspace.lines[0].points) == 4
    first = np.rint([picture.face.i[0], picture.face.j[0]]).astype(int)
    assert np.array_equal(next(iter(picture.order.sheets.values())).values[0], seisviz.open(cube)[*first])
    for view in (app.section, app.view):
        red, _, blue, _ = np.mean(
            [app.colour(view, 0.9 * dome + 0.1 * bowl + (0, 0, z)) for z in range(-9, 9, 2)], axis=0
        )
        assert red > blue + 40


def test_queued_edits_go_to_the_horizon_they_were_meant_for(tracked):
    app = tracked
    app.key(Qt.Key.Key_H)
    app.click(app.section, app.section.position_of(np.array([42.0, 20, 34])), settle=False)
    app.window.presets.buttons["amplitude"].click()
    app.click(app.section, app.section.position_of(np.array([42.0, 60, 34])))
    assert list(app.session.plan.horizons) == ["Horizon", "Horizon 2"]

    app.select("horizons", "Horizon")
    app.page.picks.smooth.click()
    app.horizon_editor.erase(np.array([[40.0, 40]]))
    app.select("horizons", "Horizon 2")
    assert [bool(np.isnan(each[40, 40])) for each in app.session.plan.horizons.values()] == [True, False]


def test_a_flattened_view_reads_out_true_times(tracked):
    app, dome = tracked, indices_of(tracked.session.plan.geometry, DOME)
    app.page.flatten.click()
    app.settle()
    app.hover(app.map, app.map.position_of(dome))
    shown = float(app.window.status.line.text().split("|")[2].split()[0])
    assert shown == pytest.approx(horizon(app)[*np.rint(dome[:2]).astype(int)], abs=0.5)


def test_a_preset_drapes_the_map_until_the_time_slice_moves(tracked):
    tracked.preset("shape")
    assert tracked.session.workspace.horizons[0].colouring == "layers"
    assert tracked.window.isWindowModified()
    tracked.key(Qt.Key.Key_Up)
    assert tracked.map.slot == "horizon:Horizon"
    tracked.key(Qt.Key.Key_PageDown)
    assert tracked.map.slot == "z"


def test_a_horizon_shows_its_own_shape(tracked):
    app = tracked
    app.choose(app.page.colouring.choices, "its own shape")
    for place, colour in ((DOME, "red"), (BOWL, "blue")):
        assert is_colour(app.colour(app.map, indices_of(app.session.plan.geometry, place)), colour)
