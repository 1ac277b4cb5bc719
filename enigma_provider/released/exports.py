"""The steps of an export as release 0.1.0 had them, on top of the card's builder."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from itertools import islice
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from qgis.core import QgsCoordinateTransformContext

from ..card.build import attaching, exports, fitting
from ..card.build.airspaces import airspaces_from
from ..card.build.builder import Destination
from ..card.build.groups import Group
from ..card.losses import report_losses
from ..formats.enigma import Airport, Kind, Record, Waypoint, path_on, records, waypoints
from ..formats.enigma.contents import Contents
from ..formats.enigma.waypoints import Records
from ..formats.sheet import Wanted
from ..layers.features import part_of
from ..layers.inputs import Input
from ..model import FACILITIES, Airfield, Facility, Holds, Point, Site, columns_of, records_of
from ..model.sites import distinct_idents
from ..support import Report, Topic
from ..tables import parts as table_parts
from ..tables import points as table_points
from ..tables.facilities import read_facility_table
from ..tables.parts import Part, SourceFile
from ..tables.reading import read_table
from ..tables.sites import airfields_from, points_from, shared_columns
from ..tables.table import Table
from ..values.choices import DEFAULT_TOLERANCE
from ..values.lengths import NAME_LENGTH
from ..values.units import Ints


class Settings(table_parts.Settings):
    def __init__(
        self,
        report: Report,
        transform_context: QgsCoordinateTransformContext | None = None,
        tolerance: float = DEFAULT_TOLERANCE,
    ) -> None:
        super().__init__(report, tolerance)
        self.transform_context = transform_context


@dataclass
class Points(table_points.Points):
    idents: list[str] = field(default_factory=list)
    is_part: bool = False


class Parts(NamedTuple):
    runways: Input | None = None
    frequencies: Input | None = None
    sections: Input | None = None


class Card(NamedTuple):
    airspace: Sequence[Input]
    airports: Input | None
    parts: Parts
    waypoints: Sequence[Input]
    tiled: bool
    offset: int


class Prepared(NamedTuple):
    contents: dict[Kind, Iterable[bytes]]
    counts: dict[Kind, int]
    written: int
    parts: dict[str, int]


def _part(source: Input, holds: Holds, run: Settings) -> Part:
    return part_of(replace(source, transform_context=run.transform_context), holds).taken_as(holds)


def _facility_parts(parts: Parts, run: Settings) -> list[Part]:
    return [_part(source, Holds(kind), run) for kind, source in parts._asdict().items() if source]


def collect(source: Input, kind: str, settings: Settings, shape: Wanted | None) -> Table:
    return read_table(_part(source, Holds.UNKNOWN, settings), kind, settings, shape)


def airspace_records(source: Input, settings: Settings) -> list[Record]:
    return list(map(records.record_of, airspaces_from(_part(source, Holds.AIRSPACE, settings), settings)))


def usable_points(table: Table, are_airports: bool = False) -> Points:
    return Points(**vars(table_points.usable_points(table, are_airports)))


def read_points(source: Input, settings: Settings, are_airports: bool = False) -> Points:
    found = table_points.read_points(_part(source, Holds.WAYPOINTS, settings), settings, are_airports)
    return Points(**vars(found), is_part=source.is_part)


def _group(points: Points, are_airfields: bool, sites: Sequence[Site]) -> Group:
    rows, table = list(range(len(sites))), points.table
    return Group(
        are_airfields,
        list(sites),
        rows,
        points.keys(),
        points.left_out,
        table.source,
        table,
        points.is_part,
        points.idents,
    )


def _bare(points: Points, are_airfields: bool) -> list[Site]:
    """Without their elevations and frequencies, so that reading those is not reported twice."""
    kind: Any = Airfield if are_airfields else Point
    return records_of(kind, len(points.types), **shared_columns(points))


def assign_idents(groups: Sequence[Points], distinct: bool = True, first_are_airports: int = 0) -> None:
    sites = [_bare(group, number < first_are_airports) for number, group in enumerate(groups)]
    reserved = {key for group in groups for key, topic in group.left_out.items() if topic is not Topic.NOT_NEEDED}
    idents = iter(distinct_idents([site for own in sites for site in own], reserved, may_repeat=not distinct))
    for group, own in zip(groups, sites):
        group.idents = list(islice(idents, len(own)))
        if changed := [(site, ident) for site, ident in zip(own, group.idents) if ident != site.ident]:
            fitting.report_idents(changed, group.table.report)


def report_missing_elevations(table: Table, feet: Sequence[int | None]) -> None:
    rows = zip(table.strings("ident"), table.strings("name"), table.origins(), feet)
    missing = [Point(ident, name, 0, 0, 0, origin=origin) for ident, name, origin, value in rows if value is None]
    fitting.report_missing_elevations(missing, table.report)


def _as_array(points: Iterable[Waypoint]) -> Records:
    return np.frombuffer(b"".join(waypoints.write(points)), waypoints.RECORD).copy()


def encode(points: Points, offset: int, elevations: Sequence[int | None] | None = None) -> Records:
    if elevations is None:
        sites: list[Site] = [*points_from(points)]
        values = fitting.point_values(_group(points, False, sites), offset, points.table.report)
    else:
        sites, values = _bare(points, False), {"elevation": [feet or 0 for feet in elevations]}
    values.update(columns_of(sites, "type", "latitude", "longitude"), name=points.table.texts("name", NAME_LENGTH))
    return _as_array(records.waypoints_of(records_of(Point, len(sites), ident=points.idents, **values), offset))


def _waypoints(part: Part, run: Settings, to: Destination) -> Records:
    return _as_array(
        records.waypoints_of(exports.built_for_export([SourceFile(part.name, [part])], run, to).sites, to.offset)
    )


def waypoint_records(source: Input, settings: Settings, offset: int, distinct: bool = True) -> Records:
    return _waypoints(_part(source, Holds.WAYPOINTS, settings), settings, Destination(offset, not distinct))


def route_records(source: Input, settings: Settings, offset: int) -> Records:
    part = _part(source, Holds.ROUTE, settings)
    found = _waypoints(part, settings, Destination(offset, may_repeat_idents=True))
    exports.check_route(part.source, len(found), settings.report)
    return found


def runways_of(
    table: Table, airport_positions: Ints, airport_elevations: Sequence[int | None]
) -> list[tuple[int, Facility]]:
    return list(attaching.from_table("runways", table, airport_positions, airport_elevations))


def airport_records(points: Points, parts: Parts, settings: Settings) -> tuple[list[Airport], list[int | None]]:
    group, report = _group(points, True, airfields_from(points)), settings.report
    elevations = fitting.airfield_elevations(group, report)
    tables = {part.holds.value: [read_facility_table(part, settings)] for part in _facility_parts(parts, settings)}
    values: dict[str, Any] = columns_of(group.sites, "type", "latitude", "longitude")
    for kind in FACILITIES:
        values[kind] = map(list, attaching.facilities_for([group], elevations, tables.get(kind, []), kind, report))
    feet = [value or 0 for value in elevations]
    return records_of(Airport, len(feet), ident=points.idents, elevation=feet, **values), elevations


def prepare(card: Card, settings: Settings) -> Prepared:
    parts = [
        *(_part(source, Holds.AIRSPACE, settings) for source in card.airspace),
        *([_part(card.airports, Holds.AIRPORTS, settings)] if card.airports else []),
        *_facility_parts(card.parts, settings),
        *(_part(source, Holds.WAYPOINTS, settings) for source in card.waypoints),
    ]
    source_files = [SourceFile(part.name, [part]) for part in parts]
    written = exports.kinds_for(source_files)
    built = exports.built_for_export(source_files, settings, Destination(card.offset))
    made = Contents.of(built.airspaces, built.sites, card.offset, card.tiled)
    return Prepared(
        {kind: made.chunks(kind, settings.report.progress) for kind in written},
        {kind: len(made.in_file(kind)) for kind in written},
        built.count,
        {kind: sum(len(getattr(airport, kind)) for airport in made.airports) for kind in FACILITIES if card.airports},
    )


def targets(folder: Path, card: Card, prepared: Prepared, report: Report) -> dict[Path, Iterable[bytes]]:
    exports.warn_of_stranded_airports(folder, prepared.contents, report)
    made = {kind: b"".join(chunks) for kind, chunks in prepared.contents.items()}
    for kind, data in made.items():
        report_losses(path_on(folder, kind), [data], kind, report)
    return {path_on(folder, kind): [data] for kind, data in made.items()}
