"""Setting up OpenGL for Qt, and trying it where a failure cannot take the app down."""

import sys

from PySide6.QtGui import QGuiApplication, QOffscreenSurface, QOpenGLContext, QSurfaceFormat


def request_opengl() -> None:
    """Before the application exists."""
    wanted = QSurfaceFormat()
    wanted.setRenderableType(QSurfaceFormat.RenderableType.OpenGL)
    wanted.setProfile(QSurfaceFormat.OpenGLContextProfile.CoreProfile)
    wanted.setVersion(3, 2)
    wanted.setSamples(0)
    QSurfaceFormat.setDefaultFormat(wanted)


def try_window() -> None:
    """Print "opengl", or "window" if only that works."""
    request_opengl()
    application = QGuiApplication([])
    surface, context = QOffscreenSurface(), QOpenGLContext(application)
    surface.create()
    works = context.create() and context.makeCurrent(surface) and context.format().version() >= (3, 2)
    print("opengl" if works else "window", flush=True)
    # A bare X server resets when its last client leaves, so stay until the app has connected.
    sys.stdin.read()
