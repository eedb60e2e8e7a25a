"""The middle of the window: the three views, their legends and the slice controls."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QResizeEvent, QShowEvent
from PySide6.QtWidgets import QSplitter, QWidget

from seisviz.display.legends import legend_keys
from seisviz.scene.overlay import overlay_legends, overlay_state
from seisviz.workspace.plan import PINNED

from ..preview.pictures import Preview
from ..state.session import Session
from ..tools.modes import Tools
from ..widgets.builders import column, single_shot
from .legend_strip import LegendStrip
from .panes import Pane, PlanePane, ScenePane
from .slice_bar import SliceBar


def splitter(orientation: Qt.Orientation, parts: dict[QWidget, int]) -> QSplitter:
    """With the parts' shares of the room."""
    made = QSplitter(orientation, handleWidth=1, childrenCollapsible=False)
    for place, (part, share) in enumerate(parts.items()):
        made.addWidget(part)
        made.setStretchFactor(place, share)
    made.setSizes([1000 * share for share in parts.values()])
    return made


class ViewArea(QWidget):
    def __init__(self, session: Session, preview: Preview, tools: Tools) -> None:
        super().__init__()
        self._session, self._preview = session, preview
        self.scene = ScenePane(session, tools)
        self.section = PlanePane(session, tools, is_map=False)
        self.map = PlanePane(session, tools, is_map=True)
        self.panes: list[Pane] = [self.scene, self.section, self.map]
        self.enlarged: Pane | None = None
        self.planes = splitter(Qt.Orientation.Vertical, {self.section: 1, self.map: 1})
        self.views = splitter(Qt.Orientation.Horizontal, {self.scene: 3, self.planes: 2})
        self.legends, self.slices = LegendStrip(), SliceBar(session, preview)
        self._layout = column(self.views, self.legends, self.slices, spacing=0)
        self._layout.setStretch(0, 1)
        self.setLayout(self._layout)
        self._reframing = single_shot(self, 0, self._ask)
        for pane in self.panes:
            pane.reframed.connect(self._reframing.start)
        self._has_gaps = False
        self._overlays: object = None
        session.opened.connect(self._opened)
        session.changed.connect(self._refresh)
        preview.updated.connect(self._redraw)

    def _opened(self) -> None:
        self._has_gaps = False

    def show_only(self, pane: Pane | None) -> None:
        """None shows all three."""
        self.enlarged = pane
        for each in self.panes:
            each.setVisible(pane in (None, each))
            each.enlarge_button.setChecked(pane is each)
        self.planes.setVisible(pane is not self.scene)
        self._reframing.start()

    def take_keys(self) -> None:
        """So that the arrows move the slices."""
        (self if self.scene.isHidden() else self.scene.view).setFocus()

    def add_strip(self, strip: QWidget) -> None:
        """A row of controls just under the views."""
        self._layout.insertWidget(1, strip)

    def main_view(self) -> str:
        return "section" if self.enlarged is self.section else "map" if self.enlarged is self.map else "3d"

    def apply_theme(self) -> None:
        self.section.apply_theme()
        self.map.apply_theme()
        self._reframing.start()

    def showEvent(self, event: QShowEvent) -> None:
        self._reframing.start()

    def resizeEvent(self, event: QResizeEvent) -> None:
        if event.size().height() != event.oldSize().height():
            self.legends.lay_out()

    def _refresh(self) -> None:
        for pane in self.panes:
            pane.refresh()
        self._ask()

    def _ask(self) -> None:
        if not self._session.is_open or not self.isVisible():
            return
        self._preview.want({pane: pane.wanted() for pane in self.panes if pane.isVisible()})

    def _redraw(self) -> None:
        pictures = self._preview.pictures
        for pane in self.panes:
            if pane.isVisible():
                pane.redraw(self._preview.pictures_of(pane))
        orders = [picture.order for picture in pictures.values()]
        keys = legend_keys(
            (picture.order for slot, picture in pictures.items() if not slot.startswith(PINNED)),
            pinned=(picture.order for slot, picture in pictures.items() if slot.startswith(PINNED)),
        )
        plan = self._session.plan
        if (state := (overlay_state(plan), plan.geometry)) != self._overlays:
            self._overlays = state
            self.legends.show_others(overlay_legends(plan))
        # Once seen it stays, or the legends would jump about as slices move.
        self._has_gaps |= any(picture.has_gaps for picture in pictures.values())
        # While new limits are on their way, the old legend still describes the old tiles on screen.
        if all(order.limits(coat) for order in orders for coat in order.coats) or not self.legends.marks:
            self.legends.show_keys(keys, self._has_gaps)
