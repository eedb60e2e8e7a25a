"""Faults in the window, through real events and pixels."""

import numpy as np
import pytest
from faulted import Slip, faulted
from PIL import ImageColor
from PySide6.QtCore import QPointF, Qt
from seisviz_app.widgets.number_box import NumberBox
from window_driver import pixels

import seisviz
from seisviz.display.marks import Patch, Segments
from seisviz.scene.overlay import overlay_marks
from seisviz.workspace.kind import items_of
from seisviz.workspace.kinds.faults import faults_in

SHIFT, CONTROL = Qt.KeyboardModifier.ShiftModifier, Qt.KeyboardModifier.ControlModifier
CUBE = faulted(6, (48, 56, 70), [Slip((24, 18, 35), 100, 60, 4), Slip((12, 28, 35), 0, 80, 6)])


@pytest.fixture
def app(new_window, tmp_path):
    seisviz.export(CUBE.volume(), tmp_path / "cube.sgy")
    app = new_window().open(tmp_path / "cube.sgy")
    app.preset("amplitude")
    return app


@pytest.fixture
def loaded(app, tmp_path):
    seisviz.export(CUBE.surfaces(app.session.plan.geometry), tmp_path / "true.ts")
    return app.open(tmp_path / "true.ts")


def shown(app):
    return faults_in(app.session.workspace, app.session.plan.geometry)


def names(app):
    return [each.name for each in shown(app)]


def drawn(app, view, place):
    colour = ImageColor.getrgb(items_of(app.session.workspace, "faults")[place].colour)
    return int((np.abs(pixels(view)[..., :3].astype(int) - colour).max(axis=2) < 25).sum())


def on_section(app, crossline, sample):
    return app.section.position_of(np.array([app.session.plan.indices[0], crossline, sample], float))


def undo(app):
    app.key(Qt.Key.Key_Z, CONTROL)


def test_one_press_finds_and_draws_them_and_another_keeps_only_the_renamed(app):
    before = pixels(app.view)
    app.key(Qt.Key.Key_F, SHIFT)
    assert names(app) == ["F1", "F2"] and CUBE.score(shown(app))["pieces"] == [1, 1]
    north = min(range(2), key=lambda place: abs(shown(app)[place].dip_azimuth - 90))
    assert drawn(app, app.section, north) > 100 and drawn(app, app.map, 1 - north) > 100
    assert (pixels(app.view) != before).any(axis=2).mean() > 0.02
    app.contents.group("faults").rename(1, "Kept")
    app.key(Qt.Key.Key_F, SHIFT)
    assert names(app) == ["Kept", "F1", "F2"]
    for _ in range(3):
        undo(app)
    assert not names(app)


def test_the_two_fault_layers_of_the_preset_keep_sharing_their_scan(app):
    app.preset("faults")
    app.type(
        next(box for box in app.page.findChildren(NumberBox) if box.isVisible() and "traces" in box.text()),
        15,
    )
    app.until(lambda: app.session.workspace.layers[1].parameters["fault_length_traces"] == 15)
    _, wide, thin = app.session.workspace.layers
    assert wide.parameters == thin.parameters


def test_the_readout_of_curvature_beside_a_fault_uses_the_names_in_the_legend(app):
    app.preset("curvature")
    app.hover(app.section, on_section(app, 18, 35))
    parts = [part.split()[0] for part in app.window.statusBar().line.text().split("|")]
    assert parts[-3:] == ["k1", "k2", "Coherence"]


def test_no_fault_is_drawn_over_the_name_of_a_horizon(loaded, tmp_path):
    geometry = loaded.session.plan.geometry
    level = seisviz.Horizon(np.full(geometry.shape[:2], geometry.z.value(30)), geometry, "Level")
    seisviz.export(level, tmp_path / "level.txt")
    marks = overlay_marks(loaded.open(tmp_path / "level.txt").section.flat_view)
    assert any(isinstance(mark, Segments) for mark in marks)
    assert isinstance(marks[-2], Patch) and marks[-1].text == "Level"


def test_filters_hide_at_once_and_colours_follow_throw(loaded):
    app, fields = loaded, loaded.page.fields
    for name, value, left in [
        ("dip_from", 70, 2),
        ("dip_to", 70, 1),
        ("strike_from", 45, 2),
        ("shortest", 620, 2),
    ]:
        app.type(fields[name].number, value)
        assert names(app) == [f"true {left}"] and app.page.count.text() == "Showing 1 of 2"
        assert drawn(app, app.map, left - 1) > 100 > 10 * drawn(app, app.map, 2 - left)
        undo(app)
    app.choose(fields["colouring"].choices, "Throw")
    assert drawn(app, app.map, 1) < 10 and len(names(app)) == 2


def test_a_click_the_table_the_rose_and_the_stereonet_all_select(loaded):
    app = loaded
    app.session.move({0: 24})
    app.key(Qt.Key.Key_T, SHIFT)
    panel = app.contents.group("faults").show_table()

    def selected():
        assert panel.table.selected_rows == app.session.selected_places("faults")
        return panel.table.selected_rows

    app.click(panel.net, panel.net.position_of(shown(app)[1]))
    assert selected() == [1]
    points = shown(app)[0].indices
    app.click(
        app.section, on_section(app, *points[np.abs(points - (24, 18, 35)).dot([5, 0, 1]).argmin(), 1:])
    )
    assert selected() == [0]
    app.drag(panel.rose, panel.rose.position_of(70), panel.rose.position_of(110))
    assert selected() == [1]
    app.click(panel.table, QPointF(panel.table.visualRect(panel.table.model().index(0, 1)).center()))
    assert selected() == [0]


def test_split_merge_and_delete_are_undone(loaded):
    app, area = loaded, shown(loaded)[0].area
    app.right_click("faults", "true 1", "Split at the inline")
    assert names(app) == ["true 1", "true 1 2", "true 2"]
    undo(app)
    app.pick_from(app.page.split.menu(), "At the inline")
    assert len(names(app)) == 3
    app.select("faults", "true 1 2", CONTROL)
    app.click(app.page.merge)
    assert names(app) == ["true 1", "true 2"] and shown(app)[0].area == pytest.approx(area, rel=1e-4)
    app.right_click("faults", "true 2", "Remove")
    assert names(app) == ["true 1"]
    for count in (2, 3, 2):
        undo(app)
        assert len(names(app)) == count


def test_sticks_on_two_sections_make_a_surface_that_can_be_edited(app):
    app.key(Qt.Key.Key_K)
    for inline in (10, 30):
        app.session.move({0: inline})
        app.settle()
        for crossline, sample in ((10, 15), (34, 55), (22, 35)):
            app.click(app.section, on_section(app, crossline, sample))
        assert drawn(app, app.section, 0) > 100
    app.key(Qt.Key.Key_Escape)
    (fault,) = shown(app)
    np.testing.assert_allclose(fault.indices[3:], [(30, 10, 15), (30, 22, 35), (30, 34, 55)], atol=0.6)
    assert fault.dip == pytest.approx(53.1, abs=2) and fault.area == pytest.approx(250 * 500, rel=0.05)
    app.drag(app.section, on_section(app, 22, 35), on_section(app, 15, 40))
    np.testing.assert_allclose(shown(app)[0].indices[4], (30, 15, 40), atol=0.6)
    app.double_click(app.section, on_section(app, 15, 40))
    assert [len(stick) for stick in shown(app)[0].sticks] == [3, 2]
    undo(app)
    assert len(shown(app)[0].points) == 6


def test_what_is_shown_is_exported(loaded, tmp_path):
    app = loaded
    app.type(app.page.fields["dip_from"].number, 70)
    app.click(app.page.export)
    app.give_file(tmp_path / "steep.txt")
    assert [each.name for each in seisviz.open_faults(tmp_path / "steep.txt", CUBE.volume())] == ["true_2"]
    assert items_of(app.session.workspace, "faults")[0].files == (str(tmp_path / "true.ts"),)
