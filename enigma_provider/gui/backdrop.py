"""Gives an empty project a projection in which circles are round, and QGIS's own world map for land and sea."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from itertools import islice

import numpy as np
from qgis import core
from qgis.core import QgsProject, QgsRectangle
from qgis.gui import QgisInterface, QgsMapCanvas
from qgis.PyQt.QtGui import QColor

from ..formats.enigma.contents import Contents
from ..layers import world_map
from ..layers.crs import wgs84
from ..model import Box
from ..values.units import PER_DEGREE

_SEA, _LAND, _BORDER = "#e3eef6", "#fbfaf3", "#b9bcb4"
_WIDEST_FOR_UTM = 24  # Degrees of longitude.
_SAMPLE = 2000


def is_empty(project: QgsProject) -> bool:
    """A project that was saved, or that was given a CRS, is the user's."""
    return not (project.count() or project.fileName()) and project.crs().authid() in ("", "EPSG:4326")


def bulk_of(layers: Sequence[core.QgsVectorLayer]) -> QgsRectangle | None:
    boxes = []
    for layer in (layer for layer in layers if layer.isSpatial()):
        features = layer.getFeatures(core.QgsFeatureRequest().setNoAttributes())
        chosen = islice(features, 0, None, layer.featureCount() // _SAMPLE + 1)
        boxes += [feature.geometry().boundingBox() for feature in chosen if feature.hasGeometry()]
    return _bulk([(box.xMinimum(), box.yMinimum(), box.xMaximum(), box.yMaximum()) for box in boxes])


def area_of(card: Contents, extent: Sequence[Box]) -> QgsRectangle | None:
    """The one that was chosen, or else that of its airspace: its points may be the whole world's."""
    boxes = list(extent[:1]) or [record.box for record in card.airspaces]
    boxes = boxes or [Box(it.latitude, it.longitude, it.latitude, it.longitude) for it in card.waypoints]
    return _bulk([[edge / PER_DEGREE for edge in (it.west, it.south, it.east, it.north)] for it in boxes])


def _bulk(boxes: Sequence[Sequence[float]]) -> QgsRectangle | None:
    """In degrees, and without the few that lie far from the rest."""
    if not boxes:
        return None
    edges, spare = np.array(boxes), 1 if len(boxes) > 200 else 0
    west, south = np.percentile(edges[:, :2], spare, axis=0).tolist()
    east, north = np.percentile(edges[:, 2:], 100 - spare, axis=0).tolist()
    return QgsRectangle(west, max(south, -80), east, min(north, 84))


def set_up(iface: QgisInterface, extent: QgsRectangle | None) -> None:
    project = QgsProject.instance()
    if extent is None:
        return
    # QGIS gives a project the CRS of its first layer a moment later. This makes it do so now.
    iface.layerTreeCanvasBridge().setCanvasLayers()
    centre = extent.center()
    zone = min(int((centre.x() + 180) // 6) + 1, 60) + (32600 if centre.y() >= 0 else 32700)
    project.setCrs(core.QgsCoordinateReferenceSystem(f"EPSG:{zone if extent.width() <= _WIDEST_FOR_UTM else 3395}"))
    project.setEllipsoid("EPSG:7030")
    # From QGIS 3.28, the status bar can show degrees on a projected map.
    if kinds := getattr(core.Qgis, "CoordinateDisplayType", None):
        project.displaySettings().setCoordinateType(kinds.MapGeographic)  # type: ignore[attr-defined]
    land = world_map.layer("Land and sea (a rough sketch)")
    if land.isValid():
        symbol = core.QgsFillSymbol.createSimple({"color": _LAND, "outline_color": _BORDER, "outline_width": "0.2"})
        land.setRenderer(core.QgsSingleSymbolRenderer(symbol))
        land.setReadOnly(True)
        land.setFlags(core.QgsMapLayer.LayerFlags(core.QgsMapLayer.LayerFlag.Removable))
        project.addMapLayer(land, False)
        project.layerTreeRoot().addLayer(land)
        project.setBackgroundColor(QColor(_SEA))
        iface.mapCanvas().setCanvasColor(QColor(_SEA))
    zoom_to(iface.mapCanvas(), extent)


def zoom_to(canvas: QgsMapCanvas, degrees: QgsRectangle, margin: float = 0.08) -> None:
    wider = degrees.buffered(max(degrees.width() * margin, degrees.height() * margin, 0.03))
    wider = wider.intersect(QgsRectangle(-180, -85, 180, 85))
    with suppress(core.QgsCsException):
        transform = core.QgsCoordinateTransform(wgs84(), canvas.mapSettings().destinationCrs(), QgsProject.instance())
        canvas.setExtent(transform.transformBoundingBox(wider))
        canvas.refresh()


def point_out(canvas: QgsMapCanvas, shapes: list[core.QgsGeometry]) -> None:
    """Zooms to shapes that are in degrees, and flashes them."""
    if shapes:
        zoom_to(canvas, core.QgsGeometry.collectGeometry(shapes).boundingBox(), 0.5)
        canvas.flashGeometries(shapes, wgs84())
