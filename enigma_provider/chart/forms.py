"""Aliases, drop-down lists and constraints for the plugin's fields."""

from __future__ import annotations

from collections.abc import Iterable
from itertools import chain
from typing import Any

from qgis.core import QgsEditorWidgetSetup, QgsFieldConstraints, QgsValueMapFieldFormatter, QgsVectorLayer

from ..intake.schemas import DERIVED, Schema
from ..values import codes
from ..values.frequency import BANDS


def _as_they_are(values: Iterable[str]) -> dict[str, Any]:
    return {value: value for value in values}


_IN_A_BAND = '"freq_khz" IS NULL' + "".join(
    f' OR ("freq_khz" >= {low} AND "freq_khz" <= {high})' for low, high in sorted(set(chain(*BANDS.values())))
)
_NONE = {"(none)": QgsValueMapFieldFormatter.NULL_VALUE}
_WAYPOINT_TYPES = _as_they_are(codes.WAYPOINT_TYPES.values())
# By layer and field: each entry's label and value.
_CHOICES: dict[tuple[str, str], dict[str, Any]] = {
    ("airspaces", "type"): _as_they_are(codes.AIRSPACE_CODES),
    ("airspaces", "class"): {**_NONE, **_as_they_are(codes.AIRSPACE_CLASSES)},
    ("airspaces", "level"): {**_NONE, **{label: level for level, label in codes.LEVELS.items()}},
    ("waypoints", "type"): _WAYPOINT_TYPES,
    ("route", "type"): _WAYPOINT_TYPES,
    ("airports", "type"): _as_they_are(codes.AIRPORT_TYPES.values()),
    ("sections", "type"): {label: code for code, label in codes.SECTION_TYPES.items()},
}


def _constrain(layer: QgsVectorLayer, index: int, expression: str, description: str) -> None:
    layer.setConstraintExpression(index, expression, description)
    layer.setFieldConstraint(index, QgsFieldConstraints.Constraint.ConstraintExpression)


def apply(layer: QgsVectorLayer, schema: Schema) -> None:
    """Fields are found by name, since a GeoPackage puts its own key first."""
    form = layer.editFormConfig()
    for field in schema.fields:
        index = layer.fields().lookupField(field.name)
        if index < 0:
            continue
        layer.setFieldAlias(index, field.alias)
        if choices := _CHOICES.get((schema.name, field.name)):
            entries = [{label: value} for label, value in choices.items()]
            layer.setEditorWidgetSetup(index, QgsEditorWidgetSetup("ValueMap", {"map": entries}))
        elif field.name == "text":
            layer.setEditorWidgetSetup(index, QgsEditorWidgetSetup("TextEdit", {"IsMultiline": True}))
        if field.length:
            least = int(field.name in ("ident", "airport"))
            length = f"length(coalesce(\"{field.name}\", ''))"
            description = f"{'1 to' if least else 'At most'} {field.length} characters"
            _constrain(layer, index, f"{length} >= {least} AND {length} <= {field.length}", description)
        if field.name == "freq_khz":
            # The form drops a decimal point in silence, which would make 11325 of 113.25.
            _constrain(layer, index, _IN_A_BAND, "Whole kilohertz in a navaid's band, such as 113250 or 385")
        if field.name in DERIVED:
            form.setReadOnly(index, True)
    layer.setEditFormConfig(form)
    title = next((name for name in ("ident", "name", "runway", "text") if name in schema.names), schema.names[0])
    layer.setDisplayExpression("""concat("type", ' ', "freq_mhz")""" if "freq_mhz" in schema.names else f'"{title}"')
