"""Redraw every picture in the docs from the demo survey, and rewrite the attribute tables.

.venv/bin/python docs/regenerate.py      (with no display, put xvfb-run -a in front)
"""

import os
import tempfile
from pathlib import Path
from typing import Any

import numpy as np
from msgspec.structs import replace
from PIL import Image
from reference import families, pages

from seisviz import find_faults
from seisviz.demo.cached import demo_path
from seisviz.demo.survey import demo_horizons
from seisviz.demo.wells import demo_wells
from seisviz.display.layer import Cube, Layer
from seisviz.interpret.wells.route import route
from seisviz.scene.figure import draw_figure
from seisviz.scene.figure_style import FigureStyle
from seisviz.workspace.displays import with_roses, with_volume
from seisviz.workspace.fitting import fitted_layer, fitted_step, preset_layers
from seisviz.workspace.kind import with_added, with_settings
from seisviz.workspace.kinds.faults import with_found
from seisviz.workspace.kinds.lineaments import with_swept
from seisviz.workspace.kinds.lines import with_line
from seisviz.workspace.kinds.wells import StoredWell, with_wells
from seisviz.workspace.model import Conditioner, HorizonView, Inspection, Workspace
from seisviz.workspace.open_survey import OpenSurvey
from seisviz.workspace.picks import Picks
from seisviz.workspace.plan import Plan
from seisviz.workspace.presets import preset
from seisviz.workspace.strata import STRATA, Strata
from seisviz.workspace.strata_work import restore_age
from seisviz.workspace.tracing import Tracing

PICTURES = Path(__file__).parent / "pictures"
_BEST_TIME = {"curvature": 1488, "convergence": 1248, "conditioning": 1040}
_HALF = FigureStyle(800, 680, dpi=104)


class Studio:
    def __init__(self) -> None:
        self.cube = Cube(str(demo_path()))
        self.survey = OpenSurvey(self.cube)
        self.horizons = {
            name: HorizonView(name, Picks.of(each), visible=False) for name, each in demo_horizons().items()
        }

    def workspace(self, name: str, time: float = 1400, **settings: Any) -> Workspace:
        layers = preset_layers(preset(name), self.survey)
        return replace(Workspace(self.cube, layers, position=(1310, 3540, time)), **settings)

    def draw(self, workspace: Workspace, slot: str | None, style: FigureStyle = _HALF) -> np.ndarray:
        return draw_figure(Plan(self.survey, workspace), slot, style).pixels()[..., :3]

    def tour(self) -> dict[str, list[np.ndarray]]:
        karst = with_volume(
            Plan(self.survey, self.workspace("coherence", 1560, slices=(False, False, True))), True, 0
        )
        karst = replace(karst, box=((1300, 3400, 1380), (1420, 3590, 1556)))
        above, below = self.horizons["Above channel"], self.horizons["Below channel"]
        stratal = replace(above, visible=True, colouring="layers", base=below.name, fraction=0.65)
        draped = replace(self.horizons["Top carbonate"], visible=True, colouring="layers")
        backdrop: dict[str, Any] = {"position": (1420, 3400, 1400), "slices": (True, True, False)}
        return {
            "fault-surfaces": self.faults(),
            "fault-curvature": [
                self.draw(self.workspace("curvature"), "z"),
                self.draw(with_roses(Plan(self.survey, self.workspace("strike")), True, None), "z"),
            ],
            "karst": [self.draw(self.workspace("shape", 1488), "z"), self.draw(karst, None)],
            "channel": [
                self.draw(self.workspace("amplitude", horizons=(stratal, below)), f"horizon:{above.name}"),
                self.draw(self.workspace("shape", horizons=(draped,), **backdrop), None),
            ],
            "wells": self.wells(),
            "horizons": self.horizon_maps(),
            "geologic-time": self.strata(),
            "pinch-out": [self.draw(self.workspace("convergence", 1248), slot) for slot in ("inline", "z")],
        }

    def faults(self) -> list[np.ndarray]:
        plain, geometry = self.workspace("amplitude", 1560, slices=(False, False, True)), self.survey.geometry
        found = with_found(plain, find_faults(self.survey.volume), geometry, geometry.region)
        by_throw = with_settings(found, "faults", colouring="throw")
        return [self.draw(found, "inline"), self.draw(by_throw, None)]

    def horizon_maps(self) -> list[np.ndarray]:
        top = replace(self.horizons["Top carbonate"], visible=True, contours=True, relief=True)
        above = self.horizons["Unconformity"]
        thickness = replace(
            top, colouring="thickness", thickness_to=above.name, colour_map="viridis", relief=False
        )
        slot = f"horizon:{top.name}"
        return [
            self.draw(self.workspace("amplitude", horizons=(each, above), map=slot), slot)
            for each in (top, thickness)
        ]

    def strata(self) -> list[np.ndarray]:
        plain = with_added(self.workspace("amplitude", map=STRATA), STRATA, [Strata("docs", level=1402)])
        restore_age(self.survey, plain)
        return [
            self.draw(plain, "inline"),
            self.draw(replace(plain, layers=self.workspace("coherence").layers), STRATA),
        ]

    def wells(self) -> list[np.ndarray]:
        wells, top = demo_wells(), replace(self.horizons["Top carbonate"], visible=True, colouring="layers")
        plain = with_wells(self.workspace("amplitude"), map(StoredWell, wells))
        points = route([wells[11], wells[8], wells[9]], self.survey.geometry).tolist()
        section = with_line(
            with_settings(plain, "wells", log="GR"), map(tuple, points), "Through three wells"
        )
        bending = self.workspace("curvature").layers[1:3]
        mapped = replace(plain, layers=bending, horizons=(top,), map=f"horizon:{top.name}")
        traced = Tracing(Plan(self.survey, mapped), "valley").run(lambda _: None)
        sets = with_swept(with_swept((), 150, 10), 20, 80)
        mapped = with_added(mapped, "lineaments", [replace(traced, sets=sets)])
        mapped = with_settings(mapped, "wells", bubbles="Water (1000 bbl)", tops=False)
        return [self.draw(section, section.section), self.draw(mapped, mapped.map)]

    def family(self, family: str, names: list[str]) -> list[np.ndarray]:
        plain = self.workspace("amplitude", _BEST_TIME.get(family, 1400))
        plan = Plan(self.survey, plain)
        if family == "conditioning":
            shown = [
                (
                    f"{name}: {show}",
                    replace(
                        plain, chain=(fitted_step(Conditioner(name), plan),), inspection=Inspection(0, show)
                    ),
                )
                for show in ("after", "removed")
                for name in names
            ]
        else:
            shown = [
                (name, replace(plain, layers=(fitted_layer(Layer(attribute=name), plan),))) for name in names
            ]
        return [
            self.draw(workspace, "z", FigureStyle(400, 400, 80, title=title, axes=False))
            for title, workspace in shown
        ]

    def window(self) -> Image.Image:
        from PySide6.QtCore import QEventLoop
        from PySide6.QtWidgets import QApplication
        from seisviz_app.graphics import request_opengl
        from seisviz_app.state.session import Selection
        from seisviz_app.window import MainWindow

        request_opengl()
        application = QApplication([])
        window = MainWindow()
        window.resize(1600, 900)
        window.show()
        window.session.start(self.survey, self.workspace("shape", chair=True, position=(1392, 3424, 1400)))
        window.session.select(Selection("layers", 1))
        while not (window.preview.pictures and window.preview.idle and not window.status.work.text()):
            application.processEvents(QEventLoop.ProcessEventsFlag.AllEvents, 50)
        picture = Image.fromqpixmap(window.grab())
        window.close_without_asking()
        return picture


def save(name: str, cells: list[np.ndarray]) -> None:
    columns = len(cells) if len(cells) <= 4 else 3 if len(cells) <= 6 else 4
    cells = cells + [np.full_like(cells[0], 255)] * (-len(cells) % columns)
    sheet = np.vstack([np.hstack(cells[first : first + columns]) for first in range(0, len(cells), columns)])
    Image.fromarray(sheet).save(PICTURES / f"{name}.jpg", quality=84, optimize=True, subsampling=0)


def main() -> None:
    for path, text in pages().items():
        path.write_text(text, encoding="utf-8")
    studio = Studio()
    for name, cells in studio.tour().items():
        save(name, cells)
    for family, members in families().items():
        save(family, studio.family(family, [each.name for each in members]))
    with tempfile.TemporaryDirectory() as settings:
        os.environ["SEISVIZ_SETTINGS"] = settings  # the window as a new user sees it
        save("window", [np.asarray(studio.window().convert("RGB"))])


if __name__ == "__main__":
    main()
