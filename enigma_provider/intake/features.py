"""Reads a QGIS layer's features into a sheet, in one pass."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from contextlib import suppress
from itertools import islice
from typing import Any

from qgis.core import QgsFeature, QgsFeatureRequest, QgsFields, QgsGeometry
from qgis.PyQt.QtCore import QByteArray, QDate, QDateTime, Qt, QTime, QVariant

from ..support import limits
from ..support.errors import EnigmaError
from ..support.report import Place, Report, Topic
from ..support.text import from_cell
from .inputs import Input, Sheet

_BATCH = 4096
_PLAIN_TYPES = {str, int, bool, type(None)}


def plain(value: Any) -> Any:
    """A field's value without Qt's types. NULL and not-a-number become None."""
    kind = type(value)
    if kind in _PLAIN_TYPES:
        return value
    if kind is QVariant or (kind is float and math.isnan(value)):
        return None
    if kind is QByteArray:
        return bytes(value)
    if kind in (QDate, QDateTime, QTime):
        return value.toString(Qt.DateFormat.ISODate) or None
    if kind is dict:
        return {key: plain(member) for key, member in value.items()}
    return [plain(member) for member in value] if kind is list else value


def read_features(
    source: Input,
    flatten: Callable[[QgsGeometry], bytes | None] | None,
    report: Report,
    on_batch: Callable[[Sequence[QgsFeature]], None] | None = None,
) -> Sheet:
    fields = source.fields or QgsFields()
    flatten = flatten if source.has_geometry else None
    request = QgsFeatureRequest()
    if not (flatten or on_batch):
        request.setFlags(QgsFeatureRequest.Flag.NoGeometry)
    columns: list[list[Any]] = [[] for _ in range(fields.count())]
    sheet = Sheet(fields.names(), list(columns), [], "feature", [] if flatten else None)
    mixed = _mixed_values(source, fields)
    features = iter(source.features(request) if source.features else ())
    while batch := list(islice(features, _BATCH)):
        report.progress.update(len(sheet.ids), source.count)
        sheet.ids += [feature.id() for feature in batch]
        limits.check_count(len(sheet.ids), "features")
        for index, values in mixed.items():
            for feature in batch:
                if plain(feature.attribute(index)) is None:
                    feature.setAttribute(index, values.get(feature.id()))
        for column, cells in zip(columns, zip(*[feature.attributes() for feature in batch])):
            column += _plain_column(cells)
        if flatten and sheet.geometries is not None:
            sheet.geometries += [flatten(feature.geometry()) for feature in batch]
        if on_batch:
            on_batch(batch)
    for column in columns if source.is_text else ():
        column[:] = [from_cell(cell) if isinstance(cell, str) else cell for cell in column]
    return sheet


def report_missing(name: str, counted: int, given: int, cause: str, report: Report) -> None:
    if given < counted:
        message = f"It has {counted:,} records, but QGIS could read only {given:,}. The others are missing. {cause}"
        report.skip(Topic.DAMAGED, Place(name, "whole layer"), message, counted - given)


def _plain_column(values: Sequence[Any]) -> Sequence[Any]:
    if set(map(type, values)) <= _PLAIN_TYPES:
        return values
    return [
        value if (kind := type(value)) in _PLAIN_TYPES else None if kind is QVariant else plain(value)
        for value in values
    ]


def _mixed_values(source: Input, fields: QgsFields) -> dict[int, dict[int, str]]:
    """A GeoJSON field that mixes numbers and text has the type JSON, and QGIS gives NULL for its values."""
    indexes = [index for index, item in enumerate(fields) if item.typeName() == "JSON"]
    if not indexes or not source.ogr_layer:
        return {}
    from osgeo import gdal  # Here, because loading GDAL's bindings is slow and seldom needed.

    path, layer_name = source.ogr_layer
    dataset = None
    with suppress(RuntimeError):
        dataset = gdal.OpenEx(path, gdal.OF_VECTOR)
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
