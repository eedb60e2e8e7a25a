"""Sums over a window that slides down a series, which arrives sixteen rows at a time.

Each sum is made afresh: a running one would carry a loud event's rounding into quiet rows.

The vectors are dealt: eight even rows, then eight odd ones. Neighbouring rows then add without moving between
lanes, which halves the work. Even and odd rows round differently, so count them from the top of the survey.
"""

import math
from collections.abc import Sequence
from typing import Any, NamedTuple

from llvmlite import ir
from numba.extending import intrinsic

from .compiler import inlined
from .lanes import LANES, Lanes, lanes_type, shuffled
from .memory import Pointer, load

USUAL_ROWS = 11
"""The default window, which has its sums spelt out."""
HALF = LANES // 2


class Window(NamedTuple):
    rows: int
    lag: int
    """How many vectors its last row comes after its first."""
    memory: int
    """The vectors of history that each series needs."""


def window_of(rows: int) -> Window:
    lag = math.ceil((rows - 1) / LANES)
    return Window(rows, lag, 1 if rows == USUAL_ROWS else lag + 1)


def _reordering(order: Sequence[int]) -> Any:
    @intrinsic
    def reorder(typing: Any, value: Any) -> Any:
        return lanes_type(lanes_type), lambda _, builder, __, each: shuffled(builder, each[0], each[0], order)

    return reorder


_DEALT = [*range(0, LANES, 2), *range(1, LANES, 2)]
dealt = _reordering(_DEALT)
undealt = _reordering([_DEALT.index(row) for row in range(LANES)])


@intrinsic
def _sums_of_eleven(typing: Any, older: Any, newer: Any) -> Any:
    """A window holds five pairs of an even row and the next, and one row more: its last or its first."""

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        def run(halves: Any, start: int, count: int = HALF) -> Any:
            places = ir.VectorType(ir.IntType(32), count)(list(range(start, start + count)))
            return builder.shuffle_vector(*halves, places)

        even, odd = ([run((each, each), start) for each in values] for start in (0, HALF))
        pairs = [builder.fadd(*rows) for rows in zip(even, odd, strict=True)]
        shared = builder.fadd(*(builder.fadd(run(pairs, at), run(pairs, at + 1)) for at in (1, 3)))
        ends = builder.fadd(pairs[0], run(even, 5)), builder.fadd(odd[0], run(pairs, 5))
        return run([builder.fadd(shared, each) for each in ends], 0, LANES)

    return lanes_type(lanes_type, lanes_type), generate


@inlined
def window_sums(window: Window, histories: Pointer, series: int, newest: Lanes) -> Lanes:
    """Feed the next rows of one of several series; get the sums of the windows from `lag` vectors up."""
    if window.rows == USUAL_ROWS:
        older = histories[series]
        histories[series] = newest
        return _sums_of_eleven(older, newest)
    history = histories + series * window.memory
    for age in range(window.lag):
        history[age] = history[age + 1]
    history[window.lag] = undealt(newest)
    total = load(history, 0)
    for row in range(1, window.rows):
        total += load(history, row)
    return dealt(total)
