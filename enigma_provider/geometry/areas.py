"""An airspace record's ground as a shape, and how alike two outlines are. Coordinates are in units."""

from __future__ import annotations

import math

import numpy as np
from shapely.geometry import Point, Polygon

from ..model import Box, Outlined
from ..support import Progress
from ..values.units import FULL_CIRCLE, METRES_PER_UNIT, PER_DEGREE, to_units
from . import outlines, repair, stored
from .dateline import Area

_MOST_MEASURED_CORNERS, _MOST_SIMPLIFYINGS = 1500, 10


def ground_of(record: Outlined, across: float = 1) -> Area:
    """`across` is a factor on the longitudes."""
    ring = stored.plain_ring(record)
    if ring is not None and (area := repair.as_area([[ring]])).is_valid:
        return area if across == 1 else repair.as_area([[ring * (across, 1)]])
    parts = outlines.from_file([record], Progress()).rings.parts(0)
    return repair.as_area([[ring * (across, 1) for ring in part] for part in parts]) if parts else Polygon()


def shrinking(latitude: float) -> float:
    """How much shorter a unit of longitude is than one of latitude."""
    return max(math.cos(math.radians(latitude / PER_DEGREE)), 0.01)


def metres_between(one: tuple[int, int], other: tuple[int, int]) -> float:
    """For nearby positions in units."""
    east = (one[0] - other[0] + FULL_CIRCLE // 2) % FULL_CIRCLE - FULL_CIRCLE // 2
    return math.hypot(east * shrinking(one[1]), one[1] - other[1]) * METRES_PER_UNIT


def centre(box: Box) -> tuple[int, int]:
    """Longitude and latitude."""
    return box.west + (box.east - box.west) % FULL_CIRCLE // 2, (box.north + box.south) // 2


def sides_metres(box: Box) -> tuple[float, float]:
    """From west to east, and from south to north."""
    across = ((box.east - box.west) % FULL_CIRCLE or FULL_CIRCLE) * shrinking(centre(box)[1])
    return across * METRES_PER_UNIT, (box.north - box.south) * METRES_PER_UNIT


def width_metres(box: Box) -> float:
    """Of the box's shorter side."""
    return min(sides_metres(box))


def box_difference(one: Box, other: Box) -> float:
    """The furthest that an edge has moved, in metres."""
    across = max(abs(one.west - other.west), abs(one.east - other.east)) * shrinking(one.north)
    return max(across, abs(one.north - other.north), abs(one.south - other.south)) * METRES_PER_UNIT


def _true_shapes(one: Outlined, other: Outlined) -> tuple[Area, Area]:
    factor = shrinking(centre(one.box)[1])
    return ground_of(one, factor), ground_of(other, factor)


def are_within(one: Outlined, other: Outlined, metres: float) -> bool:
    """Whether neither outline strays further than this from the other."""
    if one.points == other.points:
        return True
    if box_difference(one.box, other.box) > metres:
        return False
    first, second = _true_shapes(one, other)
    if first.is_empty or second.is_empty:
        return False
    reach = metres / METRES_PER_UNIT
    return bool(first.buffer(reach, 4).covers(second) and second.buffer(reach, 4).covers(first))


def redrawing(old: Outlined, new: Outlined) -> tuple[float, float] | None:
    """How far one outline strays from the other at most, in metres, and by what share the ground has grown."""
    first, second = _true_shapes(old, new)
    if not (first.area and second.area):
        return None
    edges = [_with_few_corners(shape).boundary for shape in (first, second)]
    return float(edges[0].hausdorff_distance(edges[1])) * METRES_PER_UNIT, float(second.area / first.area - 1)


def _with_few_corners(shape: Area) -> Area:
    """Measuring takes the product of both outlines' corners."""
    tolerance = 4.0
    for _ in range(_MOST_SIMPLIFYINGS):
        if len(shape.wkb) <= _MOST_MEASURED_CORNERS * 16:
            return shape
        simpler = shape.simplify(tolerance, preserve_topology=False)
        shape, tolerance = shape if simpler.is_empty else simpler, tolerance * 4
    return shape.envelope


def shared_part(one: Outlined, other: Outlined) -> float:
    """The ground that both cover, as a share of the ground that either does."""
    a, b = one.box, other.box
    if (
        a.south > b.north
        or b.south > a.north
        or (a.west <= a.east < b.west <= b.east)
        or (b.west <= b.east < a.west <= a.east)
    ):
        return 0.0
    first, second = ground_of(one), ground_of(other)
    both = first.intersection(second).area
    return float(both / (first.area + second.area - both)) if both else 0.0


def meets(record: Outlined, box: Box) -> bool:
    own = record.box
    is_beside = own.west <= own.east and (own.west > box.east or own.east < box.west)
    if own.south > box.north or own.north < box.south or is_beside:
        return False
    if box.west <= own.west <= own.east <= box.east and box.south <= own.south and own.north <= box.north:
        return True
    is_a_spot = (box.west, box.south) == (box.east, box.north)
    other = Point(box.west, box.south) if is_a_spot else Polygon.from_bounds(box.west, box.south, box.east, box.north)
    return bool(ground_of(record).intersects(other))


def boxes_of(west: float, south: float, east: float, north: float) -> list[Box]:
    """The boxes that hold an extent in degrees: two where it runs past the date line."""
    turns = [turn for turn in (0, -360, 360) if not turn or (west + turn < 180 and east + turn > -180)]
    edges = np.clip([[north, west + turn, south, east + turn] for turn in turns], -720, 720)
    return [Box(*box) for box in to_units(edges).tolist()]
