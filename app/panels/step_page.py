"""The inspector for a conditioning step."""

import functools
from typing import Any

from PySide6.QtWidgets import QButtonGroup, QWidget

from seisviz.attributes.catalogue import declaration
from seisviz.survey.errors import SeisvizError
from seisviz.workspace.model import Inspection

from ..state.session import Session
from ..widgets.builders import button, column, label, segments
from .fields import NumberField
from .parameters import ParameterForm
from .survey_fit import SurveyFit

_STAGES = {
    None: ("Result", "The layers read the end of the chain"),
    "before": ("Before", "The layers read what goes into this step"),
    "after": ("After", "The layers read what comes out of this step"),
    "removed": ("Removed", "What this step takes out. It should look like noise, never like geology."),
}


class StepPage(QWidget):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self.title, self._summary = label(role="title", wrap=True), label(role="remark", wrap=True)
        self.stages = {
            stage: button("", help, functools.partial(self._inspect, stage), text)
            for stage, (text, help) in _STAGES.items()
        }
        group = QButtonGroup(self)
        for each in self.stages.values():
            each.setCheckable(True)
            group.addButton(each)
        self.gain = NumberField(
            "Gain", "How many times stronger it is drawn than the seismic", (1, 20, 1), self._set_gain, "×"
        )
        self._forms: dict[str, ParameterForm] = {}
        self._form_holder = column()
        self.fit = SurveyFit(session)
        self.footprint: Any = None
        self.setLayout(
            column(
                self.title,
                self._summary,
                segments(*self.stages.values()),
                self.gain,
                self._form_holder,
                self.fit,
            )
        )

    @property
    def _place(self) -> int:
        return self._session.selected("chain") or 0

    @property
    def form(self) -> ParameterForm:
        attribute = self._session.workspace.chain[self._place].attribute
        if attribute not in self._forms:
            self._forms[attribute] = ParameterForm(
                declaration(attribute).parameters, self._edit, fold_dip=True
            )
            self._form_holder.addWidget(self._forms[attribute])
        return self._forms[attribute]

    def _inspect(self, stage: Any) -> None:
        self._session.set(inspection=stage and Inspection(self._place, stage))

    def _set_gain(self, gain: float) -> None:
        self._session.set("gain", inspection=Inspection(self._place, "removed", gain))

    def _edit(self, changes: dict[str, Any]) -> None:
        if self._session.selected("chain") is not None:
            parameters = self._session.workspace.chain[self._place].parameters | changes
            self._session.edit_selected(tuple(changes), parameters=parameters)

    def refresh(self) -> None:
        plan = self._session.plan
        step, inspection = plan.workspace.chain[self._place], plan.workspace.inspection
        declared, current = declaration(step.attribute), self.form
        self.title.setText(step.name or declared.title)
        self._summary.setText(declared.summary)
        self.stages[inspection.show if inspection else None].setChecked(True)
        self.gain.setVisible(self.stages["removed"].isChecked())
        if inspection:
            self.gain.show_value(inspection.gain)
        for form in self._forms.values():
            form.setVisible(form is current)
        current.refresh(step.parameters, plan)
        self.fit.refresh()
        has_notches = step.attribute == "footprint_filter"
        if has_notches and self.footprint is None:
            from .footprint import FootprintPanel

            self.footprint = FootprintPanel()
            self.footprint.edited.connect(self._edit)
            self._form_holder.insertWidget(0, self.footprint)
        if self.footprint is not None:
            self.footprint.setVisible(has_notches)
        if has_notches:
            try:
                self.footprint.show_step(
                    plan.stack.stages[self._place], declared.settings(step.parameters), plan.indices[2]
                )
            except SeisvizError:  # the inspector shows the plan's problems
                self.footprint.hide()
