import numpy as np
import pytest
from numpy.lib.stride_tricks import sliding_window_view

from seisviz.attributes.coherence.eigen_kernel import largest_eigenvalue, solver
from seisviz.attributes.common.averages_kernel import _sorting_network
from seisviz.attributes.common.reach import Aperture, Search
from seisviz.attributes.common.silence_kernel import fill_silence
from seisviz.attributes.common.traces_kernel import prepare, sinc_taps
from seisviz.attributes.dip import correlation_kernel
from seisviz.attributes.dip.averaging_kernel import weighted_means
from seisviz.simd.compiler import kernel
from seisviz.simd.lanes import LANES
from seisviz.simd.memory import SINC_TAPS, pointer, vectors
from seisviz.simd.turning import load_traces, store_traces, turntable
from seisviz.simd.window_sums import dealt, undealt, window_of, window_sums


@kernel
def solve(s, traces, ratios):
    ratios[0] = largest_eigenvalue(s, traces[0])


@pytest.mark.parametrize("size", [3, 9, 22])
def test_the_largest_eigenvalue_is_found_however_close_the_next_ones_are(size):
    random, state, traces, ratios = np.random.default_rng(size), solver(size, 2e-4), vectors(1), vectors(1)
    for _ in range(60):
        gaps = 10.0 ** random.uniform(-6, 0, (LANES, size))
        eigenvalues = np.where(random.random((LANES, size)) < random.random(), 1 - gaps, gaps)
        eigenvalues[:, 0] = 1
        bases = np.linalg.qr(random.normal(size=(LANES, size, size)))[0]
        # In half the lanes the first eigenvector is orthogonal to the iteration's start.
        bases[::2, :, 0] -= bases[::2, :, 0].mean(axis=1, keepdims=True)
        bases = np.linalg.qr(bases)[0]
        matrices = state.matrix.array.reshape(state.stride, state.stride, LANES)
        matrices[:size, :size] = np.einsum("nik,nk,njk->ijn", bases, eigenvalues, bases)
        traces.array[0] = eigenvalues.sum(axis=1)
        solve(state, traces, ratios)
        np.testing.assert_allclose(ratios.array[0], 1 / eigenvalues.sum(axis=1), atol=5e-4)


def test_the_interpolator_shifts_the_seismic_band_truly():
    fractions, frequencies = np.arange(16) / 16, np.linspace(0, 0.6 * np.pi, 30)
    lags = np.arange(SINC_TAPS) + 1 - SINC_TAPS // 2
    response = sinc_taps(fractions) @ np.exp(1j * np.outer(lags, frequencies))
    assert abs(response - np.exp(1j * np.outer(fractions, frequencies))).max() < 0.01


@pytest.mark.parametrize("cycles_per_sample", [0.05, 0.12, 0.4])
def test_the_quadrature_of_a_cosine_is_a_sine(cycles_per_sample):
    phase = 2 * np.pi * cycles_per_sample * np.arange(100)
    traces = prepare(np.cos(phase).astype(np.float32)[None, None], range(100), analytic=True)
    np.testing.assert_allclose(
        traces.quadrature[0, 0, 15:-15] / traces.scale, np.sin(phase[15:-15]), atol=0.02
    )


def test_the_network_sorts_any_count():
    for count in [*range(1, 30), 49, 121]:
        values = np.random.default_rng(count).random((count, 200))
        expected = np.sort(values, axis=0)
        for pair in _sorting_network(count):
            values[pair] = np.sort(values[pair], axis=0)
        assert np.array_equal(values, expected)


@pytest.mark.parametrize("ratio", [0.25, 0.3, 0.5, 0.6, 0.72, 0.9, 1, 1.1, 2, 3.5])
def test_candidates_reach_both_limits_and_little_further(ratio):
    unit, steps = Search((2.0, 2.0 * ratio), 5).spacing()
    overshoot = 5 * unit * np.array(steps) / (2.0, 2.0 * ratio)
    assert overshoot.min() == pytest.approx(1) and overshoot.max() < 1.25


def test_a_strided_array_never_reaches_a_kernel():
    with pytest.raises(ValueError, match="contiguous"):
        pointer(np.zeros((4, 4), np.float32)[:, 1])


@kernel
def turn_and_back(table, source, traces, samples, rows, target):
    load_traces(table, source, traces, samples, rows)
    store_traces(table, rows, traces, samples, target)


def test_traces_turn_into_lanes_and_back_without_touching_what_follows():
    for traces in (1, 7, 16):
        for samples in (1, 3, 4, 5, 16, 17, 38):
            source = np.random.default_rng(samples).random((traces, samples), np.float32)
            rows, target = vectors(samples), np.full(source.size + 2 * LANES, -1, np.float32)
            turn_and_back(turntable(samples), pointer(source), traces, samples, rows, pointer(target))
            np.testing.assert_array_equal(rows.array[:, :traces], source.T)
            np.testing.assert_array_equal(target, [*source.ravel(), *[-1] * 2 * LANES])


@kernel
def slide_down(window, history, series, count):
    for vector in range(count):
        series[vector] = undealt(window_sums(window, history, 0, dealt(series[vector])))


@pytest.mark.parametrize("rows", [3, 11, 17, 19, 41])
def test_window_sums_keep_quiet_rows_exact_under_a_loud_one(rows):
    window, series = window_of(rows), vectors(8)
    values = np.random.default_rng(rows).integers(1, 99, 8 * LANES).astype(np.float32)
    values[20] = 1e20
    series.array.flat = values
    slide_down(window, vectors(window.memory), series, 8)
    found = series.array[window.lag :].ravel()
    np.testing.assert_allclose(found, sliding_window_view(values, rows).sum(axis=1)[: found.size], rtol=1e-7)


@pytest.mark.parametrize("zeros", [1, 3])
def test_silence_is_a_run_of_zeros_within_a_longer_run_of_zeros_and_nulls(zeros):
    def in_runs(marks, length):
        starts = np.pad(sliding_window_view(marks, length, 2).all(3), [(0, 0), (0, 0), (length - 1,) * 2])
        return sliding_window_view(starts, length, 2).any(3)

    block = np.random.default_rng(0).choice(np.float32([0, np.nan, 1]), (9, 11, 47), p=[0.6, 0.2, 0.2])
    block[::2, ::2] = 1
    values = np.zeros((9, 11, 33), np.float32)
    fill_silence(values, block, zeros, 8, 1.0)
    expected = (in_runs(block == 0, zeros) & in_runs(block != 1, 8))[..., 7:-7]
    assert expected.any() and np.array_equal(values, expected)


@pytest.mark.parametrize("radii", [(0, 0), (1, 3), (9, 14)])
def test_correlated_dips_are_the_same_in_any_part_of_a_block(radii, monkeypatch):
    aperture = Aperture((2.0, 3.0), (2, 1), radii, cell=3, cells=7, is_line=False)
    rows, columns, above = (2 * side for side in aperture.halo)
    block = np.random.default_rng(0).standard_normal((rows + 6, columns + 19, above + 58), np.float32)
    block[rows // 2 + 1, columns // 2 + 2] = block[:3, :, :30] = np.nan
    whole = correlation_kernel.correlation_dips(block, aperture)
    assert np.isnan(whole[:, 1, 2]).all() and np.isfinite(whole[:, 3:]).all()
    for i, j, node in ((0, 0, 0), (5, 18, 19), (2, 7, 4)):
        part = block[i : i + rows + 1, j : j + columns + 1, 3 * node : 3 * node + above + 1].copy()
        np.testing.assert_array_equal(
            correlation_kernel.correlation_dips(part, aperture).ravel(), whole[:, i, j, node]
        )
    monkeypatch.setattr(correlation_kernel, "_RING_VECTORS", 1)
    np.testing.assert_array_equal(correlation_kernel.correlation_dips(block, aperture), whole)


def test_dip_windows_are_averaged_by_their_fit_and_trust():
    windows = np.random.default_rng(0).uniform(0.2, 1, (4, 9, 23, 12)).astype(np.float32)
    windows[:, 4, 5, 6] = np.nan
    taps, (fit, trust) = np.array([1.0, 2, 1]), np.nan_to_num(windows[2:]).astype(float)
    weight = trust**8 * fit**6 / (1.01 - fit) ** 4

    def summed(values):
        return (sliding_window_view(values, (3, 5, 3), (-3, -2, -1)) @ taps).sum(axis=(-2, -1))

    expected = summed(np.nan_to_num(windows) * weight) / summed(weight)
    expected[:, 3, 3, 5] = np.nan
    np.testing.assert_allclose(weighted_means(windows, (1, 2), taps, True), expected, rtol=1e-4)
