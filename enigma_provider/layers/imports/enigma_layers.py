"""Any Enigma file to its layers, each made only when it is asked for."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path

from ...card.altitude_offset import offset_for
from ...formats.enigma import Airports, Airspaces, AltitudeOffset, Kind, Waypoints, dataset, enigma_files, kinds
from ...model import Box
from ...support import EnigmaError, Report
from .. import schemas
from ..crs import Reprojection
from ..layer_data import LayerData
from . import airport_layers, airspace_layer, waypoint_layers

LAYERS: dict[Kind, tuple[schemas.Schema, ...]] = {
    Kind.AIRSPACE: (schemas.AIRSPACES,),
    Kind.AIRPORTS: (schemas.AIRPORTS, schemas.RUNWAYS, schemas.FREQUENCIES, schemas.SECTIONS),
    Kind.WAYPOINTS: (schemas.WAYPOINTS,),
    Kind.ROUTE: (schemas.ROUTE, schemas.LEGS),
}


def kind_having(layer_name: str | None) -> Kind | None:
    return next((kind for kind, own in LAYERS.items() if any(schema.name == layer_name for schema in own)), None)


def layer_names(path: Path, wanted: str | None = None) -> list[str]:
    """All the file's layers, or only the wanted one."""
    kind, having = dataset.kind_of(path), kind_having(wanted)
    names = [schema.name for schema in LAYERS[kind]]
    if not wanted:
        return names
    # A waypoint file and a route are one format. Of an empty file, only the layer still knows the kind.
    if having and (kinds.are_one_format(kind, having) or kinds.identify(path).empty):
        return [wanted]
    cause = f'{path.name} is {kind.description}, and has no layer "{wanted}".'
    raise EnigmaError(f"{cause} Its layers are: {', '.join(names)}.")


class EnigmaFile:
    def __init__(
        self, path: Path, layer_name: str, report: Report, offset: int = 0, extent: Sequence[Box] | None = None
    ) -> None:
        """Reads the file as the kind that has this layer. `offset` is an `AltitudeOffset`."""
        self.path, self._report, kind = path, report, kind_having(layer_name) or Kind.WAYPOINTS
        self.offset = 0
        self.names: Callable[[Airports], list[str | None] | None] = partial(dataset.names_beside, path, report=report)
        self.found: Airspaces | Airports | Waypoints
        if kind is Kind.AIRSPACE:
            self.found = enigma_files.read_airspace(path, report, extent)
        elif kind is Kind.AIRPORTS:
            self.found = enigma_files.read_airports(path, report)
        else:
            self.found = enigma_files.read_waypoints(path, report, kind)
            self.offset = offset_for(path, report, AltitudeOffset(offset))

    def layer(self, name: str, crs: Reprojection | None = None) -> LayerData:
        found, report, target = self.found, self._report, crs or Reprojection()
        if isinstance(found, Airspaces):
            return airspace_layer.airspace_layer(found.records, found.place, target, report)
        if isinstance(found, Waypoints):
            if name == schemas.LEGS.name:
                return waypoint_layers.legs_layer(found, target, report.progress)
            return waypoint_layers.waypoint_layer(found, self.offset, target, report, name == schemas.ROUTE.name)
        if name == schemas.RUNWAYS.name:
            return airport_layers.runway_layer(found, target, report)
        if name == schemas.FREQUENCIES.name:
            return airport_layers.frequency_layer(found)
        if name == schemas.SECTIONS.name:
            return airport_layers.section_layer(found, report)
        return airport_layers.airport_layer(found, self.names(found), target, report)
