"""The inspector for a horizon."""

import numpy as np
from PySide6.QtWidgets import QWidget

from seisviz.display.faces import HorizonFace
from seisviz.survey.errors import SeisvizError
from seisviz.survey.horizon_edits import refuse_crossing
from seisviz.workspace.horizon_coats import picks_coats, structure_coat
from seisviz.workspace.model import HorizonView
from seisviz.workspace.plan import OWN_MEASURES
from seisviz.workspace.single_line import why_not_attribute
from seisviz.workspace.strata import flattened_on_horizon

from ...panels.fields import AnyNumber, ChoiceField, FlagField, Folding, NumberField
from ...state.session import Session
from ...tools.modes import Tools
from ...widgets.builders import button, column, holding, label, row, silently
from .editor import HorizonEditor, coverage
from .picks_controls import PicksControls

_PACE_MS = 120
_TABLES = {
    "structure": "rainbow",
    **{name: name for name in ("viridis", "magma", "Spectral", "turbo", "terrain_r", "grey")},
    **{f"cmc.{name}": name for name in ("batlow", "roma")},
}
_STATISTICS = {None: "on the surface", "rms": "RMS", "min": "minimum", "max": "maximum", "mean": "mean"}


class HorizonPage(QWidget):
    def __init__(self, session: Session, tools: Tools, editor: HorizonEditor) -> None:
        super().__init__()
        self._session, edit = session, session.edit_selected
        self.title, self._coverage = label(role="title", wrap=True), label(role="remark", wrap=True)
        self.colouring = ChoiceField(
            "Colour by",
            "The layers draped on it; or its structure, thickness, dip or curvature, from the picks alone",
            [],
            self._colour_by,
        )
        self.other = ChoiceField("To", "The horizon to measure to", [], lambda name: edit(thickness_to=name))
        self.crossing = label(role="remark", wrap=True)
        self.table = ChoiceField(
            "Colours", "The colour table", _TABLES.items(), lambda name: edit(colour_map=name)
        )
        self.contours = FlagField("Contours", "Labelled contours on its map", lambda on: edit(contours=on))
        self.interval = AnyNumber("The step between contours. 0 lets it be chosen.")
        self.interval.setRange(0, 1e6)
        self.interval.setSpecialValueText("auto")
        self.interval.valueChanged.connect(lambda step: edit(contour_interval=step or None))
        self.relief = FlagField(
            "Shaded relief",
            "Light it from the north-west, to bring out small steps",
            lambda on: edit(relief=on),
        )
        self.ends = [AnyNumber(f"The value at the {end} end of the colours") for end in ("low", "high")]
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
            self._flatten_on,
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
        self.picks = PicksControls(session, tools, editor)
        slicing = column(self.offset, self.base, self.fraction, self.statistic, self.window_height)
        self.slicing = Folding(
            "Slice", "Phantom and stratal slices, and windows around them", holding(slicing)
        )
        self.setLayout(
            column(
                *(self.title, self._coverage, self.picks, label("Map", "heading")),
                *(self.colouring, self.other, self.crossing, self.table, self._limits),
                *(
                    row(self.contours, None, self.interval),
                    self.relief,
                    self.in_3d,
                    self.flatten,
                    self.slicing,
                ),
            )
        )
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
        plan = self._session.plan
        face = plan.face(f"horizon:{view.name}")
        assert isinstance(face, HorizonFace)
        coat = (*picks_coats(view, plan.horizons), structure_coat(face, view))[0]
        for each in (self._limits, self.table):
            each.setVisible(view.colouring in ("structure", "thickness"))
        self.auto.setChecked(view.limits is None)
        with silently(*self.ends):
            for end, value in zip(self.ends, coat.fixed_limits or (0, 1), strict=True):
                end.setValue(value)

    def _colour_by(self, colouring: str) -> None:
        """A range typed for times does not suit thicknesses."""
        view, others = self._view, [name for name, _ in self.other.choices.items]
        limits = view.limits if (colouring == "thickness") == (view.colouring == "thickness") else None
        other = view.thickness_to or (others[0] if colouring == "thickness" else None)
        self._session.edit_selected(colouring=colouring, limits=limits, thickness_to=other)

    def _flatten_on(self, on: bool) -> None:
        self._session.edit(flattened_on_horizon(self._session.workspace, self._view.name if on else None))
        if on and np.isnan(self._session.plan.horizons[self._view.name].z).any() and not self._view.fill:
            self._session.said.emit("Traces with no pick are left blank. Tick Fill the holes to close them.")

    def _show_thickness(self) -> None:
        view, horizons, words = self._view, self._session.plan.horizons, ""
        self.other.choices.offer((name, name) for name in horizons if name != view.name)
        self.other.setVisible(view.colouring == "thickness")
        if view.colouring == "thickness" and view.thickness_to:
            try:
                refuse_crossing(horizons[view.name], horizons[view.thickness_to])
            except SeisvizError as error:
                words = str(error)
        self.crossing.setText(words)
        self.crossing.setVisible(bool(words))

    def refresh(self) -> None:
        view, plan = self._view, self._session.plan
        self.picks.refresh(view)
        if (shown := (plan.workspace.horizons, view, plan.workspace.flatten, plan.geometry)) == self._shown:
            return
        self._shown, unit, axis = shown, plan.geometry.z_unit, plan.geometry.z
        self.title.setText(view.name)
        self._coverage.setText(coverage(plan.horizons[view.name]))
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
                ("confidence", "confidence"),
                *[("thickness", "thickness")] * (len(plan.horizons) > 1),
                *((own, f"its own {own}") for own in measures),
            ]
        )
        self._show_limits()
        self._show_thickness()
        with silently(self.interval):
            self.interval.setValue(view.contour_interval or 0)
        self.interval.setVisible(view.contours)
        if view.offset or view.base or view.statistic:
            self.slicing.handle.setChecked(True)
        values = {
            self.other: view.thickness_to,
            self.table: view.colour_map,
            self.contours: view.contours,
            self.relief: view.relief,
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
