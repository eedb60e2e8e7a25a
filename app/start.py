"""Starting the app."""

import gc
import importlib
import signal
import sys
from types import TracebackType

from seisviz.batch.child import Trial
from seisviz.cli.main import fail
from seisviz.scene.opengl import CURE

from .late_import import deferred

_NO_WINDOW_CURE = {
    "win32": "Install Microsoft's Visual C++ Redistributable, which Qt needs, and then seisviz again.",
    "darwin": "Start it from a desktop session. If that fails too, install seisviz again.",
}.get(
    sys.platform,
    "Check that DISPLAY names a running display and, on Debian or Ubuntu, install libxcb-cursor0, "
    "libxcb-icccm4, libxcb-keysyms1, libxcb-shape0, libxkbcommon-x11-0, libegl1 and libgl1-mesa-dri.",
)
_SWITCH_SECONDS = 0.0005
"""How long the GUI thread may wait for a worker to pass on the interpreter."""


def run_app(path: str | None) -> int:
    trial = Trial("try-window")
    gc.disable()  # collecting during the imports only slows the start
    try:
        with deferred("matplotlib.pyplot"):  # PyVista imports it for charts, which we do not draw
            importlib.import_module(f"{__package__}.window")  # while the trial runs
    except ImportError as error:
        trial.end()
        return _no_window(f"\n  {error}")
    reached = trial.verdict()
    if reached not in ("window", "opengl"):
        return _no_window(trial.end())

    from PySide6.QtWidgets import QApplication

    from .graphics import request_opengl
    from .widgets.builders import message_box

    request_opengl()
    application = QApplication(["seisviz"])
    complaints = trial.end()
    application.setDesktopFileName("seisviz")
    if reached != "opengl":
        advice = f"seisviz needs OpenGL 3.2, which does not work on this display.{complaints}\n{CURE}"
        status = fail(advice)
        message_box(
            None,
            f"{advice}\n\n'seisviz compute', and 'seisviz render' for sections and maps, work without it.",
        ).exec()
        return status
    prepare_interpreter()

    from .window import MainWindow

    window = MainWindow()

    def unexpected(kind: type[BaseException], error: BaseException, trace: TracebackType | None) -> None:
        sys.__excepthook__(kind, error, trace)
        window.survive(error)

    sys.excepthook = unexpected
    signal.signal(signal.SIGINT, signal.SIG_DFL)  # Qt's loop would never let Python see it
    window.begin(path)
    window.show()
    return application.exec()


def _no_window(cause: str) -> int:
    message = f"Cannot open a window.{cause}\n{_NO_WINDOW_CURE}"
    if sys.platform == "win32" and getattr(sys, "frozen", False) and sys.stderr.isatty():
        import ctypes

        ctypes.windll.user32.MessageBoxW(None, message, "seisviz", 0x10)  # the bundle hides its console
    return fail(message)


def prepare_interpreter() -> None:
    sys.setswitchinterval(_SWITCH_SECONDS)
    # A full collection over all that Qt and VTK import would stall the window for a tenth of a second.
    gc.freeze()
    gc.set_threshold(700, 10, 200)  # and the compiler, which is loaded later, brings as much again
    gc.enable()
