"""The inspector for a conditioning step."""

import functools
from typing import Any

from PySide6.QtWidgets import QButtonGroup, QSizePolicy, QWidget

from seisviz.attributes.catalogue import declaration
from seisviz.survey.errors import SeisvizError
from seisviz.workspace.model import Inspection

from ..session import Session
from ..widgets import button, column, label, row
from .parameters import ParameterForm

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
            each.setProperty("role", "stage")
            each.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Fixed)
            group.addButton(each)
        self._forms: dict[str, ParameterForm] = {}
        self._form_holder = column()
        self.footprint: Any = None
        self.setLayout(
            column(self.title, self._summary, row(*self.stages.values(), spacing=2), self._form_holder)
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

    def _edit(self, changes: dict[str, Any]) -> None:
        if self._session.selected("chain") is not None:
            parameters = self._session.workspace.chain[self._place].parameters | changes
            self._session.edit_selected(tuple(changes), parameters=parameters)

    def refresh(self) -> None:
        plan = self._session.plan
        step, inspection = plan.workspace.chain[self._place], plan.workspace.inspection
        declared, current = declaration(step.attribute), self.form
        self.title.setText(declared.title)
        self._summary.setText(declared.summary)
        self.stages[inspection.show if inspection and inspection.step == self._place else None].setChecked(
            True
        )
        for form in self._forms.values():
            form.setVisible(form is current)
        current.refresh(step.parameters, plan)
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
