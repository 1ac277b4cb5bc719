"""FlightGear's scenery data to layers."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path
from typing import cast

import numpy as np

from ...formats.flightgear import fg14
from ...formats.flightgear.dataset import described, figures, read_scenery
from ...formats.flightgear.scenery import Spot, Strip, Words
from ...formats.probe import Reading
from ...formats.sheet import Geometries
from ...geometry import runways, wkb
from ...geometry.rings import Rings, starts_of
from ...support import Place, Report, Topic
from ...support.origins import UNSTATED
from .. import schemas
from ..crs import Reprojection
from ..layer_data import LayerData, outside_message, point_geometries, projected
from .airport_layers import source_runway_layer


def _layer(schema: schemas.Schema, rows: Sequence[Words], geometries: Geometries | None = None) -> LayerData:
    columns = [[row.get(name) for row in rows] for name in schema.names]
    return LayerData(schema, columns, geometries, [cast(int, row.get("line", 0)) for row in rows])


def point_layer(schema: schemas.Schema, points: Sequence[Spot], target: Reprojection, report: Report) -> LayerData:
    own = {"ident": "ident", "name": "name", "type": "type", "elev_ft": "elevation", "freq_khz": "kilohertz"}
    further = _layer(schema, [point.words for point in points])
    columns = [
        [getattr(point, own[name]) for point in points] if name in own else column
        for name, column in zip(schema.names, further.columns)
    ]
    positions = np.array([point.position for point in points], np.float64).reshape(-1, 2)
    geometries = point_geometries(positions, target, lambda row: Place(points[row].ident, schema.name), report)
    return further._replace(columns=columns, geometries=geometries).located()


def _report_outside(strips: Sequence[Strip], lost: Sequence[bool], target: Reprojection, report: Report) -> None:
    for strip, is_lost in zip(strips, lost):
        if is_lost:
            message = f"It has no geometry. {outside_message(target)}"
            report.add(Topic.DROPPED, Place(strip.name, strip.airport), message)


def runway_layer(strips: Sequence[Strip], target: Reprojection, report: Report) -> LayerData:
    runways = described(strips, UNSTATED)
    layer = source_runway_layer(runways, target)
    lost = [bool(runway.thresholds) and not line for runway, line in zip(runways, layer.geometries or ())]
    _report_outside(strips, lost, target, report)
    rows = [{**strip.words, "heading": runway.heading} for strip, runway in zip(strips, runways)]
    further = _layer(schemas.FLIGHTGEAR_RUNWAYS, rows, layer.geometries)
    return further._replace(columns=[*layer.columns, *further.columns[len(layer.columns) :]])


def taxiway_layer(strips: Sequence[Strip], target: Reprojection, report: Report) -> LayerData:
    centres, headings, sizes = figures(strips)
    corners = runways.rectangles(centres, headings, sizes[:, 0], sizes[:, 1])
    corners[..., 0] += 360 * np.rint((centres[:, :1] - corners[..., 0]) / 360)
    drawable = (sizes[:, :2] > 0).all(axis=1)
    owners = np.flatnonzero(drawable)
    rings = Rings(corners[drawable].reshape(-1, 2), starts_of([5] * len(owners)), owners, np.zeros(len(owners), bool))
    polygons = wkb.multi_polygons(projected(rings, target), len(strips))
    _report_outside(strips, [drawn and not shape for drawn, shape in zip(drawable, polygons)], target, report)
    rows = []
    for strip in strips:
        names = {"airport": strip.airport, "taxiway": None if strip.name == "-" else strip.name}
        size = {"length_ft": strip.length or None, "width_ft": strip.width or None}
        rows.append({**names, **size, "heading": strip.heading, **strip.words})
    return _layer(schemas.TAXIWAYS, rows, polygons)


def airport_layer(airports: Sequence[Spot], target: Reprojection, report: Report) -> LayerData:
    has_details = any(airport.words.get("icao_code") or airport.words.get("country") for airport in airports)
    schema = schemas.XPLANE_AIRPORTS if has_details else schemas.FLIGHTGEAR_AIRPORTS
    return point_layer(schema, airports, target, report)


def file_layers(reading: Reading) -> dict[str, LayerData]:
    """One file, under the names of the Enigma layers."""
    (scenery, points), degrees, report = read_scenery(reading), Reprojection(), reading.report
    if points is not None:
        return {"waypoints": point_layer(schemas.WAYPOINTS, points, degrees, report)}
    layers = {
        "airports": airport_layer(scenery.airports, degrees, report),
        "runways": runway_layer(scenery.runways, degrees, report),
    }
    if scenery.frequencies:
        layers["frequencies"] = _layer(schemas.FREQUENCIES, scenery.frequencies)
    return layers


def folder_layers(folder: Path, target: Reprojection, report: Report) -> dict[str, LayerData]:
    """By the outputs of "Import FlightGear data"."""
    scenery = fg14.read(folder, report)
    return {
        "AIRPORTS": airport_layer(scenery.airports, target, report),
        "NAVAIDS": point_layer(schemas.FLIGHTGEAR_NAVAIDS, scenery.navaids, target, report),
        "ILS": point_layer(schemas.FLIGHTGEAR_ILS, scenery.ils, target, report),
        "FIXES": point_layer(schemas.WAYPOINTS, scenery.fixes, target, report),
        "RUNWAYS": runway_layer(scenery.runways, target, report),
        "FREQUENCIES": _layer(schemas.FREQUENCIES, scenery.frequencies),
        "TAXIWAYS": taxiway_layer(scenery.taxiways, target, report),
    }
