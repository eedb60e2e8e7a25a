"""What a table's headings say about a horizon's columns."""

import re

from ..text.headings import find_headings, words_of
from ..text.table import Table

_WORDS = {
    "inline": "inline inlines iline il inl iln line",
    "crossline": "crossline crosslines xline xl xln crl trace cdp",
    "x": "x easting east utmx cdpx xcoord xutm",
    "y": "y northing north utmy cdpy ycoord yutm",
    "z": "z twt twtt time twowaytime depth tvd tvdss elevation",
    "name": "name horizon surface",
}
_ROLE_OF = {word: role for role, words in _WORDS.items() for word in words.split()}


def role_of(heading: str) -> str:
    words = words_of(re.sub(r"[(\[].*", "", heading))
    # Joined words come first: "X line" is a crossline, and "CDP X" an easting.
    joined = ["".join(words[:count]) for count in (3, 2)]
    roles = [_ROLE_OF[word] for word in (*joined, *words) if word in _ROLE_OF]
    return next((role for role in roles if role != "name"), roles[0] if roles else "skip")


def horizon_headings(table: Table) -> list[str]:
    return find_headings(table, _names_a_position, lambda heading: role_of(heading) not in ("skip", "name"))


def _names_a_position(headings: list[str]) -> bool:
    roles = set(map(role_of, headings))
    return {"inline", "crossline"} <= roles or {"x", "y"} <= roles
