import os
import shutil
import subprocess
import sys
import threading

import numpy as np
import pytest
import segyio
from landscape import landforms
from PySide6.QtCore import QPointF, Qt
from PySide6.QtWidgets import QMessageBox
from seisviz_app.dialogs.export_volumes import ExportVolumesDialog
from seisviz_app.dialogs.import_dialog import ImportDialog
from seisviz_app.dialogs.preferences import PreferencesDialog
from seisviz_app.widgets.errors import log_path
from window_driver import pixels

from seisviz.engine.budget import budget
from seisviz.formats.segy.writer import SegyWriter
from seisviz.survey.progress import check_cancelled

CONTROL = Qt.KeyboardModifier.ControlModifier
CONTROL_SHIFT = CONTROL | Qt.KeyboardModifier.ShiftModifier


def views(app):
    return [pixels(view).tobytes() for view in (app.view, app.section, app.map)]


def test_a_file_that_is_not_segy_leaves_the_survey_as_it_was(app, tmp_path):
    before, workspace = views(app), app.session.workspace
    (tmp_path / "notes.sgy").write_text("Minutes of the meeting.\n" * 400)
    app.open(tmp_path / "notes.sgy")
    message = app.answer("OK")
    assert "notes.sgy" in message and "SEG-Y" in message and "unexpected" not in message
    assert app.session.workspace == workspace and views(app) == before


def test_a_doubt_asks_once_and_is_remembered(new_window, tmp_path):
    np.save(tmp_path / "cube.npy", np.asarray(landforms()))
    app = new_window().open(tmp_path / "cube.npy")
    dialog = app.dialog(ImportDialog)
    app.settle()
    dialog.accept()
    app.until(lambda: app.session.is_open)
    again = new_window().open(tmp_path / "cube.npy")
    assert again.session.is_open and not again.window.findChildren(ImportDialog)


def test_a_saved_workspace_reopens_to_the_same_picture_after_a_move(new_window, cube, tmp_path):
    (tmp_path / "old").mkdir()
    app = new_window().open(shutil.copy(cube, tmp_path / "old" / "cube.sgy"))
    app.preset("shape")
    app.type(app.page.form.fields["alpha"].number, 0.7)
    app.key(Qt.Key.Key_C)
    app.key(Qt.Key.Key_PageUp)
    app.drag(app.view, QPointF(20, 20), QPointF(60, 30))
    app.key(Qt.Key.Key_S, CONTROL)
    app.give_file(tmp_path / "old" / "work")
    before = views(app)
    app.window.close()
    shutil.copytree(tmp_path / "old", tmp_path / "new")
    (tmp_path / "old" / "cube.sgy").rename(tmp_path / "elsewhere.sgy")

    assert views(new_window().open(tmp_path / "new" / "work.seisviz")) == before
    lost = new_window().open(tmp_path / "old" / "work.seisviz")
    assert "cube.sgy" in lost.answer("Locate it…")
    lost.give_file(tmp_path / "elsewhere.sgy")
    assert views(lost) == before


def test_recent_files_and_the_open_dialog(new_window, cube):
    app = new_window()
    app.key(Qt.Key.Key_O, CONTROL)
    app.give_file(cube)
    assert "landforms.sgy" in app.window.windowTitle()
    app.window.close()
    app = new_window()
    app.window.menus.recent.aboutToShow.emit()
    app.pick_from(app.window.menus.recent, str(cube))
    assert app.session.plan.geometry.shape == (84, 110, 48)


def test_an_unexpected_error_is_logged_and_the_workspace_survives_a_crash(app, new_window, cube):
    app.preset("strike")
    app.window.survive(ZeroDivisionError("<b>no good</b>"))
    assert str(log_path()) in app.answer("OK")
    assert "no good" in log_path().read_text()
    running = new_window()
    assert running.window.recovery.abandoned() is None
    app.window.recovery._lock.unlock()  # as its death would
    running.window.begin(str(cube))
    running.settle()
    running.answer("Restore")
    assert running.session.workspace == app.session.workspace


def test_unsaved_work_is_not_lost_by_closing(app):
    app.key(Qt.Key.Key_L)
    for point in ((10.0, 10, 0), (70.0, 90, 0)):
        app.click(app.map, app.map.position_of(np.array(point)))
    app.key(Qt.Key.Key_Return)
    app.window.close()
    app.answer("Cancel")
    assert app.window.isVisible() and app.session.workspace.lines
    app.window.close()
    app.answer("Discard")
    assert not app.window.isVisible()


def start_export(app, folder):
    app.key(Qt.Key.Key_E, CONTROL_SHIFT)
    dialog = app.dialog(ExportVolumesDialog)
    dialog.folder.setText(str(folder))
    dialog.names["Coherence"].setText("out.sgy")
    dialog.accept()


def test_the_exported_volume_holds_the_previewed_values(app, cube, tmp_path):
    app.choose(app.page.form.fields["method"].choices, "semblance")
    start_export(app, tmp_path)
    app.settle()
    order = app.preview.pictures["z"].order
    with segyio.open(tmp_path / "out.sgy") as written, segyio.open(cube) as source:
        assert np.array_equal(
            segyio.tools.cube(written)[:, :, 24], order.sheets[order.coats[0].volumes[0].key].values
        )
        assert np.array_equal(written.samples, source.samples)
        for field in (181, 185, 189, 193):
            assert np.array_equal(written.attributes(field)[:], source.attributes(field)[:])


def test_closing_during_an_export_leaves_no_file(app, tmp_path, monkeypatch):
    writing, write = threading.Event(), SegyWriter.write

    def stalled(writer, region, values):
        write(writer, region, values)
        writing.set()
        for _ in range(6000):
            check_cancelled()
            threading.Event().wait(0.01)

    monkeypatch.setattr(SegyWriter, "write", stalled)
    start_export(app, tmp_path)
    app.until(writing.is_set)
    assert list(tmp_path.iterdir()) and app.window.status.tasks.isVisible()
    app.window.close()
    assert not app.window.isVisible()
    assert list(tmp_path.iterdir()) == []


def test_a_source_that_vanishes_gets_one_message(new_window, cube, tmp_path):
    app = new_window().open(shutil.copy(cube, tmp_path / "cube.sgy"))
    app.until(lambda: app.preview.idle)
    (tmp_path / "cube.sgy").write_bytes(b"")
    app.type(app.area.slices.controls[0].number, 5)
    app.session.step(1, 5)
    app.settle()
    boxes = [box.text() for box in app.window.findChildren(QMessageBox)]
    assert len(boxes) == 1 and "cube.sgy" in boxes[0] and "unexpected" not in boxes[0]


def test_layout_and_preferences_persist(app, new_window, cube):
    app.window.menus.actions["dark"].trigger()
    app.window.menus.actions["preferences"].trigger()
    dialog = app.dialog(PreferencesDialog)
    dialog.memory.setValue(0.7)
    dialog.buttons.accepted.emit()
    app.key(Qt.Key.Key_Up)
    assert app.preview.pictures["inline"].current.all()
    app.area.views.setSizes([300, 580])
    sizes = app.area.views.sizes()
    app.window.close()
    budget.set(memory=5 * 10**9)

    again = new_window().open(cube)
    assert budget.memory == 700_000_000
    assert again.area.views.sizes() == sizes
    assert tuple(pixels(again.view)[2, 2, :3]) == (255, 255, 255)


def test_a_name_with_a_dot_gets_its_suffix_and_keeps_the_zoom(app, new_window, tmp_path):
    app.wheel(app.map, QPointF(200, 100), 3)
    app.wheel(app.section, QPointF(200, 100), 2)
    app.key(Qt.Key.Key_S, CONTROL)
    app.give_file(tmp_path / "pick v1.2")
    again = new_window().open(tmp_path / "pick v1.2.seisviz")
    assert again.session.workspace.map_zoom is not None
    for view in ("map", "section"):
        ranges = [getattr(each, view).getViewBox().viewRange() for each in (app, again)]
        assert np.allclose(*ranges, atol=0.5)


def test_work_done_while_another_cube_opens_is_not_dropped(app, cube):
    app.drop(cube)
    app.contents.adding.actions()[2].menu().actions()[0].trigger()
    app.answer("Cancel")
    assert app.session.workspace.chain


def test_without_opengl_the_app_explains(cube):
    old = {
        "MESA_GL_VERSION_OVERRIDE": "2.1",
        "LIBGL_ALWAYS_SOFTWARE": "1",
        "__GLX_VENDOR_LIBRARY_NAME": "mesa",
    }
    if sys.platform != "linux" or not os.environ.get("DISPLAY"):
        pytest.skip("it switches Mesa's newer OpenGL off")
    with subprocess.Popen(
        [sys.executable, "-m", "seisviz", cube], env=os.environ | old, stderr=subprocess.PIPE, text=True
    ) as app:
        explained = any("needs OpenGL 3.2" in line for line in app.stderr)
        app.kill()
    assert explained
