"""The one table that tells what a file is by its content, and how to get at what it holds."""

from __future__ import annotations

import re
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import NamedTuple

from ..formats import csv_table, cup, flight_plans, flightgear, kinds, openair, spreadsheet, xml_tree
from ..intake import file_tables, qgis_layers, recognition
from ..intake.crs import DEFAULT_TOLERANCE, Reprojection
from ..intake.parts import Part
from ..support import archives, files
from ..support.errors import EnigmaError
from ..support.progress import Progress
from ..support.report import Report, quoted
from ..support.text import glimpse
from .import_cup import cup_layers
from .import_enigma import LAYERS, EnigmaFile
from .import_flightgear import file_layers
from .import_openair import openair_layer
from .import_plans import plan_layers
from .layer_data import LayerData

TAKEN = (
    "The plugin takes Enigma files, OpenAir, SeeYou CUP, Garmin FPL and Little Navmap plans, FlightGear's "
    "and X-Plane's apt.dat, nav.dat and fix.dat, GeoJSON, GeoPackage, Shapefile, CSV, Excel and OpenDocument sheets, "
    "GPX, KML and KMZ, also gzipped or in a zip."
)
_OTHER_GIS_ENDINGS = (".shp", ".dbf", ".gml", ".fgb", ".tab", ".mif", ".dxf", ".xls")
_FOREIGN_MARKS = {
    b"%PDF": "a PDF document",
    b"\x89PNG": "a picture",
    b"\xff\xd8\xff": "a picture",
    b"GIF8": "a picture",
    b"Rar!": "a RAR archive, which you must unpack first",
    b"7z\xbc\xaf": "a 7-Zip archive, which you must unpack first",
    b"\xd0\xcf\x11\xe0": "an Office document",
    files.GZIP_MARK: "a damaged gzip file",
}
_HEAD_BYTES = 256 * 1024


class Probe:
    """What a file's start shows."""

    def __init__(self, path: Path) -> None:
        self.path, self.head = path, files.head_of(path, _HEAD_BYTES)
        self.is_gzipped = files.is_gzipped(path) and not self.head.startswith(files.GZIP_MARK)
        self.ending = Path(path.name.lower().removesuffix(".gz")).suffix
        text = glimpse(self.head).rstrip("\0\x1a")
        # A stray control character does not make a text binary.
        self.text = (
            ""
            if len(re.findall(r"[\x00-\x08\x0e-\x19]", text)) > len(text) / 50
            or self.head.startswith(archives.ZIP_MARKS)
            else text
        )
        self.root = xml_tree.root_tag(self.text)

    @cached_property
    def members(self) -> list[str]:
        if not self.head.startswith(archives.ZIP_MARKS) or self.is_gzipped:
            return []
        with archives.opened(self.path) as archive:
            return archive.namelist()


@dataclass
class Reading:
    """How to read a file, and what its reader has to say."""

    report: Report
    tolerance: float = DEFAULT_TOLERANCE
    wanted: str | None = None  # The one layer that is needed.
    route_report: Report = field(default_factory=Report)  # For a route in a file that holds more.


class FileFormat(NamedTuple):
    """It has `layers` where the plugin's provider opens it, and `parts` where it is a table of anybody's columns."""

    title: str
    recognises: Callable[[Probe], bool]
    layers: Callable[[Probe, Reading], dict[str, LayerData]] | None = None
    parts: Callable[[Path, Progress], list[Part]] | None = None
    reads_gzip: bool = True


def _is_enigma(probe: Probe) -> bool:
    return not probe.is_gzipped and kinds.identify(probe.path).kind is not None


def _enigma_layers(probe: Probe, reading: Reading) -> dict[str, LayerData]:
    file = EnigmaFile(probe.path, reading.wanted, reading.report)
    names = [reading.wanted] if reading.wanted else [schema.name for schema in LAYERS[file.kind]]
    return {name: file.layer(name) for name in names}


def _flightgear_content(probe: Probe) -> str:
    return flightgear.content_of(probe.text, probe.path.name) or ""


def _is_geojson(probe: Probe) -> bool:
    return probe.text.lstrip("\x1e \n\t").startswith("{") and bool(
        re.search(r'"(features|geometry|coordinates)"', probe.text)
    )


def _is_other_gis(probe: Probe) -> bool:
    # GDAL would follow a virtual data source to any file or address, whatever its name.
    is_link = bool(re.search(rb"(?i)<OGR(VRT|WFS)DataSource", probe.head))
    return not is_link and (probe.head.startswith(b"SQLite format 3") or probe.ending in _OTHER_GIS_ENDINGS)


def _is_table(probe: Probe) -> bool:
    if probe.root or not probe.text.strip() or probe.text.lstrip().startswith(("{", "[")):
        return False
    return probe.ending in (".csv", ".tsv") or csv_table.known_columns(probe.text, recognition.is_any_known) >= 2


def _has_own_geometry(probe: Probe) -> bool:
    """A CSV file with a WKT column, or with the side file that tells GDAL its CRS."""
    has_wkt = re.match(r'(?i)([^\n]*[,;\t])?"?WKT"?[,;\t\n]', probe.text)
    return probe.ending == ".csv" and bool(has_wkt or probe.path.with_suffix(".prj").exists())


ENIGMA = FileFormat("Enigma file", _is_enigma, _enigma_layers, reads_gzip=False)
ZIP = FileFormat("zip", lambda probe: probe.head.startswith(archives.ZIP_MARKS), reads_gzip=False)
TEXT_TABLE = FileFormat("table", _is_table, parts=file_tables.text_parts)
GEOJSON = FileFormat(
    "GeoJSON", _is_geojson, parts=lambda path, _: qgis_layers.file_parts(path, False), reads_gzip=False
)
FORMATS = (
    ENIGMA,
    FileFormat("spreadsheet", lambda probe: spreadsheet.recognises(probe.members), parts=file_tables.workbook_parts),
    FileFormat(
        "KMZ",
        lambda probe: "doc.kml" in probe.members or (probe.ending == ".kmz" and bool(probe.members)),
        parts=file_tables.kml_parts,
    ),
    ZIP,
    FileFormat("GPX", lambda probe: probe.root == "gpx", parts=file_tables.gpx_parts),
    FileFormat("KML", lambda probe: probe.root == "kml", parts=file_tables.kml_parts),
    FileFormat(
        "Garmin flight plan",
        lambda probe: probe.root == flight_plans.GARMIN_ROOT,
        lambda probe, reading: plan_layers(probe.path, reading.report),
    ),
    FileFormat(
        "Little Navmap plan",
        lambda probe: probe.root == flight_plans.LITTLE_NAVMAP_ROOT,
        lambda probe, reading: plan_layers(probe.path, reading.report),
    ),
    GEOJSON,
    FileFormat(
        "SeeYou CUP",
        lambda probe: cup.recognises(probe.text),
        lambda probe, reading: cup_layers(probe.path, reading.report, reading.route_report),
    ),
    FileFormat(
        "OpenAir",
        lambda probe: not probe.root and openair.recognises(probe.text),
        lambda probe, reading: {
            "airspaces": openair_layer(probe.path, reading.tolerance, Reprojection(), reading.report)
        },
    ),
    FileFormat(
        "FlightGear data",
        lambda probe: bool(_flightgear_content(probe)),
        lambda probe, reading: file_layers(probe.path, _flightgear_content(probe), reading.report),
    ),
    FileFormat(
        "GIS file",
        lambda probe: _is_other_gis(probe) or (_has_own_geometry(probe) and _is_table(probe)),
        parts=lambda path, _: qgis_layers.file_parts(path),
        reads_gzip=False,
    ),
    TEXT_TABLE,
)


def format_of(probe: Probe) -> FileFormat | None:
    return next((entry for entry in FORMATS if entry.recognises(probe)), None)


def seems_to_be(probe: Probe) -> str:
    """For a file of no known format."""
    if not probe.head.strip():
        return "empty"
    if probe.head[:8].upper() == b"NAVIDATA" or (probe.ending in (".evd", ".ewd") and not probe.text):
        return kinds.identify(probe.path).description
    if probe.root:
        return "a web page" if probe.root.lower() in ("html", "head", "body") else f"XML of the kind <{probe.root}>"
    if probe.text.lstrip().startswith(("{", "[")):
        return "JSON, but not GeoJSON"
    found = next((words for mark, words in _FOREIGN_MARKS.items() if probe.head.startswith(mark)), None)
    if found or not probe.text:
        return found or "a binary file of another program"
    first_line = quoted(probe.text.strip().partition("\n")[0], 60)
    return f"text of another kind, or a table whose header has no latitude and longitude. It starts {first_line}"


def unknown(probe: Probe) -> EnigmaError:
    return EnigmaError(f"{probe.path.name} cannot be used: it seems to be {seems_to_be(probe)}. {TAKEN}")
