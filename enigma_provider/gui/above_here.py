"""The map tool that lists the airspace over a click, from the ground up."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from typing import Any

from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsCoordinateTransform,
    QgsCsException,
    QgsFeatureRequest,
    QgsGeometry,
    QgsMapLayer,
    QgsPointXY,
    QgsProject,
    QgsRectangle,
    QgsVectorLayer,
)
from qgis.gui import QgisInterface, QgsMapToolEmitPoint
from qgis.PyQt.QtWidgets import QDialog, QTreeWidget, QTreeWidgetItem, QVBoxLayout

from ..layers import schemas
from ..layers.inputs import plain
from ..support import counted
from .panel import widgets

_COLUMNS = ("Lower", "Upper", "Airspace", "Type", "Radio", "Remarks")


def airspace_over(
    point: QgsPointXY, crs: QgsCoordinateReferenceSystem, layers: Sequence[QgsMapLayer]
) -> list[list[str]]:
    found = []
    for layer in layers:
        if isinstance(layer, QgsVectorLayer) and set(schemas.AIRSPACES.names) <= set(layer.fields().names()):
            with suppress(QgsCsException):
                place = QgsCoordinateTransform(crs, layer.crs(), QgsProject.instance()).transform(point)
                near = layer.getFeatures(QgsFeatureRequest(QgsRectangle(place, place).buffered(1e-9)))
                shape = QgsGeometry.fromPointXY(place)
                found += [
                    {name: plain(feature[name]) for name in schemas.AIRSPACES.names}
                    for feature in near
                    if feature.geometry().intersects(shape)
                ]
    found.sort(key=lambda values: (values["lower_ft"] or 0, values["upper_ft"] or 0))
    return [_cells(values) for values in found]


def _cells(values: dict[str, Any]) -> list[str]:
    radios = [f"{values[name]:.3f}" for name in ("freq1_mhz", "freq2_mhz") if values[name]]
    groups = ([values["type"], values["class"]], [*radios, values["comm_name"]], [values["exception"], values["times"]])
    return [
        values["lower"] or "undefined",
        values["upper"] or "undefined",
        values["name"] or "",
        *(" ".join(filter(None, group)) for group in groups),
    ]


class AboveHere(QgsMapToolEmitPoint):
    def __init__(self, iface: QgisInterface) -> None:
        super().__init__(iface.mapCanvas())
        self.window = QDialog(iface.mainWindow())
        self.window.setObjectName("EnigmaAboveHere")
        self.window.resize(640, 220)
        widgets.put_aside(self.window, iface.mainWindow())
        self._table, self._words = QTreeWidget(), widgets.plain_label()
        self._table.setHeaderLabels(_COLUMNS)
        self._table.setRootIsDecorated(False)
        layout = QVBoxLayout(self.window)
        layout.addWidget(self._words)
        layout.addWidget(self._table)
        self.window.setWindowTitle("What is above here?")
        self.canvasClicked.connect(self._list)

    def _list(self, point: QgsPointXY) -> None:
        layers = self.canvas().layers()
        rows = airspace_over(point, self.canvas().mapSettings().destinationCrs(), layers)
        self._table.clear()
        self._table.addTopLevelItems([QTreeWidgetItem(cells) for cells in rows])
        for column in range(len(_COLUMNS)):
            self._table.resizeColumnToContents(column)
        is_filtered = any(isinstance(layer, QgsVectorLayer) and layer.subsetString() for layer in layers)
        words = f"{counted(len(rows), 'airspace')} in the layers that are shown, from the ground up."
        if not rows:
            words += " A card has nothing outside the area and the height that it was made for."
        self._words.setText(f"{words} A layer is filtered, so there may be more." if is_filtered else words)
        self.window.show()
