import numpy as np
import pytest
from PySide6.QtCore import QPointF, Qt
from PySide6.QtWidgets import QDialog
from segy_files import Survey, doubts, ragged
from seisviz_app.dialogs.import_dialog import ImportDialog
from seisviz_app.work.tasks import stop_tasks

from seisviz.formats.opening import open_volume
from seisviz.formats.options import DECLARATIONS, OpenOptions

SURVEY = Survey(present=ragged(Survey().shape), text=("<b>CLIENT</b> NOBODY",))
LEFT = Qt.MouseButton.LeftButton


@pytest.fixture
def settle(qtbot):
    return lambda dialog: qtbot.waitUntil(lambda: dialog.preview is not None, timeout=30_000)


@pytest.fixture
def show(qtbot, settle):
    def show(path, **options):
        dialog = ImportDialog(path, OpenOptions(**options))
        qtbot.addWidget(dialog)
        with qtbot.waitExposed(dialog):
            dialog.show()
        settle(dialog)
        return dialog

    yield show
    stop_tasks()


def test_it_shows_the_evidence_on_a_small_screen(show, tmp_path):
    dialog = show(SURVEY.save(tmp_path / "a.sgy"))
    assert dialog.width() <= 1366 and dialog.height() <= 700
    assert "<b>CLIENT</b> NOBODY" in dialog.text.toPlainText()
    table = dialog.headers
    rows = [[table.item(row, column).text() for column in range(5)] for row in range(table.rowCount())]
    assert ["189-192", "Inline", "Inline", "110", "118"] in rows
    assert set(dialog.form.controls) == set(DECLARATIONS)
    assert dialog.form.controls["crossline_byte"][0].placeholderText() == "193"

    picture = dialog.outline.grab().toImage()

    def is_filled(i, j):
        view = dialog.outline.getViewBox()
        point = dialog.outline.mapFromScene(view.mapViewToScene(QPointF(*SURVEY.xy(i, j))))
        return picture.pixelColor(point * picture.devicePixelRatio()).rgb() == dialog.outline.accent.rgb()

    assert [is_filled(*at) for at in [(0, 0), (1, 11), (7, 1), (8, 12)]] == [False, True, True, False]
    section = dialog.section.image.image
    live = section[:, 0, 0] == section[:, 0, 2]  # grey, where no data is brown
    np.testing.assert_array_equal(live, SURVEY.present[dialog.preview.section_at])


def test_what_is_typed_is_tried_and_then_kept(show, qtbot, tmp_path):
    dialog = show(SURVEY.save(tmp_path / "a.sgy"), sample_interval=5)
    qtbot.keyClicks(dialog.form.controls["domain"][0], "d")
    qtbot.keyClicks(dialog.form.controls["inline_range"][0], "113")
    with qtbot.waitSignal(dialog.accepted, timeout=30_000):
        qtbot.keyClick(dialog.form.controls["inline_range"][0], Qt.Key.Key_Return)
    assert dialog.options == OpenOptions(sample_interval=5, domain="depth", inline_range=(113, 118))


def test_a_guess_that_is_let_stand_is_not_doubted_again(show, qtbot, tmp_path):
    np.save(path := tmp_path / "a.npy", SURVEY.values)
    dialog = show(path)
    assert "Please check: coordinates, sample interval" in dialog.status.text()
    assert not dialog.form.controls["inline_byte"][0].isVisible()
    qtbot.mouseClick(dialog.open_button, LEFT)
    assert dialog.result() == QDialog.DialogCode.Accepted
    assert doubts(open_volume(path, dialog.options)) == {}


def test_a_file_that_does_not_open_can_be_put_right(show, settle, qtbot, tmp_path):
    path = SURVEY.but(code=0).save(tmp_path / "a.sgy")
    dialog = show(path)
    assert "set “Sample format”" in dialog.status.text() and not dialog.open_button.isEnabled()
    assert dialog.headers.isVisible() and dialog.headers.rowCount() > 4
    qtbot.keyClicks(dialog.form.controls["sample_format"][0], "f")
    settle(dialog)
    assert dialog.section.isVisible()
    qtbot.mouseClick(dialog.open_button, LEFT)
    np.testing.assert_array_equal(open_volume(path, dialog.options), SURVEY.expected)


def test_nonsense_is_explained_and_reset_clears_it(show, settle, qtbot, tmp_path):
    dialog = show(SURVEY.save(tmp_path / "a.sgy"), domain="depth")
    qtbot.keyClicks(dialog.form.controls["bin_size"][0], "wide")
    qtbot.mouseClick(dialog.open_button, LEFT)
    settle(dialog)
    assert dialog.isVisible() and "“Bin size” needs" in dialog.status.text()
    qtbot.mouseClick(dialog.reset_button, LEFT)
    settle(dialog)
    assert dialog.preview.volume.options == OpenOptions()
    qtbot.keyClick(dialog, Qt.Key.Key_Escape)
    assert not dialog.isVisible() and dialog.options == OpenOptions(domain="depth")
