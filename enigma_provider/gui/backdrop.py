"""Gives an empty project a projection in which circles are round, a pilot's units, and QGIS's own world map."""

from __future__ import annotations

from collections.abc import Collection
from contextlib import suppress
from typing import Any

from qgis import core
from qgis.core import QgsProject, QgsRectangle
from qgis.gui import QgisInterface, QgsMapCanvas
from qgis.PyQt.QtGui import QColor

from ..chart import view
from ..layers import world_map
from ..layers.crs import wgs84
from . import scale_bar
from .street_map import LAND_PROPERTY

_SEA, _LAND, _BORDER = "#e3eef6", "#fbfaf3", "#b9bcb4"
_OUR_CRS = "enigma_efis", "/crs"  # The one that the plugin gave the project.


def is_empty(project: QgsProject, besides: Collection[core.QgsMapLayer] = ()) -> bool:
    """Apart from those layers. A project that was saved, or that was given a CRS, is the user's."""
    has_others = any(layer not in besides for layer in project.mapLayers().values())
    return not (has_others or project.fileName()) and project.crs().authid() in ("", "EPSG:4326")


def set_up(iface: QgisInterface, extent: QgsRectangle | None) -> None:
    project = QgsProject.instance()
    if extent is None:
        return
    # QGIS gives a project the CRS of its first layer a moment later. This makes it do so now.
    iface.layerTreeCanvasBridge().setCanvasLayers()
    view.project_for(project, extent)
    project.writeEntry(*_OUR_CRS, project.crs().authid())
    _show_degrees_and_minutes(project)
    project.setDistanceUnits(core.QgsUnitTypes.DistanceUnit.DistanceNauticalMiles)
    project.writeEntryBool(*scale_bar.ENTRY, True)
    land = world_map.layer("Land and sea (a rough sketch)")
    if land.isValid():
        symbol = core.QgsFillSymbol.createSimple({"color": _LAND, "outline_color": _BORDER, "outline_width": "0.2"})
        land.setRenderer(core.QgsSingleSymbolRenderer(symbol))
        land.setReadOnly(True)
        land.setCustomProperty(LAND_PROPERTY, True)
        land.setFlags(core.QgsMapLayer.LayerFlags(core.QgsMapLayer.LayerFlag.Removable))
        project.addMapLayer(land, False)
        project.layerTreeRoot().addLayer(land)
        project.setBackgroundColor(QColor(_SEA))
        iface.mapCanvas().setCanvasColor(QColor(_SEA))
    zoom_to(iface.mapCanvas(), extent)


def _show_degrees_and_minutes(project: QgsProject) -> None:
    project.writeEntryBool("PositionPrecision", "/Automatic", False)
    project.writeEntry("PositionPrecision", "/DecimalPlaces", 2)
    project.writeEntry("PositionPrecision", "/DegreeFormat", "DM")
    if kinds := getattr(core.Qgis, "CoordinateDisplayType", None):  # From QGIS 3.28, these count instead.
        newer: Any = core
        settings, form = newer.QgsProject.displaySettings(project), newer.QgsGeographicCoordinateNumericFormat()
        form.setAngleFormat(form.AngleFormat.DegreesMinutes)
        form.setShowDirectionalSuffix(True)
        form.setShowTrailingZeros(True)
        settings.setGeographicCoordinateFormat(form)
        settings.setCoordinateType(kinds.MapGeographic)
        settings.setCoordinateAxisOrder(newer.Qgis.CoordinateOrder.YX)


def zoom_to(canvas: QgsMapCanvas, degrees: QgsRectangle, margin: float = 0.08) -> None:
    project = QgsProject.instance()
    if project.readEntry(*_OUR_CRS)[0] == project.crs().authid() != "":
        view.keep_north_up(project, degrees)
    wider = degrees.buffered(max(degrees.width() * margin, degrees.height() * margin, 0.03))
    wider = wider.intersect(QgsRectangle(-180, -85, 180, 85))
    with suppress(core.QgsCsException):
        transform = core.QgsCoordinateTransform(wgs84(), canvas.mapSettings().destinationCrs(), project)
        canvas.setExtent(transform.transformBoundingBox(wider))
        canvas.refresh()


def point_out(canvas: QgsMapCanvas, shapes: list[core.QgsGeometry]) -> None:
    """Zooms to shapes that are in degrees, and flashes them."""
    if shapes:
        zoom_to(canvas, core.QgsGeometry.collectGeometry(shapes).boundingBox(), 0.5)
        canvas.flashGeometries(shapes, wgs84())
