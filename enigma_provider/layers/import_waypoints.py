"""Waypoint records to the layers of a waypoint file or a route."""

from __future__ import annotations

from typing import Any

from ..formats import waypoints
from ..formats.waypoints import Waypoints
from ..intake.crs import Reprojection
from ..intake.schemas import ROUTE, WAYPOINTS
from ..support.progress import Progress
from ..support.report import Report
from ..values.codes import WAYPOINT_TYPES, name_of
from .layer_data import LayerData, point_geometries, unit_positions, where_present
from .route_legs import legs_between

_TYPE_NAMES = [name_of(code, WAYPOINT_TYPES) for code in range(256)]


def waypoint_layer(found: Waypoints, offset: int, target: Reprojection, report: Report, as_route: bool) -> LayerData:
    records = found.records
    columns: list[list[Any]] = [
        found.idents,
        [name or None for name in found.names],
        [_TYPE_NAMES[code] for code in records["type"].tolist()],
        where_present(*waypoints.altitudes(records, offset)),
        where_present(*waypoints.frequencies(found, report)),
    ]
    geometries = point_geometries(
        unit_positions(records["longitude"], records["latitude"]), target, found.place, report
    )
    if as_route:
        return LayerData(ROUTE, [(found.numbers + 1).tolist(), *columns], geometries).located()
    return LayerData(WAYPOINTS, columns, geometries).located()


def legs_layer(found: Waypoints, target: Reprojection, progress: Progress) -> LayerData:
    positions = unit_positions(found.records["longitude"], found.records["latitude"])
    return legs_between(found.idents, positions, found.numbers.tolist(), target, progress)
