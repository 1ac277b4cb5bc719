"""Makes the plugin's layers look like a chart, and gives them their forms."""

from __future__ import annotations

from collections.abc import Callable

from qgis.core import (
    Qgis,
    QgsCategorizedSymbolRenderer,
    QgsGraduatedSymbolRenderer,
    QgsLabeling,
    QgsPalLayerSettings,
    QgsProperty,
    QgsRendererCategory,
    QgsRendererRange,
    QgsRuleBasedLabeling,
    QgsSingleSymbolRenderer,
    QgsSymbol,
    QgsTextFormat,
    QgsVectorLayer,
    QgsVectorLayerSimpleLabeling,
)
from qgis.PyQt.QtGui import QColor

from ..intake.schemas import Schema
from . import forms, symbols
from .symbols import Area

_Placement = QgsPalLayerSettings.Placement
_Property = QgsPalLayerSettings.Property
_LineFlag = getattr(Qgis, "LabelLinePlacementFlag", None) or QgsLabeling.LinePlacementFlag
_AIRSPACE_LABEL_SCALE = 1_500_000
# Roughly, on the screen. A degree is 111 km.
_MILLIMETRES_ACROSS = (
    "coalesce(sqrt(area(transform(bounds($geometry), @layer_crs, 'EPSG:4326'))) * 111000000 / @map_scale, 0)"
)
# A straight label needs more room along a curve than along an edge.
_SMALL_MILLIMETRES = "if(num_points($geometry) > 24, 48, 32)"
_MOST_IN_A_TILE = 10**7


def apply(layer: QgsVectorLayer, schema: Schema) -> None:
    forms.apply(layer, schema)
    if schema.name in _STYLES and layer.isSpatial():
        _STYLES[schema.name](layer)
        layer.triggerRepaint()


def _label(
    expression: str, colour: str, placement: QgsPalLayerSettings.Placement, smallest_scale: int = 0, size: float = 8
) -> QgsPalLayerSettings:
    text = QgsTextFormat()
    text.setSize(size)
    text.setColor(QColor(*map(int, colour.split(","))))
    buffer = text.buffer()
    buffer.setEnabled(True)
    buffer.setSize(0.7)
    buffer.setOpacity(0.85)
    text.setBuffer(buffer)
    settings = QgsPalLayerSettings()
    settings.setFormat(text)
    settings.fieldName, settings.isExpression = expression, True
    settings.placement = placement
    settings.multilineAlign = QgsPalLayerSettings.MultiLineAlign.MultiCenter
    settings.scaleVisibility, settings.minimumScale = bool(smallest_scale), smallest_scale
    return settings


def _set_labels(layer: QgsVectorLayer, settings: QgsPalLayerSettings, **expressions: str) -> None:
    for name, expression in expressions.items():
        settings.dataDefinedProperties().setProperty(getattr(_Property, name), QgsProperty.fromExpression(expression))
    layer.setLabeling(QgsVectorLayerSimpleLabeling(settings))
    layer.setLabelsEnabled(True)


def _airspaces(layer: QgsVectorLayer) -> None:
    categories = [
        QgsRendererCategory(key, symbols.area_symbol(area), area.label) for key, area in symbols.AREAS.items()
    ]
    layer.setRenderer(QgsCategorizedSymbolRenderer(symbols.AREA_KEY, categories))
    rules = QgsRuleBasedLabeling.Rule(None)  # type: ignore[arg-type]
    for description, is_small in (("Small airspace, in the middle", True), ("Large airspace, on the border", False)):
        rule = QgsRuleBasedLabeling.Rule(_airspace_label(is_small), 0, 0, "", description)
        rule.setFilterExpression(f"{_MILLIMETRES_ACROSS} {'<' if is_small else '>='} {_SMALL_MILLIMETRES}")
        rule.setMinimumScale(_AIRSPACE_LABEL_SCALE)
        rules.appendChild(rule)
    layer.setLabeling(QgsRuleBasedLabeling(rules))
    layer.setLabelsEnabled(True)


def _airspace_label(is_small: bool) -> QgsPalLayerSettings:
    """Stacked airspaces cannot be told apart in their middle, so large ones are labelled along their border."""
    lower, upper = (f"""coalesce("{name}", '?')""" for name in ("lower", "upper"))
    title = """concat("name", ' (' || "class" || ')')"""
    if is_small:
        text = f"concat(wordwrap({title}, 16), '\\n', {upper}, '\\n', {lower})"
    else:
        text = f"concat({title}, '\\n', {lower}, ' – ', {upper})"
    settings = _label(text, symbols.NAVY, _Placement.Horizontal if is_small else _Placement.Line, size=7.5)
    # A label outside its airspace would give the limits of one to another.
    settings.fitInPolygonOnly = True
    settings.dist, settings.repeatDistance = 0.6, 160
    line, obstacles = settings.lineSettings(), settings.obstacleSettings()
    line.setPlacementFlags(_LineFlag.BelowLine | _LineFlag.AboveLine)
    settings.setLineSettings(line)
    obstacles.setIsObstacle(False)
    settings.setObstacleSettings(obstacles)
    colours = ", ".join(f"'{key}', '{area.colour}'" for key, area in symbols.AREAS.items() if key)
    colour = f"darker(coalesce(map_get(map({colours}), coalesce({symbols.AREA_KEY}, '')), '{symbols.GREY}'), 130)"
    settings.dataDefinedProperties().setProperty(_Property.Color, QgsProperty.fromExpression(colour))
    # Where two share a border, the floor of the upper one must not be read for one that starts at the surface.
    priority = QgsProperty.fromExpression("""if("lower_ft" <= 0, 6, 4)""")
    settings.dataDefinedProperties().setProperty(_Property.Priority, priority)
    return settings


def _point_symbols(layer: QgsVectorLayer, shrinking: bool) -> None:
    categories = []
    for label, types, shapes in symbols.POINTS:
        symbol = symbols.point_symbol(shapes)
        if shrinking and "MAJOR AIRPORT" not in types:
            symbols.shrink_when_far(symbol)
        categories.append(QgsRendererCategory(types if len(types) > 1 else "".join(types), symbol, label))
    layer.setRenderer(QgsCategorizedSymbolRenderer("type", categories))


def _points(layer: QgsVectorLayer) -> None:
    _point_symbols(layer, shrinking=True)
    has_frequency = layer.fields().lookupField("freq_khz") >= 0
    frequency = """, ' ' || if("freq_khz" < 30000, "freq_khz", round("freq_khz" / 1000, 3))""" if has_frequency else ""
    text = f"""concat("ident"{frequency}, if(@map_scale < 400000, '\\n' || "name", ''))"""
    settings = _label(text, symbols.BLACK, _Placement.AroundPoint, 6_000_000)
    settings.dist = 2.2
    _set_labels(
        layer,
        settings,
        Show="""@map_scale < 1000000 OR "type" = 'MAJOR AIRPORT' """
        """OR (@map_scale < 2500000 AND "type" IN ('AIRPORT', 'VOR', 'VOR/DME', 'VORTAC'))""",
        Priority="""if("type" IN ('MAJOR AIRPORT', 'AIRPORT'), 8, 5)""",
    )


def _route(layer: QgsVectorLayer) -> None:
    _point_symbols(layer, shrinking=False)
    settings = _label("""concat("seq", '. ', "ident")""", symbols.MAGENTA, _Placement.AroundPoint, size=9)
    settings.dist, settings.priority = 2.5, 10
    _set_labels(layer, settings)


def _single(layer: QgsVectorLayer, symbol: QgsSymbol) -> None:
    layer.setRenderer(QgsSingleSymbolRenderer(symbol))


def _legs(layer: QgsVectorLayer) -> None:
    _single(layer, symbols.line_symbol((symbols.WHITE, 1.3, "solid"), (symbols.MAGENTA, 0.7, "solid")))
    course = """lpad(to_string((round("course") + 359) % 360 + 1), 3, '0')"""
    text = f"""concat(round("dist_nm", 1), ' NM', '  ' || {course} || '°T')"""
    settings = _label(text, symbols.MAGENTA, _Placement.Line)
    settings.dist, settings.priority = 1, 9
    _set_labels(layer, settings)


def _runways(layer: QgsVectorLayer) -> None:
    _single(layer, symbols.line_symbol((symbols.BLACK, 1.4, "solid"), (symbols.WHITE, 0.2, "dash")))
    text = """concat("runway", if(@map_scale < 60000, concat('  ' || "length_ft" || ' ft', '  ' || "surface"), ''))"""
    settings = _label(text, symbols.BLACK, _Placement.Line, 200_000)
    settings.dist, settings.priority = 1.2, 7
    _set_labels(layer, settings)


def _taxiways(layer: QgsVectorLayer) -> None:
    _single(layer, symbols.area_symbol(Area("", symbols.GREY, 120, 0.1)))
    _set_labels(layer, _label('"taxiway"', symbols.BLACK, _Placement.Horizontal, 25_000))


def _tiles(layer: QgsVectorLayer) -> None:
    steps = (
        (0, 0, 0, "Empty"),
        (1, 99, 40, "1 to 99"),
        (100, 999, 95, "100 to 999"),
        (1000, _MOST_IN_A_TILE, 160, "1,000 or more"),
    )
    ranges = [
        QgsRendererRange(
            low, high, symbols.area_symbol(Area("", symbols.GREY, opacity, 0.15, fill=symbols.BLUE)), label
        )
        for low, high, opacity, label in steps
    ]
    layer.setRenderer(QgsGraduatedSymbolRenderer("airspaces", ranges))
    text = """if("airspaces" > 0, concat("airspaces", '\\n', ceil("bytes" / 1000), ' kB'), NULL)"""
    _set_labels(layer, _label(text, symbols.BLACK, _Placement.Horizontal, size=7))


_STYLES: dict[str, Callable[[QgsVectorLayer], None]] = {
    "airspaces": _airspaces,
    "airports": _points,
    "waypoints": _points,
    "route": _route,
    "legs": _legs,
    "runways": _runways,
    "taxiways": _taxiways,
    "tiles": _tiles,
}
