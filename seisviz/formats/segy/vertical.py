"""The vertical axis of a SEG-Y file: its domain, sample interval and first sample."""

import numpy as np

from ..findings import Finding, NeedsOptions
from ..options import OpenOptions, named
from .encoding import DELAY, DELAY_SCALAR, INTERVAL, LAG, Headers, commonest, scaled
from .layout import Layout
from .numbering import LineFields
from .wording import stated_domain, stated_intervals, stated_map_unit, stated_start

DELAY_SCALARS = (1, -10, -100, -1000, -10000, 10, 100, 1000, 10000)
USUAL_INTERVALS = (100, 32767)
"""In the headers' thousandths of a millisecond, metre or foot."""
WHOLE_UNITS = {"ms": 8, "m": 50, "ft": 50}
"""Up to here, an interval is likelier in whole units. Sub-bottom profilers start at 10 microseconds."""
DOUBTFUL_INTERVAL = 16


def find_map_unit(layout: Layout, text: list[str]) -> tuple[str, Finding | None]:
    """Many programs write the code for metres whatever the survey's unit, so words count for more."""
    coded, worded = {1: "m", 2: "ft"}.get(layout.binary.at(3255)), stated_map_unit(text)
    if worded in (None, coded):
        return coded or "m", None
    words = f"{worded}, as the text header says."
    if coded:
        words += f" The binary header says {coded}; to choose, set {named('map_unit')}."
    return worded, Finding("Map unit", words, bool(coded), OpenOptions(map_unit=worded))


def find_unit(text: list[str], map_unit: str) -> tuple[str, Finding]:
    stated, unit = stated_domain(text), "ms"
    if stated.domain == "depth":
        unit = stated.unit or map_unit
        words = f"Depth in {unit}, as the text header {'suggests' if stated.unclear else 'says'}."
        if not stated.unit:
            words = f"{words.replace(f' in {unit}', '')} It is taken to be in {unit}, as the map is;"
            words += f" if not, set {named('z_unit')}."
    elif stated.domain == "time" and not stated.unclear:
        words = "Time, as the text header says."
    else:
        reason = "speaks of depth, but not clearly" if stated.unclear else "does not say"
        words = f"Time is assumed; the text header {reason}. If it is depth, set {named('domain')}."
    return unit, Finding("Domain", words, stated.unclear, OpenOptions(domain=stated.domain or "time"))


def find_interval(layout: Layout, sample: Headers, header: list[str], unit: str) -> tuple[float, Finding]:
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
    stated = stated_intervals(header, unit)
    whole_units = value % 1 == 0 and value / 1000 not in stated
    whole_units &= value <= WHOLE_UNITS[unit] or value in stated
    step = value if whole_units else value / 1000
    text, doubtful = f"{step:g} {unit}", (whole_units or value <= DOUBTFUL_INTERVAL) and step not in stated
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
    start, lags = commonest(starts), scaled(sample[LAG], scalars)
    # Some programs keep the start only here, negated. A true lag is as likely to vary from trace to trace.
    if not start and lags.any() and not np.ptp(lags) and not LAG.overlaps(*fields):
        start = -float(lags[0])
        return _start(
            start, unit, f", from the lag time at byte {LAG.byte}, as byte {DELAY.byte} is zero", True
        )
    return _start(start, unit)


def checked_by_text(
    start: float, finding: Finding, text: list[str], length: float, unit: str
) -> tuple[float, Finding]:
    """Trace headers hold a whole number, where the text header may have the exact one."""
    stated = stated_start(text, length)
    if stated is None or abs(stated) > 1e6 or (abs(stated - start) < 0.006 and not finding.doubtful):
        return start, finding
    if abs(stated - start) < 1:
        return _start(stated, unit, ", as the text header says")
    return _start(start, unit, f", from the trace headers, though the text header says {stated:g}", True)


def _start(start: float, unit: str, source: str = "", doubtful: bool = False) -> tuple[float, Finding]:
    text = f"{start:g} {unit}{source}." + f" If that is wrong, set {named('first_sample')}." * doubtful
    return start, Finding("First sample", text, doubtful, OpenOptions(first_sample=start))


def stored_interval(step: float) -> int:
    return min(max(round(step * 1000), 1), 65535)


def stored_delay(start: float) -> tuple[int, int]:
    """The delay and its scalar. Many programs ignore the scalar, so it is 1 wherever a delay can be."""
    return (round(start), 1) if abs(round(start)) < 2**15 else closest_delay(start)


def closest_delay(start: float) -> tuple[int, int]:
    """The delay and scalar that come closest to `start`, as exports of version 1 have them."""
    pairs = [(min(max(round(scaled(start, -scalar)), -32768), 32767), scalar) for scalar in DELAY_SCALARS]
    return min(pairs, key=lambda pair: round(abs(scaled(*pair) - start), 9))
