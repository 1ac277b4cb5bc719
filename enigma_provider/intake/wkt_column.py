"""A table's column of well-known text, as its geometry."""

from __future__ import annotations

import re
from dataclasses import replace

from qgis.core import QgsGeometry

from ..support.progress import Progress
from ..support.text import as_text, key_of
from ..values.units import METRES_PER_UNIT, PER_DEGREE
from . import flattening
from .crs import DEFAULT_TOLERANCE
from .inputs import Sheet

_NAMES = ("wkt", "wktgeom", "geometry", "geom", "thegeom", "shape")
_START = re.compile(r"(?i)(MULTI)?(POINT|LINESTRING|POLYGON) ?Z?M? ?\(")


def index_in(sheet: Sheet) -> int | None:
    for index, name in enumerate(sheet.header):
        if key_of(name) in _NAMES and any(_START.match(as_text(value)) for value in sheet.columns[index][:100]):
            return index
    return None


def with_geometry(sheet: Sheet, progress: Progress) -> Sheet:
    index = index_in(sheet)
    if index is None:
        return sheet
    flatten = flattening.flattener(flattening.Wanted.ANY, DEFAULT_TOLERANCE, METRES_PER_UNIT * PER_DEGREE)
    texts = [as_text(value) for value in sheet.columns[index]]
    # QGIS closes the brackets of a text that a spreadsheet has cut short.
    whole = [text if text.count("(") == text.count(")") else "" for text in texts]
    return replace(sheet, geometries=[flatten(QgsGeometry.fromWkt(text)) for text in progress.each(whole)])
