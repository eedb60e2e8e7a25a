"""One edit of a workspace's horizon, with the seeds and settings that go with its picks."""

from typing import Any

import numpy as np
from msgspec.structs import replace
from numpy.typing import ArrayLike

from seisviz.survey import horizon_edits
from seisviz.survey.fault import Fault, Points, from_indices, to_indices
from seisviz.survey.horizon import Horizon
from seisviz.survey.progress import Progress, ignore_progress

from .kinds.faults import faults_in
from .model import HorizonView, Point
from .picks import Picks
from .plan import Plan


class Bench:
    """Call one or more edits, then `finish`. `horizon` and `changes`, fields of its view, are the result."""

    def __init__(self, plan: Plan, view: HorizonView | None, progress: Progress = ignore_progress) -> None:
        """With no `view` it starts a new horizon."""
        self._plan, self._volume, self._progress = plan, plan.stack.stages[-1], progress
        if view:
            self.horizon = plan.horizons[view.name].unfilled()
        else:
            self.horizon = Horizon(np.full(plan.geometry.shape[:2], np.nan), plan.geometry, "Horizon")
        self._view = view or HorizonView(self.horizon.name, Picks.of(self.horizon))
        self.changes: dict[str, Any] = {}

    def set(self, **changes: Any) -> None:
        self._view, self.changes = replace(self._view, **changes), self.changes | changes

    @property
    def _faults(self) -> tuple[Fault, ...]:
        return faults_in(self._plan.workspace, self._plan.geometry) if self._view.honours_faults else ()

    def _seed_places(self) -> tuple[Points, Any]:
        """In indices; and which of them a crop has not left out."""
        places = to_indices(np.reshape(self._view.seeds, (-1, 3)), self._plan.geometry)
        return places, ((places >= -0.5) & (places < np.subtract(self._volume.shape, 0.5))).all(axis=1)

    def seed(self, place: Points | None, instead_of: Point | None = None) -> None:
        """Add a seed at these indices, move one there, or with no `place` delete one."""
        seeds = [each for each in self._view.seeds if each != instead_of]
        if place is not None:
            inline, crossline, z = from_indices([*np.rint(place[:2]), place[2]], self._plan.geometry).tolist()
            seeds = [*(each for each in seeds if each[:2] != (inline, crossline)), (inline, crossline, z)]
        self.set(seeds=tuple(seeds))
        self._track()

    def retrack(self, **settings: Any) -> None:
        self.set(**settings)
        if self._seed_places()[1].any():
            self._track()

    def _track(self) -> None:
        from seisviz.interpret.horizons.repair import retracked

        view, (places, inside) = self._view, self._seed_places()
        self.horizon = retracked(
            self._volume,
            self.horizon,
            places[inside],
            view.event,
            view.min_coherence,
            self._faults,
            self._progress,
        )

    def pick(self, places: Points, snapping: bool) -> None:
        from seisviz.interpret.horizons.repair import picked

        self.horizon = picked(self._volume, self.horizon, places, self._view.event if snapping else None)

    def snap(self) -> None:
        from seisviz.interpret.horizons.repair import snapped

        self.horizon = snapped(self._volume, self.horizon, self._view.event)

    def smooth(self) -> None:
        self.horizon = horizon_edits.smoothed(self.horizon)

    def erase(self, path: ArrayLike, radius_traces: float) -> None:
        self._rub_out(horizon_edits.erased(self.horizon, path, radius_traces))

    def erase_inside(self, polygon: ArrayLike) -> None:
        self._rub_out(horizon_edits.erased_inside(self.horizon, polygon))

    def _rub_out(self, erased: Horizon) -> None:
        """Seeds go with their picks, or they would bring them back."""
        self.horizon, (places, gone) = erased, self._seed_places()
        gone[gone] = erased.rubbed_out[tuple(np.rint(places[gone, :2]).astype(int).T)]
        self.set(seeds=tuple(seed for seed, lost in zip(self._view.seeds, gone, strict=True) if not lost))

    def finish(self) -> None:
        if self._view.fill and np.isfinite(self.horizon.z).any():
            from seisviz.interpret.horizons.tracking import beyond_outline

            outside = beyond_outline(self._volume, float(np.nanmedian(self.horizon.samples)))
            self.horizon = self.horizon.changed(self.horizon.z, outside=outside).filled(self._faults)
