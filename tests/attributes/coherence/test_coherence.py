import numpy as np
import pytest
from numpy.lib.stride_tricks import sliding_window_view
from scipy.signal import hilbert
from synthetics import GRIDS, Grid, plane

import seisviz

grids = pytest.mark.parametrize("grid", GRIDS.values(), ids=GRIDS)
METHODS = [
    "energy_ratio",
    "eigenstructure",
    "eigenstructure_search",
    "semblance",
    "crosscorrelation",
    "sobel",
    "chaos",
]


def coherence(volume, method="energy_ratio", **settings):
    return np.asarray(seisviz.attribute(volume, "coherence", method=method, **settings))


def flat_twin(cube, method, traces=3, samples=11, elliptical=False):
    """In float64, at every voxel, with missing traces left out."""
    radius = traces // 2
    padded = np.pad(
        np.asarray(cube, float), [(radius, radius)] * 2 + [(samples // 2,) * 2], constant_values=np.nan
    )
    inside = np.hypot(*np.indices((traces, traces)) - radius) <= (radius if elliptical else traces)
    windows = sliding_window_view(padded, (traces, traces, samples))[:, :, :, inside]
    live, windows = np.isfinite(windows[..., samples // 2]).sum(axis=-1), np.nan_to_num(windows)
    covariance = windows @ windows.swapaxes(-1, -2)
    top = (
        np.linalg.eigvalsh(covariance)[..., -1]
        if method == "eigenstructure"
        else covariance.sum((-1, -2)) / live
    )
    return top / np.trace(covariance, axis1=-1, axis2=-2) + 0 * cube


def hard_cube():
    """Noise, a fault, reversed polarity, tied eigenvalues, holes and a gain of 1e4 down the traces."""
    random = np.random.default_rng(3)
    grid = Grid((13, 18, 41))
    cube = grid.cube(lambda north, east: 0.2 * north + 20 * (east > 0))
    cube[:4] = random.normal(size=cube[:4].shape)
    cube[5] *= -1
    cube[9:] = np.cos(2 * np.pi * (np.arange(41) / 11 + np.arange(18)[:, None] / 3))
    cube[6, 3] = cube[2, 7:9] = np.nan
    return cube * np.logspace(0, 4, 41, dtype=np.float32)


@pytest.mark.parametrize("method", ["eigenstructure", "semblance"])
@pytest.mark.parametrize("gain", [True, False])
@pytest.mark.parametrize(
    ("traces", "samples", "shape"),
    [(3, 11, "rectangular"), (3, 3, "elliptical"), (5, 35, "rectangular"), (7, 9, "elliptical")],
)
def test_flat_values_match_float64_at_every_voxel(method, gain, traces, samples, shape):
    cube = hard_cube() / (1 if gain else np.logspace(0, 4, 41, dtype=np.float32))
    window = {"window_traces": traces, "window_samples": samples, "window_shape": shape}
    measured = coherence(seisviz.from_array(cube), method, dip_method="none", **window)
    np.testing.assert_allclose(
        measured, flat_twin(cube, method, traces, samples, shape == "elliptical"), atol=5e-4
    )


def test_flat_eigenstructure_matches_float64_on_real_faults(real_data):
    cube = np.load(real_data / "f3.npz")["amplitude"][20:60, 170:230, 170:240].astype(np.float32)
    measured = coherence(seisviz.from_array(cube), "eigenstructure", dip_method="none")
    np.testing.assert_allclose(measured, flat_twin(cube, "eigenstructure"), atol=5e-4)


def analytic_covariance(cube):
    windows = sliding_window_view(hilbert(cube.astype(float)), (3, 3, 11))
    windows = windows.reshape(*windows.shape[:3], 9, 11)
    return (windows @ windows.conj().swapaxes(-1, -2)).real[:, :, 60:-60]


def test_energy_ratio_and_coherent_energy_use_the_analytic_trace():
    grid = Grid((6, 9, 200))
    cube = grid.cube(lambda north, east: 0.2 * north + 20 * (east > 0))
    eigenvalues, inner = np.linalg.eigvalsh(analytic_covariance(cube)), np.s_[1:-1, 1:-1, 65:-65]
    ratio = coherence(grid.volume(cube), dip_method="none")[inner]
    np.testing.assert_allclose(ratio, eigenvalues[..., -1] / eigenvalues.sum(axis=-1), atol=0.005)
    energy = seisviz.attribute(grid.volume(cube), "coherent_energy", dip_method="none")[inner]
    np.testing.assert_allclose(energy, eigenvalues[..., -1], rtol=0.03)


@grids
@pytest.mark.parametrize("method", METHODS)
def test_a_dipping_plane_is_continuous_up_to_its_edges(grid, method):
    cube = grid.cube(plane(14, 70))
    cube[8:11, 10:14] = cube[15, 3] = np.nan
    values = coherence(grid.volume(cube), method)
    assert np.nanmedian(values) > 0.999
    assert np.nanmin(values[..., 8:-8]) > (0.95 if method == "chaos" else 0.99)
    assert np.nanmin(values) > 0.9


@pytest.mark.parametrize("dip_method", ["tensor", "instantaneous"])
def test_other_dips_steer_too_and_none_lets_dip_leak_in(dip_method):
    volume = GRIDS["mirrored in depth"].survey(plane(16, 70))
    assert np.median(coherence(volume, dip_method=dip_method, window_traces=5)) > 0.999
    assert np.median(coherence(volume, dip_method="none")) < 0.85


@pytest.mark.parametrize("method", METHODS)
def test_a_change_of_waveform_shows(method):
    grid = Grid((7, 14, 64))
    cube = grid.cube(plane(6, 20))
    cube[:, 7:] = grid.cube(plane(6, 20), seed=1)[:, 7:]
    values = coherence(grid.volume(cube), method)
    assert np.median(values[:, 6]) < (0.95 if method == "eigenstructure_search" else 0.9)
    assert np.median(values[:, [0, 1, -2, -1]]) > 0.99


def test_only_semblance_and_sobel_see_a_change_of_amplitude():
    grid = Grid((5, 8, 64))
    cube = grid.cube(plane(0, 0))
    cube[:, 4:] *= 3
    step = {method: np.median(coherence(grid.volume(cube), method)[2, 3]) for method in METHODS[:6]}
    # Across the window the amplitudes are 1, 1, 3, which Sobel weights 1, 2, 1.
    expected = dict.fromkeys(step, 1) | {"semblance": 25 / 33, "sobel": 1 - 2 / 12}
    assert step == pytest.approx(expected, abs=0.002)


@grids
@pytest.mark.parametrize("polarity", [1, -1])
def test_gradients_read_an_amplitude_ramp(grid, polarity):
    i, j = np.indices(grid.shape[:2])[..., None]
    per_inline, per_crossline = 0.02, -0.01
    gain = 1 + per_inline * i + per_crossline * j
    volume = grid.volume(polarity * gain * grid.cube(plane(9, 250)))
    energy = np.asarray(seisviz.attribute(volume, "coherent_energy"))
    # The unit eigenvector of nine traces is gain / (3 * gain at the centre).
    for name, slope in [
        ("crossline_gradient", per_inline / grid.bin_size[0]),
        ("inline_gradient", per_crossline / grid.bin_size[1]),
    ]:
        ratio = np.asarray(seisviz.attribute(volume, name)) / (energy * slope / (3 * gain))
        assert np.median(ratio) == pytest.approx(1, abs=0.01)
        assert np.median(abs(ratio - 1)) < 0.05
        assert np.median(ratio[0]) == pytest.approx(1, abs=0.05)


def test_coherent_energy_has_no_rim():
    grid = Grid((6, 7, 64))
    energy = np.asarray(seisviz.attribute(grid.survey(plane(0, 0)), "coherent_energy"))
    np.testing.assert_allclose(energy, np.broadcast_to(energy[3, 3], grid.shape), rtol=1e-3)


def figure_7(dip, noise=0.0, seed=0):
    """One reflector on a line, thrown 10 ms between traces 23 and 24; and each trace's sample on it."""
    arrivals = 200 + dip * 12.5 * np.arange(48) + 10 * (np.arange(48) >= 24)
    hertz = np.arange(0.25, 70, 0.5)
    spectrum = np.interp(hertz, [5, 10, 30, 70], [0, 1, 1, 0])
    delays = (4.0 * np.arange(140) - arrivals[:, None]) / 1000
    line = np.cos(2 * np.pi * hertz * delays[..., None]) @ spectrum
    line += noise * line[abs(delays) <= 0.05].std() * np.random.default_rng(seed).normal(size=line.shape)
    return seisviz.from_array(line[None], 12.5, 4), (0, np.arange(48), np.rint(arrivals / 4).astype(int))


WIDE = {"window_samples": 25, "dip_window_samples": 25, "dip_max": 60, "multiwindow": False}
ALGORITHMS = {
    "c1": {"method": "crosscorrelation"},
    "c2": {"method": "semblance"},
    "c3": {"method": "eigenstructure", "dip_method": "none"},
    "c3.5": {"method": "eigenstructure_search"},
    "c3.6": {"method": "eigenstructure", "dip_smoothing": "median", "dip_smoothing_radius": 10},
}


@pytest.mark.parametrize(
    ("algorithm", "away", "on_fault"), [("c1", 1, 1), ("c2", 1, 0.83), ("c3.5", 1, 0.83), ("c3.6", 1, 0.67)]
)
def test_figure_7_of_marfurt_1999(algorithm, away, on_fault):
    volume, reflector = figure_7(dip=0.25)
    profile = coherence(volume, **WIDE, **ALGORITHMS[algorithm])[reflector]
    assert np.delete(profile, [23, 24]) == pytest.approx(away, abs=0.005)
    assert profile[23:25] == pytest.approx(on_fault, abs=0.015)


def test_figure_7_unsteered_eigenstructure_sags_on_dip():
    for dip, away in [(0, 1), (0.25, 0.81)]:
        volume, reflector = figure_7(dip)
        assert coherence(volume, **WIDE, **ALGORITHMS["c3"])[reflector][1:22] == pytest.approx(away, abs=0.01)


def test_figure_7_in_noise_as_strong_as_the_signal():
    def contrast(algorithm, traces):
        """The fault's depth below the background, in the background's standard deviations."""
        lines = [figure_7(0.25, noise=1, seed=seed) for seed in range(12)]
        settings = WIDE | ALGORITHMS[algorithm] | {"window_traces": traces}
        profiles = np.array(
            [seisviz.attribute(volume, "coherence", **settings)[reflector] for volume, reflector in lines]
        )
        background = profiles[:, np.r_[3:20, 28:45]]
        return (background.mean() - profiles[:, 23:25].mean()) / background.std()

    three = {algorithm: contrast(algorithm, 3) for algorithm in ALGORITHMS}
    assert abs(three["c1"]) < 0.5
    assert three["c3.6"] == max(three.values()) > 1.5
    assert contrast("c3.6", 5) > three["c3.6"]
