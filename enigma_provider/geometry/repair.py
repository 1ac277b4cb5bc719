"""Turns any rings into valid ground on the grid of whole units, with every lobe kept."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

import numpy as np
import shapely.wkb
from shapely.geometry import Polygon
from shapely.ops import polygonize, unary_union

from ..support import LimitError, Remark, Topic, limits
from . import dateline, wkb
from .crossings import require_few_crossings
from .dateline import Area, polygons_of
from .rings import Part, Points, Rings, signed_area, winding_number, without_repeats

_PLAIN_ROUNDS, _MOST_ROUNDS = 5, 12
_MITRE = 2


def ground(parts: Sequence[Part], remarks: list[Remark], short_way: bool) -> list[list[Points]]:
    """Valid parts between W180 and E180. With `short_way`, an edge of over 180 degrees crosses the date line."""
    if sum(len(part) - 1 for part in parts) > limits.HOLES_PER_AIRSPACE:
        raise LimitError(f"has more holes than the limit of {limits.HOLES_PER_AIRSPACE:,}")
    enclosing = [ring for part in parts for ring in part if len(ring) >= 4]
    if len(enclosing) > 1 and not shapely.wkb.loads(wkb.multi_lines(Rings.of({0: [enclosing]}), 1)[0]).is_simple:
        require_few_crossings(*enclosing)

    def inside(ring: Points) -> Area:
        return dateline.wrap(_ring_area(dateline.unwrap(ring, remarks) if short_way else ring, remarks))

    areas = [_with_holes(inside(part[0]), [inside(hole) for hole in part[1:]], remarks) for part in parts]
    if any(area.is_empty for area in areas) and not all(area.is_empty for area in areas):
        remarks.append(Remark(Topic.REPAIRED, "A part of the outline encloses no ground, and was left out."))
    return _on_grid(_union(areas))


def noded(parts: Sequence[Part]) -> list[list[Points]]:
    """The same valid parts, with a point in both rings wherever two touch."""
    return _on_grid(as_area(parts).union(as_area(parts)))


def _union(areas: Iterable[Area]) -> Area:
    polygons = [polygon for area in areas for polygon in polygons_of(area)]
    return polygons[0] if len(polygons) == 1 else unary_union(polygons)


def _ring_area(ring: Points, remarks: list[Remark]) -> Area:
    if len(ring) < 4:
        return Polygon()
    line = shapely.wkb.loads(wkb.line(ring))
    if line.is_simple:
        return shapely.wkb.loads(wkb.polygon([ring]))
    require_few_crossings(ring)
    wound: list[Area] = []
    unwound: list[Area] = []
    for face in polygonize(unary_union([line])):
        inner = face.representative_point()
        if not inner.is_empty:
            (wound if winding_number(ring, inner.x, inner.y) else unwound).append(face)
    # Ground that the ring does not wind round is a hole if wound ground surrounds it. Otherwise the outline was
    # traced there and back.
    wound_edges = {edge for face in wound for edge in _edges(face)} if unwound else set()
    area = _union(wound + [face for face in unwound if not _edges(face) <= wound_edges])
    if abs(area.area - abs(signed_area(ring))) > 0.25 + area.area * 1e-12:
        text = "The outline crosses or retraces itself. It was repaired to cover all the ground inside it."
        remarks.append(Remark(Topic.REPAIRED, text))
    return area


def _edges(face: Area) -> set[frozenset[tuple[float, float]]]:
    rings = [list(ring.coords) for ring in (face.exterior, *face.interiors)]
    return {frozenset(edge) for ring in rings for edge in zip(ring, ring[1:])}


def _with_holes(shell: Area, holes: list[Area], remarks: list[Remark]) -> Area:
    holes = [hole for hole in holes if not hole.is_empty]
    if not holes:
        return shell
    inner, outer = [], []
    for hole in holes:
        if shell.is_empty or hole.covers(shell) or shell.disjoint(hole) or shell.touches(hole):
            outer.append(hole)
        else:
            inner.append(hole)
    if outer:
        remarks.append(
            Remark(Topic.REPAIRED, "A hole is not inside the outline. Its ground was added to the airspace.")
        )
    if inner:
        removed = _union(inner)
        if removed.difference(shell).area > 1:
            remarks.append(Remark(Topic.REPAIRED, "A hole reaches across the outline, and was cut to it."))
        shell = shell.difference(removed)
    return _union([shell, *outer])


def _on_grid(area: Area) -> list[list[Points]]:
    """Rounding the points at which edges cross can make new crossings, so this repeats until none is left."""
    for attempt in range(_MOST_ROUNDS):
        parts = [[_rounded(ring) for ring in rings_of(polygon)] for polygon in polygons_of(area)]
        parts = [[ring for ring in part if len(ring) >= 4] for part in parts if len(part[0]) >= 4]
        if not parts or as_area(parts).is_valid:
            return parts
        area = _union(_with_holes(_ring_area(part[0], []), [_ring_area(r, []) for r in part[1:]], []) for part in parts)
        if attempt >= _PLAIN_ROUNDS:
            # Growing by one unit, 60 cm, closes the slivers that keep coming back.
            area = area.buffer(1, join_style=_MITRE).intersection(dateline.WORLD)
    raise LimitError(f"is still invalid after the limit of {_MOST_ROUNDS} rounds of repair")


def rings_of(polygon: Area) -> list[Points]:
    return wkb.to_rings([polygon.wkb]).parts(0)[0]


def _rounded(ring: Points) -> Points:
    return without_repeats(np.rint(dateline.with_short_edges(ring)).astype(np.int64))


def as_area(parts: Sequence[Part]) -> Area:
    """By way of bytes, since shapely 1.8 copies an array point by point."""
    return shapely.wkb.loads(wkb.multi_polygon(parts))
