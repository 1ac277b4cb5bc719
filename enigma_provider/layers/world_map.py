"""QGIS's own map of the countries. Its borders are rough."""

from __future__ import annotations

from pathlib import Path

import numpy as np
from qgis.core import (
    QgsApplication,
    QgsExpression,
    QgsFeatureRequest,
    QgsGeometry,
    QgsGeometryEngine,
    QgsPoint,
    QgsRectangle,
    QgsVectorLayer,
)

from ..values.units import Floats


def layer(title: str = "countries") -> QgsVectorLayer:
    path = Path(QgsApplication.pkgDataPath()) / "resources" / "data" / "world_map.gpkg"
    return QgsVectorLayer(f"{path}|layername=countries", title, "ogr", QgsVectorLayer.LayerOptions(False))


def countries_under(path: Floats, marks: Floats) -> dict[str, bool]:
    """The code of each country that has a point of the path, and whether it has one of the marks. All in degrees."""
    countries, found = layer(), {}
    request = QgsFeatureRequest(_box_of(path))
    for country in countries.getFeatures(request) if countries.isValid() else ():
        if _has_any(country.geometry(), path):
            found[str(country["iso_a2"])] = _has_any(country.geometry(), marks)
    return found


def _box_of(points: Floats) -> QgsRectangle:
    return QgsRectangle(*points.min(axis=0).tolist(), *points.max(axis=0).tolist())


def _prepared(shape: QgsGeometry) -> QgsGeometryEngine:
    engine = QgsGeometry.createGeometryEngine(shape.constGet())
    engine.prepareGeometry()
    return engine


def _has_any(shape: QgsGeometry, points: Floats) -> bool:
    box = shape.boundingBox()
    is_near = np.logical_and(points >= (box.xMinimum(), box.yMinimum()), points <= (box.xMaximum(), box.yMaximum()))
    engine = _prepared(shape)
    return any(engine.intersects(QgsPoint(*point)) for point in points[is_near.all(axis=1)].tolist())


def outline_of(code: str) -> bytes | None:
    """As well-known binary, in degrees."""
    countries = layer()
    request = QgsFeatureRequest().setFilterExpression(f"iso_a2 = {QgsExpression.quotedString(code)}")
    shapes = [country.geometry() for country in countries.getFeatures(request)] if countries.isValid() else []
    return QgsGeometry.collectGeometry(shapes).asWkb().data() if shapes else None


def countries_at(points: Floats, within: float) -> list[list[str]]:
    """For each point, the codes of the countries within so many degrees of it."""
    countries, margin = layer(), max(within, 1e-9)
    boxes = [QgsRectangle(x - margin, y - margin, x + margin, y + margin) for x, y in points.tolist()]
    found: list[list[str]] = [[] for _ in boxes]
    request = QgsFeatureRequest(_box_of(np.concatenate([points - margin, points + margin])))
    for country in countries.getFeatures(request) if countries.isValid() else ():
        shape = country.geometry()
        if near := [at for at, box in enumerate(boxes) if shape.boundingBoxIntersects(box)]:
            engine = _prepared(shape)
            for at in near:
                square = QgsGeometry.fromRect(boxes[at])
                found[at] += [str(country["iso_a2"])] if engine.intersects(square.constGet()) else []
    return found
