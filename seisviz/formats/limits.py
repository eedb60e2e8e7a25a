"""Sizes far beyond any real survey. Headers that claim more are taken to be damaged."""

from collections.abc import Sequence

from seisviz.survey.errors import SeisvizError

MAX_LINES = 200_000
MAX_BINS = 500_000_000
MAX_BINS_PER_TRACE = 100
MAX_SAMPLES = 100_000
MOST_REPEATED = 0.05
"""The share of traces that may fall in a bin already taken without raising the question of gathers."""
MAX_RUNS = 20_000_000
"""Stretches of neighbouring traces. A sorted file has about one a line; a shuffled file, one a trace."""


def grid_fault(rows: int, columns: int, traces: int) -> str | None:
    """Why `traces` cannot make a grid of this size, if they cannot."""
    grid = f"a grid of {rows:,} x {columns:,}"
    if max(rows, columns) > MAX_LINES or rows * columns > MAX_BINS:
        return f"{grid}, past the limit of {MAX_LINES:,} lines a side and {MAX_BINS:,} bins"
    if rows * columns > MAX_BINS_PER_TRACE * traces:
        return f"{grid} for {traces:,} traces, sparser than the limit of 1 trace in {MAX_BINS_PER_TRACE} bins"
    return None


def check_shape(name: object, shape: Sequence[int]) -> None:
    rows, columns, samples = shape
    if min(shape) < 1:
        raise SeisvizError(f"{name} holds no samples. Choose another file.")
    if fault := grid_fault(rows, columns, rows * columns):
        raise SeisvizError(f"{name} has {fault}. Cut it into parts.")
    if samples > MAX_SAMPLES:
        raise SeisvizError(
            f"{name} has {samples:,} samples a trace, past the limit of {MAX_SAMPLES:,}. Cut it into parts."
        )
