"""The inspector for a layer."""

import functools
from pathlib import Path
from typing import Any

from msgspec.structs import replace
from PySide6.QtWidgets import QCheckBox, QGridLayout, QSizePolicy, QWidget

from seisviz.display.layer import AMPLITUDE, PAIRS, Layer, Place, can_fade_noise, declarations
from seisviz.workspace.chaining import layer_title, possible_sources, source_place, with_source
from seisviz.workspace.edits import parameters_of, with_parameters, with_place
from seisviz.workspace.single_line import needs_an_area

from ..state.session import Session
from ..widgets.builders import Choices, column, configured, holding, label, row, rule_out, tip
from .colours import ColourControls
from .fields import FlagField, NumberField
from .parameters import ParameterForm
from .survey_fit import SurveyFit

_PLACES: dict[Place, tuple[str, str]] = {
    "inline": ("Inlines", "Show it on inline sections"),
    "crossline": ("Crosslines", "Show it on crossline sections"),
    "z": ("Slices", "Show it on time or depth slices"),
    "line": ("Arbitrary lines", "Show it on the lines drawn on the map"),
    "horizon": ("Horizons", "Show it on horizons that are coloured by the layers"),
    "box": ("Volume box", "Render it as a see-through volume inside the box"),
}


class LayerPage(QWidget):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self.title, self._summary = label(role="title", wrap=True), label(role="remark", wrap=True)
        self._forms: dict[str, ParameterForm] = {}
        self._form_holder = column()
        self.colours = ColourControls(session)
        self.linked = configured(QCheckBox("Other layers follow"), checked=True)
        self.linked.setToolTip(
            tip("Other attributes that share a setting keep sharing it, so k1 and k2 show one wavelength.")
        )
        self.conditioned = FlagField(
            "Read the conditioned cube",
            "When off, this layer reads the raw cube, whatever the conditioning steps",
            lambda on: session.edit_selected(conditioned=on),
        )
        self.reads = Choices(
            "What it is computed from: the seismic, or the values of another layer", self._read
        )
        self._reads_row = holding(row(label("Reads"), self.reads))
        self.reads.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Fixed)
        self.fit = SurveyFit(session)
        self.fade_noise = FlagField(
            "Fade where it is noise",
            "Draws it weaker where the dips fit poorly for its wavelength. Exports do not change.",
            lambda on: session.edit_selected(fade_noise=on),
        )
        self.places = {
            place: FlagField(*words, functools.partial(self._place, place))
            for place, words in _PLACES.items()
        }
        grid = QGridLayout()
        grid.setSpacing(2)
        for number, box in enumerate(self.places.values()):
            grid.addWidget(box, number % 3, number // 3)
        self.cell = NumberField(
            "Cell",
            "The side of the square that each rose sums up",
            (100, 5000, 10),
            lambda v: self._roses(cell_metres=v),
            "m",
        )
        self.slab = NumberField(
            "Slab",
            "How thick a slab around the slice is counted",
            (0, 200, 1),
            lambda v: self._roses(slab=v),
            pace_ms=140,
        )
        self._rose_fields = holding(column(label("Roses", "heading"), self.cell, self.slab))
        self.setLayout(
            column(
                *(
                    self.title,
                    self._summary,
                    self._rose_fields,
                    self._form_holder,
                    self.fit,
                    self.fade_noise,
                    self.linked,
                    self._reads_row,
                    self.conditioned,
                    self.colours,
                ),
                *(label("Show on", "heading"), grid),
            )
        )
        self._shown: object = None

    @property
    def _layer(self) -> Layer:
        return self._session.workspace.layers[self._session.selected("layers") or 0]

    @property
    def form(self) -> ParameterForm:
        attribute = self._layer.attribute
        if attribute not in self._forms:
            fold_dip = all(each.family != "dip" for each in declarations(attribute))
            self._forms[attribute] = ParameterForm(parameters_of(attribute).values(), self._edit, fold_dip)
            self._form_holder.addWidget(self._forms[attribute])
        return self._forms[attribute]

    def _edit(self, changes: dict[str, Any]) -> None:
        if (place := self._session.selected("layers")) is not None:
            workspace = with_parameters(self._session.workspace, place, changes, self.linked.isChecked())
            self._session.edit(workspace, (place, *changes))

    def _read(self, source: int | str | None) -> None:
        if (place := self._session.selected("layers")) is not None and not isinstance(source, str):
            self._session.set(layers=with_source(self._session.workspace.layers, place, source))

    def _offer_sources(self) -> None:
        """Other layers that show the seismic as it is would only crowd the list."""
        layers, layer = self._session.workspace.layers, self._layer
        source = source_place(layers, layer)
        others = [
            (place, layer_title(layers[place], layers))
            for place in possible_sources(layers, self._session.selected("layers") or 0)[::-1]
            if place == source or layers[place].cube or layers[place].attribute != AMPLITUDE
        ]
        file = [("file", Path(layer.cube.path).stem)] if layer.cube else []
        self.reads.offer([(None, "The seismic"), *file, *others])
        self.reads.show_value(
            "file" if file else None if layer.reads is None else -1 if source is None else source
        )
        self._reads_row.setVisible(
            layer.reads is not None or bool(layer.attribute != AMPLITUDE and (others or file))
        )

    def _place(self, place: Place, shown: bool) -> None:
        self._session.edit_selected(places=with_place(self._layer, place, shown).places)

    def _roses(self, **changes: float) -> None:
        self._session.set(("roses", *changes), roses=replace(self._session.workspace.roses, **changes))

    def refresh(self) -> None:
        layer, plan = self._layer, self._session.plan
        self.colours.setVisible(self._session.selected_coat is not None)
        self.colours.refresh_soon()
        self.fade_noise.setChecked(layer.fade_noise)
        self.title.setText(layer_title(layer, plan.workspace.layers))
        self._offer_sources()
        shown = (
            layer.attribute,
            layer.parameters,
            layer.cube,
            layer.reads,
            layer.places,
            layer.conditioned,
            plan.geometry,
        )
        if (
            context := (shown, list(plan.horizons), bool(plan.workspace.chain), plan.workspace.roses)
        ) == self._shown:
            return
        self._shown, declared = context, declarations(layer.attribute)
        described = PAIRS.get(layer.attribute) or (declared[0] if declared else None)
        self._summary.setText(described.summary if described else "The cube's own values.")
        current = self.form
        for form in self._forms.values():
            form.setVisible(form is current)
        current.refresh(layer.parameters, plan, layer.cube)
        self.linked.setVisible(bool(declared))
        self.fit.setVisible(bool(declared))
        self.fit.refresh(layer.cube)
        self.fade_noise.setVisible(can_fade_noise(layer.attribute))
        self.conditioned.setVisible(bool(plan.workspace.chain) and layer.cube is None and layer.reads is None)
        self.conditioned.setChecked(layer.conditioned)
        for place, box in self.places.items():
            box.setChecked(place in layer.places)
        rule_out(
            self.places["box"],
            "" if "box" in layer.places else needs_an_area("Volume rendering", plan.geometry),
        )
        self._rose_fields.setVisible("roses" in layer.places)
        self.slab.set_span((0, 200, 1), plan.geometry.z_unit)
        self.cell.show_value(plan.workspace.roses.cell_metres)
        self.slab.show_value(plan.workspace.roses.slab)
