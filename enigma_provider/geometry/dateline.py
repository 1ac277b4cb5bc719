"""Rings that cross the date line or go round a pole. Coordinates are in units."""

from __future__ import annotations

import math
from typing import Any

import numpy as np
from shapely.affinity import translate
from shapely.geometry import LineString, box
from shapely.ops import unary_union

from ..support import LimitError, Remark, Topic, limits
from ..values.units import DATE_LINE, FULL_CIRCLE, PER_DEGREE, POLE, Flags, Ints
from .rings import Points, Rings

Area = Any  # A shapely geometry.
WORLD = box(-DATE_LINE, -POLE, DATE_LINE, POLE)

# A jump that is at most this wide the short way can hardly mean anything else.
_PLAIN_JUMP = 60 * PER_DEGREE


def jumping_rings(rings: Rings) -> Ints:
    """The rings with an edge of more than 180 degrees."""
    return rings.rings_with(rings.edge_flags(np.abs(np.diff(rings.points[:, 0])) > DATE_LINE))


def unwrap(ring: Points, remarks: list[Remark]) -> Points:
    """The closed ring in a plane that goes on past 180 degrees, where each edge takes the short way."""
    ring = ring.astype(np.int64)
    steps = np.diff(ring[:, 0])
    jumps = np.abs(steps) > DATE_LINE
    if not jumps.any():
        return ring
    along_pole = (np.abs(ring[1:, 1]) == POLE) & (ring[1:, 1] == ring[:-1, 1])
    turns = np.where(jumps & ~along_pole, -np.rint(steps / FULL_CIRCLE), 0).astype(np.int64)
    spanning = np.where(_spans_the_world(ring), 0, turns)
    if not spanning.sum() or turns.sum():
        turns = spanning
    if along_pole.any():
        turns[np.argmax(along_pole)] -= turns.sum()

    laps = np.cumsum(turns)
    if np.ptp(laps) > limits.TURNS_ROUND_THE_GLOBE:
        raise LimitError(f"goes round the globe more often than the limit of {limits.TURNS_ROUND_THE_GLOBE} times")
    unwrapped = ring.copy()
    unwrapped[1:, 0] += laps * FULL_CIRCLE
    if not turns.any() or np.ptp(unwrapped[:, 0]) == 0:
        return ring
    if turns.sum():
        return _round_the_pole(ring, unwrapped, remarks)
    shortened = (turns != 0) & ~along_pole
    widest = np.abs(np.diff(unwrapped[:, 0]))[shortened].max(initial=0)
    # From W180 itself, or in longitudes that run to 360, a long edge is as likely as a jump.
    ends = np.abs(np.stack([ring[:-1, 0], ring[1:, 0]]))[:, shortened]
    if widest > _PLAIN_JUMP or (widest and (ends >= DATE_LINE).any()):
        remarks.append(
            Remark(
                Topic.DOUBTFUL,
                f"An edge spans {360 - widest / PER_DEGREE:.0f} degrees of longitude, and was taken the short way "
                "round the globe. If the long way is meant, add points along it.",
            )
        )
    return unwrapped


def _spans_the_world(ring: Points) -> Flags:
    """An edge from W180 to E180 is a real one where the ring comes along one meridian and goes back along the other."""
    dx, dy = np.diff(ring, axis=0).T
    meridional = (np.roll(dx, 1) == 0) & (np.roll(dx, -1) == 0)
    spanning: Flags = (np.abs(dx) == FULL_CIRCLE) & meridional & (np.roll(dy, 1) * np.roll(dy, -1) < 0)
    return spanning


def _round_the_pole(ring: Points, unwrapped: Points, remarks: list[Remark]) -> Points:
    steps = np.diff(unwrapped[:, 0]).astype(np.float64)
    latitude = float(np.sum(steps * (unwrapped[1:, 1] + unwrapped[:-1, 1]) / 2) / steps.sum())
    if abs(latitude) < POLE / 2 and len(ring) >= 4 and LineString(ring).is_simple:
        text = "An edge spans more than 180 degrees of longitude, and was taken as it is drawn, the long way."
        remarks.append(Remark(Topic.DOUBTFUL, text))
        return ring
    pole = POLE if latitude >= 0 else -POLE
    side = "North" if pole > 0 else "South"
    remarks.append(
        Remark(Topic.DOUBTFUL, f"The outline goes round the globe, and was taken to enclose the {side} Pole.")
    )
    # From the point nearest the pole, the way there crosses no edge.
    nearest = int(np.argmax(unwrapped[:-1, 1] * np.sign(pole)))
    path = np.concatenate([unwrapped[nearest:-1], unwrapped[: nearest + 1] + (unwrapped[-1] - unwrapped[0])])
    return np.concatenate([path, [[path[-1, 0], pole], [path[0, 0], pole], path[0]]])


def wrap(area: Area) -> Area:
    """Cuts an area at each date line, and moves the pieces to between W180 and E180."""
    if area.is_empty:
        return area
    west, _, east, _ = area.bounds
    if west >= -DATE_LINE and east <= DATE_LINE:
        return area
    pieces = []
    for turn in range(math.floor((west + DATE_LINE) / FULL_CIRCLE), math.ceil((east + DATE_LINE) / FULL_CIRCLE)):
        shift = turn * FULL_CIRCLE
        window = box(shift - DATE_LINE, -2 * POLE, shift + DATE_LINE, 2 * POLE)
        pieces += [translate(piece, -shift) for piece in polygons_of(area.intersection(window))]
    return unary_union(pieces)


def polygons_of(area: Area) -> list[Area]:
    """Overlays also return the lines and points at which shapes only touch."""
    if area.geom_type == "Polygon":
        return [] if area.is_empty else [area]
    return [polygon for part in getattr(area, "geoms", ()) for polygon in polygons_of(part)]


def with_short_edges(ring: Points) -> Points:
    """Splits edges of more than 180 degrees, which a reader could take for a jump across the date line."""
    long_edges = np.flatnonzero(np.abs(np.diff(ring[:, 0])) > DATE_LINE)
    if not len(long_edges):
        return ring
    return np.insert(ring, long_edges + 1, (ring[long_edges] + ring[long_edges + 1]) / 2, axis=0)
