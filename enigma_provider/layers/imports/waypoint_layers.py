"""Waypoint records to the layers of a waypoint file or a route."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from ...formats.enigma import Waypoints, waypoints
from ...geometry import geodesy, legs, wkb
from ...support import Progress, Report
from ...values.codes import WAYPOINT_TYPES, name_of
from ...values.units import METRES_PER_NM, Floats
from ..crs import Reprojection
from ..layer_data import LayerData, point_geometries, projected, unit_positions, where_present
from ..schemas import LEGS, ROUTE, WAYPOINTS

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
    geometries = point_geometries(_positions(found), target, found.place, report)
    if as_route:
        return LayerData(ROUTE, [(found.numbers + 1).tolist(), *columns], geometries).located()
    return LayerData(WAYPOINTS, columns, geometries).located()


def legs_layer(found: Waypoints, target: Reprojection, progress: Progress) -> LayerData:
    return legs_between(found.idents, _positions(found), found.numbers.tolist(), target, progress)


def _positions(found: Waypoints) -> Floats:
    return unit_positions(found.records["longitude"], found.records["latitude"])


def legs_between(
    idents: Sequence[str], positions: Floats, numbers: Sequence[int], target: Reprojection, progress: Progress
) -> LayerData:
    """`numbers` are the points' places in the route, from 0. No leg bridges a missing point: nobody planned it."""
    courses, distances = (part.tolist() for part in geodesy.course_and_distance(positions[:-1], positions[1:]))
    lines = wkb.multi_lines(projected(legs.lines(positions, progress), target), len(courses))
    kept = [leg for leg in range(len(courses)) if numbers[leg + 1] == numbers[leg] + 1]
    rows = []
    for leg in kept:
        course = courses[leg] if distances[leg] else None
        rows.append((numbers[leg] + 1, idents[leg], idents[leg + 1], distances[leg] / METRES_PER_NM, course))
    return LayerData.of_rows(LEGS, rows, [lines[leg] for leg in kept])
