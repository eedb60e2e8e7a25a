"""The vertical axis of a SEG-Y file: its domain, sample interval and first sample."""

import numpy as np

from ..findings import Finding, NeedsOptions
from ..options import OpenOptions, named
from .encoding import DELAY, DELAY_SCALAR, INTERVAL, Headers, commonest, scaled
from .layout import Layout
from .lines import LineFields
from .text import stated_domain

DELAY_SCALARS = (1, -10, -100, -1000, -10000, 10, 100, 1000, 10000)
USUAL_INTERVALS = (100, 32767)
"""In the headers' thousandths of a millisecond, metre or foot."""


def find_unit(text: list[str], map_unit: str) -> tuple[str, Finding]:
    stated = stated_domain(text)
    if stated.domain == "depth":
        unit, words = stated.unit or map_unit, f"Depth in {stated.unit or map_unit}, as the text header says."
    elif stated.domain == "time":
        unit, words = "ms", "Time, as the text header says."
    else:
        reason = "speaks of depth, but not clearly" if stated.unclear else "does not say"
        unit, words = (
            "ms",
            f"Time is assumed; the text header {reason}. If it is depth, set {named('domain')}.",
        )
    return unit, Finding("Domain", words, stated.unclear, OpenOptions(domain=stated.domain or "time"))


def find_interval(layout: Layout, sample: Headers, unit: str) -> tuple[float, Finding]:
    binary, in_traces = layout.binary.at(3217), sample[INTERVAL]
    trace = commonest(in_traces[in_traces > 0])
    exact = layout.binary.at(3273, "d") if layout.binary.is_revision_2 else 0
    if 1e-3 < exact < 1e7 and (not binary or abs(exact - binary) <= 1 or exact > 65535):
        binary, trace = exact, trace and exact
    if not binary and not trace:
        raise NeedsOptions(
            f"{layout.source.path} gives no sample interval, and every dip depends on it. "
            f"Set {named('sample_interval')}."
        )

    def plausibility(value: float) -> tuple[bool, ...]:
        return value > 0, USUAL_INTERVALS[0] <= value <= USUAL_INTERVALS[1], unit == "ms" and value % 250 == 0

    value, other = sorted((binary, trace), key=plausibility, reverse=True)
    whole_units = value <= 50 and value % 1 == 0
    step = value if whole_units else value / 1000
    text, doubtful = f"{step:g} {unit}", whole_units
    if value != other:
        used, unused = (
            ("binary header", "trace headers") if value == binary else ("trace headers", "binary header")
        )
        text += f", from the {used}, not the {other / 1000:g} of the {unused}"
        doubtful |= plausibility(value)[:2] == plausibility(other)[:2]
    if whole_units:
        text += f". The file has {value:g} where thousandths belong, which is taken to mean whole units"
    text += f". If that is wrong, set {named('sample_interval')}." if doubtful else "."
    return step, Finding("Sample interval", text, doubtful, OpenOptions(sample_interval=step))


def find_first_sample(
    layout: Layout, sample: Headers, fields: LineFields, delays: set[float], unit: str
) -> tuple[float, Finding]:
    """`delays` holds the extremes of the whole file, which the sample may have missed."""
    if DELAY.overlaps(*fields):
        return 0.0, Finding("First sample", f"0 {unit} is assumed; line numbers take the delay's place.")
    stored, scalars = sample[DELAY], sample[DELAY_SCALAR]
    # Before revision 1 the scalar's bytes were free for any use.
    if DELAY_SCALAR.overlaps(*fields) or not np.isin(scalars, (0, -1, *DELAY_SCALARS)).all():
        scalars = np.zeros_like(scalars)
    starts = scaled(stored, scalars)
    if len(delays) > 1 and (np.ptp(starts) > 0 or not delays <= set(stored)):
        raise NeedsOptions(
            f"The traces of {layout.source.path} start at different times or depths "
            f"(delays of {min(delays):g} to {max(delays):g}). "
            f"Export them with one start or, to ignore this, set {named('first_sample')}."
        )
    start = commonest(starts)
    return start, Finding("First sample", f"{start:g} {unit}.", choice=OpenOptions(first_sample=start))


def stored_interval(step: float) -> int:
    return min(max(round(step * 1000), 1), 65535)


def stored_delay(start: float) -> tuple[int, int]:
    """The delay and scalar that come closest to `start`; unscaled if that is as good."""
    pairs = [(min(max(round(scaled(start, -scalar)), -32768), 32767), scalar) for scalar in DELAY_SCALARS]
    return min(pairs, key=lambda pair: round(abs(scaled(*pair) - start), 9))
