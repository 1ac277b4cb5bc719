"""The tiles that would hold a QGIS geometry, found as an export finds them."""

from __future__ import annotations

from qgis.core import QgsGeometry

from ..card.build.airspaces import as_stored
from ..formats.sheet import Wanted
from ..geometry import tiles
from ..model import Airspace
from ..support import EnigmaError, Report
from ..values.altitude import UNDEFINED
from ..values.choices import DEFAULT_TOLERANCE
from .crs import Reprojection
from .flattening import flattener


def tiles_of(geometry: object) -> list[int] | None:
    """None for an empty geometry."""
    if not isinstance(geometry, QgsGeometry):
        raise EnigmaError(f"{geometry} is no geometry. Give a polygon in WGS 84, such as $geometry.")
    if geometry.isEmpty():
        return None
    shape = flattener(Wanted.POLYGONS, DEFAULT_TOLERANCE, Reprojection().metres_per_unit)(geometry)
    report = Report()
    stored = as_stored([Airspace("", 0, UNDEFINED, UNDEFINED, shape=shape)], report)[1]
    if not stored:
        raise EnigmaError("The geometry is no polygon on the globe. Give one in WGS 84, which encloses some ground.")
    return sorted(tiles.members(stored, report.progress))
