import random

import numpy as np
import pytest
from msgspec.structs import replace

import seisviz
from seisviz.attributes.catalogue import catalogue
from seisviz.display.blends import blends
from seisviz.display.layer import PAIRS, Cube, Layer
from seisviz.workspace.chaining import layer_title, possible_sources, upstream, with_source, without_layers
from seisviz.workspace.displays import with_roses, with_volume
from seisviz.workspace.fitting import layer_fit
from seisviz.workspace.goals import offers_by_goal, search
from seisviz.workspace.model import Workspace
from seisviz.workspace.open_survey import OpenSurvey
from seisviz.workspace.plan import Plan
from seisviz.workspace.presets import preset, save_preset
from seisviz.workspace.storage import load_workspace, save_workspace

ENERGY = Layer(attribute="coherent_energy", parameters={"dip_method": "none"})
COHERENCE = Layer(attribute="coherence", parameters={"dip_method": "none"})
BANDPASS = Layer(attribute="bandpass", visible=False)


@pytest.fixture(scope="module")
def plan_of(tmp_path_factory):
    path = tmp_path_factory.mktemp("chains") / "cube.sgy"
    seisviz.export(seisviz.from_array(np.random.default_rng(0).normal(size=(9, 11, 60))), path)
    survey = OpenSurvey(Cube(str(path)))
    return lambda layers: Plan(survey, Workspace(Cube(str(path)), tuple(layers)))


def test_a_chain_in_any_order_is_saved_and_gives_a_scripts_numbers(plan_of, tmp_path):
    plan = plan_of(with_source(with_source([COHERENCE, BANDPASS, ENERGY], 0, 2), 2, 1))
    save_workspace(plan.workspace, tmp_path / "chain.seisviz")
    coat = plan_of(load_workspace(tmp_path / "chain.seisviz").layers).stack.coats[0]
    expected = seisviz.open(plan.workspace.cube.path)
    for layer in (BANDPASS, ENERGY, COHERENCE):
        expected = seisviz.attribute(expected, layer.attribute, **layer.parameters)
    np.testing.assert_array_equal(np.asarray(coat.volumes[0]), np.asarray(expected))
    assert coat.title == "Coherence of Coherent energy of Band-pass filter"
    assert coat.title in plan.stack.exportable()


@pytest.mark.parametrize(
    "layers",
    [
        [replace(COHERENCE, reads=7)],
        [replace(COHERENCE, id=1, reads=1)],
        [replace(COHERENCE, id=1, reads=2), replace(ENERGY, id=2, reads=1)],
        [replace(COHERENCE, reads=1), Layer(attribute="dip_azimuth", id=1)],
    ],
)
def test_a_broken_chain_is_left_out_with_the_reason(plan_of, layers):
    stack = plan_of(layers).stack
    assert stack.coats[0] is None and "Choose what it reads" in stack.problems[0]


def test_no_edit_leaves_a_circle_or_a_loose_end():
    chance = random.Random(0)
    for _ in range(200):
        layers = [replace(ENERGY, name=name) for name in "abcdef"]
        for place in chance.choices(range(6), k=8):
            layers = with_source(layers, place, chance.choice([None, *possible_sources(layers, place)]))
        gone = chance.sample(range(6), 2)
        staying = without_layers(layers, gone)
        for layer in staying:
            before = next(each for each in layers if each.name == layer.name)
            kept = [layers[place].name for place in upstream(layers, before) if place not in gone]
            assert [staying[place].name for place in upstream(staying, layer)] == kept
            assert layer.name not in kept and (layer.reads is None) == (not kept)


def test_a_preset_keeps_chains_but_none_that_start_in_a_file():
    layers = with_source(
        with_source([Layer(cube=Cube("monitor.sgy")), ENERGY, BANDPASS, COHERENCE], 1, 0), 3, 2
    )
    assert layer_title(layers[1], layers) == "Coherent energy of monitor"
    save_preset("Mine", layers)
    kept = preset("Mine").layers
    assert [layer_title(each, kept) for each in kept] == ["Band-pass filter", "Coherence of Band-pass filter"]


@pytest.mark.parametrize("show", [with_volume, with_roses])
def test_layers_made_for_a_volume_or_roses_are_fitted(plan_of, show):
    plan = plan_of([Layer()])
    made = show(plan, True, 0).layers[-1]
    assert made.parameters == layer_fit(made, plan.survey) != {} and made.fade_noise


def test_every_layer_is_offered_under_a_goal_and_found_by_its_name():
    offers = {each.attribute: each for group in offers_by_goal().values() for each in group}
    assert offers.keys() == {"amplitude", *PAIRS, *blends(), *catalogue()}
    for name, offer in offers.items():
        assert next(iter(search(offer.title.upper()).values()))[0].title == offer.title, name
    assert [each.attribute for each in search("sinkholes")["Folds, reefs and karst"]] == ["bowl"]
    assert not search("zebra")
