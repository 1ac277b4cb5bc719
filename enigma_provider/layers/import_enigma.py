"""Any Enigma file to its layers, each made only when it is asked for."""

from __future__ import annotations

from pathlib import Path

from ..card import altitude_offset
from ..card.contents import path_on
from ..formats import enigma_files, kinds
from ..formats.airports_reader import Airports
from ..formats.airspace_reader import Airspaces
from ..formats.kinds import CARD_NAMES, Kind
from ..formats.waypoints import AltitudeOffset, Waypoints
from ..intake import schemas
from ..intake.crs import Reprojection
from ..support import backups
from ..support.errors import Cancelled, EnigmaError
from ..support.report import Place, Report, Topic
from . import import_airports, import_airspace, import_waypoints
from .layer_data import LayerData

LAYERS: dict[Kind, tuple[schemas.Schema, ...]] = {
    Kind.AIRSPACE: (schemas.AIRSPACES,),
    Kind.AIRPORTS: (schemas.AIRPORTS, schemas.RUNWAYS, schemas.FREQUENCIES, schemas.SECTIONS),
    Kind.WAYPOINTS: (schemas.WAYPOINTS,),
    Kind.ROUTE: (schemas.ROUTE, schemas.LEGS),
}


class EnigmaFile:
    def __init__(self, path: Path, wanted: str | None, report: Report) -> None:
        self.path, self._report = path, report
        self.kind = self.kind_of(path, wanted)
        self.offset = 0
        self.found: Airspaces | Airports | Waypoints
        if self.kind is Kind.AIRSPACE:
            self.found = enigma_files.read_airspace(path, report)
        elif self.kind is Kind.AIRPORTS:
            self.found = enigma_files.read_airports(path, report)
        else:
            self.found = enigma_files.read_waypoints(path, report, self.kind)
            self.offset = altitude_offset.offset_for(path, AltitudeOffset.BY_EXTENSION, report)

    def layer(self, name: str) -> LayerData:
        found, report, degrees = self.found, self._report, Reprojection()
        if isinstance(found, Airspaces):
            return import_airspace.airspace_layer(found.records, found.place, degrees, report)
        if isinstance(found, Waypoints):
            if name == schemas.LEGS.name:
                return import_waypoints.legs_layer(found, degrees, report.progress)
            return import_waypoints.waypoint_layer(found, self.offset, degrees, report, name == schemas.ROUTE.name)
        if name == schemas.RUNWAYS.name:
            return import_airports.runway_layer(found, degrees, report)
        if name == schemas.FREQUENCIES.name:
            return import_airports.frequency_layer(found)
        if name == schemas.SECTIONS.name:
            return import_airports.section_layer(found, report)
        return import_airports.airport_layer(found, self._names(found), degrees, report)

    def _names(self, found: Airports) -> list[str | None] | None:
        beside = path_on(self.path.parent, Kind.WAYPOINTS)
        if not beside.exists():
            self._report.note("The airports have no names, since there is no WAYPOINT.EWD beside their file.")
            return None
        try:
            return import_airports.names_from(beside, found, self._report)
        except Cancelled:
            raise
        except EnigmaError as error:
            place = Place(CARD_NAMES[Kind.WAYPOINTS], "")
            self._report.add(Topic.UNREADABLE, place, f"The airports have no names. {error}")
            return None

    @staticmethod
    def kind_of(path: Path, layer_name: str | None) -> Kind:
        kind = kinds.kind_of(path)
        if (
            path.suffix.lower() == ".bak"
            and kind is Kind.WAYPOINTS
            and backups.in_any_case(path.parent, f"{path.stem}.ERT").exists()
        ):
            kind = Kind.ROUTE
        having = next((other for other in LAYERS if layer_name in [schema.name for schema in LAYERS[other]]), None)
        # A waypoint file and a route are one format. Of an empty file, only the layer still knows the kind.
        if having and (having is kind or {having, kind} == {Kind.WAYPOINTS, Kind.ROUTE} or kinds.identify(path).empty):
            return having
        if layer_name:
            names = ", ".join(schema.name for schema in LAYERS[kind])
            raise EnigmaError(
                f'{path.name} is {kind.description}, and has no layer "{layer_name}". Its layers are: {names}.'
            )
        return kind
