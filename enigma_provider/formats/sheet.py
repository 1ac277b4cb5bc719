"""A table's cells and shapes as they came, before any has a meaning. Every kind of table or layer becomes one."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from enum import Enum
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ..geometry import geodesy, wkb
from ..geometry.outlines import BATCH
from ..geometry.rings import Rings
from ..model import Holds
from ..support import Progress, Report
from ..values.units import Floats
from .cells import taken

POINT, LINE, AREA = "points", "lines", "areas"
OTHER_KIND = b""  # In place of a geometry that is not of the kind the export takes.
Z_COLUMN = "z"  # For a point's height. Nothing says what it is, so it is used only as a mapping or a parameter says.
# Of the tolerance: curves take this share, and following edges into degrees takes the rest.
CURVE_SHARE = 0.5
Geometries = list["bytes | None"]  # Well-known binary.

_SHAPES = {
    **dict.fromkeys((wkb.POINT, wkb.MULTI_POINT), POINT),
    **dict.fromkeys((wkb.LINE, wkb.MULTI_LINE), LINE),
    **dict.fromkeys((wkb.POLYGON, wkb.MULTI_POLYGON), AREA),
}


class Wanted(Enum):
    """The geometry types that an export takes."""

    POLYGONS = (wkb.POLYGON, wkb.MULTI_POLYGON)
    POINTS = (wkb.POINT, wkb.MULTI_POINT)
    LINES = (wkb.LINE, wkb.MULTI_LINE)
    POINTS_OR_LINES = (wkb.POINT, wkb.MULTI_POINT, wkb.LINE, wkb.MULTI_LINE)
    ANY = (*POINTS_OR_LINES, *POLYGONS)


class Degrees:
    """Positions in WGS 84. QGIS adds the other coordinate systems."""

    is_identity = True

    @property
    def name(self) -> str:
        return "EPSG:4326"

    def to_degrees(self, points: Floats) -> Floats:
        return points

    def rings_to_degrees(self, rings: Rings, tolerance: float) -> Rings:
        return rings


@dataclass
class Sheet:
    header: list[str]
    columns: list[Sequence[Any]]
    ids: list[int]
    id_word: str = "line"
    geometries: Geometries | None = None
    decimal_mark: str | None = None  # Where the format fixes it.
    crs: Degrees = field(default_factory=Degrees)
    lacks_crs: bool = False
    title: str = ""  # What stands above its header.
    computed: dict[str, list[Any]] = field(default_factory=dict)  # By role, the values of an export's expressions.
    in_expressions: set[int] = field(default_factory=set)  # The columns that those use.
    bare_fields: dict[str, int] = field(default_factory=dict)  # By role, the column that an expression only names.

    @property
    def usual_shape(self) -> str | None:
        shapes = Counter(filter(None, map(shape_of, self.geometries or ())))
        return max(shapes, key=shapes.__getitem__, default=None)

    def take(self, rows: Sequence[int]) -> Sheet:
        geometries = self.geometries and [self.geometries[row] for row in rows]
        return replace(
            self, columns=taken(self.columns, rows), ids=[self.ids[row] for row in rows], geometries=geometries
        )


class NamedSheet(NamedTuple):
    """One of a file's sheets, folders or layers."""

    name: str
    sheet: Sheet
    complaints: Report | None = None  # Those that concern it alone.
    shape: str | None = None  # Where the format tells it even for a sheet with no rows.
    holds: Holds | None = None  # Where the format tells it. Otherwise the columns do.
    may_mix_shapes: bool = False


def shape_of(geometry: bytes | None) -> str | None:
    return _SHAPES[geometry[1]] if geometry else None


def geometry_of(shape: str, parts: Sequence[Sequence[ArrayLike]]) -> bytes:
    """Each part has its paths of longitudes and latitudes: one for a point or a line, or a shell and its holes."""
    arrays = [[np.asarray(path, np.float64) for path in part] for part in parts]
    if shape == AREA:
        return wkb.multi_polygon(arrays)
    if shape == LINE:
        return wkb.collection(wkb.MULTI_LINE, [wkb.line(part[0]) for part in arrays])
    points = [wkb.point(*part[0][0]) for part in arrays]
    return points[0] if len(points) == 1 else wkb.collection(wkb.MULTI_POINT, points)


def fit_degrees(geometries: Sequence[bytes | None]) -> bool:
    singles: list[bytes] = []
    for shape in filter(None, geometries):
        singles += wkb.split_points(shape) if shape[1] == wkb.MULTI_POINT else [shape]
    rings = wkb.to_rings([shape for shape in singles if shape[1] != wkb.POINT])
    points = np.concatenate([wkb.point_coordinates(singles), rings.points])
    return not np.any(np.abs(points) > (360, 90))


def in_degrees(geometries: Geometries, crs: Degrees, tolerance: float, progress: Progress) -> Geometries:
    """An outline gets the points that keep its edges within the tolerance. Of a line, only the points count."""
    if crs.is_identity:
        return geometries
    converted: Geometries = []
    share = geodesy.before_rounding(tolerance) * (1 - CURVE_SHARE)
    for batch in progress.batches(len(geometries), BATCH):
        given = geometries[batch]
        areas, lines = (wkb.to_rings([it if shape_of(it) == shape else None for it in given]) for shape in (AREA, LINE))
        by_shape = {
            AREA: wkb.multi_polygons(crs.rings_to_degrees(areas, share) if len(areas.owners) else areas, len(given)),
            LINE: wkb.multi_lines(lines._replace(points=crs.to_degrees(lines.points)), len(given)),
            POINT: [_points_in_degrees(it, crs) if it and shape_of(it) == POINT else None for it in given],
        }
        converted += [by_shape[shape][at] if (shape := shape_of(it)) else it for at, it in enumerate(given)]
    return converted


def _points_in_degrees(geometry: bytes, crs: Degrees) -> bytes:
    return geometry_of(POINT, [[[point]] for point in crs.to_degrees(wkb.coordinates_of_points(geometry))])
