"""The map tool that lists the airspace over a click, from the ground up."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any

from qgis import core
from qgis.gui import QgisInterface, QgsMapCanvas, QgsMapToolEmitPoint
from qgis.PyQt.QtWidgets import QDialog, QTreeWidget, QTreeWidgetItem

from ..layers import schemas
from ..layers.inputs import plain
from ..support import counted
from ..values import periods
from .hits import Hit, airfield_at
from .panel import widgets

_COLUMNS = ("Lower", "Upper", "Airspace", "Type", "Radio", "Remarks")


def airspace_over(point: core.QgsPointXY, canvas: QgsMapCanvas) -> list[list[str]]:
    crs, found = canvas.mapSettings().destinationCrs(), []
    for layer in canvas.layers():
        if isinstance(layer, core.QgsVectorLayer) and set(schemas.AIRSPACES.names) <= set(layer.fields().names()):
            with suppress(core.QgsCsException):
                place = core.QgsCoordinateTransform(crs, layer.crs(), core.QgsProject.instance()).transform(point)
                near = layer.getFeatures(core.QgsFeatureRequest(core.QgsRectangle(place, place).buffered(1e-9)))
                shape = core.QgsGeometry.fromPointXY(place)
                over = (feature for feature in near if feature.geometry().intersects(shape))
                found += [{name: plain(feature[name]) for name in schemas.AIRSPACES.names} for feature in over]
    found.sort(key=lambda values: (values["lower_ft"] or 0, values["upper_ft"] or 0))
    return [_cells(values) for values in found]


def _cells(values: dict[str, Any]) -> list[str]:
    radios = [f"{values[name]:.3f}" for name in ("freq1_mhz", "freq2_mhz") if values[name]]
    remarks = [periods.state_words(values["times"] or "", periods.start_of(None)), values["times"], values["exception"]]
    groups = ([values["type"], values["class"]], [*radios, values["comm_name"]], remarks)
    limits = [values[name] or "undefined" for name in ("lower", "upper")]
    return [*limits, values["name"] or "", *(" ".join(filter(None, group)) for group in groups)]


class AboveHere(QgsMapToolEmitPoint):
    def __init__(self, iface: QgisInterface, show_page: Callable[[Path, str], None]) -> None:
        super().__init__(iface.mapCanvas())
        self._airfield: Hit | None = None
        self._show_page = show_page
        self._more = widgets.button("", "EnigmaAboveAirfield", self._open_page)
        self.window = widgets.named("EnigmaAboveHere", QDialog(iface.mainWindow()))
        self.window.resize(640, 220)
        widgets.put_aside(self.window, iface.mainWindow())
        self._table, self._words = QTreeWidget(), widgets.plain_label()
        self._table.setHeaderLabels(_COLUMNS)
        self._table.setRootIsDecorated(False)
        widgets.stack(self.window, self._words, self._table, self._more)
        self.window.setWindowTitle("What is above here?")
        self.canvasClicked.connect(self._list)

    def _open_page(self) -> None:
        if self._airfield:
            self._show_page(*self._airfield)

    def _list(self, point: core.QgsPointXY) -> None:
        rows = airspace_over(point, self.canvas())
        self._table.clear()
        self._table.addTopLevelItems([QTreeWidgetItem(cells) for cells in rows])
        for column in range(len(_COLUMNS)):
            self._table.resizeColumnToContents(column)
        words = f"{counted(len(rows), 'airspace')} in the layers that are shown, at all heights, from the ground up."
        if not rows:
            words += " A card has nothing outside the area and the height that it was made for."
        if any(isinstance(layer, core.QgsVectorLayer) and layer.subsetString() for layer in self.canvas().layers()):
            words += " A layer is filtered, so there may be more."
        self._words.setText(words)
        self._airfield = hit = airfield_at(point, self.canvas())
        self._more.setText(f"Open the page of {hit.ident.replace('&', '&&')}" if hit else "")
        self._more.setVisible(hit is not None)
        self.window.show()
