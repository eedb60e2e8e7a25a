"""The pyqtgraph widget that every 2D view and chart starts from."""

import pyqtgraph as pg
from PySide6.QtWidgets import QWidget

# The limit drops events rather than merge them, which can lose a grab or the end of a drag.
pg.setConfigOption("mouseRateLimit", 0)


class Plot(pg.PlotWidget):
    def __init__(self, parent: QWidget | None = None, **options: object) -> None:
        super().__init__(parent, enableMenu=False, **options)
        self.plotItem.hideButtons()
        self.setAcceptDrops(False)  # dropped files are the window's
