"""Wiggle traces over a section that is zoomed in far enough to give each trace room."""

import math
from typing import Any

import numpy as np

from seisviz.display.marks import Line, Mark, Patch
from seisviz.display.order import Order
from seisviz.survey.volume import Floats
from seisviz.workspace.model import Zoom
from seisviz.workspace.plan import Plan
from seisviz.workspace.stack import is_seismic

from ..flat_view import FlatView
from ..overlay import Overlay
from ..world import Points

_LEAST_PITCH, _ROOMY_PITCH = (9, 1), (13, 3)
"""Pixels for each trace and for each sample."""
_SWING, _WIDEST_SWING = 0.9, 1.5
"""In traces: at the ends of the colour bar, and where larger amplitudes are clipped."""
_STEP_PIXELS, _MOST_STEPS, _TAPS = 2.5, 8, 4
_INK, _VEIL = "#000000", "#ffffff"


def _pitch(view: FlatView) -> Points:
    return view.pixels(1, 1) - view.pixels(0, 0)


def roomy_zoom(view: FlatView) -> Zoom:
    """The present zoom if wiggles fit it, or a closer one about its middle."""
    ends = np.array(view.plan.workspace.section_zoom or ((0, 1), (0, 1)), float)
    middles, pitch = ends.mean(axis=1, keepdims=True), _pitch(view)
    closer = np.where(pitch >= _LEAST_PITCH, 1, pitch / _ROOMY_PITCH)
    closer[1] = min(closer[1], max(closer[0], pitch[1] / _ROOMY_PITCH[1]))
    (left, right), (top, base) = (middles + (ends - middles) * closer[:, None]).tolist()
    return (left, right), (top, base)


def _resampled(traces: Floats, samples: Points) -> Points:
    """By a windowed sinc, since straight lines would move the peaks onto the samples."""
    taps = np.floor(samples)[:, None] + np.arange(1 - _TAPS, _TAPS + 1)
    weights = np.sinc(samples[:, None] - taps) * np.sinc((samples[:, None] - taps) / _TAPS)
    near = traces[:, taps.clip(0, traces.shape[1] - 1).astype(np.intp)]
    values = (np.nan_to_num(near, posinf=0, neginf=0) * weights).sum(axis=2) / weights.sum(axis=1)
    return np.where(np.isfinite(near[..., _TAPS - 1 : _TAPS + 1]).all(axis=2), values, np.nan)


def _swings(order: Order, rows: slice, samples: Points) -> Points | None:
    """In traces, of the lowest layer that is seismic, or else of the raw cube."""
    coat = next(filter(is_seismic, order.coats), order.stand_in)
    if coat is None or not (limits := order.limits(coat)):
        return None
    sheet, (height, width) = order.sheets[coat.volumes[-1].key], order.face.tile_shape
    done = sheet.done[np.arange(rows.start, rows.stop) // height][:, np.arange(order.face.shape[1]) // width]
    values = _resampled(np.where(done, sheet.values[rows], np.nan), samples)
    scale = (-_SWING if coat.reversed else _SWING) / (max(map(abs, limits)) or 1)
    return np.clip(values * scale, -_WIDEST_SWING, _WIDEST_SWING)


def _lobes(middle: float, swing: Points, y: Points) -> Points:
    """One outline around everything right of `middle`. It leaves that line where the trace crosses it."""
    swing = np.nan_to_num(swing)
    before = np.flatnonzero(swing[:-1] * swing[1:] < 0)
    crossings = y[before] + np.diff(y)[before] * swing[before] / (swing[before] - swing[before + 1])
    swing, y = np.insert(swing, before + 1, 0), np.insert(y, before + 1, crossings)
    return np.vstack([(middle, y[0]), np.column_stack([middle + swing, y])[swing >= 0], (middle, y[-1])])


class Wiggles(Overlay):
    rank = 0

    def state(self, plan: Plan) -> Any:
        """Whether they are wanted. They would hide the differences in a comparison."""
        return plan.workspace.wiggles and plan.workspace.pinned is None

    def fit(self, view: FlatView) -> bool:
        """Whether they are wanted and have room."""
        zoomed = view.plan.workspace.section_zoom is not None
        return bool(zoomed and self.state(view.plan) and (_pitch(view) >= _LEAST_PITCH).all())

    def on_section(self, view: FlatView) -> list[Mark]:
        picture = next((each for each in view.pictures.values() if each.face.key == view.face.key), None)
        if picture is None or not self.fit(view):
            return []
        corner, pitch = view.pixels(0, 0), _pitch(view)
        first = np.maximum(np.floor(-corner / pitch) - 1, 0).astype(int)
        stop = np.minimum(np.ceil((view.size - corner) / pitch) + 2, view.face.shape).astype(int)
        if (stop - first < (1, 2)).any():
            return []
        steps = min(math.ceil(pitch[1] / _STEP_PIXELS), _MOST_STEPS)
        samples = np.arange(first[1] * steps, (stop[1] - 1) * steps + 1) / steps
        if (swings := _swings(picture.order, slice(first[0], stop[0]), samples)) is None:
            return []
        y, middles = corner[1] + samples * pitch[1], corner[0] + np.arange(first[0], stop[0]) * pitch[0]
        marks: list[Mark] = [Patch(view.to_pixels(view.flat.outline), _VEIL, 0.45)]
        for middle, swing in zip(middles, swings * pitch[0], strict=True):
            marks += [
                Patch(_lobes(middle, swing, y), _INK),
                Line(np.column_stack([middle + swing, y]), _INK, 0.8),
            ]
        return marks


OVERLAYS = [Wiggles()]
