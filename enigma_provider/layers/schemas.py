"""The fields of every layer that the plugin makes. Names have at most ten characters, for Shapefiles."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple, cast

from qgis.core import Qgis, QgsField, QgsFields, QgsWkbTypes
from qgis.PyQt import QtCore

from ..values import lengths
from ..values.aliases import ALIASES

TEXT, WHOLE, LARGE, REAL, BINARY = "QString", "Int", "LongLong", "Double", "QByteArray"
_FIRST_WITH_META_TYPES = 33800


class Field(NamedTuple):
    name: str
    type: str
    alias: str
    length: int | None = None  # The most characters that the Enigma file holds.

    def for_qgis(self) -> QgsField:
        if Qgis.QGIS_VERSION_INT >= _FIRST_WITH_META_TYPES:
            return QgsField(self.name, getattr(QtCore.QMetaType.Type, self.type))
        return QgsField(self.name, getattr(QtCore.QVariant, self.type.removeprefix("Q")))


class Schema(NamedTuple):
    name: str
    geometry: str
    fields: tuple[Field, ...] = ()

    @property
    def names(self) -> list[str]:
        return [field.name for field in self.fields]

    @property
    def wkb_type(self) -> QgsWkbTypes.Type:
        return cast(QgsWkbTypes.Type, getattr(QgsWkbTypes.Type, self.geometry))

    def qgis_fields(self) -> QgsFields:
        fields = QgsFields()
        for field in self.fields:
            fields.append(field.for_qgis())
        return fields

    @property
    def aliases(self) -> dict[str, str]:
        """Forms and tables show a field by its alias, and scripts know it by its name."""
        return {field.name: field.alias for field in self.fields if field.alias.lower() != field.name}

    def plus(self, *fields: Field) -> Schema:
        return self._replace(fields=self.fields + fields)


def _own(name: str, kind: str, length: int | None = None) -> Field:
    return Field(name, kind, ALIASES[name], length)


def _titled(kind: str, *names: str) -> tuple[Field, ...]:
    return tuple(Field(name, kind, name.title()) for name in names)


_LONG = lengths.STRING_LENGTH
_IDENT = _own("ident", TEXT, lengths.IDENT_LENGTH)
_NAME = _own("name", TEXT, lengths.NAME_LENGTH)
_TYPE = _own("type", TEXT)
_ELEVATION = _own("elev_ft", WHOLE)
_AIRPORT = _own("airport", TEXT, lengths.IDENT_LENGTH)
_SURFACE = _own("surface", TEXT, lengths.SURFACE_LENGTH)
_LIMITS = _own("lower", TEXT), _own("upper", TEXT)
_SIZES = _own("length_ft", WHOLE), _own("width_ft", WHOLE)

AIRSPACES = Schema("airspaces", "MultiPolygon").plus(
    _own("name", TEXT, _LONG),
    _own("icao", TEXT, _LONG),
    _TYPE,
    _own("class", TEXT, _LONG),
    *_LIMITS,
    _own("lower_ft", WHOLE),
    _own("upper_ft", WHOLE),
    _own("freq1_mhz", REAL),
    _own("freq2_mhz", REAL),
    _own("comm_name", TEXT, _LONG),
    _own("exception", TEXT, _LONG),
    _own("level", TEXT, 1),
    _own("times", TEXT, _LONG),
    _own("weather", TEXT, _LONG),
)
# The fields that only restate another, for filters.
DERIVED = {"lower_ft": "lower", "upper_ft": "upper"}

AIRPORTS = Schema("airports", "Point", (_IDENT, _NAME, _TYPE, _ELEVATION))
WAYPOINTS = Schema("waypoints", "Point", (*AIRPORTS.fields, _own("freq_khz", LARGE)))
ROUTE = Schema("route", "Point", (_own("seq", WHOLE), *WAYPOINTS.fields))
LEGS = Schema("legs", "MultiLineString").plus(
    Field("seq", WHOLE, "Leg"),
    Field("from_ident", TEXT, "From"),
    Field("to_ident", TEXT, "To"),
    Field("dist_nm", REAL, "Distance (NM)"),
    Field("course", REAL, "True course"),
)
RUNWAYS = Schema("runways", "LineString").plus(
    _AIRPORT,
    _own("runway", TEXT),
    *_SIZES,
    _SURFACE,
    _own("bearing", WHOLE),
    _own("elev1_ft", WHOLE),
    _own("elev2_ft", WHOLE),
    _own("ils_data", TEXT),
)
FREQUENCIES = Schema("frequencies", "NoGeometry").plus(
    _AIRPORT,
    _TYPE._replace(length=lengths.FREQUENCY_TYPE_LENGTH),
    _own("freq_mhz", REAL),
    _own("remark", TEXT, lengths.REMARK_LENGTH),
)
SECTIONS = Schema("sections", "NoGeometry").plus(
    _AIRPORT, _TYPE._replace(type=WHOLE), _own("text", TEXT), _own("data", BINARY)
)

# The layers of a card, by name, in the order in which a chart stacks them from the top.
CHARTED = {it.name: it for it in (ROUTE, LEGS, WAYPOINTS, AIRPORTS, RUNWAYS, AIRSPACES, FREQUENCIES, SECTIONS)}


def titles(file_stem: str, names: Sequence[str]) -> dict[str, str]:
    """What a project calls each of a file's layers."""
    return {name: file_stem if len(names) == 1 else f"{file_stem} {name}" for name in names}


REPORT = Schema("report", "NoGeometry", _titled(TEXT, "severity", "item", "location", "message"))
FINDINGS = Schema("findings", "Point", REPORT.fields)
TILES = Schema("tiles", "MultiPolygon", _titled(WHOLE, "tile", "airspaces", "bytes"))

# A card's GeoPackage has all its routes in one layer.
ROUTE_NAME, RECORD_NUMBER = Field("route", TEXT, "Route"), Field("fid", LARGE, "fid")

_HEADING = Field("heading", REAL, "True heading")
_LIGHTS = Field("centre_lts", TEXT, "Centre-line lights"), Field("edge_lts", TEXT, "Edge lights")
FLIGHTGEAR_AIRPORTS = AIRPORTS.plus(
    Field("usage", TEXT, "Usage"), Field("tower", TEXT, "Control tower"), Field("buildings", TEXT, "Default buildings")
)
FLIGHTGEAR_RUNWAYS = RUNWAYS.plus(
    _HEADING,
    Field("markings", TEXT, "Markings"),
    *_LIGHTS,
    Field("guard_lts", TEXT, "Guard lights"),
    *(
        Field(name.format(end), kind, f"End {end}: {alias}")
        for end in (1, 2)
        for name, kind, alias in (
            ("tdz_lts{}", TEXT, "touchdown zone lights"),
            ("reil{}", TEXT, "end identifier lights"),
            ("slope_ind{}", TEXT, "slope indicator"),
            ("appr_lts{}", TEXT, "approach lights"),
            ("displ{}_ft", WHOLE, "displaced threshold (ft)"),
            ("stop{}_ft", WHOLE, "stopway (ft)"),
        )
    ),
)
TAXIWAYS = Schema(
    "taxiways", "MultiPolygon", (_AIRPORT, Field("taxiway", TEXT, "Taxiway"), *_SIZES, _SURFACE, _HEADING, *_LIGHTS)
)
FLIGHTGEAR_NAVAIDS = WAYPOINTS.plus(
    Field("range_nm", WHOLE, "Range (NM)"), Field("dme", TEXT, "DME"), Field("variation", REAL, "Variation (east)")
)
FLIGHTGEAR_ILS = WAYPOINTS.plus(
    Field("part", TEXT, "Part"),
    Field("system", TEXT, "System"),
    Field("descr", TEXT, "Description"),
    _AIRPORT,
    _own("runway", TEXT),
    _HEADING,
    Field("slope_deg", REAL, "Glide slope (degrees)"),
)

_COUNTRY = Field("country", TEXT, "Country")
XPLANE_AIRPORTS = FLIGHTGEAR_AIRPORTS.plus(Field("icao_code", TEXT, "ICAO code"), _COUNTRY)
# What a known format may have beside the model's values.
FURTHER_FIELDS = (
    Field("code", TEXT, "Code in the file"),
    Field("made_up", TEXT, "Made-up identifier"),
    _COUNTRY,
    Field("style", WHOLE, "SeeYou style"),
    Field("descr", TEXT, "Description"),
)
CUP_WAYPOINTS, CUP_AIRPORTS = WAYPOINTS.plus(*FURTHER_FIELDS), AIRPORTS.plus(*FURTHER_FIELDS)

CHANGES = Schema("changes", "NoGeometry", _titled(TEXT, "change", "kind", "item", "detail"))
OWN_EDITS = Schema("edits", "NoGeometry", _titled(TEXT, "kind", "item", "detail", "origin"))
OWN_ITEMS = Schema("items", "NoGeometry", OWN_EDITS.fields).plus(Field("values", TEXT, "Values to change"))
VERSIONS = Schema("versions", "NoGeometry", _titled(WHOLE, "version")).plus(
    *_titled(TEXT, "time", "action"), *_titled(WHOLE, "airspaces", "airports", "waypoints")
)
OUTLINES = Schema("outlines", "MultiPolygon", (*CHANGES.fields, Field("edition", TEXT, "Edition (old or new)")))
PLACES = Schema("places", "Point", CHANGES.fields)
CROSSINGS = Schema("crossings", "NoGeometry").plus(
    *_titled(TEXT, "name", "type", "class"),
    *_LIMITS,
    Field("enter_nm", REAL, "Entered at (NM)"),
    Field("leave_nm", REAL, "Left at (NM)"),
    _own("freq_mhz", REAL),
)
NEAR = Schema("near", "NoGeometry", CROSSINGS.fields[:5]).plus(
    Field("at_nm", REAL, "Nearest at (NM)"), Field("off_nm", REAL, "Off the route (NM)")
)
NOTAM_AREAS = Schema("areas", "MultiPolygon", AIRSPACES.fields).plus(
    *_titled(TEXT, "number", "outline"), Field("routes", TEXT, "Along these routes")
)
