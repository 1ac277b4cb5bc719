"""Cuts polygons with holes into pieces without, since the format has no holes.

Cuts run between points that the polygon already has. The pieces therefore cover exactly the same ground, and
joining them and cutting again gives the same pieces.
"""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence

import numpy as np
import shapely.wkb
from shapely.geometry import Point
from shapely.ops import polygonize
from shapely.prepared import prep

from ..support import Remark, Topic
from ..values.units import DATE_LINE
from . import wkb
from .repair import rings_of
from .rings import Part, Points, oriented

_Point = tuple[int, int]
_Edge = tuple[_Point, _Point]
_MOST_CELLS_ACROSS = 1024


def cut(parts: Sequence[Part], remarks: list[Remark]) -> list[Points]:
    """Takes valid parts of whole units. The rings' order and first points depend on the ground alone."""
    pieces = [_canonical(ring) for part in parts for ring in _pieces(part, remarks)]
    return sorted(pieces, key=lambda ring: ring[:3].tolist())


def _canonical(ring: Points) -> Points:
    points = oriented(ring, anticlockwise=True)[:-1]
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
        self.lines: list[_Edge] = []
        self.edges: set[_Edge] = set()
        points = np.unique(np.concatenate(holes), axis=0)
        # A grid of about one cell for each hole keeps the work for a bridge to what lies near it.
        self._size = int(np.ptp(points, axis=0).max() / math.sqrt(len(holes))) + 1
        self._size = max(self._size, int(np.ptp(shell, axis=0).max()) // _MOST_CELLS_ACROSS + 1)
        self._corners: dict[_Point, set[_Point]] = {}
        self._edges_in: dict[_Point, list[_Edge]] = {}
        for ring in (shell, *holes):
            corners: list[_Point] = list(map(tuple, ring.tolist()))
            for corner, following in zip(corners, corners[1:]):
                self._corners.setdefault(self._cell(corner), set()).add(corner)
                self._add((min(corner, following), max(corner, following)))

    def _cell(self, point: _Point) -> _Point:
        return point[0] // self._size, point[1] // self._size

    def _cells(self, edge: _Edge) -> Iterator[_Point]:
        """Those that it passes through. It runs eastward."""
        (x1, y1), (x2, y2), size = *edge, self._size
        for column in range(x1 // size, x2 // size + 1):
            ends = max(x1, column * size), min(x2, (column + 1) * size)
            heights = [y1 + (y2 - y1) * (x - x1) // (x2 - x1) for x in ends] if x2 > x1 else [y1, y2]
            yield from ((column, row) for row in range(min(heights) // size, max(heights) // size + 1))

    def _add(self, edge: _Edge) -> None:
        self.edges.add(edge)
        for cell in self._cells(edge):
            self._edges_in.setdefault(cell, []).append(edge)

    def add_from(self, start: _Point, westward: bool) -> None:
        for end in self._nearest_first(start, westward):
            line = (min(start, end), max(start, end))
            if line in self.edges:
                return
            if abs(end[0] - start[0]) <= DATE_LINE and self._is_free(line):
                self.lines.append(line)
                self._add(line)
                return

    def _nearest_first(self, start: _Point, westward: bool) -> Iterator[_Point]:
        (x, y), (column, row), done, reach = start, self._cell(start), 0.0, 1
        while done < math.inf:
            columns = range(column - reach, column + 1) if westward else range(column, column + reach + 1)
            is_all = len(columns) * 2 * reach > len(self._corners)
            cells = self._corners if is_all else ((i, j) for i in columns for j in range(row - reach, row + reach + 1))
            corners = (
                it for cell in cells for it in self._corners.get(cell, ()) if (it < start if westward else it > start)
            )
            sure = math.inf if is_all else (reach * self._size) ** 2
            measured = sorted(((it[0] - x) ** 2 + (it[1] - y) ** 2, it) for it in corners)
            yield from (corner for distance, corner in measured if done < distance <= sure)
            done, reach = sure, reach * 2

    def _is_free(self, line: _Edge) -> bool:
        if any(_obstructs(edge, line) for cell in self._cells(line) for edge in self._edges_in.get(cell, ())):
            return False
        (x1, y1), (x2, y2) = line
        return bool(self.polygon.contains(Point((x1 + x2) / 2, (y1 + y2) / 2)))


def _obstructs(edge: _Edge, line: _Edge) -> bool:
    """Whether it crosses the line, or ends on it. In whole numbers, so that it is exact."""
    first, second = (_side(line, point) for point in edge)
    if first * second < 0:
        return _side(edge, line[0]) * _side(edge, line[1]) < 0
    return any(not side and line[0] < point < line[1] for side, point in zip((first, second), edge))


def _side(line: _Edge, point: _Point) -> int:
    (x1, y1), (x2, y2) = line
    return (x2 - x1) * (point[1] - y1) - (y2 - y1) * (point[0] - x1)
