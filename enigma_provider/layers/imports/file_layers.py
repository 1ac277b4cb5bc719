"""The layers of a file of any known format."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from itertools import compress
from pathlib import Path
from typing import Any

import numpy as np

from ...formats import registry
from ...formats.enigma import Airports, kinds, records
from ...formats.notam import areas as notam_areas
from ...formats.openair.dataset import read_airspaces
from ...formats.probe import Reading
from ...formats.registry import Format
from ...geometry import wkb
from ...model import Airfield, Dataset, Holds, Site, airfields_in, columns_of, renamed
from ...support import EnigmaError, Provenance, Report, decode_file, files, naming
from ...tables.as_records import dataset_of
from ...values import periods
from ...values.codes import WAYPOINT_TYPES, name_of
from ...values.units import Floats, to_degrees
from .. import schemas
from ..crs import Reprojection
from ..layer_data import Columns, LayerData
from . import flightgear_layers
from .airport_layers import frequency_layer, source_runway_layer
from .airspace_layer import source_airspace_layer
from .enigma_layers import EnigmaFile, layer_names
from .waypoint_layers import legs_between


def of_file(entry: Format, reading: Reading, wanted: str | None = None) -> tuple[dict[str, LayerData], Report | None]:
    """The layers by name, and the complaints that concern only the route. `wanted` may spare making the others."""
    if entry is registry.ENIGMA:
        names = layer_names(reading.path, wanted)
        file = EnigmaFile(reading.path, names[0], reading.report)
        return {name: file.layer(name) for name in names}, None
    with naming(reading.path):
        if entry is registry.FLIGHTGEAR:  # Its layers have much that a card has no place for.
            return flightgear_layers.file_layers(reading), None
        code = entry.code
        found = code.dataset(reading) if entry.gives_records else dataset_of(code.sheets(reading)[0], reading)
        if found.notams:
            now = periods.start_of(reading.today)
            in_force = notam_areas.in_force(found.notams, now, reading.report)
            areas = notam_areas.find(in_force, (), now, reading.tolerance, reading.report)
            found.airspaces = notam_areas.airspaces_of(areas)
    return _of_dataset(found, reading.report), found.route and found.route.complaints


def openair_layer(
    path: Path, tolerance: float, target: Reprojection, report: Report, unit: str | None = None
) -> LayerData:
    """`unit` ("m" or "ft") serves for limits that name none."""
    identity = kinds.identify(path)
    if identity.kind is not None and not identity.empty:
        raise EnigmaError(f"{path.name} is not OpenAir text. It is {identity.description}. {identity.remedy}")
    with naming(path):
        text = decode_file(files.read_text_bytes(path), path.name, report)
        source, complaints = Provenance(path.name, path, is_named=False), Report(report.progress)
        airspaces = read_airspaces(source, text, tolerance, complaints, unit)
    report.take_in(complaints, source)
    return source_airspace_layer(airspaces, target, report)


def _of_dataset(found: Dataset, report: Report) -> dict[str, LayerData]:
    layers, degrees = {}, Reprojection()
    if Holds.AIRSPACE in found.holds:
        layers["airspaces"] = source_airspace_layer(found.airspaces, degrees, report)
    sites = list(map(renamed, found.sites, found.keys)) if found.keys else found.sites
    further = [field for field in schemas.FURTHER_FIELDS if field.name in found.further]
    if Holds.WAYPOINTS in found.holds:
        layers["waypoints"] = _points(schemas.WAYPOINTS.plus(*further), sites, found.further)
    if Holds.AIRPORTS in found.holds:
        is_airfield, airfields = [isinstance(site, Airfield) for site in sites], airfields_in(sites)
        of_airfields = {name: list(compress(column, is_airfield)) for name, column in found.further.items()}
        layers["airports"] = _points(schemas.AIRPORTS.plus(*further), airfields, of_airfields)
        runways = [runway._replace(airfield=it.ident) for it in airfields for runway in it.source_runways]
        layers["runways"] = source_runway_layer(runways, degrees)
        layers["frequencies"] = frequency_layer(Airports(records.airports_of(airfields), [], []))
    if found.route:
        numbers = [number for number, point in enumerate(found.route.points) if point]
        points = list(filter(None, found.route.points))
        layers["route"] = _points(schemas.ROUTE, points, {"seq": [number + 1 for number in numbers]})
        idents = [point.ident for point in points]
        layers["legs"] = legs_between(idents, _positions(points), numbers, degrees, report.progress)
    return layers


def _positions(sites: Sequence[Site]) -> Floats:
    return np.array([site.degrees or to_degrees(site.position) for site in sites], np.float64).reshape(-1, 2)


def _points(schema: schemas.Schema, sites: Sequence[Site], further: Mapping[str, Sequence[Any]]) -> LayerData:
    columns = point_columns(schema, sites, further)
    return LayerData(schema, columns, wkb.points(_positions(sites)), [site.origin.row or 0 for site in sites])


def point_columns(schema: schemas.Schema, sites: Sequence[Site], further: Mapping[str, Sequence[Any]]) -> Columns:
    values = {
        **columns_of(sites, "ident", "name"),
        "type": [name_of(site.type, WAYPOINT_TYPES) for site in sites],
        "elev_ft": [site.elevation for site in sites],
        "freq_khz": [site.kilohertz or None for site in sites],
        **further,
    }
    return [[None if value == "" else value for value in values[name]] for name in schema.names]
