"""Small charts, as marks."""

import math

import numpy as np

from .marks import Dots, Line, Mark, Text, round_step, text_width
from .roses import Doubles

Box = tuple[float, float, float, float]
"""Left, top, width and height."""


def short_number(value: float) -> str:
    return f"{value + 0.0:.0f}" if 100 <= abs(value) < 1e6 else f"{value + 0.0:.3g}"


def axis_ticks(low: float, high: float, most: float) -> list[float]:
    step = round_step((high - low) / max(most, 2))
    return [step * n for n in range(math.ceil(low / step), math.floor(high / step) + 1)]


def crossplot(x: Doubles, y: Doubles, box: Box, titles: tuple[str, str, str], colour: str) -> list[Mark]:
    """`titles` are the chart's and its axes'. The last mark holds the points, each owned by its place."""
    known = np.flatnonzero(np.isfinite(x + y))
    (x_low, x_high), (y_low, y_high) = _padded(x[known]), _padded(y[known])
    y_ticks = axis_ticks(y_low, y_high, box[3] / 50)
    left = box[0] + 26 + max(text_width(f"{tick:.8g}", 10) for tick in y_ticks)
    top, right, bottom = box[1] + 24, box[0] + box[2] - 14, box[1] + box[3] - 36

    def across(values: Doubles | float) -> Doubles:
        return np.asarray(left + (values - x_low) / (x_high - x_low) * (right - left))

    def down(values: Doubles | float) -> Doubles:
        return np.asarray(bottom - (values - y_low) / (y_high - y_low) * (bottom - top))

    marks: list[Mark] = [
        Line([(left, top), (left, bottom), (right, bottom)], "faint"),
        Text(box[0] + box[2] / 2, box[1] + 11, titles[0], bold=True),
        Text((left + right) / 2, bottom + 27, titles[1], size=10),
        Text(box[0] + 10, (top + bottom) / 2, titles[2], size=10, angle=-90),
    ]
    for tick in axis_ticks(x_low, x_high, (right - left) / 50):
        at = float(across(tick))
        marks += [
            Line([(at, bottom), (at, bottom + 4)], "faint"),
            Text(at, bottom + 12, f"{tick:.8g}", size=10),
        ]
    for tick in y_ticks:
        at = float(down(tick))
        marks += [Line([(left - 4, at), (left, at)], "faint"), Text(left - 7, at, f"{tick:.8g}", "right", 10)]
    radius = 4.5 if len(known) < 100 else 2.5
    return [*marks, Dots(np.column_stack([across(x[known]), down(y[known])]), colour, radius, known)]


def _padded(values: Doubles) -> tuple[float, float]:
    """From zero, unless that would squeeze the values together."""
    low, high = (float(values.min()), float(values.max())) if values.size else (0.0, 1.0)
    margin = 0.06 * (high - low) or abs(high) / 10 or 1
    return 0.0 if 0 <= low <= high / 2 else low - margin, high + margin
