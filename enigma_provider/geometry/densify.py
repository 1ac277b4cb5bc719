"""Adds points to edges that bend when they change their coordinate system."""

from __future__ import annotations

import math
from collections.abc import Callable

import numpy as np

from ..support import LimitError, limits
from ..values.units import Flags, Floats
from .rings import Rings

Transform = Callable[[Floats], Floats]

EARTH_RADIUS = 6_378_137.0
METRES_PER_DEGREE = math.radians(EARTH_RADIUS)
_MOST_HALVINGS = int(math.log2(limits.POINTS_PER_CURVE))
# The middle alone would miss an edge that bends like an S, as across the equator.
_PROBES = np.array([0.25, 0.5, 0.75])[:, None, None]


def follow(rings: Rings, transform: Transform, tolerance: float, target_unit: float | None) -> Rings:
    """Transforms rings so that each edge stays within `tolerance` metres of its true course.

    `target_unit` is the metres in a unit of the projected target. It is None where the target is degrees, and the
    source is projected.
    """
    target = transform(rings.points)
    with np.errstate(invalid="ignore", over="ignore"):
        edges = np.flatnonzero(rings.edge_flags(_may_bend(rings.points if target_unit else target, tolerance)))
        source_ends = np.stack([rings.points[edges], rings.points[edges + 1]])
        target_ends = np.stack([target[edges], target[edges + 1]])
        starts, length = np.zeros(len(edges)), 1.0
        added: list[tuple[Floats, Floats, Floats]] = []
        for _ in range(_MOST_HALVINGS):
            if not len(edges):
                break
            if len(edges) > limits.POINTS_MADE // 10:
                raise LimitError(
                    f"Following the edges needs more points than the limit of {limits.POINTS_MADE // 10:,} at a time. "
                    "Raise TOLERANCE."
                )
            probes = source_ends[0] + _PROBES * (source_ends[1] - source_ends[0])
            probed = transform(probes.reshape(-1, 2)).reshape(probes.shape)
            bent = _strays(target_ends, probed, target_unit).max(axis=0) > tolerance
            edges, starts, length = edges[bent], starts[bent], length / 2
            added.append((edges, starts + length, probed[1, bent]))
            source_ends = _halves(source_ends[:, bent], probes[1, bent])
            target_ends = _halves(target_ends[:, bent], probed[1, bent])
            edges, starts = np.tile(edges, 2), np.concatenate([starts, starts + length])
    if not added:
        return rings._replace(points=target)
    edge, along, points = (np.concatenate(column) for column in zip(*added))
    order = np.lexsort((along, edge))
    return rings._replace(
        points=np.insert(target, edge[order] + 1, points[order], axis=0),
        starts=rings.starts + np.searchsorted(edge[order], rings.starts),
    )


def _may_bend(degrees: Floats, tolerance: float) -> Flags:
    """A generous bound, eight times the sag of a great circle, which spares the many short edges."""
    step = np.diff(degrees, axis=0) * METRES_PER_DEGREE
    latitude = np.radians(np.minimum(np.abs(degrees[:, 1]), 89.999))
    steepest = np.tan(np.maximum(latitude[1:], latitude[:-1]))
    may_bend: Flags = (step**2).sum(axis=1) * (1 + steepest) / EARTH_RADIUS > tolerance
    return may_bend


def _halves(ends: Floats, middle: Floats) -> Floats:
    return np.stack([np.concatenate([ends[0], middle]), np.concatenate([middle, ends[1]])])


def _strays(ends: Floats, probed: Floats, unit: float | None) -> Floats:
    """Each probe's distance in metres from the straight edge."""
    chord, offset = np.broadcast_to(ends[1] - ends[0], probed.shape).copy(), probed - ends[0]
    if unit is None:
        for vector in (chord, offset):
            vector[..., 0] = ((vector[..., 0] + 180) % 360 - 180) * np.cos(np.radians(probed[..., 1]))
    along = np.clip((offset * chord).sum(axis=-1) / np.maximum((chord**2).sum(axis=-1), 1e-30), 0, 1)
    distance: Floats = np.linalg.norm(offset - along[..., None] * chord, axis=-1) * (unit or METRES_PER_DEGREE)
    return distance
