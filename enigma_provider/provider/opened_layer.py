"""One layer of an Enigma file, as the data provider opens it."""

from __future__ import annotations

import zlib
from pathlib import Path
from typing import NamedTuple

from ..formats import enigma_files, kinds
from ..formats.kinds import CARD_NAMES, Kind
from ..formats.waypoints import AltitudeOffset
from ..intake import schemas
from ..intake.crs import Reprojection
from ..intake.schemas import Schema
from ..layers import import_airports, import_airspace, import_waypoints
from ..layers.layer_data import LayerData
from ..support import files
from ..support.errors import EnigmaError
from ..support.report import ERROR, Place, Report, Topic
from .editing import AirspaceEditor, Editor, WaypointEditor

LAYERS: dict[Kind, tuple[Schema, ...]] = {
    Kind.AIRSPACE: (schemas.AIRSPACES,),
    Kind.AIRPORTS: (schemas.AIRPORTS, schemas.RUNWAYS, schemas.FREQUENCIES, schemas.SECTIONS),
    Kind.WAYPOINTS: (schemas.WAYPOINTS,),
    Kind.ROUTE: (schemas.ROUTE, schemas.LEGS),
}


class Document(NamedTuple):
    data: LayerData
    report: Report
    editor: Editor | None
    why_read_only: str | None


def fingerprint(path: Path) -> tuple[int, int]:
    """By content, because FAT cards keep times only to two seconds."""
    checksum = size = 0
    with files.opened(path) as file:
        while chunk := file.read(1024**2):
            checksum, size = zlib.crc32(chunk, checksum), size + len(chunk)
    return checksum, size


def open_layer(path: Path, name: str | None) -> Document:
    """Without a name, the file's first layer."""
    kind = kinds.kind_of(path)
    if name and kinds.identify(path).empty:
        # All its records may have been deleted, and then only the layer still knows its kind.
        kind = next((other for other in LAYERS if name in [schema.name for schema in LAYERS[other]]), kind)
    name = name or LAYERS[kind][0].name
    # A waypoint file and a route are one format, so either can be opened as the other.
    kindred = (Kind.WAYPOINTS, Kind.ROUTE) if kind in (Kind.WAYPOINTS, Kind.ROUTE) else (kind,)
    if name not in [schema.name for other in kindred for schema in LAYERS[other]]:
        names = ", ".join(schema.name for schema in LAYERS[kind])
        raise EnigmaError(f'{path.name} is {kind.description}, and has no layer "{name}". Its layers are: {names}.')

    report, target = Report(), Reprojection()
    editor: Editor | None = None
    reason = None
    if kind is Kind.AIRSPACE:
        found = enigma_files.read_airspace(path, report)
        data = import_airspace.airspace_layer(found.records, found.place, target, report)
        editor = AirspaceEditor(found.records, found.tiled)
    elif kind is Kind.AIRPORTS:
        data = _airports_layer(path, name, report)
        reason = 'An airports file is not edited in place. Use "Import airports", edit, and "Export airports".'
    else:
        points = enigma_files.read_waypoints(path, report, kind)
        offset = AltitudeOffset.BY_EXTENSION.feet(path, report)
        if name == schemas.LEGS.name:
            data, reason = (
                import_waypoints.legs_layer(points, target, report.progress),
                "Legs follow the route. Edit its points.",
            )
        else:
            is_route = name == schemas.ROUTE.name
            data = import_waypoints.waypoint_layer(points, offset, target, report, as_route=is_route)
            editor = WaypointEditor(points.records, offset, is_route)
    if errors := report.with_severity(ERROR):
        editor = None
        reason = f"The file is damaged, and saving would lose what could not be read. {errors[0]}"
    return Document(data, report, editor, reason)


def _airports_layer(path: Path, name: str, report: Report) -> LayerData:
    found = enigma_files.read_airports(path, report)
    if name == schemas.RUNWAYS.name:
        return import_airports.runway_layer(found, Reprojection(), report)
    if name == schemas.FREQUENCIES.name:
        return import_airports.frequency_layer(found)
    if name == schemas.SECTIONS.name:
        return import_airports.section_layer(found)
    names = None
    try:
        if beside := files.find(path.parent, CARD_NAMES[Kind.WAYPOINTS]):
            names = import_airports.names_from(beside, found, report)
        else:
            report.note("The airports have no names, since there is no WAYPOINT.EWD beside their file.")
    except EnigmaError as error:
        report.add(Topic.UNREADABLE, Place(CARD_NAMES[Kind.WAYPOINTS], ""), f"The airports have no names. {error}")
    return import_airports.airport_layer(found, names, Reprojection(), report)
