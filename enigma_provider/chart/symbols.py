"""Chart symbols, made of QGIS's simple shapes so that a project needs no file to show them."""

from __future__ import annotations

from typing import NamedTuple, TypeVar, cast

from qgis import core

from ..values.codes import WAYPOINT_TYPES, ZONE_WORDS
from .ending import HAS_ENDED

S = TypeVar("S", bound=core.QgsSymbol)

RED, ORANGE, BLUE, NAVY = "200,30,40", "215,110,0", "30,90,200", "20,50,120"
GREEN, PURPLE, MAGENTA, GREY, BLACK = "20,130,80", "120,60,160", "190,20,140", "95,95,105", "35,35,40"
BROWN, OLIVE, TEAL = "135,75,20", "105,120,20", "0,145,150"
WHITE, CLEAR = "255,255,255", "0,0,0,0"


class Area(NamedTuple):
    label: str
    colour: str
    opacity: int  # Of the fill, out of 255.
    width: float
    line: str = "solid"
    fill: str | None = None


# By the value of AREA_KEY.
AREAS = {
    "PROHIBITED": Area("Prohibited area", RED, 80, 0.7),
    "RESTRICTED": Area("Restricted area", RED, 38, 0.45),
    "DANGER": Area("Danger area", RED, 20, 0.45, "dash"),
    "TRA": Area("Temporary reserved airspace", ORANGE, 22, 0.35),
    "MOA": Area("Military operations area", MAGENTA, 16, 0.35, "dash"),
    "WARNING": Area("Warning area", ORANGE, 22, 0.4, "dash"),
    "ALERT": Area("Alert area, gliding sector", "165,135,0", 16, 0.3, "dash"),
    "CTR": Area("Control zone (CTR)", BLUE, 50, 0.5, "dash", "235,90,130"),
    "CONTROLLED ATZ": Area("Traffic zone of class A to D", BROWN, 50, 0.7, "dot", "235,90,130"),
    "ATZ": Area("Traffic zone (ATZ, HTZ, TIZ)", BROWN, 45, 0.5, "dot", "225,180,110"),
    "MATZ": Area("Military traffic zone (MATZ)", OLIVE, 30, 0.45, "dash"),
    "RMZ": Area("Radio mandatory zone (RMZ)", TEAL, 30, 0.45, "dash dot"),
    "TMZ": Area("Transponder mandatory zone (TMZ)", BLACK, 8, 0.45, "dash dot dot"),
    "A": Area("Class A", PURPLE, 20, 0.5),
    "B": Area("Class B", NAVY, 24, 0.6),
    "C": Area("Class C", GREEN, 20, 0.45),
    "D": Area("Class D", BLUE, 22, 0.45),
    "E": Area("Class E", "100,150,215", 10, 0.25),
    "CTA": Area("Other control area (CTA, TMA)", BLUE, 14, 0.35),
    "ADA": Area("Advisory area", GREEN, 10, 0.3, "dash"),
    "ADIZ": Area("ADIZ, buffer zone, radar area", PURPLE, 0, 0.5, "dot"),
    "FIR": Area("Region (FIR, UIR, centre, oceanic)", "70,125,110", 0, 0.4, "dash dot dot"),
    "ENDED": Area("Ended", GREY, 0, 0.4, "dot"),
    "": Area("Other type", GREY, 20, 0.35),
}
# Projects of earlier releases have one of EARLIER_KEYS in place of AREA_KEY.
TYPE_KEY = """CASE
WHEN "type" IN ('FIR', 'UIR', 'ARTCC', 'ACC', 'OCA') THEN 'FIR'
WHEN "type" IN ('ADIZ', 'BZ', 'RADAR') THEN 'ADIZ'
WHEN "type" = 'CTR' AND left("exception", 3) IN ('RMZ', 'ATZ') THEN 'RMZ'
WHEN "type" NOT IN ('CTA', 'TMA') THEN "type"
WHEN left("exception", 3) = 'TMZ' THEN 'TMZ'
WHEN "class" IN ('A', 'B', 'C', 'D', 'E') THEN "class"
WHEN "type" IS NOT NULL THEN 'CTA'
END"""
EARLIER_KEYS = TYPE_KEY, f"if({HAS_ENDED}, 'ENDED', {TYPE_KEY})"
ZONE_WORD = rf"""regexp_substr(upper(concat(left("exception", 5), ' ', "name")), '\\b({ZONE_WORDS})\\b')"""
ZONES = "'CONTROLLED ATZ', 'ATZ', 'MATZ', 'RMZ', 'TMZ'"
_OF_A_ZONE = """CASE
WHEN "class" IN ('A', 'B', 'C', 'D') THEN if(@zone = 'ATZ', 'CONTROLLED ATZ', NULL)
WHEN @zone IN ('HTZ', 'TIZ', 'FIZ') THEN 'ATZ'
WHEN @zone <> '' THEN @zone
END"""
_OF_A_CLASS = """if("type" = 'CTR', 'CTR', if("class" IN ('A', 'B', 'C', 'D', 'E'), "class", 'CTA'))"""
KIND_KEY = f"""CASE
WHEN "type" IN ('FIR', 'UIR', 'ARTCC', 'ACC', 'OCA') THEN 'FIR'
WHEN "type" IN ('ADIZ', 'BZ', 'RADAR') THEN 'ADIZ'
WHEN "type" IN ('CTR', 'CTA', 'TMA') THEN coalesce(with_variable('zone', {ZONE_WORD}, {_OF_A_ZONE}), {_OF_A_CLASS})
ELSE "type"
END"""
AREA_KEY = f"if({HAS_ENDED}, 'ENDED', {KIND_KEY})"


def area_symbol(area: Area) -> core.QgsFillSymbol:
    fill = {"color": f"{area.fill or area.colour},{area.opacity}", "style": "solid" if area.opacity else "no"}
    outline = {"outline_color": area.colour, "outline_width": str(area.width), "outline_style": area.line}
    return core.QgsFillSymbol.createSimple({**fill, **outline, "joinstyle": "round"})


def thin_when_far(area: Area) -> core.QgsFillSymbol:
    """The area's symbol. At the scale of a country, full-width borders would run together."""
    symbol = area_symbol(area)
    thinned = core.QgsProperty.fromExpression(f"{area.width} * if(@map_scale > 1300000, 0.55, 1)")
    symbol.symbolLayer(0).setDataDefinedProperty(core.QgsSymbolLayer.Property.PropertyStrokeWidth, thinned)
    return symbol


def _shape(name: str, size: float, line: str, fill: str = CLEAR, width: float = 0.3, **more: object) -> dict[str, str]:
    shape = {"name": name, "size": size, "outline_color": line, "color": fill, "outline_width": width, **more}
    return {key: str(value) for key, value in shape.items()}


def _dot(colour: str) -> dict[str, str]:
    return _shape("circle", 0.6, colour, colour, 0.1)


def _ticked(size: float, fill: str) -> list[dict[str, str]]:
    return [_shape("cross", size + 1.6, NAVY, width=0.6), _shape("circle", size, NAVY, fill, 0.45)]


_HEXAGON = _shape("hexagon", 3.6, NAVY, WHITE, angle=30)
_BOX = _shape("square", 3.6, NAVY, WHITE)
_UPRIGHTS = [_shape("line", 1.5, NAVY, offset=f"{side},0") for side in (-0.5, 0.5)]
_LETTER_H = [*_UPRIGHTS, _shape("line", 1.0, NAVY, angle=90)]
_LOBES = _shape("equilateral_triangle", 5.4, NAVY, NAVY, angle=180)
_BEACON = [_shape("circle", size, MAGENTA, width=0.35, outline_style="dot") for size in (4.0, 2.8)]
_NDB_TYPES = [name for name in WAYPOINT_TYPES.values() if "NDB" in name or name in ("LOM", "LMM", "LFR")]

# The legend's label, the types that it covers, and its shapes from the bottom up.
POINTS: list[tuple[str, list[str], list[dict[str, str]]]] = [
    ("Major airport", ["MAJOR AIRPORT"], _ticked(3.2, NAVY)),
    ("Airport", ["AIRPORT"], _ticked(2.6, WHITE)),
    ("Airfield", ["AIRFIELD"], [_shape("circle", 2.2, NAVY, WHITE, 0.45)]),
    ("Private airfield", ["PRIVATE AIRFIELD"], [_shape("circle", 2.0, GREY, WHITE, 0.4), _dot(GREY)]),
    ("Ultralight field", ["ULTRALIGHT FIELD"], [_shape("circle", 1.8, GREEN, WHITE, 0.4)]),
    ("Seaplane base", ["SEAPLANE BASE"], [_shape("circle", 2.4, BLUE, "190,220,250", 0.4), _dot(BLUE)]),
    ("Heliport", ["HELIPORT"], [_shape("circle", 2.7, NAVY, WHITE, 0.25), *_LETTER_H]),
    ("VOR", ["VOR"], [_HEXAGON, _dot(NAVY)]),
    ("VOR/DME", ["VOR/DME"], [_BOX, _HEXAGON, _dot(NAVY)]),
    ("VORTAC, TACAN", ["VORTAC", "TACAN"], [_LOBES, _HEXAGON, _dot(NAVY)]),
    ("NDB", _NDB_TYPES, [*_BEACON, _shape("circle", 1.3, MAGENTA, WHITE), _dot(MAGENTA)]),
    ("Localiser, DME, other navaid", ["LOC/SDF", "MLS/ISMLS", "OTHER NAV"], [{**_BOX, "size": "2.4"}, _dot(NAVY)]),
    ("Marker", ["FAN MARKER"], [_shape("diamond", 2.6, MAGENTA, WHITE)]),
    ("Reporting point", ["REP-PT"], [_shape("equilateral_triangle", 3.4, BLUE, BLUE)]),
    ("Intersection", ["INTERSECTION"], [_shape("equilateral_triangle", 3.0, BLUE, WHITE)]),
    ("Altitude change", ["ALTITUDE CHANGE"], [_shape("arrow", 3.2, ORANGE, ORANGE)]),
    ("Waypoint", ["WAYPOINT"], [_shape("star", 3.4, BLACK, WHITE, 0.25)]),
    ("Other type", [], [_shape("circle", 1.6, GREY, GREY)]),
]


def _stacked(symbol: S, layers: list[core.QgsSymbolLayer]) -> S:
    """One by one, because the constructors that take a list leave its members for Python to free."""
    for layer in layers:
        symbol.appendSymbolLayer(layer)
    symbol.deleteSymbolLayer(0)
    return symbol


def point_symbol(shapes: list[dict[str, str]]) -> core.QgsMarkerSymbol:
    return _stacked(core.QgsMarkerSymbol(), [core.QgsSimpleMarkerSymbolLayer.create(shape) for shape in shapes])


def shrink_when_far(symbol: core.QgsMarkerSymbol, drawn_from: int | None = None) -> None:
    """At the scale of a country, full-sized symbols would bury the airspace. Beyond `drawn_from` there are none."""
    factor = "CASE WHEN @map_scale > 1300000 THEN 0.45 WHEN @map_scale > 400000 THEN 0.75 ELSE 1 END"
    symbol.setDataDefinedSize(core.QgsProperty.fromExpression(f"{symbol.size()} * {factor}"))
    for layer in cast("list[core.QgsSimpleMarkerSymbolLayer]", symbol.symbolLayers()):
        width = core.QgsProperty.fromExpression(f"{layer.strokeWidth()} * {factor}")
        layer.setDataDefinedProperty(core.QgsSymbolLayer.Property.PropertyStrokeWidth, width)
        if drawn_from:
            shown = core.QgsProperty.fromExpression(f"coalesce(@map_scale, 0) < {drawn_from}")
            layer.setDataDefinedProperty(core.QgsSymbolLayer.Property.PropertyLayerEnabled, shown)


def dot_symbol(colour: str) -> core.QgsMarkerSymbol:
    return point_symbol([_dot(colour)])


def ring_symbol(colour: str) -> core.QgsMarkerSymbol:
    symbol = point_symbol([_shape("circle", 4.5, colour, width=0.6)])
    shrink_when_far(symbol)
    return symbol


def line_symbol(*strokes: tuple[str, float, str]) -> core.QgsLineSymbol:
    """Colour, width and dash style of each stroke, from the bottom up."""
    properties = [
        {"line_color": colour, "line_width": str(width), "line_style": style, "capstyle": "flat"}
        for colour, width, style in strokes
    ]
    return _stacked(core.QgsLineSymbol(), [core.QgsSimpleLineSymbolLayer.create(stroke) for stroke in properties])
