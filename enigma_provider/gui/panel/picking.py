"""The button that takes positions from the map."""

from __future__ import annotations

from contextlib import suppress

from qgis import core
from qgis.gui import QgsMapCanvas, QgsMapTool, QgsMapToolEmitPoint, QgsRubberBand
from qgis.PyQt import sip
from qgis.PyQt.QtCore import QSignalBlocker, Qt, pyqtSignal
from qgis.PyQt.QtGui import QColor
from qgis.PyQt.QtWidgets import QToolButton, QToolTip

from ...layers.crs import wgs84
from ...values.positions import position_words
from ..hits import point_at


class PickButton(QToolButton):
    """While it is down, each click on the map gives a position, or the identifier of a point under it."""

    picked = pyqtSignal(str)
    needs_map = pyqtSignal()

    def __init__(self, canvas: QgsMapCanvas, repeats: bool = False, snaps: bool = False) -> None:
        super().__init__()
        self._canvas, self._repeats, self._snaps = canvas, repeats, snaps
        self._previous: QgsMapTool | None = None
        self._tool = QgsMapToolEmitPoint(canvas)
        self._tool.setParent(self)
        self._tool.canvasClicked.connect(self._pick)
        self._tool.deactivated.connect(self._release)
        self._marks: list[QgsRubberBand] = []
        self._is_ended = False
        self.setText("Pick")
        self.setToolTip("Pick on the map, point by point. A right click ends it." if repeats else "Pick on the map")
        self.setCheckable(True)
        self.toggled.connect(self._switch)

    def end(self) -> None:
        """The next pick starts a line of its own."""
        self.setChecked(False)
        self._is_ended = True

    def stop(self) -> None:
        """Also takes the marks off the map."""
        self.setChecked(False)
        self._clear_marks()

    def _clear_marks(self) -> None:
        while self._marks:
            self._canvas.scene().removeItem(self._marks.pop())

    def _release(self) -> None:
        with QSignalBlocker(self):
            self.setChecked(False)

    def _switch(self, is_down: bool) -> None:
        if is_down and not self._canvas.layerCount():
            self.needs_map.emit()
        if is_down and not core.QgsProject.instance().count():
            self._release()
            self._hint("There is no map yet. Type the place, or preview the card first.")
        elif is_down:
            self._hint("Click the points in order. A right click ends it." if self._repeats else "Click on the map.")
            self._previous = self._canvas.mapTool()
            self._canvas.setMapTool(self._tool)
        elif self._previous is not None and not sip.isdeleted(self._previous):
            self._canvas.setMapTool(self._previous)
        else:
            self._canvas.unsetMapTool(self._tool)

    def _hint(self, text: str) -> None:
        QToolTip.showText(self.mapToGlobal(self.rect().bottomLeft()), text, self)

    def _mark(self, point: core.QgsPointXY) -> None:
        if self._is_ended:
            self._clear_marks()
        self._is_ended = False
        if not self._marks:
            for kind in (core.QgsWkbTypes.GeometryType.PointGeometry, core.QgsWkbTypes.GeometryType.LineGeometry):
                self._marks.append(band := QgsRubberBand(self._canvas, kind))
                band.setColor(QColor(190, 20, 140))
                band.setWidth(2)
                band.setIconSize(8)
        for band in self._marks:
            band.addPoint(point)

    def _pick(self, point: core.QgsPointXY, mouse_button: Qt.MouseButton) -> None:
        if mouse_button != Qt.MouseButton.LeftButton:
            self.setChecked(False)
            return
        crs = self._canvas.mapSettings().destinationCrs()
        with suppress(core.QgsCsException):
            degrees = core.QgsCoordinateTransform(crs, wgs84(), core.QgsProject.instance()).transform(point)
            self._mark(point)
            hit = point_at(point, self._canvas) if self._snaps else None
            self.picked.emit(hit.ident if hit else position_words(degrees.x(), degrees.y()))
            if not self._repeats:
                self.end()
