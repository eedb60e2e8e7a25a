"""The inspector for a horizon."""

import numpy as np
from PySide6.QtWidgets import QWidget

from seisviz.display.faces import HorizonFace
from seisviz.workspace.model import HorizonView
from seisviz.workspace.plan import OWN_MEASURES
from seisviz.workspace.single_line import why_not_attribute

from ...panels.fields import AnyNumber, ChoiceField, FlagField, NumberField
from ...state.session import Session
from ...tools.modes import Tools
from ...widgets.builders import button, column, holding, label, row, segments, silently
from .editor import HorizonEditor

_PACE_MS = 120
_STATISTICS = {None: "on the surface", "rms": "RMS", "min": "minimum", "max": "maximum", "mean": "mean"}


class HorizonPage(QWidget):
    def __init__(self, session: Session, tools: Tools, editor: HorizonEditor) -> None:
        super().__init__()
        self._session, self._tools, edit = session, tools, session.edit_selected
        self.title, self._coverage = label(role="title", wrap=True), label(role="remark", wrap=True)
        self.colouring = ChoiceField(
            "Colour by",
            "The layers draped on it; or its own structure, dip or curvature, from the picks alone",
            [],
            lambda value: edit(colouring=value),
        )
        self.ends = [
            AnyNumber(f"The time or depth at the {end} end of the colours") for end in ("red", "violet")
        ]
        for end in self.ends:
            end.valueChanged.connect(self._limits_typed)
        self.auto = button("", "Span the surface from its crest to its lowest point", self._span_it, "Auto")
        self.auto.setCheckable(True)
        self._limits = holding(row(self.ends[0], self.auto, self.ends[1]))
        self.in_3d = FlagField(
            "Surface in 3D", "When off, it is only a line on sections", lambda on: edit(in_3d=on)
        )
        self.flatten = FlagField(
            "Flatten the views on it",
            "Undo the folding below and above it, so that a slice follows the layers",
            lambda on: session.set(flatten=self._view.name if on else None),
        )
        self.offset = NumberField(
            "Phantom offset",
            "Slice parallel to it, this far down",
            (0, 1, 1),
            lambda v: edit("offset", offset=v),
            "",
            _PACE_MS,
        )
        self.base = ChoiceField(
            "Stratal slice to",
            "Slice proportionally between this horizon and another",
            [],
            lambda name: edit(base=name),
        )
        self.fraction = NumberField(
            "Share of the way",
            "0% is this horizon, 100% the other",
            (0, 100, 1),
            lambda v: edit("fraction", fraction=v / 100),
            "%",
            _PACE_MS,
        )
        self.statistic = ChoiceField(
            "Values",
            "Sum up a window around the surface, to catch beds that it misses",
            _STATISTICS.items(),
            lambda v: edit(statistic=v),
        )
        self.window_height = NumberField(
            "Window",
            "Its full height, centred on the surface",
            (1, 2, 1),
            lambda v: edit("window", window=v),
            "",
            _PACE_MS,
        )
        self.modes = {
            "track": button(
                "plus",
                "Click more reflectors to extend it across faults",
                lambda: tools.toggle("track"),
                "Seeds",
            ),
            "erase": button(
                "eraser", "Drag over wrong picks to rub them out", lambda: tools.toggle("erase"), "Erase"
            ),
        }
        for each in self.modes.values():
            each.setCheckable(True)
        self.smooth = button("waves", "Average away jitter; faults and holes stay", editor.smooth, "Smooth")
        snap = ChoiceField(
            "Snap to",
            "The event that a seed follows",
            [("nearest", "nearest event"), ("peak", "peak"), ("trough", "trough")],
            lambda kind: setattr(editor, "event_kind", kind),
        )
        least = NumberField(
            "Stop below coherence",
            "Higher stops at smaller faults; lower covers more, but may jump",
            (0, 1, 0.01),
            lambda value: setattr(editor, "min_coherence", value),
        )
        least.show_value(editor.min_coherence)
        eraser = NumberField(
            "Eraser",
            "The eraser's radius",
            (1, 60, 1),
            lambda n: setattr(editor, "eraser_traces", n),
            "traces",
        )
        eraser.show_value(editor.eraser_traces)
        self.setLayout(
            column(
                *(self.title, self._coverage, self.colouring, self._limits, self.in_3d, self.flatten),
                *(
                    label("Slice", "heading"),
                    self.offset,
                    self.base,
                    self.fraction,
                    self.statistic,
                    self.window_height,
                ),
                *(
                    label("Picks", "heading"),
                    segments(*self.modes.values(), self.smooth),
                    snap,
                    least,
                    eraser,
                ),
            )
        )
        tools.switched.connect(self._show_mode)
        self._show_mode()
        self._shown: object = None

    @property
    def _view(self) -> HorizonView:
        return self._session.workspace.horizons[self._session.selected("horizons") or 0]

    def _limits_typed(self) -> None:
        top, bottom = (min(max(end.value(), -1e12), 1e12) for end in self.ends)
        if top < bottom:
            self._session.edit_selected(limits=(top, bottom))
        else:
            self._session.said.emit("The top of the colour range must be above its base.")
        self._show_limits()

    def _span_it(self) -> None:
        self._session.edit_selected(limits=None)
        self._show_limits()

    def _show_limits(self) -> None:
        view = self._view
        face = self._session.plan.face(f"horizon:{view.name}")
        assert isinstance(face, HorizonFace)
        self._limits.setVisible(view.colouring == "structure")
        self.auto.setChecked(view.limits is None)
        with silently(*self.ends):
            for end, value in zip(self.ends, view.limits or face.z_range, strict=True):
                end.setValue(value)

    def _show_mode(self) -> None:
        for mode, each in self.modes.items():
            each.setChecked(self._tools.mode == mode)

    def refresh(self) -> None:
        view, plan = self._view, self._session.plan
        if (shown := (plan.workspace.horizons, view, plan.workspace.flatten, plan.geometry)) == self._shown:
            return
        self._shown, unit, axis = shown, plan.geometry.z_unit, plan.geometry.z
        self.title.setText(view.name)
        self._coverage.setText(
            f"Picked on {np.isfinite(plan.horizons[view.name].z).mean():.0%} of the traces."
        )
        step = float(f"{axis.step / 4:.1g}")
        self.offset.set_span((-400 * step, 400 * step, step), unit)
        self.window_height.set_span((4 * step, 240 * step, 4 * step), unit)
        self.base.choices.offer(
            [(None, "none"), *((name, name) for name in plan.horizons if name != view.name)]
        )
        measures = [
            own
            for own, name in OWN_MEASURES.items()
            if own == view.colouring or not why_not_attribute(name, plan.geometry)
        ]
        self.colouring.choices.offer(
            [
                ("structure", "structure"),
                ("layers", "the layers"),
                *((own, f"its own {own}") for own in measures),
            ]
        )
        self._show_limits()
        values = {
            self.colouring: view.colouring,
            self.in_3d: view.in_3d,
            self.flatten: plan.workspace.flatten == view.name,
            self.offset: view.offset,
            self.base: view.base,
            self.fraction: round(100 * view.fraction),
            self.statistic: view.statistic,
            self.window_height: view.window,
        }
        for field, value in values.items():
            field.show_value(value)  # type: ignore[attr-defined]
        self.fraction.setVisible(view.base is not None)
        self.window_height.setVisible(view.statistic is not None)
