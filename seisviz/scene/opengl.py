"""Whether OpenGL works. VTK aborts the process where it does not, so a child process tries first."""

import functools

from seisviz.batch.child import end_child, start_child, verdict
from seisviz.survey.errors import SeisvizError

CURE = (
    "Update the graphics driver. On Linux with no graphics card, install Mesa's software renderer "
    "(Debian and Ubuntu: libgl1-mesa-dri, libegl1 and libgl1)."
)


def try_offscreen() -> None:
    import vtkmodules.vtkRenderingOpenGL2  # noqa: F401  (it registers the window classes)
    from vtkmodules.vtkRenderingCore import vtkRenderWindow

    window = vtkRenderWindow()
    window.SetOffScreenRendering(True)
    window.Render()
    if window.SupportsOpenGL():
        print("opengl", flush=True)


@functools.cache
def require_offscreen_opengl() -> None:
    child = start_child("try-offscreen")
    works = verdict(child) == "opengl"
    end_child(child)
    if not works:
        raise SeisvizError(
            f"3D views need OpenGL 3.2, which does not work here; sections and maps need none.\n{CURE}"
        )
