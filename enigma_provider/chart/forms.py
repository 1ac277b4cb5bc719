"""Aliases, drop-down lists and constraints for the plugin's fields."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from itertools import chain
from typing import Any

from qgis import core

from ..layers.schemas import DERIVED, WHOLE, Field, Schema
from ..values import codes
from ..values.altitude import UNLIMITED_FEET
from ..values.frequency import BANDS
from . import CHECK_FUNCTION


def _as_they_are(values: Iterable[str]) -> dict[str, Any]:
    return {value: value for value in values}


_IN_A_BAND = '"freq_khz" IS NULL' + "".join(
    f' OR ("freq_khz" >= {low} AND "freq_khz" <= {high})' for low, high in sorted(set(chain(*BANDS.values())))
)
_NONE = {"(none)": core.QgsValueMapFieldFormatter.NULL_VALUE}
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
# The fields on which it depends whether another can be saved.
_DECIDING = ("type", "bearing", "ils_data")
_HINTS = {
    **dict.fromkeys(("lower", "upper"), "As on a chart, such as GND, 1500 ft AGL, 4500 ft or FL95"),
    **dict.fromkeys(("freq1_mhz", "freq2_mhz", "freq_mhz"), "In megahertz, such as 123.450"),
    **dict.fromkeys(("length_ft", "width_ft"), "0 to 65535 feet"),
    "ident": "No other airfield or waypoint may have it",
    "airport": "The identifier of an airport that is saved in this file",
    "runway": "Such as 09/27, 18L/36R, NE/SW or H1",
    "bearing": "0 to 360 degrees true, and only for a runway that is drawn",
    "elev_ft": "Feet. Navaids and intersections have no elevation",
    "freq_khz": "Only navaids have one",
    "ils_data": "32 hexadecimal digits, with a bearing",
}
# A limit's figure, for the spellings that the plugin writes.
_FEET = """CASE
WHEN {limit} IN ('SFC', 'GND') THEN 0
WHEN {limit} = 'UNL' THEN {unlimited}
WHEN regexp_match({limit}, '^FL ?[0-9]+$') THEN to_int(regexp_substr({limit}, '([0-9]+)')) * 100
WHEN regexp_match({limit}, '^-?[0-9]+ ?FT( AMSL| AGL)?$') THEN to_int(regexp_substr({limit}, '(-?[0-9]+)'))
END"""
_TITLES = ("ident", "name", "runway", "text", "item")  # The first of these that a feature has names it.
_COLUMN_WIDTHS = {"message": 900, "detail": 700, "item": 220, "location": 170, "name": 220}


def _constraints(field: Field, schema: Schema, is_own: bool) -> Iterator[tuple[str, str]]:
    if field.length:
        least, words = (1, "1 to") if field.name in ("ident", "airport") else (0, "At most")
        length = f"length(coalesce(\"{field.name}\", ''))"
        yield f"{length} >= {least} AND {length} <= {field.length}", f"{words} {field.length} characters"
    if field.name == "freq_khz":
        # The form drops a decimal point in silence, which would make 11325 of 113.25.
        yield _IN_A_BAND, "Whole kilohertz in a navaid's band, such as 113250 or 385"
    if is_own and field.name not in DERIVED:
        # Inside eval, so that the form still works without the plugin. The array makes it ask again when any field
        # changes.
        others = ", ".join(f'"{name}"' for name in schema.names if name in _DECIDING)
        check = f"coalesce(try(eval('{CHECK_FUNCTION}(\\'{field.name}\\')')), true)"
        yield f"array({others}) IS NOT NULL AND {check}", _HINTS.get(field.name, "")


def apply(layer: core.QgsVectorLayer, schema: Schema) -> None:
    """Fields are found by name, since a GeoPackage puts its own key first."""
    form = layer.editFormConfig()
    for field in schema.fields:
        index = layer.fields().lookupField(field.name)
        if index < 0:
            continue
        layer.setFieldAlias(index, field.alias)
        if choices := _CHOICES.get((schema.name, field.name)):
            entries = [{label: value} for label, value in choices.items()]
            layer.setEditorWidgetSetup(index, core.QgsEditorWidgetSetup("ValueMap", {"map": entries}))
        elif field.type == WHOLE:
            # A spin box has its figure on the right, out of sight in a narrow form.
            layer.setEditorWidgetSetup(index, core.QgsEditorWidgetSetup("TextEdit", {}))
        elif field.name in ("text", "message", "detail"):
            layer.setEditorWidgetSetup(index, core.QgsEditorWidgetSetup("TextEdit", {"IsMultiline": True}))
        if rules := list(_constraints(field, schema, layer.providerType() == "enigma")):
            hints = ". ".join(hint for _, hint in rules if hint) or "A value that the file can hold"
            layer.setConstraintExpression(index, " AND ".join(f"({rule})" for rule, _ in rules), hints)
            layer.setFieldConstraint(index, core.QgsFieldConstraints.Constraint.ConstraintExpression)
        if field.name in DERIVED:
            form.setReadOnly(index, True)
    layer.setEditFormConfig(form)
    title = next((name for name in _TITLES if name in schema.names), schema.names[0])
    expression = """concat("type", ' ', "freq_mhz")""" if schema.name == "frequencies" else f'"{title}"'
    layer.setDisplayExpression(expression)
    # A map tip is HTML, and shows the display expression where it has no template.
    layer.setMapTipTemplate(f"[% replace(replace(replace({expression}, '&', '&amp;'), '<', '&lt;'), '>', '&gt;') %]")
    _widen_columns(layer)


def stand_alone(layer: core.QgsVectorLayer) -> None:
    """For a GeoPackage, in which no provider of ours keeps the derived fields up to date."""
    for derived, limit in DERIVED.items():
        if (index := layer.fields().lookupField(derived)) >= 0:
            feet = _FEET.format(limit=f'upper(trim("{limit}"))', unlimited=UNLIMITED_FEET)
            layer.setDefaultValueDefinition(index, core.QgsDefaultValue(feet, True))
    for index in layer.primaryKeyAttributes():
        layer.setEditorWidgetSetup(index, core.QgsEditorWidgetSetup("Hidden", {}))


def put_in_tabs(layer: core.QgsVectorLayer, title: str, relations: Sequence[core.QgsRelation]) -> None:
    """On one page, the relations' wide editors would push the layer's own values out of the window."""
    form = layer.editFormConfig()
    form.setLayout(core.QgsEditFormConfig.EditorLayout.TabLayout)
    form.clearTabs()
    root = form.invisibleRootContainer()
    own = core.QgsAttributeEditorContainer(title, root)
    for index, name in enumerate(layer.fields().names()):
        own.addChildElement(core.QgsAttributeEditorField(name, index, own))
    tabs = [own]
    for relation in relations:
        tabs.append(tab := core.QgsAttributeEditorContainer(relation.name(), root))
        editor = core.QgsAttributeEditorRelation(relation, tab)
        editor.setRelationWidgetTypeId("relation_editor")
        editor.setShowLabel(False)
        tab.addChildElement(editor)
    for tab in tabs:
        if kinds := getattr(core.Qgis, "AttributeEditorContainerType", None):  # From QGIS 3.32.
            tab.setType(kinds.Tab)  # type: ignore[attr-defined]
        else:
            tab.setIsGroupBox(False)
        form.addTab(tab)
    layer.setEditFormConfig(form)


def _widen_columns(layer: core.QgsVectorLayer) -> None:
    table = layer.attributeTableConfig()
    for number, column in enumerate(table.columns()):
        if column.name in _COLUMN_WIDTHS:
            table.setColumnWidth(number, _COLUMN_WIDTHS[column.name])
    layer.setAttributeTableConfig(table)
