"""The chart's labels. Where they compete for room, larger airports come first, and then an airspace's limits."""

from __future__ import annotations

from qgis import core
from qgis.PyQt.QtGui import QColor

from ..values.codes import KIND_AFTER_A_NAME
from . import symbols
from .airfield_facts import HAS_TOWER, LONGEST_FEET, MAIN_FREQUENCY
from .ending import HAS_ENDED

_Settings = core.QgsPalLayerSettings
Placement = core.QgsPalLayerSettings.Placement
_LineFlag = getattr(core.Qgis, "LabelLinePlacementFlag", None) or core.QgsLabeling.LinePlacementFlag
_AIRSPACE_SCALE = 2_600_000
# Out of 2. No other airspace's limits are written across the first, and an airfield's name may lie on the second.
_IMPASSABLE, _PASSABLE = 1.7, 0.7
# Roughly how wide a polygon is on the screen, in millimetres: the diameter of a circle, and twice that of a strip.
_ROOM = (
    "coalesce(with_variable('shape', transform($geometry, @layer_crs, 'EPSG:4326'), 4 * area(@shape) / "
    "perimeter(@shape) * sqrt(cos(radians(y_min(@shape))))) * 111000000 / @map_scale, 0)"
)
_ROOM_FOR_LIMITS, _ROOM_FOR_A_NAME, _ROOM_ALONG_THE_BORDER = 8, 34, 90
_IS_SMALL_HAZARD = (
    """(coalesce("type", '') IN ('PROHIBITED', 'RESTRICTED', 'DANGER') AND @room < 24 AND @map_scale < 600000)"""
)
# The airfield's symbol in its middle leaves such a zone no room for a label.
_IS_ZONE = f"""coalesce("type" = 'CTR' OR {symbols.KIND_KEY} IN ({symbols.ZONES}), false)"""
_IS_SMALL_ZONE = f'if(@room < 42 AND @map_scale < 600000, {_IS_ZONE} AND (@room < 24 OR "class" IS NULL), false)'
# Such as a gliding site, whose ceiling is that of its winch.
_IS_SMALL_SITE = f"""if(@room >= 3 AND @room < 14 AND @map_scale < 600000 AND "lower_ft" <= 0,
NOT {_IS_SMALL_HAZARD} AND NOT {_IS_ZONE}, false)"""
# A longer name would crowd the limits out. It is shown where nothing else tells what the airspace is.
_HAS_SHORT_NAME = """("class" IS NULL OR length(coalesce("name", '')) <= 26)"""
# One label may be read for all that lie there, so the lowest floor wins, and from the surface the highest ceiling.
_AIRSPACE_PRIORITY = """if("lower_ft" <= 0, 8 + min(coalesce("upper_ft", 20000), 20000) / 50000,
7.9 - min(coalesce("lower_ft", 0), 20000) / 50000)"""
_ENDED = f"if({HAS_ENDED}, 'ENDED ', '')"
_FIELDS = "'AIRFIELD', 'PRIVATE AIRFIELD', 'ULTRALIGHT FIELD', 'SEAPLANE BASE', 'HELIPORT'"
# Real identifiers of airfields have at most four characters, and those of fixes five.
_IS_MADE_UP = (
    f""""name" IS NOT NULL AND length("ident") > if("type" IN ({_FIELDS}, 'AIRPORT', 'MAJOR AIRPORT'), 4, 5)"""
)
_SHORT_NAME = f"""regexp_replace("name", '{KIND_AFTER_A_NAME}', '')"""
# A name may have been cut anywhere in the words that follow the town's.
_AFTER_THE_TOWN = r"(?i) (\\(|/|internat|intl\\b|air(port|field|por?$| base| force)|aerodrom|ai?r?p?$).*"
_TOWN = f"""trim(regexp_replace("name", '{_AFTER_THE_TOWN}', ''))"""
_IS_AIRPORT = """"type" IN ('MAJOR AIRPORT', 'AIRPORT')"""
# Official data tells no airport's size, so its runway does. Not every source has runways.
_IS_LARGE = f""""type" = 'AIRPORT' AND coalesce({LONGEST_FEET}, 6000) >= 6000"""
_POINT_PRIORITY = f"""CASE
WHEN "type" = 'MAJOR AIRPORT' THEN 10
WHEN "type" = 'AIRPORT' THEN 8.6 + if({HAS_TOWER}, 0.6, 0)
+ min(coalesce({LONGEST_FEET}, 0), 14000) / 20000
WHEN "type" IN ('VOR', 'VOR/DME', 'VORTAC') THEN 6
WHEN length("ident") < 5 THEN 5
ELSE 4
END"""
# No label below priority 8.5 covers the symbol of an airfield that is shown with its identifier.
_OBSTACLE = """if("type" = 'MAJOR AIRPORT' OR (@map_scale < 800000 AND length("ident") = 4 AND "type" LIKE '%AIR%'),
8.5, 2)"""
# The smallest scale at which a type is labelled.
_LABELLED_FROM = f"""CASE
WHEN "type" = 'MAJOR AIRPORT' THEN 12000000
WHEN {_IS_LARGE} THEN {_AIRSPACE_SCALE}
WHEN "type" IN ('AIRPORT', 'VOR', 'VOR/DME', 'VORTAC') THEN 1300000
WHEN "type" = 'HELIPORT' THEN 150000
WHEN "type" = 'AIRFIELD' AND length("ident") <= 4 AND regexp_match("ident", '^[A-Z]+$') THEN 800000
WHEN "type" IN ('REP-PT', 'NDB', 'NDB/DME', 'TACAN') THEN 800000
ELSE 400000
END"""


def plain(expression: str, colour: str, placement: Placement, smallest_scale: int = 0, size: float = 8) -> _Settings:
    text = core.QgsTextFormat()
    text.setSize(size)
    text.setColor(QColor(*map(int, colour.split(","))))
    buffer = text.buffer()
    buffer.setEnabled(True)
    buffer.setSize(0.7)
    buffer.setOpacity(0.85)
    text.setBuffer(buffer)
    settings = _Settings()
    settings.setFormat(text)
    settings.fieldName, settings.isExpression = expression, True
    settings.placement = placement
    settings.multilineAlign = _Settings.MultiLineAlign.MultiCenter
    settings.scaleVisibility, settings.minimumScale = bool(smallest_scale), smallest_scale
    return settings


def _define(settings: _Settings, **expressions: str) -> None:
    """Lets an expression decide each of the named properties."""
    for name, expression in expressions.items():
        defined = core.QgsProperty.fromExpression(expression)
        settings.dataDefinedProperties().setProperty(getattr(_Settings.Property, name), defined)


def set_on(layer: core.QgsVectorLayer, settings: _Settings, distance: float = 0, priority: int = 5) -> None:
    settings.dist, settings.priority = distance, priority
    layer.setLabeling(core.QgsVectorLayerSimpleLabeling(settings))
    layer.setLabelsEnabled(True)


def label_airspaces(layer: core.QgsVectorLayer) -> None:
    lower, upper = (f"""coalesce("{name}", '?')""" for name in ("lower", "upper"))
    short_lower, short_upper = (f"replace(replace({limit}, ' ft AMSL', ''), ' ft', '')" for limit in (lower, upper))
    title = f"""concat({_ENDED}, "name", ' (' || "class" || ')')"""
    fraction = f"""concat({_ENDED}, "class" || ' ', {short_upper}, '\\n———\\n', {short_lower})"""
    compact = _for_airspace(fraction, Placement.Horizontal, 0.55)
    column = f"concat(wordwrap({title}, 16), '\\n', {short_upper}, '\\n', {short_lower})"
    named = _for_airspace(column, Placement.Horizontal)
    # Stacked airspaces cannot be told apart in their middle, so large ones above the ground are labelled along their
    # border.
    short_title = f"""if({_HAS_SHORT_NAME}, {title}, 'Class ' || "class")"""
    on_border = _for_airspace(f"concat({short_title} || '\\n', {lower}, ' – ', {upper})", Placement.Line)
    beside = _beside(f"""concat(wordwrap(concat({_ENDED}, "name"), 18), '\\n', {short_lower}, ' – ', {short_upper})""")
    kind = f"""trim(concat({_ENDED}, coalesce(nullif({symbols.ZONE_WORD}, ''), "type"), ' ', "class"))"""
    by_a_zone = _beside(f"concat({kind}, '\\n', {short_lower}, ' – ', {short_upper})", symbols.GREY, _PASSABLE)
    by_a_site = _beside(f"concat({_ENDED}, {short_lower}, ' – ', {short_upper})", symbols.GREY, _PASSABLE)
    _define(by_a_site, Priority=f"({_AIRSPACE_PRIORITY}) - 4")
    rules = core.QgsRuleBasedLabeling.Rule(None)  # type: ignore[arg-type]
    is_single = f'(@room < {_ROOM_ALONG_THE_BORDER} OR "lower_ft" <= 0) AND NOT {_IS_SMALL_ZONE}'
    is_named = f"(@room >= {_ROOM_FOR_A_NAME} AND {_HAS_SHORT_NAME})"
    is_compact = f"@room >= {_ROOM_FOR_LIMITS} AND NOT {is_named} AND NOT {_IS_SMALL_HAZARD} AND NOT {_IS_SMALL_SITE}"
    for description, settings, test in (
        ("Limits, upper over lower", compact, f"{is_compact} AND {is_single}"),
        ("Name and limits, in the middle", named, f"{is_named} AND {is_single}"),
        ("Name and limits, along the border", on_border, f"@room >= {_ROOM_ALONG_THE_BORDER}"),
        ("Name and limits, beside a small area to avoid", beside, _IS_SMALL_HAZARD),
        ("Kind and limits, beside a small zone", by_a_zone, _IS_SMALL_ZONE),
        ("Limits, beside another small area from the ground", by_a_site, _IS_SMALL_SITE),
    ):
        rule = core.QgsRuleBasedLabeling.Rule(settings, 0, 0, f"with_variable('room', {_ROOM}, {test})", description)
        rule.setMinimumScale(_AIRSPACE_SCALE)
        rules.appendChild(rule)
    layer.setLabeling(core.QgsRuleBasedLabeling(rules))
    layer.setLabelsEnabled(True)


def label_with_times(layer: core.QgsVectorLayer) -> None:
    settings = _beside("""concat("name", '\\n', "lower", ' – ', "upper", '\\n', wordwrap("times", 26))""")
    _define(settings, IsObstacle="true", Color=f"'{symbols.RED}'", Priority="10")
    settings.scaleVisibility, settings.minimumScale = True, _AIRSPACE_SCALE
    set_on(layer, settings, distance=settings.dist)


def _beside(text: str, tie_colour: str = symbols.RED, obstacle: float = _IMPASSABLE) -> _Settings:
    """A line ties the label to its area."""
    settings = _for_airspace(text, Placement.OutsidePolygons)
    settings.fitInPolygonOnly, settings.dist = False, 2.5
    tie = core.QgsSimpleLineCallout()
    tie.setLineSymbol(symbols.line_symbol((tie_colour, 0.25, "solid")))
    tie.setAnchorPoint(core.QgsCallout.AnchorPoint.PointOnExterior)
    tie.setEnabled(True)
    settings.setCallout(tie)
    obstacles = settings.obstacleSettings()
    obstacles.setIsObstacle(True)
    obstacles.setType(core.QgsLabelObstacleSettings.ObstacleType.PolygonWhole)
    obstacles.setFactor(obstacle)
    settings.setObstacleSettings(obstacles)
    return settings


def _for_airspace(text: str, placement: Placement, line_height: float = 1) -> _Settings:
    settings = plain(text, symbols.NAVY, placement, size=7)
    text_format = settings.format()
    text_format.setLineHeight(line_height)
    settings.setFormat(text_format)
    # With no line to tie it, a label outside its airspace would give the limits of one to another.
    settings.fitInPolygonOnly = True
    settings.dist, settings.repeatDistance = 0.6, 120 if placement == Placement.Line else 0
    line, obstacles = settings.lineSettings(), settings.obstacleSettings()
    line.setPlacementFlags(_LineFlag.BelowLine | _LineFlag.AboveLine)
    settings.setLineSettings(line)
    obstacles.setType(core.QgsLabelObstacleSettings.ObstacleType.PolygonInterior)
    obstacles.setFactor(0.5)
    obstacles.setIsObstacle(placement != Placement.Line)
    settings.setObstacleSettings(obstacles)
    colours = ", ".join(f"'{key}', '{area.colour}'" for key, area in symbols.AREAS.items() if key)
    colour = f"darker(coalesce(map_get(map({colours}), coalesce({symbols.AREA_KEY}, '')), '{symbols.GREY}'), 130)"
    # A shelf's floor is best written where no zone reaches the ground beneath it.
    _define(settings, IsObstacle='"lower_ft" <= 0', Color=colour, Priority=_AIRSPACE_PRIORITY)
    return settings


def label_points(layer: core.QgsVectorLayer) -> None:
    has_frequency = layer.fields().lookupField("freq_khz") >= 0
    megahertz = """concat(round("freq_khz" / 1000, 3), if("freq_khz" % 1000 = 0, '.0', ''))"""
    frequency = f""", ' ' || if("freq_khz" < 30000 OR "freq_khz" IS NULL, "freq_khz", {megahertz})"""
    by_ident = f"""concat("ident"{frequency if has_frequency else ""}, if(@map_scale < 200000, '\\n' || "name", ''))"""
    # An elevation of 0 is what a card holds for none.
    figures = """nullif(trim(concat(nullif("elev_ft", 0) || ' ft', '  ' || @radio)), '')"""
    line = f"if({_IS_AIRPORT} OR @radio IS NOT NULL, '\\n' || {figures}, '')"
    details = f"if(@map_scale < 300000, with_variable('radio', {MAIN_FREQUENCY}, {line}), '')"
    text = f"""concat(CASE
WHEN {_IS_MADE_UP} THEN wordwrap({_SHORT_NAME}, 14)
WHEN NOT coalesce({_IS_AIRPORT}, false) OR "name" IS NULL THEN {by_ident}
WHEN @map_scale > 1300000 THEN wordwrap({_TOWN}, 14)
ELSE concat("ident", '\\n', {_TOWN})
END, {details})"""
    settings = plain(text, symbols.BLACK, Placement.AroundPoint, 12_000_000, 7.5)
    _define(settings, Show=f"@map_scale < {_LABELLED_FROM}", Priority=_POINT_PRIORITY, ObstacleFactor=_OBSTACLE)
    _define(settings, Bold=""""type" = 'MAJOR AIRPORT'""")
    set_on(layer, settings, distance=2)
