"""A SeeYou CUP file to layers."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path

import numpy as np

from ..formats import cup, kinds
from ..formats.flight_plans import RoutePoint
from ..geometry import wkb
from ..intake import schemas
from ..support import files
from ..support.report import Report
from ..support.text import decode_file
from ..values import identifiers
from ..values.codes import SHARED_IDENT_TYPES, WAYPOINT_CODES
from ..values.units import nearest, to_units
from .import_plans import route_layers
from .layer_data import LayerData

_UNTYPED = "COM"


def cup_layers(path: Path, report: Report, task_report: Report) -> dict[str, LayerData]:
    with kinds.naming(path):
        found = cup.read(decode_file(files.read_text_bytes(path), path.name, report), report)
    named = list(zip(_idents(found.points), found.points))
    fields = [(ident, point) for ident, point in named if point.type == "AIRFIELD"]
    layers = {
        "waypoints": _point_layer(schemas.CUP_WAYPOINTS, named),
        "airports": _point_layer(schemas.CUP_AIRPORTS, fields),
    }
    # The direction is a runway's number, and never a bearing for approach guidance.
    runways = [(point.line, (ident, *point.runway, None, None, None, None)) for ident, point in fields if point.runway]
    radios = [(point.line, (ident, _UNTYPED, hertz / 1e6, None)) for ident, point in fields for hertz in point.hertz]
    for schema, rows in ((schemas.RUNWAYS, runways), (schemas.FREQUENCIES, radios)):
        layer = LayerData.of_rows(
            schema, [row for _, row in rows], [None] * len(rows) if schema is schemas.RUNWAYS else None
        )
        layers[schema.name] = layer._replace(lines=[line for line, _ in rows])
    if found.task:
        task_report.take_in(found.task_report)
        idents = {point.line: ident for ident, point in named}
        route = [
            point
            and RoutePoint(
                point.line, idents.get(point.line, point.code), point.name, point.type, point.feet, point.position
            )
            for point in found.task
        ]
        layers.update(route_layers(route, report.progress, [point and _kilohertz(point) for point in found.task]))
    return layers


def _idents(points: Sequence[cup.Point]) -> list[str]:
    """Runways and frequencies need an identifier to name their airfield, and most points have no code."""

    def claim_of(row: int) -> identifiers.Claim:
        return identifiers.Claim((), points[row].name, str(to_units(points[row].position).tolist()))

    unique = [WAYPOINT_CODES[point.type] not in SHARED_IDENT_TYPES for point in points]
    return identifiers.assign([point.code for point in points], unique, claim_of, set())


def _kilohertz(point: cup.Point) -> int | None:
    return nearest(point.hertz[0] / 1000) if point.hertz and point.type != "AIRFIELD" else None


def _point_layer(schema: schemas.Schema, named: Sequence[tuple[str, cup.Point]]) -> LayerData:
    rows = [
        {
            "ident": ident,
            "name": point.name,
            "type": point.type,
            "elev_ft": point.feet,
            "freq_khz": _kilohertz(point),
            "code": point.code,
            "made_up": ident if ident != point.code else "",
            "country": point.country,
            "style": point.style,
            "descr": point.description,
        }
        for ident, point in named
    ]
    columns = [[None if row[name] == "" else row[name] for row in rows] for name in schema.names]
    positions = np.array([point.position for _, point in named], np.float64).reshape(-1, 2)
    return LayerData(schema, columns, wkb.points(positions), [point.line for _, point in named])
