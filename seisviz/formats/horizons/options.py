"""What a user can say about a horizon file, and the question asked when the file cannot speak for itself."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass, fields
from typing import Any

from seisviz.survey.errors import SeisvizError, unknown_name

ROLES = ("inline", "crossline", "x", "y", "z", "name", "skip")
Z_UNITS = {"time": {"ms": 1.0, "s": 1000.0}, "depth": {"m": 1.0, "ft": 0.3048}}
"""By domain, each unit's size in ms or metres."""
Z_SIGNS = {"down": 1.0, "up": -1.0}
_CURES = {
    "columns": "Say what each column holds, such as columns=('x', 'y', 'z').",
    "name": "Choose one with name=.",
    "z": "Check that the horizon is in the survey's domain; if it is, give z_unit= and z_positive=.",
}


@dataclass(frozen=True)
class HorizonOptions:
    """Each overrides what would be detected."""

    columns: tuple[str, ...] | None = None
    """A role per column, from `ROLES`. Columns beyond the last are skipped."""
    name: str | None = None
    """Which horizon to take from a file of several; otherwise, what to call it."""
    z_unit: str | None = None
    z_positive: str | None = None
    """The direction in which the file's z grows: "down" or "up"."""
    null: float | None = None
    """The z that marks a missing pick."""
    encoding: str | None = None

    def __post_init__(self) -> None:
        if self.columns is not None:
            object.__setattr__(self, "columns", _checked_columns(self.columns))
        if self.null is not None:
            object.__setattr__(self, "null", _checked_null(self.null))
        if not isinstance(self.name, str | None):
            raise SeisvizError(f"name cannot be {self.name!r}. Give the horizon's name as text.")
        units = [unit for domain in Z_UNITS.values() for unit in domain]
        if self.z_unit not in (None, *units):
            raise unknown_name("z_unit", self.z_unit, units)
        if self.z_positive not in (None, *Z_SIGNS):
            raise unknown_name("z_positive", self.z_positive, Z_SIGNS)
        if self.encoding is not None:
            try:
                "0".encode(self.encoding)
            except (LookupError, TypeError, ValueError):
                raise SeisvizError(
                    f"Unknown encoding {self.encoding!r}. Give one such as utf-8, utf-16 or cp1252."
                ) from None

    @classmethod
    def from_keywords(cls, keywords: Mapping[str, Any]) -> HorizonOptions:
        known = [field.name for field in fields(cls)]
        for keyword in keywords:
            if keyword not in known:
                raise unknown_name("horizon option", keyword, known)
        return cls(**keywords)


def _checked_columns(given: Any) -> tuple[str, ...]:
    words = given.replace(",", " ").split() if isinstance(given, str) else given
    if not isinstance(words, list | tuple):
        raise SeisvizError(f"columns cannot be {given!r}. Give a role per column, such as ('x', 'y', 'z').")
    roles = tuple(str(word).lower() for word in words)
    for role in roles:
        if role not in ROLES:
            raise unknown_name("column role", role, ROLES)
        if role != "skip" and roles.count(role) > 1:
            raise SeisvizError(f"More than one column is marked {role}. Mark the others skip.")
    if not is_complete(roles):
        raise SeisvizError("Mark one column z, and two either inline and crossline or x and y.")
    return roles


def is_complete(roles: tuple[str, ...]) -> bool:
    return {"inline", "crossline", "z"} <= set(roles) or {"x", "y", "z"} <= set(roles)


def _checked_null(given: Any) -> float:
    try:
        if math.isfinite(float(given)):
            return float(given)
    except (TypeError, ValueError, OverflowError):
        pass
    raise SeisvizError(
        f"null cannot be {given!r}. Give the number that marks a missing pick, such as -999.25."
    )


class AmbiguousHorizon(SeisvizError):
    """The file can be read in more than one way. The attributes are what a dialog needs to ask."""

    about = "columns"
    """What is in doubt: "columns", "name" or "z"."""
    rows: tuple[tuple[str, ...], ...] = ()
    """The first rows of a table, as written; none for a grid."""
    headings: tuple[str, ...] = ()
    columns: tuple[str, ...] = ()
    """The best guess at each column's role."""
    names: tuple[str, ...] = ()
    """The horizons in the file."""
    options = HorizonOptions()
    """The options that were tried."""

    def __init__(self, cause: str, about: str = "columns", columns: tuple[str, ...] = ()) -> None:
        super().__init__(cause)
        self.cause, self.about, self.columns = cause, about, columns

    def __str__(self) -> str:
        return f"{self.cause} {_CURES[self.about]}"
