"""A run's findings, as a table and as points."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
import shapely.wkb
from shapely.geometry.base import BaseGeometry

from ..geometry import areas, wkb
from ..support import Finding, Report
from ..support.origins import Spot
from ..values.units import PER_DEGREE
from . import schemas
from .crs import Reprojection
from .layer_data import LayerData

_NOWHERE = (np.nan, np.nan)


def table(findings: Sequence[Finding]) -> LayerData:
    return LayerData.of_rows(schemas.REPORT, [(it.severity, it.item, it.location, it.message) for it in findings])


def points(report: Report, target: Reprojection) -> LayerData:
    """Those about one record whose place is known."""
    placed = [(it, spot) for it in report.by_urgency() if (spot := report.spot_of(it))]
    degrees = np.array([_degrees_of(spot) for _, spot in report.progress.each(placed)], np.float64).reshape(-1, 2)
    degrees[~(np.abs(degrees) <= (360, 90)).all(axis=1)] = np.nan
    rows = table([finding for finding, _ in placed])
    return rows._replace(schema=schemas.FINDINGS, geometries=wkb.points(target.from_degrees(degrees))).located()


def _degrees_of(spot: Spot) -> tuple[float, float]:
    if len(spot) == 2:
        return spot[0], spot[1]
    if hasattr(spot, "latitude"):
        return spot.longitude / PER_DEGREE, spot.latitude / PER_DEGREE
    if spot.points:
        return _inside(areas.ground_of(spot), PER_DEGREE)
    return _inside(shapely.wkb.loads(spot.shape), 1) if getattr(spot, "shape", None) else _NOWHERE


def _inside(ground: BaseGeometry, per_degree: int) -> tuple[float, float]:
    """The middle of an airspace may lie outside it."""
    if ground.is_empty:
        return _NOWHERE
    point = ground.representative_point()
    return point.x / per_degree, point.y / per_degree
