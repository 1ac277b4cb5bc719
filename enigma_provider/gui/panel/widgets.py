"""Small widgets that the panel and its forms share."""

from __future__ import annotations

import html
from collections.abc import Callable
from contextlib import suppress

from qgis.core import (
    QgsApplication,
    QgsCoordinateTransform,
    QgsCsException,
    QgsFeatureRequest,
    QgsGeometry,
    QgsPointXY,
    QgsProject,
    QgsRectangle,
    QgsSettings,
    QgsVectorLayer,
)
from qgis.gui import QgsMapCanvas, QgsMapTool, QgsMapToolEmitPoint
from qgis.PyQt import sip
from qgis.PyQt.QtCore import QSignalBlocker, Qt, pyqtSignal
from qgis.PyQt.QtGui import QIcon
from qgis.PyQt.QtWidgets import QHBoxLayout, QLabel, QPushButton, QStyle, QToolButton, QWidget

from ...intake.crs import wgs84
from ...values.positions import position_words

_FOLDER_SETTING = "enigma_efis/card_folder"


def remembered_card() -> str:
    return str(QgsSettings().value(_FOLDER_SETTING, "") or "")


def remember_card(folder: str) -> None:
    QgsSettings().setValue(_FOLDER_SETTING, folder)


def plain_label(text: str = "") -> QLabel:
    """Users' text stays text in it, and can be copied."""
    label = QLabel(text)
    label.setTextFormat(Qt.TextFormat.PlainText)
    label.setWordWrap(True)
    label.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
    # A long path must not widen the dock.
    label.setMinimumWidth(120)
    return label


def icon_for(severity: str) -> QIcon:
    """Qt's own, since QGIS's icon for an error is white, and made for a red bar."""
    if severity == "success":
        return QgsApplication.getThemeIcon("mIconSuccess.svg")
    pictures = {
        "error": QStyle.StandardPixmap.SP_MessageBoxCritical,
        "warning": QStyle.StandardPixmap.SP_MessageBoxWarning,
    }
    return QgsApplication.style().standardIcon(pictures.get(severity, QStyle.StandardPixmap.SP_MessageBoxInformation))


def tip(text: str) -> str:
    return f"<p>{html.escape(text)}</p>"


def button(text: str, name: str, on_click: Callable[[], object]) -> QPushButton:
    made = QPushButton(text)
    made.setObjectName(name)
    made.setAutoDefault(True)
    made.clicked.connect(lambda: on_click())
    return made


def put_aside(dialog: QWidget, window: QWidget) -> None:
    """At the window's lower right, so that the map stays in sight."""
    corner = window.geometry().bottomRight()
    dialog.move(corner.x() - dialog.width() - 10, max(corner.y() - dialog.height() - 160, window.y()))


def row(*widgets: QWidget, stretched: int | None = None) -> QWidget:
    holder = QWidget()
    layout = QHBoxLayout(holder)
    layout.setContentsMargins(0, 0, 0, 0)
    for number, widget in enumerate(widgets):
        layout.addWidget(widget, int(number == stretched))
    holder.setFocusProxy(widgets[0])
    return holder


class Message(QWidget):
    """A text with an icon, since a colour would not suit every theme."""

    def __init__(self, name: str) -> None:
        super().__init__()
        self._icon, self.label = QLabel(), plain_label()
        self.label.setObjectName(name)
        layout = QHBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addWidget(self._icon, 0, Qt.AlignmentFlag.AlignTop)
        layout.addWidget(self.label, 1)
        self.hide()

    def say(self, text: str, severity: str = "info") -> None:
        self._icon.setPixmap(icon_for(severity).pixmap(16))
        self.label.setText(text)
        self.setVisible(bool(text))

    def complain(self, text: str) -> None:
        self.say(text, "error")


class PickButton(QToolButton):
    """While it is down, each click on the map gives a position, or the identifier of a point under it."""

    picked = pyqtSignal(str)

    def __init__(self, canvas: QgsMapCanvas, repeats: bool = False, snaps: bool = False) -> None:
        super().__init__()
        self._canvas, self._repeats, self._snaps = canvas, repeats, snaps
        self._previous: QgsMapTool | None = None
        self._tool = QgsMapToolEmitPoint(canvas)
        self._tool.setParent(self)
        self._tool.canvasClicked.connect(self._pick)
        self._tool.deactivated.connect(self._release)
        self.setText("Pick")
        self.setToolTip("Pick on the map")
        self.setCheckable(True)
        self.toggled.connect(self._switch)

    def _release(self) -> None:
        with QSignalBlocker(self):
            self.setChecked(False)

    def _switch(self, is_down: bool) -> None:
        if is_down:
            self._previous = self._canvas.mapTool()
            self._canvas.setMapTool(self._tool)
        elif self._previous is not None and not sip.isdeleted(self._previous):
            self._canvas.setMapTool(self._previous)
        else:
            self._canvas.unsetMapTool(self._tool)

    def _pick(self, point: QgsPointXY) -> None:
        crs = self._canvas.mapSettings().destinationCrs()
        with suppress(QgsCsException):
            degrees = QgsCoordinateTransform(crs, wgs84(), QgsProject.instance()).transform(point)
            self.picked.emit((self._snaps and self._ident_at(point)) or position_words(degrees.x(), degrees.y()))
            self.setChecked(self._repeats)

    def _ident_at(self, point: QgsPointXY) -> str | None:
        around = QgsRectangle(point, point).buffered(self._canvas.mapUnitsPerPixel() * 8)
        for layer in self._canvas.layers():
            if isinstance(layer, QgsVectorLayer) and layer.source().upper().partition("|")[0].endswith("WAYPOINT.EWD"):
                settings = self._canvas.mapSettings()
                place = QgsGeometry.fromPointXY(settings.mapToLayerCoordinates(layer, point))
                near = list(layer.getFeatures(QgsFeatureRequest(settings.mapToLayerCoordinates(layer, around))))
                if near:
                    return str(min(near, key=lambda feature: feature.geometry().distance(place))["ident"])
        return None
