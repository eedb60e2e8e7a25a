"""The memory and the threads that this process may use."""

import ctypes
import os
import re
import sys
from dataclasses import dataclass

import psutil

from seisviz.survey.errors import SeisvizError

SMALLEST_MEMORY = 128 * 10**6
MOST_THREADS = 1024
_WORK_PER_THREAD = 100 * 10**6
"""Generous for one tile in flight, with its halos and temporaries."""
_OVERHEAD = 300 * 10**6
"""What an empty window has yet to load: Numba, the kernels, the pictures and their textures."""


def available_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def default_memory() -> int:
    return min(psutil.virtual_memory().total // 4, 16 * 10**9)


@dataclass
class Budget:
    memory: int
    """Bytes, for caches and work in flight together."""
    thread_limit: int

    @property
    def threads(self) -> int:
        """As many as were asked for, unless their tiles would take over half the memory."""
        return max(1, min(self.thread_limit, self.memory // 2 // _WORK_PER_THREAD))

    @property
    def cache_bytes(self) -> int:
        return max(int(0.7 * (self.memory - _OVERHEAD)) - self.threads * _WORK_PER_THREAD, self.memory // 4)

    def set(self, memory: int | None = None, threads: int | None = None) -> None:
        if memory is not None and memory < SMALLEST_MEMORY:
            raise SeisvizError(f"The memory budget is too small. Give at least {SMALLEST_MEMORY // 10**6}MB.")
        if threads is not None and not 1 <= threads <= MOST_THREADS:
            raise SeisvizError(f"Cannot run on {threads} threads. Give a number from 1 to {MOST_THREADS}.")
        self.memory = memory or self.memory
        self.thread_limit = threads or self.thread_limit


def give_back_freed_memory() -> None:
    """glibc keeps the gaps that dropped boxes leave in its heaps, which would add a third to the budget."""
    if trim := getattr(ctypes.CDLL(None), "malloc_trim", None) if sys.platform == "linux" else None:
        trim(0)


def parse_size(text: str) -> int:
    """Bytes, from text such as 4GB, 512MiB or 1.5g."""
    match = re.fullmatch(r"\s*(\d{1,15}(?:\.\d*)?|\.\d+)\s*([kmgt])(i?)b?\s*", text.lower())
    if not match:
        raise SeisvizError(f"Cannot read {text!r} as a size. Give a number and a unit, such as 4GB or 500MB.")
    return int(float(match[1]) * (1024 if match[3] else 1000) ** ("kmgt".index(match[2]) + 1))


budget = Budget(default_memory(), available_cores())
