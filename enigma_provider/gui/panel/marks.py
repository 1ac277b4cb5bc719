"""Finds on the map the records that a row of the panel speaks of, and marks them until the next row is chosen."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path

from qgis.core import QgsExpression, QgsFeatureRequest, QgsGeometry, QgsVectorLayer, QgsWkbTypes
from qgis.gui import QgsMapCanvas, QgsRubberBand
from qgis.PyQt import sip
from qgis.PyQt.QtGui import QColor

from ...layers.crs import wgs84
from ...provider.uri import Source
from ...support.text import to_ascii
from ...values.lengths import IDENT_LENGTH, NAME_LENGTH
from .. import backdrop

_COLOUR = "#e6007e"


def shapes_of(items: Sequence[str], text: str, layers: Sequence[QgsVectorLayer]) -> list[QgsGeometry]:
    """A change is known by its words, and a problem by its route's file, airspace's name or point's identifier."""
    for layer in layers:
        source = Source.parse(layer.source())
        if [Path(source.path).name] == list(items) and source.layer == "legs":
            return [feature.geometry() for feature in layer.getFeatures()]
    first_words = {word for item in items for word in item.split()[:1]}
    names = {to_ascii(item) for item in items}
    idents = names | first_words | {word.replace("-", "") for word in first_words}
    # A point whose identifier was too long may have got any other, and is known by its name.
    parts = (item.partition(" ") for item in names)
    titles = {title[:NAME_LENGTH].rstrip() for first, _, title in parts if title and len(first) > IDENT_LENGTH}
    name, ident, title = (", ".join(map(QgsExpression.quotedString, it)) or "NULL" for it in (names, idents, titles))
    is_point = f""""item" IN ({ident}) OR regexp_substr("detail", '^[^,]*') IN ({title})"""
    tests = {
        "detail": f"""concat("item", ': ', "change", ': ', "detail") = {QgsExpression.quotedString(text)}""",
        "item": f""""item" IN ({name}) OR ("kind" <> 'airspace' AND ({is_point}))""",
        "lower": f'"name" IN ({name})',
        "ident": f'"ident" IN ({ident}) OR "name" IN ({title})',
    }
    shapes: dict[bytes, QgsGeometry] = {}  # A record may be in the preview and in the card.
    for field_name, test in tests.items():
        for layer in (layer for layer in layers if layer.fields().lookupField(field_name) >= 0):
            found = (it.geometry() for it in layer.getFeatures(QgsFeatureRequest().setFilterExpression(test)))
            shapes.update((shape.asWkb().data(), shape) for shape in found if not shape.isNull())
            if shapes and len(items) == 1:
                return list(shapes.values())
    return list(shapes.values())


class Marks:
    def __init__(self, canvas: QgsMapCanvas) -> None:
        self._canvas = canvas
        self._bands: list[QgsRubberBand] = []

    def show(self, shapes: Sequence[QgsGeometry]) -> None:
        self.clear()
        for kind in {shape.type() for shape in shapes}:
            band = QgsRubberBand(self._canvas, kind)
            band.setStrokeColor(QColor(_COLOUR))
            band.setFillColor(QColor(0, 0, 0, 0))
            band.setWidth(2)
            if kind == QgsWkbTypes.GeometryType.PointGeometry:
                band.setIcon(QgsRubberBand.IconType.ICON_CIRCLE)
                band.setIconSize(14)
            band.setToGeometry(QgsGeometry.collectGeometry([it for it in shapes if it.type() == kind]), wgs84())
            self._bands.append(band)
        if shapes:
            extent = shapes[0].boundingBox()
            for shape in shapes:
                extent.combineExtentWith(shape.boundingBox())
            backdrop.zoom_to(self._canvas, extent, 0.5 if len(shapes) < 3 else 0.08)

    def clear(self) -> None:
        for band in self._bands:
            sip.delete(band)
        self._bands = []
