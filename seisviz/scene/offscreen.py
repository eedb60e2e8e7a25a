"""Rendering the 3D scene with no window."""

from collections.abc import Mapping

import numpy as np

from seisviz.display.blending import Rgba
from seisviz.display.marks import Palette
from seisviz.display.painting import Picture
from seisviz.workspace.plan import Plan

from .camera import Projector

_SMOOTHED_UP_TO = 3_000_000
"""Pixels. Smaller pictures are rendered at twice the size and reduced, since multisampling is unreliable."""


def render_scene(
    plan: Plan, projector: Projector, pictures: Mapping[str, Picture], palette: Palette, pixel_ratio: float
) -> Rgba:
    import pyvista
    from PIL import Image
    from vtkmodules.vtkCommonCore import vtkObject

    from .scene import Scene

    vtkObject.GlobalWarningDisplayOff()  # with no display, VTK complains before it turns to EGL

    width, height = (max(round(side * pixel_ratio), 1) for side in projector.size)
    oversampling = 2 if width * height <= _SMOOTHED_UP_TO else 1
    plotter = pyvista.Plotter(off_screen=True, window_size=[width * oversampling, height * oversampling])
    try:
        plotter.render_window.SetMultiSamples(0)
        scene = Scene(plotter.renderer)
        scene.show(plan, projector.world, pictures, palette, pixel_ratio * oversampling)
        scene.aim(projector)
        plotter.camera_set = True
        return np.asarray(
            Image.fromarray(plotter.screenshot(return_img=True)).reduce(oversampling).convert("RGBA")
        )
    finally:
        plotter.close()
