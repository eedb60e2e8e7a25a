"""The trace weighting factor: a sample is worth its stored value times two to the minus N."""

import numpy as np

from ..findings import Finding
from ..options import OpenOptions, named
from ..records import Integers
from .encoding import WEIGHT, Field, Headers, decode, size_of
from .layout import Layout

LARGEST_POWER = 64
"""Beyond this, the bytes hold something else."""
EXAMINED_TRACES = 200


def find_weights(
    layout: Layout, kind: str, sample: Headers, taken: list[Field | None], options: OpenOptions
) -> tuple[bool, Finding | None]:
    """Whether to apply the factors. `taken` holds the fields that are known to be something else."""
    powers, given = sample[WEIGHT], options.trace_weights
    if given is not None:
        return given, Finding("Trace weights", f"{'Applied' if given else 'Ignored'}, as given.")
    if not powers.any() or WEIGHT.overlaps(*taken) or np.abs(powers).max() > LARGEST_POWER:
        return False, None
    low, high = powers.min(), powers.max()
    text = f"Byte {WEIGHT.byte} scales traces by 2 to the power {-high:zg}"
    text += f" to {-low:zg}" if high > low else ""
    # Floats need no such factor, and often keep that of the integers that they were made from.
    is_integer = "int" in kind
    applied = is_integer or (high > low and _evens_out(layout, kind, sample))
    doubtful = bool(high > low and not is_integer)
    text += ", which is applied." if applied else ", which these floats seem to include already."
    text += f" To choose, set {named('trace_weights')}."
    return applied, Finding("Trace weights", text, doubtful, OpenOptions(trace_weights=bool(applied)))


def _evens_out(layout: Layout, kind: str, sample: Headers) -> bool:
    some = sample.where(np.arange(0, len(sample), len(sample) // EXAMINED_TRACES + 1))
    raw = layout.records.gather(some.numbers, layout.header_bytes, layout.samples * size_of(kind))
    with np.errstate(all="ignore"):
        levels = np.log2(np.abs(decode(raw, kind, layout.binary.order).astype(float)).mean(axis=1))
    usable = np.isfinite(levels)
    return bool(usable.any() and np.std((levels - some[WEIGHT])[usable]) < np.std(levels[usable]))


def factors(layout: Layout, numbers: Integers) -> np.ndarray:
    """A column, with a row for each of these traces."""
    raw = layout.records.gather(numbers, WEIGHT.byte - 1, size_of(WEIGHT.kind))
    powers = decode(raw, WEIGHT.kind, layout.binary.order).astype(np.float32)
    return np.exp2(np.where(np.abs(powers) > LARGEST_POWER, 0, -powers))
