"""The frames around the views, with the controls that belong to each."""

import functools
from collections.abc import Mapping

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QSizePolicy, QWidget

from seisviz.display.painting import Picture
from seisviz.scene.visibility import Sight, everywhere
from seisviz.workspace.plan import PINNED
from seisviz.workspace.single_line import line_slot

from ..state.session import Session
from ..tools.modes import Tools
from ..widgets.builders import Choices, ElidedLabel, button, column, label, row, silently, tip
from ..widgets.number_box import NumberBox
from .plane import PlaneView
from .view_3d import View3D

_CAMERAS = {
    "oblique": ("cube-outline", "Back to the oblique view (Home)"),
    "top": ("compass-outline", "From above, north up"),
    "inline": ("alpha-i-box-outline", "Facing the inlines"),
    "crossline": ("alpha-x-box-outline", "Facing the crosslines"),
}


class Pane(QWidget):
    reframed = Signal()
    enlarging = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.enlarge_button = button(
            "arrow-expand", "Give this view all the room, or share it again", self.enlarging.emit
        )
        self.enlarge_button.setCheckable(True)

    def refresh(self) -> None:
        """Follow the plan."""
        raise NotImplementedError

    def wanted(self) -> dict[str, Sight]:
        raise NotImplementedError

    def redraw(self, pictures: Mapping[str, Picture]) -> None:
        raise NotImplementedError


class ScenePane(Pane):
    def __init__(self, session: Session, tools: Tools) -> None:
        super().__init__()
        self._session, self.view = session, View3D(session, tools)
        self.view.reframed.connect(self.reframed)
        self.exaggeration = NumberBox(minimum=0.01, maximum=1000, prefix="× ")
        self.exaggeration.setStepType(NumberBox.StepType.AdaptiveDecimalStepType)
        self.exaggeration.setToolTip(tip("Vertical exaggeration. Time is drawn as depth at 3000 m/s."))
        self.exaggeration.valueChanged.connect(lambda value: session.set("exaggeration", exaggeration=value))
        cameras = [
            button(*look, functools.partial(self.view.look_from, name)) for name, look in _CAMERAS.items()
        ]
        header = row(
            *cameras,
            None,
            label("Vertical", "remark"),
            self.exaggeration,
            self.enlarge_button,
            spacing=4,
            margin=2,
        )
        self.view.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Expanding)
        self.setLayout(column(header, self.view, spacing=0))

    def refresh(self) -> None:
        if (value := self.view.projector.world.exaggeration) != self.exaggeration.value():
            with silently(self.exaggeration):
                self.exaggeration.setValue(value)

    def wanted(self) -> dict[str, Sight]:
        return self.view.wanted()

    def redraw(self, pictures: Mapping[str, Picture]) -> None:
        self.view.redraw(pictures)


class PlanePane(Pane):
    def __init__(self, session: Session, tools: Tools, is_map: bool) -> None:
        super().__init__()
        self._session, self._is_map = session, is_map
        self.view, self.twin = PlaneView(session, tools, is_map), PlaneView(session, tools, is_map)
        self.twin.hide()
        self.chooser = Choices(
            "What this view shows", lambda slot: session.set(**{"map" if is_map else "section": slot})
        )
        self.title = ElidedLabel()
        fit = button("fit-to-screen-outline", "Show all of it. The wheel zooms; dragging pans.", self._fit)
        self.commands = row(spacing=0)
        header = row(self.chooser, self.title, self.commands, fit, self.enlarge_button, spacing=2, margin=2)
        header.setStretch(1, 1)
        self.setLayout(column(header, row(self.twin, self.view, spacing=1), spacing=0))
        self.view.reframed.connect(self.reframed)
        self.twin.reframed.connect(self.reframed)

    def _fit(self) -> None:
        self._session.look(**{self.view.zoom_field: None})

    def apply_theme(self) -> None:
        self.view.apply_theme()
        self.twin.apply_theme()

    def refresh(self) -> None:
        plan = self._session.plan
        if self._is_map:
            slot, others = plan.map_slot, plan.map_surfaces
            slices = [("z", f"{plan.geometry.domain.capitalize()} slice")]
        else:
            slot, others = plan.section_slot, {key: line.name for key, line in plan.lines.items()}
            only = line_slot(plan.geometry)
            slices = [(each, each.capitalize()) for each in ([only] if only else ["inline", "crossline"])]
        self.chooser.offer([*slices, *others.items()])
        self.chooser.show_value(slot)
        arrangement = plan.workspace.pinned.arrangement if plan.workspace.pinned else None
        self.view.slot, self.twin.slot = slot, PINNED + slot
        self.view.swiping = arrangement == "swipe"
        self.view.caption, self.twin.caption = ("Live", "Pinned") if arrangement == "side" else ("", "")
        self.twin.setVisible(arrangement == "side")

    def wanted(self) -> dict[str, Sight]:
        plan = self._session.plan
        roses = (
            {"roses": Sight(everywhere(plan.face("roses")))}
            if self.view.slot == "z" and plan.stack.on("roses")
            else {}
        )
        return self.view.wanted() | (self.twin.wanted() if self.twin.isVisible() else {}) | roses

    def redraw(self, pictures: Mapping[str, Picture]) -> None:
        self.view.redraw(pictures)
        if self.twin.isVisible():
            self.twin.redraw(pictures)
        words = self.view.flat.face.title if self.view.flat else ""
        self.title.setText(words.removeprefix(self.chooser.currentText()).lstrip(" ,"))
