import threading

import numpy as np
import pytest
from horizon_samples import rows, surface, survey
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDialog, QMessageBox, QWidget
from seisviz_app.dialogs import horizon_import
from seisviz_app.dialogs.horizon_import import import_horizons
from seisviz_app.dialogs.horizon_import_questions import ColumnsQuestion, NamesQuestion, VerticalQuestion
from seisviz_app.work.tasks import announcer, tasks_running

from seisviz.formats.horizons.reading import read_horizon

GEOMETRY = survey()
Z = surface(GEOMETRY)


class Desk:
    def __init__(self, qtbot, path):
        self.qtbot, self.path, self.window, self.imported = qtbot, path, QWidget(), []
        qtbot.addWidget(self.window)
        self.window.show()

    def start(self, content):
        self.path.write_text(content)
        import_horizons(self.path, GEOMETRY, self.window, lambda *result: self.imported.append(result))

    def shown(self, kind=QDialog):
        return [dialog for dialog in self.window.findChildren(kind) if dialog.isVisible()]

    def dialog(self, kind):
        self.qtbot.waitUntil(lambda: bool(self.shown(kind)))
        return self.shown(kind)[0]

    def accept(self, question):
        self.qtbot.mouseClick(question.import_button, Qt.MouseButton.LeftButton)

    def finish(self):
        self.qtbot.waitUntil(lambda: not tasks_running() and not self.window.children())
        for horizon, options, _ in self.imported:
            assert read_horizon(self.path, GEOMETRY, options).horizon.key == horizon.key
        return [horizon for horizon, _, _ in self.imported]


@pytest.fixture
def desk(qtbot, tmp_path):
    return Desk(qtbot, tmp_path / "top.txt")


def test_a_clear_file_needs_no_question(desk):
    desk.start(rows("{il} {xl} {up}")(GEOMETRY, Z) + "2 2 -1100\n")
    np.testing.assert_array_equal(desk.finish(), [Z])
    assert "208 of 209 points fall in the survey" in desk.imported[0][2]
    assert "sign was changed" in desk.imported[0][2]


def test_doubtful_columns_are_asked_about(desk, qtbot):
    desk.start(rows("{il} {xl} 1200.5 {z}")(GEOMETRY, Z))
    question = desk.dialog(ColumnsQuestion)
    qtbot.keyClicks(question.roles[2], "S")
    assert not question.import_button.isEnabled() and "Mark one column" in question.problem.text()
    qtbot.keyClicks(question.roles[3], "T")
    desk.accept(question)
    np.testing.assert_array_equal(desk.finish(), [Z])


def test_ticked_horizons_are_imported_and_a_bad_one_does_not_stop_the_rest(desk, qtbot):
    parts = [
        rows(name + " {il} {xl} {z}")(GEOMETRY, Z + shift) for name, shift in (("A", 0), ("B", 9), ("C", 30))
    ]
    desk.start("Away 1 1 1100\n" + "".join(parts))
    question = desk.dialog(NamesQuestion)
    question.names.setCurrentRow(2)
    qtbot.keyClick(question.names, Qt.Key.Key_Space)
    desk.accept(question)
    box = desk.dialog(QMessageBox)
    assert "falls in the survey" in box.text()
    qtbot.keyClick(box, Qt.Key.Key_Return)
    horizons = desk.finish()
    assert [horizon.name for horizon in horizons] == ["A", "C"]
    np.testing.assert_array_equal(horizons, [Z, Z + 30])


def test_a_heading_in_the_wrong_domain_can_be_overruled(desk, qtbot):
    desk.start(rows("{il} {xl} {z}", "IL XL Depth\n")(GEOMETRY, Z))
    qtbot.keyClick(desk.dialog(VerticalQuestion), Qt.Key.Key_Return)
    np.testing.assert_array_equal(desk.finish(), [Z])


@pytest.mark.parametrize("content, kind", [("<b>Notes</b>", QMessageBox), ("1 2 3\n", ColumnsQuestion)])
def test_errors_and_cancelled_questions_import_nothing(desk, qtbot, content, kind):
    desk.start(content)
    qtbot.keyClick(desk.dialog(kind), Qt.Key.Key_Escape)
    assert desk.finish() == []


def test_a_slow_read_shows_itself_and_can_be_cancelled(desk, qtbot, monkeypatch):
    go_on = threading.Event()
    monkeypatch.setattr(horizon_import, "read_horizon", lambda *given: go_on.wait(9) and read_horizon(*given))
    with qtbot.waitSignal(announcer.started) as started:
        desk.start(rows("{il} {xl} {z}")(GEOMETRY, Z))
    assert started.args[0].title == "Reading top.txt"
    started.args[0].cancel()
    go_on.set()
    assert desk.finish() == []
