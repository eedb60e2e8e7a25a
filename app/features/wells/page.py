"""The inspector for a well."""

from collections.abc import Callable

from PySide6.QtWidgets import QWidget

from seisviz.survey.well import Well
from seisviz.workspace.kind import items_of, settings_of, with_settings
from seisviz.workspace.kinds.wells import number_columns

from ...panels.fields import ChoiceField, FlagField, LogarithmicField
from ...state.session import Session
from ...widgets.builders import button, column, label, segments

Action = Callable[[], object]
_LINES_SHOWN, _LONGEST_LINE = 12, 200


def _facts(well: Well) -> list[str]:
    facts = [
        f"Head: x {well.head[0]:.0f}, y {well.head[1]:.0f}",
        f"Datum: {well.datum:.1f} m above sea level",
        f"Depth: {well.total_depth:.0f} m along the hole",
    ]
    if well.z_unit == "ms":
        facts.append("Times: a guess" if well.time_is_guess else f"Times: from {well.time_source}")
    facts += [f"Shifted by {well.shift:+g} {well.z_unit}"] if well.shift else []
    facts.append(f"Logs: {len(well.log_names)}, tops: {len(well.tops)}, fractures: {len(well.fractures)}")
    said = (
        f"{key}: {each if isinstance(each, str) else f'{each:,.10g}'}" for key, each in well.columns.items()
    )
    return [*facts, *said]


def _lines(lines: list[str]) -> str:
    more = [f"and {len(lines) - _LINES_SHOWN} more"] * (len(lines) > _LINES_SHOWN)
    return "\n".join([*(line[:_LONGEST_LINE] for line in lines[:_LINES_SHOWN]), *more])


class WellPage(QWidget):
    def __init__(self, session: Session, show_panel: Action, draw_line: Action, add_files: Action) -> None:
        super().__init__()
        self._session = session
        self.title, self.facts = label(role="title", wrap=True), label(wrap=True)
        self.notes = label(role="remark", wrap=True)
        self.panel = button("", "Its logs and the layers side by side, with a synthetic", show_panel, "Panel")
        self.line = button("", "A section through the selected wells, or along this one", draw_line, "Line")
        self.files = button("", "Add logs, a path, check shots, tops or fractures", add_files, "Add files…")
        self.fields = {
            "log": ChoiceField(
                "Log", "A coloured tube in 3D, and a curve on sections", [], self._setter("log")
            ),
            "bubbles": ChoiceField(
                "Bubbles", "Circles on the map, whose areas go as this column", [], self._setter("bubbles")
            ),
            "reach": LogarithmicField(
                "On sections within",
                "The parts of wells this near to a section are drawn on it",
                (25, 10_000, 1),
                self._setter("reach", gesture="well reach"),
                "m",
            ),
            "names": FlagField("Names", "In a crowd, they appear on zooming in", self._setter("names")),
            "tops": FlagField("Tops", "Marks in 3D and on sections", self._setter("tops")),
        }
        actions = segments(self.panel, self.line, self.files)
        heading = label("All wells", "heading")
        self.setLayout(column(self.title, self.notes, self.facts, actions, heading, *self.fields.values()))
        self._shown: object = None

    def _setter(self, name: str, gesture: str | None = None) -> Callable[[object], None]:
        session = self._session
        return lambda value: session.edit(with_settings(session.workspace, "wells", **{name: value}), gesture)

    def refresh(self) -> None:
        plan, place = self._session.plan, self._session.selected("wells") or 0
        views, display = items_of(plan.workspace, "wells"), settings_of(plan.workspace, "wells")
        if (shown := (views, display, place, plan.geometry)) == self._shown:
            return
        self._shown, well = shown, views[place].on(plan.geometry)
        self.title.setText(well.name)
        self.facts.setText(_lines(_facts(well)))
        made_up = ["This well is made up, and so are all its data."] * well.made_up
        self.notes.setText(_lines([*made_up, *well.notes]))
        self.notes.setVisible(bool(self.notes.text()))
        wells = [each.data.well for each in views]
        logs = dict.fromkeys(name for each in wells for name in each.log_names)
        for name, offered in ("log", logs), ("bubbles", number_columns(wells)):
            self.fields[name].choices.offer([(None, "none"), *((each, each[:24]) for each in offered)])  # type: ignore[attr-defined]
        for name, field in self.fields.items():
            field.show_value(getattr(display, name))  # type: ignore[attr-defined]
