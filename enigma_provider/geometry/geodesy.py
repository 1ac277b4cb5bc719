"""Distances, courses and arcs on the WGS 84 ellipsoid. Positions are rows of longitude and latitude."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from pyproj import Geod

from ..support import LimitError, limits
from ..values.units import Floats
from .rings import starts_of

# Geod is the only part of pyproj that is safe on Qt's worker threads in every version.
_WGS84 = Geod(ellps="WGS84")
_ROUNDING_METRES = 0.45
_SMALL_ARC_METRES = 120_000
_LONGEST_DEGREE_METRES = 111_700  # Of latitude, at a pole.


class Arc(NamedTuple):
    """The radius changes evenly from its first to its second value. A positive sweep is clockwise."""

    centre: tuple[float, float]
    radii: tuple[float, float]
    start: float
    sweep: float


def _solve(problem: Callable[..., tuple[Floats, Floats, Floats]], *arguments: ArrayLike) -> list[Floats]:
    arrays = np.broadcast_arrays(*(np.asarray(argument, np.float64) for argument in arguments))
    # pyproj takes an array of one element for a scalar, which numpy deprecates.
    results = problem(*(array.ravel() if array.size > 1 else array.ravel().tolist() for array in arrays))
    return [np.reshape(result, arrays[0].shape) for result in results]


def course_and_distance(start: ArrayLike, end: ArrayLike) -> tuple[Floats, Floats]:
    """The true course at the start, from 0 to under 360, and the distance in metres."""
    a, b = np.asarray(start), np.asarray(end)
    course, _, distance = _solve(_WGS84.inv, a[..., 0], a[..., 1], b[..., 0], b[..., 1])
    return (course + 360) % 360, distance


def metres_between(start: tuple[float, float], end: tuple[float, float]) -> float:
    """For one pair, where arrays would cost more than the sum."""
    return float(_WGS84.inv(*start, *end)[2])


def travel(start: ArrayLike, course: ArrayLike, metres: ArrayLike) -> Floats:
    origin = np.asarray(start)
    longitude, latitude, _ = _solve(_WGS84.fwd, origin[..., 0], origin[..., 1], course, metres)
    return np.stack([longitude, latitude], axis=-1)


def before_rounding(tolerance: float) -> float:
    """The share of a tolerance that is left once rounding to whole units has had its own."""
    return max(tolerance - _ROUNDING_METRES, tolerance / 4)


def trace(curve: Callable[[Floats], Floats], tolerance: float, segments: int = 1) -> Floats:
    """Points of a curve from 0 to 1, so many that straight edges in degrees stay within `tolerance` of it."""
    while segments <= limits.POINTS_PER_CURVE:
        dense = curve(np.linspace(0, 1, 2 * segments + 1))
        points = dense[::2]
        worst = float(course_and_distance(_middles(points[:-1], points[1:]), dense[1::2])[1].max())
        if worst <= tolerance:
            return points
        segments = math.ceil(segments * max(1.1, math.sqrt(worst / tolerance)))
    raise LimitError(
        f"needs more points for one arc or edge than the limit of {limits.POINTS_PER_CURVE:,}; raise TOLERANCE"
    )


def _middles(starts: Floats, ends: Floats) -> Floats:
    """Of straight edges in degrees."""
    steps = ends - starts
    steps[:, 0] = (steps[:, 0] + 180) % 360 - 180
    middles: Floats = starts + steps / 2
    return middles


def arc(centre: ArrayLike, radii: tuple[float, float], start: float, sweep: float, tolerance: float) -> Floats:
    """The radius changes evenly from its first to its second value. A positive sweep is clockwise."""
    return trace(
        lambda along: travel(centre, start + sweep * along, radii[0] + (radii[1] - radii[0]) * along),
        tolerance,
        least_segments(max(radii), sweep, tolerance),
    )


def plain_arcs(arcs: Sequence[Arc], tolerance: float) -> dict[Arc, Floats]:
    """What `arc` gives, for many at once. Those that need more than their least segments are left out."""
    if not arcs:
        return {}
    segments = np.array([least_segments(max(item.radii), item.sweep, tolerance) for item in arcs])
    # An arc that may stray gets a point in the middle of each segment too, to measure that by.
    strides = np.array([1 if _is_as_in_a_plane(item) else 2 for item in arcs])
    firsts = starts_of(strides * segments + 1)
    owners = np.repeat(np.arange(len(arcs)), strides * segments + 1)
    steps = np.arange(firsts[-1]) - firsts[owners]
    along = steps * (1 / (strides * segments))[owners]
    along[firsts[1:] - 1] = 1
    centres, radii, starts, sweeps = (np.array(column, np.float64).take(owners, axis=0) for column in zip(*arcs))
    dense = travel(centres, starts + sweeps * along, radii[:, 0] + (radii[:, 1] - radii[:, 0]) * along)

    odd = np.flatnonzero(steps % strides[owners])
    before, on_curve, after = (dense.take(odd + step, axis=0) for step in (-1, 0, 1))
    middles = _middles(before, after)
    unsure = np.flatnonzero(_most_metres(middles, on_curve) > tolerance)
    straying = unsure[course_and_distance(middles[unsure], on_curve[unsure])[1] > tolerance]
    coarse, edges = set(owners[odd[straying]].tolist()), firsts.tolist()
    traced = (dense[start:end:stride] for start, end, stride in zip(edges, edges[1:], strides.tolist()))
    return {item: points for at, (item, points) in enumerate(zip(arcs, traced)) if at not in coarse}


def _is_as_in_a_plane(item: Arc) -> bool:
    """So small and so even that it needs under half of the tenth of the tolerance which `least_segments` leaves.

    The meridians bend a segment by less than its sag in the plane, times twice the radius over the Earth's, times one
    more than the latitude's tangent.
    """
    radius, latitude = max(item.radii), abs(item.centre[1])
    is_even = abs(item.radii[0] - item.radii[1]) * 20 <= radius * math.radians(abs(item.sweep))
    return is_even and latitude < 80 and radius * (1 + math.tan(math.radians(latitude))) <= _SMALL_ARC_METRES


def _most_metres(one: Floats, other: Floats) -> Floats:
    """Never less than the distance, and far quicker to find. For points close together it is within a hundredth."""
    east, north = np.abs(one - other).T
    widest = np.cos(np.radians(one[:, 1])) + np.radians(north)
    metres: Floats = np.sqrt((east * widest) ** 2 + north**2) * _LONGEST_DEGREE_METRES
    return metres


def least_segments(radius: float, sweep: float, tolerance: float) -> int:
    """What an arc needs in a plane. On the globe it may need more."""
    step = min(2 * math.degrees(math.sqrt(2 * tolerance / radius)) * 0.95, 30)
    return max(math.ceil(abs(sweep) / step), 1)


def beside(start: ArrayLike, end: ArrayLike, offset: float, tolerance: float) -> Floats:
    """The line that runs `offset` metres to the right of a geodesic."""
    course, distance = course_and_distance(start, end)
    origin = np.asarray(start)

    def curve(along: Floats) -> Floats:
        longitude, latitude, back = _solve(_WGS84.fwd, origin[0], origin[1], course, distance * along)
        return travel(np.stack([longitude, latitude], axis=-1), back - 90, offset)

    return trace(curve, tolerance, 4)
