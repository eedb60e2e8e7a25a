"""Colour bars, the shape table and compass wheels."""

import re
from collections.abc import Hashable, Iterable, Sequence
from dataclasses import replace

import numpy as np

from .blending import Rgba, colour_table, hue_range, strength_range
from .charts import short_number
from .coat import Coat, Limits
from .layer import AMPLITUDE, attribute_title
from .marks import Bitmap, Line, Mark, NoData, Patch, Text, rectangle, shifted, text_width
from .painting import Order

ROW_HEIGHT = 76
_GAP = 26
_SMALL = 10.0
_LONGEST_TITLE = 30
_SHAPES = ("bowl", "valley", "saddle", "ridge", "dome")
Key = tuple[Coat, Limits]
Legend = tuple[list[Mark], float]
"""Its marks, within a row's height, and its width."""
_MOST_SWATCHES = 9


def legend_keys(orders: Iterable[Order], pinned: Iterable[Order] = ()) -> list[Key]:
    """Each layer that these orders show, once, if its limits are known. Pinned ones that differ lead."""
    live = _distinct(orders)
    held = [key for look, key in _distinct(pinned).items() if look not in live]
    return [
        *((replace(coat, title=f"Pinned: {coat.title}"), limits) for coat, limits in held),
        *live.values(),
    ]


def legend_look(coat: Coat, limits: Limits) -> Hashable:
    """Equal for layers whose legends would be drawn alike."""
    fading = None if coat.blend else (coat.fade, coat.layer.fade_range)
    colours = coat.colour_map, coat.layer.weak, fading, coat.reversed
    return (
        coat.title,
        coat.unit,
        colours,
        limits,
        coat.stencil,
        coat.layer.name,
        *(_part_words(each) for each in coat.parts),
    )


def _distinct(orders: Iterable[Order]) -> dict[Hashable, Key]:
    return {
        legend_look(coat, limits): (coat, limits)
        for order in orders
        for each in order.coats
        if each.title and not order.roses and (limits := order.limits(each))
        for coat in [each.settled(order.limits)]
    }


def legend_marks(
    keys: Sequence[Key], width: float, gaps: bool = False, others: Sequence[Legend] = ()
) -> tuple[list[Mark], float]:
    """Legends in centred rows no wider than `width`, and the height that they take."""
    rows: list[list[Legend]] = [[]]
    for marks, needed in [*(_legend(*key) for key in keys), *others, *([_no_data()] if gaps else [])]:
        if rows[-1] and sum(taken + _GAP for _, taken in rows[-1]) + needed > width:
            rows.append([])
        rows[-1].append((marks, needed))
    placed: list[Mark] = []
    for place, row in enumerate(rows):
        x = (width + _GAP - sum(taken + _GAP for _, taken in row)) / 2
        for marks, taken in row:
            placed += [shifted(mark, x, place * ROW_HEIGHT) for mark in marks]
            x += taken + _GAP
    return placed, len(rows) * ROW_HEIGHT


def _legend(coat: Coat, limits: Limits) -> Legend:
    if coat.stencil:
        return _selection(coat.layer.name, coat.title, coat.stencil.colour)
    if not coat.pair:
        return _discs(coat) if coat.blend else _bar(coat, limits)
    return {"shape": _shape_table, "frequency": _hue_table}.get(coat.colour_map, _wheel)(coat, limits)


def _no_data() -> Legend:
    width = text_width("No data")
    swatch = rectangle(0, 31, width, 13)
    return [Text(0, 20, "No data", "left", bold=True), NoData(swatch), Line(swatch, "faint")], width


def typeset(unit: str) -> str:
    """For the eye. Files and scripts keep to ASCII."""
    return unit.replace("^2", "²")


def with_unit(number: str, unit: str) -> str:
    """As it is said: 2 /km rather than 2 1/km."""
    return f"{number}°" if unit == "degrees" else f"{number} {typeset(unit).replace('1/', '/')}".strip()


def _strength_words(coat: Coat, limits: Limits) -> str:
    low, high = (short_number(coat.sign * limit) for limit in limits)
    return with_unit(f"{low} to {high}", coat.unit)


def short_title(coat: Coat) -> str:
    """A long one gives way to the attribute's name, or is cut."""
    title = coat.title
    if len(title) > _LONGEST_TITLE:
        declared = coat.layer.cube is None and coat.layer.attribute != AMPLITUDE and not coat.layer.name
        short = re.sub(
            re.escape(attribute_title(coat.layer.attribute)), coat.layer.attribute, title, flags=re.I
        )
        title, most = (short, 2 * _LONGEST_TITLE) if declared else (title, _LONGEST_TITLE)
        title = title if len(title) <= most else title[: most - 1] + "…"
    return title


def _bar(coat: Coat, limits: Limits) -> Legend:
    title = short_title(coat) + (f" ({typeset(coat.unit)})" if coat.unit else "")
    title += ", polarity reversed" * coat.reversed
    return colour_bar(title, colour_table(coat, solid=True), limits)


def swatches(title: str, colours: Sequence[tuple[str, str]]) -> Legend:
    """Names beside their hex colours, three to a column. Of a long list, the first and a count."""
    shown = colours if len(colours) <= _MOST_SWATCHES else colours[: _MOST_SWATCHES - 1]
    entries = [(name if len(name) <= 18 else name[:17] + "…", colour) for name, colour in shown]
    entries += [(f"and {len(colours) - len(shown):,} more", "paper")] * (len(shown) < len(colours))
    marks: list[Mark] = [Text(0, 14, title, "left", bold=True)]
    x = 0.0
    for first in range(0, len(entries), 3):
        for row, (name, colour) in enumerate(entries[first : first + 3]):
            y = 31 + 15 * row
            marks += [Line([(x, y), (x + 12, y)], colour, 4), Text(x + 19, y, name, "left", _SMALL)]
        x += 25 + max(text_width(name, _SMALL) for name, _ in entries[first : first + 3])
    return marks, max(x, text_width(title))


def colour_bar(title: str, table: Rgba, limits: Limits) -> Legend:
    """`table` is (n, 4)."""
    width = max(140, text_width(title) * 1.05)
    low, high = limits
    marks: list[Mark] = [
        Text(0, 20, title, "left", bold=True),
        Bitmap(0, 31, width, 13, table[None]),
        Line(rectangle(0, 31, width, 13), "faint"),
        Text(0, 54, short_number(low), "left", _SMALL),
        Text(width, 54, short_number(high), "right", _SMALL),
    ]
    if len(short_number(low)) + len(short_number(high)) < 13:
        marks.append(Text(width / 2, 54, short_number((low + high) / 2), size=_SMALL))
    return marks, width


def _shape_table(coat: Coat, limits: Limits) -> Legend:
    return _table(coat, limits, f"{coat.title} by curvedness", _SHAPES, "flat")


def _hue_table(coat: Coat, limits: Limits) -> Legend:
    low, middle, high = map(short_number, np.linspace(*hue_range(coat), 3))
    return _table(coat, limits, coat.title, [low, with_unit(middle, coat.volumes[0].unit), high], "0")


def _table(coat: Coat, limits: Limits, title: str, hues: Sequence[str], nothing: str) -> Legend:
    left, width, strongest = 12, 168, with_unit(short_number(limits[1]), coat.unit)
    marks: list[Mark] = [
        Text(left, 11, title, "left", bold=True),
        Bitmap(left, 21, width, 35, colour_table(coat, solid=True)[::-1]),
        Line(rectangle(left, 21, width, 35), "faint"),
        Text(left + width + 5, 26, strongest, "left", _SMALL),
        Text(left + width + 5, 51, nothing if limits[0] == 0 else short_number(limits[0]), "left", _SMALL),
    ]
    marks += [Text(left + width * n / (len(hues) - 1), 66, word, size=_SMALL) for n, word in enumerate(hues)]
    return marks, left + max(width + 5 + text_width(strongest, _SMALL), text_width(title))


def _part_words(part: Coat) -> str:
    weak, strong = map(short_number, strength_range(part))
    size = "±" if part.scale == "symmetric" else ""
    words = with_unit(f"{weak} to {size}{strong}", part.unit) if part.weight else "off"
    return f"{part.title}: {words}"


def _discs(coat: Coat) -> Legend:
    """Three that overlap, to show what the mixtures mean."""
    assert coat.blend
    down, right = np.mgrid[-1:1:180j, -1:1:180j]
    centres = [(0, -0.36), (-0.36, 0.27), (0.36, 0.27)]
    lights = np.dstack([np.clip((0.6 - np.hypot(right - x, down - y)) * 45, 0, 1) for x, y in centres])
    cover = lights.max(axis=2, keepdims=True)
    colours = lights / np.maximum(cover, 1e-9)
    discs = np.dstack([1 - colours if coat.blend.primaries.inks else colours, cover])
    marks: list[Mark] = [
        Bitmap(0, 8, 60, 60, np.rint(255 * discs).astype(np.uint8)),
        Text(68, 14, coat.title, "left", bold=True),
    ]
    for place, (part, colour) in enumerate(zip(coat.parts, coat.blend.primaries.colours, strict=True)):
        y = 31 + 15 * place
        marks += [Line([(69, y), (79, y)], colour, 4), Text(86, y, _part_words(part), "left", _SMALL)]
    return marks, max(mark.x + text_width(mark.text, mark.size) for mark in marks if isinstance(mark, Text))


def _selection(name: str, title: str, colour: str) -> Legend:
    name, *lines = [
        each if len(each) <= _LONGEST_TITLE else each[: _LONGEST_TITLE - 1] + "…"
        for each in (name, *title.split("\n"))
    ]
    marks: list[Mark] = [Text(0, 20, name, "left", bold=True), Patch(rectangle(0, 31, 14, 26), colour)]
    marks += [Text(20, 37 + 14 * place, line, "left", _SMALL) for place, line in enumerate(lines)]
    return marks, max(text_width(name), *(20 + text_width(line, _SMALL) for line in lines))


def _wheel(coat: Coat, limits: Limits) -> Legend:
    assert coat.pair
    table, radius, middle = colour_table(coat, solid=True), 25, ROW_HEIGHT / 2
    south, east = np.mgrid[-1:1:160j, -1:1:160j]
    period = coat.volumes[0].period or 360
    turns = np.degrees(np.arctan2(east, -south)) % period / period
    reach = np.hypot(east, south)
    strength, hue = (
        np.rint(x * (n - 1)).astype(int)
        for x, n in zip((reach.clip(0, 1), turns), table.shape[:2], strict=True)
    )
    wheel = table[strength, hue]
    wheel[..., 3] = 255 * np.clip((1 - reach) * 60, 0, 1)
    left, words = 2 * middle + 6, _strength_words(coat, limits)
    marks: list[Mark] = [
        Bitmap(middle - radius, middle - radius, 2 * radius, 2 * radius, wheel),
        Text(left, 22, coat.title, "left", bold=True),
        Text(left, 38, f"{coat.pair.strength.replace('_', ' ')}, centre to rim:", "left", _SMALL),
        Text(left, 52, words, "left", _SMALL),
    ]
    for letter, (x, y) in zip("NESW", [(0, -1), (1, 0), (0, 1), (-1, 0)], strict=True):
        marks.append(Text(middle + x * (radius + 7), middle + y * (radius + 7), letter, size=_SMALL))
    return marks, left + max(text_width(mark.text, mark.size) for mark in marks if isinstance(mark, Text))
