"""The formats that the plugin reads and writes. The card, the drop, the Browser, the filters and messages go by it.

To add one, write a module, and add an entry to FORMATS. The module has:

- `recognises(probe) -> bool`, unless the entry has an `xml_root`;
- `dataset(reading) -> Dataset` for a known format, or `sheets(reading) -> list[NamedSheet]` for anybody's columns;
- `stated_date(text) -> date | None`, if a file's start tells its date in a way of its own;
- `why_spare(path, others) -> str | None`, if a folder or a zip may have files that must not be read on their own.

A format that `convert` writes also names a module in `writing/`, which has:

- `HOLDS`, the kinds of record that it takes;
- `lines(cargo) -> Iterator[str]`, which reports all that the format cannot hold of those.

QGIS asks for the endings at its start, so a module is imported only when a file is looked at.
"""

from __future__ import annotations

from collections.abc import Callable
from importlib import import_module
from typing import TYPE_CHECKING, Any, NamedTuple

if TYPE_CHECKING:
    from .probe import Probe


class Format(NamedTuple):
    title: str
    module: str  # Below this package.
    own_endings: str = ""  # With spaces between them. An unreadable file of these is a damaged source, and no readme.
    other_endings: str = ""
    listed_as: str = ""  # In the list of what the plugin takes, if not by its title.
    icon: str = "plugin"  # A name in `icons/`, for the Browser.
    xml_root: str = ""
    reads_gzip: bool = True
    is_chart: bool = False  # For one that gives sheets: whether it opens as layers, since QGIS cannot open it.
    writing: str = ""  # Its writer's module, if it has one.
    written_endings: str = ""

    @property
    def endings(self) -> tuple[str, ...]:
        return (*self.other_endings.split(), *self.own_endings.split())

    @property
    def file_filter(self) -> str:
        return file_filter(self.title, *self.endings)

    @property
    def code(self) -> Any:
        return import_module(f"{__package__}.{self.module}")

    @property
    def writer(self) -> Any:
        return import_module(f"{__package__}.{self.writing}")

    @property
    def gives_records(self) -> bool:
        return hasattr(self.code, "dataset")

    @property
    def has_layers(self) -> bool:
        return self.is_chart or self.gives_records

    @property
    def is_plan(self) -> bool:
        return self.icon == "route"

    def recognises(self, probe: Probe) -> bool:
        return bool(probe.root == self.xml_root if self.xml_root else self.code.recognises(probe))


ENIGMA = Format("Enigma file", "enigma.dataset", ".evd", ".ewd .rte .ert .bak", "Enigma files", reads_gzip=False)
OPENAIR = Format(
    "OpenAir",
    "openair.dataset",
    ".air .openair",
    ".txt",
    icon="airspace",
    writing="writing.openair",
    written_endings=".txt .openair",
)
BRIEFING = Format("NOTAM briefing", "notam.dataset", ".notam", ".txt", "NOTAM briefings", "airspace")
_SIMULATORS = "FlightGear's and X-Plane's apt.dat, nav.dat and fix.dat"
FLIGHTGEAR = Format("FlightGear data", "flightgear.dataset", "", ".dat .apt .nav .ils .fix", _SIMULATORS, "airports")
SPREADSHEET = Format("spreadsheet", "tabular.spreadsheet", ".xlsx .ods", listed_as="Excel and OpenDocument sheets")
GEOJSON = Format("GeoJSON", "geojson", ".geojson", ".json", reads_gzip=False)
# The first that recognises a file reads it.
FORMATS = [
    ENIGMA,
    SPREADSHEET,
    Format("GPX", "xml.xml_features", ".gpx", xml_root="gpx", writing="writing.gpx", written_endings=".gpx"),
    Format("KML", "xml.xml_features", ".kml", xml_root="kml", writing="writing.kml", written_endings=".kml"),
    Format("KMZ", "xml.xml_features", ".kmz"),
    Format("Garmin flight plan", "xml.flight_plans", "", ".fpl", "Garmin FPL", "route", "flight-plan"),
    Format("Little Navmap plan", "xml.flight_plans", "", ".lnmpln", "Little Navmap plans", "route", "LittleNavmap"),
    Format("SkyDemon plan", "xml.skydemon", "", ".flightplan", "SkyDemon plans", "route", "DivelementsFlightPlanner"),
    Format("AIXM 4.5 or OFMX", "aixm45.dataset", ".aixm .ofmx", ".xml", "AIXM 4.5, OFMX", "airspace"),
    Format("AIXM 5.1", "aixm51.dataset", ".aixm51", ".xml", icon="airspace"),
    Format("openAIP XML", "openaip.aip", ".aip", icon="airspace", xml_root="OPENAIP"),
    Format("openAIP JSON", "openaip.plain_json", "", ".json", icon="airspace", is_chart=True),
    GEOJSON,
    Format("ARINC 424", "arinc424.dataset", "", ".pc .424 .dat .txt", icon="airports"),
    BRIEFING,
    Format("SeeYou CUP", "cup", ".cup", icon="waypoints", writing="writing.cup", written_endings=".cup"),
    OPENAIR,
    FLIGHTGEAR,
]
# These go by a file's ending, or by little more, and so are asked last.
GIS = Format("GIS file", "gis", ".gpkg", ".shp", "GeoPackage, Shapefile", reads_gzip=False)
TABLE = Format("table", "tabular.csv_table", "", ".csv .tsv", "CSV")


ALL_FILES = "All files (*)"


def file_filter(title: str, *endings: str, first: Callable[[str], str] = str.upper) -> str:
    """For a file dialog, which on some systems minds the letter case. A new file gets the first ending."""
    cases = (case for ending in endings for case in (first(ending), first(ending).swapcase()))
    return f"{title} ({' '.join(f'*{case}' for case in cases)})"


def all_formats() -> list[Format]:
    return [*FORMATS, GIS, TABLE]


def format_of(probe: Probe) -> Format | None:
    return next((entry for entry in all_formats() if entry.recognises(probe)), None)


def writers() -> list[Format]:
    return [entry for entry in reversed(FORMATS) if entry.writing]


def writer_for(ending: str) -> Format | None:
    return next((entry for entry in writers() if ending.lower() in entry.written_endings.split()), None)


def layer_endings() -> tuple[str, ...]:
    """Of the other programs' files that open as layers."""
    endings = (ending for entry in FORMATS if entry.has_layers and entry is not ENIGMA for ending in entry.endings)
    return (*endings, ".gz")


def plan_endings() -> list[str]:
    return [*(ending for entry in FORMATS if entry.is_plan for ending in entry.endings), ".gpx", ".ert", ".rte"]


def what_is_taken() -> str:
    names = ", ".join(entry.listed_as or entry.title for entry in all_formats())
    return f"The plugin takes {names}, also gzipped or in a zip."
