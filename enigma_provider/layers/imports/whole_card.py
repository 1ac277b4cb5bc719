"""All of a card as one set of layers, with each airport once."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import chain
from pathlib import Path
from typing import NamedTuple

from ...card import wording
from ...card.altitude_offset import offset_for
from ...card.on_disk import is_card, warn_of_empty_files
from ...card.routes import stored_routes
from ...formats import packed_card
from ...formats.enigma import CARD_NAMES, Airports, Kind, enigma_files, path_on, records, waypoints
from ...formats.enigma.contents import Contents
from ...formats.packed_card import PackedCard
from ...model import Airfield, airfields_in
from ...support import EnigmaError, Place, Provenance, Report, Topic, on_card
from .. import schemas
from ..crs import Reprojection
from ..layer_data import LayerData, point_geometries, unit_positions
from . import airport_layers
from .airspace_layer import airspace_rows
from .enigma_layers import EnigmaFile
from .file_layers import point_columns


class WholeCard(NamedTuple):
    layers: list[LayerData]
    contents: Contents  # What could be read of the three files.
    packed: PackedCard

    @property
    def written(self) -> int:
        return sum(data.size for data in self.layers if data.schema.name in ("airspaces", "airports", "waypoints"))


def read(folder: Path, target: Reprojection, report: Report) -> WholeCard:
    """A damaged file gives what is whole, with errors for the rest."""
    routes = stored_routes.own_paths_on(folder, report)
    if not (is_card(folder) or routes):
        raise EnigmaError(f"{folder} has no {', '.join(CARD_NAMES.values())} or route. Choose a card's folder.")
    warn_of_empty_files(folder, report)
    paths = {kind: path for kind in CARD_NAMES if (path := path_on(folder, kind)).is_file()}
    reports = {kind: Report(report.progress) for kind in CARD_NAMES}
    contents, layers, outlines = Contents(), [], {}
    with report.progress.stage(0, 0.5):
        if Kind.AIRSPACE in paths:
            found = enigma_files.read_airspace(paths[Kind.AIRSPACE], reports[Kind.AIRSPACE])
            contents.airspaces, contents.tiled = list(map(records.airspace_of, found.records)), found.tiled
            rows = airspace_rows(found.records, found.place, target, reports[Kind.AIRSPACE])
            shown = ((shape, record) for shape, record in zip(rows.geometries or (), found.records) if shape)
            outlines = packed_card.outlines_of(target.name, shown)
            layers.append(rows.located())
    with report.progress.stage(0.5, 0.8):
        if Kind.AIRPORTS in paths:
            airports = enigma_files.read_airports(paths[Kind.AIRPORTS], reports[Kind.AIRPORTS])
            contents.airports = airports.airports
            layers += _facility_layers(airports, target, reports[Kind.AIRPORTS])
    with report.progress.stage(0.8, 0.9):
        if Kind.WAYPOINTS in paths:
            points = enigma_files.read_waypoints(paths[Kind.WAYPOINTS], reports[Kind.WAYPOINTS])
            contents.waypoints, contents.offset = waypoints.as_list(points), offset_for(paths[Kind.WAYPOINTS], report)
        for kind, own in reports.items():
            report.take_in(own, Provenance(CARD_NAMES[kind]))
        if paths.keys() - {Kind.AIRSPACE}:
            waypoint_layer, airport_layer = _point_layers(contents, target, report)
            layers += [waypoint_layer, airport_layer] if Kind.AIRPORTS in paths else [waypoint_layer]
    with report.progress.stage(0.9, 1):
        layers += _route_layers(routes, target, report)
    layers.sort(key=lambda data: list(schemas.CHARTED).index(data.schema.name))
    return WholeCard(layers, contents, PackedCard(contents.tiled, contents.offset, outlines))


def _facility_layers(found: Airports, target: Reprojection, report: Report) -> list[LayerData]:
    runways = airport_layers.runway_layer(found, target, report)
    return [runways, airport_layers.frequency_layer(found), airport_layers.section_layer(found, report)]


def _point_layers(contents: Contents, target: Reprojection, report: Report) -> list[LayerData]:
    """The waypoints and the airports. Their ids are their numbers in the waypoint file, which keeps its order."""
    sites = contents.sites()

    def place(row: int) -> Place:
        return on_card(sites[row].ident, sites[row].kind, sites[row])

    for site in airfields_in(sites):
        if site.lagging:
            differences = "; ".join(wording.point_differences(site.lagging._replace(name=site.name), site.as_point()))
            message = f"Its airport and its waypoint differ: {differences}. It was taken as its waypoint has it."
            report.add(Topic.DOUBTFUL, on_card(site.ident, site.kind, site), message)
    positions = unit_positions([site.longitude for site in sites], [site.latitude for site in sites])
    geometries, layers = point_geometries(positions, target, place, report), []
    for schema in (schemas.WAYPOINTS, schemas.AIRPORTS):
        rows = [row for row, site in enumerate(sites) if isinstance(site, Airfield) == (schema is schemas.AIRPORTS)]
        columns = point_columns(schema, [sites[row] for row in rows], {})
        # The id comes first: QGIS 3.42 and 3.44 otherwise write each value into the field behind its own.
        numbered, ids = schema._replace(fields=(schemas.RECORD_NUMBER, *schema.fields)), [row + 1 for row in rows]
        layers.append(LayerData(numbered, [ids, *columns], [geometries[row] for row in rows]).located())
    return layers


def _route_layers(paths: Sequence[Path], target: Reprojection, report: Report) -> list[LayerData]:
    by_route = []
    for path in paths:
        own = Report(report.progress)
        file = EnigmaFile(path, "route", own)
        layers = [file.layer(name, target) for name in ("route", "legs")]
        by_route.append([data.plus(schemas.ROUTE_NAME, [path.name] * data.size) for data in layers])
        own.skipped = 0  # A route's points are in no count.
        report.take_in(own, Provenance(path.name))
    return list(map(_one_after_the_other, zip(*by_route)))


def _one_after_the_other(layers: Sequence[LayerData]) -> LayerData:
    columns = [list(chain(*parts)) for parts in zip(*(data.columns for data in layers))]
    return LayerData(layers[0].schema, columns, [shape for data in layers for shape in data.geometries or ()])
