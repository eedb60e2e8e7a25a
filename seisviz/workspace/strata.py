"""Geologic time in a workspace. Only its recipe is stored: the volume is cached, or computed again."""

from typing import Annotated
from weakref import WeakKeyDictionary

from msgspec import Meta
from msgspec.structs import replace

from seisviz.interpret.horizons.ages import GeologicTime

from .kind import items_of, with_items
from .model import Data, Finite, Workspace
from .open_survey import OpenSurvey

STRATA = "strata"
"""The kind's name, and the slot of the level that the map can show."""


class Strata(Data, frozen=True):
    run: str
    """Names one result, which stays in use while horizons and faults are edited."""
    name: str = "Geologic time"
    visible: bool = True
    """As contours on sections."""
    contours: Annotated[int, Meta(ge=2, le=200)] = 24
    level: Finite | None = None
    """None is the middle one."""
    in_3d: bool = False
    flatten: bool = False
    honours_faults: bool = True
    horizons: tuple[str, ...] = ()


_ready: WeakKeyDictionary[OpenSurvey, dict[str, GeologicTime]] = WeakKeyDictionary()


def ages_of(survey: OpenSurvey) -> dict[str, GeologicTime]:
    """Those that have been computed or read back, by `Strata.run`."""
    return _ready.setdefault(survey, {})


def strata_of(workspace: Workspace) -> Strata | None:
    return next(iter(items_of(workspace, STRATA)), None)


def level_of(strata: Strata, age: GeologicTime) -> float:
    first, last = age.span
    axis = age.geometry.z
    middle = float(axis.value(axis.nearest((first + last) / 2)))
    return middle if strata.level is None else strata.level


def flattened_on_horizon(workspace: Workspace, name: str | None) -> Workspace:
    """And so no longer on geologic time."""
    strata = [replace(each, flatten=False) for each in items_of(workspace, STRATA)]
    return replace(with_items(workspace, STRATA, strata), flatten=name)
