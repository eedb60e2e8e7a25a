import json
from pathlib import Path

import numpy as np
import pytest
from landscape import landforms

from seisviz import SeisvizError
from seisviz.workspace.kind import items_of, settings_of
from seisviz.workspace.kinds.lineaments import with_swept
from seisviz.workspace.kinds.wells import wells_of
from seisviz.workspace.storage import load_workspace

SAMPLE = Path(__file__).parents[1] / "samples" / "workspace-2-wells.seisviz"


def test_the_sample_opens_whole():
    workspace, geometry = load_workspace(SAMPLE), landforms().geometry
    first, second = wells_of(workspace, geometry)
    assert (first.name, first.log_names, first.tops) == ("=<b>A</b>", ["DT", "RHOB"], {"Chalk": 60})
    assert np.allclose(first.indices(geometry, 110), (42, 30, 25), atol=0.01)
    assert second.columns == {"Oil": 200} and second.fractures.tolist() == [[90, 80, 5], [95, 80, 185]]
    (traced,) = items_of(workspace, "lineaments")
    assert [round(line.strike) for line in traced.lines(geometry) if traced.set_of(line)] == [90]
    assert settings_of(workspace, "wells").log == "DT"


@pytest.mark.parametrize(
    ("kind", "field", "words"), [("wells", "data", "damaged"), ("lineaments", "points", "counts")]
)
def test_damage_is_named(tmp_path, kind, field, words):
    document = json.loads(SAMPLE.read_text())
    item = document["objects"][kind][0]
    item[field] = item["data"][:-40] if kind == "wells" else item["strengths"]
    (path := tmp_path / "a.seisviz").write_text(json.dumps(document))
    with pytest.raises(SeisvizError, match=words):
        load_workspace(path)


def test_a_new_set_replaces_those_it_overlaps_across_north():
    sets = ()
    for span in (170, 20), (20, 60), (100, 120), (0, 10), (90, 130):
        sets = with_swept(sets, *span)
    assert [(each.first, each.last) for each in sets] == [(20, 60), (0, 10), (90, 130)]
    assert len({each.colour for each in sets}) == 3
