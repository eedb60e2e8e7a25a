"""Whole-volume rates of the kernels, in multiples of the rate of bruges' eigenstructure coherence."""

import math
import re
import time
from dataclasses import dataclass, replace

import numba
import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

import seisviz
from seisviz.attributes.coherence import coherence_kernel as coherence
from seisviz.attributes.coherence import component_kernel as component
from seisviz.attributes.coherence import flat_semblance_kernel as flat_semblance
from seisviz.attributes.common import traces_kernel as traces
from seisviz.attributes.dip import correlation_kernel as correlation
from seisviz.attributes.dip import multiwindow_kernel as multiwindow
from seisviz.attributes.dip import scan_kernel as scan
from seisviz.attributes.dip import tensor_kernel as tensor
from seisviz.engine.budget import budget
from seisviz.engine.cache import cache
from seisviz.simd.lanes import LANES, fma
from seisviz.simd.memory import vectors
from seisviz.survey.volume import ArrayVolume

WINDOW = (3, 3, 11)

# Floating-point operations that one voxel needs, a multiply-add counting two. Halos, shuffles, masks and
# iterations after the first are not counted, so the shares of the peak are lower bounds.
_HILBERT, _ONE_ITERATION = 8 * 3, 81 * 4 + 81 * 2 + 9 * 6
_SCAN = _HILBERT + 21 * (2 * 15 + 3 + 7) + 64 * 3 + 121 * 22
_ALIGN, _COVARIANCE = 8 * 11 * 15, 45 * 11 * 2
_COMPONENT = _HILBERT + 2 * (_ALIGN + _COVARIANCE) + _ONE_ITERATION
_TENSOR = 7 * 4 + 18 * 8 + 21 * 15 + 11 * 12 + 6 * 30
_LONG_HILBERT, _MORLET, _INTEGRAL = 26 * 6, 32 * 6, 71 * 6  # with samples 4 ms apart
_FAULT_PLANES = 16 * (6 + (13 * 2 + 8 + 15 * 23 * 2) // 4 + 6 * 2) // 2  # for each node of 2 samples
_CORRELATION = 2 * 21 * 7 + 46 * 18 // 5  # as tuned to F3, where the coherence window is twice the default
TUNED = {"tuned": True}
"""Stands for the settings that `seisviz.tune` gives on the whole cube."""
_FLAT = {"dip_method": "none"}

# Title, attribute, settings, the least and the hoped-for rate in units, operations per voxel.
JOBS = [
    ("Flat semblance", "coherence", {"method": "semblance", **_FLAT}, 300, 1000, 9 * 3 + 2 * 11 + 3),
    (
        "Flat eigenstructure",
        "coherence",
        {"method": "eigenstructure", **_FLAT},
        150,
        300,
        _COVARIANCE + _ONE_ITERATION,
    ),
    ("Tensor dip", "inline_dip", {"dip_method": "tensor"}, 200, 400, _TENSOR),
    ("Multiwindow scan, 121 dips", "inline_dip", {}, 250, 500, _SCAN),
    ("Default coherence, scan included", "coherence", {}, 100, 200, _SCAN + _COMPONENT),
    ("k1, scan included", "k1", {}, 150, 300, _SCAN),
    ("Tuned coherence, dips included", "coherence", TUNED, 60, 150, _CORRELATION + 2 * _COMPONENT),
    ("Tuned k1, dips included", "k1", TUNED, 100, 250, _CORRELATION),
    ("Aberrancy, scan included", "aberrancy", {}, 20, 50, _SCAN),
    (
        "Principal-component filter, scan included",
        "structure_filter",
        {},
        20,
        50,
        _SCAN + _ALIGN + 99 * 3 + _COMPONENT,
    ),
    ("Fault likelihood, dips included", "fault_likelihood", {}, 35, 80, _FAULT_PLANES),
    ("Envelope", "envelope", {}, 500, 1000, _LONG_HILBERT),
    ("Instantaneous phase", "instantaneous_phase", {}, 500, 1000, _LONG_HILBERT),
    ("Instantaneous frequency", "instantaneous_frequency", {}, 500, 1000, _LONG_HILBERT + 10 * 4),
    ("Sweetness", "sweetness", {}, 500, 1000, _LONG_HILBERT + 10 * 4),
    ("RMS amplitude", "rms_amplitude", {}, 500, 1000, 25 * 4),
    ("Relative impedance", "relative_impedance", {}, 500, 1000, _INTEGRAL),
    ("One spectral magnitude", "spectral_magnitude", {}, 300, 1000, _MORLET),
]


@dataclass(frozen=True)
class Rate:
    """Rates are in voxels per second of wall time; divide by `unit` to compare them with the targets."""

    job: str
    at_least: int
    aim: int
    unit: float
    two_threads: float
    one_thread: float
    ten_times_the_voxels: float
    """On two threads."""
    batched_numpy: float | None
    """Only for the jobs that NumPy can state in a few lines."""
    share_of_peak: float
    """Of one core's measured float32 multiply-add rate."""
    slice_seconds: float
    """For the middle depth slice of the whole cube, on two threads with nothing cached."""


def measure_rates(volume, words=(), voxels=6_000_000):
    """A row per job with any of `words` in its title.

    They run on a block of about `voxels` from the middle of `volume`, held in memory.
    """
    block = _middle_block(volume, voxels)
    small = _in_memory(volume, block)
    large = _in_memory(volume, np.pad(block, [(0, len(block)), (0, 4 * block.shape[1]), (0, 0)], "symmetric"))
    unit, peak, threads = bruges_rate(block), peak_operations(), budget.thread_limit
    rows = []
    try:
        for job, name, settings, at_least, aim, operations in JOBS:
            if words and not any(word.lower() in job.lower() for word in words):
                continue
            settings = _settings(volume, name, settings)
            seisviz.attribute(small, name, **settings)[0, 0]
            # In turns, so that a slow spell of the machine falls on all three alike.
            runs = [(small, 1, 3), (small, 2, 3), (large, 2, 1)]
            turns = [[_rate(cube, name, settings, *how) for cube, *how in runs] for _ in range(3)]
            one, two, longer = np.max(turns, axis=0).tolist()
            unit = max(unit, bruges_rate(block))
            batched = _numpy_rate(block, settings["method"]) if settings.get("dip_method") == "none" else None
            share, cold = one * operations / peak, _slice_seconds(volume, name, settings)
            rows.append(Rate(job, at_least, aim, unit, two, one, longer, batched, share, cold))
    finally:
        budget.set(threads=threads)
        cache.clear()
    return [replace(row, unit=unit) for row in rows]


def _settings(volume, name, settings):
    return seisviz.tune(volume, name) if settings is TUNED else settings


def _slice_seconds(volume, name, settings):
    budget.set(threads=2)
    return _shortest(lambda: seisviz.attribute(volume, name, **settings)[:, :, volume.shape[2] // 2], 3)


def _middle_block(volume, voxels):
    samples = min(volume.shape[2], 512)
    side = math.isqrt(voxels // samples)
    starts = [
        max((whole - part) // 2, 0) for whole, part in zip(volume.shape, (side, side, samples), strict=True)
    ]
    return volume[starts[0] : starts[0] + side, starts[1] : starts[1] + side, starts[2] : starts[2] + samples]


def _in_memory(volume, block):
    axes = (replace(axis, count=count) for axis, count in zip(volume.geometry.axes, block.shape, strict=True))
    return ArrayVolume(
        block, replace(volume.geometry, **dict(zip(("inlines", "crosslines", "z"), axes, strict=True)))
    )


def _shortest(work, repeats):
    times = []
    for _ in range(repeats):
        cache.clear()
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return min(times)


def _rate(volume, name, settings, threads, repeats):
    budget.set(threads=threads)
    return math.prod(volume.shape) / _shortest(
        lambda: np.asarray(seisviz.attribute(volume, name, **settings)), repeats
    )


def _corner(block, shape):
    """With no dead or silent traces, which the plain versions would divide by."""
    corner = np.nan_to_num(block[tuple(map(slice, shape))])
    return corner + np.random.default_rng(0).random(corner.shape, np.float32) * np.float32(
        1e-6 * corner.std() or 1
    )


def bruges_rate(block):
    from bruges.attribute.discontinuity import gersztenkorn, moving_window

    corner = _corner(block, (16, 16, 128))
    return corner.size / _shortest(lambda: moving_window(corner, gersztenkorn, WINDOW), 5)


def _numpy_rate(block, method):
    windows = sliding_window_view(_corner(block, (26, 26, 256)), WINDOW)

    def batched():
        rows = windows.reshape(-1, 9, WINDOW[2])
        energy = np.einsum("ijk,ijk->i", rows, rows)
        if method == "semblance":
            return (rows.sum(axis=1) ** 2).sum(axis=1) / (9 * energy)
        return np.linalg.eigvalsh(rows @ rows.swapaxes(1, 2))[:, -1] / energy

    return math.prod(windows.shape[:3]) / _shortest(batched, 3)


def peak_operations():
    """Per second on one core, from independent multiply-adds that never leave the registers."""

    def rate(chains):
        @numba.njit
        def spin(state, rounds):
            a, b, c, d, e, f, g, h, x = (
                state[0],
                state[1],
                state[2],
                state[3],
                state[4],
                state[5],
                state[6],
                state[7],
                state[8],
            )
            for _ in range(rounds):
                a, b, c, d, e, f = (
                    fma(a, x, x),
                    fma(b, x, x),
                    fma(c, x, x),
                    fma(d, x, x),
                    fma(e, x, x),
                    fma(f, x, x),
                )
                if chains == 8:
                    g, h = fma(g, x, x), fma(h, x, x)
            state[0] = a + b + c + d + e + f + g + h

        state, rounds = vectors(9), 5_000_000
        state.array[:] = 0.5
        return 2 * LANES * chains * rounds / _shortest(lambda: spin(state, rounds), 6)

    # Six chains fit the registers of AVX2; two AVX-512 units need eight.
    return max(rate(6), rate(8))


HOT_KERNELS = [
    traces._hilbert,
    scan._scan_block,
    multiwindow._pick,
    correlation._correlate,
    coherence._eigenvalue_ratio,
    coherence._semblance,
    flat_semblance._flat_semblance,
    component._project,
    tensor._filter_across,
    tensor._analyse,
]
_PACKED = re.compile(
    r"^\s*(?:v?(?:add|sub|mul|div|fn?m(?:add|sub)\d+)ps\s|f(?:add|sub|mul|div|ml[as])\b.*\.4s).*", re.M
)
_SCALAR = re.compile(
    r"^\s*(?:v?(?:add|sub|mul|div|fn?m(?:add|sub)\d+)ss\s|f(?:add|sub|mul|div|n?madd)\s+s\d)", re.M
)


def check_vectorised():
    """For each hot kernel: the share of its float32 arithmetic instructions that are packed, and their width.

    Raises AssertionError if any share is under 0.9. It compiles afresh, as cached code has no assembly.
    """
    cube = seisviz.from_array(np.ones((3, 3, 20)))
    for _, name, settings, *_ in JOBS:
        np.asarray(seisviz.attribute(cube, name, **_settings(cube, name, settings)))
    found = {}
    for hot in HOT_KERNELS:
        fresh = numba.njit(hot.signatures[0], error_model="numpy")(hot.py_func)
        assembly = fresh.inspect_asm(fresh.signatures[0])
        packed, scalar = _PACKED.findall(assembly), _SCALAR.findall(assembly)
        bits = 512 if "zmm" in "".join(packed) else 256 if "ymm" in "".join(packed) else 128
        found[hot.__name__.strip("_")] = len(packed) / max(len(packed) + len(scalar), 1), bits
    assert all(share >= 0.9 for share, _ in found.values()), found
    return found
