import os
import shutil
from pathlib import Path

import numpy as np
import pytest
from PySide6.QtCore import Qt
from seisviz_app.dialogs.import_dialog import ImportDialog
from seisviz_app.documents.recovery import Origin, last_session
from seisviz_app.widgets.errors import in_words

import seisviz
from seisviz.formats.horizons.writing import write_horizon
from seisviz.formats.options import OpenOptions
from seisviz.formats.remembered import remembered_options
from seisviz.survey.files import settings_folder

CONTROL = Qt.KeyboardModifier.ControlModifier
CROP = OpenOptions(inline_range=(20, 60), crossline_range=(1, 70), z_range=(20, 160))


def picks(app):
    return np.asarray(app.session.plan.horizons["Horizon"])


def crash(app, new_window, cube):
    app.window.recovery.save()
    app.window.recovery._lock.unlock()  # as its death would
    again = new_window()
    again.window.begin(str(cube))
    again.settle()
    again.answer("Restore")
    again.settle()
    return again


def test_an_edit_under_a_crop_keeps_the_picks_outside_it_and_the_history(tracked, cube):
    app, whole = tracked, picks(tracked)
    app.read_again(CROP)
    assert picks(app).shape == (41, 70)
    app.click(app.page.picks.smooth)
    expected = whole.copy()
    expected[19:60, :70] = picks(app)
    app.read_again(OpenOptions())
    assert np.array_equal(picks(app), expected) and not np.array_equal(expected, whole)

    app.key(Qt.Key.Key_Z, CONTROL)
    assert app.map.flat.face.shape == (41, 70) and remembered_options(cube) == CROP
    for _ in range(2):
        app.key(Qt.Key.Key_Z, CONTROL)
    assert np.array_equal(picks(app), whole) and remembered_options(cube) == OpenOptions()
    assert app.area.slices.controls[0].slider.maximum() == 83
    app.key(Qt.Key.Key_Z, CONTROL)
    assert not app.session.workspace.horizons and not app.window.isWindowModified()


def test_a_horizon_imported_under_a_crop_comes_in_whole(tracked, tmp_path):
    write_horizon(tracked.session.plan.horizons["Horizon"], tmp_path / "top.txt")
    tracked.read_again(CROP)
    tracked.open(tmp_path / "top.txt")
    tracked.read_again(OpenOptions())
    assert np.array_equal(tracked.session.plan.horizons["Horizon 2"], picks(tracked))


def test_importing_the_open_cube_with_options_keeps_the_workspace(tracked, cube):
    tracked.window.menus.actions["import"].trigger()
    tracked.give_file(cube)
    tracked.give_options(CROP)
    assert picks(tracked).shape == (41, 70) and tracked.session.can_undo


def test_a_crop_is_unsaved_work_and_keeps_the_box(app):
    app.session.set(box=((70, 5, 20), (80, 30, 60)))
    box = app.session.plan.box
    app.read_again(CROP)
    assert app.window.isWindowModified() and app.session.plan.box.shape[:2] == (41, 70)
    app.read_again(OpenOptions())
    assert app.session.plan.box == box and not app.window.isWindowModified()


def test_a_stack_built_on_a_preset_comes_back_even_after_saving(app, new_window, tmp_path):
    app.right_click("layers", "Coherence", "Duplicate")
    app.type(app.page.form.fields["dip_max"].number, 30)
    app.add_layer("Amplitude")
    app.choose(app.page.colours.colour_map.choices, "seismic")
    built = app.session.workspace.layers
    assert app.window.presets.buttons["coherence"].isChecked()
    for name in ("shape", "amplitude"):
        app.preset(name)
        assert app.window.isWindowModified()
    app.window.file.save_to(tmp_path / "work.seisviz")
    app.settle()
    for each in (app, new_window().open(tmp_path / "work.seisviz")):
        each.preset("coherence")
        assert each.session.workspace.layers == built


def test_looking_through_the_presets_is_not_unsaved_work(app):
    for key in "357G":
        app.key(key.lower(), settle=False)
    assert app.session.workspace.preset == "convergence" and not app.window.isWindowModified()


def test_a_version_1_note_of_a_copys_origin_opens():
    origin = Origin.of(Path(__file__).parents[2] / "samples" / "recovery-1.seisviz")
    assert (origin.path, origin.unsaved) == ("/surveys/south.seisviz", False)


def test_recovery_keeps_the_name_and_marks_it_unsaved(app, new_window, cube, tmp_path):
    app.window.file.save_to(tmp_path / "work.seisviz")
    app.preset("shape")
    again = crash(app, new_window, cube)
    assert again.window.windowTitle().startswith("work.seisviz") and again.window.isWindowModified()
    again.key(Qt.Key.Key_S, CONTROL)
    assert "shape_by" in (tmp_path / "work.seisviz").read_text() and not again.window.isWindowModified()
    again.window.close()
    last = new_window()
    last.window.documents.restore(last_session())
    last.settle()
    assert last.window.file.path == tmp_path / "work.seisviz" and not last.window.isWindowModified()

    os.utime(tmp_path / "work.seisviz", (0, 0))  # as if saved from another window
    last.window.documents.restore(last_session())
    last.settle()
    assert last.window.file.path is None and "has changed since" in last.window.status.line.text()


def test_a_recovered_workspace_that_never_had_a_name_is_unsaved(app, new_window, cube):
    assert crash(app, new_window, cube).window.isWindowModified()


def test_a_copy_that_cannot_be_kept_is_said_and_the_old_one_stays(app, tmp_path):
    assert app.window.recovery.save()
    shutil.rmtree(settings_folder() / "recovery")
    (tmp_path / "left.seisviz").write_text("all the work")
    app.window.recovery.adopt(tmp_path / "left.seisviz")
    assert (tmp_path / "left.seisviz").exists() and "save often" in app.window.status.line.text()


@pytest.mark.parametrize("error, words", [(MemoryError(), "Out of memory"), (KeyError(3), "seisviz.log")])
def test_any_failure_of_the_import_preview_is_explained(app, monkeypatch, error, words):
    def fail(*_):
        raise error

    monkeypatch.setattr("seisviz_app.dialogs.import_dialog.preview", fail)
    app.window.documents.review_options()
    app.settle()
    assert words in app.dialog(ImportDialog).status.text()
    assert in_words(seisviz.SeisvizError("As it is.")) == "As it is."
