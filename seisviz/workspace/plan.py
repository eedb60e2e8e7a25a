"""A workspace resolved against its open survey: which face goes in each slot, painted with what.

A slot is a place for a picture: inline, crossline, z, wall:AXIS:END (the outside of the chair), line:NAME,
horizon:NAME, strata (a level of geologic time), box or roses. The prefix "pinned " asks for the same face
under the pinned settings.
"""

import dataclasses
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike, NDArray

from seisviz.display.coat import Coat
from seisviz.display.faces import SLICE_PLACES, BoxFace, Face, HorizonFace, LineFace, SliceFace
from seisviz.display.horizon_maps import LevelFace
from seisviz.display.layer import SURFACES, Layer, Place
from seisviz.display.order import Order
from seisviz.display.sampling import SurfaceSample
from seisviz.display.summaries import summed_up
from seisviz.interpret.datums import Datum, shown_samples, true_sample
from seisviz.survey.region import Region, Triple, triple

from .horizon_coats import picks_coats, structure_coat, veils
from .kind import kinds
from .model import ArbitraryLine, HorizonView, Workspace
from .open_survey import OpenSurvey
from .single_line import line_slot, why_not_attribute
from .stack import Stack
from .strata import STRATA, ages_of, level_of, strata_of

PINNED = "pinned "
OWN_MEASURES = {"dip": "azimuth_by_dip", "curvature": "k_max", "shape": "shape_by_curvedness"}
_HORIZON_COLOURS = ("#ffd60a", "#30d158", "#ff6482", "#40c8ff", "#ff9f0a", "#da8fff")


class Plan:
    def __init__(self, survey: OpenSurvey, workspace: Workspace, earlier: "Plan | None" = None) -> None:
        """`earlier` lends the faces that have not changed, with what they have worked out."""
        self.survey, self.workspace, self.geometry = survey, workspace, survey.geometry
        self.horizons = {each.name: each.picks.on(self.geometry, each.name) for each in workspace.horizons}
        self.strata = strata_of(workspace)
        self.age = ages_of(survey).get(self.strata.run) if self.strata else None
        """None until it has been computed."""
        on_age = self.age if self.strata and self.strata.flatten else None
        self.flatten: Datum | None = self.horizons.get(workspace.flatten or "", on_age)
        self.stack = Stack(
            survey,
            workspace.layers,
            workspace.chain,
            self.horizons,
            workspace.inspection,
            workspace.reversed_polarity,
        )
        self._lent = (
            {face.key: face for face in earlier._faces.values()}
            if earlier and earlier.survey is survey
            else {}
        )
        self._faces: dict[str, Face] = {}
        self._orders: dict[str, Order] = {}

    @cached_property
    def indices(self) -> Triple:
        axes, position = self.geometry.axes, self.workspace.position
        if position is None:
            return triple(axis.count // 2 for axis in axes)
        return triple(axis.nearest(value) for axis, value in zip(axes, position, strict=True))

    @cached_property
    def box(self) -> Region:
        if self.workspace.box is None:
            return default_box(self.geometry.shape)
        lows, highs = np.sort(self.workspace.box, axis=0)
        for axis, low, high in zip(self.geometry.axes, lows, highs, strict=True):
            if axis.index(high) < -0.5 or axis.index(low) > axis.count - 0.5:  # cropped away
                return default_box(self.geometry.shape)
        ends = [
            [axis.nearest(value) for axis, value in zip(self.geometry.axes, end, strict=True)]
            for end in self.workspace.box
        ]
        return Region(triple(np.min(ends, axis=0)), triple(np.max(ends, axis=0) + 1))

    @cached_property
    def horizon_views(self) -> dict[str, HorizonView]:
        return {f"horizon:{each.name}": each for each in self.workspace.horizons}

    @cached_property
    def lines(self) -> dict[str, ArbitraryLine]:
        return {f"line:{each.name}": each for each in self.workspace.lines}

    @property
    def section_slot(self) -> str:
        if self.workspace.section in self.lines:
            return self.workspace.section
        return line_slot(self.geometry) or (
            "crossline" if self.workspace.section == "crossline" else "inline"
        )

    @property
    def map_surfaces(self) -> dict[str, str]:
        """The slots that the map can show instead of the time slice, with their names."""
        names = {slot: each.name for slot, each in self.horizon_views.items()}
        return names | ({STRATA: "Strata"} if self.age else {})

    @property
    def map_slot(self) -> str:
        return self.workspace.map if self.workspace.map in self.map_surfaces else "z"

    def unflattened(self, indices: ArrayLike) -> tuple[float, float, float]:
        """Where in the cube a point of the views really is; its sample is NaN off the flattening horizon."""
        i, j, sample = map(float, np.asarray(indices))
        trace = np.clip(np.rint([i, j]), 0, np.array(self.geometry.shape[:2]) - 1).astype(int)
        return i, j, true_sample(self.flatten, trace[0], trace[1], sample)

    def own_picks(self, slot: str) -> HorizonFace | None:
        """The horizon itself, where its slot shows a phantom or a stratal slice."""
        face = self.face(slot)
        derived = isinstance(face, HorizonFace) and face.is_derived
        return (
            HorizonFace(self.horizons[self.horizon_views[slot].name], flatten=self.flatten)
            if derived
            else None
        )

    def horizon_colour(self, slot: str) -> str:
        return self.horizon_views[slot].colour or horizon_colour(list(self.horizon_views).index(slot))

    @property
    def problems(self) -> list[str]:
        """Why layers or steps are left out."""
        pinned = self._pinned_stack.problems if self.workspace.pinned else []
        return [*self.stack.problems, *(f"Pinned {words}" for words in pinned)]

    @property
    def cautions(self) -> list[str]:
        """What is drawn, or missing, in a way that could mislead."""
        workspace = self.workspace
        attributes = [each.attribute for each in workspace.layers if each.visible]
        attributes += [each.attribute for each in workspace.chain if each.enabled]
        attributes += [
            OWN_MEASURES[each.colouring] for each in workspace.horizons if each.colouring in OWN_MEASURES
        ]
        reasons = (
            [why_not_attribute(name, self.geometry) for name in attributes]
            if line_slot(self.geometry)
            else []
        )
        return [*dict.fromkeys(filter(None, reasons)), *self.stack.cautions] + [
            f"{view.name} lies on none of the cube's lines, as it is read now. Its picks are kept."
            for view in self.workspace.horizons
            if not view.picks.reach(self.geometry)
        ]

    @cached_property
    def _pinned_stack(self) -> Stack:
        pinned = self.workspace.pinned
        if pinned is None:
            return self.stack
        return Stack(
            self.survey, pinned.layers, pinned.chain, self.horizons, None, self.workspace.reversed_polarity
        )

    def face(self, slot: str) -> Face:
        if slot not in self._faces:
            face = self._new_face(slot)
            lent = self._lent.get(face.key, face)
            self._faces[slot] = lent if (lent.place, lent.title) == (face.place, face.title) else face
        return self._faces[slot]

    def _new_face(self, slot: str) -> Face:
        geometry = self.geometry
        if slot in SLICE_PLACES:
            axis = SLICE_PLACES.index(slot)
            return SliceFace(geometry, axis, self.indices[axis], self.flatten)
        if slot.startswith("wall:"):
            axis, end = map(int, slot.split(":")[1:])
            return SliceFace(geometry, axis, end * (geometry.shape[axis] - 1), self.flatten)
        if slot in self.lines:
            line = self.lines[slot]
            points = [(geometry.inlines.index(a), geometry.crosslines.index(b)) for a, b in line.points]
            return LineFace(geometry, line.name, points, self.flatten)
        if slot in self.horizon_views:
            view = self.horizon_views[slot]
            window = view.window if view.statistic else 0.0
            base = self.horizons.get(view.base or "")
            return HorizonFace(
                self.horizons[view.name],
                view.offset,
                base,
                view.fraction,
                view.statistic,
                window,
                self.flatten,
            )
        if slot == STRATA and self.strata and self.age:
            return LevelFace(self.age, level_of(self.strata, self.age), self.flatten)
        if slot == "roses":
            half, middle = int(min(self.workspace.roses.slab / 2 / geometry.z.step, 100)), self.indices[2]
            slab = geometry.region.along(2, middle - half, middle + half + 1).clipped(geometry.region)
            return BoxFace(geometry, slab, self.flatten, "roses")
        if slot == "box":
            return BoxFace(geometry, self.box, self.flatten)
        raise KeyError(slot)

    def order(self, slot: str) -> Order:
        if slot not in self._orders:
            stack = self._pinned_stack if slot.startswith(PINNED) else self.stack
            self._orders[slot] = self._order(slot.removeprefix(PINNED), stack)
        return self._orders[slot]

    def _order(self, slot: str, stack: Stack) -> Order:
        face = self.face(slot)
        coats, stand_in = stack.on(face.place), stack.stand_in if face.place in SURFACES else None
        sample: Face = self.survey.sample
        if isinstance(face, LevelFace):
            coats = coats or [structure_coat(face)]
        elif isinstance(face, HorizonFace):
            view = self.horizon_views[slot]
            stand_in = structure_coat(face, view)
            if view.colouring in OWN_MEASURES:
                coats = self._own_measure(view)
            elif view.colouring != "layers":
                coats = picks_coats(view, self.horizons)
            elif face.statistic:
                coats, sample = [summed_up(coat, face.statistic) for coat in coats], SurfaceSample(face)
            coats = [*(coats or [stand_in]), *veils(view, self.horizons)]
        if (face.place in SURFACES or face.place == "box" and coats) and stack is self.stack:
            coats = [*coats, *self._painted_over(face.place)]
        roses = self.workspace.roses if slot == "roses" else None
        return Order(face, coats, self.survey.sheets, sample, stand_in, roses)

    @cached_property
    def _coats_of_kinds(self) -> list[Coat]:
        return [coat for kind in kinds().values() for coat in kind.coats(self)]

    def _painted_over(self, place: Place) -> list[Coat]:
        return [coat for coat in self._coats_of_kinds if place in coat.layer.places]

    def neighbour(self, axis: int, step: int) -> Order | None:
        """The order for the slice `step` further along, if there is one."""
        index = self.indices[axis] + step
        if not 0 <= index < self.geometry.shape[axis]:
            return None
        face = SliceFace(self.geometry, axis, index, self.flatten)
        return Order(
            face,
            [*self.stack.on(face.place), *self._painted_over(face.place)],
            self.survey.sheets,
            self.survey.sample,
            self.stack.stand_in,
        )

    def _own_measure(self, view: HorizonView) -> list[Coat]:
        """Dips taken from the picks instead of the seismic make any attribute the horizon's own."""
        layer = Layer(
            attribute=OWN_MEASURES[view.colouring],
            parameters={"dip_method": "horizon", "horizon": view.name},
        )
        coats = Stack(self.survey, [layer], [], self.horizons).on("horizon")
        return [dataclasses.replace(coat, title=f"{view.name}: {view.colouring}") for coat in coats]


def horizon_colour(place: int) -> str:
    """For a horizon that has not been given one."""
    return _HORIZON_COLOURS[place % len(_HORIZON_COLOURS)]


def flattened(points: NDArray[np.float64], on: Datum | None) -> NDArray[np.float64]:
    """Where flattened views show (n, 3) indices of the cube; NaN where the datum is missing."""
    if on is None:
        return points
    i, j = np.clip(np.rint(np.nan_to_num(points[:, :2])), 0, np.array(on.shape[:2]) - 1).astype(np.intp).T
    return np.column_stack([points[:, :2], shown_samples(on, i, j, points[:, 2])])


def default_box(shape: Triple) -> Region:
    """A probe standing on the middle time slice, of a size that computes in a second or two."""
    rows, columns, height = min(shape[0], 288), min(shape[1], 288), min(max(shape[2] // 4, 1), 64)
    start = (shape[0] - rows) // 2, (shape[1] - columns) // 2, max(shape[2] // 2 - height + 1, 0)
    return Region.whole((rows, columns, height)).shifted(start)
