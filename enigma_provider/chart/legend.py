"""Categories for only what a layer has. They are completed as its content changes."""

from __future__ import annotations

import math
from collections.abc import Iterator

from qgis.core import (
    QgsCategorizedSymbolRenderer,
    QgsMapLayer,
    QgsRendererCategory,
    QgsVectorLayer,
    QgsVectorLayerUtils,
)

from . import symbols

AREAS, POINTS, ROUTE = "areas", "points", "route"
_PROPERTY = "enigma_efis/legend"
# The smallest scale at which a type is drawn. Others always are.
_DRAWN_FROM = {
    "HELIPORT": 400_000,
    "PRIVATE AIRFIELD": 1_300_000,
    "ULTRALIGHT FIELD": 1_300_000,
    "FAN MARKER": 400_000,
    "LOC/SDF": 800_000,
}


def categorise(layer: QgsVectorLayer, kind: str) -> None:
    layer.setRenderer(QgsCategorizedSymbolRenderer(symbols.AREA_KEY if kind == AREAS else "type", []))
    layer.setCustomProperty(_PROPERTY, kind)
    complete(layer)


def kind_of(layer: QgsMapLayer) -> str:
    """Empty for a layer that the plugin has not styled."""
    return str(layer.customProperty(_PROPERTY) or "")


def is_drawn(point_type: str, scale: float) -> bool:
    return scale < _DRAWN_FROM.get(point_type, math.inf)


def complete(layer: QgsVectorLayer) -> None:
    """Adds the categories that are missing. The last one catches all else, so that nothing is ever invisible."""
    renderer, kind = layer.renderer(), kind_of(layer)
    if not (kind and isinstance(renderer, QgsCategorizedSymbolRenderer)):
        return
    if renderer.classAttribute() in symbols.EARLIER_KEYS:
        renderer.setClassAttribute(symbols.AREA_KEY)
    listed = {str(value or "") for category in renderer.categories() for value in _as_list(category.value())}
    present = _present_keys(layer, kind) | {""}
    for category in _categories(kind, present - listed):
        renderer.addCategory(category)
        if "" in listed:
            renderer.moveCategory(len(renderer.categories()) - 1, len(renderer.categories()) - 2)
        layer.emitStyleChanged()
        layer.legendChanged.emit()
        layer.triggerRepaint()


def _as_list(value: object) -> list[object]:
    return value if isinstance(value, list) else [value]


def _present_keys(layer: QgsVectorLayer, kind: str) -> set[str]:
    if kind != AREAS:
        return set(map(str, layer.uniqueValues(layer.fields().lookupField("type"))))
    return set(map(str, QgsVectorLayerUtils.getValues(layer, symbols.AREA_KEY)[0]))


def _categories(kind: str, keys: set[str]) -> Iterator[QgsRendererCategory]:
    if kind == AREAS:
        for key, area in symbols.AREAS.items():
            if key in keys:
                yield QgsRendererCategory(key, symbols.thin_when_far(area), area.label)
        return
    for label, types, shapes in symbols.POINTS:
        if keys.intersection(types or [""]):
            symbol = symbols.point_symbol(shapes)
            if kind == POINTS and "MAJOR AIRPORT" not in types:
                symbols.shrink_when_far(symbol, _DRAWN_FROM.get("".join(types[:1])))
            yield QgsRendererCategory(types if len(types) > 1 else "".join(types), symbol, label)
