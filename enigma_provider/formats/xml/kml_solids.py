"""Airspace that a KML file draws for a globe: a roof, often a floor, and a wall for each edge."""

from __future__ import annotations

import os
import re
from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ...geometry.rings import signed_area
from ...support import Progress
from ...values.units import METRES_PER_FOOT
from .xml_tree import Element

_THICKEST_WALL_DEGREES = 0.0005  # Some programs let a wall lean, so that it has an area.
_LEAST_WALLED = 0.9  # Of a roof's corners. A neighbour's walls have some of them too.
_IN_THE_AIR = ("absolute", "relativeToGround")
_Corner = tuple[float, float]
_Span = tuple[float, float]  # A wall's lowest and highest point, in metres.


class Solid(NamedTuple):
    name: str
    polygon: Element  # Its roof.
    lower: str
    upper: str


class Solids(NamedTuple):
    by_placemark: dict[int, list[Solid]]  # By the index of the placemark that has the roof.
    faces: set[int]  # The placemarks that have nothing but walls and floors of those.
    heights: dict[int, str]  # Of each level polygon in the air, by its `id`. Alone, it may be a floor or a roof.


class _Face(NamedTuple):
    placemark: int
    name: str
    polygon: Element
    corners: frozenset[_Corner]
    span: _Span
    is_wall: bool


def find(placemarks: Sequence[Element], progress: Progress) -> Solids:
    """Faces belong together by their corners and heights, whatever their order and their names."""
    polygons = [(at, it.value("name"), polygon) for at, it in enumerate(placemarks) for polygon in it.below("Polygon")]
    faces = [face for found in progress.each(polygons) if (face := _face(*found))]
    walls_at: dict[_Corner, list[_Face]] = {}
    for wall in (face for face in faces if face.is_wall):
        for corner in wall.corners:
            walls_at.setdefault(corner, []).append(wall)
    flats: dict[tuple[frozenset[_Corner], _Span], list[tuple[_Face, _Face]]] = {}
    used: set[int] = set()
    for flat in progress.each([face for face in faces if walls_at and face.span[0] == face.span[1]]):
        if walls := _walls_of(flat, walls_at):
            flats.setdefault((flat.corners, walls[0].span), []).append((flat, walls[0]))
            used.update(id(face.polygon) for face in (flat, *walls))
    found: dict[int, list[Solid]] = {}
    for (_, (low, high)), members in flats.items():
        roofs, floors = ([(flat, wall) for flat, wall in members if flat.span[0] == level] for level in (high, low))
        for flat, wall in roofs or floors:
            lower = _limit(low, floors[0][0].polygon if floors else wall.polygon)
            upper = _limit(high, flat.polygon if roofs else wall.polygon)
            found.setdefault(flat.placemark, []).append(Solid(_shared_name(flat, wall), flat.polygon, lower, upper))
    others = [(at, name, polygon) for at, name, polygon in polygons if id(polygon) not in used]
    for at, name, polygon in (it for it in others if it[0] in found):
        found[at].append(Solid(name, polygon, "", ""))
    aloft = (it for it in faces if it.span[0] == it.span[1] > 0 and _mode(it.polygon) in _IN_THE_AIR)
    heights = {id(face.polygon): _limit(face.span[0], face.polygon) for face in aloft}
    return Solids(found, {at for at, _, _ in polygons} - {at for at, _, _ in others} - found.keys(), heights)


def _face(placemark: int, name: str, polygon: Element) -> _Face | None:
    """None for a polygon with no heights. What is wrong with its coordinates is for the reader of its outline."""
    shell = next((polygon.first("outerBoundaryIs") or polygon).below("coordinates"), polygon)
    try:
        points = np.array([it.split(",") for it in re.sub(r"\s*,\s*", ",", shell.text).split()], np.float64)
    except ValueError:
        return None
    if points.ndim != 2 or points.shape[1] != 3 or not (np.abs(points) < 1e6).all():
        return None
    ring, span = points[:, :2], (round(float(points[:, 2].min()), 1), round(float(points[:, 2].max()), 1))
    is_thin = abs(signed_area(ring)) <= _THICKEST_WALL_DEGREES * np.hypot(*np.diff(ring, axis=0).T).sum() / 2
    corners = frozenset((x, y) for x, y in ring.round(6).tolist())
    return _Face(placemark, name, polygon, corners, span, bool(is_thin) and span[0] < span[1])


def _walls_of(flat: _Face, walls_at: dict[_Corner, list[_Face]]) -> list[_Face]:
    """Those that go all round it, up or down from it, the likeliest first. Two stacked solids share a level."""
    touching = [
        (corner, wall) for corner in flat.corners for wall in walls_at.get(corner, ()) if flat.span[0] in wall.span
    ]
    walled = Counter(span for _, span in {(corner, wall.span) for corner, wall in touching})
    walls = [wall for _, wall in touching if walled[wall.span] >= _LEAST_WALLED * len(flat.corners)]

    def unlikeness(wall: _Face) -> tuple[int, int, _Span]:
        return -len(os.path.commonprefix([flat.name, wall.name])), abs(wall.placemark - flat.placemark), wall.span

    walls.sort(key=unlikeness)
    return [wall for wall in walls if wall.span == walls[0].span]


def _shared_name(flat: _Face, wall: _Face) -> str:
    """Without a last word such as "upper"."""
    words = zip(flat.name.split(), wall.name.split())
    shared = next((at for at, (one, other) in enumerate(words) if one != other), None)
    is_last = shared and len(flat.name.split()) == shared + 1
    return " ".join(flat.name.split()[:shared]).rstrip(" -:_") if is_last else flat.name


def _mode(polygon: Element) -> str:
    return polygon.value("altitudeMode")


def _limit(metres: float, polygon: Element) -> str:
    if metres <= 0 or _mode(polygon) not in _IN_THE_AIR:
        return "GND"
    feet = metres / METRES_PER_FOOT
    # Round feet, where the file has them to the metre.
    figure = round(feet, -2) if abs(feet - round(feet, -2)) < 3.3 else feet
    return f"{figure:.0f} ft {'AMSL' if _mode(polygon) == 'absolute' else 'AGL'}"
