import struct

import numpy as np
import pytest
from horizon_samples import surface, survey

import seisviz
from seisviz.formats.horizons.reading import read_horizon
from seisviz.survey.errors import SeisvizError
from seisviz.survey.horizon import Horizon

GRIDS = {
    "turned": survey(),
    "square": survey(azimuth=0, mirrored=False),
    "deep": survey(azimuth=200, z_unit="m"),
}


def plane(x, y):
    return 1200 + 0.11 * (x - 612345) - 0.07 * (y - 6081234)


def planar(geometry):
    return Horizon(plane(*geometry.to_map(*np.indices(geometry.shape[:2]))), geometry, "Top, @A\nÅre")


@pytest.mark.parametrize("grid", GRIDS)
@pytest.mark.parametrize("ending", ["txt", "charisma", "iesx", "xyz", "irap", "gri"])
def test_picks_and_holes_come_back_on_their_traces(tmp_path, grid, ending):
    horizon = Horizon(surface(GRIDS[grid]), GRIDS[grid], "Top, @A\nÅre")
    seisviz.export(horizon, tmp_path / f"top.{ending}")
    back = read_horizon(tmp_path / f"top.{ending}", horizon.geometry).horizon
    picked = np.isfinite(horizon.z)
    np.testing.assert_allclose(back.z[picked], horizon.z[picked], atol=0.3 if ending == "gri" else 0.01)
    assert np.isnan(back.z[5, 6:8]).all()


@pytest.mark.parametrize("grid", GRIDS)
def test_zmap_nodes_lie_on_the_surface_in_columns_from_north_to_south(tmp_path, grid):
    seisviz.export(planar(GRIDS[grid]), tmp_path / "top.zmap")
    _, header, body = (tmp_path / "top.zmap").read_text().split("@")
    rows, columns, west, east, south, north = map(float, header.splitlines()[2].split(","))
    z = np.array(body.split(), float).reshape(int(columns), int(rows))
    x, y = np.meshgrid(
        np.linspace(west, east, int(columns)), np.linspace(north, south, int(rows)), indexing="ij"
    )
    i, j = GRIDS[grid].to_index(x, y)
    inside, outside = (i > 0) & (i < 12) & (j > 0) & (j < 16), (abs(i - 6) > 6.6) | (abs(j - 8) > 8.6)
    np.testing.assert_allclose(z[inside], plane(x, y)[inside], atol=0.01)
    assert inside.sum() > 150 and (z[outside] == -99999).all()
    back = read_horizon(tmp_path / "top.zmap", GRIDS[grid]).horizon
    np.testing.assert_allclose(back.z[2:-2, 2:-2], planar(GRIDS[grid]).z[2:-2, 2:-2], atol=0.01)


@pytest.mark.parametrize("grid", GRIDS)
def test_irap_nodes_lie_on_the_surface_turned_anticlockwise(tmp_path, grid):
    for name in ("top.irap", "top.gri"):
        seisviz.export(planar(GRIDS[grid]), tmp_path / name)
    numbers = np.array((tmp_path / "top.irap").read_text().split(), float)
    _, rows, dx, dy, _, _, _, _, columns, degrees, x, y = numbers[:12]
    row, column = np.indices((int(rows), int(columns)))
    nodes = x + 1j * y + (column * dx + 1j * row * dy) * np.exp(1j * np.radians(degrees))
    np.testing.assert_allclose(numbers[19:], plane(nodes.real, nodes.imag).ravel(), atol=0.01)
    assert struct.unpack(">3i", (tmp_path / "top.gri").read_bytes()[:12]) == (32, -996, rows)


def test_refusals_leave_what_was_there(tmp_path):
    horizon, path = planar(survey()), tmp_path / "top.xyz"
    path.write_text("mine")
    for thing, target, cause in [
        (horizon, path, "already exists"),
        (horizon, tmp_path / "top.shp", "End the name with"),
        (horizon.changed(horizon.z * np.nan), tmp_path / "none.zmap", "no picks"),
        ([horizon, horizon], tmp_path / "two.xyz", "one horizon"),
    ]:
        with pytest.raises(SeisvizError, match=cause):
            seisviz.export(thing, target)
    with pytest.raises(SeisvizError, match="is a source"):
        seisviz.export(horizon.changed(horizon.z, paths=(path,)), path, overwrite=True)
    assert list(tmp_path.iterdir()) == [path] and path.read_text() == "mine"
