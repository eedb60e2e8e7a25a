"""What the window prepares while the user only looks."""

import numpy as np
import pytest
from seisviz_app.preview.keeping import worth_keeping

import seisviz
from seisviz.display.painting import paint_fully
from seisviz.engine.budget import Budget
from seisviz.engine.cache import cache
from seisviz.engine.graph import voxels_computed
from seisviz.workspace.plan import Plan


def rest(app):
    app.settle()
    app.until(lambda: app.preview.idle)


@pytest.mark.parametrize("cleared", [False, True])
def test_after_a_rest_any_slice_is_only_read_and_is_still_exact(app, cleared):
    app.preset("shape")
    rest(app)
    if cleared:
        cache.clear()
        app.session.step(0, 1)
        rest(app)
    before = voxels_computed.copy()
    app.session.move({0: 11, 1: 90, 2: 37})
    rest(app)
    assert set(voxels_computed - before) <= {"slabs"}

    shown, survey = app.preview.pictures, app.session.plan.survey
    cache.clear()
    survey.sheets = type(survey.sheets)()
    plan = Plan(survey, app.session.workspace)
    for slot, afresh in paint_fully({slot: plan.order(slot) for slot in ("inline", "z")}).items():
        for key, sheet in afresh.order.sheets.items():
            assert np.array_equal(shown[slot].order.sheets[key].values, sheet.values, equal_nan=True)


@pytest.mark.parametrize(
    ("cubes", "kept"),
    [(0.5, []), (1.2, ["dip"]), (2.2, ["dip", "coherence"]), (4.2, ["dip", "coherence", "k1", "k2"])],
)
def test_the_dips_are_kept_first_and_the_lightest_layers_last(cubes, kept, monkeypatch):
    values = np.random.default_rng(0).standard_normal((20, 20, 40), np.float32)
    volume, steering = seisviz.from_array(values), {"dip_method": "correlation", "dip_window_samples": 21}
    layers = [seisviz.attribute(volume, name, **steering) for name in ("k1", "coherence", "k2")]
    monkeypatch.setattr(Budget, "cache_bytes", cubes * values.nbytes / 0.7)
    names = [step.name for step in worth_keeping(layers, [], large=False).in_memory]
    assert names[:2] + sorted(names[2:]) == kept
