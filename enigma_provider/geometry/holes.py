"""Cuts polygons with holes into pieces without, since the format has no holes.

Cuts run between points that the polygon already has. The pieces therefore cover exactly the same ground, and
joining them and cutting again gives the same pieces.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence

import numpy as np
import shapely.wkb
from shapely.geometry import LineString
from shapely.ops import polygonize
from shapely.prepared import prep

from ..support import Remark, Topic
from ..values.units import DATE_LINE
from . import wkb
from .repair import rings_of
from .rings import Part, Points, signed_area

_Point = tuple[int, int]
_NEAR = 16


def cut(parts: Sequence[Part], remarks: list[Remark]) -> list[Points]:
    """Takes valid parts of whole units. The rings' order and first points depend on the ground alone."""
    pieces = [_canonical(ring) for part in parts for ring in _pieces(part, remarks)]
    return sorted(pieces, key=lambda ring: ring[:3].tolist())


def _canonical(ring: Points) -> Points:
    points = (ring if signed_area(ring) > 0 else ring[::-1])[:-1]
    first = int(np.lexsort((points[:, 1], points[:, 0]))[0])
    return np.concatenate([points[first:], points[: first + 1]])


def _pieces(part: Part, remarks: list[Remark]) -> list[Points]:
    if len(part) == 1:
        return [part[0]]
    holes = sorted((_canonical(hole) for hole in part[1:]), key=lambda ring: ring[:3].tolist())
    bridges = _Bridges(part[0], holes)
    for hole in holes:
        corners = sorted(map(tuple, hole.tolist()))
        bridges.add_from(corners[0], westward=True)
        bridges.add_from(corners[-1], westward=False)
    if not bridges.lines:
        remarks.append(Remark(Topic.DROPPED, "A hole could not be cut open. Its ground was added to the airspace."))
        return [part[0]]
    pieces = []
    for face in polygonize([shapely.wkb.loads(wkb.segments(np.array(sorted(bridges.edges))))]):
        if bridges.polygon.contains(face.representative_point()):
            pieces += _pieces([ring.astype(np.int64) for ring in rings_of(face)], remarks)
    return pieces


class _Bridges:
    """Joins each hole to the west and to the east, which leaves no piece with a hole."""

    def __init__(self, shell: Points, holes: list[Points]) -> None:
        self.polygon = prep(shapely.wkb.loads(wkb.polygon([shell, *holes])))
        self.lines: list[tuple[_Point, _Point]] = []
        self._points = np.unique(np.concatenate([shell, *holes]), axis=0)
        self.edges: set[tuple[_Point, _Point]] = set()
        for ring in (shell, *holes):
            corners = list(map(tuple, ring.tolist()))
            self.edges.update((min(edge), max(edge)) for edge in zip(corners, corners[1:]))

    def add_from(self, start: _Point, westward: bool) -> None:
        here = int(np.flatnonzero((self._points[:, 0] == start[0]) & (self._points[:, 1] == start[1]))[0])
        for end in _nearest_first(self._points[:here] if westward else self._points[here + 1 :], start):
            line = (min(start, end), max(start, end))
            if line in self.edges:
                return
            if abs(end[0] - start[0]) <= DATE_LINE and self._is_free(start, end):
                self.lines.append(line)
                self.edges.add(line)
                return

    def _is_free(self, start: _Point, end: _Point) -> bool:
        line = LineString([start, end])
        if not self.polygon.covers(line):
            return False
        x, y = (self._points - start).T
        dx, dy = end[0] - start[0], end[1] - start[1]
        along = x * dx + y * dy
        if np.any((x * dy == y * dx) & (along > 0) & (along < dx * dx + dy * dy)):
            return False
        west, east = sorted((start[0], end[0]))
        return not any(
            line.crosses(LineString(other)) for other in self.lines if other[0][0] <= east and other[1][0] >= west
        )


def _nearest_first(points: Points, start: _Point) -> Iterator[_Point]:
    x, y = (points - start).T
    distances = x * x + y * y
    # One of the nearest few nearly always serves, which saves sorting them all.
    bound = np.partition(distances, _NEAR)[_NEAR] if len(points) > _NEAR else np.inf
    for group in (distances <= bound, distances > bound):
        yield from map(tuple, points[group][np.argsort(distances[group], kind="stable")].tolist())
