"""What is drawn over the pictures, in the window and in figures alike, and what a click on it selects."""

from collections.abc import Collection, Iterable, Iterator
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from seisviz.display.legends import Legend
from seisviz.display.marks import Dots, Line, Mark, Segments, Text, is_plate_of
from seisviz.workspace.discovery import declared
from seisviz.workspace.kind import items_of, settings_of
from seisviz.workspace.plan import Plan, flattened

from .camera import Projector, Size
from .flat_view import FlatView
from .picking import Hit
from .shapes import GRIP, Shape, joined, nearest_on, owner_under
from .world import Points

HIGHLIGHT = "#ffffff"


class Chosen(NamedTuple):
    """Items of one kind, by their places."""

    kind: str = ""
    places: Collection[int] = ()


NOTHING = Chosen()


class Seen(NamedTuple):
    """What the legends must explain."""

    views: Collection[str] = ("3d", "section", "map")
    places: Collection[int] | None = None
    """Of the items that are in the frame; None for all."""

    def has(self, place: int) -> bool:
        return self.places is None or place in self.places


class Overlay:
    """Override what is needed. A mark's or a shape's `owners` make it selectable, and lit when selected."""

    kind = ""
    rank = 50
    """Higher ones are drawn over lower ones."""
    _kept: tuple[object, list[Shape], list[Shape]] = None, [], []

    def state(self, plan: Plan) -> Any:
        """It is drawn anew when this, the survey or the flattening changes. It must hold no bare array."""
        return items_of(plan.workspace, self.kind), settings_of(plan.workspace, self.kind)

    def in_3d(self, plan: Plan) -> list[Shape]:
        """One or more for each item. They are joined, and kept until the state changes."""
        return []

    def labels(self, plan: Plan, projector: Projector) -> list[Mark]:
        """Over the 3D view. `projector.pixels(flattened(points, plan.flatten))` places them."""
        return []

    def on_section(self, view: FlatView) -> list[Mark]:
        return self.cuts(view)

    def on_map(self, view: FlatView) -> list[Mark]:
        return self.cuts(view)

    def legends(self, plan: Plan, seen: Seen) -> list[Legend]:
        """A figure in which it draws nothing does not ask."""
        return []

    def slots(self, plan: Plan) -> list[str]:
        """For items that are faces, the slot of each."""
        return []

    def cuts(self, view: FlatView) -> list[Mark]:
        """Where its triangles cross a section or a map."""
        surfaces = (shape for shape in self._shapes(view.plan)[0] if shape.cells.shape[1] == 3)
        return [mark for shape in surfaces for mark in view.cut(shape)]

    def placed_shapes(self, plan: Plan) -> list[Shape]:
        """As the 3D view shows them."""
        return self._shapes(plan)[1]

    def _shapes(self, plan: Plan) -> tuple[list[Shape], list[Shape]]:
        kept, key = self._kept, (self.state(plan), plan.geometry, plan.flatten and plan.flatten.key)
        if kept[0] != key:
            shapes = joined(self.in_3d(plan))
            kept = self._kept = key, shapes, [_placed(shape, plan) for shape in shapes]
        return kept[1:]


def _placed(shape: Shape, plan: Plan) -> Shape:
    shape = replace(shape, points=flattened(shape.points, plan.flatten))
    known: Any = np.isfinite(shape.points).all(axis=1)
    return shape if known.all() else shape.part(known[shape.cells].all(axis=1))


def overlays() -> list[Overlay]:
    return sorted(declared(f"{__package__}.overlays", "OVERLAYS"), key=lambda each: each.rank)


def overlay_state(plan: Plan) -> list[Any]:
    return [each.state(plan) for each in overlays()]


def overlay_legends(plan: Plan) -> list[Legend]:
    """For the window, whose views share them."""
    return [legend for each in overlays() for legend in each.legends(plan, Seen())]


def legends_in_3d(plan: Plan) -> list[Legend]:
    drawn = (each for each in overlays() if each.placed_shapes(plan) or each.slots(plan))
    return [legend for each in drawn for legend in each.legends(plan, Seen(["3d"]))]


def legends_on_flat(view: FlatView, moving: bool = False) -> list[Legend]:
    """Of what is in the frame; for a view that is `moving`, of all that may come into it."""
    legends, views = [], ["map" if view.flat.is_map else "section"]
    for each in overlays():
        places = None if moving else _owners_in_frame(_marks_of(each, view), view.size)
        if places is None or places:
            legends += each.legends(view.plan, Seen(views, places))
    return legends


def _owners_in_frame(marks: Iterable[Mark], size: Size) -> set[int]:
    owners: set[int] = set()
    for mark in marks:
        if isinstance(mark, Line | Segments | Dots) and len(ends := np.asarray(mark.points, float)):
            if isinstance(mark, Line):
                ends = np.stack([ends[:-1], ends[1:]], 1)
            elif isinstance(mark, Dots):
                ends = ends[:, None]
            inside = ((ends.max(axis=1) >= 0) & (ends.min(axis=1) <= size)).all(axis=1)
            owners.update(np.broadcast_to(mark.owners, len(inside))[inside].tolist())
    return owners


def overlay_labels(plan: Plan, projector: Projector) -> list[Mark]:
    return [mark for each in overlays() for mark in each.labels(plan, projector)]


def _marks_of(overlay: Overlay, view: FlatView) -> list[Mark]:
    return overlay.on_map(view) if view.flat.is_map else overlay.on_section(view)


def _drawn(view: FlatView) -> Iterator[tuple[str, list[Mark]]]:
    for each in overlays():
        yield each.kind, _marks_of(each, view)


def overlay_marks(view: FlatView, chosen: Chosen = NOTHING) -> list[Mark]:
    marks: list[Mark] = []
    for kind, own in _drawn(view):
        marks += [*(_halos(own, list(chosen.places)) if kind == chosen.kind else ()), *own]
    return marks if view.flat.is_map else _words_last(marks)  # a contour's number must not hide a well


def _words_last(marks: list[Mark]) -> list[Mark]:
    """With their plates, so that no line of a higher overlay strikes out a name."""
    drawing: list[Mark] = []
    words: list[Mark] = []
    for mark in marks:
        if isinstance(mark, Text) and drawing and is_plate_of(drawing[-1], mark):
            words.append(drawing.pop())
        (words if isinstance(mark, Text) else drawing).append(mark)
    return drawing + words


def _halos(marks: Iterable[Mark], places: list[int]) -> Iterator[Mark]:
    for mark in marks:
        if isinstance(mark, Line) and mark.owners in places:
            yield mark._replace(colour="#000000", width=mark.width + 2, dashed=False)
        elif isinstance(mark, Segments | Dots):
            lit = np.isin(np.broadcast_to(mark.owners, len(mark.points)), places)
            if lit.any() and isinstance(mark, Dots):
                yield Dots(mark.points[lit], HIGHLIGHT, np.broadcast_to(mark.radii, len(lit))[lit] + 3)
            elif lit.any() and isinstance(mark, Segments):
                yield Segments(mark.points[lit], "#000000", mark.width + 5)
                yield Segments(mark.points[lit], HIGHLIGHT, mark.width + 3)


def item_on_flat(view: FlatView, pixel: Points) -> tuple[str, int] | None:
    """The kind and the place of the item nearest to a pixel."""
    nearest, found = float(GRIP), None
    for kind, marks in _drawn(view):
        for mark in marks:
            if isinstance(mark, Line | Segments | Dots) and np.any(np.asarray(mark.owners) >= 0):
                distances = _distances(mark, pixel)
                owners = np.broadcast_to(mark.owners, len(distances))
                distances[owners < 0] = np.inf
                if len(distances) and distances.min() <= nearest:
                    nearest, found = distances.min(), (kind, int(owners[distances.argmin()]))
    return found


def _distances(mark: Line | Segments | Dots, pixel: Points) -> Points:
    points = np.asarray(mark.points, float)
    if isinstance(mark, Dots):
        return np.nan_to_num(np.maximum(np.hypot(*(points - pixel).T) - mark.radii, 0), nan=np.inf)
    return nearest_on(np.stack([points[:-1], points[1:]], 1) if isinstance(mark, Line) else points, pixel)[0]


def item_in_3d(
    plan: Plan, projector: Projector, x: float, y: float, face: Hit | None
) -> tuple[str, int] | None:
    """`face` is the picture under the pixel, which hides what is behind it."""
    nearest, found = float(projector.depths(face.indices)) + 1e-3 if face else np.inf, None
    for each in overlays():
        if found is None and face and face.slot in (slots := each.slots(plan)):
            found = each.kind, slots.index(face.slot)
        for shape in each.placed_shapes(plan):
            depth, owner = owner_under(shape, projector, x, y)
            if depth < nearest and owner >= 0:
                nearest, found = depth, (each.kind, owner)
    return found
