"""Any QGIS geometry as the plain well-known binary that the exports read."""

from __future__ import annotations

from collections.abc import Callable

from qgis.core import QgsAbstractGeometry, QgsGeometry, QgsWkbTypes

from ..formats.sheet import CURVE_SHARE, OTHER_KIND, Wanted
from ..geometry import geodesy
from ..values.choices import DEFAULT_TOLERANCE
from .crs import Reprojection

Flatten = Callable[[QgsGeometry], "bytes | None"]
_EMPTY_SIZE = 9  # A header, and a count of 0.


def flattener(wanted: Wanted, tolerance: float, metres_per_unit: float) -> Flatten:
    """A function that gives two dimensions and straight edges, None for no geometry, or OTHER_KIND."""
    headers = {bytes([1, kind, 0, 0, 0]) for kind in wanted.value}
    in_units = geodesy.before_rounding(tolerance) * CURVE_SHARE / metres_per_unit

    def flatten(geometry: QgsGeometry) -> bytes | None:
        data: bytes = geometry.asWkb().data()
        if data[:5] in headers and len(data) > _EMPTY_SIZE:
            return data
        if geometry.isEmpty():
            return None
        parts = [part for part in _single_parts(geometry, in_units) if part.asWkb().data()[:5] in headers]
        if not parts or len({part.type() for part in parts}) > 1:
            return OTHER_KIND
        return bytes((parts[0] if len(parts) == 1 else QgsGeometry.collectGeometry(parts)).asWkb())

    return flatten


def _single_parts(geometry: QgsGeometry, tolerance: float) -> list[QgsGeometry]:
    if geometry.isMultipart():
        return [single for part in geometry.asGeometryCollection() for single in _single_parts(part, tolerance)]
    shape = geometry.constGet()
    if QgsWkbTypes.isCurvedType(geometry.wkbType()):
        flat = shape.segmentize(tolerance, QgsAbstractGeometry.SegmentationToleranceType.MaximumDifference)
    else:
        flat = shape.clone()
    flat.dropZValue()
    flat.dropMValue()
    return [QgsGeometry(flat)]


def read_curve(text: str) -> bytes | None:
    """Well-known text in degrees."""
    return flattener(Wanted.ANY, DEFAULT_TOLERANCE, Reprojection().metres_per_unit)(QgsGeometry.fromWkt(text))
