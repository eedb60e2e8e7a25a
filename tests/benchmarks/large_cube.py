"""Exporting a cube larger than the memory budget, and scaling on a local cluster."""

import math
import subprocess
import sys
import tempfile
import time
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

import psutil

import seisviz
from seisviz.engine.budget import available_cores

MEMORY = "1GB"
_POLL_SECONDS = 0.1


class Cost(NamedTuple):
    seconds: float
    cpu_seconds: float
    private_bytes: int
    """The peak, summed over the process and its children."""


def private_bytes(process: psutil.Process) -> int:
    """Resident memory, less the pages of mapped files, which the system takes back as it needs."""
    memory = process.memory_info()
    return getattr(memory, "private", memory.rss - getattr(memory, "shared", 0))


def cost_of_compute(source: Path, suffix: str, *flags: str) -> Cost:
    with tempfile.TemporaryDirectory() as folder:
        command = [sys.executable, "-m", "seisviz", "compute", source, Path(folder, f"out{suffix}"), *flags]
        started, peak, cpu_by_process = time.perf_counter(), 0, {}
        run = psutil.Popen(command, stdout=subprocess.DEVNULL)
        while run.poll() is None:
            with suppress(psutil.NoSuchProcess):
                # Looking for children is costly enough to slow the run, so only where there are some.
                family = [run, *run.children(recursive=True)] if "--workers" in flags else [run]
                peak = max(peak, sum(map(private_bytes, family)))
                cpu_by_process |= {process.pid: sum(process.cpu_times()[:2]) for process in family}
            time.sleep(_POLL_SECONDS)
        if run.returncode:
            raise subprocess.CalledProcessError(run.returncode, command)
        return Cost(time.perf_counter() - started, sum(cpu_by_process.values()), peak)


def measure_export(path: Path, reference: Path, attribute: str, suffix: str = ".sgy") -> dict[str, float]:
    flags = "--attribute", attribute, "--memory", MEMORY
    # Starting up weighs more on the smaller cube, which would flatter the larger. The first run compiles.
    one_trace = (
        f"inline=:{seisviz.open(reference).inlines[0]},crossline=:{seisviz.open(reference).crosslines[0]}"
    )
    _, start = (cost_of_compute(reference, suffix, *flags, "--crop", one_trace) for _ in range(2))
    figures = {}
    for name, source in (("reference", reference), ("large", path)):
        cost, voxels = cost_of_compute(source, suffix, *flags), math.prod(seisviz.open(source).shape)
        figures[f"{name}_seconds"] = cost.seconds
        figures[f"{name}_ns_per_voxel"] = 1e9 * (cost.seconds - start.seconds) / voxels
        figures[f"{name}_cpu_ns_per_voxel"] = 1e9 * (cost.cpu_seconds - start.cpu_seconds) / voxels
        figures[f"{name}_private_bytes"] = cost.private_bytes
    figures["slowdown"] = figures["large_ns_per_voxel"] / figures["reference_ns_per_voxel"]
    figures["cpu_slowdown"] = figures["large_cpu_ns_per_voxel"] / figures["reference_cpu_ns_per_voxel"]
    return figures


def measure_cluster(path: Path, attribute: str) -> dict[str, float]:
    """Seconds to write Zarr with one thread to a worker, including the cluster's start."""
    figures = {}
    for count in sorted({1, min(2, available_cores()), available_cores()}):
        flags = "--attribute", attribute, "--threads", str(count), "--memory", f"{count}GB"
        figures[f"{count}_threads_seconds"] = cost_of_compute(path, ".zarr", *flags).seconds
        figures[f"{count}_workers_seconds"] = cost_of_compute(
            path, ".zarr", *flags, "--workers", str(count)
        ).seconds
    return figures


def measure_large_cube(path: Path, reference: Path, attribute: str = "coherence") -> dict[str, float]:
    """`path` against the smaller `reference`, both under the budget; then `reference` on local clusters."""
    return measure_export(path, reference, attribute) | measure_cluster(reference, attribute)
