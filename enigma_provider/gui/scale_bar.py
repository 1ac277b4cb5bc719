"""A scale bar in nautical miles. QGIS's own takes its unit from a setting that all the user's projects share."""

from __future__ import annotations

import math
from contextlib import suppress

from qgis import core
from qgis.gui import QgsMapCanvas
from qgis.PyQt.QtCore import QEvent, QObject, QRect, Qt
from qgis.PyQt.QtGui import QColor, QPainter, QPaintEvent
from qgis.PyQt.QtWidgets import QAction, QWidget

ENTRY = "enigma_efis", "/scale_bar"  # In a project that has one.
_LONGEST_PIXELS, _MARGIN = 150, 6
_INK, _PAPER = QColor(28, 28, 34), QColor(255, 255, 255, 225)


class ScaleBar(QWidget):
    def __init__(self, canvas: QgsMapCanvas, switch: QAction) -> None:
        super().__init__()
        self.setObjectName("EnigmaScaleBar")
        self.setAttribute(Qt.WidgetAttribute.WA_TransparentForMouseEvents)
        self._canvas, self._switch, self.pixels = canvas, switch, 0
        switch.triggered.connect(self._store)
        canvas.installEventFilter(self)
        for signal in (canvas.extentsChanged, canvas.destinationCrsChanged, canvas.layersChanged):
            signal.connect(self._measure)
        self._measure()

    def _store(self, is_wanted: bool) -> None:
        core.QgsProject.instance().writeEntryBool(*ENTRY, is_wanted)
        self._measure()

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() == QEvent.Type.Resize:
            self._measure()
        return False

    def _measure(self) -> None:
        self._switch.setChecked(core.QgsProject.instance().readBoolEntry(*ENTRY, False)[0])
        most = self._miles_across_the_middle() if self._switch.isChecked() and self._canvas.layerCount() else 0
        if not 0 < most < math.inf:
            self.hide()
            return
        if self.parent() is None:
            self.setParent(self._canvas)
        power = 10.0 ** math.floor(math.log10(most))
        miles = max((step * power for step in (2, 5) if step * power <= most), default=power)
        self.pixels = round(_LONGEST_PIXELS * miles / most)
        self.setAccessibleName(f"{miles:g} NM")
        width, height = self.pixels + 2 * _MARGIN, self.fontMetrics().height() + 2 * _MARGIN
        self.setGeometry(self._canvas.width() - width - 4, self._canvas.height() - height - 4, width, height)
        self.show()
        self.update()

    def _miles_across_the_middle(self) -> float:
        """Of the longest bar, on the ellipsoid."""
        settings, ground = self._canvas.mapSettings(), core.QgsDistanceArea()
        ground.setSourceCrs(settings.destinationCrs(), core.QgsProject.instance().transformContext())
        ground.setEllipsoid("EPSG:7030")
        centre, step = self._canvas.center(), settings.mapUnitsPerPixel()
        with suppress(core.QgsCsException):
            pixel = ground.measureLine(centre, core.QgsPointXY(centre.x() + step, centre.y()))
            miles = core.QgsUnitTypes.DistanceUnit.DistanceNauticalMiles
            return ground.convertLengthMeasurement(pixel, miles) * _LONGEST_PIXELS
        return 0

    def paintEvent(self, event: QPaintEvent) -> None:
        painter, foot = QPainter(self), self.height() - _MARGIN
        painter.fillRect(self.rect(), _PAPER)
        painter.fillRect(QRect(_MARGIN, foot, self.pixels, 2), _INK)
        for end in (_MARGIN, _MARGIN + self.pixels - 1):
            painter.fillRect(QRect(end, foot - 5, 1, 5), _INK)
        painter.setPen(_INK)
        painter.drawText(QRect(0, 0, self.width(), foot), Qt.AlignmentFlag.AlignCenter, self.accessibleName())
        painter.end()
