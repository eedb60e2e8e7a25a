"""Everything that leaves the window: figures, volumes, horizons, maps and roses."""

from collections.abc import Callable
from pathlib import Path

import numpy as np
from PySide6.QtCore import QObject
from PySide6.QtWidgets import QDialog, QWidget

from seisviz.display.faces import HorizonFace, Structure, statistic_for
from seisviz.display.painting import fill_fully, paint_fully
from seisviz.survey.files import refuse_to_replace
from seisviz.survey.progress import Progress
from seisviz.workspace.kind import source_files
from seisviz.workspace.stack import Stack
from seisviz.workspace.storage import cubes_of

from ..dialogs.files import choose_name
from ..state.session import Session
from ..widgets.errors import report
from ..work.tasks import run_task
from .export_queue import ExportQueue
from .figures import Figures

_MAPS = (
    ("X Y value text", (".xyz", ".txt")),
    ("GeoTIFF picture", (".tif", ".tiff")),
    ("PNG with a world file", (".png",)),
)


class Exports(QObject):
    def __init__(self, window: QWidget, session: Session, main_view: Callable[[], str]) -> None:
        """`main_view` says which of "3d", "section" and "map" the user is looking at."""
        super().__init__(window)
        self._window, self._session = window, session
        self.queue = ExportQueue(self)
        self.queue.finished.connect(session.said)
        self.queue.failed.connect(lambda error: report(window, error))
        self.figures = Figures(window, session, main_view, self.write)

    def _show(self, dialog: QDialog) -> None:
        dialog.finished.connect(dialog.deleteLater)
        dialog.open()

    def write(self, path: str, work: Callable[[Progress], object]) -> None:
        """In the background, and never over a file that the workspace was read from."""
        workspace = self._session.workspace
        sources = [
            *(Path(cube.path) for cube in cubes_of(workspace)),
            *source_files(workspace),
        ]

        def guarded(progress: Progress) -> None:
            refuse_to_replace(path, sources)
            work(progress)

        run_task(
            guarded,
            self,
            lambda _: self._session.said.emit(f"Wrote {path}"),
            title=f"Writing {Path(path).name}",
        )

    def volumes(self) -> None:
        from ..dialogs.export_volumes import ExportVolumesDialog

        plan, selected = self._session.plan, self._session.selected_coat
        offered = Stack(plan.survey, plan.workspace.layers, plan.workspace.chain, plan.horizons).exportable()
        offered |= {"Geologic time": plan.age} if plan.age else {}
        wanted = selected.volumes[0] if selected else plan.stack.stages[-1]
        chosen = next((title for title, volume in offered.items() if volume.key == wanted.key), None)
        dialog = ExportVolumesDialog(offered, plan.box, self._window, chosen)
        dialog.accepted.connect(lambda: self.queue.start(dialog.jobs))
        self._show(dialog)

    def map(self) -> None:
        name = self._session.plan.face(self._session.plan.map_slot).title
        choose_name(self._window, "Export the map", name.replace(".", "_"), _MAPS, self.save_map)

    def save_map(self, path: str) -> None:
        """As a picture of all its layers, or as the values of the selected layer, else of the highest."""
        from seisviz.formats.horizons.writing import write_map_image, write_map_text
        from seisviz.scene.figure import legend_page
        from seisviz.survey.horizon import Horizon

        plan, selected = self._session.plan, self._session.selected_coat
        order = plan.order(plan.map_slot)
        coat = selected or [plan.stack.stand_in, *(each for each in order.coats if each.title)][-1]

        def write(progress: Progress) -> None:
            if Path(path).suffix.lower() in (".tif", ".tiff", ".png"):
                write_map_image(paint_fully({"": order}, progress)[""].rgba, plan.geometry, path)
                # Beside it, since a legend in a georeferenced picture would lie on the map.
                legend_page([order]).save(Path(path).with_suffix(".legend.png"))
                return
            sheet = plan.survey.sheets.get(order.face, coat.volumes[0])
            fill_fully([sheet], progress)
            named = Horizon(np.zeros(order.face.shape), plan.geometry, order.face.title)
            statistic = None
            if isinstance(order.face, HorizonFace) and not isinstance(sheet.volume, Structure):
                statistic = statistic_for(sheet.volume, order.face.statistic)
            name = f"{statistic}_{sheet.volume.name}" if statistic else sheet.volume.name
            write_map_text(sheet.values, named, path, name, sheet.volume.unit)

        self.write(path, write)
