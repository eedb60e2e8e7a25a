"""Rendering the VTK scene into an image that an ordinary widget can paint."""

import numpy as np
from PySide6.QtGui import QImage
from pyvistaqt import QtInteractor
from vtkmodules.util.numpy_support import vtk_to_numpy
from vtkmodules.vtkCommonCore import vtkUnsignedCharArray

from seisviz.scene.scene import Scene


class Canvas:
    """The interactor only supplies Qt's OpenGL context, and is never shown.

    A visible OpenGL widget makes Qt compose the whole window through OpenGL at every change anywhere in it,
    which in software rendering costs several times the scene itself.
    """

    def __init__(self) -> None:
        self._plotter = QtInteractor(auto_update=False, multi_samples=0)
        self._plotter.grabFramebuffer()  # creates the context
        self.scene = Scene(self._plotter.renderer)
        self._pixels = vtkUnsignedCharArray()

    def render(self, width: int, height: int) -> QImage:
        window = self._plotter.render_window
        window.SetSize(width, height)
        window.MakeCurrent()
        window.Render()
        window.GetRGBACharPixelData(0, 0, width - 1, height - 1, 1, self._pixels, 0)
        rows = np.ascontiguousarray(vtk_to_numpy(self._pixels).reshape(height, width, 4)[::-1])
        return QImage(rows.data, width, height, QImage.Format.Format_RGBX8888).convertToFormat(
            QImage.Format.Format_RGB32
        )

    def close(self) -> None:
        self._plotter.close()
        self._plotter.deleteLater()
