"""Finding the inline and crossline fields from a sample of trace headers."""

from pathlib import Path

import numpy as np

from ..findings import Finding, NeedsOptions
from ..limits import MOST_REPEATED
from ..options import OpenOptions
from .encoding import CDP, CROSSLINE, INLINE, RECORD, Field, Headers
from .fitting import Coordinates, coordinate_fields
from .lattice import find_lattice
from .layout import Layout
from .numbering import LineFields
from .paths import as_line, is_one_path, is_unbroken
from .readings import BOTH_BYTES, Reading, all_readings, given_field, is_mapped, reading_of
from .text import stated_bytes, stated_coordinates

STANDARD = (INLINE.byte, CROSSLINE.byte)
USUAL_BYTES = [STANDARD, (9, 21), (5, 21), (221, 225), (221, 21), (9, 13), (5, 9), (181, 185), (213, 217)]
SHOT_AND_CHANNEL = (9, 13)
WITHIN_GATHER = (13, 25)


def find_lines(
    layout: Layout, sample: Headers, text: list[str], options: OpenOptions
) -> tuple[LineFields, Finding]:
    path, traces = layout.source.path, layout.count
    given = options.inline_byte, options.crossline_byte
    if given[0] and given[1]:
        fields = LineFields(
            given_field(sample, given[0], options.inline_type),
            given_field(sample, given[1], options.crossline_type),
        )
        return fields, _finding(fields, ", as given.")
    stated = stated_bytes(text, r"I(?:N-?)?LINES?", r"(?:X|CROSS)[- ]?LINES?")
    standard = reading_of(sample, LineFields(INLINE, CROSSLINE), traces)
    is_grid = standard is not None and standard.fill >= 0.2 and not standard.coarse
    unguided = not any((*given, options.inline_type, options.crossline_type))
    if (
        unguided
        and standard
        and is_grid
        and (standard.spreads or not np.ptp(standard.lines, axis=0).all())
        and standard.repeated <= MOST_REPEATED
        and stated in (None, STANDARD)
    ):
        return standard.fields, _finding(standard.fields, ", the standard places.")

    usual = list(dict.fromkeys([*filter(None, [stated]), *USUAL_BYTES]))
    readings = all_readings(sample, traces, usual, options)
    places = [
        each
        for place in coordinate_fields(sample, options, stated_coordinates(text), False)
        for each in place
    ]
    for reading in readings:
        reading.mapped = any(is_mapped(reading, place) for place in places)
    best = max(readings, key=lambda reading: reading.merit, default=None)  # the first of equals
    if unguided and (found := _by_position(layout, sample, places, best, stated, options)):
        return found
    has_offsets = sample.offsets_differ
    is_folded = standard and standard.repeated > MOST_REPEATED and np.ptp(standard.lines, axis=0).all()
    if is_grid and is_folded and (has_offsets or not (best and (best.mapped or best.bytes == STANDARD))):
        raise prestack(path, "several traces share each inline and crossline")
    if best is None:
        if not unguided:
            raise NeedsOptions(f"No grid of line numbers in {path} fits the options. Set both {BOTH_BYTES}.")
        return _without_grid(path, sample, traces, places, has_offsets)
    if has_offsets and best.bytes != STANDARD and (not best.mapped or set(best.bytes) & set(WITHIN_GATHER)):
        raise prestack(path, "its traces have differing offsets")
    if best.bytes == SHOT_AND_CHANNEL != stated and unguided and not best.mapped and best.fill < 0.5:
        raise prestack(path, "its traces are numbered only by shot record and channel")
    return best.fields, _judged(best, readings, usual, stated, any(given))


def _by_position(
    layout: Layout,
    sample: Headers,
    places: list[Coordinates],
    best: Reading | None,
    stated: tuple[int, int] | None,
    options: OpenOptions,
) -> tuple[LineFields, Finding] | None:
    """A grid or a 2D line, going by where the traces lie, unless `best` is better evidence."""
    is_grid = best is not None and best.spreads
    if best and is_grid and (best.mapped or (best.bytes in (STANDARD, stated) and not best.coarse)):
        return None
    place = next((each for each in places if np.ptp(each.points, axis=0).any()), None)
    if best and place and (place.x.byte, place.y.byte) == best.bytes and not best.coarse:
        place = None  # they are the line numbers themselves
    if place is None or place.may_be_lines:
        numbers = best.lines if best else LineFields(INLINE, CROSSLINE).read(sample)
        if is_grid or sample.offsets_differ or not is_one_path(sample, numbers):
            return None
        return as_line(sample, layout.count, numbers, doubtful=True)
    located = sample.where(place.present)
    is_path = is_one_path(located, place.points)
    # Line numbers that are there but damaged are not replaced by invented ones.
    is_numbered = _has_standard_lines(sample) and not INLINE.overlaps(place.x, place.y)
    is_numbered |= bool(best and is_grid and best.bytes in USUAL_BYTES and not best.coarse)
    # A grid is tried first, as two or three lines side by side make as short a path as one crooked line.
    if not is_numbered and (lattice := find_lattice(layout, sample, place, options.coordinate_scalar)):
        text = (
            f"None found, so the lines are counted from 1 on the grid of the coordinates at {place.x} and "
            f"{place.y}, with inlines along the order of the traces. Other files may count otherwise."
        )
        choice = OpenOptions(x_byte=place.x.byte, y_byte=place.y.byte)
        return LineFields(None, None, lattice), Finding("Line numbers", text, not options.x_byte, choice)
    if is_path or (not is_grid and not (is_numbered and best is None) and is_unbroken(located, place.points)):
        points = np.zeros((len(sample), 2))
        points[place.present] = place.points
        return as_line(sample, layout.count, points, doubtful=not is_path)
    return None


def _has_standard_lines(sample: Headers) -> bool:
    return all(1 < len(np.unique(sample[field])) < len(sample) for field in (INLINE, CROSSLINE))


def prestack(path: Path, evidence: str) -> NeedsOptions:
    return NeedsOptions(
        f"{path} looks pre-stack: {evidence}. Stack it first or, if it is stacked, set {BOTH_BYTES}."
    )


def _finding(fields: LineFields, ending: str, doubtful: bool = False) -> Finding:
    inline, crossline = fields
    assert inline and crossline
    choice = OpenOptions(
        inline_byte=inline.byte,
        inline_type=inline.kind,
        crossline_byte=crossline.byte,
        crossline_type=crossline.kind,
    )
    return Finding("Line numbers", f"I{str(fields)[1:]}{ending}", doubtful, choice)


def _judged(
    best: Reading,
    readings: list[Reading],
    usual: list[tuple[int, int]],
    stated: tuple[int, int] | None,
    guided: bool,
) -> Finding:
    if best.bytes == stated:
        return _finding(best.fields, ", as the text header says.")
    if best.bytes == STANDARD and best.mapped:
        return _finding(best.fields, ", the standard places.")
    rivals = [
        each
        for each in readings
        if each.merit == best.merit
        and not np.array_equal(each.lines, best.lines)
        and (each.bytes in usual or best.bytes not in usual)
        and (each.bytes in usual or not np.array_equal(each.lines[:, ::-1], best.lines))
    ]
    if rivals:
        doubt = f"So does {rivals[0].fields}"
    elif best.bytes not in usual and not guided:
        doubt = "Nothing says which of the two is the inline"
    elif best.bytes == SHOT_AND_CHANNEL and not best.mapped:
        doubt = "They may be the shots and channels of a pre-stack file"
    elif not all(best.merit[1:3]):
        doubt = "They may be something else, such as coordinates"
    else:
        return _finding(best.fields, ", whose values make a grid.")
    return _finding(best.fields, f", whose values make a grid. {doubt}; to choose, set {BOTH_BYTES}.", True)


def _without_grid(
    path: Path, sample: Headers, traces: int, places: list[Coordinates], has_offsets: bool
) -> tuple[LineFields, Finding]:
    def distinct(field: Field) -> int:
        return len(np.unique(sample[field]))

    count = len(sample)
    if _has_standard_lines(sample):
        fields = LineFields(INLINE, CROSSLINE)  # placing the traces will say what is wrong with them
        return fields, _finding(fields, ", the standard places.")
    if distinct(CDP) < (1 - MOST_REPEATED) * count:
        if has_offsets:
            raise prestack(path, "its traces have differing offsets")
        if 1 < distinct(RECORD) <= count / 2:
            raise prestack(path, "its traces are grouped in shot records, with no grid of line numbers")
    several_lines = any(1 < distinct(field) <= count / 2 for field in (INLINE, CROSSLINE, RECORD, CDP))
    is_scattered = any(len(each.points) > 2 and np.ptp(each.points, axis=0).any() for each in places)
    if several_lines or is_scattered:
        raise NeedsOptions(
            f"Neither the header fields of {path} nor its coordinates make a grid or a line. If it has line "
            f"numbers, set {BOTH_BYTES}; if not, bin it on a regular grid."
        )
    return as_line(sample, traces, None, doubtful=count > 1 and not places)
