"""The text header of our own exports, which says in plain words what the binary fields cannot hold."""

import math
import re
from dataclasses import dataclass
from typing import Any

from seisviz.survey.errors import SeisvizError
from seisviz.survey.geometry import Axis, Geometry
from seisviz.survey.volume import Volume

from ..units import epsg_named
from .text import CARD

VERSION = 2
CARDS = 40
_WIDTH = CARD - 4
_UNITS = {"ms": "MILLISECONDS", "m": "METRES", "ft": "FEET"}
_ENDING = ["SEG Y REV1", "END TEXTUAL HEADER"]
_MORE = "+ "
_CUT = "RECIPE: (the rest does not fit)"


@dataclass(frozen=True)
class Description:
    version: int
    name: str
    unit: str
    period: float | None
    recipe: tuple[str, ...]
    geometry: Geometry


def text_header(volume: Volume) -> bytes:
    geometry = volume.geometry

    def exactly(*numbers: float) -> str:
        return " ".join(repr(float(number)).removesuffix(".0") for number in numbers)

    entries = [
        ("WRITTEN BY SEISVIZ, HEADER VERSION", VERSION),
        ("ATTRIBUTE", volume.name[:60]),
        ("VALUE UNIT", volume.unit[:60]),
        *([("VALUES WRAP AT", exactly(volume.period))] if volume.period else []),
        ("VERTICAL DOMAIN", f"{geometry.domain.upper()}, {_UNITS[geometry.z_unit]}"),
        *(
            (f"{title} (FIRST, STEP, COUNT)", exactly(axis.start, axis.step, axis.count))
            for title, axis in zip(("INLINES", "CROSSLINES", "SAMPLES"), geometry.axes, strict=True)
        ),
        ("MAP UNIT", _UNITS[geometry.map_unit]),
        ("MAP POSITION", "KNOWN" if geometry.georeferenced else "ASSUMED"),
        *([("PROJECTION", f"EPSG:{geometry.epsg}")] if geometry.epsg else []),
        ("FIRST TRACE X Y", exactly(*geometry.origin)),
        ("TO NEXT INLINE X Y", exactly(*geometry.inline_step)),
        ("TO NEXT CROSSLINE X Y", exactly(*geometry.crossline_step)),
        ("HEADERS", "INLINE BYTE 189, CROSSLINE BYTE 193, CDP X BYTE 181, CDP Y BYTE 185"),
        ("SAMPLES", "IEEE FLOAT. NO DATA IS ZERO; DEAD TRACES HAVE 2 AT BYTE 29"),
    ]
    lines = [line for key, value in entries for line in _wrapped(key, value)]
    recipe = [line for step in volume.recipe for line in _wrapped("RECIPE", step)]
    room = CARDS - len(_ENDING) - len(lines)
    lines += recipe + [""] * (room - len(recipe)) if len(recipe) <= room else [*recipe[: room - 1], _CUT]
    cards = (f"C{number:2} {line}".ljust(CARD) for number, line in enumerate(lines + _ENDING, 1))
    return "".join(cards).encode("cp037")


def _wrapped(key: str, value: object) -> list[str]:
    """Escaped to ASCII, and broken so that joining the cards restores every space."""
    rest, lines = f"{key}: {value}".encode("unicode_escape").decode(), []
    while len(rest) > _WIDTH:
        cut = rest.rfind(" ", _WIDTH // 2, _WIDTH + 1)
        cut = cut if cut > 0 else _WIDTH
        lines.append(rest[:cut])
        rest = _MORE + rest[cut:]
    return [*lines, rest]


def claims_to_be_ours(cards: list[str]) -> bool:
    return cards[0].startswith("C 1 WRITTEN BY SEISVIZ")


def read_description(cards: list[str]) -> Description | None:
    """None for another program's header, and for one of ours that is damaged or newer."""
    version = re.fullmatch(r"C 1 WRITTEN BY SEISVIZ, HEADER VERSION: ([0-9]+)", cards[0])
    if not version or int(version[1]) > VERSION:
        return None
    joined = "\n".join(card[4:] for card in cards).replace("\n" + _MORE, "")
    entries = [(key, value[1:]) for key, _, value in (line.partition(":") for line in joined.split("\n"))]
    stated = dict(entries)
    units: dict[str, Any] = {word: unit for unit, word in _UNITS.items()}

    def numbers(key: str) -> list[float]:
        values = [float(word) for word in stated[key].split()]
        if not all(map(math.isfinite, values)):
            raise ValueError(key)
        return values

    def axis(title: str) -> Axis:
        start, step, count = numbers(f"{title} (FIRST, STEP, COUNT)")
        return Axis(start, step, int(count))

    def lines(title: str) -> Axis:
        stored = axis(title)
        return Axis(int(stored.start), int(stored.step), stored.count)

    def pair(key: str) -> tuple[float, float]:
        x, y = numbers(f"{key} X Y")
        return x, y

    def unescaped(text: str) -> str:
        return re.sub(
            r"\\(x\w\w|u\w{4}|U\w{8}|[\\nrt])", lambda m: m[0].encode().decode("unicode_escape"), text
        )

    try:
        geometry = Geometry(
            lines("INLINES"),
            lines("CROSSLINES"),
            axis("SAMPLES"),
            units[stated["VERTICAL DOMAIN"].split()[-1]],
            pair("FIRST TRACE"),
            pair("TO NEXT INLINE"),
            pair("TO NEXT CROSSLINE"),
            units[stated["MAP UNIT"]],
            stated["MAP POSITION"] == "KNOWN",
            epsg_named(stated.get("PROJECTION")),
        )
        return Description(
            int(version[1]),
            unescaped(stated["ATTRIBUTE"]),
            unescaped(stated["VALUE UNIT"]),
            numbers("VALUES WRAP AT")[0] if "VALUES WRAP AT" in stated else None,
            tuple(unescaped(value) for key, value in entries if key == "RECIPE"),
            geometry,
        )
    except (LookupError, ValueError, SeisvizError):
        return None
