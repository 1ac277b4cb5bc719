"""The lines of a route's legs."""

from __future__ import annotations

import numpy as np

from ..support import Progress
from ..values.units import Floats
from . import geodesy
from .rings import Rings

_STEP_METRES = 100_000


def lines(positions: Floats, progress: Progress) -> Rings:
    """Each leg along its geodesic, split at the date line. A short leg is only its two ends."""
    courses, distances = geodesy.course_and_distance(positions[:-1], positions[1:])
    legs = {}
    for leg, (course, distance) in enumerate(progress.each(list(zip(courses.tolist(), distances.tolist())))):
        path = positions[leg : leg + 2]
        if distance > _STEP_METRES:
            along = np.linspace(0, distance, int(distance // _STEP_METRES) + 2)[1:-1]
            path = np.concatenate([path[:1], geodesy.travel(path[0], course, along), path[1:]])
        legs[leg] = [[piece] for piece in _split(path)]
    return Rings.of(legs)


def _split(path: Floats) -> list[Floats]:
    jumps = np.flatnonzero(np.abs(path[1:, 0] - path[:-1, 0]) > 180)
    if not len(jumps):
        return [path]
    at = int(jumps[0])
    (x0, y0), (x1, y1) = path[at], path[at + 1]
    edge = 180.0 if x0 > 0 else -180.0
    width = x1 + 2 * edge - x0
    latitude = y0 + (y1 - y0) * (edge - x0) / width if width else y0
    pieces = [np.vstack([path[: at + 1], [edge, latitude]]), np.vstack([[-edge, latitude], path[at + 1 :]])]
    return [piece for piece in pieces if np.ptp(piece, axis=0).any()] or pieces[:1]
