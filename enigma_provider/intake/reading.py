"""Reads a user's layer into a Table, in one pass."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from itertools import islice
from pathlib import Path
from typing import Any

from qgis.core import QgsExpression, QgsExpressionContext, QgsFeature, QgsFeatureRequest, QgsFields
from qgis.PyQt.QtCore import QByteArray, QDate, QDateTime, Qt, QTime, QVariant

from ..formats import csv_table, kinds
from ..support import files, limits
from ..support.errors import EnigmaError
from ..support.report import Place, Report, Topic, quoted
from ..support.text import decode_file
from . import flattening, known_sources, qualifiers, recognition, schemas
from .crs import DEFAULT_TOLERANCE, Reprojection
from .recognition import Match
from .role_table import Column, Table

_BATCH = 4096
_SAMPLE_ROWS = 500
_PLAIN_TYPES = {str, int, bool, type(None)}
_Row = tuple[int, Any, Any]  # id; the values, by index; the feature


@dataclass
class Input:
    """What an export needs of a layer. It can be used on another thread than the layer's."""

    name: str
    fields: Any = None
    features: Callable[[Any], Iterable[Any]] | None = None  # Takes a QgsFeatureRequest.
    count: int = 0
    crs: Any = None
    has_geometry: bool = False
    # A text table that the plugin reads itself, since QGIS misreads many as they are saved.
    text_file: Path | None = None
    encoding: str | None = None
    is_text: bool = False
    # The file and layer for GDAL, which can read the values of mixed fields that QGIS cannot.
    ogr_layer: tuple[str, str | None] | None = None
    expressions: Mapping[str, str] = field(default_factory=dict)  # By role; empty where the parameter is.
    expression_context: Any = None
    name_in_report: bool = False
    is_part: bool = False  # Filtered, or a selection.


@dataclass
class Settings:
    report: Report
    transform_context: Any = None
    tolerance: float = DEFAULT_TOLERANCE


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


def collect(source: Input, kind: str, settings: Settings, shape: flattening.Wanted | None) -> Table:
    """`kind` is one of the tables of `sources.py`, and `shape` the geometry that the export takes."""
    report = settings.report
    prefix = f"{source.name}, " if source.name_in_report else ""
    table = Table(source.name, report, [], {}, id_word=f"{prefix}feature", parameters=frozenset(source.expressions))
    text = None
    if source.text_file:
        with kinds.naming(source.text_file):
            content = decode_file(
                files.read_text_bytes(source.text_file), source.text_file.name, report, source.encoding
            )
            text = csv_table.read(content, lambda name: recognition.is_known(kind, name), report.progress)
        source = replace(source, fields=_text_fields(text.header), count=len(text.rows), has_geometry=False)
        table.id_word = f"{prefix}line"
    names = text.header if text else source.fields.names()
    numeric = [False] * len(names) if text else [item.isNumeric() for item in source.fields]
    sample = _sample(source, text)
    source_name, matches = recognition.recognise(kind, names, numeric, sample)
    expressions = _Expressions(source, table)
    matches = {role: match for role, match in matches.items() if role not in expressions.by_role}
    if source.has_geometry:
        matches = {role: match for role, match in matches.items() if role not in ("latitude", "longitude")}
    for doubt in qualifiers.complete(matches, names, sample) if source_name is None else ():
        report.add(Topic.DOUBTFUL, table.whole, doubt)
    table.field_names, table.decimal_mark = names, qualifiers.decimal_mark(matches, sample)
    _log(source, source_name, matches, names, report)

    used = sorted({index for match in matches.values() for index in match.indexes if index is not None})
    if shape and source.has_geometry:
        table.crs = Reprojection(source.crs, settings.transform_context)
        table.geometries = []
    if text:
        rows: Iterator[_Row] = _text_rows(text, source.fields if expressions.by_role else None)
    else:
        rows = _feature_rows(source, None if expressions.by_role else used, table.geometries is not None)
    raw: dict[int, list[Any]] = {index: [] for index in used}
    flatten = flattening.flattener(shape, settings.tolerance, table.crs.metres_per_unit) if shape else None
    while batch := list(islice(rows, _BATCH)):
        report.progress.update(len(table.ids), source.count)
        table.ids += [row[0] for row in batch]
        limits.check_count(len(table.ids), "features")
        for index, values in raw.items():
            values += _plain_column([row[1][index] for row in batch])
        if table.geometries is not None and flatten:
            table.geometries += [flatten(row[2].geometry()) for row in batch]
        expressions.evaluate(batch)

    for role, match in matches.items():
        table.columns[role] = _column(role, match, raw, names, table)
    table.columns.update(expressions.columns())
    if source.is_text:
        _require_readable_text(table)
    if table.geometries and not source.crs.isValid():
        _require_degrees(table)
    return table


def _sample(source: Input, text: csv_table.CsvTable | None) -> list[list[Any]]:
    """Each field's values in the first rows."""
    if text:
        rows = text.rows[:_SAMPLE_ROWS]
    else:
        request = QgsFeatureRequest().setFlags(QgsFeatureRequest.Flag.NoGeometry)
        rows = list(islice(source.features(request) if source.features else (), _SAMPLE_ROWS))
    return [_plain_column([row[index] for row in rows]) for index in range(source.fields.count())]


def _plain_column(values: list[Any]) -> list[Any]:
    if set(map(type, values)) <= _PLAIN_TYPES:
        return values
    return [
        value if (kind := type(value)) in _PLAIN_TYPES else None if kind is QVariant else plain(value)
        for value in values
    ]


def scalars(values: list[Any]) -> list[Any]:
    """Lists and maps as text, which a parser can read or quote."""
    if not {list, dict} & set(map(type, values)):
        return values
    return [
        " / ".join(map(str, value)) if isinstance(value, list) else str(value) if isinstance(value, dict) else value
        for value in values
    ]


def _column(role: str, match: Match, raw: dict[int, list[Any]], names: Sequence[str], table: Table) -> Column:
    parts = [[None] * len(table) if index is None else raw[index] for index in match.indexes]
    values = list(map(match.convert, *parts)) if match.convert else parts[0]
    name = next(names[index] for index in match.indexes if index is not None)
    parameter = f", or set the {role.upper()} parameter" if role in table.parameters else ""
    nested = role in (known_sources.RUNWAYS, known_sources.FREQUENCIES)
    return Column(
        values if nested else scalars(values), match.unit, f"To change that, edit the field {quoted(name)}{parameter}."
    )


def _log(
    source: Input, source_name: str | None, matches: dict[str, Match], names: Sequence[str], report: Report
) -> None:
    taken = [
        f"{role} from {', '.join(quoted(names[index]) for index in match.indexes if index is not None)}"
        + (f" ({match.unit})" if match.unit else "")
        for role, match in matches.items()
    ]
    taken += [f"{role} from the {role.upper()} parameter" for role, text in source.expressions.items() if text]
    known = f"recognised as {source_name}" if source_name else "fields recognised by name"
    report.note(f"{source.name}: {known}. Took {'; '.join(taken) or 'no field'}.")


def _text_fields(header: Sequence[str]) -> Any:
    fields = QgsFields()
    for number, name in enumerate(header):
        unique = name if name and name not in header[:number] else f"field_{number + 1}"
        fields.append(schemas.Field(unique, schemas.TEXT, "").for_qgis())
    return fields


def _text_rows(text: csv_table.CsvTable, fields: Any) -> Iterator[_Row]:
    for line, cells in zip(text.lines, text.rows):
        feature = None
        if fields is not None:
            feature = QgsFeature(fields, line)
            feature.setAttributes([cell or None for cell in cells])
        yield line, cells, feature


def _feature_rows(source: Input, used: list[int] | None, with_geometry: bool) -> Iterator[_Row]:
    request = QgsFeatureRequest()
    if used is not None:
        request.setSubsetOfAttributes(used)
        if not with_geometry:
            request.setFlags(request.flags() | QgsFeatureRequest.Flag.NoGeometry)
    mixed = _mixed_values(source, used)
    for feature in source.features(request) if source.features else ():
        for index, values in mixed.items():
            if plain(feature[index]) is None:
                feature[index] = values.get(feature.id())
        yield feature.id(), feature, feature


def _mixed_values(source: Input, used: list[int] | None) -> dict[int, dict[int, str]]:
    """A GeoJSON field that mixes numbers and text has the type JSON, and QGIS gives NULL for its values."""
    indexes = [index for index in used or range(source.fields.count()) if source.fields[index].typeName() == "JSON"]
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
            column = feature.GetFieldIndex(source.fields[index].name())
            if column >= 0 and feature.IsFieldSetAndNotNull(column):
                values[feature.GetFID()] = feature.GetFieldAsString(column)
    return mixed


def _require_readable_text(table: Table) -> None:
    for column in table.columns.values():
        for row, value in enumerate(column.values):
            if isinstance(value, str) and "\ufffd" in value:
                raise EnigmaError(
                    f"{table.name}, {table.place(row).location}: {quoted(value)} was read in the wrong encoding. "
                    "Set the layer's encoding (Windows-1252 is likely), or save the file as UTF-8."
                )


def _require_degrees(table: Table) -> None:
    if not flattening.fit_degrees(table.geometries or []):
        raise EnigmaError(
            f"{table.name} has no coordinate reference system (CRS), and its coordinates are not degrees. "
            "Assign its CRS in the layer's properties."
        )
    message = "The layer has no CRS. Its coordinates fit degrees, so it was taken as WGS 84. Assign a CRS to be sure."
    table.report.add(Topic.ASSUMED, table.whole, message)


class _Expressions:
    def __init__(self, source: Input, table: Table) -> None:
        self._table = table
        self._context = QgsExpressionContext(source.expression_context or QgsExpressionContext())
        self._context.setFields(source.fields)
        self.by_role = {role: self._prepare(role, text, source) for role, text in source.expressions.items() if text}
        self._values: dict[str, list[Any]] = {role: [] for role in self.by_role}

    def _prepare(self, role: str, text: str, source: Input) -> Any:
        expression = QgsExpression(text)
        advice = "Put a constant in single quotes, and a field's name in double quotes."
        if expression.hasParserError():
            cause = " ".join(expression.parserErrorString().split())
            raise EnigmaError(
                f"The {role.upper()} parameter, {quoted(text)}, is no valid expression: {cause}. {advice}"
            )
        for name in sorted(expression.referencedColumns() - {QgsFeatureRequest.ALL_ATTRIBUTES}):
            if source.fields.lookupField(name) < 0:
                raise EnigmaError(
                    f"The {role.upper()} parameter names {quoted(name)}, no field of {source.name}. {advice}"
                )
        expression.prepare(self._context)
        return expression

    def evaluate(self, rows: Sequence[_Row]) -> None:
        for number, _, feature in rows if self.by_role else ():
            self._context.setFeature(feature)
            for role, expression in self.by_role.items():
                self._values[role].append(plain(expression.evaluate(self._context)))
                if expression.hasEvalError():
                    location = f"{self._table.id_word} {number}"
                    message = f"The {role.upper()} parameter gave no value: {expression.evalErrorString()}."
                    self._table.report.add(Topic.UNREADABLE, Place(location, location), message)

    def columns(self) -> dict[str, Column]:
        """A parameter's name gives its unit, as a field's does."""
        return {
            role: Column(
                scalars(values),
                known_sources.UNIT_ENDINGS.get(role, {}).get(role.rpartition("_")[2]),
                f"To change that, edit the {role.upper()} parameter.",
            )
            for role, values in self._values.items()
        }
