"""Pictures that an interpreter could take for geology that is not there."""

import numpy as np
import pytest
from landscape import DOME, indices_of, is_colour, landforms, saved
from PIL import ImageColor
from PySide6.QtCore import QPointF, Qt
from scipy.ndimage import binary_dilation
from seisviz_app.dialogs.add_layer import AddLayerDialog
from seisviz_app.dialogs.import_dialog import ImportDialog
from seisviz_app.panels.fields import NumberField
from window_driver import pixels

import seisviz
from seisviz.cli.main import main
from seisviz.display.marks import LINE_COLOUR, NO_DATA_COLOURS, Line, Text
from seisviz.scene.figure import draw_figure
from seisviz.scene.figure_style import FigureStyle
from seisviz.scene.flat_view import FlatView
from seisviz.scene.overlay import overlay_marks
from seisviz.workspace.model import ArbitraryLine, Conditioner


def near(image, colour, within=8):
    return np.abs(np.asarray(image, int)[..., :3] - ImageColor.getrgb(colour)).max(axis=-1) <= within


def is_no_data(image):
    ground, lines = (np.array(ImageColor.getrgb(colour)) for colour in NO_DATA_COLOURS)
    rgb = np.asarray(image, int)[..., :3]
    return ((rgb >= lines - 3) & (rgb <= ground + 3)).all(axis=-1) & (rgb[..., 0] - rgb[..., 2] > 30)


def legend(app):
    return [mark.text for mark in app.area.legends.marks if isinstance(mark, Text)]


def figure(app, slot):
    return draw_figure(app.session.plan, slot, FigureStyle(600, 450, legends=False)).pixels()


def test_no_data_is_hatched_everywhere_and_the_chair_is_solid(app, tmp_path):
    assert "No data" not in legend(app)
    values = np.asarray(landforms())
    values[30:55, 10:45] = values[:6] = values[-6:] = values[:, :6] = values[:, -6:] = np.nan
    app.open(saved(seisviz.from_array(values), tmp_path / "ragged.sgy"))
    app.key(Qt.Key.Key_T)
    for _theme in range(2):
        for view in (app.map, app.view):
            assert is_no_data(app.colour(view, (48, 27, 24))) and app.colour(view, (65, 27, 24))[0] > 200
        assert is_no_data(app.colour(app.section, (42, 27, 10)))
        assert "No data" in legend(app) and near(pixels(app.area.legends), NO_DATA_COLOURS[0]).sum() > 200
        app.window.menus.actions["dark"].trigger()
        app.settle()
    app.key(Qt.Key.Key_Home)
    app.key(Qt.Key.Key_C)
    image = pixels(app.view)
    on_sides = [
        is_no_data(image[y, x])
        for y in range(0, app.view.height(), 7)
        for x in range(0, app.view.width(), 7)
        if (hit := app.view.hit(QPointF(x + 0.5, y + 0.5))) and hit.slot.startswith(("wall:0", "wall:1"))
    ]
    assert len(on_sides) > 100 and np.mean(on_sides) > 0.85
    for slot in ("z", "inline"):
        assert is_no_data(figure(app, slot)).mean() > 0.05


def test_a_gap_in_a_horizon_is_no_data(tracked):
    app = tracked
    app.horizon_editor.eraser_traces = 1.5
    app.horizon_editor.erase(np.array([[10.0, 30], [70, 30]]))
    app.session.set(slices=(False, False, False))
    app.key(Qt.Key.Key_T)
    for view in (app.map, app.view):
        assert is_no_data(app.colour(view, (20, 30, 20))) and not is_no_data(app.colour(view, (20, 40, 20)))


def test_bends_are_marked_where_the_line_turns(app):
    line = ArbitraryLine("Tie", ((11, 11), (31, 11), (51, 11), (51, 61)))
    app.session.set(lines=(line,), section="line:Tie")
    app.settle()
    flat = app.section.flat
    marks = overlay_marks(FlatView(app.session.plan, flat, {}, lambda page: page, (400, 300)))
    assert [mark.points[0, 0] for mark in marks if isinstance(mark, Line) and mark.dashed] == [
        pytest.approx(40 * 25, abs=0.1)
    ]
    assert [mark.text for mark in marks if isinstance(mark, Text)] == ["Bend 1"]
    ends = [mark.text for mark in flat.bearings(lambda page: page, (400, 300)) if isinstance(mark, Text)]
    assert ends[-2:] == ["SW", "NW"]
    assert (
        near(pixels(app.section), LINE_COLOUR, 60).sum()
        > 40
        < near(figure(app, "line:Tie"), LINE_COLOUR, 60).sum()
    )


def test_roses_leave_the_faults_under_them_alone(new_window, tmp_path):
    noise = seisviz.from_array(np.random.default_rng(0).normal(size=(84, 110, 24)))
    app = new_window().open(saved(noise, tmp_path / "noise.sgy"))
    app.preset("amplitude")
    before = pixels(app.map).astype(int)
    app.key(Qt.Key.Key_R)
    after = pixels(app.map).astype(int)
    changed, petals = np.abs(after - before).max(axis=-1) > 20, after[..., 0] - after[..., 1] > 40
    assert (
        petals.sum() > 500 and (changed & ~binary_dilation(petals, iterations=3)).sum() < 0.03 * changed.sum()
    )


def test_structure_colours_span_the_surface_until_limits_are_typed(tracked):
    app, z = tracked, np.asarray(tracked.session.plan.horizons["Horizon"])
    crest = indices_of(app.session.plan.geometry, DOME)
    assert [end.value() for end in app.page.ends] == pytest.approx([z.min(), z.max()])
    app.type(app.page.ends[0], -400)
    assert "-400" in legend(app) and not is_colour(app.colour(app.map, crest), "red")
    app.type(app.page.ends[0], 9000)
    assert app.page.ends[0].value() == -400
    app.click(app.page.auto)
    assert is_colour(app.colour(app.map, crest), "red")


def test_a_stratal_slice_shows_beside_the_picks_and_is_what_is_exported(tracked, cube, tmp_path):
    app = tracked
    app.key(Qt.Key.Key_H)
    app.click(app.section, app.section.position_of(np.array([42.0, 20, 34])))
    app.key(Qt.Key.Key_Escape)
    app.select("horizons", "Horizon")
    app.session.set(map="horizon:Horizon")
    app.choose(app.page.base.choices, "Horizon 2")
    top, base = app.session.plan.horizons.values()
    for samples, least in ((top.samples, 0.9), ((top.samples + base.samples) / 2, 0.3)):
        seen = [is_colour(app.colour(app.section, (42, j, samples[42, j])), "yellow") for j in range(60, 80)]
        assert np.mean(seen) >= least
    with_picks = near(pixels(app.view), "#ffd60a").sum()
    app.window.menus.actions["horizon"].trigger()
    app.give_file(tmp_path / "slice.txt")
    written = seisviz.open_horizon(tmp_path / "slice.txt", seisviz.open(cube))
    assert written.name == "50% from Horizon to Horizon 2" and np.allclose(written, (top.z + base.z) / 2)
    app.choose(app.page.base.choices, "none")
    assert with_picks > near(pixels(app.view), "#ffd60a").sum() + 50


def test_the_import_preview_has_the_polarity_of_the_section(app):
    app.preset("amplitude")
    app.window.documents.review_options()
    app.settle()
    dialog = app.dialog(ImportDialog)
    app.session.move({0: dialog.preview.section_at})
    app.settle()
    shown = dialog.section.image.image[..., 0], app.preview.pictures["inline"].rgba[..., 0]
    assert np.corrcoef(*(each.ravel() for each in shown))[0, 1] > 0.99


@pytest.mark.parametrize("axis, across", [(0, "Crossline dip"), (1, "Inline dip")])
def test_a_2d_line_opens_large_and_rules_out_what_needs_an_area(app, cube, tmp_path, capsys, axis, across):
    line = saved(seisviz.from_array(np.asarray(landforms()).take([40], axis)), tmp_path / "line.sgy")
    app.open(line)
    assert app.section.width() > 0.9 * app.area.width() and not app.map.isVisible()
    layers, buttons = app.contents.layers, app.window.presets.buttons
    assert [name for name, each in buttons.items() if each.isEnabled()] == [
        "amplitude",
        "coherence",
        "curvature",
        "spectral",
    ]
    app.key(Qt.Key.Key_A)
    dialog = app.dialog(AddLayerDialog)
    dips = [
        dialog.list.findItems(f"{way} dip", Qt.MatchFlag.MatchExactly)[0] for way in ("Inline", "Crossline")
    ]
    assert [each.text() for each in dips if not each.flags()] == [across]
    dialog.reject()
    barred = [buttons["strike"], *map(app.window.menus.actions.get, ("roses", "rose", "volume", "chair"))]
    assert all(not each.isEnabled() and "needs a 3D survey" in each.toolTip() for each in barred)
    layers.add_attribute("dome")  # as a workspace may hold
    assert "needs a 3D survey" in app.window.inspector.problems.text()
    app.session.undo()
    assert main(["render", str(line), str(tmp_path / "a.png"), "--preset", "shape", "--view", "section"]) == 0
    assert "Shape needs a 3D survey" in capsys.readouterr().err

    app.open(cube)
    assert app.map.isVisible() and all(each.isEnabled() and "2D" not in each.toolTip() for each in barred)


def test_section_titles_follow_the_theme(app):
    for _theme in range(2):
        app.window.menus.actions["dark"].trigger()
        app.settle()
        image = pixels(app.section).astype(int)[..., 0]
        for strip in (image[:, :16], image[-14:]):
            assert np.abs(strip - image[-1, 0]).max() > 150


def test_a_typed_number_moves_its_slider(tracked):
    for field in tracked.page.findChildren(NumberField):
        tracked.type(field.number, field.number.maximum(), settle=False)
        assert field.slider.value() == field.slider.maximum()


def test_raw_and_filtered_values_have_different_names(app):
    app.window.contents.chain.add(Conditioner("bandpass"))
    app.settle()
    app.hover(app.section, app.section.position_of(np.array([42.0, 20, 20])))
    names = [part.split()[:2] for part in app.window.status.line.text().split("|")[3:5]]
    assert names == [["Raw", "amplitude"], ["Conditioned", "amplitude"]]
    assert "Conditioned amplitude" in legend(app)


@pytest.mark.parametrize("way", ["key", "remove", "preset"])
def test_leaving_volume_puts_back_the_slices_that_were_not_moved_since(app, way):
    app.session.move({0: 20, 1: 30, 2: 5})
    app.key(Qt.Key.Key_G, settle=False)
    assert not {20, 30, 5} & set(app.session.plan.indices)
    app.session.move({1: 44})
    window = app.window
    ways = {"remove": window.contents.delete, "preset": window.presets.buttons["amplitude"]}
    app.key(Qt.Key.Key_G) if way == "key" else app.click(ways[way])
    assert app.session.plan.indices == (20, 44, 5)
