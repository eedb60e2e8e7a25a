"""Whether OpenGL works. VTK aborts the process where it does not, so a child process tries first."""

import functools
import sys

from seisviz.batch.child import Trial
from seisviz.survey.errors import SeisvizError

CURE = {
    "win32": "Update the graphics driver. Remote Desktop and virtual machines may offer no OpenGL; "
    "there, put Mesa's opengl32.dll beside the program.",
    "darwin": "Update macOS.",
}.get(
    sys.platform,
    "Update the graphics driver. With no graphics card, install Mesa's software renderer "
    "(Debian and Ubuntu: libgl1-mesa-dri, libegl1 and libgl1).",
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
    trial = Trial("try-offscreen")
    works, complaints = trial.verdict() == "opengl", trial.end()
    if not works:
        raise SeisvizError(
            f"3D views need OpenGL 3.2, which does not work here; sections and maps need none."
            f"{complaints}\n{CURE}"
        )
