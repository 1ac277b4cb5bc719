"""A QGIS layer as a part of a source. Its features are read into a sheet, in one pass."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial
from itertools import islice, repeat
from typing import Any

from qgis.core import QgsFeature, QgsFeatureRequest, QgsFields
from qgis.PyQt.QtCore import QVariant

from ..formats.sheet import POINT, Sheet, Wanted, shape_of
from ..formats.tabular import csv_table, wkt_column
from ..model import Holds
from ..support import EnigmaError, Provenance, Report, Topic, limits, whole
from ..support.text import from_cell
from ..tables.columns import recognition
from ..tables.parts import Part, Settings
from ..tables.reading import MAIN_KINDS
from .crs import Reprojection
from .expressions import Expressions
from .flattening import Flatten, flattener, read_curve
from .inputs import PLAIN_TYPES, Input, plain

_BATCH = 128  # So many features stay in the processor's cache.


def part_of(source: Input, holds: Holds, name: str = "") -> Part:
    origin = Provenance(source.name, source.path, "feature", source.name_in_report)
    origin.parameters = frozenset(source.expressions)
    part = Part(name or source.name, holds, origin, source.count, partial(_load, source), complaints=source.complaints)
    return replace(part, is_filtered=source.is_part, is_text=source.is_text, may_mix_shapes=source.has_geometry)


def _load(source: Input, kind: str, shape: Wanted | None, settings: Settings) -> Sheet:
    report = settings.report
    expressions = Expressions(source.name, source.expressions, source.expression_context, report)
    if source.sheet:
        return expressions.applied_to(source.sheet(report))
    if source.text_file:
        sheet = csv_table.read_file(source.text_file, recognition.is_any_known, report, source.encoding)
        return expressions.applied_to(wkt_column.with_geometry(sheet, read_curve, report.progress))
    crs = Reprojection(source.crs if shape and source.has_geometry else None, source.transform_context)
    flatten = flattener(shape, settings.tolerance, crs.metres_per_unit) if shape and source.has_geometry else None
    sheet = _read_features(source, flatten, expressions, report)
    missing = Report()
    report_missing(source.name, source.count, len(sheet.ids), "Check the layer's file.", missing)
    if source.second_look:
        source.second_look(len(sheet.ids), missing)
    if kind not in MAIN_KINDS:
        missing.skipped = 0  # Runways and frequencies are in no count.
    report.take_in(missing)
    return replace(sheet, crs=crs, lacks_crs=source.crs is not None and not source.crs.isValid())


def _read_features(source: Input, flatten: Flatten | None, expressions: Expressions, report: Report) -> Sheet:
    fields = source.fields or QgsFields()
    expressions.prepare(fields)
    request = QgsFeatureRequest()
    if not (flatten or expressions.values):
        request.setFlags(QgsFeatureRequest.Flag.NoGeometry)
    columns: list[list[Any]] = [[] for _ in range(fields.count())]
    sheet = Sheet(fields.names(), list(columns), [], "feature", [] if flatten else None)
    mixed, heights = _mixed_values(source, fields), list[Any]()
    features = iter(source.features(request) if source.features else ())
    while batch := list(islice(features, _BATCH)):
        report.progress.update(len(sheet.ids), source.count)
        sheet.ids += map(QgsFeature.id, batch)
        limits.check_count(len(sheet.ids), "features")
        for index, values in mixed.items():
            for feature in batch:
                if plain(feature.attribute(index)) is None:
                    feature.setAttribute(index, values.get(feature.id()))
        for column, cells in zip(columns, zip(*map(QgsFeature.attributes, batch))):
            column += _plain_column(cells)
        if flatten and sheet.geometries is not None:
            sheet.geometries += map(flatten, map(QgsFeature.geometry, batch))
        if flatten and source.z_column:
            heights += (feature.geometry().vertexAt(0).z() for feature in batch)
        if expressions.values:
            expressions.evaluate(batch)
    for column in columns if source.is_text else ():
        column[:] = [from_cell(cell) if isinstance(cell, str) else cell for cell in column]
    return expressions.added_to(_with_heights(sheet, heights, source.z_column))


def _with_heights(sheet: Sheet, heights: list[float], name: str) -> Sheet:
    """A point's Z as a column, as the plugin's own readers give it. Programs write 0 where they know none."""
    modes = sheet.columns[sheet.header.index("altitudeMode")] if "altitudeMode" in sheet.header else repeat("")
    rows = zip(heights, modes, map(shape_of, sheet.geometries or ()))
    column = [plain(z) or None if shape == POINT and "relative" not in str(mode) else None for z, mode, shape in rows]
    return replace(sheet, header=[*sheet.header, name], columns=[*sheet.columns, column]) if any(column) else sheet


def report_missing(name: str, counted: int, given: int, cause: str, report: Report) -> None:
    if given < counted:
        message = f"It has {counted:,} records, but QGIS could read only {given:,}. The others are missing. {cause}"
        report.skip(Topic.DAMAGED, whole(name, "layer"), message, counted - given)


def _plain_column(values: Sequence[Any]) -> Sequence[Any]:
    kinds = set(map(type, values))
    if kinds <= PLAIN_TYPES:
        return values
    if kinds <= {*PLAIN_TYPES, QVariant, float}:  # As `plain` does, which would cost more than reading them.
        return [None if type(value) is QVariant or value != value else value for value in values]
    return list(map(plain, values))


def gdal_dataset(path: str, **options: object) -> Any:
    """None where GDAL cannot open it, whether or not its bindings are set to raise."""
    from osgeo import gdal  # Here, because loading GDAL's bindings is slow and seldom needed.

    with suppress(RuntimeError):
        return gdal.OpenEx(path, gdal.OF_VECTOR, **options)
    return None


def _mixed_values(source: Input, fields: QgsFields) -> dict[int, dict[int, str]]:
    """A GeoJSON field that mixes numbers and text has the type JSON, and QGIS gives NULL for its values."""
    indexes = [index for index, item in enumerate(fields) if item.typeName() == "JSON"]
    if not indexes or not source.ogr_layer:
        return {}
    path, layer_name = source.ogr_layer
    dataset = gdal_dataset(path)
    layer = dataset and (dataset.GetLayerByName(layer_name) if layer_name else dataset.GetLayer(0))
    if layer is None:
        raise EnigmaError(f"{source.name} has fields of mixed type that cannot be read. Save it as a GeoPackage first.")
    mixed: dict[int, dict[int, str]] = {index: {} for index in indexes}
    for feature in layer:
        for index, values in mixed.items():
            column = feature.GetFieldIndex(fields.at(index).name())
            if column >= 0 and feature.IsFieldSetAndNotNull(column):
                values[feature.GetFID()] = feature.GetFieldAsString(column)
    return mixed
