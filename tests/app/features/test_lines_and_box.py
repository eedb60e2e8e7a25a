import numpy as np
from PySide6.QtCore import Qt
from seisviz_app.features.box import BoxLimits

from seisviz.workspace.edits import point_at


def test_bends_are_dragged_added_and_removed(app):
    def at(i, j):
        return app.map.position_of(np.array([i, j, 0.0]))

    def are(*places):
        geometry = app.session.plan.geometry
        return app.session.workspace.lines[0].points == tuple(
            point_at(geometry, (*at, 0))[:2] for at in places
        )

    app.key(Qt.Key.Key_F7)
    app.key(Qt.Key.Key_L)
    for place in ((10, 10), (20, 70), (70, 90)):
        app.click(app.map, at(*place))
    app.key(Qt.Key.Key_Return)
    app.drag(app.map, at(20, 70), at(30, 80))
    assert are((10, 10), (30, 80), (70, 90))
    app.drag(app.map, at(20, 45), at(60, 20))
    assert are((10, 10), (60, 20), (30, 80), (70, 90))
    for place in ((30, 80), (60, 20), (10, 10)):
        app.double_click(app.map, at(*place))
    assert are((10, 10), (70, 90)) and "two ends" in app.window.status._remark
    for _ in range(3):
        app.key(Qt.Key.Key_Z, Qt.KeyboardModifier.ControlModifier)
    assert are((10, 10), (30, 80), (70, 90))
    app.key(Qt.Key.Key_F6)
    assert len(app.section.flat.face.bends) == 1


def test_the_box_takes_typed_limits(app):
    strip, axes = app.window.findChild(BoxLimits), app.session.plan.geometry.axes
    assert not strip.isVisible()
    app.key(Qt.Key.Key_B)
    for axis, ends, indices in zip(axes, strip.limits, ((5, 20), (30, 999), (2.2, 9)), strict=True):
        for end, index in zip(ends, indices, strict=True):
            app.type(end, axis.value(index))
    assert app.session.plan.box == ((5, 30, 2), (21, 110, 10))
    app.type(strip.limits[0][0], axes[0].value(40))
    assert app.session.plan.box == ((40, 30, 2), (56, 110, 10))
    app.session.undo()
    assert [end.index for end in strip.limits[0]] == [5, 20] and app.window.width() == 1366
    app.key(Qt.Key.Key_Escape)
    assert not strip.isVisible()
