"""The parts of a file, such as its sheets, folders or layers, and what each holds."""

from __future__ import annotations

import re
from collections.abc import Sequence
from enum import Enum
from typing import NamedTuple

from ..formats.xml_features import AREA, LINE, POINT
from ..geometry import wkb
from ..support.text import as_text, key_of
from . import field_names, recognition
from .inputs import Input, Sheet

_SHAPES = {
    **dict.fromkeys((wkb.POINT, wkb.MULTI_POINT), POINT),
    **dict.fromkeys((wkb.LINE, wkb.MULTI_LINE), LINE),
    **dict.fromkeys((wkb.POLYGON, wkb.MULTI_POLYGON), AREA),
}
_AIRPORTS_IN_NAME = re.compile(r"airport|airfield|aerodrom|flugpl|vliegveld")
# In German and Dutch, a runway's width and length have the names of latitude and longitude.
_ALSO_A_WIDTH = ("breite", "breedte")


class Holds(Enum):
    """The values are the words for the user. Those of the plugin's layers are the layers' names."""

    AIRSPACE = "airspaces"
    AIRPORTS = "airports"
    WAYPOINTS = "waypoints"
    RUNWAYS = "runways"
    FREQUENCIES = "frequencies"
    SECTIONS = "sections"
    ROUTE = "route"
    LEGS = "legs"
    LINES = "lines"
    TRACK = "track"
    UNKNOWN = "columns that were not recognised"


class Part(NamedTuple):
    name: str  # As in PATH|layername=NAME.
    holds: Holds
    source: Input
    is_repeat: bool = False  # Another part of the file has all that this one has.
    closed_lines: Sequence[str] = ()  # Their names. Each may be an airspace that was drawn as a line.


def shape_of(geometry: bytes | None) -> str | None:
    return _SHAPES[geometry[1]] if geometry else None


def closed_lines(sheet: Sheet) -> list[str]:
    rings = wkb.to_rings([item if shape_of(item) == LINE else None for item in sheet.geometries or ()])
    is_closed = (rings.points[rings.starts[:-1]] == rings.points[rings.starts[1:] - 1]).all(axis=1)
    rows = dict.fromkeys(rings.owners[is_closed & (rings.lengths > 3)].tolist())
    names = next((column for name, column in zip(sheet.header, sheet.columns) if key_of(name) == "name"), None)
    return [(names and as_text(names[row])) or f"{sheet.id_word} {sheet.ids[row]}" for row in rows]


def what_it_holds(
    name: str, header: Sequence[str], shape: str | None, columns: Sequence[Sequence[object]] = ()
) -> Holds:
    """`shape` is that of its geometry, where it has any."""
    if shape == AREA:
        return Holds.AIRSPACE
    blank: list[list[object]] = [[] for _ in header]
    known, points = recognition.identify(field_names.POINTS, header, [False] * len(header), blank)
    runways, radios, sections = (
        recognition.identify(kind, header, [False] * len(header), blank)[1]
        for kind in (field_names.RUNWAYS, field_names.FREQUENCIES, field_names.SECTIONS)
    )
    is_runways = {"airport", "runway"} <= set(runways)
    if shape == LINE:
        return Holds.RUNWAYS if is_runways else Holds.LEGS if "from_ident" in header else Holds.LINES
    is_placed = {"latitude", "longitude"} <= set(points)
    if is_placed and is_runways and "runway" in points and "name" not in points:
        is_placed = key_of(header[points["latitude"].indexes[0] or 0]) not in _ALSO_A_WIDTH
    if is_placed and columns and (both := points["latitude"]).indexes == points["longitude"].indexes and both.convert:
        # A "position" is also a rank, or a controller's post.
        is_placed = any(isinstance(both.convert(value), float) for value in columns[both.indexes[0] or 0][:100])
    if shape == POINT or is_placed:
        if known and "route" in points and {"route_point_id", "track_seg_point_id"} & set(header):
            return Holds.ROUTE if "route_point_id" in header else Holds.TRACK
        if "seq" in points and ("seq" in header or "route" in name.lower()):
            return Holds.ROUTE
        are_airports = known.are_airports if known else _AIRPORTS_IN_NAME.search(name.lower())
        return Holds.AIRPORTS if are_airports else Holds.WAYPOINTS
    has_half_a_position = ("latitude" in points) != ("longitude" in points)
    if {"airport", "freq_mhz"} <= set(radios) and "runway" not in points and not has_half_a_position:
        return Holds.FREQUENCIES
    if is_runways and (len(runways) > 2 or "runway" in points):
        return Holds.RUNWAYS
    return Holds.SECTIONS if "airport" in sections and {"text", "data"} & set(sections) else Holds.UNKNOWN
