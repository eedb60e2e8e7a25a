"""The well panel: logs, tops, layers and a synthetic side by side."""

from __future__ import annotations

import functools
import math
from typing import Any

import numpy as np
from PySide6.QtWidgets import QMenu, QWidget

from seisviz.display.well_tracks import Marker, top_colours
from seisviz.survey.volume import Volume
from seisviz.survey.well_times import density_name, sonic_name
from seisviz.workspace.kind import items_of, with_changed
from seisviz.workspace.model import unused_name

from ...dialogs.files import choose_name
from ...panels.fields import ChoiceField, NumberField
from ...shell.desk import Desk
from ...widgets.builders import button, column, holding, label, menu_text, row, segments
from ...work.tasks import Task, run_task
from .readings import Layout, Readings
from .tracks import TrackView

_FIRST_LOGS, _LONGEST_TITLE = 3, 14
_MOST_SHIFT = 500.0
_FILES = ("LAS", (".las",)), ("CSV", (".csv",))


class WellPanel(QWidget):
    def __init__(self, desk: Desk) -> None:
        super().__init__()
        self._desk, self._session = desk, desk.session
        self._views: tuple[Any, ...] = ()
        self._name, self._place = "", 0
        self._ticks: dict[str, bool] = {}
        """The tracks that the user has turned on or off."""
        self._key: object = None
        self._framed: object = None
        self._task: Task | None = None
        self._readings: Readings | None = None
        self._tie: Any = None
        self._pull = 0.0
        self.view, self._menu = TrackView(), QMenu(self)
        self.view.dragged.connect(self._drag)
        self.view.dropped.connect(lambda: self._set_shift(self._view.shift + self._pull))
        self._menu.aboutToShow.connect(self._list_tracks)
        self.well = ChoiceField("Well", "The selected well", [], self._select)
        self.axis = ChoiceField("Axis", "Measured depth suits a horizontal well", [], self._reframe)
        wavelets = [("ricker", "Ricker"), ("data", "from the data")]
        self.wavelet = ChoiceField(
            "Wavelet", "Both are zero-phase, with a peak for a rise in impedance", wavelets, self._retie
        )
        self.frequency = NumberField("Peak frequency", "Of the Ricker wavelet", (2, 100, 1), self._retie)
        self.shift = NumberField(
            "Shift",
            "A bulk shift that moves the well down in every view. Or drag the synthetic.",
            (0, 1, 1),
            self._set_shift,
        )
        for field in self.frequency, self.shift:
            field.slider.hide()
        self.find_shift = button("", "Shift the well to where they match best", self._find, "Find")
        self.tracks = button("", "Choose the logs and layers", self._menu, "Tracks")
        self.export = button("", "The logs and the layers shown, as LAS or CSV", self._export, "Export…")
        self.finding = label(role="remark", wrap=True)
        self._tying = holding(column(self.wavelet, self.frequency, spacing=3))
        choosing = column(self.well, self.axis, segments(self.tracks, self.export), spacing=3)
        tying = column(self._tying, row(self.shift, self.find_shift), spacing=3)
        self._controls = holding(row(choosing, tying, spacing=12))
        self.setLayout(column(self._controls, self.finding, self.view, margin=6))

    @property
    def _view(self) -> Any:
        return self._views[self._place]

    def _select(self, place: int) -> None:
        self._session.select_several("wells", [place])

    def _layers(self) -> dict[str, tuple[Volume, bool]]:
        """Each with whether it is shown."""
        stack = self._session.plan.stack
        seen = {coat.volumes[-1].key for coat in stack.coats if coat and coat.layer.visible} - {
            stack.source.key
        }
        layers: dict[str, tuple[Volume, bool]] = {}
        for title, volume in stack.exportable().items():
            is_long = len(title) > _LONGEST_TITLE and volume.name != Volume.name
            title = unused_name(volume.name if is_long else title, layers)
            layers[title] = volume, self._ticks.get(title, volume.key in seen)
        return layers

    def _logs(self) -> dict[str, bool]:
        names = self._view.data.well.log_names
        usual = [*(name for name in names if name.upper() == "GR"), sonic_name(names), density_name(names)]
        first = list(dict.fromkeys(filter(None, [*usual, *names])))[:_FIRST_LOGS]
        return {name: self._ticks.get(name, name in first) for name in names}

    def _list_tracks(self) -> None:
        self._menu.clear()
        for ticks in self._logs(), {title: shown for title, (_, shown) in self._layers().items()}:
            self._menu.addSeparator()
            for title, shown in ticks.items():
                action = self._menu.addAction(
                    menu_text(title), functools.partial(self._tick, title, not shown)
                )
                action.setCheckable(True)
                action.setChecked(shown)

    def _tick(self, title: str, shown: bool) -> None:
        self._ticks[title], self._key = shown, None
        self.refresh()

    def refresh(self) -> None:
        self._views = items_of(self._session.workspace, "wells")
        self._controls.setEnabled(bool(self._views))
        if not self._views:
            if self._task:
                self._task.cancel()
            self._key = self._readings = None
            self.view.show_tracks([], [], "")
            self.finding.setText("There are no wells. Drop their files on the window.")
            return
        names, selected = [each.name for each in self._views], self._session.selected("wells")
        last = names.index(self._name) if self._name in names else 0
        self._place = last if selected is None else selected
        self._name, plan = names[self._place], self._session.plan
        self.well.choices.offer((place, name[:24]) for place, name in enumerate(names))
        self.well.show_value(self._place)
        well, seismic = self._view.on(plan.geometry), plan.stack.source
        layers = {title: volume for title, (volume, shown) in self._layers().items() if shown}
        if (key := (well, seismic.key, [volume.key for volume in layers.values()])) == self._key:
            return
        if (self._view.data, plan.geometry) != self._framed:
            self._start_on_well()
        self._key, self._pull, period = key, 0.0, plan.survey.measures_of(None).period
        self.shift.show_value(self._view.shift)
        self.export.setEnabled(False)

        if self._task:
            self._task.cancel()
        self._task = run_task(lambda _: Readings(well, seismic, layers, period), self, self._take)
        self._draw()

    def _start_on_well(self) -> None:
        plan, geometry = self._session.plan, self._session.plan.geometry
        if self._framed is None or self._framed[1] != geometry:  # type: ignore[index]
            self.axis.choices.offer([("z", geometry.domain), ("md", "MD")])
            self.shift.set_span((-_MOST_SHIFT, _MOST_SHIFT, 0.5), geometry.z_unit)
            self.frequency.set_span((1, max(round(geometry.nyquist), 2), 1), geometry.frequency_unit)
            self.frequency.show_value(round(plan.survey.measures_of(None).frequency))
        self._framed, self._readings, self._tie = (self._view.data, geometry), None, None
        well = self._view.on(geometry)
        fall = np.diff(well.path.at([well.total_depth - 10, well.total_depth])[:, 2])[0]
        self.axis.show_value("md" if fall < 3 else "z")
        self._reframe()

    def _take(self, readings: Readings) -> None:
        self._readings = readings
        self.export.setEnabled(True)
        self._retie()

    def _retie(self, _: object = None) -> None:
        is_ricker = self.wavelet.choices.value == "ricker"
        self.frequency.setEnabled(is_ricker)
        period = 2 * self._session.plan.geometry.nyquist / self.frequency.number.value()
        self._tie = self._readings and self._readings.tie(period if is_ricker else None)
        self._draw()

    def _layout(self) -> Layout:
        well = self._readings.well if self._readings else self._view.on(self._session.plan.geometry)
        return Layout(well, self.axis.choices.value == "md", self._view.shift + self._pull - well.shift)

    def _reframe(self, _: object = None) -> None:
        """On the part of the well that is in the cube, if any is."""
        layout, axis = self._layout(), self._session.plan.geometry.z
        md = layout.well.stations
        z = layout.well.at(md)[:, 2]
        inside = md[(z >= axis.start) & (z <= axis.last)]
        at = layout.of_md(inside if len(inside) > 1 else md)
        margin = 0.03 * float(np.ptp(at))
        self.view.frame(float(at.min()) - margin, float(at.max()) + margin)
        self._draw()

    def _draw(self) -> None:
        layout, geometry = self._layout(), self._session.plan.geometry
        tracks = layout.logs([name for name, shown in self._logs().items() if shown])
        tracks += layout.seismic(self._readings, self._tie) if self._readings else []
        colours, tops = top_colours(each.data.well for each in self._views), layout.well.tops
        places = layout.of_md(np.array(list(tops.values()))).tolist()
        markers = [Marker(name, at, colours[name]) for name, at in zip(tops, places, strict=True)]
        self.view.show_tracks(tracks, markers, "MD (m)" if layout.by_md else geometry.z_unit)
        self._tying.setEnabled(bool(self._tie))
        self.find_shift.setEnabled(bool(self._tie))
        self.finding.setText(self._finding(layout.pulled / geometry.z.step))

    def _finding(self, shift: float) -> str:
        if self._readings is None:
            return "Reading the cube…"
        if not self._tie:
            return "A synthetic needs sonic and density logs, such as DT and RHOB, near the cube's range."
        match = self._tie.correlation(shift)
        if math.isnan(match):
            return "The synthetic hardly overlaps the seismic, so they have no correlation."
        return f"Correlation with the trace at the well: {match:.2f}"

    def _drag(self, start: float, end: float) -> None:
        layout = self._layout()
        self._pull = float(np.diff(layout.well.at([start, end])[:, 2])[0]) if layout.by_md else end - start
        self.shift.show_value(self._view.shift + self._pull)
        self._draw()

    def _set_shift(self, shift: float) -> None:
        self._pull, shift = 0.0, min(max(round(shift, 2), -_MOST_SHIFT), _MOST_SHIFT)
        self._session.edit(with_changed(self._session.workspace, "wells", [self._place], shift=shift))
        self._draw()

    def _find(self) -> None:
        assert self._readings
        plan = self._session.plan
        best = self._tie.best_shift(plan.survey.measures_of(None).period) * plan.geometry.z.step
        if math.isnan(best):
            self._session.said.emit("The logs hardly overlap the seismic. Drag the synthetic nearer first.")
        else:
            self._set_shift(self._readings.well.shift + best)

    def _export(self) -> None:
        from seisviz.formats.wells.writing import write_logs

        readings = self._readings
        assert readings
        units = readings.units | {"TWT": "ms", "TVDSS": readings.well.z_unit}

        def save(path: str) -> None:
            self._desk.exports.write(path, lambda _: write_logs(readings.well, path, readings.table(), units))

        choose_name(self, "Export the well's logs", f"{readings.well.name} with layers", _FILES, save)
