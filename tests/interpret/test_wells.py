from dataclasses import replace

import numpy as np
import pytest
from demo_cube import demo_volume
from field_data import ricker as ricker_at
from well_files import HEAD, survey

import seisviz
from seisviz.demo.survey import demo_horizons
from seisviz.demo.wells import demo_wells
from seisviz.formats.wells.options import WellOptions
from seisviz.formats.wells.reading import WellReader
from seisviz.formats.wells.writing import write_folder
from seisviz.interpret.wells.nearness import Legs
from seisviz.interpret.wells.route import route
from seisviz.interpret.wells.surfaces import likeliest_top, misfits, piercing
from seisviz.interpret.wells.synthetic import BESIDE, Tie, reflections, ricker, traces_along, wavelet_from
from seisviz.survey.well_path import WellPath
from seisviz.survey.well_times import TimeDepth

SLANT = WellPath.from_angles([0, 400], [45, 45], [90, 90])


def drilled(path=SLANT, head=HEAD, **fields):
    """At 2000 m/s, so that a metre is a millisecond."""
    return seisviz.Well("A", head, 0.0, path, TimeDepth.from_velocity(2000), **fields)


def test_sampling_a_linear_field_is_exact_and_ends_with_the_cube():
    x, y = survey().coordinates()
    cube = (x[..., None] - HEAD[0]) + 2 * (y[..., None] - HEAD[1]) + 3 * 4 * np.arange(20)
    values = drilled().sample(survey(cube=cube.astype(np.float32)), [0, 33.3, 100, 300])
    assert np.allclose(values[:3], 4 * np.sqrt(0.5) * np.array([0, 33.3, 100]), atol=1e-3) and np.isnan(
        values[3]
    )


def test_one_interface_gives_the_wavelet_at_its_time():
    md = np.arange(0, 400, 0.1)
    logs = {"MD": md, "DT": np.where(md < 201.5, 500.0, 400), "RHOB": np.where(md < 201.5, 2.0, 2.4)}
    axis = survey(cube=np.zeros((2, 2, 100))).geometry.z
    tie = Tie.of(reflections(drilled(WellPath.vertical(400), logs=logs), axis), ricker(1000 / 30 / 4), None)
    assert np.allclose(tie.synthetic, 0.2 * ricker_at(4 * tie.samples - 201.45), atol=0.004)
    assert reflections(drilled(logs={"MD": md, "DT": logs["DT"]}), axis) is None


@pytest.mark.parametrize(("interval", "scale"), [(4, 1e-12), (2, 1e12)])
def test_the_bulk_shift_is_found_in_noise(interval, scale):
    random, md = np.random.default_rng(3), np.arange(0, 900, 0.5)
    level = np.repeat(random.normal(0, 0.08, 90), 20)
    times = np.arange(0, 1000, interval)
    trace = ricker_at(times[:, None] - md[1:] + 0.25 - 13) @ np.diff(level)
    noise = random.normal(size=(9, 9, len(times))) @ ricker_at(times[:, None] - times)
    cube = scale * (trace + noise * trace.std() / noise.std() / 2)
    volume = seisviz.from_array(cube.astype(np.float32), sample_interval=interval)
    well = drilled(
        WellPath.vertical(900), (100, 100), logs={"MD": md, "DT": 400 / np.exp(level), "RHOB": 2 + 0 * md}
    )
    traces, period = traces_along(well, volume), 1000 / 30 / interval
    for wavelet in ricker(period), wavelet_from(traces, period):
        tie = Tie.of(reflections(well, volume.geometry.z), wavelet, traces[BESIDE])
        best = tie.best_shift(period)
        assert best * interval == pytest.approx(13, abs=1) and tie.correlation(best) > 0.8 > tie.correlation()


def test_tops_and_paths_against_a_dipping_horizon():
    volume = survey()
    z = 50 + 0.5 * (volume.coordinates()[0] - HEAD[0])
    horizon = seisviz.Horizon(z, volume.geometry)
    well = drilled(tops={"High": 60 * np.sqrt(2), "Near": 104 * np.sqrt(2)})
    rows = misfits([well, replace(well, shift=5), replace(well, head=(0, 0))], horizon)
    assert np.allclose([row[-2:] for row in rows[:4]], np.c_[[-20, 2, -15, 7], [-20, 2, -15, 7]], atol=1e-3)
    assert (
        np.isnan(rows[-1].misfit)
        and likeliest_top(rows, "x") == "Near"
        and likeliest_top(rows, "high") == "High"
    )
    spot, is_cut = piercing(well, horizon)
    assert is_cut and np.allclose(spot - HEAD, (100, 0), atol=0.01)
    assert not piercing(drilled(WellPath.vertical(20)), horizon)[1]


def test_distances_are_to_the_line_and_in_metres():
    legs = Legs([seisviz.Lineament(np.array([(0, 0), (0, 1000), (0, 2000.0)]), map_unit="ft")])
    assert legs.distance(np.array([300, 400])) == pytest.approx(300 * 0.3048)
    assert legs.distance(np.array([300, -400])) == pytest.approx(500 * 0.3048)
    assert legs.lengths_within(np.array([300, 900]), 500 * 0.3048).sum() == pytest.approx(800 * 0.3048)
    assert np.isnan(Legs([]).distance(np.zeros(2)))


def test_a_line_visits_wells_in_order_and_follows_a_lateral():
    geometry = survey(cube=np.zeros((60, 70, 200), np.float32)).geometry
    places = [(30, 35), (10, 10), (40, 60), (12, 25)]
    wells = [drilled(WellPath.vertical(500), geometry.to_map(*place)) for place in places]
    points = route(wells, geometry) - 1
    assert np.allclose(points[1:-1], [(12, 25), (30, 35)]) and points[0, 1] < 10 and points[-1, 1] > 60
    lateral = drilled(WellPath.from_angles([0, 300, 900], [0, 90, 90], [0, 30, 110]))
    line = seisviz.Lineament(np.column_stack(geometry.to_map(*(route([lateral], geometry) - 1).T)))
    assert max(Legs([line]).distance(point[:2]) for point in lateral.at(np.arange(900))) < 12
    with pytest.raises(seisviz.SeisvizError, match="no direction"):
        route(wells[:1], geometry)


def test_the_demo_wells_tie_and_survive_as_files(tmp_path):
    wells, volume = demo_wells(), demo_volume()
    write_folder(wells, tmp_path)
    again = {well.name: well for well in WellReader(tmp_path, volume.geometry).read(WellOptions()).wells}
    assert len(again) == 12
    for well in wells:
        read, late = again[well.name], 14 * (well.name == "Made-up 3")
        assert read.made_up and read.columns == well.columns and np.allclose(read.fractures, well.fractures)
        assert np.allclose(read.at(well.stations), well.at(well.stations), atol=0.2)
        tie = Tie.of(reflections(read, volume.geometry.z), ricker(7), traces_along(read, volume)[BESIDE])
        assert 4 * tie.best_shift(7) == pytest.approx(-late, abs=1) and tie.correlation(-late / 4) > 0.9
        assert misfits([read], demo_horizons()["Top carbonate"])[-1].misfit == pytest.approx(late, abs=1)
