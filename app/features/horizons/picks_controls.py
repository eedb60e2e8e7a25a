"""The part of a horizon's page that changes its picks."""

from PySide6.QtWidgets import QWidget

from seisviz.workspace.model import HorizonView

from ...panels.fields import ChoiceField, FlagField, Folding, NumberField
from ...state.session import Session
from ...tools.modes import Tools
from ...widgets.builders import Choices, button, column, holding, row, segments
from .editor import HorizonEditor

_MODES = {
    "track": ("plus", "Seeds", "Click to add seeds where it is missing or wrong. Drag one to move it."),
    "pick": ("pencil", "Draw", "Pick by hand along a section"),
    "erase": ("eraser", "Erase", "Drag over wrong picks to rub them out"),
    "polygon": ("vector-polygon", "Cut", "Erase the picks inside a polygon drawn on the map"),
}
_PACE_MS = 200


class PicksControls(QWidget):
    def __init__(self, session: Session, tools: Tools, editor: HorizonEditor) -> None:
        super().__init__()
        self._session, self._tools, self._editor = session, tools, editor
        self.modes = {
            mode: button(icon, help, lambda mode=mode: tools.toggle(mode), text)  # type: ignore[misc]
            for mode, (icon, text, help) in _MODES.items()
        }
        for each in self.modes.values():
            each.setCheckable(True)
        self.smooth = button("waves", "Average away jitter; faults and holes stay", editor.smooth, "Smooth")
        self.snap = button("magnet", "Move every pick to the event nearest to it", editor.snap, "Snap")
        self.fill = FlagField("Fill the holes", "Carry the dips across gaps, and step at faults", editor.fill)
        self.faults = FlagField(
            "Cross faults by their throw",
            "Track and fill across the faults that are shown, instead of stopping at them",
            lambda on: editor.retrack(honours_faults=on),
        )
        self.event_kind = ChoiceField(
            "Snap to",
            "The event that seeds and picks follow",
            [("nearest", "nearest event"), ("peak", "peak"), ("trough", "trough")],
            lambda kind: editor.retrack(event=kind),
        )
        self.least = NumberField(
            "Stop below coherence",
            "Higher stops at smaller faults; lower covers more, but may jump",
            (0, 1, 0.01),
            lambda value: editor.retrack(min_coherence=value),
            pace_ms=_PACE_MS,
        )
        self.seeds = Choices("Bring the slices to a seed", self._visit)
        self.unseed = button(
            "delete", "Delete this seed, and track again", lambda: editor.unseed(self.seeds.value)
        )
        self._seed_row = holding(row(self.seeds, self.unseed))
        self.snapping = FlagField(
            "Snap while drawing",
            "When off, picks stay exactly where they are drawn",
            lambda on: setattr(editor, "snaps_picks", on),
        )
        self.snapping.show_value(editor.snaps_picks)
        self._eraser = NumberField(
            "Eraser",
            "The eraser's radius",
            (1, 60, 1),
            lambda n: setattr(editor, "eraser_traces", n),
            "traces",
        )
        self._eraser.show_value(editor.eraser_traces)
        self.tracking = Folding(
            "Tracking",
            "Its seeds and settings. A change tracks it again.",
            holding(column(self._seed_row, self.event_kind, self.least, self.faults)),
        )
        track, pick, erase, polygon = self.modes.values()
        buttons = segments(track, pick, self.snap), segments(erase, polygon, self.smooth)
        self.setLayout(column(*buttons, self.snapping, self._eraser, self.fill, self.tracking))
        tools.switched.connect(self._show_mode)
        self._show_mode()

    def _visit(self, seed: tuple[float, float, float]) -> None:
        axes = self._session.plan.geometry.axes
        self._session.move({axis: float(axes[axis].nearest(seed[axis])) for axis in (0, 1)})

    def _show_mode(self) -> None:
        for mode, each in self.modes.items():
            each.setChecked(self._tools.mode == mode)
        self.snapping.setVisible(self._tools.mode == "pick")
        self._eraser.setVisible(self._tools.mode == "erase")

    def refresh(self, view: HorizonView) -> None:
        self.seeds.offer((seed, f"IL {seed[0]:.8g}, XL {seed[1]:.8g}") for seed in view.seeds)
        self._seed_row.setVisible(bool(view.seeds))
        if not self._editor.busy:  # or a control would jump back while its edit waits
            self.fill.show_value(view.fill)
            self.faults.show_value(view.honours_faults)
            self.event_kind.show_value(view.event)
            self.least.show_value(view.min_coherence)
