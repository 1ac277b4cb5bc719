"""Changes and crossings as tables and layers."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from ..card.changes import Change
from ..card.contents import Site
from ..card.routes import Crossing
from ..formats.airspace import Record
from ..geometry import outlines, wkb
from ..intake import schemas
from ..intake.crs import Reprojection
from ..support.progress import Progress
from ..values.codes import AIRSPACE_TYPES, name_of
from ..values.units import to_degrees
from .layer_data import LayerData, polygon_geometries


def change_table(changes: Sequence[Change]) -> LayerData:
    return LayerData.of_rows(schemas.CHANGES, [change.row for change in changes])


def outline_layer(changes: Sequence[Change], progress: Progress) -> LayerData:
    found = [
        ((*change.row, edition), record)
        for change in changes
        for edition, record in (("old", change.old), ("new", change.new))
        if isinstance(record, Record)
    ]
    rings = outlines.from_file([record for _, record in found], progress).rings
    return LayerData.of_rows(
        schemas.OUTLINES, [row for row, _ in found], polygon_geometries(rings, len(found), Reprojection())
    )


def place_layer(changes: Sequence[Change]) -> LayerData:
    found = [(change.row, site.position) for change in changes if isinstance(site := change.new or change.old, Site)]
    positions = to_degrees(np.array([position for _, position in found], np.int64).reshape(-1, 2))
    return LayerData.of_rows(schemas.PLACES, [row for row, _ in found], wkb.points(positions))


def crossing_table(crossings: Sequence[Crossing]) -> LayerData:
    rows = []
    for record, enter, leave in crossings:
        lower, upper = record.limits
        names = record.name or None, name_of(record.type, AIRSPACE_TYPES), record.texts.get("class") or None
        megahertz = next((value / 1000 for value in record.kilohertz if value), None)
        rows.append(
            (*names, lower.text(upper=False), upper.text(upper=True), round(enter, 3), round(leave, 3), megahertz)
        )
    return LayerData.of_rows(schemas.CROSSINGS, rows)
