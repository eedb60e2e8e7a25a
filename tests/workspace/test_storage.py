import json
import shutil
from pathlib import Path

import numpy as np
import pytest
from msgspec.structs import replace

import seisviz
from seisviz.display.layer import Cube, Layer
from seisviz.display.painting import paint_fully
from seisviz.formats.options import OpenOptions
from seisviz.survey.files import settings_folder
from seisviz.workspace.kind import items_of, kinds
from seisviz.workspace.kinds.crossplots import missing_axes
from seisviz.workspace.model import Workspace
from seisviz.workspace.open_survey import MissingCube, OpenSurvey
from seisviz.workspace.plan import Plan
from seisviz.workspace.presets import (
    asked_for,
    delete_preset,
    preset,
    read_preset,
    save_preset,
    saved_presets,
)
from seisviz.workspace.storage import load_workspace, save_workspace
from seisviz.workspace.strata_work import restore_age

SAMPLES = Path(__file__).parents[1] / "samples"


@pytest.fixture
def sample(tmp_path):
    """A version 1 workspace that uses every field, beside its cube."""
    values = np.random.default_rng(0).normal(size=(6, 8, 30))
    seisviz.export(seisviz.from_array(values), tmp_path / "cube.sgy")
    return Path(shutil.copy(SAMPLES / "workspace-1.seisviz", tmp_path))


def holds(newer, older):
    """Everything in `older`, whatever fields have been added."""
    if isinstance(older, dict):
        return all(name in newer and holds(newer[name], value) for name, value in older.items())
    if isinstance(older, list):
        return len(newer) == len(older) and all(map(holds, newer, older))
    return newer == older


def test_a_version_1_workspace_opens_whole(sample, tmp_path):
    workspace = load_workspace(sample)
    plan = Plan(OpenSurvey.behind(workspace), workspace)
    assert not plan.stack.problems and plan.indices == (1, 2, 10) and plan.box.shape == (3, 4, 11)
    assert plan.horizons["Top"][2, 3] == 40 + 2 + 3 / 4 and np.isnan(plan.horizons["Top"][0, 0])
    slots = ["z", "horizon:Top", "line:Tie", "box", "roses", "pinned inline"]
    assert all(
        picture.current.all() for picture in paint_fully({slot: plan.order(slot) for slot in slots}).values()
    )
    save_workspace(workspace, tmp_path / "again.seisviz")
    again, original = (json.loads(path.read_text()) for path in (tmp_path / "again.seisviz", sample))
    assert holds(again, original | {"version": 2})


def test_a_version_2_workspace_opens_whole(sample, tmp_path):
    newer = Path(shutil.copy(SAMPLES / "workspace-2.seisviz", tmp_path))
    workspace = load_workspace(newer)
    assert (
        workspace.preset == "shape" and workspace.set_aside["coherence"][1].cube.path == workspace.cube.path
    )
    assert workspace.horizons[1].limits == (60, 70) and workspace.parked.before == (3, 4, 48)
    assert not Plan(OpenSurvey.behind(workspace), workspace).problems
    save_workspace(workspace, tmp_path / "again.seisviz")
    assert json.loads((tmp_path / "again.seisviz").read_text()).keys() >= json.loads(newer.read_text()).keys()


def test_tracking_geologic_time_and_crossplots_open_whole(sample, tmp_path):
    workspace = load_workspace(shutil.copy(SAMPLES / "workspace-2-strata.seisviz", tmp_path))
    survey = OpenSurvey.behind(workspace)
    restore_age(survey, workspace)
    plan = Plan(survey, workspace)
    top, (crossplot,) = plan.horizons["Top"], items_of(workspace, "crossplots")
    assert top.confidence[2, 3] == 0.75 and top.is_filled[5].all() and top.rubbed_out.sum() == 1
    assert plan.age and plan.map_slot == "strata" and not plan.problems and not missing_axes(plan, crossplot)


def test_every_kind_has_a_sample_and_saving_drops_nothing_from_one(tmp_path):
    held = set()
    for path in SAMPLES.glob("workspace-*.seisviz"):
        workspace = load_workspace(shutil.copy(path, tmp_path))
        save_workspace(workspace, again := tmp_path / "again.seisviz")
        assert holds(json.loads(again.read_text()), json.loads(path.read_text()) | {"version": 2}), path.name
        held |= {name for name in kinds() if items_of(workspace, name)}
    assert held == {name for name, kind in kinds().items() if kind.item}


def test_version_1_may_name_a_removed_line_and_version_2_may_not(sample):
    sample.write_text(sample.read_text().replace("line:Tie", "line:Gone"))
    remarks = []
    assert load_workspace(sample, remarks.append).section == "inline" and "no line 'Gone'" in remarks[0]
    sample.write_text(sample.read_text().replace('"version": 1', '"version": 2'))
    with pytest.raises(seisviz.SeisvizError, match="Unknown section 'line:Gone'"):
        load_workspace(sample)


def test_a_damaged_preset_is_named_and_hides_no_other():
    for name in ("Good", "Bad"):
        save_preset(name, (Layer(),))
    for path in (settings_folder() / "presets").iterdir():
        if "Bad" in path.read_text():
            path.write_text(path.read_text()[:80])
    damaged = []
    assert list(saved_presets(damaged.append)) == ["Good"] and "not a readable preset" in damaged[0]
    with pytest.raises(seisviz.SeisvizError, match="not a readable preset"):
        preset("Bad")


def test_a_saved_preset_outlives_a_built_in_one_that_takes_its_name(monkeypatch):
    own = (Layer(attribute="k2"),)
    with monkeypatch.context() as first_release:
        first_release.setattr("seisviz.workspace.presets.BUILT_IN", ())
        save_preset("faults", own)
    assert asked_for("faults").layers == own != preset("faults").layers
    assert saved_presets() == {"faults (saved)": asked_for("faults")}
    delete_preset("faults (saved)")
    assert not saved_presets() and asked_for("faults") == preset("faults")


def test_a_version_1_preset_opens():
    assert read_preset(SAMPLES / "preset-1.json").layers[1].parameters == {"alpha": 0.25}


def test_horizons_keep_their_place_under_a_crop(sample):
    workspace = load_workspace(sample)
    cropped = replace(workspace, cube=replace(workspace.cube, options=OpenOptions(inline_range=(3, 5))))
    assert Plan(OpenSurvey.behind(cropped), cropped).horizons["Top"][0, 3] == 42.75


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_workspace_saved_by_a_text_editor_opens(sample, encoding):
    layers = load_workspace(sample).layers
    sample.write_bytes(sample.read_text().replace("\n", "\r\n").encode(encoding))
    assert load_workspace(sample).layers == layers


@pytest.mark.parametrize(
    "old, new, words",
    [
        ('"version": 1', '"version": 99', "newer"),
        ("seisviz workspace", "other", "not a seisviz workspace"),
        ('"shape_by_curvedness"', '"shape_by_curviness"', "Did you mean"),
        ('"opacity": 0.5', '"opacity": 5', "opacity"),
        ('"count": 8', '"count": 800000000', "impossible"),
        ('"count": 8', '"count": 9', "not a readable"),
        ('"horizon:Top"', '"horizon:Tpo"', "Unknown map.*Did you mean 'horizon:Top'"),
        ('"line:Tie"', '"xline"', "Unknown section"),
        ('"flatten": "Base"', '"flatten": "Bass"', "flatten names the horizon 'Bass'"),
        ('"base": "Base"', '"base": "Bass"', "base of Top names"),
        ('"horizon": "Top"', '"horizon": "Tip"', "coherence layer names the horizon 'Tip'"),
        ('"name": "Base"', '"name": "Top"', "2 horizons are called 'Top'"),
        ('"step": 0', '"step": 2', "inspection"),
        ('"sample_interval"', '"sample_intervall"', "Did you mean 'sample_interval'"),
        ('"options"', '"option"', "unknown field `option`"),
    ],
)
def test_a_bad_workspace_names_its_fault(sample, old, new, words):
    assert old in sample.read_text()
    sample.write_text(sample.read_text().replace(old, new))
    with pytest.raises(seisviz.SeisvizError, match=words):
        load_workspace(sample)


def test_seeded_damage_ends_in_a_plan_or_a_plain_error(sample):
    random, original, outcomes = np.random.default_rng(3), json.loads(sample.read_text()), set()
    junk = [None, -1, 0, 1e300, "", "z", [], {}, True, [0, 0], 2.5]
    for _ in range(400):
        document = node = json.loads(json.dumps(original))
        while True:
            key = random.choice(list(node)) if isinstance(node, dict) else random.integers(len(node))
            if not (isinstance(node[key], dict | list) and node[key] and random.random() < 0.85):
                break
            node = node[key]
        node[key] = junk[random.integers(len(junk))]
        sample.write_text(json.dumps(document))
        try:
            workspace = load_workspace(sample)
            plan = Plan(OpenSurvey.behind(workspace), workspace)
            outcomes.add(
                len([plan.order(slot) for slot in (plan.map_slot, plan.section_slot, "box", "roses")])
            )
        except seisviz.SeisvizError:
            outcomes.add("refused")
    assert outcomes == {4, "refused"}


def test_sources_are_never_replaced_and_missing_ones_are_named(sample, tmp_path):
    workspace = Workspace(Cube(str(tmp_path / "cube.sgy")))
    with pytest.raises(seisviz.SeisvizError, match="source"):
        save_workspace(workspace, tmp_path / "cube.sgy")
    (tmp_path / "cube.sgy").unlink()
    with pytest.raises(MissingCube, match="cube.sgy"):
        OpenSurvey.behind(workspace)


def test_a_preset_leaves_out_what_belongs_to_one_survey():
    steered = Layer(
        attribute="coherence", parameters={"dip_method": "horizon", "horizon": "Top", "window_traces": 5}
    )
    save_preset("Mine", (Layer(cube=Cube("other.sgy")), steered))
    assert [layer.parameters for layer in preset("Mine").layers] == [{"window_traces": 5}]
    with pytest.raises(seisviz.SeisvizError, match="built-in"):
        save_preset("Shape", ())
