"""What must hold for every attribute, whatever the data."""

import subprocess
import sys

import numpy as np
import pytest
from synthetics import Grid, plane

import seisviz
from seisviz.engine.cache import cache
from seisviz.engine.graph import sharing_inputs
from seisviz.survey.region import Region

_DOWN_TRACES = (
    *("envelope", "sweetness", "rms_amplitude", "relative_impedance"),
    *("spectral_magnitude", "peak_magnitude", "spectral_balance"),
)
CASES = [
    ("inline_dip", {}),
    ("crossline_dip", {"multiwindow": False, "dip_max": 50, "dip_window_samples": 21}),
    ("inline_dip", {"dip_method": "tensor"}),
    ("crossline_dip", {"dip_method": "instantaneous"}),
    ("inline_dip", {"dip_smoothing": "median", "dip_smoothing_radius": 2}),
    ("coherence", {}),
    ("coherence", {"window_traces": 7, "window_samples": 5, "dip_method": "tensor"}),
    ("coherence", {"method": "eigenstructure", "dip_method": "none"}),
    ("coherence", {"method": "semblance", "dip_method": "none"}),
    ("coherence", {"method": "semblance", "window_samples": 19}),
    *(("coherence", {"method": method}) for method in ("sobel", "chaos", "crosscorrelation")),
    ("coherence", {"method": "eigenstructure_search", "window_shape": "elliptical", "window_samples": 5}),
    ("inline_gradient", {}),
    ("inline_dip", {"dip_method": "correlation"}),
    ("crossline_dip", {"dip_method": "correlation", "dip_aperture": 170, "dip_window_samples": 29}),
    ("coherence", {"dip_method": "correlation", "multiwindow": False, "remove_trend": True}),
    ("k1", {"dip_method": "correlation", "dip_window_samples": 21, "wavelength": 200, "along_dip": True}),
    ("k2", {"dip_method": "correlation", "dip_window_samples": 21, "wavelength": 1100, "along_dip": True}),
    ("convergence", {"wavelength": 1100}),
    ("coherence", {"calm_gaps": True}),
    ("confidence", {}),
    ("confidence", {"dip_method": "correlation"}),
    ("structure_filter", {"method": "adaptive", "window_traces": 7, "dip_method": "correlation"}),
    ("structure_filter", {}),
    ("structure_filter", {"method": "median", "window_traces": 5}),
    ("structure_filter", {"method": "mean", "passes": 2, "edge_threshold": 0.7}),
    ("coherence", {"multispectral": True}),
    ("k_euler", {"azimuth": 70}),
    ("aberrancy", {}),
    ("aberrancy", {"dip_method": "correlation", "wavelength": 1100}),
    ("e_pos", {}),
    ("e_neg", {"wavelength": 1100}),
    *((name, {}) for name in _DOWN_TRACES),
    ("instantaneous_phase", {}),
    ("instantaneous_frequency", {}),
    ("peak_frequency", {"lowest_frequency": 12}),
]
cases = pytest.mark.parametrize(("name", "settings"), CASES, ids=lambda value: str(value))
AMPLITUDE_POWER = {
    "inline_gradient": 2,
    **dict.fromkeys(("structure_filter", "e_pos", "e_neg", *_DOWN_TRACES), 1),
}
GRID = Grid((14, 19, 90), bin_size=(25, 18))


def rough_cube():
    cube = GRID.cube(lambda north, east: plane(12, 40)(north, east) + 15 * (east > 30))
    cube += 0.4 * np.random.default_rng(5).normal(size=cube.shape).astype(np.float32)
    cube *= np.logspace(0, 4, 90, dtype=np.float32)
    cube[3:5, 4:8] = cube[10, 12, 50:] = cube[8, 2, 33] = np.nan
    cube[11:, :, :20] = 0
    return cube


def values(cube, name, settings):
    return np.asarray(seisviz.attribute(GRID.volume(cube), name, **settings))


@cases
def test_any_cut_gives_the_same_bits(name, settings):
    attribute = seisviz.attribute(GRID.volume(rough_cube()), name, **settings)
    whole = attribute.read(Region.whole(GRID.shape))
    corners = np.sort(np.random.default_rng(6).integers(GRID.shape, size=(6, 2, 3)), axis=1)
    boxes = [tuple(map(slice, start, stop + 1)) for start, stop in corners]
    for cut in [
        np.s_[0],
        np.s_[7],
        np.s_[:, 18],
        np.s_[..., 0],
        np.s_[..., 47],
        np.s_[..., 89],
        (12, 16, 70),
        *boxes,
    ]:
        cache.clear()
        np.testing.assert_array_equal(attribute[cut], whole[cut])


@cases
def test_no_step_spoils_an_input_that_the_next_layer_shares(name, settings):
    attribute = seisviz.attribute(GRID.volume(rough_cube()), name, **settings)
    level = Region.whole(GRID.shape).along(2, 18, 19)
    with sharing_inputs():
        first = attribute.read(level).copy()
        cache.clear()
        np.testing.assert_array_equal(attribute.read(level), first)


@cases
def test_only_nulls_give_nulls(name, settings):
    cube = rough_cube()
    result = values(cube, name, settings)
    np.testing.assert_array_equal(np.isfinite(result), np.isfinite(cube))
    if name == "coherence":
        assert 0 <= np.nanmin(result) <= np.nanmax(result) <= 1


@cases
@pytest.mark.parametrize("exponent", [-40, 40])
def test_the_amplitudes_scale_changes_nothing(name, settings, exponent):
    cube, scale = rough_cube() / 128, 2.0**exponent
    expected = values(cube, name, settings) * np.float32(scale ** AMPLITUDE_POWER.get(name, 0))
    np.testing.assert_allclose(values(cube * scale, name, settings), expected, rtol=0, atol=1e-37)


@pytest.mark.parametrize("scale", [1e-12, 1e12])
def test_a_decimal_scale_changes_only_rounding(scale):
    cube = rough_cube()
    np.testing.assert_allclose(
        values(cube * scale, "coherence", {}), values(cube, "coherence", {}), atol=1e-3
    )


@cases
def test_a_mute_is_flat_and_continuous(name, settings):
    cube = GRID.cube(plane(12, 40))
    cube[..., :45] = 0
    quiet = 1 if name == "coherence" else 0
    assert (values(cube, name, settings)[..., :32] == quiet).all()
    assert (values(cube * 0, name, settings) == quiet).all()


@cases
def test_a_lone_wavelet_fading_through_the_denormals_is_finite(name, settings):
    delays = (GRID.depths() - plane(12, 40)(*GRID.positions())[..., None]) / 16
    assert np.isfinite(values((1 - 2 * delays**2) * np.exp(-(delays**2)), name, settings)).all()


@cases
@pytest.mark.parametrize("shape", [(1, 1, 1), (2, 2, 2), (1, 9, 30), (9, 1, 3), (5, 4, 1), (1, 1, 40)])
def test_tiny_cubes_and_lines_are_finite(name, settings, shape):
    cube = np.random.default_rng(7).normal(size=shape)
    assert np.isfinite(values(cube, name, settings)).all()
    assert np.isnan(values(cube * np.nan, name, settings)).all()


def test_the_catalogue_loads_without_numba():
    code = "import sys, seisviz.attributes.catalogue as c; c.catalogue(); print('numba' in sys.modules)"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "False"
