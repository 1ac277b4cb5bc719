"""Airspace records to a layer."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

from ..formats import airspace_reader, files, kinds
from ..formats.airspace import STRINGS, Box, Record, detail_columns
from ..formats.airspace_reader import Airspaces
from ..formats.altitude import Limit
from ..formats.codes import AIRSPACE_TYPES, name_of
from ..formats.report import Place, Report, Topic
from ..geometry import outlines
from ..geometry.outlines import Outlines
from .crs import Reprojection
from .data import Geometries, LayerData, outside_message, polygon_geometries
from .schemas import AIRSPACES

BATCH = 512


def read_file(path: Path, report: Report, extent: Sequence[Box] | None = None) -> Airspaces:
    kinds.require(path, kinds.Kind.AIRSPACE)
    with kinds.naming(path):
        if extent is None:
            return airspace_reader.read(files.read_bytes(path), report)
        with files.mapped(path) as data:
            return airspace_reader.read(data, report, extent)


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


def report_outlines(found: Outlines, rows: Sequence[int], place: Callable[[int], Place], report: Report) -> None:
    for owner, remarks in found.remarks.items():
        for remark in remarks:
            report.add(remark.topic, place(rows[owner]), remark.text)
    for owner, cause in sorted(found.failures.items()):
        report.skip(Topic.NO_GEOMETRY, place(rows[owner]), f"The outline {cause}. The airspace was left out.")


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
