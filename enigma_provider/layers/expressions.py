"""An export's expression parameters, each of which sets one role."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

from qgis.core import QgsExpression, QgsExpressionContext, QgsFeature, QgsFeatureRequest, QgsFields, QgsGeometry

from ..formats.mapping import LENGTHS, LIMITS, Pick
from ..formats.sheet import Sheet, Wanted
from ..formats.xml.xml_features import KML_HEIGHT
from ..support import EnigmaError, Place, Report, Topic, quoted, whole
from ..tables.columns import measure_columns, qualifiers
from ..tables.columns.field_names import AIRSPACE, POINTS
from ..tables.columns.picks import Columns, scalars
from ..tables.parts import Part, Settings
from ..tables.questions import numbers_of
from ..values.altitude import bare_figure
from ..values.quantities import parse_number
from . import schemas
from .inputs import plain

_ADVICE = "Put a constant in single quotes, and a field's name in double quotes."


class Expressions:
    def __init__(
        self, name: str, texts: Mapping[str, str], context: QgsExpressionContext | None, report: Report
    ) -> None:
        """`name` is the input's, and `texts` are by role."""
        self._name, self._texts, self._report = name, texts, report
        self._context = QgsExpressionContext(context or QgsExpressionContext())
        self._by_role: dict[str, QgsExpression] = {}
        self.values: dict[str, list[Any]] = {role: [] for role, text in texts.items() if text}
        self.used_fields: set[int] = set()
        self._bare_fields: dict[str, int] = {}

    def prepare(self, fields: QgsFields) -> None:
        self._context.setFields(fields)
        for role in self.values:
            text, parameter = self._texts[role], f"The {role.upper()} parameter"
            expression = self._by_role[role] = QgsExpression(text)
            if expression.hasParserError():
                cause = " ".join(expression.parserErrorString().split())
                raise EnigmaError(f"{parameter}, {quoted(text)}, is no valid expression: {cause}. {_ADVICE}")
            for name in sorted(expression.referencedColumns() - {QgsFeatureRequest.ALL_ATTRIBUTES}):
                if fields.lookupField(name) < 0:
                    raise EnigmaError(f"{parameter} names {quoted(name)}, no field of {self._name}. {_ADVICE}")
                self.used_fields.add(fields.lookupField(name))
            if expression.isField():
                self._bare_fields[role] = fields.lookupField(next(iter(expression.referencedColumns())))
            expression.prepare(self._context)

    def evaluate(self, features: Sequence[QgsFeature], id_word: str = "feature") -> None:
        for feature in features:
            self._context.setFeature(feature)
            for role, expression in self._by_role.items():
                self.values[role].append(plain(expression.evaluate(self._context)))
                if expression.hasEvalError():
                    location = f"{id_word} {feature.id()}"
                    message = f"The {role.upper()} parameter gave no value: {expression.evalErrorString()}."
                    self._report.add(Topic.UNREADABLE, Place(location, location), message)

    def applied_to(self, sheet: Sheet) -> Sheet:
        if not self.values:
            return sheet
        fields = QgsFields()
        for number, name in enumerate(sheet.header):
            unique = name if name and name not in sheet.header[:number] else f"field_{number + 1}"
            fields.append(schemas.Field(unique, schemas.TEXT, "").for_qgis())
        self.prepare(fields)
        heights = sheet.columns[sheet.header.index(KML_HEIGHT)] if KML_HEIGHT in sheet.header else None
        for row in self._report.progress.each(range(len(sheet.ids))):
            feature = QgsFeature(fields, sheet.ids[row])
            feature.setAttributes([None if column[row] == "" else column[row] for column in sheet.columns])
            if sheet.geometries and (shape := sheet.geometries[row]):
                geometry = QgsGeometry()
                geometry.fromWkb(shape)
                if heights:
                    geometry.get().addZValue(parse_number(heights[row]) or 0)
                feature.setGeometry(geometry)
            self.evaluate([feature], sheet.id_word)
        return self.added_to(sheet)

    def added_to(self, sheet: Sheet) -> Sheet:
        """Once all its features are evaluated."""
        for role, expression in self._by_role.items():
            parameter = f"The {role.upper()} parameter, {quoted(self._texts[role])},"
            is_null = self._texts[role].strip().upper() == "NULL"
            if sheet.ids and not is_null and all(value is None for value in self.values[role]):
                message = f"{parameter} is NULL for every feature, so none has that value. Check its names."
                self._report.add(Topic.UNREADABLE, whole(self._name, "layer"), message)
            names = sorted(expression.referencedColumns()) if role in (*LIMITS, *LENGTHS) else []
            if role not in self._bare_fields and (other := [it for it in names if not _is_in_feet(role, it, sheet)]):
                message = (
                    f"{parameter} is a formula over {quoted(other[0])}, which is not all in feet above the sea. Its "
                    "plain numbers were taken as that. Check that it converts them, or give the field alone."
                )
                if any(bare_figure(value) for value in set(scalars(self.values[role]))):
                    self._report.add(Topic.DOUBTFUL, whole(self._name, "layer"), message)
        return replace(sheet, computed=self.values, in_expressions=self.used_fields, bare_fields=self._bare_fields)


def _is_in_feet(role: str, field: str, sheet: Sheet) -> bool:
    """Above the sea, as far as its name and the columns beside it show."""
    columns, kind = Columns(sheet.header, sheet.columns, None), AIRSPACE if role in LIMITS else POINTS
    picks = [measure_columns.told(kind, role, Pick((it,)), columns) for it in numbers_of(field, sheet.header)]
    said = [(option, word) for pick in picks for option, word in (("unit", pick.unit), ("datum", pick.datum))]
    words = {
        meaning
        for option, word in said
        for meaning in (
            [word] if isinstance(word, str) else map(partial(qualifiers.meaning, option), columns.words(word.column))
        )
    }
    return words <= {"", "ft", "AMSL"}


def with_expressions(part: Part, texts: Mapping[str, str], context: QgsExpressionContext | None) -> Part:
    """For a part of a file. A layer's expressions see its features instead."""
    part.source.parameters, load = frozenset(texts), part.load
    if load is None:
        return part

    def computed(kind: str, shape: Wanted | None, settings: Settings) -> Sheet:
        return Expressions(part.source.name, texts, context, settings.report).applied_to(load(kind, shape, settings))

    return replace(part, load=computed)
