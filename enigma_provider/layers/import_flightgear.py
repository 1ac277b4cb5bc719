"""FlightGear's scenery data to layers."""

from __future__ import annotations

from collections.abc import Sequence
from functools import lru_cache
from pathlib import Path
from typing import Any, cast

import numpy as np

from ..formats import flightgear
from ..formats.scenery import Point, Scenery, Strip, Words
from ..geometry import geodesy, runways, wkb
from ..geometry.rings import Rings, starts_of
from ..intake import schemas
from ..intake.crs import Reprojection
from ..intake.schemas import FLIGHTGEAR_RUNWAYS, TAXIWAYS, Schema
from ..support.report import Place, Report, Topic
from ..values.designation import designation_text, opposite_end, parse_designation
from ..values.units import METRES_PER_FOOT, Floats, nearest
from .layer_data import Geometries, LayerData, outside_message, point_geometries, projected


def _layer(schema: Schema, rows: Sequence[Words], geometries: Geometries | None) -> LayerData:
    columns = [[row.get(name) for row in rows] for name in schema.names]
    return LayerData(schema, columns, geometries, [cast(int, row.get("line", 0)) for row in rows])


def point_layer(schema: Schema, points: Sequence[Point], target: Reprojection, report: Report) -> LayerData:
    own = ("ident", "name", "type", "elev_ft", "freq_khz")
    further = _layer(schema, [point.words for point in points], None)
    columns = [
        [point[own.index(name)] for point in points] if name in own else column
        for name, column in zip(schema.names, further.columns)
    ]
    positions = np.array([point.position for point in points], np.float64).reshape(-1, 2)
    geometries = point_geometries(positions, target, lambda row: Place(points[row].ident, schema.name), report)
    return further._replace(columns=columns, geometries=geometries).located()


def _figures(strips: Sequence[Strip]) -> tuple[Floats, Floats, Floats]:
    """Centres, headings, and rows of length, width and both displacements in metres."""
    centres = np.array([strip.centre for strip in strips], np.float64).reshape(-1, 2)
    sizes = np.array([(strip.length, strip.width, *strip.displaced) for strip in strips], np.float64).reshape(-1, 4)
    return centres, np.array([strip.heading for strip in strips], np.float64), sizes * METRES_PER_FOOT


def _common(strip: Strip) -> dict[str, Any]:
    sizes = {"length_ft": strip.length or None, "width_ft": strip.width or None}
    return {"airport": strip.airport, "heading": strip.heading, **sizes, **strip.words}


@lru_cache(maxsize=1024)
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


def _measured(strips: Sequence[Strip]) -> list[Strip]:
    """Gives the runways that have two ends the centre, heading and length that lead to those ends."""
    measured = list(strips)
    rows = [row for row, strip in enumerate(strips) if strip.ends]
    ends = np.array([strips[row].ends for row in rows], np.float64).reshape(-1, 2, 2)
    courses, metres = geodesy.course_and_distance(ends[:, 0], ends[:, 1])
    centres = geodesy.travel(ends[:, 0], courses, metres / 2)
    headings = geodesy.course_and_distance(centres, ends[:, 1])[0]
    for row, (east, north), heading, length in zip(rows, centres.tolist(), headings.tolist(), metres.tolist()):
        measured[row] = strips[row]._replace(
            centre=(east, north), heading=heading, length=nearest(length / METRES_PER_FOOT)
        )
    return measured


def runway_layer(strips: Sequence[Strip], target: Reprojection, report: Report) -> LayerData:
    strips = _measured(strips)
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
        bearing = nearest(strip.heading) % 360 if line and (strip.ends or opposite_end(strip.name)) else None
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


def airport_layer(airports: Sequence[Point], target: Reprojection, report: Report) -> LayerData:
    has_details = any(airport.words.get("icao_code") or airport.words.get("country") for airport in airports)
    return point_layer(
        schemas.XPLANE_AIRPORTS if has_details else schemas.FLIGHTGEAR_AIRPORTS, airports, target, report
    )


def frequency_layer(scenery: Scenery) -> LayerData:
    return _layer(schemas.FREQUENCIES, scenery.frequencies, None)


def file_layers(path: Path, kind: str, report: Report) -> dict[str, LayerData]:
    """One file, under the names of the Enigma layers."""
    scenery, degrees = Scenery(), Reprojection()
    flightgear.read_file(path, kind, scenery, report)
    if kind == "airports":
        layers = {
            "airports": airport_layer(scenery.airports, degrees, report),
            "runways": runway_layer(scenery.runways, degrees, report),
        }
        return {**layers, "frequencies": frequency_layer(scenery)} if scenery.frequencies else layers
    ils = [point for point in scenery.ils if point.words["part"] not in ("glide slope", "DME")]
    if count := len(scenery.ils) - len(ils):
        message = f"An ILS is one point, its localiser. Its glide slopes and DMEs were left out: {count:,} in all."
        report.skip(Topic.NOT_NEEDED, Place(path.name, "whole file"), message, count)
    points = [*scenery.navaids, *ils, *scenery.fixes]
    return {"waypoints": point_layer(schemas.WAYPOINTS, points, degrees, report)}
