"""Faults in a stored workspace."""

import json
import shutil
from pathlib import Path

import numpy as np
import pytest

import seisviz
from seisviz.workspace.kind import items_of, settings_of
from seisviz.workspace.kinds.faults import faults_in
from seisviz.workspace.packed import Packed
from seisviz.workspace.storage import load_workspace, save_workspace

VOLUME = seisviz.from_array(np.ones((6, 8, 30)))


@pytest.fixture
def sample(tmp_path):
    seisviz.export(VOLUME, tmp_path / "cube.sgy")
    return Path(shutil.copy(Path(__file__).parents[1] / "samples" / "workspace-2-faults.seisviz", tmp_path))


def test_surfaces_sticks_and_filters_are_kept(sample, tmp_path):
    workspace = load_workspace(sample)
    surface, picked = (each.on(VOLUME.geometry) for each in items_of(workspace, "faults"))
    assert surface.throw.tolist() == [4, 5, 6] and surface.points[2].tolist() == [5, 2.5, 10]
    assert [len(stick) for stick in picked.sticks] == [2, 2] and picked.area == pytest.approx(75 * 60)
    assert settings_of(workspace, "faults").colouring == "throw"
    assert faults_in(workspace, VOLUME.geometry) == (surface,)
    save_workspace(workspace, tmp_path / "again.seisviz")
    again = faults_in(load_workspace(tmp_path / "again.seisviz"), VOLUME.geometry)
    assert [each.key for each in again] == [surface.key]


@pytest.mark.parametrize(
    ("field", "values"),
    [("triangles", np.uint16([[0, 1, 3]])), ("points", np.full((3, 5), np.nan)), ("points", np.ones(5))],
)
def test_a_damaged_fault_is_refused(sample, field, values):
    stored = json.loads(sample.read_text())
    stored["objects"]["faults"][0][field] = Packed(values).stored
    sample.write_text(json.dumps(stored))
    with pytest.raises(seisviz.SeisvizError, match="F1"):
        load_workspace(sample)
