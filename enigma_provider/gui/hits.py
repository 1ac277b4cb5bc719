"""Which of a card's points lies under a click."""

from __future__ import annotations

from collections.abc import Collection
from pathlib import Path
from typing import NamedTuple

from qgis import core
from qgis.gui import QgsMapCanvas

from ..chart import legend
from ..formats.enigma import POINT_FILES, card_kind
from ..provider.uri import PROVIDER_KEY, Source
from ..values.codes import AIRPORT_TYPES
from .panel.widgets import remembered_card

_REACH_PIXELS = 8
_AIRFIELDS = [name for code, name in AIRPORT_TYPES.items() if code]


class Hit(NamedTuple):
    folder: Path
    ident: str


def point_at(point: core.QgsPointXY, canvas: QgsMapCanvas, types: Collection[str] = ()) -> Hit | None:
    """The nearest that is drawn, and of two cards the panel's. With `types`, one of those or with an airport record."""
    around = core.QgsRectangle(point, point).buffered(canvas.mapUnitsPerPixel() * _REACH_PIXELS)
    settings, found = canvas.mapSettings(), []
    for layer in canvas.layers():
        source = Source.parse(layer.source())
        is_ours = layer.providerType() == PROVIDER_KEY and card_kind(Path(source.path)) in POINT_FILES
        if not (is_ours and isinstance(layer, core.QgsVectorLayer) and layer.fields().lookupField("ident") >= 0):
            continue
        for feature in layer.getFeatures(core.QgsFeatureRequest(settings.mapToLayerCoordinates(layer, around))):
            is_wanted = not types or feature["type"] in types or source.layer == "airports"
            if is_wanted and legend.is_drawn(str(feature["type"]), canvas.scale()):
                place = settings.layerToMapCoordinates(layer, feature.geometry().asPoint())
                hit = Hit(Path(source.path).parent, str(feature["ident"]))
                found.append((place.distance(point), hit.folder != Path(remembered_card()), hit))
    return min(found)[-1] if found else None


def airfield_at(point: core.QgsPointXY, canvas: QgsMapCanvas) -> Hit | None:
    return point_at(point, canvas, _AIRFIELDS)
