"""The airspace along a route, and how it lies to the height that is flown."""

from __future__ import annotations

from collections.abc import Collection, Iterator, Sequence
from typing import NamedTuple, Union

import numpy as np
from shapely.geometry import LineString
from shapely.geometry import Point as ShapelyPoint
from shapely.ops import nearest_points

from ...formats.enigma import Record, records
from ...geometry import areas, geodesy
from ...model import Airspace
from ...model.choice import BETWEEN_DATUMS_FEET
from ...support import Progress
from ...values.altitude import Code, Limit
from ...values.units import FULL_CIRCLE, METRES_PER_NM, METRES_PER_UNIT, PER_DEGREE, POLE, Floats

NEAR_FEET = 500
INSIDE = "inside"
CLIMB_FEET_PER_NM = 200  # The shallowest that instrument departures allow for.
_SHORTEST_CLIMB_NM = 10
_STEP_METRES = 4000
_ROUGHLY = 1.02  # A unit is not as long everywhere.
_SEAM_METRES = 5  # A gap or a crossing shorter than this is rounding.


class Crossing(NamedTuple):
    airspace: Airspace
    enter: float  # Nautical miles along the route, as is `leave`.
    leave: float


class Beside(NamedTuple):
    airspace: Airspace
    at: float  # Nautical miles along the route, where it is nearest.
    off: float  # Nautical miles from the route there.


Met = Union[Crossing, Beside]


class _Leg(NamedTuple):
    path: Floats  # In units, with no jump at the date line.
    steps: Floats  # Each point's metres from the route's start.


def path_of(points: Floats) -> Floats:
    """A route's great circles. Both are in degrees."""
    paths = [leg.path / PER_DEGREE for leg in _legs(points)] or [points]
    path = np.vstack(paths)
    return np.column_stack([(path[:, 0] + 180) % 360 - 180, path[:, 1]])


def _legs(points: Floats) -> list[_Leg]:
    legs, flown = [], 0.0
    for course, metres, start in zip(*geodesy.course_and_distance(points[:-1], points[1:]), points):
        steps = np.linspace(0, metres, int(metres // _STEP_METRES) + 2)
        path = geodesy.travel(start, course, steps) * PER_DEGREE
        path[1:, 0] -= FULL_CIRCLE * np.cumsum(np.rint(np.diff(path[:, 0]) / FULL_CIRCLE))
        legs += [_Leg(path, steps + flown)] if metres else []
        flown += float(metres)
    return legs


def _candidates(
    points: Floats, airspaces: Sequence[Airspace], margin_nm: float, progress: Progress
) -> Iterator[tuple[_Leg, int]]:
    """Each leg with each airspace whose box it nears. The leg is on the airspace's side of the date line."""
    boxes = np.array([record.box for record in airspaces], np.int64).reshape(-1, 4)
    reach = margin_nm * METRES_PER_NM / METRES_PER_UNIT * _ROUGHLY
    for path, steps in progress.each(_legs(points), 1):
        room = reach / areas.shrinking(min(np.abs(path[:, 1]).max() + reach, POLE)), reach
        (west, south), (east, north) = path.min(axis=0) - room, path.max(axis=0) + room
        for shift in (0, FULL_CIRCLE, -FULL_CIRCLE):
            apart = (boxes[:, 1] <= boxes[:, 3]) & ((boxes[:, 1] + shift > east) | (boxes[:, 3] + shift < west))
            leg = _Leg(path - (shift, 0), steps)
            for index in np.flatnonzero((boxes[:, 2] <= north) & (boxes[:, 0] >= south) & ~apart).tolist():
                progress.update()
                yield leg, index


def along(points: Floats, airspaces: Sequence[Airspace], progress: Progress) -> list[Crossing]:
    """In order, and one each time that an airspace is entered. `points` are in degrees."""
    stretches: dict[int, list[tuple[float, float]]] = {}
    for leg, index in _candidates(points, airspaces, 0, progress):
        stretches.setdefault(index, []).extend(_inside(*leg, airspaces[index]))
    found = [
        Crossing(airspaces[index], first / METRES_PER_NM, last / METRES_PER_NM)
        for index, parts in stretches.items()
        for first, last in _joined(parts)
    ]
    return sorted(found, key=_along_the_route)


def beside(
    points: Floats, airspaces: Sequence[Airspace], crossed: Collection[Airspace], margin_nm: float, progress: Progress
) -> list[Beside]:
    """In order, those within the margin that are not crossed."""
    passed = set(crossed)
    others = [record for record in airspaces if record not in passed] if margin_nm else []
    nearest: dict[int, Beside] = {}
    for leg, index in _candidates(points, others, margin_nm, progress):
        found = _nearest(leg, others[index])
        if found and found.off <= margin_nm and (index not in nearest or found.off < nearest[index].off - 1e-6):
            nearest[index] = found
    return sorted(nearest.values(), key=lambda item: (item.at, item.off))


def _nearest(leg: _Leg, airspace: Airspace) -> Beside | None:
    """A plane is true to scale at one latitude: at first the airspace's, and then that of the place found."""
    latitude: float = areas.centre(airspace.box)[1]
    for _ in range(2):
        scale = np.array([areas.shrinking(latitude), 1])
        line, ground = LineString(leg.path * scale), areas.ground_of(airspace, scale[0])
        if ground.is_empty:
            return None
        on_line, on_edge = nearest_points(line, ground)
        latitude = (on_line.y + on_edge.y) / 2
    ends = np.array([on_line.coords[0], on_edge.coords[0]]) / scale / PER_DEGREE
    drawn = np.append(0, np.cumsum(np.hypot(*np.diff(leg.path * scale, axis=0).T)))
    at, off = np.interp(line.project(on_line), drawn, leg.steps), geodesy.course_and_distance(ends[0], ends[1])[1]
    return Beside(airspace, float(at) / METRES_PER_NM, float(off) / METRES_PER_NM)


def _along_the_route(item: Crossing) -> tuple[float, int, Record]:
    return round(item.enter, 3), item.airspace.floor_feet or 0, records.record_of(item.airspace)


def _inside(path: Floats, steps: Floats, airspace: Airspace) -> list[tuple[float, float]]:
    line = LineString(path)
    shared = line.intersection(areas.ground_of(airspace))
    drawn = np.append(0, np.cumsum(np.hypot(*np.diff(path, axis=0).T)))
    pieces = [piece for piece in getattr(shared, "geoms", [shared]) if piece.length]
    ends = [sorted(line.project(ShapelyPoint(piece.coords[end])) for end in (0, -1)) for piece in pieces]
    return [(float(np.interp(first, drawn, steps)), float(np.interp(last, drawn, steps))) for first, last in ends]


def _joined(stretches: list[tuple[float, float]]) -> list[tuple[float, float]]:
    joined: list[tuple[float, float]] = []
    for first, last in sorted(stretches):
        if joined and first <= joined[-1][1] + _SEAM_METRES:
            joined[-1] = joined[-1][0], max(last, joined[-1][1])
        else:
            joined.append((first, last))
    return [(first, last) for first, last in joined if last - first > _SEAM_METRES]


def is_near(airspace: Airspace, height: Limit) -> bool:
    """With no terrain to go by, a limit above the ground may be at any height."""
    lower, upper = airspace.lower, airspace.upper
    if upper.code == Code.AGL or (lower.code == Code.AGL and not lower.is_surface):
        return True
    feet, floor, top = height.feet(upper=True) or 0, airspace.floor_feet, airspace.top_feet
    below, above = (NEAR_FEET if limit.code == height.code else BETWEEN_DATUMS_FEET for limit in (lower, upper))
    return (floor is None or feet >= floor - below) and (top is None or feet <= top + above)


def side_of(airspace: Airspace, height: Limit) -> str:
    """Where that height lies. A limit itself counts as inside, and one of another datum only where it is far off."""
    feet, lower, upper = height.feet(upper=True) or 0, airspace.lower, airspace.upper
    floor, top = airspace.floor_feet, airspace.top_feet
    below, above = (0 if limit.code == height.code else BETWEEN_DATUMS_FEET for limit in (lower, upper))
    knows_floor, knows_top = floor is not None and lower.code != Code.AGL, top is not None and upper.code != Code.AGL
    if floor is not None and knows_floor and not lower.is_surface and feet < floor - below:
        return "below"
    if top is not None and knows_top and feet > top + above:
        return "above"
    is_over_floor = lower.is_surface or (knows_floor and feet >= (floor or 0) + below)
    return INSIDE if is_over_floor and knows_top and feet <= (top or 0) - above else "perhaps inside"


def is_below_an_end(crossing: Crossing, height: Limit, total_nm: float) -> bool:
    """Whether the climb to that height, or the descent from it, may pass through the airspace."""
    feet = height.feet(upper=True) or 0
    reach = max(feet / CLIMB_FEET_PER_NM, _SHORTEST_CLIMB_NM)
    is_below = (crossing.airspace.floor_feet or 0) < feet
    return is_below and (crossing.enter < reach or crossing.leave > total_nm - reach)


def by_height(
    crossings: Sequence[Crossing], height: Limit | None, route: Floats
) -> tuple[list[Crossing], list[Crossing]]:
    """Those at the planned height, and those below it near the route's ends."""
    if height is None:
        return list(crossings), []
    total_nm = geodesy.course_and_distance(route[:-1], route[1:])[1].sum() / METRES_PER_NM
    others = [item for item in crossings if not is_near(item.airspace, height)]
    level = [item for item in crossings if item not in others]
    return level, [item for item in others if is_below_an_end(item, height, total_nm)]
