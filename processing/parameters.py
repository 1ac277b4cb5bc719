"""The parameters that several algorithms share."""

from __future__ import annotations

import sys
from collections.abc import Iterable, Sequence

from qgis import core

from ..enigma_provider.formats import registry
from ..enigma_provider.layers.schemas import DERIVED, Schema
from ..enigma_provider.values.choices import DEFAULT_TOLERANCE, PICTURE_SIDES, USUAL_PICTURE_SIDE

Definition = core.QgsProcessingParameterDefinition
Definitions = list[Definition]
SourceType = core.QgsProcessing.SourceType
_File = core.QgsProcessingParameterFile
POINTS = SourceType.TypeVectorPoint
LINES = SourceType.TypeVectorLine
POLYGONS = SourceType.TypeVectorPolygon
FILES = SourceType.TypeFile
ANY_TABLE = SourceType.TypeVector
# What an item of the pilot's own is added or changed with.
ITEM_VALUES = {
    "NAME": "Name",
    "TYPE": "Type, such as DANGER or AIRFIELD",
    "LOWER": "Lower limit, such as GND",
    "UPPER": "Upper limit, such as 4500 ft or FL95",
    "OUTLINE": "Outline, such as 3 NM radius of 4936N00848E",
    "TIMES": "Times",
    "IDENT": "Identifier, up to 6 letters",
    "POSITION": "Position, such as 4936N00848E",
    "ELEVATION": "Elevation, such as 450 m or 1480 ft",
    "RUNWAY": "Runway, such as 09/27",
    "LENGTH": "Length, such as 450 m",
    "SURFACE": "Surface, such as GRASS",
    "FREQUENCY": "Frequency, such as 123.450",
}
AIRSPACE_FILES = registry.file_filter("Enigma airspace", ".evd")
AIRPORT_FILES = registry.file_filter("Enigma airports", ".ewd")
WAYPOINT_FILES = registry.file_filter("Enigma waypoints", ".ewd")
ROUTE_FILES = registry.file_filter("Enigma routes", ".ert", ".rte")
ENIGMA_FILES = registry.file_filter("Enigma files", ".evd", ".ewd", ".ert", ".rte")
GEOPACKAGES = registry.file_filter("GeoPackage", ".gpkg", first=str.lower)

REPORT_HELP = (
    "Whatever is left out or changed is summed up in the log, and listed in the optional report table. "
    'With "Strict", anything left out by an error fails the run, and nothing is written.'
)
OFFSET_HELP = (
    "Real .ERT routes store altitudes 1000 ft high, and the format's document has plain feet. By default .ERT has the "
    "offset, and .EWD and .RTE have none, unless a card's own files show it. The log says which was used."
)
FIELDS_HELP = (
    "Fields are recognised by name, and the log says which were taken. An expression under the advanced parameters "
    "sets an attribute from another field, a constant in single quotes or a formula."
)


def advanced(definition: Definition) -> Definition:
    definition.setFlags(definition.flags() | core.QgsProcessingParameterDefinition.Flag.FlagAdvanced)
    return definition


def input_file(label: str, file_filter: str, name: str = "INPUT") -> Definition:
    """The content tells a file's kind, so any name is accepted."""
    return _File(name, label, optional=name != "INPUT", fileFilter=f"{file_filter};;{registry.ALL_FILES}")


def folder(name: str, label: str, optional: bool = False) -> Definition:
    return _File(name, label, _File.Behavior.Folder, optional=optional)


def file_or_folder(name: str, label: str) -> Definition:
    return _File(name, label, fileFilter=registry.ALL_FILES)


def text(name: str, label: str, optional: bool = False, is_long: bool = False) -> Definition:
    return core.QgsProcessingParameterString(name, label, multiLine=is_long, optional=optional)


def type_name(label: str, names: Sequence[str], default: str | None = None) -> Definition:
    """Offers the names in the dialog. `Algorithm.FREE_TEXT` lets it take any other name of a type too."""
    return core.QgsProcessingParameterEnum(
        "TYPE", label, list(names), defaultValue=default, optional=default is not None, usesStaticStrings=True
    )


def page(name: str, label: str) -> Definition:
    return core.QgsProcessingParameterFileDestination(name, label, "HTML files (*.html *.HTML)", optional=True)


def add_counts(algorithm: core.QgsProcessingAlgorithm, *names: str) -> None:
    for name in names:
        algorithm.addOutput(core.QgsProcessingOutputNumber(name, name.capitalize()))


def output_file(label: str, file_filter: str) -> Definition:
    return core.QgsProcessingParameterFileDestination("OUTPUT", label, file_filter)


def layer(name: str, label: str, *types: SourceType, optional: bool = False) -> Definition:
    return core.QgsProcessingParameterFeatureSource(name, label, list(types), optional=optional or name != "INPUT")


def airport_parts() -> Definitions:
    return [
        layer("RUNWAYS", "Runways (openAIP's airports hold their own)", ANY_TABLE),
        layer("FREQUENCIES", "Frequencies (openAIP's airports hold their own)", ANY_TABLE),
        advanced(layer("SECTIONS", "Sections: text and images", ANY_TABLE)),
    ]


def sink(name: str, label: str, kind: SourceType, by_default: bool = True) -> Definition:
    optional = name != "OUTPUT"
    return core.QgsProcessingParameterFeatureSink(name, label, kind, optional=optional, createByDefault=by_default)


def crs() -> Definition:
    return core.QgsProcessingParameterCrs("CRS", "Output CRS", "EPSG:4326", optional=True)


def tiled() -> Definition:
    return core.QgsProcessingParameterBoolean("TILED", "Tiled airspace (quicker on the instrument)", True)


def tolerance() -> Definition:
    return advanced(number("TOLERANCE", "Tolerance for curves, in metres", DEFAULT_TOLERANCE, 0.001))


def number(name: str, label: str, default: float, least: float, most: float = sys.float_info.max) -> Definition:
    kind = core.QgsProcessingParameterNumber.Type.Double
    return core.QgsProcessingParameterNumber(name, label, kind, default, minValue=least, maxValue=most)


def extent() -> Definition:
    return core.QgsProcessingParameterExtent("EXTENT", "Extent", optional=True)


def countries() -> Definition:
    return text("COUNTRIES", "Countries, such as DE, AT", optional=True)


def ceiling() -> Definition:
    return text("CEILING", "Up to, such as FL100", optional=True)


def mapping() -> Definition:
    return advanced(text("MAPPING", "How tables are read, as JSON", optional=True, is_long=True))


def written_files() -> str:
    formats = ((entry.title, entry.written_endings.split()) for entry in registry.writers())
    return ";;".join(registry.file_filter(title, *endings, first=str.lower) for title, endings in formats)


def output_folder(label: str) -> Definition:
    return core.QgsProcessingParameterFolderDestination("OUTPUT", label)


def layers(name: str, label: str, kind: SourceType) -> Definition:
    return core.QgsProcessingParameterMultipleLayers(name, label, kind, optional=True)


def altitude_offset() -> Definition:
    return choice("ALTITUDE_OFFSET", "Altitude offset", ["By file extension", "None", "Plus 1000 ft"])


def expressions(schema: Schema) -> Definitions:
    return [
        advanced(core.QgsProcessingParameterExpression(field.name.upper(), field.alias, None, "INPUT", optional=True))
        for field in schema.fields
        if field.name not in DERIVED
    ]


def report(by_default: bool = True) -> Definition:
    return sink("REPORT", "Report", ANY_TABLE, by_default)


def findings() -> Definition:
    return sink("FINDINGS", "Findings on the map", POINTS, by_default=False)


def strict(label: str) -> Definition:
    return advanced(core.QgsProcessingParameterBoolean("STRICT", label, False))


def add_conversion(algorithm: core.QgsProcessingAlgorithm, *definitions: Definition) -> None:
    """Adds the parameters, and then those that every import and export has."""
    for definition in (*definitions, strict("Strict: fail if an error leaves anything out"), report(), findings()):
        algorithm.addParameter(definition)
    add_counts(algorithm, "WRITTEN", "SKIPPED", "WARNINGS")


def preview() -> core.QgsProcessingParameterBoolean:
    return core.QgsProcessingParameterBoolean("PREVIEW", "Preview only: write nothing", False)


def ended_by() -> Definition:
    return text("DATE", "Ended by, such as 2026-03-19", optional=True)


def changes(outlines_by_default: bool, by_default: bool = True) -> Definitions:
    return [
        sink("CHANGES", "Changes", ANY_TABLE, by_default),
        sink("OUTLINES", "Changed airspace", POLYGONS, outlines_by_default),
        sink("PLACES", "Changed points", POINTS, by_default=False),
    ]


def item_values(*names: str, optional: bool = False) -> Definitions:
    return [text(name, ITEM_VALUES[name], optional, is_long=name == "OUTLINE" and not optional) for name in names]


def note_values() -> Definitions:
    whole, sides = core.QgsProcessingParameterNumber.Type.Integer, PICTURE_SIDES
    size = core.QgsProcessingParameterNumber(
        "SIZE", "Its longer side, at most (pixels)", whole, USUAL_PICTURE_SIDE, True, sides[0], sides[-1]
    )
    picture = _File("PICTURE", "Picture", optional=True, fileFilter=registry.ALL_FILES)
    return [text("TEXT", "Note", optional=True, is_long=True), picture, size]


def choice(name: str, label: str, options: Iterable[str]) -> Definition:
    return core.QgsProcessingParameterEnum(name, label, list(options), defaultValue=0)


def add_item_edit(algorithm: core.QgsProcessingAlgorithm, *definitions: Definition) -> None:
    add_conversion(algorithm, folder("CARD", "Card folder"), *definitions, advanced(preview()))
