import numpy as np
import pytest
from landscape import (
    BOWL,
    DOME,
    VALLEY,
    coloured,
    indices_of,
    is_colour,
    landforms,
    saved,
    southward_pinch_out,
)
from PySide6.QtCore import QPointF, Qt
from PySide6.QtWidgets import QInputDialog
from seisviz_app.dialogs.rose import RoseDialog
from window_driver import pixels

import seisviz
from seisviz.display.marks import Text
from seisviz.engine.graph import voxels_computed
from seisviz.workspace.model import Conditioner
from seisviz.workspace.presets import BUILT_IN


def attributes(app):
    return [layer.attribute for layer in app.session.workspace.layers]


def values_of(app, parameter):
    return [layer.parameters.get(parameter) for layer in app.session.workspace.layers]


def shows(app, place, colour):
    indices = indices_of(app.session.plan.geometry, place)
    return all(is_colour(app.colour(view, indices), colour) for view in (app.map, app.view))


def test_domes_are_red_bowls_blue_and_an_east_west_valley_yellow(app):
    app.key(Qt.Key.Key_T)
    app.preset("shape")
    assert shows(app, DOME, "red") and shows(app, BOWL, "blue") and shows(app, (VALLEY[0], 150), "cyan")
    assert {"bowl", "dome"} <= {mark.text for mark in app.area.legends.marks if isinstance(mark, Text)}
    app.preset("strike")
    assert shows(app, (VALLEY[0], 150), "yellow")
    app.preset("curvature")
    assert shows(app, DOME, "red") and shows(app, BOWL, "blue")


def test_a_southward_pinch_out_is_yellow(new_window, tmp_path):
    app = new_window().open(saved(southward_pinch_out(), tmp_path / "fan.sgy"))
    app.key(Qt.Key.Key_T)
    app.preset("convergence")
    assert shows(app, (-300, 400), "yellow")


def test_each_preset_is_one_key_and_a_picture_of_its_own(app):
    pictures = set()
    for key, name in enumerate(BUILT_IN, 1):
        app.key(str(key % 10))
        assert app.window.presets.buttons[name].isChecked()
        pictures.add(pixels(app.map).tobytes())
    assert len(pictures) == len(BUILT_IN)


def test_colour_and_opacity_compute_nothing(app):
    app.preset("curvature")
    app.until(lambda: app.preview.idle)
    computed, colours = voxels_computed.copy(), app.page.colours
    seen = {hash(pixels(app.section).tobytes())}
    histogram = colours.histogram

    def drag_high_end():
        app.qtbot.wait(50)  # the page is laid out a few turns of the event loop after a change
        grip = histogram.getViewBox().mapViewToScene(QPointF(histogram.region.getRegion()[1], 0.5))
        app.hover(histogram, grip)
        app.drag(histogram, grip, grip - QPointF(25, 0))

    for change in (
        lambda: app.type(colours.opacity.number, 30),
        lambda: app.choose(colours.colour_map.choices, "viridis"),
        lambda: app.choose(colours.fade.choices, "nowhere"),
        drag_high_end,
        lambda: app.type(colours.ends[1], "2e-3"),
    ):
        change()
        picture = hash(pixels(app.section).tobytes())
        assert picture not in seen, app.session.workspace.layers[1]
        seen.add(picture)
    assert app.session.workspace.layers[1].limits == (0, 0.002)
    app.click(colours.auto)
    app.until(lambda: app.preview.idle)
    assert app.session.workspace.layers[1].limits is None
    assert voxels_computed == computed


def test_automatic_ranges_hold_still_as_slices_move(app):
    app.preset("shape")
    legend = pixels(app.area.legends)
    app.double_click(app.map, app.map.position_of(indices_of(app.session.plan.geometry, DOME)))
    assert np.array_equal(pixels(app.area.legends), legend)


def test_the_stack_is_edited_and_undone(app):
    original = pixels(app.section)
    app.add_layer("Shape")
    app.right_click("layers", "Shape", "Duplicate")
    app.click(app.contents.down)
    app.click(app.contents.down)
    assert attributes(app) == ["amplitude", "shape_by_curvedness", "coherence", "shape_by_curvedness"]
    app.click(app.contents.delete)
    app.select("layers", "Shape")
    app.key(Qt.Key.Key_V)
    assert np.array_equal(pixels(app.section), original)
    app.key(Qt.Key.Key_V)
    app.page.places["inline"].click()
    app.settle()
    assert np.array_equal(pixels(app.section), original)
    assert np.isfinite(coloured(app.preview.pictures["z"].rgba)).any()
    edited = app.session.workspace
    while app.session.can_undo:
        app.key(Qt.Key.Key_Z, Qt.KeyboardModifier.ControlModifier)
    assert attributes(app) == ["amplitude", "coherence"]
    while app.session.can_redo:
        app.key(Qt.Key.Key_Y, Qt.KeyboardModifier.ControlModifier)
    assert app.session.workspace == edited


def test_k1_and_k2_keep_one_wavelength_unless_told_otherwise(app):
    app.preset("curvature")
    app.type(app.page.form.fields["wavelength"].number, 800)
    assert values_of(app, "wavelength") == [None, 800, 800, None]
    app.page.linked.click()
    app.type(app.page.form.fields["wavelength"].number, 400)
    assert values_of(app, "wavelength") == [None, 400, 800, None]
    app.type(app.page.form.fields["alpha"].number, 1)
    assert (values_of(app, "wavelength"), values_of(app, "alpha")[1]) == ([None, None, 800, None], 1)


def test_another_cube_becomes_a_layer_and_a_foreign_one_is_refused(app, tmp_path):
    k1 = seisviz.attribute(landforms(), "k1")
    app.pick_from(app.contents.adding, "Layer from a file…")
    app.give_file(saved(k1, tmp_path / "k1.sgy"))
    assert is_colour(app.colour(app.map, indices_of(k1.geometry, DOME)), "red")
    app.pick_from(app.contents.adding, "Layer from a file…")
    app.give_file(saved(seisviz.from_array(np.ones((5, 6, 7)), sample_interval=3), tmp_path / "other.sgy"))
    assert "same lines and sampling" in app.answer("OK")
    assert len(attributes(app)) == 3


@pytest.mark.parametrize("modifier", [Qt.KeyboardModifier.NoModifier, Qt.KeyboardModifier.ShiftModifier])
def test_pinned_settings_show_beside_the_live_ones(app, modifier):
    app.preset("shape")
    app.key(Qt.Key.Key_W, modifier)
    app.preset("coherence")
    dome, bowl = (indices_of(app.session.plan.geometry, place) for place in (DOME, BOWL))
    assert not is_colour(app.colour(app.map, bowl), "blue")
    assert "Pinned: Shape by curvedness" in [getattr(mark, "text", "") for mark in app.area.legends.marks]
    if modifier == Qt.KeyboardModifier.ShiftModifier:
        assert is_colour(app.colour(app.area.map.twin, bowl), "blue")
        app.key(Qt.Key.Key_W)
        assert app.session.workspace.pinned is None
        return
    assert is_colour(app.colour(app.map, dome), "red")
    middle = QPointF(app.map.width() / 2, 60)
    app.drag(app.map, middle, QPointF(app.map.width() - 5, 60))
    assert is_colour(app.colour(app.map, bowl), "blue")


def test_the_bowl_is_volume_rendered_inside_the_box(app):
    app.session.set(slices=(False, False, False))
    app.key(Qt.Key.Key_T)
    app.preset("shape")
    app.key(Qt.Key.Key_G)
    dome, bowl = (indices_of(app.session.plan.geometry, place) - (0, 0, 5) for place in (DOME, BOWL))
    ground = app.colour(app.view, dome)
    assert attributes(app)[-1] == "bowl"
    assert is_colour(app.colour(app.view, bowl), "blue") and not is_colour(ground, "blue")
    app.key(Qt.Key.Key_B)
    app.drag(app.map, app.map.position_of(dome - 12), app.map.position_of(dome + 12))
    assert app.session.plan.box.shape[0] < 30
    assert np.array_equal(app.colour(app.view, bowl), ground)


def test_roses_follow_the_valley_and_export(app, tmp_path):
    plain = pixels(app.map), pixels(app.view)
    app.key(Qt.Key.Key_R)
    roses = app.preview.pictures["roses"].roses
    assert np.argmax(roses.sums.sum(axis=0)) == 6
    assert not np.array_equal(pixels(app.map), plain[0]) and not np.array_equal(pixels(app.view), plain[1])
    app.key(Qt.Key.Key_R, Qt.KeyboardModifier.ShiftModifier)
    dialog = app.dialog(RoseDialog)
    assert "90°" in dialog.finding.text()
    app.click(dialog.export)
    app.give_file(tmp_path / "rose.csv")
    table = np.loadtxt(tmp_path / "rose.csv", delimiter=",", skiprows=1)
    assert table[np.argmax(table[:, 2]), 0] == 90 and table[:, 2].sum() == pytest.approx(1, abs=1e-4)


def test_presets_keep_their_tuning_until_pressed_again(app):
    fitted = app.session.workspace.layers
    app.type(app.page.form.fields["window_samples"].number, 21)
    app.type(app.page.form.fields["dip_max"].number, 30)
    tuned = app.session.workspace.layers
    app.preset("shape")
    assert values_of(app, "dip_max") == [None, 30, 30]
    app.preset("amplitude")
    app.choose(app.page.colours.colour_map.choices, "seismic")
    app.preset("coherence")
    amplitude, coherence = app.session.workspace.layers
    assert (amplitude.colour_map, coherence) == ("seismic", tuned[1])
    app.preset("coherence")
    assert app.session.workspace.layers == fitted


def test_a_filter_leaves_the_colour_range_alone(app):
    app.preset("shape")
    before = app.preview.pictures["inline"].order
    app.window.contents.chain.add(Conditioner("structure_filter"))
    app.settle()
    after = app.preview.pictures["inline"].order
    assert after.key != before.key and [*map(after.limits, after.coats)] == [
        *map(before.limits, before.coats)
    ]


def test_a_saved_preset_comes_back(app):
    app.preset("dip")
    app.type(app.page.colours.opacity.number, 20)
    mine, menu = app.session.workspace.layers, app.window.presets.own
    menu.aboutToShow.emit()
    app.pick_from(menu, "Save these layers as a preset…")
    dialog = app.dialog(QInputDialog)
    dialog.setTextValue("../Salt & <b>dip</b>")
    dialog.accept()
    app.preset("amplitude")
    menu.aboutToShow.emit()
    app.pick_from(menu, "../Salt && <b>dip</b>")
    assert app.session.workspace.layers == mine


def test_a_conditioning_step_is_tuned_inspected_and_bypassed(app, cube):
    def shown():
        order = app.preview.pictures["inline"].order
        return order.sheets[order.coats[0].volumes[0].key].values

    raw = seisviz.open(cube)
    app.add_filter(seisviz.attribute(raw, "structure_filter").declared.title)
    app.choose(app.page.form.fields["method"].choices, "mean")
    settings = seisviz.tune(raw, "structure_filter") | {"method": "mean"}
    filtered = seisviz.attribute(raw, "structure_filter", **settings)[42]
    assert np.array_equal(shown(), filtered)
    for stage, expected in {"before": raw[42], "removed": raw[42] - filtered, "after": filtered}.items():
        app.click(app.page.stages[stage])
        assert np.array_equal(shown(), expected)
    app.key(Qt.Key.Key_V)
    assert np.array_equal(shown(), raw[42])
    app.key(Qt.Key.Key_V)
    app.select("layers", "Amplitude")
    app.page.conditioned.click()
    app.settle()
    assert np.array_equal(shown(), raw[42])
    app.add_filter(seisviz.attribute(raw, "footprint_filter").declared.title)
    assert app.page.footprint.isVisible()


def test_what_a_filter_removed_takes_a_gain(app):
    app.window.contents.chain.add(Conditioner("bandpass"))
    app.click(app.page.stages["removed"])
    contrasts = []
    for gain in (1, 2):
        app.type(app.page.gain.number, gain)
        contrasts.append(app.preview.pictures["inline"].rgba[..., 0].std())
    assert contrasts[1] == pytest.approx(2 * contrasts[0], rel=0.15)


def test_a_number_past_its_limit_goes_to_that_limit(app):
    geometry, opacity = app.session.plan.geometry, app.page.colours.opacity.number
    app.type(app.area.slices.controls[0].number, round(10 * geometry.inlines.last))
    assert app.session.plan.indices[0] == geometry.shape[0] - 1
    for typed, taken in (("40", 40), ("250", 100), ("nonsense", 100), ("-5", 0), ("62,0 %", 62)):
        app.type(opacity, typed)
        assert app.session.selected_coat.layer.opacity == taken / 100, typed


@pytest.mark.parametrize("level", [0, 30])
def test_the_time_slice_does_not_hide_a_new_volume(app, level):
    app.session.move({2: level})
    app.key(Qt.Key.Key_G)
    assert app.session.plan.indices[2] == app.session.plan.box.stop[2] - 1 >= level


def test_looking_at_one_step_ends_with_its_selection(app):
    app.add_filter("Band-pass filter")
    app.click(app.page.stages["removed"])
    assert [coat.title for coat in app.preview.pictures["z"].order.coats] == ["Removed"]
    app.preset("coherence")
    assert [coat.title for coat in app.preview.pictures["z"].order.coats] == ["Coherence"]


def test_looking_around_keeps_a_redo(app):
    app.preset("shape")
    app.session.undo()
    app.key(Qt.Key.Key_Up)
    app.session.redo()
    assert "shape_by_curvedness" in attributes(app)
