"""Makes the plugin's layers look like a chart, and gives them their forms."""

from __future__ import annotations

from collections.abc import Callable

from qgis import core
from qgis.core import QgsRendererCategory, QgsVectorLayer

from ..layers.schemas import Schema
from ..support import ERROR, INFO, WARNING
from . import forms, labels, legend, symbols
from .labels import Placement
from .symbols import Area

# The fewest and the most airspaces in a tile, its opacity, and the legend's label.
_STEPS = (0, 0, 0, "Empty"), (1, 99, 40, "1 to 99"), (100, 999, 95, "100 to 999"), (1000, 10**7, 160, "1,000 or more")


def apply(layer: QgsVectorLayer, schema: Schema) -> None:
    forms.apply(layer, schema)
    if schema.name in _STYLES and layer.isSpatial():
        _STYLES[schema.name](layer)
        layer.triggerRepaint()


def as_all_new(layer: QgsVectorLayer, schema: Schema) -> None:
    """For the changes of a new card. All of it is added, and marking that would bury the map."""
    outline = symbols.area_symbol(Area("", symbols.BLUE, 12, 0.15))
    _single(layer, outline if schema.name == "outlines" else symbols.dot_symbol(symbols.NAVY))


def _airspaces(layer: QgsVectorLayer) -> None:
    legend.categorise(layer, legend.AREAS)
    labels.label_airspaces(layer)


def _notam_areas(layer: QgsVectorLayer) -> None:
    """In one strong colour, since they lie on a full chart."""
    _single(layer, symbols.area_symbol(Area("", symbols.RED, 70, 0.9)))
    labels.label_with_times(layer)


def _points(layer: QgsVectorLayer) -> None:
    legend.categorise(layer, legend.POINTS)
    labels.label_points(layer)


def _changed_outlines(layer: QgsVectorLayer) -> None:
    looks = {
        "added new": Area("Added", symbols.RED, 50, 0.7),
        "changed new": Area("Changed, as it is now", symbols.ORANGE, 50, 0.7),
        "changed old": Area("Changed, as it was", symbols.GREY, 0, 0.5, "dash"),
        "removed old": Area("Removed", symbols.BLUE, 25, 0.7, "dash"),
    }
    categories = [QgsRendererCategory(key, symbols.area_symbol(area), area.label) for key, area in looks.items()]
    layer.setRenderer(core.QgsCategorizedSymbolRenderer(""""change" || ' ' || "edition" """, categories))
    text = """if("change" = 'changed' AND "edition" = 'old', NULL, "item")"""
    labels.set_on(layer, labels.plain(text, symbols.BLACK, Placement.Horizontal, 1_000_000))


def _changed_places(layer: QgsVectorLayer) -> None:
    _rings(layer, "change", {"added": symbols.RED, "changed": symbols.ORANGE, "removed": symbols.BLUE})


def _findings(layer: QgsVectorLayer) -> None:
    _rings(layer, "severity", {ERROR: symbols.RED, WARNING: symbols.ORANGE, INFO: symbols.GREY})


def _rings(layer: QgsVectorLayer, field: str, colours: dict[str, str]) -> None:
    categories = [QgsRendererCategory(key, symbols.ring_symbol(colour), key.title()) for key, colour in colours.items()]
    layer.setRenderer(core.QgsCategorizedSymbolRenderer(field, categories))
    labels.set_on(layer, labels.plain('"item"', symbols.BLACK, Placement.AroundPoint, 500_000))


def _route(layer: QgsVectorLayer) -> None:
    legend.categorise(layer, legend.ROUTE)
    settings = labels.plain("""concat("seq", '. ', "ident")""", symbols.MAGENTA, Placement.AroundPoint, size=9)
    labels.set_on(layer, settings, distance=2.5, priority=10)


def _single(layer: QgsVectorLayer, symbol: core.QgsSymbol) -> None:
    layer.setRenderer(core.QgsSingleSymbolRenderer(symbol))


def _legs(layer: QgsVectorLayer) -> None:
    _single(layer, symbols.line_symbol((symbols.WHITE, 1.3, "solid"), (symbols.MAGENTA, 0.7, "solid")))
    course = """lpad(to_string((round("course") + 359) % 360 + 1), 3, '0')"""
    text = f"""concat(round("dist_nm", 1), ' NM', '  ' || {course} || '°T')"""
    labels.set_on(layer, labels.plain(text, symbols.MAGENTA, Placement.Line), distance=1, priority=9)


def _runways(layer: QgsVectorLayer) -> None:
    _single(layer, symbols.line_symbol((symbols.BLACK, 1.4, "solid"), (symbols.WHITE, 0.2, "dash")))
    text = """concat("runway", if(@map_scale < 60000, concat('  ' || "length_ft" || ' ft', '  ' || "surface"), ''))"""
    labels.set_on(layer, labels.plain(text, symbols.BLACK, Placement.Line, 200_000), distance=1.2, priority=7)


def _taxiways(layer: QgsVectorLayer) -> None:
    _single(layer, symbols.area_symbol(Area("", symbols.GREY, 120, 0.1)))
    labels.set_on(layer, labels.plain('"taxiway"', symbols.BLACK, Placement.Horizontal, 25_000))


def _tiles(layer: QgsVectorLayer) -> None:
    ranges = []
    for low, high, opacity, label in _STEPS:
        symbol = symbols.area_symbol(Area("", symbols.GREY, opacity, 0.15, fill=symbols.BLUE))
        ranges.append(core.QgsRendererRange(low, high, symbol, label))
    layer.setRenderer(core.QgsGraduatedSymbolRenderer("airspaces", ranges))
    text = """if("airspaces" > 0, concat("airspaces", '\\n', ceil("bytes" / 1000), ' kB'), NULL)"""
    labels.set_on(layer, labels.plain(text, symbols.BLACK, Placement.Horizontal, size=7))


_STYLES: dict[str, Callable[[QgsVectorLayer], None]] = {
    "airspaces": _airspaces,
    "areas": _notam_areas,
    "airports": _points,
    "waypoints": _points,
    "route": _route,
    "legs": _legs,
    "runways": _runways,
    "taxiways": _taxiways,
    "tiles": _tiles,
    "outlines": _changed_outlines,
    "places": _changed_places,
    "findings": _findings,
}
