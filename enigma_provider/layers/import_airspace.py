"""Airspace records to a layer."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any

from ..formats.airspace import STRINGS, Record, detail_columns
from ..geometry import outlines
from ..geometry.outlines import BATCH, Outlines, report_outlines
from ..intake.crs import Reprojection
from ..intake.schemas import AIRSPACES
from ..support.report import Place, Report, Topic
from ..values.altitude import Limit
from ..values.codes import AIRSPACE_TYPES, name_of
from .layer_data import Geometries, LayerData, outside_message, polygon_geometries


def airspace_layer(
    records: Sequence[Record], place: Callable[[int], Place], target: Reprojection, report: Report
) -> LayerData:
    geometries: Geometries = []
    for batch in report.progress.batches(len(records), BATCH):
        found = outlines.from_file(records[batch], report.progress)
        geometries += outline_geometries(found, range(batch.start, batch.stop), place, target, report)

    numbers, strings = detail_columns(records)
    columns: dict[str, Sequence[Any]] = dict(zip(STRINGS, strings))
    columns["type"] = [name_of(record.head[0], AIRSPACE_TYPES) for record in records]
    for name, kilohertz in zip(("freq1_mhz", "freq2_mhz"), numbers):
        columns[name] = [value / 1000 if value else None for value in kilohertz]
    for name, stored in zip(("upper", "lower"), numbers[2:]):
        limits = {value: Limit.unpack(value) for value in set(stored)}
        for field, convert in ((name, Limit.text), (f"{name}_ft", Limit.feet)):
            converted = {value: convert(limit, name == "upper") for value, limit in limits.items()}
            columns[field] = [converted[value] for value in stored]
    return LayerData(AIRSPACES, [columns[name] for name in AIRSPACES.names], geometries).located()


def outline_geometries(
    found: Outlines, rows: Sequence[int], place: Callable[[int], Place], target: Reprojection, report: Report
) -> Geometries:
    """None for each airspace that is left out, with a row in the report."""
    report_outlines(found, rows, place, report)
    geometries = polygon_geometries(found.rings, len(rows), target)
    for owner, geometry in enumerate(geometries):
        if geometry is None and owner not in found.failures:
            report.skip(Topic.NO_GEOMETRY, place(rows[owner]), outside_message(target))
    return geometries
