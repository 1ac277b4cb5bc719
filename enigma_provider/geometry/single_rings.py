"""A polygon for a format that has only circles and single rings. Coordinates are in units."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ..values.units import METRES_PER_NM, PER_DEGREE, Floats, to_degrees, to_units
from . import geodesy
from .rings import Points, oriented, winding_number, without_repeats

_FEWEST_CORNERS = 8
_ROUNDING_METRES = 0.6  # How far outside its circle a stored point may lie.
_SECOND = PER_DEGREE // 3600
_COARSE_RADIUS, _FINE_RADIUS = METRES_PER_NM / 100, METRES_PER_NM / 10_000


class Circle(NamedTuple):
    centre: tuple[int, int]
    metres: float


def as_circle(ring: Points, tolerance: float) -> Circle | None:
    """The circle that holds the closed ring, if the ring is nowhere further inside it than the tolerance.

    Its centre is in whole seconds and its radius in hundredths of a mile, as they are published, where those fit.
    """
    if len(ring) <= _FEWEST_CORNERS:
        return None
    corners = to_degrees(ring)
    if (centre := _centre_of(corners[:-1], tolerance)) is None:
        return None
    if not winding_number(ring, *(centre * PER_DEGREE)):  # A sliver along an arc is near its circle too.
        return None
    outline = np.concatenate([corners, (corners[:-1] + corners[1:]) / 2])
    for step, radius_step in ((_SECOND, _COARSE_RADIUS), (_SECOND, _FINE_RADIUS), (1, _FINE_RADIUS)):
        rounded = to_units(centre / step) * step
        distances = geodesy.course_and_distance(to_degrees(rounded), outline)[1]
        metres = math.ceil((distances.max() - _ROUNDING_METRES) / radius_step) * radius_step
        if metres > 0 and distances.min() >= metres - tolerance:
            return Circle((int(rounded[0]), int(rounded[1])), metres)
    return None


def _centre_of(corners: Floats, tolerance: float) -> Floats | None:
    """By least squares, in a plane that is true in distance and direction from the last estimate."""
    centre: Floats = corners.mean(axis=0)
    for _ in range(3):
        courses, distances = geodesy.course_and_distance(centre, corners)
        east, north = distances * np.sin(np.radians(courses)), distances * np.cos(np.radians(courses))
        terms = np.column_stack([2 * east, 2 * north, np.ones(len(corners))])
        x, y, _ = np.linalg.lstsq(terms, distances**2, rcond=None)[0]
        if np.ptp(np.hypot(east - x, north - y)) > 2 * tolerance + distances.max() / 50:
            return None
        centre = geodesy.travel(centre, math.degrees(math.atan2(x, y)), math.hypot(x, y))
    return centre


def clockwise_ring(part: Sequence[Points]) -> Points:
    """One closed ring for a shell and its holes. It runs to each hole and back along the same line."""
    ring, *holes = (oriented(points, anticlockwise=at > 0) for at, points in enumerate(part))
    # From west to east, so that a line westward from a hole meets only what is in the ring already.
    for hole in sorted(holes, key=lambda points: points[:, 0].min()):
        first = int(np.argmin(hole[:-1, 0]))
        (x, y), (x0, y0), (x1, y1) = hole[first], ring[:-1].T.astype(float), ring[1:].T.astype(float)
        edges = np.flatnonzero((np.minimum(y0, y1) <= y) & (y <= np.maximum(y0, y1)) & (y0 != y1))
        crossings = x0[edges] + (x1 - x0)[edges] * (y - y0[edges]) / (y1 - y0)[edges]
        nearest = int(np.argmax(np.where(crossings <= x + 0.5, crossings, -np.inf)))
        gate, after = [[round(crossings[nearest]), y]], edges[nearest] + 1
        ring = np.concatenate([ring[:after], gate, hole[first:-1], hole[: first + 1], gate, ring[after:]])
    return without_repeats(ring)
