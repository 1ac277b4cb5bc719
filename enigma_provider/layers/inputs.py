"""What the plugin takes over from a QGIS layer, and its values without Qt."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from qgis import core
from qgis.PyQt.QtCore import QByteArray, QDate, QDateTime, Qt, QTime, QVariant

from ..formats.sheet import Sheet
from ..support import Report

PLAIN_TYPES = {str, int, bool, type(None)}


@dataclass
class Input:
    """It can be used on another thread than the layer's."""

    name: str
    fields: core.QgsFields | None = None
    features: Callable[[core.QgsFeatureRequest], Iterable[core.QgsFeature]] | None = None
    count: int = 0  # Negative where it is not known.
    crs: core.QgsCoordinateReferenceSystem | None = None  # None for WGS 84.
    has_geometry: bool = False
    text_file: Path | None = None  # A table that the plugin reads itself, since QGIS misreads many as they are saved.
    encoding: str | None = None
    is_text: bool = False
    # The file and layer for GDAL, which can read the values of mixed fields that QGIS cannot.
    ogr_layer: tuple[str, str | None] | None = None
    expressions: Mapping[str, str] = field(default_factory=dict)  # By role; empty where the parameter is.
    expression_context: core.QgsExpressionContext | None = None
    name_in_report: bool = False
    is_part: bool = False  # Filtered, or a selection.
    path: Path | None = None  # The file that it comes from.
    sheet: Callable[[Report], Sheet] | None = None  # In place of `features`, where the plugin has read the file.
    complaints: Report | None = None  # Of its provider.
    transform_context: core.QgsCoordinateTransformContext | None = None
    z_column: str = ""  # The column that its points' Z becomes, if they may have one.
    # Compares what QGIS gave with the file. It takes the count of features.
    second_look: Callable[[int, Report], None] | None = None


def plain(value: Any) -> Any:
    """A field's value without Qt's types. NULL and not-a-number become None."""
    kind = type(value)
    if kind in PLAIN_TYPES:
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
