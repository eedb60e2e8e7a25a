"""The import dialog's evidence: the outline on the map, a section, and the trace headers."""

from typing import Any

import numpy as np
import pyqtgraph as pg
from PIL import ImageColor
from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QPalette, QTransform
from PySide6.QtWidgets import QAbstractItemView, QTableWidget, QTableWidgetItem, QWidget

from seisviz.display.colour_maps import LEVELS, colour_map
from seisviz.display.marks import NO_DATA_COLOURS
from seisviz.formats.preview import Preview
from seisviz.formats.segy.inspection import HeaderRow
from seisviz.survey.geometry import Geometry
from seisviz.workspace.stack import AMPLITUDE_LOOK

from ..widgets.plot import Plot


class _PlainAxis(pg.AxisItem):
    def tickStrings(self, values: list[float], scale: float, spacing: float) -> list[str]:
        return [f"{value:.10g}" for value in values]


class _Picture(Plot):
    def __init__(self, tip: str, parent: QWidget) -> None:
        axes = {side: _PlainAxis(side) for side in ("left", "bottom")}
        super().__init__(parent, background=parent.palette().color(QPalette.ColorRole.Base), axisItems=axes)
        self.ink = parent.palette().color(QPalette.ColorRole.Text)
        self.accent = parent.palette().color(QPalette.ColorRole.Highlight)
        for axis in axes.values():
            axis.setPen(self.ink)
            axis.setTextPen(self.ink)
            axis.enableAutoSIPrefix(False)
            axis.setStyle(maxTickLevel=0)
        self.setToolTip(tip)
        self.image = pg.ImageItem(axisOrder="col-major")
        self.addItem(self.image)

    def caption(self, title: str, across: str, upward: str) -> None:
        self.setTitle(title, color=self.ink, size=f"{self.font().pointSize()}pt")
        self.setLabel("bottom", across)
        self.setLabel("left", upward)
        self.getViewBox().autoRange(padding=0.02)


class OutlineMap(_Picture):
    def __init__(self, parent: QWidget) -> None:
        tip = "Live traces on the map. Stripes or a scatter mean that the line number bytes are wrong."
        super().__init__(tip, parent)
        self.setAspectLocked(True)
        self._frame = self.plot(pen=pg.mkPen(self.ink))
        self._line = self.plot(pen=pg.mkPen(self.ink, style=Qt.PenStyle.DashLine))

    def show_preview(self, preview: Preview) -> None:
        if preview.volume is None or preview.outline is None:
            for item in (self.image, self._frame, self._line):
                item.clear()
            self.caption("No outline", "", "")
            return
        whole, kept = preview.volume.uncropped, preview.volume.geometry
        colours = np.zeros((*preview.outline.shape, 4), np.uint8)
        colours[preview.outline] = self.accent.red(), self.accent.green(), self.accent.blue(), 255
        self.image.setImage(colours, levels=(0, 255))
        (ix, iy), (jx, jy) = whole.steps * np.divide(whole.shape[:2], preview.outline.shape)[:, None]
        self.image.setTransform(QTransform(ix, iy, jx, jy, *map(float, whole.to_map(-0.5, -0.5))))
        rows, columns = (count - 0.5 for count in kept.shape[:2])
        self._frame.setData(
            *kept.to_map([-0.5, rows, rows, -0.5, -0.5], [-0.5, -0.5, columns, columns, -0.5])
        )
        ends = [[-0.5, rows], [-0.5, columns]]
        ends[preview.section_axis] = [preview.section_at] * 2
        self._line.setData(*kept.to_map(*ends))
        title = "Live traces, north up" if whole.georeferenced else "Live traces, position assumed"
        self.caption(title, f"X ({whole.map_unit})", f"Y ({whole.map_unit})")


class SampleSection(_Picture):
    def __init__(self, parent: QWidget) -> None:
        tip = "The dashed line on the map. Noise or spikes mean that the sample format is wrong."
        super().__init__(tip, parent)
        self.invertY(True)

    def show_preview(self, preview: Preview) -> None:
        if preview.volume is None or preview.section is None:
            self.image.clear()
            self.caption("No section", "", "")
            return
        geometry, axis = preview.volume.geometry, preview.section_axis
        table = np.rint(255 * colour_map(AMPLITUDE_LOOK.colour_map)).astype(np.uint8)
        colours = table[np.rint((LEVELS - 1) * (1 + np.nan_to_num(preview.section)) / 2).astype(int)]
        colours[np.isnan(preview.section)] = ImageColor.getrgb(NO_DATA_COLOURS[0])
        self.image.setImage(colours, levels=(0, 255))
        self.image.setRect(_extent(geometry, 1 - axis))
        titles = geometry.axis_titles
        number = geometry.axes[axis].value(preview.section_at)
        self.caption(f"{titles[axis]} {number:.10g}", titles[1 - axis], titles[2])


def _extent(geometry: Geometry, along: int) -> QRectF:
    across, z = geometry.axes[along], geometry.z
    return QRectF(across.value(-0.5), z.value(-0.5), across.step * across.count, z.step * z.count)


class HeaderTable(QTableWidget):
    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.setEditTriggers(QAbstractItemView.EditTrigger.NoEditTriggers)
        self.setAlternatingRowColors(True)
        self.verticalHeader().hide()
        self.setToolTip(
            "Header fields that are not all zero. Least and most are over a sample of the file. "
            "In a sorted file one line number holds still while the other counts."
        )

    def show_rows(self, rows: list[HeaderRow]) -> None:
        traces = [f"Trace {number + 1}" for number in range(len(rows[0].values) if rows else 0)]
        titles = ["Bytes", "Standard use", "Taken as", "Least", "Most", *traces]
        self.setRowCount(len(rows))
        self.setColumnCount(len(titles))
        self.setHorizontalHeaderLabels(titles)
        bold = self.font()
        bold.setBold(True)
        for number, row in enumerate(rows):
            place = f"{row.field.byte}-{row.field.stop - 1}"
            cells: list[Any] = [place, row.meaning, row.used_as, row.least, row.most, *row.values]
            for column, cell in enumerate(cells):
                item = QTableWidgetItem(cell if isinstance(cell, str) else f"{cell:.10g}")
                if not isinstance(cell, str):
                    item.setTextAlignment(Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)
                if row.used_as:
                    item.setFont(bold)
                self.setItem(number, column, item)
        self.resizeColumnsToContents()
        self.resizeRowsToContents()
