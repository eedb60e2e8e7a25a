"""Turning sixteen traces on their side: each lane then holds one trace, and each vector one row."""

from typing import Any, NamedTuple

from llvmlite import ir
from numba import types
from numba.extending import intrinsic

from .compiler import inlined, subroutine
from .lanes import LANES
from .memory import Pointer, integers, numbers, store_first, vectors

_GROUP = 4
"""Rows that are turned together."""


@intrinsic
def _turn_group(typing: Any, traces: Any, row: Any, target: Any) -> Any:
    """Four samples from each of eight `traces` become eight lanes of four vectors."""

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> None:
        def place(start: Any, index: Any, count: int) -> Any:
            return builder.bitcast(
                builder.gep(start, [index]), ir.VectorType(ir.FloatType(), count).as_pointer()
            )

        def mixed(first: Any, second: Any, *order: int) -> Any:
            return builder.shuffle_vector(first, second, ir.VectorType(ir.IntType(32), 8)(list(order)))

        runs = [
            builder.load(place(builder.extract_value(values[0], n), values[1], 4), align=4) for n in range(8)
        ]
        # Joining runs as they are loaded is free, and leaves only the cheap shuffles within fours.
        a, b, c, d = (mixed(runs[n], runs[n + 4], *range(8)) for n in range(4))
        for pair, order in enumerate([(0, 8, 1, 9, 4, 12, 5, 13), (2, 10, 3, 11, 6, 14, 7, 15)]):
            left, right = mixed(a, b, *order), mixed(c, d, *order)
            for row, half in enumerate([(0, 1, 8, 9, 4, 5, 12, 13), (2, 3, 10, 11, 6, 7, 14, 15)], 2 * pair):
                at = place(values[2], values[1].type(row * LANES), 8)
                builder.store(mixed(left, right, *half), at, align=4)

    return types.void(traces, types.intp, target), generate


@inlined
def _four_traces(source: Pointer, starts: Pointer) -> tuple[Pointer, ...]:
    return source + starts[0], source + starts[1], source + starts[2], source + starts[3]


@subroutine
def load_rows(source: Pointer, starts: Pointer, count: int, rows: Pointer) -> None:
    """Lane n of `rows[row]` becomes `source[starts[n] + row]`, for `count` rows."""
    last = count - _GROUP
    if last < 0:
        for n in range(LANES):
            for row in range(count):
                numbers(rows + row)[n] = source[starts[n] + row]
        return
    for half in (0, LANES // 2):
        traces = _four_traces(source, starts + half) + _four_traces(source, starts + (half + 4))
        for row in range(0, last, _GROUP):
            _turn_group(traces, row, numbers(rows + row) + half)
        _turn_group(traces, last, numbers(rows + last) + half)


class Turntable(NamedTuple):
    """Working space for traces that follow each other in memory."""

    starts: Pointer
    staging: Pointer


def turntable(samples: int) -> Turntable:
    """For storing traces of up to so many samples."""
    return Turntable(integers([0] * LANES), vectors(samples + LANES))


@inlined
def load_traces(table: Turntable, first: Pointer, traces: int, samples: int, rows: Pointer) -> None:
    """Up to sixteen of the `traces` from `first` on. Spare lanes repeat the last."""
    for n in range(LANES):
        table.starts[n] = min(n, traces - 1) * samples
    load_rows(first, table.starts, samples, rows)


@subroutine
def store_traces(table: Turntable, rows: Pointer, traces: int, samples: int, first: Pointer) -> None:
    """The reverse of `load_traces`."""
    for top in range(0, samples, LANES):
        for n in range(LANES):
            table.starts[n] = min(top + n, samples - 1) * LANES
        load_rows(numbers(rows), table.starts, LANES, table.staging + top)
    traces = min(traces, LANES)
    for n in range(traces):
        for top in range(0, samples, LANES):
            # A vector may run over into the next trace, which is written after it.
            store_first(first, n * samples + top, table.staging[top + n], (traces - n) * samples - top)
