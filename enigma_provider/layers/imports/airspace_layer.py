"""Airspaces to a layer."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from ...formats.enigma import Record
from ...formats.enigma.airspace import STRINGS, detail_columns
from ...formats.sheet import Geometries
from ...geometry import outlines, wkb
from ...geometry.outlines import BATCH, Outlines, report_outlines
from ...model import TEXT_FIELDS, Airspace, columns_of
from ...support import PlaceOfRow, Report, Topic
from ...values.altitude import Limit
from ...values.codes import AIRSPACE_TYPES, name_of
from ..crs import Reprojection
from ..layer_data import Columns, LayerData, outside_message, polygon_geometries, polygons_of_degrees, skip_outside
from ..schemas import AIRSPACES


def airspace_layer(records: Sequence[Record], place: PlaceOfRow, target: Reprojection, report: Report) -> LayerData:
    return airspace_rows(records, place, target, report).located()


def airspace_rows(records: Sequence[Record], place: PlaceOfRow, target: Reprojection, report: Report) -> LayerData:
    """One for each record, also where it gives no geometry."""
    geometries: Geometries = []
    for batch in report.progress.batches(len(records), BATCH):
        found = outlines.from_file(records[batch], report.progress)
        geometries += outline_geometries(found, range(batch.start, batch.stop), place, target, report)
    return _layer([record.type for record in records], *detail_columns(records), geometries)


def source_airspace_layer(airspaces: Sequence[Airspace], target: Reprojection, report: Report) -> LayerData:
    report.locate((it.origin, it) for it in airspaces)
    geometries = [it.shape for it in airspaces]
    if not target.is_identity:
        geometries = polygons_of_degrees(wkb.to_rings(geometries), len(airspaces), target)
    skip_outside(geometries, target, lambda row: airspaces[row].place, report)
    numbers = list(zip(*((*it.kilohertz, it.upper.pack(), it.lower.pack()) for it in airspaces))) or [()] * 4
    strings = [[text or None for text in column] for column in columns_of(airspaces, *TEXT_FIELDS).values()]
    layer = _layer([it.type for it in airspaces], numbers, strings, geometries)
    return layer._replace(lines=[it.origin.row or 0 for it in airspaces]).located()


def _layer(types: Sequence[int], numbers: Columns, strings: Columns, geometries: Geometries) -> LayerData:
    """The columns of numbers and strings are in the order of the Enigma Airspace format."""
    first_kilohertz, second_kilohertz, uppers, lowers = numbers
    columns: dict[str, Sequence[Any]] = dict(zip(STRINGS, strings))
    columns["type"] = [name_of(code, AIRSPACE_TYPES) for code in types]
    for name, kilohertz in (("freq1_mhz", first_kilohertz), ("freq2_mhz", second_kilohertz)):
        columns[name] = [value / 1000 if value else None for value in kilohertz]
    for name, stored in (("upper", uppers), ("lower", lowers)):
        limits = {value: Limit.unpack(value) for value in set(stored)}
        for field, convert in ((name, Limit.text), (f"{name}_ft", Limit.feet)):
            converted = {value: convert(limit, name == "upper") for value, limit in limits.items()}
            columns[field] = [converted[value] for value in stored]
    return LayerData(AIRSPACES, [columns[name] for name in AIRSPACES.names], geometries)


def outline_geometries(
    found: Outlines, rows: Sequence[int], place: PlaceOfRow, target: Reprojection, report: Report
) -> Geometries:
    """None for each airspace that is left out, with a row in the report."""
    report_outlines(found, rows, place, report)
    geometries = polygon_geometries(found.rings, len(rows), target)
    for owner, geometry in enumerate(geometries):
        if geometry is None and owner not in found.failures:
            report.skip(Topic.NO_GEOMETRY, place(rows[owner]), outside_message(target))
    return geometries
