"""Driving the real window with mouse and keyboard events, and reading its pixels."""

import numpy as np
from PySide6.QtCore import QMimeData, QPoint, QPointF, Qt, QUrl
from PySide6.QtGui import QContextMenuEvent, QDragEnterEvent, QDropEvent, QImage, QWheelEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import (
    QAbstractItemView,
    QApplication,
    QFileDialog,
    QGraphicsView,
    QLineEdit,
    QMenu,
    QMessageBox,
)
from seisviz_app.dialogs.add_layer import AddLayerDialog
from seisviz_app.dialogs.import_dialog import ImportDialog
from seisviz_app.window import MainWindow
from seisviz_app.work.tasks import tasks_running

LEFT, NONE = Qt.MouseButton.LeftButton, Qt.KeyboardModifier.NoModifier
PATIENCE_MS = 120_000
"""The first test may have to wait for the compiler."""


def pixels(widget):
    image = widget.grab().toImage().convertToFormat(QImage.Format.Format_RGBA8888)
    return np.array(image.constBits()).reshape(image.height(), image.width(), 4)


def _surface(widget):
    return widget.viewport() if isinstance(widget, QGraphicsView | QAbstractItemView) else widget


class Driver:
    def __init__(self, qtbot, size=(1366, 768)):
        self.qtbot, self.window = qtbot, MainWindow()
        self.session, self.preview, self.area = self.window.session, self.window.preview, self.window.area
        self.view, self.section, self.map = (pane.view for pane in self.area.panes)
        self.window.resize(*size)
        self.window.show()
        qtbot.waitExposed(self.window)
        self.focus()

    def focus(self):
        self.window.activateWindow()
        self.until(self.window.isActiveWindow)

    def until(self, condition):
        self.qtbot.waitUntil(lambda: bool(condition()), timeout=PATIENCE_MS)

    def settle(self):
        """Twice over, since finished work may start more."""
        for _ in range(2):
            QApplication.processEvents()
            self.until(lambda: not tasks_running() and self.preview.settled)

    def close(self):
        for box in self.window.findChildren(QMessageBox):
            box.hide()
        self.window.close_without_asking()
        self.window.deleteLater()

    def drop(self, path):
        data = QMimeData()
        data.setUrls([QUrl.fromLocalFile(str(path))])
        for kind in (QDragEnterEvent, QDropEvent):
            QApplication.sendEvent(
                self.window, kind(QPointF(500, 300), Qt.DropAction.CopyAction, data, LEFT, NONE)
            )

    def open(self, path):
        self.drop(path)
        self.settle()
        return self

    def key(self, key, modifier=NONE, settle=True):
        self.focus()
        self.view.setFocus()
        QTest.keyClick(self.window.windowHandle(), key, modifier)
        if settle:
            self.settle()

    def preset(self, name):
        self.click(self.window.presets.buttons[name])

    def click(self, widget, point=None, settle=True):
        QTest.mouseClick(_surface(widget), LEFT, NONE, point.toPoint() if point else QPoint())
        if settle:
            self.settle()

    def double_click(self, widget, point):
        QTest.mouseDClick(_surface(widget), LEFT, NONE, point.toPoint())
        self.settle()

    def hover(self, widget, point):
        QTest.mouseMove(self.window.windowHandle(), _surface(widget).mapTo(self.window, point.toPoint()))
        QApplication.processEvents()

    def drag(self, widget, start, end, button=LEFT, settle=True):
        handle, widget = self.window.windowHandle(), _surface(widget)
        points = [
            widget.mapTo(self.window, (start + (end - start) * share).toPoint())
            for share in np.linspace(0, 1, 6)
        ]
        QTest.mousePress(handle, button, NONE, points[0])
        for point in points[1:]:
            QTest.mouseMove(handle, point, 15)
        QTest.mouseRelease(handle, button, NONE, points[-1])
        if settle:
            self.settle()

    def wheel(self, widget, point, notches):
        widget = _surface(widget)
        self.hover(widget, point)
        place = point, widget.mapToGlobal(point), QPoint(), QPoint(0, 120 * notches)
        QApplication.sendEvent(
            widget, QWheelEvent(*place, Qt.MouseButton.NoButton, NONE, Qt.ScrollPhase.NoScrollPhase, False)
        )
        self.settle()

    def type(self, box, text, settle=True):
        box.setFocus()
        box.selectAll()
        QTest.keyClicks(box, str(text))
        QTest.keyClick(box, Qt.Key.Key_Return)
        if settle:
            self.settle()

    def press(self, widget, key):
        QTest.keyClick(widget, key)

    def choose(self, choices, text, settle=True):
        choices.setCurrentText(text)
        assert choices.currentText() == text
        choices.activated.emit(choices.currentIndex())
        if settle:
            self.settle()

    def pick_from(self, menu, *titles):
        for title in titles:
            action = next(each for each in menu.actions() if each.text() == title)
            menu = action.menu()
        action.trigger()
        self.settle()

    def dialog(self, kind):
        def shown():
            return [each for each in self.window.findChildren(kind) if each.isVisible()]

        self.until(shown)
        return shown()[-1]

    def answer(self, words):
        box = self.dialog(QMessageBox)
        text = box.text()
        self.click(next(each for each in box.buttons() if each.text().replace("&", "") == words))
        return text

    def give_file(self, path):
        name = self.dialog(QFileDialog).findChild(QLineEdit, "fileNameEdit")
        name.setText(str(path))
        QTest.keyClick(name, Qt.Key.Key_Return)
        self.settle()

    def give_options(self, options):
        dialog = self.dialog(ImportDialog)
        dialog.form.set_options(options)
        self.click(dialog.open_button)
        self.until(lambda: not any(each.isVisible() for each in self.window.findChildren(ImportDialog)))
        self.settle()

    def read_again(self, options):
        self.window.menus.actions["options"].trigger()
        self.give_options(options)

    def in_3d(self, indices):
        return QPointF(*self.view.projector.pixels(indices))

    def colour(self, view, indices):
        point = self.in_3d(indices) if view is self.view else view.position_of(np.asarray(indices, float))
        ratio = view.devicePixelRatioF()
        return pixels(view)[int(point.y() * ratio), int(point.x() * ratio)]

    @property
    def page(self):
        return self.window.inspector.pages[self.session.selection.field]

    @property
    def contents(self):
        return self.window.contents

    @property
    def horizon_editor(self):
        return self.contents.group("horizons").editor

    def row(self, field, title):
        """Its middle, in the tree's viewport."""
        branch = self.contents.tree.branches[field]
        (entry,) = (branch.child(n) for n in range(branch.childCount()) if branch.child(n).text(0) == title)
        return QPointF(self.contents.tree.visualItemRect(entry).center())

    def select(self, field, title, modifier=NONE):
        QTest.mouseClick(self.contents.tree.viewport(), LEFT, modifier, self.row(field, title).toPoint())
        self.settle()

    def right_click(self, field, title, entry):
        tree, point = self.contents.tree.viewport(), self.row(field, title).toPoint()
        QTest.mouseClick(tree, Qt.MouseButton.RightButton, NONE, point)
        QApplication.sendEvent(
            tree, QContextMenuEvent(QContextMenuEvent.Reason.Mouse, point, tree.mapToGlobal(point))
        )
        menu = self.dialog(QMenu)
        action = next(each for each in menu.actions() if each.text() == entry)
        self.click(menu, QPointF(menu.actionGeometry(action).center()))

    def add_layer(self, words):
        """The best match."""
        self.key(Qt.Key.Key_A)
        self.type(self.dialog(AddLayerDialog).search, words)
        self.focus()

    def add_filter(self, title):
        self.pick_from(self.contents.adding, "Filter", title)
