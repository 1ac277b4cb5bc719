"""Coordinates between WGS 84 and a layer's system, in bulk and with the project's datum transforms."""

from __future__ import annotations

import numpy as np
from qgis import core

from ..formats.sheet import Degrees
from ..geometry import densify, wkb
from ..geometry.areas import boxes_of
from ..geometry.rings import Rings
from ..model import Box
from ..support import EnigmaError, label
from ..values.choices import DEFAULT_TOLERANCE as DEFAULT_TOLERANCE
from ..values.units import Floats

_POINTS_PER_CALL = 65_536
_EXTENT_GRID = 33


def wgs84() -> core.QgsCoordinateReferenceSystem:
    return core.QgsCoordinateReferenceSystem("EPSG:4326")


class Reprojection(Degrees):
    """Between `crs` and WGS 84. A point that cannot be converted comes back not finite."""

    def __init__(
        self,
        crs: core.QgsCoordinateReferenceSystem | None = None,
        context: core.QgsCoordinateTransformContext | None = None,
    ) -> None:
        self.crs = crs if crs is not None and crs.isValid() else wgs84()
        self.is_identity = self.crs.authid() in ("EPSG:4326", "OGC:CRS84")
        self.is_projected = not self.crs.isGeographic()
        metres = core.QgsUnitTypes.DistanceUnit.DistanceMeters
        self.metres_per_unit: float = core.QgsUnitTypes.fromUnitToUnitFactor(self.crs.mapUnits(), metres)
        if not self.is_identity:
            context = context or core.QgsCoordinateTransformContext()
            self._inward = core.QgsCoordinateTransform(self.crs, wgs84(), context)
            self._outward = core.QgsCoordinateTransform(wgs84(), self.crs, context)
            if not (self._inward.isValid() and self._outward.isValid()):
                raise EnigmaError(f"{self.name} cannot be converted to or from WGS 84. Choose or assign another CRS.")

    @property
    def name(self) -> str:
        return str(self.crs.authid() or self.crs.description() or "The custom CRS")

    def to_degrees(self, points: Floats) -> Floats:
        return points if self.is_identity else _transformed(points, self._inward)

    def from_degrees(self, points: Floats) -> Floats:
        return points if self.is_identity else _transformed(points, self._outward)

    def rings_to_degrees(self, rings: Rings, tolerance: float) -> Rings:
        if self.is_projected:
            return densify.follow(rings.closed(), self.to_degrees, tolerance, None)
        return rings._replace(points=self.to_degrees(rings.points))

    def rings_from_degrees(self, rings: Rings) -> Rings:
        if self.is_projected:
            return densify.follow(rings, self.from_degrees, DEFAULT_TOLERANCE, self.metres_per_unit)
        return rings._replace(points=self.from_degrees(rings.points))

    def boxes(self, rectangle: core.QgsRectangle) -> list[Box]:
        """The boxes that hold a rectangle of this CRS: two where it crosses the date line."""
        xs = np.linspace(rectangle.xMinimum(), rectangle.xMaximum(), _EXTENT_GRID)
        ys = np.linspace(rectangle.yMinimum(), rectangle.yMaximum(), _EXTENT_GRID)
        grid = self.to_degrees(np.stack(np.meshgrid(xs, ys), axis=-1))
        valid = grid[np.isfinite(grid).all(axis=-1)]
        if not len(valid):
            raise EnigmaError(f"{label('EXTENT')} is outside the area of {self.name}. Choose another extent.")
        (west, south), (east, north) = valid.min(axis=0), valid.max(axis=0)
        if not self.is_identity and east - west > 180:
            west, east = _narrowest_span(valid[:, 0])
        if self.is_projected:
            poles = self.from_degrees(np.array([[0.0, 90.0], [0.0, -90.0]]))
            has_north, has_south = ((poles >= (xs[0], ys[0])) & (poles <= (xs[-1], ys[-1]))).all(axis=1)
            if has_north or has_south:
                west, east, north, south = -180, 180, 90 if has_north else north, -90 if has_south else south
        return boxes_of(west, south, east, north)


def _narrowest_span(longitudes: Floats) -> tuple[float, float]:
    """West and east, where east may be past 180."""
    ordered = np.sort(longitudes)
    gaps = np.diff(ordered, append=ordered[0] + 360)
    widest = int(np.argmax(gaps))
    if gaps[widest] < 2 * 360 / _EXTENT_GRID:
        return -180, 180
    west = float(ordered[(widest + 1) % len(ordered)])
    return west, west + 360 - float(gaps[widest])


def _transformed(points: Floats, transform: core.QgsCoordinateTransform) -> Floats:
    flat = points.reshape(-1, 2)
    result = np.full(flat.shape, np.nan)
    finite = np.flatnonzero(np.isfinite(flat).all(axis=1))
    for start in range(0, len(finite), _POINTS_PER_CALL):
        rows = finite[start : start + _POINTS_PER_CALL]
        result[rows] = _as_one_line(flat[rows], transform)
    result[~np.isfinite(result).all(axis=1)] = np.nan
    return result.reshape(points.shape)


def _as_one_line(points: Floats, transform: core.QgsCoordinateTransform) -> Floats:
    """One call into QGIS for all the points. Where it refuses them, halving finds the ones at fault."""
    line = core.QgsGeometry()
    line.fromWkb(wkb.line(points))
    try:
        line.transform(transform)
    except core.QgsCsException:
        if len(points) == 1:
            return np.full((1, 2), np.nan)
        return np.concatenate([_as_one_line(half, transform) for half in np.array_split(points, 2)])
    return wkb.line_coordinates(bytes(line.asWkb()))
