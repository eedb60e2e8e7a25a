import gc

import numpy as np
import pytest
from landscape import saved
from msgspec.structs import replace
from synthetics import GRIDS

from seisviz.display.layer import Cube, Layer
from seisviz.display.marks import LIGHT, Text
from seisviz.display.painting import paint_fully
from seisviz.scene.axes import axis_marks
from seisviz.scene.camera import Projector, standard_camera
from seisviz.scene.offscreen import render_scene
from seisviz.scene.panels import panels
from seisviz.scene.picking import dragged_index, pick
from seisviz.scene.visibility import visible_in_3d
from seisviz.scene.world import World
from seisviz.workspace.model import Camera, Workspace
from seisviz.workspace.open_survey import OpenSurvey
from seisviz.workspace.plan import Plan

SIZE = (420, 300)


@pytest.fixture(params=GRIDS.values(), ids=GRIDS)
def plan(request, tmp_path):
    """Its values rise along all three axes, at different rates, so a pixel tells where it is."""
    i, j, k = np.indices(request.param.shape)
    cube = Cube(str(saved(request.param.volume(3 * i + 4 * j + k), tmp_path / "ramp.sgy")))
    return Plan(OpenSurvey(cube), Workspace(cube, (Layer(limits=(0, 255)),)))


def projector_of(plan, camera=None):
    return Projector(World(plan.geometry, None), camera, SIZE)


def test_the_world_is_the_map_with_z_down(plan):
    world, geometry = World(plan.geometry, 3.0), plan.geometry
    east, north, up = world.points((5, 9, 10)) - world.points((0, 0, 0))
    metres = np.subtract(geometry.to_map(5, 9), geometry.to_map(0, 0))
    scale = metres[0] / east
    assert (north * scale, up * scale) == pytest.approx((metres[1], -30 * geometry.sample_metres()))
    top = projector_of(plan, standard_camera("top", world, SIZE))
    right, down = np.diff(top.pixels([(0, 0, 0), (5, 9, 0)]), axis=0)[0]
    assert np.arctan2(right, -down) == pytest.approx(np.arctan2(*metres))


@pytest.mark.parametrize("chair", [False, True])
def test_what_is_picked_is_what_is_rendered(plan, chair):
    plan = Plan(plan.survey, replace(plan.workspace, chair=chair))
    projector = projector_of(plan, Camera(200, 40, 1.2) if not chair else None)
    pictures = paint_fully({slot: plan.order(slot) for slot in visible_in_3d(plan, projector)})
    image, standing = (
        render_scene(plan, projector, pictures, LIGHT, 1.0),
        panels(plan, projector.world, plan.indices),
    )
    errors, misses = [], []
    for x, y in np.random.default_rng(1).integers((0, 0), SIZE, (600, 2)):
        if hit := pick(projector, x + 0.5, y + 0.5, standing, {}):
            errors.append(abs(image[y, x, 0] - hit.indices @ (3, 4, 1)))
        else:
            misses.append(image[y, x, 0] == 255)
    assert len(errors) > 80 and np.percentile(errors, 80) < 2.5 and np.mean(misses) > 0.9


def test_a_dragged_slice_follows_the_hand_and_a_zoom_keeps_its_point(plan):
    projector, grabbed = projector_of(plan), np.array([10.0, 13, 32])
    for axis in range(3):
        start, end = projector.pixels([grabbed, grabbed + 4 * np.eye(3)[axis]])
        assert dragged_index(projector, grabbed, axis, *(end - start)) == pytest.approx(
            grabbed[axis] + 4, abs=0.2
        )
    point = projector.world.indices(projector.focus + 0.2 * projector.frame[0])
    zoomed = projector_of(plan, projector.zoomed(3, *projector.pixels(point)))
    assert zoomed.pixels(point) == pytest.approx(projector.pixels(point))


def test_the_axes_are_labelled_inside_the_view(plan):
    projector = Projector(World(plan.geometry, None), None, (700, 500))
    texts = [mark for mark in axis_marks(projector) if isinstance(mark, Text)]
    assert set(plan.geometry.axis_titles) <= {mark.text for mark in texts}
    assert all(5 < mark.x < 695 and 5 < mark.y < 495 for mark in texts)


def test_rendering_frees_its_actors(plan):
    def actors():
        gc.collect()
        return sum(type(each).__name__ in ("vtkOpenGLActor", "vtkOpenGLTexture") for each in gc.get_objects())

    before = actors()
    render_scene(plan, projector_of(plan), paint_fully({"z": plan.order("z")}), LIGHT, 1.0)
    assert actors() <= before
