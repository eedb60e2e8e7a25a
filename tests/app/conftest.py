import os

import pytest


@pytest.fixture(scope="session")
def qapp_args():
    from seisviz_app.graphics import request_opengl

    request_opengl()
    return ["seisviz"]


@pytest.fixture(scope="session")
def cube(tmp_path_factory):
    from landscape import landforms, saved

    return saved(landforms(), tmp_path_factory.mktemp("cubes") / "landforms.sgy")


@pytest.fixture
def new_window(qtbot):
    """Opens windows, and closes them after the test."""
    from PySide6.QtCore import Qt
    from PySide6.QtWidgets import QApplication
    from window_driver import Driver

    from seisviz.engine.cache import cache
    from seisviz.rehearsal import rehearsed_mark

    if not os.environ.get("DISPLAY") and QApplication.platformName() == "offscreen":
        pytest.skip("the window needs a display with OpenGL")
    QApplication.setAttribute(Qt.ApplicationAttribute.AA_DontUseNativeDialogs)
    # Each window would otherwise start the first run's compiler again.
    rehearsed_mark().parent.mkdir(parents=True, exist_ok=True)
    rehearsed_mark().touch()
    cache.clear()
    drivers = []

    def make(**options):
        drivers.append(Driver(qtbot, **options))
        return drivers[-1]

    yield make
    for driver in drivers:
        driver.close()


@pytest.fixture
def app(new_window, cube):
    return new_window().open(cube)


@pytest.fixture
def tracked(app):
    """With one horizon, selected."""
    import numpy as np
    from PySide6.QtCore import Qt

    app.key(Qt.Key.Key_H)
    app.click(app.section, app.section.position_of(np.array([42.0, 20, 20])))
    app.key(Qt.Key.Key_Escape)
    return app
