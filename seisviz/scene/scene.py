"""The 3D scene: pictures placed in a PyVista renderer, on screen or off."""

import dataclasses
import functools
from collections.abc import Mapping
from typing import Any

import numpy as np
from vtkmodules.vtkRenderingCore import vtkLight

from seisviz.display.faces import SLICE_PLACES, BoxFace, HorizonFace, LineFace, SliceFace
from seisviz.display.marks import BOX_COLOUR, LINE_COLOUR, ROSE_COLOUR, SLICE_COLOURS, Palette
from seisviz.display.painting import Picture
from seisviz.display.shrinking import may_blend
from seisviz.workspace.plan import Plan

from .actors import MeshActor, VolumeActor, rgb
from .camera import VIEW_ANGLE, Projector
from .meshes import (
    bend_edges,
    box_edges,
    chair_edges,
    horizon_mesh,
    line_mesh,
    panel_mesh,
    picks_on,
    separate_cells,
)
from .overlay import NOTHING, Chosen, overlays
from .panels import Panel, other_slots, panels
from .shapes import Shape
from .world import Points, World, corners


@functools.lru_cache(maxsize=4)
def _lit(shape: Shape, places: frozenset[int]) -> Shape:
    """With the selected items most of the way to white."""
    colours, vertices = shape.vertex_colours.copy(), shape.cells[np.isin(shape.cell_owners, list(places))]
    colours[vertices] = 170 + colours[vertices] // 3
    return dataclasses.replace(shape, colours=colours)


class Scene:
    def __init__(self, renderer: Any) -> None:
        self._renderer = renderer
        self._actors: dict[str, MeshActor | VolumeActor] = {}
        self._used: set[str] = set()
        self.panels: list[Panel] = []
        self.others: dict[str, Picture] = {}
        renderer.RemoveAllLights()
        self._sun, self._headlight = vtkLight(), vtkLight()
        self._headlight.SetLightTypeToHeadlight()
        self._headlight.SetAmbientColor(1, 1, 1)  # volumes take their ambient light from here
        renderer.AddLight(self._sun)
        renderer.AddLight(self._headlight)

    def show(
        self,
        plan: Plan,
        world: World,
        pictures: Mapping[str, Picture],
        palette: Palette,
        pixel_ratio: float = 1.0,
        chosen: Chosen = NOTHING,
    ) -> bool:
        """Each picture stands where it was read; only the coloured frames run ahead to the plan's position.

        Returns whether anything has changed.
        """
        before = self._state()
        self._world, self._pixel_ratio, self._used = world, pixel_ratio, set()
        self._renderer.SetBackground(rgb(palette.paper))
        faces = [pictures[slot].face if slot in pictures else plan.face(slot) for slot in SLICE_PLACES]
        shown_at = [face.index for face in faces if isinstance(face, SliceFace)]
        self.panels = [panel for panel in panels(plan, world, shown_at) if panel.slot in pictures]
        self.others = {slot: pictures[slot] for slot in other_slots(plan) if slot in pictures}
        for slot in dict.fromkeys(panel.slot for panel in self.panels):
            pieces = tuple(panel for panel in self.panels if panel.slot == slot)
            self._textured(slot, pictures[slot], pieces, functools.partial(panel_mesh, pieces))
        for slot, picture in self.others.items():
            self._show_other(slot, picture, ROSE_COLOUR if plan.workspace.slices[2] else palette.ink)
        for slot in self.others:
            if (own := plan.own_picks(slot)) and (upright := [each for each in self.panels if each.axis < 2]):
                crossings = np.concatenate([picks_on(panel, own) for panel in upright])
                self._lines(f"picks {slot}", crossings, plan.horizon_colour(slot), 2.0)
        self._show_overlays(plan, chosen)
        for panel in panels(plan, world, plan.indices):
            if panel.slot in SLICE_PLACES:
                frame = panel.corners[[(0, 1), (1, 2), (2, 3), (3, 0)]]
                self._lines(f"frame {panel.slot}", frame, SLICE_COLOURS[panel.axis], 1.5)
        if plan.workspace.chair and self.panels:
            self._lines("outline", chair_edges(self.panels), palette.faint)
        elif not plan.workspace.chair:
            self._lines("outline", box_edges(corners(plan.geometry.region)), palette.faint)
        # Under anything but a lone headlight, VTK's ambient light bleaches a volume's colours.
        self._headlight.SetSwitch("box" in self.others)
        self._sun.SetSwitch("box" not in self.others)
        if plan.stack.on("box"):
            self._lines("box outline", box_edges(corners(plan.box)), BOX_COLOUR)
        for name in self._actors.keys() - self._used:
            self._renderer.RemoveViewProp(self._actors.pop(name).prop)
        return self._state() != before

    def _show_overlays(self, plan: Plan, chosen: Chosen) -> None:
        for number, overlay in enumerate(overlays()):
            places = frozenset(chosen.places if overlay.kind == chosen.kind else ())
            for part, shape in enumerate(overlay.placed_shapes(plan)):
                shown = _lit(shape, places) if places else shape
                actor = self._actor(f"overlay {number} {part}", MeshActor)
                actor.show(shown, self._world, self._pixel_ratio)

    def _state(self) -> object:
        return self._renderer.GetBackground(), {name: actor.revision for name, actor in self._actors.items()}

    def aim(self, projector: Projector, hurried: bool = False) -> None:
        self.projector, camera = projector, self._renderer.GetActiveCamera()
        camera.SetPosition(*projector.eye)
        camera.SetFocalPoint(*projector.focus)
        camera.SetViewUp(*projector.frame[1])
        camera.SetViewAngle(VIEW_ANGLE)
        depths = (projector.world.corners - projector.eye) @ projector.frame[2]
        far = max(depths.max(), 0) + 1
        camera.SetClippingRange(max(0.7 * depths.min(), far / 2000), far)
        # From above the viewer's left shoulder, where the eye expects the sun.
        self._sun.SetPosition(*(np.array([0, 0, 0.9]) - 0.6 * projector.frame[0] - 0.15 * projector.frame[2]))
        for actor in self._actors.values():
            if isinstance(actor, VolumeActor):
                actor.hurry(hurried)

    def _show_other(self, slot: str, picture: Picture, rose_colour: str) -> None:
        face = picture.face
        if isinstance(face, LineFace):
            self._textured(slot, picture, face.key, lambda: line_mesh(face))
            self._lines(f"bends {slot}", bend_edges(face), LINE_COLOUR, 1.5)
        elif isinstance(face, HorizonFace):
            self._textured(slot, picture, face.key, lambda: horizon_mesh(face))
        elif isinstance(face, BoxFace) and slot == "box":
            self._actor(slot, VolumeActor).show(self._world, face, picture.rgba)
        elif isinstance(face, BoxFace) and picture.roses and len(picture.roses.sums):
            roses, top = picture.roses, face.region.start[2] - 0.5
            actor = self._actor(slot, MeshActor)
            actor.shape(
                (face.key, roses.sums.tobytes()),
                self._world,
                lambda: separate_cells(
                    np.insert(roses.petals(face.geometry).reshape(-1, 3, 2), 2, top, axis=2)
                ),
            )
            actor.colour(rose_colour)

    def _textured(self, slot: str, picture: Picture, key: Any, build: Any) -> None:
        actor = self._actor(slot, MeshActor)
        actor.shape(key, self._world, build, picture.face.shape)
        actor.texture(picture.rgba, self._pixel_ratio, may_blend(picture.order.coats, picture.factors))

    def _lines(self, name: str, segments: Points, colour: str, width: float = 1.0) -> None:
        if not len(segments):
            return
        actor = self._actor(name, MeshActor)
        actor.shape(segments.tobytes(), self._world, lambda: separate_cells(segments))
        actor.colour(colour, width * self._pixel_ratio)

    def _actor(self, name: str, kind: type) -> Any:
        self._used.add(name)
        if name not in self._actors:
            self._actors[name] = kind()
            self._renderer.AddViewProp(self._actors[name].prop)
        return self._actors[name]
