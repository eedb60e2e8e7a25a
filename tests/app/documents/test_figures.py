import shutil
import subprocess

import numpy as np
import pytest
from PIL import Image
from PySide6.QtCore import Qt
from PySide6.QtGui import QGuiApplication
from seisviz_app.dialogs.figure import FigureDialog
from seisviz_app.dialogs.rose import RoseDialog
from window_driver import pixels

from seisviz.workspace.displays import with_comparison


def ask(app, view):
    app.key(Qt.Key.Key_E, Qt.KeyboardModifier.ControlModifier)
    dialog = app.dialog(FigureDialog)
    app.choose(dialog.view, view)
    dialog.title.setText("Costs in $ and $ <b>")
    for box, value in zip((*dialog.sides, dialog.dpi), (22.86, 17.78, 100), strict=True):
        box.setValue(value)
    return dialog


def previewed(app, dialog):
    app.until(lambda: dialog.preview.is_current)
    return pixels(dialog.preview)


def test_figures_go_to_png_pdf_and_the_clipboard(app, tmp_path):
    app.click(app.window.presets.buttons["shape"], settle=False)
    app.click(ask(app, "3D view").save)
    app.give_file(tmp_path / "cube.png")
    image = Image.open(tmp_path / "cube.png")
    assert image.size == (900, 700) and image.info["dpi"][0] == pytest.approx(100, abs=0.1)
    assert len(image.getcolors(10**6)) > 5000
    before = pixels(app.view)
    app.key(Qt.Key.Key_T)
    app.key(Qt.Key.Key_Home)
    assert np.array_equal(pixels(app.view), before)

    app.click(ask(app, "Map").copy)
    assert QGuiApplication.clipboard().image().width() == 900
    app.click(ask(app, "Section").save)
    app.give_file(tmp_path / "section.pdf")
    if shutil.which("pdftotext"):
        text = subprocess.check_output(["pdftotext", tmp_path / "section.pdf", "-"], text=True)
        assert all(words in text for words in ("Costs in $ and $ <b>", "Inline 43", "dome"))
    assert b"/FontFile2" in (tmp_path / "section.pdf").read_bytes()


def test_the_preview_follows_each_choice_and_a_bad_size_is_refused(app):
    app.session.edit(with_comparison(app.session.workspace, "side"), "Compare")
    dialog = ask(app, "Map")
    assert dialog.papers.currentText() == "Custom" and dialog.job.compare
    light = previewed(app, dialog)
    app.choose(dialog.ground, "Dark")
    assert previewed(app, dialog).mean() < light.mean() - 30
    app.choose(dialog.papers, "Slide, 16:9")
    assert "1,920 × 1,080" in dialog.remark.text()
    dialog.dpi.setValue(1200)
    assert not dialog.save.isEnabled() and not dialog.preview.is_current
    dialog.reject()


def test_a_sweep_of_the_3d_view_is_an_animation_or_numbered_pictures(app, tmp_path):
    for name in ("down.gif", "down.png"):
        dialog = ask(app, "3D view")
        app.choose(dialog.sweep, "Time slices", settle=False)
        dialog.frames.setValue(2)
        assert not dialog.copy.isEnabled()
        app.click(dialog.save)
        app.give_file(tmp_path / name)
    with Image.open(tmp_path / "down.gif") as animation:
        assert animation.n_frames == 2
    assert sorted(path.name for path in tmp_path.glob("down*.png")) == ["down-001.png", "down-002.png"]


def test_the_summary_rose_becomes_a_figure(app, tmp_path):
    app.key(Qt.Key.Key_R, Qt.KeyboardModifier.ShiftModifier)
    app.click(app.dialog(RoseDialog).figure)
    dialog = app.dialog(FigureDialog)
    assert dialog.job.view == "rose" and np.ptp(previewed(app, dialog)[..., :3], axis=2).max() > 150
    dialog.reject()
