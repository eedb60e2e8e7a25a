"""What can be done to faults in the window: find, import, export, merge and split."""

from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from seisviz.attributes.faults.parameters import FAULT_PARAMETERS
from seisviz.display.layer import declarations
from seisviz.survey.errors import SeisvizError
from seisviz.survey.fault import Fault
from seisviz.survey.fault_edits import merged, separate_parts, split_at
from seisviz.survey.files import refuse_to_replace
from seisviz.survey.progress import Progress
from seisviz.workspace.edits import moved_to
from seisviz.workspace.kind import items_of, source_files
from seisviz.workspace.kinds.faults import FAULTS, shown_faults, with_faults, with_found, with_replaced
from seisviz.workspace.plan import Plan

from ...dialogs.files import choose_file, choose_name
from ...shell.desk import Desk
from ...state.session import Selection
from ...work.tasks import Task, run_task


def counted(count: int) -> str:
    return f"{count:,} fault{'s' * (count != 1)}"


def _layer_settings(plan: Plan) -> dict[str, Any]:
    """Those of the top fault layer, so that the surfaces are the faults that it shows."""
    names = {each.name for each in FAULT_PARAMETERS}
    for layer in reversed(plan.workspace.layers):
        if layer.visible and any(each.family == "faults" for each in declarations(layer.attribute)):
            given = {name: value for name, value in layer.parameters.items() if name in names}
            return given | {"horizon": plan.horizons.get(given.get("horizon") or "")}
    return {}


class FaultEditor:
    def __init__(self, desk: Desk) -> None:
        self.session, self._window = desk.session, desk.window
        self._search: Task | None = None
        self.session.opened.connect(self._abandon)

    def _abandon(self) -> None:
        if self._search:
            self._search.cancel()

    def faults(self, places: Sequence[int]) -> list[Fault]:
        items = items_of(self.session.workspace, FAULTS)
        return [items[place].on(self.session.plan.geometry) for place in places]

    @property
    def selected(self) -> list[int]:
        return self.session.selected_places(FAULTS)

    def find(self, in_box: bool = False) -> None:
        session, plan = self.session, self.session.plan
        region, settings = plan.box if in_box else plan.geometry.region, _layer_settings(plan)

        def search(progress: Progress) -> list[Fault]:
            from seisviz.interpret.faults.finding import find_faults

            return find_faults(plan.stack.stages[-1], settings, region, progress)

        def keep(found: list[Fault]) -> None:
            if not found:
                session.said.emit("No faults were found. Try a shorter Length or Height on a fault layer.")
                return
            workspace = with_found(session.workspace, found, plan.geometry, region)
            session.edit(workspace, select=Selection(FAULTS, len(items_of(workspace, FAULTS)) - len(found)))
            session.said.emit(f"Found {counted(len(found))}. Shift+T shows their table, rose and stereonet.")

        self._abandon()
        self._search = run_task(search, self._window, keep, title="Finding faults")

    def choose(self) -> None:
        choose_file(self._window, "Import faults", (), lambda path: self.load([Path(path)]))

    def load(self, paths: Sequence[Path]) -> None:
        from seisviz.formats.faults.reading import Reading, read_faults

        session, survey = self.session, self.session.plan.survey

        def keep(readings: list[Reading]) -> None:
            if session.plan.survey is survey:
                faults = [fault for each in readings for fault in each.faults]
                first = len(items_of(session.workspace, FAULTS))
                session.edit(with_faults(session.workspace, faults), select=Selection(FAULTS, first))
                notes = dict.fromkeys(note for each in readings for note in each.notes)
                session.said.emit(" ".join([f"Imported {counted(len(faults))}.", *notes]))

        run_task(
            lambda _: [read_faults(path, survey.geometry) for path in paths],
            self._window,
            keep,
            title="Reading faults",
        )

    def export(self, places: Sequence[int] | None = None) -> None:
        """By default, all that are shown."""
        from seisviz.formats.faults.writing import FORMATS, write_faults

        plan = self.session.plan
        faults = self.faults(list(shown_faults(plan.workspace, plan.geometry)) if places is None else places)
        sources = [*plan.survey.volume.paths, *source_files(plan.workspace)]

        def write(path: str) -> None:
            refuse_to_replace(path, sources)
            write_faults(faults, path, overwrite=True)

        def named(path: str) -> None:
            words = f"Wrote {counted(len(faults))} to {Path(path).name}."
            run_task(
                lambda _: write(path),
                self._window,
                lambda _: self.session.said.emit(words),
                title="Writing faults",
            )

        if not faults:
            self.session.said.emit("No fault is shown. Tick some, or widen the filters.")
            return
        kinds = tuple((name, (suffix,)) for suffix, name in FORMATS.items())
        choose_name(
            self._window, "Export faults", faults[0].name if len(faults) == 1 else "faults", kinds, named
        )

    def go_to(self, place: int) -> None:
        """The slices meet at the point of the fault that is nearest to its middle."""
        (fault,) = self.faults([place])
        nearest = np.linalg.norm(fault.indices - fault.indices.mean(axis=0), axis=1).argmin()
        self.session.edit(moved_to(self.session.plan, dict(enumerate(fault.indices[nearest].tolist()))))

    def merge(self) -> None:
        if len(self.selected) > 1:
            self._replace(self.selected, lambda faults: [merged(faults)])

    def split(self, axis: int | None) -> None:
        """At the slice along `axis`; with None, into its separate parts."""
        plan, place = self.session.plan, self.session.selected(FAULTS)
        if place is not None and axis is None:
            self._replace([place], lambda faults: separate_parts(faults[0]))
        elif place is not None and axis is not None:
            value = plan.geometry.axes[axis].value(plan.indices[axis])
            self._replace([place], lambda faults: split_at(faults[0], axis, value))

    def _replace(self, places: list[int], change: Callable[[list[Fault]], list[Fault]]) -> None:
        try:
            parts = change(self.faults(places))
        except SeisvizError as error:
            self.session.said.emit(str(error))
        else:
            workspace = with_replaced(self.session.workspace, places, parts)
            self.session.edit(workspace, select=Selection(FAULTS, min(places)))
