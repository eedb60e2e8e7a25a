import numpy as np
import pytest

from seisviz.attributes.coherence.eigen_kernel import largest_eigenvalue, solver
from seisviz.attributes.common.averages_kernel import _sorting_network
from seisviz.attributes.common.reach import Search
from seisviz.attributes.common.traces_kernel import prepare, sinc_taps
from seisviz.simd.compiler import kernel
from seisviz.simd.lanes import LANES
from seisviz.simd.memory import SINC_TAPS, pointer, vectors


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
