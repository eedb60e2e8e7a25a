"""Sweeps: the same view through a run of slices, of strata, or of values of a parameter."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from msgspec.structs import replace

from seisviz.attributes.declaration import Count, Number, Parameter, Wavelength
from seisviz.display.faces import SLICE_PLACES
from seisviz.display.legends import with_unit
from seisviz.survey.errors import SeisvizError, unknown_name
from seisviz.survey.progress import Progress
from seisviz.workspace.edits import moved_to, parameters_of
from seisviz.workspace.kind import with_changed, with_items
from seisviz.workspace.model import Workspace
from seisviz.workspace.plan import Plan
from seisviz.workspace.strata import STRATA, Strata, ages_of
from seisviz.workspace.strata_work import computed

MOST_FRAMES = 1000
DEFAULT_FRAMES = 24


class Frame(NamedTuple):
    workspace: Workspace
    note: str = ""
    """What it shows, where the view's own heading does not say."""


def _in_use(workspace: Workspace) -> list[Any]:
    return [
        *(each for each in workspace.layers if each.visible),
        *(each for each in workspace.chain if each.enabled),
    ]


def parameters_in_use(workspace: Workspace) -> dict[str, tuple[Parameter, dict[str, Any]]]:
    """Each parameter of what is shown, with the settings of the lowest layer that has it."""
    found: dict[str, tuple[Parameter, dict[str, Any]]] = {}
    for item in _in_use(workspace):
        declared = parameters_of(item.attribute)
        settings = {name: each.default for name, each in declared.items()} | item.parameters
        for name, parameter in declared.items():
            if name not in found or not found[name][0].applies(found[name][1]):
                found[name] = parameter, settings
    return found


def with_setting(workspace: Workspace, name: str, value: Any) -> Workspace:
    """Set in every layer and filter that has it. A setting that would overrule it is cleared."""
    if name not in parameters_in_use(workspace):
        raise unknown_name("parameter of these layers", name, parameters_in_use(workspace))

    def changed(item: Any) -> Any:
        if (parameter := parameters_of(item.attribute).get(name)) is None or item not in _in_use(workspace):
            return item
        cleared = {parameter.unless: None} if parameter.unless else {}
        return replace(item, parameters=item.parameters | cleared | {name: parameter.checked(value)})

    return replace(
        workspace, layers=tuple(map(changed, workspace.layers)), chain=tuple(map(changed, workspace.chain))
    )


class Sweepable(NamedTuple):
    title: str
    unit: str
    limits: tuple[float, float]
    usual: tuple[float, float]


def sweepable(plan: Plan) -> dict[str, Sweepable]:
    geometry, z = plan.geometry, plan.geometry.z
    titles = "Inlines", "Crosslines", f"{geometry.domain.capitalize()} slices"
    found: dict[str, Sweepable] = {
        place: Sweepable(title, unit, (axis.start, axis.last), (axis.start, axis.last))
        for place, title, unit, axis in zip(
            SLICE_PLACES, titles, ("", "", geometry.z_unit), geometry.axes, strict=True
        )
        if axis.count > 1
    }
    if min(geometry.shape) > 1:
        inner = z.value(round(0.1 * z.count)), z.value(round(0.9 * (z.count - 1)))
        found[STRATA] = Sweepable("Strata", geometry.z_unit, (z.start, z.last), inner)
    for name, (parameter, settings) in parameters_in_use(plan.workspace).items():
        if isinstance(parameter, Number) and parameter.applies(settings | {parameter.unless or "": None}):
            low, high, now = parameter.low, parameter.high, settings[name]
            if isinstance(parameter, Wavelength):
                low = parameter.shortest(geometry)
                usual = low, min(16 * low, high)
            else:
                usual = (max(now / 2, low), min(2 * now, high)) if now and now > 0 else (low, high)
            found[name] = Sweepable(parameter.label, parameter.unit, (low, high), usual)
    return found


@dataclass(frozen=True)
class Sweep:
    through: str
    """inline, crossline, z, strata, or a parameter's name."""
    between: tuple[float, float] | None = None
    frames: int = DEFAULT_FRAMES
    """At most: a slice or a whole number is never shown twice."""

    def values(self, plan: Plan) -> list[float]:
        offered = sweepable(plan)
        if not isinstance(self.through, str) or self.through not in offered:
            raise unknown_name("sweep", self.through, offered)
        if not isinstance(self.frames, int | np.integer) or not 2 <= self.frames <= MOST_FRAMES:
            raise SeisvizError(f"A sweep cannot have {self.frames!r} frames. Give 2 to {MOST_FRAMES}.")
        first, last = self._ends(offered[self.through])
        values = np.linspace(first, last, self.frames).tolist()
        if self.through in SLICE_PLACES:
            axis = plan.geometry.axes[SLICE_PLACES.index(self.through)]
            values = [axis.value(axis.nearest(value)) for value in values]
        elif self.through != STRATA:
            parameter = parameters_in_use(plan.workspace)[self.through][0]
            if isinstance(parameter, Wavelength):  # as its slider goes
                values = [round(value) for value in np.geomspace(first, last, self.frames).tolist()]
            elif isinstance(parameter, Count):
                low, step = parameter.low, parameter.step
                values = [int(low + step * round((value - low) / step)) for value in values]
            else:
                values = [float(f"{value:.4g}") for value in values]
        return list(dict.fromkeys(values))

    def _ends(self, offered: Sweepable) -> tuple[float, float]:
        low, high = offered.limits
        try:
            first, last = map(float, offered.usual if self.between is None else self.between)
        except (TypeError, ValueError):
            first = last = math.nan
        if not (low <= first <= high and low <= last <= high):
            span = with_unit(f"{low:g} to {high:g}", offered.unit)
            raise SeisvizError(
                f"Cannot sweep {self.through} between {self.between}. Give two values from {span}."
            )
        return first, last

    def frames_of(self, plan: Plan, progress: Progress) -> Iterator[Frame]:
        """`progress` is that of what must be computed before the first frame."""
        values = self.values(plan)
        if self.through in SLICE_PLACES:
            axis = SLICE_PLACES.index(self.through)
            return (Frame(moved_to(plan, {axis: plan.geometry.axes[axis].index(value)})) for value in values)
        if self.through == STRATA:
            return _strata(plan, values, progress)
        title, unit, *_ = sweepable(plan)[self.through]
        frames = [
            Frame(
                with_setting(plan.workspace, self.through, value), f"{title} {with_unit(f'{value:g}', unit)}"
            )
            for value in values
        ]
        for end in frames[0], frames[-1]:
            if problems := Plan(plan.survey, end.workspace).problems:
                raise SeisvizError(problems[0])
        return iter(frames)


def _strata(plan: Plan, levels: list[float], progress: Progress) -> Iterator[Frame]:
    workspace, strata = plan.workspace, plan.strata
    if strata is None or plan.age is None:
        strata = strata or Strata(run="sweep", visible=False)
        ages_of(plan.survey)[strata.run] = computed(strata, workspace, plan.survey.volume, progress)
    # Horizons would hide the level that moves.
    workspace = with_changed(workspace, "horizons", range(len(workspace.horizons)), in_3d=False)
    for level in map(float, (f"{level:.5g}" for level in levels)):
        shown = with_items(workspace, STRATA, [replace(strata, level=level, in_3d=True)])
        yield Frame(replace(shown, map=STRATA), f"the reflector at about {level:.0f} {plan.geometry.z_unit}")
