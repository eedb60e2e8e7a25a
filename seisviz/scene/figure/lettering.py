"""Measuring text in the figure's own font, wrapping it, and keeping labels off each other."""

import functools
import itertools
import math
from collections.abc import Iterable, Iterator, Sequence
from typing import Any, Literal, NamedTuple

import numpy as np
from matplotlib.font_manager import FontProperties
from matplotlib.textpath import text_to_path

from seisviz.display.marks import Line, Mark, Patch, Text, is_plate_of, rectangle, shifted

from ..camera import Size
from ..page import typesetting
from ..world import Points

LEADING = 1.3
_SLACK = 1.02
_NUDGES = [(0, 0), (0, -18), (0, 18), (0, -36), (0, 36)]


@functools.lru_cache(4096)
def _unit_width(text: str, bold: bool) -> float:
    font = FontProperties(size=100, weight="bold" if bold else "normal")
    with typesetting():
        return text_to_path.get_text_width_height_descent(text, font, ismath=False)[0] / 100 * _SLACK


def measured_width(text: str, size: float, bold: bool = False) -> float:
    return size * _unit_width(text, bold)


def outline(mark: Text) -> Points:
    """Its four corners, in order."""
    width, height = measured_width(mark.text, mark.size, mark.bold), 1.15 * mark.size
    left = -width * {"left": 0, "center": 0.5, "right": 1}[mark.align]
    cosine, sine = math.cos(math.radians(mark.angle)), math.sin(math.radians(mark.angle))
    upright = np.array(rectangle(left, -height / 2, width, height)[:4])
    return upright @ [[cosine, sine], [-sine, cosine]] + (mark.x, mark.y)


def wrapped(text: str, width: float, size: float, bold: bool = False) -> list[str]:
    lines: list[str] = []
    space = 0.36 * size
    for paragraph in text.split("\n"):
        taken = math.inf
        for word in (piece for whole in paragraph.split() for piece in _pieces(whole, width, size, bold)):
            needed = measured_width(word, size, bold)
            if taken + space + needed > width:
                lines.append(word)
                taken = needed
            else:
                lines[-1] += f" {word}"
                taken += space + needed
    return lines


def _pieces(word: str, width: float, size: float, bold: bool) -> list[str]:
    if len(word) < 2 or measured_width(word, size, bold) <= width:
        return [word]
    half = len(word) // 2
    return [*_pieces(word[:half], width, size, bold), *_pieces(word[half:], width, size, bold)]


class Paragraph(NamedTuple):
    text: str
    size: float
    bold: bool = False
    align: Literal["left", "center"] = "left"

    def height(self, width: float) -> float:
        return len(wrapped(self.text, width, self.size, self.bold)) * self.size * LEADING

    def marks(self, width: float, height: float) -> list[Mark]:
        """Wrapped, and made smaller if that is not enough."""
        fitted = self
        while fitted.height(width) > height + 1e-6 and fitted.size > 1:
            fitted = fitted._replace(size=fitted.size * 0.94)
        x, size = (width / 2 if self.align == "center" else 0), fitted.size
        lines = wrapped(self.text, width, size, self.bold)
        return [
            Text(x, (n + 0.5) * size * LEADING, line, self.align, size, self.bold)
            for n, line in enumerate(lines)
        ]


class Name(NamedTuple):
    """What to call something that is drawn, and the places for that, the best first."""

    text: str
    colour: str
    places: Points


class Labels:
    """The labels of one box. One that would be cut off, or lie on an earlier one, moves or is left out."""

    def __init__(self, size: Size) -> None:
        self._size, self._taken = np.array(size), np.empty((0, 4, 2))

    def _claim(self, corners: Points) -> bool:
        if not ((corners >= -1) & (corners <= self._size + 1)).all() or _touches(corners, self._taken):
            return False
        self._taken = np.concatenate([self._taken, corners[None]])
        return True

    def placed(self, marks: Sequence[Mark], movable: bool = False) -> list[Mark]:
        """Titles, which are bold, choose before numbers. Labels come last, so that no line crosses them."""
        plain: list[Mark] = []
        labels: list[tuple[Text, list[Any]]] = []
        for mark in marks:
            if isinstance(mark, Text):
                labels.append((mark, [plain.pop()] if plain and is_plate_of(plain[-1], mark) else []))
            else:
                plain.append(mark)
        for text, plate in sorted(labels, key=lambda label: not label[0].bold):
            corners = outline(text)
            for each in () if text.angle else plate:  # it may be wider than the words
                left, right = np.min(each.points, axis=0)[0], np.max(each.points, axis=0)[0]
                corners[:, 0] = left, right, right, left
            # Only a name may move. A number or a well's top means something where it is.
            for nudge in _NUDGES if movable and plate and text.bold else _NUDGES[:1]:
                if self._claim(corners + nudge):
                    plain += [shifted(mark, *nudge) for mark in (*plate, text)]
                    break
        return plain

    def named(self, names: Iterable[Name]) -> list[Mark]:
        """Each on a plate that is edged in its colour."""
        marks: list[Mark] = []
        for name in names:
            words = name.text if len(name.text) <= 32 else name.text[:31] + "…"
            half = measured_width(words, 10, True) / 2 + 5
            plate = np.array(rectangle(-half, -8, 2 * half, 16))
            for place in self._inside(name.places, half):
                if self._claim(plate[:4] + place):
                    marks += [Patch(plate + place, "paper", 0.88), Line(plate + place, name.colour, 1.2)]
                    marks.append(Text(place[0], place[1], words, size=10, bold=True))
                    break
        return marks

    def _inside(self, places: Points, half: float) -> Iterator[Points]:
        """First beside each place, so that the thing itself stays in sight."""
        seen = places[((places >= 0) & (places <= self._size)).all(axis=1)]
        seen = seen[:: max(len(seen) // 40, 1)]
        margin = np.array([half + 3, 10])
        for lift, place in itertools.product((-11, 11), seen):
            yield np.minimum(np.maximum(place + (0, lift), margin), self._size - margin)


def _touches(corners: Points, others: Points) -> bool:
    """Two rectangles are apart if a side of either separates them."""
    pairs = np.stack([np.broadcast_to(corners, others.shape), others], axis=1)
    sides = (pairs[:, :, 1:3] - pairs[:, :, :2]).reshape(-1, 4, 2)
    along = np.einsum("nbcx,nsx->nsbc", pairs, sides)
    apart = along.min(axis=3).max(axis=2) >= along.max(axis=3).min(axis=2)
    return bool((~apart.any(axis=1)).any())
