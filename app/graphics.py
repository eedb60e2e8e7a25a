"""Setting up OpenGL for Qt, and trying it where a failure cannot take the app down."""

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
    """Print how far it gets: "window", then "opengl"."""
    request_opengl()
    application = QGuiApplication([])
    print("window", flush=True)
    surface, context = QOffscreenSurface(), QOpenGLContext(application)
    surface.create()
    if context.create() and context.makeCurrent(surface) and context.format().version() >= (3, 2):
        print("opengl", flush=True)
