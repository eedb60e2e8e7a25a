import os
import threading
from types import SimpleNamespace

import numpy as np
import pytest
from export_samples import Watched, numbered_cube
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QWidget
from seisviz_app.documents import export_queue
from seisviz_app.work import task_bar
from seisviz_app.work.task_bar import TaskBar, time_left_in_words
from seisviz_app.work.tasks import stop_tasks

from seisviz import SeisvizError
from seisviz.batch import export
from seisviz.formats.opening import open_volume
from seisviz.survey.progress import check_cancelled

PATIENCE_MS = 30_000


@pytest.fixture
def status(qtbot, monkeypatch):
    # As if each export had run long enough to be worth resuming.
    monkeypatch.setattr(export, "CHECKPOINT_SECONDS", 0)
    monkeypatch.setattr(export, "WORTH_RESUMING_SECONDS", 0)
    window = QWidget()
    bar = TaskBar()
    bar.setParent(window)
    bar.queue, bar.heard = export_queue.ExportQueue(window), []
    bar.queue.finished.connect(lambda message: bar.heard.append(("finished", message)))
    bar.queue.failed.connect(lambda error: bar.heard.append(("failed", str(error))))
    qtbot.addWidget(window)
    window.show()
    bar.hide()
    yield bar
    stop_tasks()


def held_cube(gate):
    """Its export stops part way until `gate` is set."""

    def wait(region):
        while region.start[0] >= 64 and not gate.wait(0.005):
            check_cancelled()

    return Watched(numbered_cube(), wait)


def wait_until_idle(qtbot, status):
    qtbot.waitUntil(lambda: not status.queue.busy, timeout=PATIENCE_MS)
    assert status.isHidden()


def test_exports_queue_and_show_progress(qtbot, status, tmp_path):
    gate, cube = threading.Event(), numbered_cube()
    assert status.isHidden() and not status.queue.busy
    status.queue.start([(held_cube(gate), tmp_path / "&a.sgy")])
    status.queue.start([(cube, tmp_path / "b.zarr"), (cube, tmp_path / "c.sgy")])
    qtbot.waitUntil(lambda: status.bar.value() > 0, timeout=PATIENCE_MS)
    assert status.isVisible() and status.title.text() == "Exporting &a.sgy (1 waiting)"
    gate.set()
    wait_until_idle(qtbot, status)
    assert status.heard == [
        ("finished", f"Exported {name} to {tmp_path}") for name in ("&a.sgy", "2 volumes")
    ]
    for name in ("&a.sgy", "b.zarr", "c.sgy"):
        np.testing.assert_array_equal(open_volume(tmp_path / name), cube.array)


@pytest.mark.parametrize("ending", ["button", "window closed"])
def test_stopping_leaves_only_the_earlier_file(qtbot, status, tmp_path, ending):
    (tmp_path / "a.sgy").write_text("earlier")
    status.queue.start([(held_cube(threading.Event()), tmp_path / "a.sgy")])
    status.queue.start([(numbered_cube(), tmp_path / "b.sgy")])
    qtbot.waitUntil(lambda: status.bar.value() > 0, timeout=PATIENCE_MS)
    assert (tmp_path / "a.sgy.partial").is_dir()
    if ending == "button":
        qtbot.mouseClick(status.cancel_button, Qt.MouseButton.LeftButton)
    else:
        stop_tasks()
        assert os.listdir(tmp_path) == ["a.sgy"]
    wait_until_idle(qtbot, status)
    assert os.listdir(tmp_path) == ["a.sgy"] and (tmp_path / "a.sgy").read_text() == "earlier"
    assert status.heard == []


def test_a_name_can_be_used_again_at_once_after_cancel_but_not_before(qtbot, status, tmp_path):
    cube = numbered_cube((4, 5, 6))
    status.queue.start([(held_cube(threading.Event()), tmp_path / "a.sgy")])
    status.queue.start([(cube, tmp_path / "a.sgy")])
    status.cancel_button.click()
    status.queue.start([(cube, tmp_path / "a.sgy")])
    wait_until_idle(qtbot, status)
    assert [kind for kind, _ in status.heard] == ["failed", "finished"]
    np.testing.assert_array_equal(open_volume(tmp_path / "a.sgy"), cube.array)


def test_a_failure_is_reported_keeps_its_work_and_lets_the_next_export_run(qtbot, status, tmp_path):
    def fail(region):
        if region.start[0] >= 64:
            raise SeisvizError("The source has gone.")

    status.queue.start([(Watched(numbered_cube(), fail), tmp_path / "a.sgy")])
    status.queue.start([(numbered_cube(), tmp_path / "b.sgy")])
    wait_until_idle(qtbot, status)
    assert status.heard == [("failed", "The source has gone."), ("finished", f"Exported b.sgy to {tmp_path}")]
    assert sorted(os.listdir(tmp_path)) == ["a.sgy.partial", "b.sgy"]


def test_time_left_ignores_resumed_work_and_a_slow_start(qtbot, status, tmp_path, monkeypatch):
    def resumed_export(jobs, progress, **options):
        for fraction in (0.5, 0.6, 0.7):
            progress(fraction)

    clock = iter([0, 100, 110])
    monkeypatch.setattr(task_bar, "time", SimpleNamespace(monotonic=lambda: next(clock)))
    monkeypatch.setattr(export_queue, "export_volumes", resumed_export)
    status.queue.start([(numbered_cube(), tmp_path / "a.sgy")])
    wait_until_idle(qtbot, status)
    assert (status.bar.value(), status.time_left.text()) == (700, "30 s left")


@pytest.mark.parametrize(
    ("seconds", "words"),
    [(0.1, "1 s"), (59.4, "59 s"), (59.6, "1 min"), (3590, "1 h 0 min"), (8000, "2 h 13 min")],
)
def test_time_left_in_words(seconds, words):
    assert time_left_in_words(seconds) == f"{words} left"
