"""An export's expression parameters, each of which sets one role."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

from qgis.core import QgsExpression, QgsExpressionContext, QgsFeature, QgsFeatureRequest, QgsFields, QgsGeometry

from ..formats.sheet import Sheet, Wanted
from ..formats.xml.xml_features import KML_HEIGHT
from ..support import EnigmaError, Place, Report, Topic, quoted
from ..tables.parts import Part, Settings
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
        return replace(sheet, computed=self.values, in_expressions=self.used_fields)


def with_expressions(part: Part, texts: Mapping[str, str], context: QgsExpressionContext | None) -> Part:
    """For a part of a file. A layer's expressions see its features instead."""
    part.source.parameters, load = frozenset(texts), part.load
    if load is None:
        return part

    def computed(kind: str, shape: Wanted | None, settings: Settings) -> Sheet:
        return Expressions(part.source.name, texts, context, settings.report).applied_to(load(kind, shape, settings))

    return replace(part, load=computed)
