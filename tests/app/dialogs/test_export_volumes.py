import numpy as np
import pytest
from export_samples import numbered_cube
from PySide6.QtCore import Qt, QTimer
from PySide6.QtWidgets import QAbstractButton, QAbstractSpinBox, QApplication, QLineEdit
from seisviz_app.dialogs.export_volumes import ExportVolumesDialog

import seisviz
from seisviz.batch.export import export_volumes
from seisviz.cli.compute import command_line
from seisviz.formats.opening import open_volume
from seisviz.survey.region import Region

BOX = Region((5, 9, 2), (30, 80, 11))


@pytest.fixture
def volumes(tmp_path):
    export_volumes([(numbered_cube(), tmp_path / "north.sgy")])
    cube = open_volume(tmp_path / "north.sgy")
    coherence = seisviz.attribute(cube, "coherence", dip_method="none")
    return {
        "Amplitude": cube,
        "Faults / R&D": coherence,
        "Faults, R&D": coherence,
        "Unsaved": numbered_cube(),
    }


@pytest.fixture
def dialog(qtbot, volumes):
    dialog = ExportVolumesDialog(volumes, BOX, None, chosen="Faults / R&D")
    qtbot.addWidget(dialog)
    with qtbot.waitExposed(dialog):
        dialog.show()
    return dialog


@pytest.fixture
def click(qtbot):
    def click(button):
        near_its_mark = button.rect().center()
        near_its_mark.setX(8)
        qtbot.mouseClick(button, Qt.MouseButton.LeftButton, pos=near_its_mark)

    return click


def retype(qtbot, field, text):
    field.selectAll()
    qtbot.keyClick(field, Qt.Key.Key_Delete)
    qtbot.keyClicks(field, text)


def test_by_default_the_chosen_volume_goes_whole_beside_its_source(dialog, click, volumes, tmp_path):
    size = (tmp_path / "north.sgy").stat().st_size / 1e6
    assert dialog.summary.text() == f"70 × 135 traces of 21 samples: {size:.1f} MB."
    click(dialog.export_button)
    assert dialog.result() and dialog.jobs == [(volumes["Faults / R&D"], tmp_path / "north_faults_r_d.sgy")]


def test_several_cropped_volumes_as_zarr(qtbot, dialog, click, volumes):
    for button in (dialog.ticks["Faults, R&D"], dialog.part.cropped, dialog.zarr):
        click(button)
    assert [(a.value(), b.value()) for a, b in dialog.part.limits] == [(10, 58), (309, 379), (108, 140)]
    retype(qtbot, dialog.part.limits[2][1], "161")  # between samples, and not yet entered
    click(dialog.export_button)
    assert [path.name for _, path in dialog.jobs] == ["north_faults_r_d.zarr", "north_faults_r_d_2.zarr"]
    np.testing.assert_array_equal(dialog.jobs[0][0], volumes["Faults / R&D"][5:30, 9:80, 2:16])


def test_a_typed_suffix_chooses_the_format(qtbot, dialog, click):
    retype(qtbot, dialog.names["Faults / R&D"], "v1.2.zarr")
    click(dialog.export_button)
    assert dialog.jobs[0][1].name == "v1.2.zarr" and dialog.zarr.isChecked()


@pytest.mark.parametrize(
    ("name", "reason"),
    [
        ("north", "source"),
        (" ", "file name"),
        ("absent/a", "does not exist"),
        ("north_amplitude", "same output"),
    ],
)
def test_a_bad_name_is_explained_and_the_dialog_stays(qtbot, dialog, click, name, reason):
    click(dialog.ticks["Amplitude"])
    retype(qtbot, dialog.names["Faults / R&D"], name)
    click(dialog.export_button)
    assert dialog.isVisible() and reason in dialog.summary.text() and dialog.jobs == []


def test_enter_exports(qtbot, dialog):
    assert dialog.export_button.isDefault() and not dialog.copy_button.isDefault()
    qtbot.keyClick(dialog.folder, Qt.Key.Key_Return)
    assert len(dialog.jobs) == 1


def test_nothing_ticked_cannot_be_exported(dialog, click):
    click(dialog.ticks["Faults / R&D"])
    assert not dialog.export_button.isEnabled() and not dialog.copy_button.isEnabled()


@pytest.mark.parametrize("answer", ["Replace", "Cancel"])
def test_it_asks_before_replacing(dialog, click, tmp_path, answer):
    (tmp_path / "north_faults_r_d.sgy").write_text("earlier")
    asked = []

    def reply():
        question = QApplication.activeModalWidget()
        asked.append(question.text())
        click(next(button for button in question.buttons() if answer in button.text()))

    QTimer.singleShot(0, reply)
    click(dialog.export_button)
    assert asked == ["north_faults_r_d.sgy already exists."]
    assert bool(dialog.jobs) == (answer == "Replace") != dialog.isVisible()


def test_copying_the_command_line(qtbot, dialog, click, volumes, tmp_path):
    click(dialog.copy_button)
    qtbot.waitUntil(lambda: dialog.summary.text() == "Copied the command.")
    expected = command_line(volumes["Faults / R&D"], tmp_path / "north_faults_r_d.sgy")
    assert QApplication.clipboard().text() == expected
    click(dialog.ticks["Unsaved"])
    click(dialog.copy_button)
    qtbot.waitUntil(lambda: "No command" in dialog.summary.text())
    assert dialog.isVisible()


def test_every_control_has_a_tooltip(dialog):
    controls = [
        each for kind in (QAbstractButton, QAbstractSpinBox, QLineEdit) for each in dialog.findChildren(kind)
    ]
    assert all(control.toolTip() or control.parent().toolTip() for control in controls)
