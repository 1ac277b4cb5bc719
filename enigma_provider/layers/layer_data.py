"""A layer's content as columns, and its way into a QGIS sink."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import repeat
from typing import Any, NamedTuple

import numpy as np
from qgis.core import QgsFeature, QgsFeatureSink, QgsGeometry
from qgis.PyQt.QtCore import QByteArray, QVariant

from ..formats.sheet import Geometries, Sheet
from ..geometry import wkb
from ..geometry.rings import Rings
from ..support import EnigmaError, PlaceOfRow, Progress, Report, Topic
from ..values.units import Flags, Floats, Ints, to_degrees
from .crs import Reprojection
from .schemas import BINARY, Field, Schema

Columns = Sequence[Sequence[Any]]
_PROBED_ROWS = 2048


class LayerData(NamedTuple):
    schema: Schema
    columns: Columns  # In the order of the schema's fields.
    geometries: Geometries | None = None  # Well-known binary.
    lines: Sequence[int] | None = None  # Where the rows come from a text file.

    @staticmethod
    def of_rows(schema: Schema, rows: Sequence[Sequence[Any]], geometries: Geometries | None = None) -> LayerData:
        return LayerData(schema, list(zip(*rows)) if rows else [() for _ in schema.fields], geometries)

    @property
    def size(self) -> int:
        return len(self.columns[0])

    def located(self) -> LayerData:
        """Only the rows that have a geometry."""
        if self.geometries is None or None not in self.geometries:
            return self
        return self.take([row for row, geometry in enumerate(self.geometries) if geometry])

    def take(self, rows: Sequence[int]) -> LayerData:
        columns = [[column[row] for row in rows] for column in self.columns]
        lines = self.lines and [self.lines[row] for row in rows]
        return LayerData(self.schema, columns, self.geometries and [self.geometries[row] for row in rows], lines)

    def plus(self, field: Field, column: Sequence[Any]) -> LayerData:
        return self._replace(schema=self.schema.plus(field), columns=[*self.columns, column])

    def as_sheet(self, *_: object) -> Sheet:
        ids, id_word = (self.lines, "line") if self.lines else (range(1, self.size + 1), "feature")
        return Sheet(self.schema.names, list(self.columns), list(ids), id_word, self.geometries, ".")

    def features(self, progress: Progress) -> Iterator[QgsFeature]:
        """Gives one feature object again and again, refilled: making a new one for each row costs more than the row."""
        feature, geometry = QgsFeature(self.schema.qgis_fields()), QgsGeometry()
        columns = [
            [QByteArray(value) if value else None for value in column] if field.type == BINARY else _shared(column)
            for field, column in zip(self.schema.fields, self.columns)
        ]
        for batch in progress.batches(self.size):
            rows = map(list, zip(*[column[batch] for column in columns]))
            for row, shape in zip(rows, self.geometries[batch] if self.geometries else repeat(None)):
                feature.setAttributes(row)
                if shape:
                    geometry.fromWkb(shape)
                    feature.setGeometry(geometry)
                elif self.geometries:
                    feature.clearGeometry()
                yield feature

    def fill(self, sink: QgsFeatureSink, progress: Progress) -> None:
        add, fast = sink.addFeature, QgsFeatureSink.Flags(QgsFeatureSink.Flag.FastInsert)
        if not all(map(add, self.features(progress), repeat(fast))) or not sink.flushBuffer():
            raise EnigmaError(
                f"The {self.schema.name} layer cannot be written: {sink.lastError() or 'QGIS gave no cause'}. "
                "Choose another place or format for it."
            )


def _shared(column: Sequence[Any]) -> Sequence[Any]:
    """A value that repeats is converted for Qt once, which is most of what it costs to set an attribute."""
    if len(set(column[:_PROBED_ROWS])) > min(len(column), _PROBED_ROWS) // 2:
        return column
    converted = {value: None if value is None else QVariant(value) for value in set(column)}
    return list(map(converted.__getitem__, column))


def where_present(values: Ints, present: Flags) -> list[Any]:
    column = np.full(len(values), None, object)
    column[present] = values[present]
    return column.tolist()  # type: ignore[no-any-return]


def unit_positions(longitudes: Sequence[int] | Ints, latitudes: Sequence[int] | Ints) -> Floats:
    return to_degrees(np.column_stack([longitudes, latitudes]))


def point_geometries(degrees: Floats, target: Reprojection, place: PlaceOfRow, report: Report) -> Geometries:
    geometries = wkb.points(target.from_degrees(degrees))
    skip_outside(geometries, target, place, report)
    return geometries


def skip_outside(geometries: Geometries, target: Reprojection, place: PlaceOfRow, report: Report) -> None:
    """Reports the records that lost their geometry on the way to the target."""
    if None in geometries:
        for row, geometry in enumerate(geometries):
            if geometry is None:
                report.skip(Topic.NO_GEOMETRY, place(row), outside_message(target))


def outside_message(target: Reprojection) -> str:
    return f"It is outside the area that {target.name} can show. Choose another CRS."


def projected(degrees: Rings, target: Reprojection) -> Rings:
    """Without the features that the target cannot show."""
    if target.is_identity:
        return degrees
    rings = target.rings_from_degrees(degrees)
    return rings.without(rings.owners[rings.rings_with(~np.isfinite(rings.points[:, 0]))].tolist())


def polygon_geometries(units: Rings, count: int, target: Reprojection) -> Geometries:
    return polygons_of_degrees(units._replace(points=to_degrees(units.points)), count, target)


def polygons_of_degrees(rings: Rings, count: int, target: Reprojection) -> Geometries:
    geometries = wkb.multi_polygons(projected(rings, target), count)
    if not target.is_identity:
        # The halves of an airspace across the date line touch in a Pacific CRS, and thin parts can fold over.
        geometries = [shape and _valid(shape) for shape in geometries]
    return geometries


def _valid(shape: bytes) -> bytes:
    geometry = QgsGeometry()
    geometry.fromWkb(shape)
    if geometry.isGeosValid():
        return shape
    parts = [piece for part in geometry.asGeometryCollection() for piece in part.makeValid().asGeometryCollection()]
    joined = QgsGeometry.unaryUnion([part for part in parts if part.area() > 0])
    return bytes(joined.asWkb()) if not joined.isEmpty() and joined.convertToMultiType() else shape
