"""FlightGear's scenery data to layers."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np

from ..formats.flightgear import Point, Strip, Words
from ..geometry import runways, wkb
from ..geometry.rings import Rings, starts_of
from ..intake.crs import Reprojection
from ..intake.schemas import FLIGHTGEAR_RUNWAYS, TAXIWAYS, Schema
from ..support.report import Place, Report, Topic
from ..values.designation import designation_text, opposite_end, parse_designation
from ..values.units import METRES_PER_FOOT, Floats, nearest
from .layer_data import Geometries, LayerData, outside_message, point_geometries, projected


def _layer(schema: Schema, rows: Sequence[Words], geometries: Geometries) -> LayerData:
    return LayerData(schema, [[row.get(name) for row in rows] for name in schema.names], geometries)


def point_layer(schema: Schema, points: Sequence[Point], target: Reprojection, report: Report) -> LayerData:
    rows = [{**dict(zip(("ident", "name", "type", "elev_ft", "freq_khz"), point)), **point.words} for point in points]
    positions = np.array([point.position for point in points], np.float64).reshape(-1, 2)
    geometries = point_geometries(positions, target, lambda row: Place(points[row].ident, schema.name), report)
    return _layer(schema, rows, geometries).located()


def _figures(strips: Sequence[Strip]) -> tuple[Floats, Floats, Floats]:
    """Centres, headings, and rows of length, width and both displacements in metres."""
    centres = np.array([strip.centre for strip in strips], np.float64).reshape(-1, 2)
    sizes = np.array([(strip.length, strip.width, *strip.displaced) for strip in strips], np.float64).reshape(-1, 4)
    return centres, np.array([strip.heading for strip in strips], np.float64), sizes * METRES_PER_FOOT


def _common(strip: Strip) -> dict[str, Any]:
    sizes = {"length_ft": strip.length or None, "width_ft": strip.width or None}
    return {"airport": strip.airport, "heading": strip.heading, **sizes, **strip.words}


def _both_ends(first: str) -> str:
    """What Enigma cannot hold, such as a centre runway, stays as it is for the export to report."""
    code, remark = parse_designation(first)
    if code is not None and not remark:
        return designation_text(code)
    second = opposite_end(first)
    return f"{first}/{second}" if second else first


def _report_outside(strips: Sequence[Strip], lost: Sequence[bool], target: Reprojection, report: Report) -> None:
    for strip, is_lost in zip(strips, lost):
        if is_lost:
            report.add(
                Topic.DROPPED, Place(strip.name, strip.airport), f"It has no geometry. {outside_message(target)}"
            )


def runway_layer(strips: Sequence[Strip], target: Reprojection, report: Report) -> LayerData:
    centres, headings, sizes = _figures(strips)
    ends = runways.thresholds_from_centre(centres, headings, sizes[:, 0], sizes[:, 2:])
    drawable = [strip.length > sum(strip.displaced) for strip in strips]
    # A runway across the date line stays short.
    ends[:, 1, 0] += 360 * np.rint((ends[:, 0, 0] - ends[:, 1, 0]) / 360)
    lines = [line if drawn else None for line, drawn in zip(wkb.two_point_lines(target.from_degrees(ends)), drawable)]
    _report_outside(strips, [drawn and not line for drawn, line in zip(drawable, lines)], target, report)
    rows = []
    for strip, line in zip(strips, lines):
        # A helipad's heading is how it is painted, and no approach path.
        bearing = nearest(strip.heading) % 360 if line and opposite_end(strip.name) else None
        rows.append({**_common(strip), "runway": _both_ends(strip.name), "bearing": bearing})
    return _layer(FLIGHTGEAR_RUNWAYS, rows, lines)


def taxiway_layer(strips: Sequence[Strip], target: Reprojection, report: Report) -> LayerData:
    centres, headings, sizes = _figures(strips)
    corners = runways.rectangles(centres, headings, sizes[:, 0], sizes[:, 1])
    corners[..., 0] += 360 * np.rint((centres[:, :1] - corners[..., 0]) / 360)
    drawable = (sizes[:, :2] > 0).all(axis=1)
    owners = np.flatnonzero(drawable)
    rings = Rings(corners[drawable].reshape(-1, 2), starts_of([5] * len(owners)), owners, np.zeros(len(owners), bool))
    polygons = wkb.multi_polygons(projected(rings, target), len(strips))
    _report_outside(strips, [drawn and not shape for drawn, shape in zip(drawable, polygons)], target, report)
    rows = [{**_common(strip), "taxiway": None if strip.name == "-" else strip.name} for strip in strips]
    return _layer(TAXIWAYS, rows, polygons)
